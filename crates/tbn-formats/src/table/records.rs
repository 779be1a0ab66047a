//! A sheet as records with a value for each gene. Its labels settle the orientation, unless the
//! user does.

use tbn_core::Pattern;

use super::annotation::{Annotation, Topic};
use super::cells::{CellValue, Spelling};
use super::fields::Fields;
use super::grid::Grid;
use super::layout::Layout;
use super::purpose::Purpose;
use super::words::{self, Heading};
use crate::error::{Fault, excerpt};
use crate::mutant::{holds_genes, names_wild_type};
use crate::sheet::Sheet;
use crate::{Orientation, limits};

/// One state or step.
pub(crate) struct Record<Values = Pattern> {
    /// Empty if it has none.
    pub label: String,
    pub pattern: Values,
    /// The line of the first value, which is that of all where genes are columns.
    pub line: usize,
    /// Its line, or where genes are rows its column.
    pub place: usize,
    /// Its cell under each of the asked annotations.
    pub annotations: Vec<Annotation>,
}

/// The genes, and the records with values that are on or off.
pub(crate) fn read(
    sheet: &Sheet,
    purpose: Purpose,
    notes: &mut Vec<String>,
) -> Result<(Vec<String>, Vec<Record>), Fault> {
    read_as(sheet, purpose, notes, |on: bool, _, _| on)
}

/// The genes, and the records with what `keep` makes of each known value, its line and its column.
pub(crate) fn read_as<Cell: CellValue, Kept, Values: FromIterator<Option<Kept>>>(
    sheet: &Sheet,
    purpose: Purpose,
    notes: &mut Vec<String>,
    keep: impl Fn(Cell, usize, usize) -> Kept,
) -> Result<(Vec<String>, Vec<Record<Values>>), Fault> {
    let layout = Layout::of(sheet, purpose, notes)?;
    let orientation = match (purpose.told, evident_orientation(&layout, purpose)) {
        (Some(told), Some(evident)) if told != evident => {
            notes.push(
                "the option `genes` is followed, although the table's labels suggest the opposite"
                    .into(),
            );
            told
        }
        (Some(orientation), _) | (None, Some(orientation)) => orientation,
        (None, None) => return Err(unsettled(&layout)),
    };
    let grid = Grid { layout, orientation };
    let Some(fields) = grid.labels().0 else {
        let remedy = "Add a row or a column with the genes' names, or correct the option `genes`";
        return Err(Fault::at(grid.layout.body[0].line, "the table has no gene names", remedy));
    };
    Fault::check_limit(grid.records(), limits::STATES, "states")?;
    let roles = Fields::new(&grid, &fields, purpose);
    let annotations = purpose.annotations.iter().map(|&topic| roles.about(topic, notes));
    let annotations: Vec<Option<usize>> = annotations.collect::<Result<_, _>>()?;
    let columns: Vec<usize> =
        (0..fields.len()).filter(|field| !annotations.contains(&Some(*field))).collect();
    Fault::check_limit(columns.len() * grid.records(), limits::CELLS, "cells")?;
    let genes = grid.genes(&fields, &columns, notes)?;
    roles.refuse_hidden_mutants(&columns)?;
    roles.doubt_genes(&columns, notes)?;
    let lacks_mutants = purpose.annotations[0] == Topic::Mutant && annotations[0].is_none();
    let in_labels = match lacks_mutants {
        true => roles.mutants_in_labels(!sheet.has_default_corner, notes)?,
        false => None,
    };

    let places =
        (0..grid.records()).flat_map(|record| columns.iter().map(move |&field| (record, field)));
    let cells = places.map(|(record, field)| grid.cell(record, field));
    let spelling = Spelling::of(cells.clone(), sheet.has_decimal_commas);
    notes.extend(Cell::note(spelling).map(String::from));
    grid.refuse_bare_labels(&annotations)?;

    let labels = grid.labels().1.unwrap_or_default();
    let record = |record: usize| {
        let label = labels.get(record).copied().unwrap_or_default();
        let value = |(&field, gene): (&usize, &String)| {
            let (row, column) = grid.row(record, field);
            let value = grid.value((record, field), [gene, label], spelling)?;
            Ok(value.map(|value| keep(value, row.line, column)))
        };
        let cell = |field: &Option<usize>| field.map(|field| grid.annotation(record, field));
        let mut annotations: Vec<_> =
            annotations.iter().map(|it| cell(it).unwrap_or_default()).collect();
        in_labels.iter().for_each(|mutants| annotations[0] = mutants[record].clone());
        let (first_row, first_column) = grid.row(record, 0);
        Ok(Record {
            label: label.into(),
            pattern: columns.iter().zip(&genes).map(value).collect::<Result<_, Fault>>()?,
            line: first_row.line,
            place: grid.by_role(first_column, first_row.line).1,
            annotations,
        })
    };
    let records = (0..grid.records()).map(record).collect::<Result<_, Fault>>()?;
    match cells.filter(|cell| words::is_unknown(cell)).count() {
        0 => {}
        1 => notes.push("1 cell is unknown".into()),
        unknown => notes.push(format!("{unknown} cells are unknown")),
    }
    Ok((genes, records))
}

fn evident_orientation(layout: &Layout, purpose: Purpose) -> Option<Orientation> {
    let (Some(across), Some(down)) = (layout.column_labels(), layout.row_labels()) else {
        return Some(if layout.labels.is_some() {
            Orientation::Rows
        } else {
            Orientation::Columns
        });
    };
    let only = |test: &dyn Fn(&[&str]) -> bool| match (test(&across), test(&down)) {
        (true, false) => Some(Orientation::Columns),
        (false, true) => Some(Orientation::Rows),
        _ => None,
    };
    let other = |orientation| {
        if orientation == Orientation::Rows { Orientation::Columns } else { Orientation::Rows }
    };
    let by_corner = match words::heading(layout.corner()) {
        Heading::States => Some(Orientation::Columns),
        Heading::Genes => Some(Orientation::Rows),
        _ => None,
    };
    let is_annotation = |label: &&str| purpose.heads_annotation(label);
    let is_gene = purpose.in_any_case();
    by_corner
        .or_else(|| only(&|labels| labels.iter().any(|label| purpose.known.contains(label))))
        .or_else(|| only(&|labels| labels.iter().any(|label| is_gene(label))))
        .or_else(|| {
            only(&|labels| words::is_numbered(labels.iter().copied()) || labels.concat().is_empty())
                .map(other)
        })
        .or_else(|| only(&|labels| words::are_observations(labels)).map(other))
        // `mutant` alone may be the name of a sample.
        .or_else(|| only(&|labels| labels.iter().filter(|label| is_annotation(label)).count() > 1))
        .or_else(|| layout.has_text_annotation(purpose).then_some(Orientation::Columns))
        .or_else(|| {
            only(&|labels| labels.iter().any(|it| holds_genes(it) || names_wild_type(it)))
                .map(other)
        })
}

fn unsettled(layout: &Layout) -> Fault {
    let sample = |labels: Option<Vec<&str>>| {
        excerpt(&labels.unwrap_or_default().into_iter().take(3).collect::<Vec<_>>().join(", "))
    };
    Fault {
        line: layout.header.as_ref().map(|header| header.line),
        column: None,
        cause: "nothing says whether the rows or the columns are the genes".into(),
        remedy: format!(
            "Pass the option `genes = columns` if they are {}, or the option `genes = rows` if they are {}; \
             or write `state` or `gene` in the corner cell",
            sample(layout.column_labels()),
            sample(layout.row_labels()),
        ),
    }
}
