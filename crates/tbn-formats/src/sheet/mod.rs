//! Rows of cleaned cells, from delimited text or a workbook.

mod delimited;
pub(crate) mod falcon;
mod merged;
pub(crate) mod midas;
pub(crate) mod stream;
mod unseen;
mod workbook;

use csv::StringRecord;
use unicode_normalization::UnicodeNormalization;

pub(crate) use self::delimited::read as read_delimited;
pub(crate) use self::workbook::{parse_right_sheet, read as read_workbook};
use crate::error::Fault;
use crate::limits;
use crate::output::looks_like_formula;

/// Stands for a date, which is what a spreadsheet makes of gene names such as SEPT2.
const DATE_CELL: &str = "#DATE";
const DAMAGED_CELLS: [&str; 8] =
    [DATE_CELL, "#NAME?", "#REF!", "#VALUE!", "#N/A", "#DIV/0!", "#NUM!", "#NULL!"];

/// Whether a spreadsheet has put a date or an error value at the start of `text`. That is no
/// comment.
pub(crate) fn is_spreadsheet_damage(text: &str) -> bool {
    DAMAGED_CELLS
        .iter()
        .any(|cell| text.strip_prefix(cell).is_some_and(|rest| !rest.starts_with([':', ' '])))
}

/// Whether a column with this heading holds remarks on the rows.
pub(crate) fn is_remarks(heading: &str) -> bool {
    let words = [
        "remark",
        "note",
        "comment",
        "description",
        "annotation",
        "reference",
        "basin",
        "basin size",
    ];
    words.contains(&keyword(heading).trim_end_matches('s'))
}

/// A row that is not empty.
#[derive(Debug, Clone)]
pub(crate) struct SheetRow {
    pub line: usize,
    /// The cells that the file has for it, empty or not.
    pub written: usize,
    cells: StringRecord,
}

impl SheetRow {
    pub fn new<S: AsRef<str>>(line: usize, cells: impl IntoIterator<Item = S>) -> Self {
        let mut record = StringRecord::new();
        for cell in cells {
            let cell = cell.as_ref();
            if cell.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-+?_.:;".contains(&byte)) {
                record.push_field(cell);
            } else {
                record.push_field(&clean(cell));
            }
        }
        let written = record.len();
        let unused = record.iter().rev().take_while(|cell| cell.is_empty()).count();
        record.truncate(record.len() - unused);
        Self { line, written, cells: record }
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// A cell, which is empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter()
    }

    pub fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }
}

/// A cell without the padding, stray quotes and line breaks that editors and exports leave.
pub(crate) fn clean(cell: &str) -> String {
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}');
    let mut cell = cell.trim_matches(is_padding);
    if let Some(inner) = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        cell = inner.trim_matches(is_padding);
    }
    let cell = cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell);
    cell.nfc().map(|c| if c.is_whitespace() { ' ' } else { c }).collect()
}

/// A cell in lower case, and in the plain forms of its letters.
pub(crate) fn folded(cell: &str) -> String {
    if cell.is_ascii() {
        cell.to_ascii_lowercase()
    } else {
        cell.nfkc().collect::<String>().to_lowercase()
    }
}

/// Two of `names` that differ only in case, width or a closing full stop.
pub fn look_alikes<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<[&'a str; 2]> {
    let mut firsts = std::collections::HashMap::new();
    names.find_map(|name| {
        let first = *firsts.entry(folded(name.trim_end_matches('.'))).or_insert(name);
        (first != name).then_some([first, name])
    })
}

/// A heading in lower case, with single spaces between its words.
pub(crate) fn keyword(cell: &str) -> String {
    folded(cell)
        .split(|c: char| !c.is_alphanumeric())
        .filter(|w| !w.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Sheet {
    pub rows: Vec<SheetRow>,
    /// The lines that start with `#`, without that mark.
    pub comments: Vec<SheetRow>,
    /// Whether a comma inside a number can only be a decimal mark.
    pub has_decimal_commas: bool,
    /// Whether its lines are only the positions of a frame's rows, which no message should cite.
    pub is_frame: bool,
    /// Whether its corner cell was supplied for a frame that had none.
    pub has_default_corner: bool,
    cells: usize,
    unseen: unseen::Unseen,
}

impl Sheet {
    pub fn of_frame(has_default_corner: bool) -> Self {
        Self { is_frame: true, has_default_corner, ..Self::default() }
    }

    /// An empty sheet whose cells are spelled as this one's are.
    pub fn without_rows(&self) -> Self {
        Self {
            has_decimal_commas: self.has_decimal_commas,
            is_frame: self.is_frame,
            ..Self::default()
        }
    }

    pub fn push(&mut self, row: SheetRow) -> Result<(), Fault> {
        self.cells += row.width();
        if row.width() > 0 {
            self.rows.push(row);
        }
        Fault::check_limit(
            self.rows.len().saturating_sub(limits::SHEET_ROWS - limits::ROWS),
            limits::ROWS,
            "rows",
        )?;
        Fault::check_limit(self.cells, limits::SHEET_CELLS, "cells")
    }

    /// Removes the empty columns to the left of everything.
    fn drop_margin(&mut self) {
        let indent = |row: &SheetRow| row.cells().take_while(|cell| cell.is_empty()).count();
        let margin = self.rows.iter().map(indent).min().unwrap_or(0);
        for row in self.rows.iter_mut().filter(|_| margin > 0) {
            row.cells = row.cells().skip(margin).collect();
            row.written -= margin;
        }
    }

    /// The same rows with only `columns`, in that order.
    pub fn select(rows: &[SheetRow], columns: &[usize]) -> Vec<SheetRow> {
        rows.iter()
            .map(|row| SheetRow::new(row.line, columns.iter().map(|&column| row.cell(column))))
            .collect()
    }

    /// The most common width of a row; the larger of equally common ones.
    pub fn usual_width(&self) -> usize {
        most_common(self.rows.iter().map(SheetRow::width)).map_or(0, |(_, width)| width)
    }
}

/// (count, value) of the most common value.
fn most_common(values: impl Iterator<Item = usize>) -> Option<(usize, usize)> {
    let mut counts = std::collections::HashMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().map(|(value, count)| (count, value)).max()
}

/// Notes the title rows that stand above a header.
pub(crate) fn note_titles(titles: &[SheetRow], notes: &mut Vec<String>) {
    match titles {
        [] => {}
        [title] => notes.push(format!("line {} was skipped as a title", title.line)),
        [first, .., last] => {
            notes.push(format!("lines {} to {} were skipped as titles", first.line, last.line))
        }
    }
}
