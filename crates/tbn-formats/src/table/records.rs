//! A sheet as records with a value for each gene. Its labels settle the orientation, unless the
//! user does.

use tbn_core::Pattern;

use super::annotation::{Annotation, Topic};
use super::cells::{CellValue, Spelling};
use super::fields::Fields;
use super::grid::Grid;
use super::layout::Layout;
use super::purpose::Purpose;
use super::roles::{Role, RoleSearch};
use super::tidy::Pivot;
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
    /// Whether it is of levels, and some cell marks it as a well without cells.
    pub is_blank_well: bool,
    /// Its cell in each of the [fields](Records::fields) that are no genes.
    pub annotations: Vec<Annotation>,
}

/// A column that says something of each record, or in the other orientation a row.
pub(crate) struct Field {
    pub heading: String,
    pub role: Role,
}

/// All that a sheet holds.
pub(crate) struct Records<Values = Pattern> {
    pub genes: Vec<String>,
    /// Those that are neither genes nor skipped. Labels that are mutants count as one.
    pub fields: Vec<Field>,
    /// The heading of the labels.
    pub corner: String,
    pub all: Vec<Record<Values>>,
}

impl<Values> Record<Values> {
    /// Its cells in those of `fields` that are about `topic`.
    pub fn about<'a>(
        &'a self,
        topic: Topic,
        fields: &'a [Field],
    ) -> impl Iterator<Item = &'a Annotation> {
        let cells = fields.iter().zip(&self.annotations);
        cells.filter(move |(field, _)| field.role == Role::About(topic)).map(|(_, cell)| cell)
    }
}

/// The records with values that are on or off.
pub(crate) fn read(
    sheet: &Sheet,
    purpose: Purpose,
    notes: &mut Vec<String>,
) -> Result<Records, Fault> {
    read_as(sheet, purpose, notes, |on: bool, _, _| on)
}

/// The records with what `keep` makes of each known value, its line and its column.
pub(crate) fn read_as<Cell: CellValue, Kept, Values: FromIterator<Option<Kept>>>(
    sheet: &Sheet,
    purpose: Purpose,
    notes: &mut Vec<String>,
    keep: impl Fn(Cell, usize, usize) -> Kept,
) -> Result<Records<Values>, Fault> {
    let may_be_tidy = !purpose.has_steps() && purpose.told != Some(Orientation::Rows);
    let Some(pivot) = may_be_tidy.then(|| Pivot::of(sheet, purpose, notes)).transpose()?.flatten()
    else {
        return read_wide(sheet, purpose, notes, keep);
    };
    let keep = |value, line, column| {
        let (line, column) = pivot.place(line, column);
        keep(value, line, column)
    };
    let purpose = Purpose { told: Some(Orientation::Columns), ..purpose };
    let mut records = read_wide(&pivot.sheet, purpose, notes, keep).map_err(|fault| {
        let place = fault.line.zip(fault.column).map(|(line, column)| pivot.place(line, column));
        Fault { line: place.map(|it| it.0).or(fault.line), column: place.map(|it| it.1), ..fault }
    })?;
    for cell in records.all.iter_mut().flat_map(|record| &mut record.annotations) {
        cell.column = pivot.place(cell.line, cell.column).1;
    }
    pivot.refuse_keys_among(&records.genes).map(|()| records)
}

/// The same of a table with a row or a column for each record.
fn read_wide<Cell: CellValue, Kept, Values: FromIterator<Option<Kept>>>(
    sheet: &Sheet,
    purpose: Purpose,
    notes: &mut Vec<String>,
    keep: impl Fn(Cell, usize, usize) -> Kept,
) -> Result<Records<Values>, Fault> {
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
    let has_own_corner = !sheet.has_default_corner;
    let roles =
        RoleSearch { grid: &grid, headings: &fields, purpose, has_own_corner }.roles(notes)?;
    let (columns, mut described): (Vec<usize>, Vec<usize>) =
        (0..fields.len()).partition(|&field| roles[field] == Role::Gene);
    described.retain(|&field| roles[field] != Role::Skipped);
    Fault::check_limit(fields.len() * grid.records(), limits::SHEET_CELLS, "cells")?;
    Fault::check_limit(columns.len() * grid.records(), limits::CELLS, "cells")?;
    let genes = grid.genes(&fields, &columns, notes)?;
    let checks = Fields::new(&grid, &fields, &roles, purpose);
    checks.refuse_hidden_mutants(notes)?;
    checks.doubt_genes(&columns, notes)?;
    let in_labels = checks.mutants_in_labels(has_own_corner, notes);

    let places =
        (0..grid.records()).flat_map(|record| columns.iter().map(move |&field| (record, field)));
    let cells = places.map(|(record, field)| grid.cell(record, field));
    let spelling = Spelling::of(cells.clone(), sheet.has_decimal_commas);
    notes.extend(Cell::note(spelling).map(String::from));
    grid.refuse_bare_labels(|field| roles[field] == Role::Gene)?;

    let labels = grid.labels().1.unwrap_or_default();
    let record = |record: usize| {
        let label = labels.get(record).copied().unwrap_or_default();
        let value = |(&field, gene): (&usize, &String)| {
            let (row, column) = grid.row(record, field);
            let value = grid.value((record, field), [gene, label], spelling)?;
            Ok(value.map(|value| keep(value, row.line, column)))
        };
        let annotations = described.iter().map(|&field| grid.annotation(record, field));
        let annotations =
            annotations.chain(in_labels.iter().map(|it| it[record].clone())).collect();
        let (first_row, first_column) = grid.row(record, 0);
        Ok(Record {
            label: label.into(),
            pattern: columns.iter().zip(&genes).map(value).collect::<Result<_, Fault>>()?,
            is_blank_well: purpose.levels.is_some()
                && match orientation {
                    Orientation::Columns => first_row.cells().any(words::marks_blank_well),
                    Orientation::Rows => (0..fields.len())
                        .map(|it| grid.cell(record, it))
                        .chain([label])
                        .any(words::marks_blank_well),
                },
            line: first_row.line,
            place: grid.by_role(first_column, first_row.line).1,
            annotations,
        })
    };
    let all = (0..grid.records()).map(record).collect::<Result<_, Fault>>()?;
    match cells.filter(|cell| words::is_unknown(cell)).count() {
        0 => {}
        1 => notes.push("1 cell is unknown".into()),
        unknown => notes.push(format!("{unknown} cells are unknown")),
    }
    let field = |&at: &usize| Field { heading: fields[at].into(), role: roles[at].clone() };
    let corner = if sheet.has_default_corner { "" } else { grid.layout.corner() }.to_string();
    let of_labels = in_labels
        .is_some()
        .then(|| Field { heading: corner.clone(), role: Role::About(Topic::Mutant) });
    Ok(Records {
        genes,
        fields: described.iter().map(field).chain(of_labels).collect(),
        corner,
        all,
    })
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
        .or_else(|| {
            (purpose.levels.is_some() && layout.has_treatment_columns())
                .then_some(Orientation::Columns)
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
