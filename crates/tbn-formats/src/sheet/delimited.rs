//! From lines to rows, whose cells are separated by commas, semicolons, tabs, bars or spaces.

use std::iter::Peekable;

use csv_core::{ReadRecordResult, ReaderBuilder};

use super::{Sheet, SheetRow, is_spreadsheet_damage, most_common};
use crate::error::{Result, check_limit, check_size, refuse, refuse_at};
use crate::limits;

/// In order of preference when several fit equally.
const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];
/// The delimiter is told from this many lines, or from fewer that fill this many bytes.
const SAMPLE_LINES: usize = 200;
const SAMPLE_BYTES: usize = 1 << 20;

/// Splits one record, which a quoted cell may carry over several lines.
struct Splitter {
    delimiter: char,
    reader: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    fn new(delimiter: char) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter as u8).build();
        Self { delimiter, reader, bytes: Vec::new(), ends: Vec::new() }
    }

    /// Starts a record with `line`, and tells whether it ends there.
    fn begin(&mut self, line: &str) -> Result<bool> {
        self.reader.reset();
        self.bytes.clear();
        self.ends.clear();
        self.go_on(line)
    }

    fn go_on(&mut self, line: &str) -> Result<bool> {
        let is_space = |c: char| self.delimiter == ' ' && c.is_whitespace();
        let line = line.replace(is_space, " ") + "\n";
        let (filled, cells) = (self.bytes.len(), self.ends.len());
        let most_cells = cells + 1 + line.matches(self.delimiter).count();
        check_limit(most_cells, limits::ROW_CELLS, "entries in one row")?;
        check_size(filled, limits::LINE_BYTES, "MB in one row")?;
        self.bytes.resize(filled + line.len(), 0);
        self.ends.resize(most_cells, 0);
        let (bytes, ends) = (&mut self.bytes[filled..], &mut self.ends[cells..]);
        let (result, _, bytes, ends) = self.reader.read_record(line.as_bytes(), bytes, ends);
        self.bytes.truncate(filled + bytes);
        self.ends.truncate(cells + ends);
        Ok(result == ReadRecordResult::Record)
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        let text = str::from_utf8(&self.bytes).expect("only ASCII marks were taken out");
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &text[start..end])
    }

    /// The cells of `line` by itself. A quote that does not close on it is a letter like any other.
    fn width(&mut self, line: &str) -> usize {
        match self.begin(line) {
            Ok(true) => self.ends.len(),
            _ => line.split(self.delimiter).count(),
        }
    }
}

type Lines<'a> = Peekable<Box<dyn Iterator<Item = Result<String>> + 'a>>;

/// The rows of a text, one at a time, so that a file of any size takes the memory of a line.
pub(crate) struct Rows<'a> {
    lines: Lines<'a>,
    /// The number of the last line that was taken.
    number: usize,
    splitter: Splitter,
    /// The cells that most rows have.
    width: usize,
}

impl Sheet {
    /// All the rows of `text`.
    pub fn of_text(text: &str) -> Result<Self> {
        let mut sheet = Self::default();
        Rows::of(text.lines().map(|line| Ok(line.into())))?.try_for_each(|row| sheet.push(row?))?;
        sheet.drop_margin();
        Ok(sheet)
    }
}

fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(' ');
    line.strip_prefix('#').filter(|_| !is_spreadsheet_damage(line))
}

fn is_content(line: &str) -> bool {
    !line.trim().is_empty() && comment(line).is_none()
}

impl<'a> Rows<'a> {
    pub fn of(mut lines: impl Iterator<Item = Result<String>> + 'a) -> Result<Self> {
        let (mut first, mut rows, mut bytes) = (Vec::<String>::new(), 0, 0);
        while rows < SAMPLE_LINES && (rows < 3 || bytes < SAMPLE_BYTES) {
            let Some(line) = lines.next().transpose()? else { break };
            (rows, bytes) = (rows + usize::from(is_content(&line)), bytes + line.len());
            first.push(line);
            check_size(bytes, limits::FILE_BYTES, "MB of comments")?;
            check_limit(first.len(), limits::LINES, "lines")?;
        }
        // Excel's first line `sep=;` names the delimiter.
        let declared = match first.first().map(|line| line.trim_matches('"').as_bytes()) {
            Some([b's', b'e', b'p', b'=', delimiter]) => Some(char::from(*delimiter)),
            _ => None,
        };
        declared.inspect(|_| first[0].clear());
        let sample: Vec<&str> = first.iter().map(|it| &**it).filter(|it| is_content(it)).collect();
        refuse_markup(sample.first().map_or("", |line| line.trim()))?;
        let mut splitter = Splitter::new(declared.unwrap_or_else(|| delimiter_of(&sample)));
        let width = most_common(sample.iter().map(|it| splitter.width(it))).map_or(0, |it| it.1);
        let lines: Box<dyn Iterator<Item = _>> = Box::new(first.into_iter().map(Ok).chain(lines));
        Ok(Self { lines: lines.peekable(), number: 0, splitter, width })
    }

