//! Which rows and columns of a sheet hold labels, and which hold values.

use std::collections::HashSet;

use super::label_column::{find_labels, names_an_axis};
use super::purpose::Purpose;
use super::words::{self, Heading};
use crate::error::{Fault, excerpt};
use crate::sheet::{Sheet, SheetRow, keyword, note_titles};

pub(super) struct Layout<'a> {
    pub header: Option<SheetRow>,
    pub body: Vec<&'a SheetRow>,
    /// The column that labels the rows.
    pub labels: Option<usize>,
    /// The columns of values.
    pub columns: Vec<usize>,
    /// The columns that were taken for aliases or remarks, with their headings.
    pub skipped: Vec<(usize, String)>,
}

/// Whether everything after the first cell is a value or unknown.
fn is_values(row: &SheetRow, purpose: Purpose) -> bool {
    let mut rest = row.cells().skip(usize::from(row.width() > 1)).peekable();
    rest.peek().is_some()
        && rest.all(|cell| purpose.is_value(cell) || words::is_unknown(cell) || cell == "-1")
}

impl<'a> Layout<'a> {
    pub fn of(sheet: &'a Sheet, purpose: Purpose, notes: &mut Vec<String>) -> Result<Self, Fault> {
        let (header, first_body_row) = find_header(sheet, purpose, notes)?;
        let mut body: Vec<&SheetRow> = sheet.rows[first_body_row..].iter().collect();
        header.iter().for_each(|header| drop_repeated_headers(header, &mut body, purpose, notes));
        if body.is_empty() {
            return Err(Fault::new(
                "the table has a header but no rows of values",
                "Add one row for each state",
            ));
        }
        let header = header
            .map(|header| with_corner(with_plain_labels(header, &body, purpose), &body, purpose));
        // Without a header, a first row may end in unknown cells.
        let longest = body.iter().map(|row| row.width()).max().unwrap_or(0);
        let width = header.as_ref().map_or(longest.min(body[0].written), SheetRow::width);
        if let Some(long) = body.iter().find(|row| row.width() > width) {
            let cause = format!(
                "the row `{}` has {} cells, but the first row has {width}",
                excerpt(long.cell(0)),
                long.width()
            );
            return Err(Fault::at(
                long.line,
                cause,
                "Give every column a name, or remove the extra cells",
            ));
        }
        let labels = find_labels(header.as_ref(), &body, purpose);
        let names = labels.unwrap_or(0);
        if let Some(total) = body.pop_if(|row| words::is_total(row.cell(names))) {
            notes.push(format!("the row `{}` was skipped as a row of totals", total.cell(names)));
        }
        let mut columns: Vec<usize> = (0..width).filter(|&column| Some(column) != labels).collect();
        let mut skipped = Vec::new();
        columns.retain(|&column| {
            let title = header.as_ref().map_or("", |header| header.cell(column));
            let cells = body.iter().map(|row| row.cell(column));
            let is_blank = title.is_empty() && cells.clone().all(str::is_empty);
            let is_remarks = words::heading(title) == Heading::Remarks
                && !cells.clone().all(|c| words::value(c).is_some());
            // `#A` over values alone is a gene.
            let is_set_aside = title.starts_with('#')
                && cells.clone().any(|it| !purpose.is_value(it) && !words::is_unknown(it));
            // A series may give the times beside the steps.
            let is_time = purpose.has_steps()
                && labels.is_some()
                && words::heads_steps(title)
                && cells
                    .clone()
                    .any(|cell| words::value(cell).is_none() && words::number(cell).is_some());
            let is_skipped = is_remarks
                || is_set_aside
                || is_time
                || labels.is_some() && is_aliases(title, cells, purpose)
                || column + 1 == width && words::is_total(title);
            skipped.extend((is_skipped && !is_set_aside).then(|| (column, title.to_string())));
            if is_skipped {
                notes.push(format!("the column `{title}` was skipped: it is no gene or state"));
            }
            !is_blank && !is_skipped
        });
        if body.is_empty() || columns.is_empty() {
            return Err(Fault::new(
                "the table has no values",
                "Give a value for each gene in each state",
            ));
        }
        for comment in sheet
            .comments
            .iter()
            .filter(|row| row.width() == width && is_values(row, purpose))
            .take(5)
        {
            notes.push(format!(
                "line {} looks like values, but was skipped because it starts with #",
                comment.line
            ));
        }
        Ok(Self { header, body, labels, columns, skipped })
    }

