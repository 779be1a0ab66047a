//! Rows of cleaned cells, from delimited text or a workbook.

mod delimited;
pub(crate) mod falcon;
mod merged;
mod unseen;
mod workbook;

use csv::StringRecord;
use unicode_normalization::UnicodeNormalization;

pub(crate) use self::delimited::Rows;
pub(crate) use self::workbook::{parse_right_sheet, read as read_workbook};
use crate::error::{Fault, Notes, Result, check_limit};
use crate::limits;
use crate::output::looks_like_formula;

/// Stands for a date, which is what a spreadsheet makes of gene names such as SEPT2.
const DATE_CELL: &str = "#DATE";
/// More comments than this cannot all be headers or states, so the rest are not kept.
const KEPT_COMMENTS: usize = 1000;
const DAMAGED_CELLS: [&str; 8] =
    [DATE_CELL, "#NAME?", "#REF!", "#VALUE!", "#N/A", "#DIV/0!", "#NUM!", "#NULL!"];

/// Whether a spreadsheet has put a date or an error value at the start of `text`. That is no
/// comment.
pub(crate) fn is_spreadsheet_damage(text: &str) -> bool {
    let mut rests = DAMAGED_CELLS.iter().filter_map(|cell| text.strip_prefix(cell));
    rests.any(|rest| !rest.starts_with([':', ' ']))
}

/// A row that is not empty.
#[derive(Debug, Clone)]
pub(crate) struct SheetRow {
    pub line: usize,
    /// The cells that the file has for it, empty or not.
    pub written: usize,
    /// Whether its line starts with `#`, which its entries are then without.
    pub is_comment: bool,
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
        Self { line, written, is_comment: false, cells: record }
    }

    /// The row after an empty corner, which R's `write.table` leaves out of a header.
    pub fn with_corner(&self) -> Self {
        Self::new(self.line, [""].into_iter().chain(self.cells()))
    }

    /// The row without its first `margin` cells.
    pub fn without_margin(self, margin: usize) -> Self {
        if margin == 0 {
            return self;
        }
        let written = self.written.saturating_sub(margin);
        Self { cells: self.cells().skip(margin).collect(), written, ..self }
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// A cell, which is empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter()
    }

    /// Refuses the row for its cell in a `column`.
    pub fn refuse<T>(&self, column: usize, cause: impl Into<String>, remedy: &str) -> Result<T> {
        Err(Fault::new(cause, remedy).on_line(self.line).in_column(column))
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
        cell.to_lowercase()
    } else {
        String::from_iter(cell.nfkc()).to_lowercase()
    }
}

/// `name` as R's `make.names` leaves it, which turns `1-A` into `X1.A`.
pub(crate) fn syntactic(name: &str) -> String {
    let guard = if name.starts_with(|c: char| c.is_ascii_digit()) { "X" } else { "" };
    guard.to_string() + &name.replace(|c: char| !c.is_alphanumeric() && c != '_', ".")
}

/// What the spellings of one gene share, in any letter case and with R's dots.
pub(crate) fn dotted(name: &str) -> String {
    syntactic(name).to_lowercase()
}

/// A heading in lower case, with single spaces between its words.
pub(crate) fn keyword(cell: &str) -> String {
    let spaced = folded(cell).replace(|c: char| !c.is_alphanumeric(), " ");
    Vec::from_iter(spaced.split_whitespace()).join(" ")
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Sheet {
    pub rows: Vec<SheetRow>,
    /// The lines that start with `#`, without that mark.
    pub comments: Vec<SheetRow>,
    /// Whether its lines are only the positions of a frame's rows, which no message should cite.
    pub is_frame: bool,
    /// Each level of a frame's headings after its name. They are its first rows if the genes are rows.
    pub column_levels: Vec<SheetRow>,
    /// The column from which on its format has only genes, and before which it has none.
    pub genes_from: Option<usize>,
    /// The cells of all its rows.
    pub cells: usize,
    unseen: unseen::Unseen,
}

impl Sheet {
    /// The sheet of a frame, as yet without rows.
    pub fn of_frame() -> Self {
        Self { is_frame: true, ..Self::default() }
    }

    pub fn push(&mut self, row: SheetRow) -> Result<()> {
        if row.is_comment {
            self.comments.extend((self.comments.len() < KEPT_COMMENTS).then_some(row));
        } else if row.width() > 0 || self.is_frame {
            self.cells += row.width();
            self.rows.push(row);
        }
        check_limit(self.rows.len().saturating_sub(limits::TITLE_ROWS), limits::ROWS, "rows")?;
        check_limit(self.cells, limits::SHEET_CELLS, "entries")
    }

    /// Removes the empty columns to the left of everything, and counts them.
    pub fn drop_margin(&mut self) -> usize {
        let indent = |row: &SheetRow| row.cells().take_while(|cell| cell.is_empty()).count();
        let margin = self.rows.iter().map(indent).min().unwrap_or(0);
        self.rows = self.rows.drain(..).map(|row| row.without_margin(margin)).collect();
        margin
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
pub(crate) fn note_titles(titles: &[SheetRow], notes: &Notes) {
    match titles {
        [] => {}
        [title] => notes.push(format!("line {} was skipped as a title", title.line)),
        [first, .., last] => {
            notes.push(format!("lines {} to {} were skipped as titles", first.line, last.line))
        }
    }
}
