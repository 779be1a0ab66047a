//! A streamed table: its header, a look at its first rows, and the numbers in its cells.

use std::collections::VecDeque;

use crate::error::{Fault, examples, excerpt};
use crate::genes::nearest;
use crate::sheet::stream::RowStream;
use crate::sheet::{SheetRow, keyword, note_titles};
use crate::table::cells::level;
use crate::table::words;

/// The rows that are read ahead, among which the header is.
const FIRST_ROWS: usize = 12;
/// No expression is larger, and the sums of its squares stay finite.
const LARGEST_VALUE: f64 = 1e100;

pub(super) struct Rows<'a> {
    pub header: SheetRow,
    /// The rows after it that were read ahead.
    pub first: VecDeque<SheetRow>,
    /// Whether most values are `true` and `false`. Otherwise those words describe the cells.
    has_words: bool,
    stream: RowStream<'a>,
}

fn truth(cell: &str) -> Option<f64> {
    ["false", "true"].iter().position(|word| cell.eq_ignore_ascii_case(word)).map(|at| at as f64)
}

impl<'a> Rows<'a> {
    pub fn new(mut stream: RowStream<'a>, notes: &mut Vec<String>) -> Result<Self, Fault> {
        let mut first: Vec<SheetRow> =
            stream.by_ref().take(FIRST_ROWS).collect::<Result<_, _>>()?;
        let width = first.iter().map(SheetRow::filled).max().unwrap_or(0);
        let is_full = |row: &SheetRow| row.filled() >= width.min(2) && 2 * row.filled() >= width;
        let at = first.iter().position(is_full).filter(|&at| at + 1 < first.len());
        let at = at.ok_or_else(|| {
            Fault::new("it has no cells", "Give a row of headings, then a row for each cell")
        })?;
        note_titles(&first[..at], notes);
        let body = first.split_off(at + 1);
        let mut header = first.swap_remove(at);
        // R's `write.table` leaves the corner out.
        if body.iter().all(|row| row.written == header.written + 1)
            && body.iter().any(|row| row.width() > header.width())
        {
            header = SheetRow::new(header.line, [""].into_iter().chain(header.cells()));
        }
        let count = |read: fn(&str) -> Option<f64>| body[0].cells().filter_map(read).count();
        let has_words = count(truth) > count(words::number);
        Ok(Self { header, first: body.into(), has_words, stream })
    }

    /// The next row, once `watch` has heard how far that is and lets the work go on.
    pub fn next(&mut self, watch: &dyn Fn(f64) -> bool) -> Result<Option<SheetRow>, Fault> {
        if !watch(self.stream.progress()) {
            return Err(Fault::new("the work was stopped before it was read", "Let it run on"));
        }
        let (header, ahead) = (&self.header, std::iter::from_fn(|| self.first.pop_front().map(Ok)));
        // Files that were joined end to end have their header again.
        let is_header = |row: &SheetRow| row.cells().eq(header.cells());
        let row = ahead.chain(&mut self.stream).find(|row| !row.as_ref().is_ok_and(is_header));
        let Some(row) = row.transpose()? else { return Ok(None) };
        if row.written < header.width() || row.width() > header.width() {
            let cause = format!(
                "the row `{}` has {} cells, but the header has {}",
                excerpt(row.cell(0)),
                row.written,
                header.width()
            );
            return Err(Fault::at(
                row.line,
                cause,
                "Give a cell for each column, or remove the row",
            ));
        }
        Ok(Some(row))
    }

    /// The column with this `heading`, if need be in another spelling.
    pub fn column(&self, heading: &str) -> Option<usize> {
        let (headings, word) = (|| self.header.cells(), keyword(heading));
        let alike = || headings().position(|cell| !word.is_empty() && keyword(cell) == word);
        headings().position(|cell| cell == heading).or_else(alike)
    }

    /// The first column that is not empty, which names the rows.
    pub fn names(&self) -> usize {
        let first = |row: &SheetRow| row.cells().position(|cell| !cell.is_empty());
        self.first.iter().filter_map(first).min().unwrap_or(0)
    }

    /// The number in `cell`, or NaN if it is missing; none if it is text.
    #[inline]
    pub fn number(&self, cell: &str) -> Option<f64> {
        let number = match cell.as_bytes() {
            &[digit @ b'0'..=b'9'] => return Some(f64::from(digit - b'0')),
            _ if words::is_unknown(cell) => return Some(f64::NAN),
            _ => cell.parse().ok().or_else(|| level(cell, self.stream.has_decimal_commas).ok()),
        };
        let word = || truth(cell).filter(|_| self.has_words);
        number.filter(|number| number.abs() <= LARGEST_VALUE).or_else(word)
    }

    /// The fault of a table without a column headed `by`. The remedy ends with `otherwise`.
    pub fn lacks(&self, by: &str, otherwise: &str) -> Fault {
        let headings: Vec<String> = self.header.cells().map(String::from).collect();
        let is_text = |at: usize| self.first.iter().any(|row| self.number(row.cell(at)).is_none());
        let named = || headings.iter().enumerate().filter(|(_, heading)| !heading.is_empty());
        let mut texts = named().filter(|(at, _)| is_text(*at)).map(|column| column.1).peekable();
        let hint = match nearest(by, &headings) {
            Some(near) => format!("Did you mean `{}`?", excerpt(near)),
            None if texts.peek().is_some() => {
                format!("Its columns of text are {}.", examples(texts))
            }
            None => format!("Its columns are {}.", examples(named().map(|column| column.1))),
        };
        Fault::at(
            self.header.line,
            format!("it has no column `{}` with the cells' labels", excerpt(by)),
            format!("{hint} Name the column of cell types with the option `by`{otherwise}"),
        )
    }
}

/// The fault of the `text` that stands among the numbers of `gene`.
pub(super) fn not_a_number(text: &str, gene: &str, [line, column]: [usize; 2]) -> Fault {
    let cause = format!("`{}` stands among the numbers of `{}`", excerpt(text), excerpt(gene));
    Fault::at(line, cause, "Write a number, or nothing if it is missing").in_column(column)
}