    /// Whether a column with an annotation's heading holds text.
    pub fn has_text_annotation(&self, purpose: Purpose) -> bool {
        let titles = self.column_labels().unwrap_or_default();
        let mut annotations = self
            .columns
            .iter()
            .zip(titles)
            .map(|(&column, title)| (self.body.iter().map(move |row| row.cell(column)), title));
        annotations.any(|(mut cells, title)| {
            is_annotation(title, cells.clone(), purpose)
                && cells.any(|cell| words::is_text(cell) || cell == "absent")
        })
    }

    /// Whether several columns have only 0 and 1, as treatments do, and no row has.
    pub fn has_treatment_columns(&self) -> bool {
        let is_binary = |row: &SheetRow, at: usize| words::value(row.cell(at)).is_some();
        let columns =
            self.columns.iter().filter(|&&at| self.body.iter().all(|row| is_binary(row, at)));
        columns.count() > 1
            && !self.body.iter().any(|row| self.columns.iter().all(|&at| is_binary(row, at)))
    }

    pub fn corner(&self) -> &str {
        self.header.as_ref().zip(self.labels).map_or("", |(header, labels)| header.cell(labels))
    }

    pub fn column_labels(&self) -> Option<Vec<&str>> {
        let header = self.header.as_ref()?;
        Some(self.columns.iter().map(|&column| header.cell(column)).collect())
    }

    pub fn row_labels(&self) -> Option<Vec<&str>> {
        let labels = self.labels?;
        Some(self.body.iter().map(|row| row.cell(labels)).collect())
    }
}

fn is_annotation<'a>(
    title: &str,
    cells: impl Iterator<Item = &'a str> + Clone,
    purpose: Purpose,
) -> bool {
    purpose.annotations.iter().any(|topic| topic.may_be(title, cells.clone()))
}

/// Whether a column holds other names for its rows. Text that reads like a mutant is none.
fn is_aliases<'a>(
    title: &str,
    cells: impl Iterator<Item = &'a str> + Clone,
    purpose: Purpose,
) -> bool {
    let mut names = cells.filter(|cell| !words::is_blank(cell));
    if !names.clone().all(|cell| words::is_text(cell) && !cell.contains('='))
        || is_annotation(title, names.clone(), purpose)
        || purpose.known.contains(title)
        // These may part the samples, so they get a role.
        || purpose.levels.is_some() && words::heading(title) == Heading::States
    {
        return false;
    }
    let is_named_so = words::heading(title) != Heading::Other
        || ["alias", "synonym"].iter().any(|word| keyword(title).contains(word));
    let mut seen = HashSet::new();
    names.clone().count() > usize::from(!is_named_so)
        && (is_named_so || names.all(|name| name.len() > 1 && seen.insert(name)))
}

/// `header` with the heading of a series' labels, such as `Time (h)`, written as `state`.
fn with_plain_labels(header: SheetRow, body: &[&SheetRow], purpose: Purpose) -> SheetRow {
    if !purpose.has_steps() {
        return header;
    }
    let is_gene = purpose.in_any_case();
    // Over a column of genes, the corner is no heading of steps.
    if !header.cells().any(&is_gene) || header.cells().any(|it| names_an_axis(it) && !is_gene(it)) {
        return header;
    }
    let is_other = |at: &usize| {
        let cell = header.cell(*at);
        // The corner `t` may stand beside the gene `T`.
        !purpose.known.contains(cell)
            && (*at == 0 || !is_gene(cell))
            && !purpose.heads_annotation(cell)
    };
    let mut others = (0..header.width()).filter(is_other);
    let has_no_values = |at: &usize| {
        let is_label = |cell: &str| !purpose.is_value(cell) && !words::is_unknown(cell);
        *at == 0 && !is_gene(header.cell(0)) && body.iter().any(|row| is_label(row.cell(0)))
    };
    let labels = others.clone().find(|&at| words::heads_steps(header.cell(at)));
    let labels = labels.or_else(|| others.find(has_no_values));
    let plain = |(at, cell)| if labels == Some(at) { "state" } else { cell };
    SheetRow::new(header.line, header.cells().enumerate().map(plain))
}

