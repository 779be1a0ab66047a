//! A table with a row for each cell, in one pass.

use super::labelled::{LabelledExpression, describes_cells};
use super::labels::Labels;
use super::rows::{Rows, not_a_number};
use crate::error::Fault;
use crate::genes::GeneIndex;
use crate::table::metadata::depth_column;

/// Where a row's cell type is.
#[derive(Clone, Copy)]
pub(super) enum TypeSource<'a> {
    Column(usize),
    Labels(&'a Labels),
}

/// What a column has had so far.
#[derive(Clone)]
enum Seen {
    Skipped,
    Nothing,
    Numbers,
    /// With the first text and its line.
    Text(String, usize),
}

pub(super) fn read(
    rows: &mut Rows,
    types: TypeSource,
    known: &GeneIndex,
    watch: &dyn Fn(f64) -> bool,
) -> Result<LabelledExpression, Fault> {
    let labels = match types {
        TypeSource::Column(column) => column,
        TypeSource::Labels(_) => rows.names(),
    };
    let (mut all, mut columns) = (LabelledExpression::default(), Vec::new());
    for (at, heading) in rows.header.cells().enumerate() {
        let is_gene = at != labels && !describes_cells(heading, known);
        all.add_column(if at == labels { "" } else { heading }, is_gene)?;
        columns.push(if is_gene { Seen::Nothing } else { Seen::Skipped });
    }
    let depths = depth_column(rows.header.cells());
    let beside = if let TypeSource::Labels(labels) = types { Some(labels) } else { None };
    let heading = depths.map(|at| rows.header.cell(at));
    all.take_depths_from(heading.or(beside.and_then(|labels| labels.depth_heading.as_deref())));
    let mut values = Vec::new();
    while let Some(row) = rows.next(watch)? {
        values.clear();
        // The cells that a row lacks at its end are empty.
        let cells = row.cells().chain(std::iter::repeat(""));
        for (at, (seen, cell)) in columns.iter_mut().zip(cells).enumerate() {
            if matches!(seen, Seen::Skipped) {
                continue;
            }
            let fault = |text, line| not_a_number(text, &all.genes[at], [line, at]);
            match (rows.number(cell), &*seen) {
                (None, Seen::Numbers) => return Err(fault(cell, row.line)),
                (None, Seen::Nothing) => *seen = Seen::Text(cell.into(), row.line),
                (None, _) => {}
                (Some(value), Seen::Text(..)) if value.is_nan() => {}
                (Some(value), _) if value.is_nan() => values.push((at, value)),
                (Some(_), Seen::Text(text, line)) => return Err(fault(text, *line)),
                (Some(value), _) => {
                    *seen = Seen::Numbers;
                    values.extend((value != 0.0).then_some((at, value)));
                }
            }
        }
        let label = match types {
            TypeSource::Column(_) => Ok(row.cell(labels)),
            TypeSource::Labels(by_name) => by_name.of(row.cell(labels)),
        };
        let position = label.and_then(|label| all.position(label));
        let position =
            position.map_err(|fault| Fault { line: Some(row.line), ..fault }.in_column(labels))?;
        let depth = depths.map(|at| rows.number(row.cell(at)).unwrap_or(f64::NAN));
        all.expression.add(position, depth.or_else(|| beside?.depth(row.cell(labels))), &values);
    }
    let others = columns.iter().enumerate().filter(|(_, seen)| !matches!(seen, Seen::Numbers));
    others.for_each(|(at, _)| all.skip(at));
    Ok(all)
}