    /// Whether an open quote would take in the whole of the next row, or the end of the file.
    fn would_swallow_a_row(&mut self) -> bool {
        let delimiter = self.splitter.delimiter;
        self.lines.peek().is_none_or(|next| {
            let quoted = next.as_ref().ok().and_then(|line| line.split('"').next());
            let cells = quoted.map_or(0, |text| text.split(delimiter).count());
            delimiter != ' ' && cells >= self.width.max(2)
        })
    }

    /// The row that starts with `line`.
    fn row(&mut self, line: &str) -> Result<SheetRow> {
        let (number, delimiter) = (self.number, self.splitter.delimiter);
        let (text, is_comment) = comment(line).map_or((line, false), |text| (text, true));
        let mut is_closed = self.splitter.begin(text)?;
        // Databases write tabs with no quoting, and their sentences may open a quote by chance.
        let is_stray = delimiter == '\t'
            && (!is_closed || self.splitter.ends.len() != self.width)
            && text.split('\t').count() == self.width
            && (is_closed || !self.closes_on_next_line());
        let mut row = if is_stray || is_comment && !is_closed {
            SheetRow::new(number, text.split(delimiter))
        } else {
            while !is_closed {
                if self.would_swallow_a_row() {
                    let cause =
                        "a quote opens here and does not close, so it takes in the rows after it";
                    return refuse_at(number, cause, "Close the quote, or remove it");
                }
                self.number += 1;
                is_closed = self.splitter.go_on(&self.lines.next().expect("it was seen")?)?;
            }
            let cells = self.splitter.cells().filter(|cell| delimiter != ' ' || !cell.is_empty());
            SheetRow::new(number, cells)
        };
        row.is_comment = is_comment;
        Ok(row)
    }

    /// Whether the next line is the rest of a last cell, and no row of its own.
    fn closes_on_next_line(&mut self) -> bool {
        matches!(self.lines.peek(), Some(Ok(next)) if !next.is_empty() && !next.contains('\t'))
    }
}

impl Iterator for Rows<'_> {
    type Item = Result<SheetRow>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.number += 1;
            let line = match self.lines.next()? {
                Ok(line) => line,
                Err(fault) => return Some(Err(fault)),
            };
            // The line under the header of a Markdown table.
            let is_rule = self.splitter.delimiter == '|'
                && line.chars().all(|c| "|-: ".contains(c))
                && line.split('|').any(|cell| cell.trim().len() > 1);
            if !is_rule && !line.trim_matches([' ', '#']).is_empty() {
                return Some(self.row(&line));
            }
        }
    }
}

/// XML, JSON or BNS's truth tables under a table's extension would pass for a list of edges.
fn refuse_markup(first_line: &str) -> Result<()> {
    let (what, remedy) = match first_line.as_bytes() {
        [b'<', b'?' | b'!', ..] | [b'<', b's', b'b', b'm', b'l', ..] => {
            ("XML", "If it is SBML-qual, give the file the extension .sbml")
        }
        [b'{', ..] => (
            "JSON",
            "A network file goes to `tbn analyze` or `tbn export`, and a config to the option `config`",
        ),
        [b'.', b'v' | b'i', b' ', ..] => ("truth tables", "Convert it to .bnet or SBML-qual"),
        _ => return Ok(()),
    };
    refuse(format!("this is not a table: it holds {what}"), remedy)
}

/// The delimiter that gives the most `lines` one and the same number of cells.
fn delimiter_of(lines: &[&str]) -> char {
    // (lines of the most common width, lines that are split at all)
    let fit = |delimiter: char| {
        let mut splitter = Splitter::new(delimiter);
        let widths: Vec<usize> =
            lines.iter().map(|line| splitter.width(line)).filter(|&width| width > 1).collect();
        (most_common(widths.iter().copied()).map_or(0, |(count, _)| count), widths.len())
    };
    match DELIMITERS.into_iter().rev().map(|it| (fit(it), it)).max_by_key(|(fit, _)| *fit) {
        // Names contain spaces far more often than the other marks, so spaces come last.
        Some(((_, split), delimiter)) if 2 * split > lines.len() || split > 1 => delimiter,
        _ => ' ',
    }
}