/// The header, if there is one, and the position of the first row after it.
fn find_header(
    sheet: &Sheet,
    purpose: Purpose,
    notes: &mut Vec<String>,
) -> Result<(Option<SheetRow>, usize), Fault> {
    let (rows, is_values) = (&sheet.rows, |row: &SheetRow| is_values(row, purpose));
    let first_values = rows.iter().position(is_values);
    let width = first_values.map_or(sheet.usual_width(), |first| rows[first].width());
    let candidates = &rows[..first_values.map_or(rows.len().min(20), |first| first + 1)];
    // A header may lack its corner. A title has one cell, or at any rate fewer.
    let is_full = |row: &SheetRow| row.filled() + 1 >= width && (row.width() > 1 || width == 1);
    let has_corner =
        |row: &SheetRow| names_an_axis(row.cell(0)) || names_an_axis(row.cell(row.width() - 1));
    let position = (candidates
        .iter()
        .position(|row| row.width() > 1 && is_full(row) && has_corner(row)))
    .or_else(|| {
        candidates.iter().position(|row| row.width() > 1 && has_corner(row) && !is_values(row))
    })
    .or_else(|| candidates.iter().position(is_full))
    .ok_or_else(|| {
        Fault::new(
            "it holds no table",
            "Give a row of gene names, then one row of 0 and 1 for each state",
        )
    })?;
    note_titles(&rows[..position], notes);
    let row = &rows[position];
    let is_numbered_header = row.cell(0).is_empty() && words::is_numbered(row.cells().skip(1));
    if !is_values(row) || names_an_axis(row.cell(0)) || is_numbered_header {
        return Ok((Some(row.clone()), position + 1));
    }
    // NumPy writes its header as a comment.
    let above = sheet.comments.iter().rfind(|comment| comment.line < row.line);
    let header = above.filter(|comment| {
        let has_labels = !purpose.is_value(row.cell(0));
        comment.width() == row.width()
            && !is_values(comment)
            && (!has_labels || has_corner(comment))
    });
    header.inspect(|header| {
        notes.push(format!("the comment on line {} was read as the header", header.line))
    });
    Ok((header.cloned(), position))
}

/// Files that were joined end to end have their header again. Its place is then a gap.
fn drop_repeated_headers(
    header: &SheetRow,
    body: &mut Vec<&SheetRow>,
    purpose: Purpose,
    notes: &mut Vec<String>,
) {
    let is_header = |row: &&SheetRow| row.cells().eq(header.cells()) && !is_values(row, purpose);
    if let Some(first) = body.iter().copied().find(is_header) {
        notes.push(format!(
            "the header stands again, first on line {}, and was skipped",
            first.line
        ));
        body.retain(|row| !is_header(row));
    }
}

/// Adds the corner cell that R's `write.table` leaves out.
fn with_corner(header: SheetRow, body: &[&SheetRow], purpose: Purpose) -> SheetRow {
    let labels = || body.iter().map(|row| row.cell(0));
    let are_labels = labels().all(|label| !purpose.is_value(label))
        || words::is_numbered(labels())
        || words::are_row_numbers(&labels().collect::<Vec<_>>());
    let lacks_corner = words::heading(header.cell(0)) == Heading::Other
        && body.iter().all(|row| row.width() <= header.width() + 1 && row.written > header.width())
        && body.iter().any(|row| row.width() > header.width());
    if are_labels && lacks_corner {
        SheetRow::new(header.line, [""].into_iter().chain(header.cells()))
    } else {
        header
    }
}
