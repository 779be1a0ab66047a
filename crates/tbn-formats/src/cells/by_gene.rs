//! A table with a row for each gene, in two passes: the first for the depth of each cell.

use tbn_core::internal::Expression;

use super::labelled::{LabelledExpression, describes_cells};
use super::labels::Labels;
use super::rows::{Rows, not_a_number};
use crate::error::Fault;
use crate::genes::GeneIndex;
use crate::sheet::SheetRow;
use crate::table::metadata::depth_column;
use crate::table::words::{self, Heading};

/// The columns of the table.
struct Columns<'a> {
    /// That of the genes' names.
    names: usize,
    cells: Vec<usize>,
    /// The heading of a row of labels, and the names that are genes in any case.
    by: &'a str,
    known: &'a GeneIndex<'a>,
}

impl Columns<'_> {
    /// The values of `row` that are not 0, each beside its cell; none if it is no gene's.
    fn values(&self, rows: &Rows, row: &SheetRow) -> Result<Option<Vec<(usize, f64)>>, Fault> {
        let gene = row.cell(self.names);
        if gene == self.by || describes_cells(gene, self.known) {
            return Ok(None);
        }
        let (mut values, mut text, mut has_numbers) = (Vec::new(), None, false);
        for (cell, &column) in self.cells.iter().enumerate() {
            let Some(value) = rows.number(row.cell(column)) else {
                text = text.or(Some(column));
                continue;
            };
            has_numbers |= !value.is_nan();
            values.extend((value != 0.0).then_some((cell, value)));
        }
        match text.filter(|_| has_numbers) {
            Some(column) => Err(not_a_number(row.cell(column), gene, [row.line, column])),
            None => Ok(has_numbers.then_some(values)),
        }
    }
}

pub(super) fn read(
    [mut rows, mut again]: [Rows; 2],
    labels: &Labels,
    by: &str,
    known: &GeneIndex,
    watch: &dyn Fn(f64) -> bool,
) -> Result<LabelledExpression, Fault> {
    let mut columns = Columns { names: rows.names(), cells: Vec::new(), by, known };
    let (mut all, mut types) = (LabelledExpression::default(), Vec::new());
    for (at, name) in rows.header.cells().enumerate().skip(columns.names + 1) {
        match (labels.find(name), words::heading(name)) {
            // Symbols may follow identifiers.
            (None, Heading::Genes) if !name.to_lowercase().ends_with("id") => columns.names = at,
            (None, Heading::Genes | Heading::Index | Heading::Remarks) => {}
            _ => {
                let position = labels.of(name).and_then(|label| all.position(label));
                types.push(
                    position.map_err(|fault| Fault { line: Some(rows.header.line), ..fault })?,
                );
                columns.cells.push(at);
            }
        }
    }
    let mut given: Vec<_> =
        columns.cells.iter().map(|&at| labels.depth(rows.header.cell(at))).collect();
    let mut totals = vec![0.0; types.len()];
    all.take_depths_from(labels.depth_heading.as_deref());
    while let Some(row) = rows.next(&|share| watch(share / 2.0))? {
        let name = row.cell(columns.names);
        if all.depth_heading.is_none() && depth_column([name].into_iter()).is_some() {
            let depth = |&at: &usize| Some(rows.number(row.cell(at)).unwrap_or(f64::NAN));
            given = columns.cells.iter().map(depth).collect();
            all.take_depths_from(Some(name));
        }
        let values = columns.values(&rows, &row)?.into_iter().flatten();
        values.filter(|it| !it.1.is_nan()).for_each(|(cell, value)| totals[cell] += value);
    }
    let depths =
        given.into_iter().zip(totals).map(|(given, total)| Expression::depth(given, total));
    let cells: Vec<(usize, f64)> = types.into_iter().zip(depths).collect();
    cells.iter().for_each(|&(position, depth)| all.expression.add_cell(position, depth));
    while let Some(row) = again.next(&|share| watch(0.5 + share / 2.0))? {
        let (values, name) = (columns.values(&again, &row)?, row.cell(columns.names));
        all.add_column(if name == by { "" } else { name }, values.is_some())?;
        for (cell, value) in values.into_iter().flatten() {
            all.expression.add_value(cells[cell], all.genes.len() - 1, value);
        }
    }
    Ok(all)
}
