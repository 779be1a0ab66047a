//! Text whose cells are separated by commas, semicolons, tabs, bars or spaces.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};

use super::{Sheet, SheetRow, is_spreadsheet_damage, most_common};
use crate::error::Fault;
use crate::limits;

/// In order of preference when several fit equally.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];
const SPACE: u8 = b' ';
/// The lines from which the delimiter is told.
const SAMPLE_LINES: usize = 200;
/// More comments than this cannot all be headers or states, so the rest are not kept.
const KEPT_COMMENTS: usize = 1000;

/// How the cells of a text are separated.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    delimiter: u8,
    has_quotes: bool,
}

/// The delimiter that Excel's first line `sep=;` names, and the text after any such line.
fn declared(text: &str) -> (Option<u8>, &str) {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    match first.trim_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', delimiter] => (Some(*delimiter), rest),
        _ => (None, text),
    }
}

impl Dialect {
    pub fn of(text: &str) -> Self {
        let (declared, body) = declared(text);
        let delimiter = declared.unwrap_or_else(|| detect_delimiter(body));
        Self { delimiter, has_quotes: !has_stray_quotes(body, delimiter) }
    }

    pub fn has_decimal_commas(self) -> bool {
        self.delimiter != b','
    }

    /// A reader of `text` that still has its comments.
    pub fn reader<R: Read>(self, text: R) -> csv::Reader<R> {
        builder((self.delimiter, self.has_quotes)).comment(Some(b'#')).from_reader(text)
    }

    /// The row of `record`, unless it is only a rule.
    pub fn row(self, record: &StringRecord, line: usize) -> Option<SheetRow> {
        let cells = record.iter().filter(|cell| self.delimiter != SPACE || !cell.is_empty());
        (self.delimiter != b'|' || !is_markdown_rule(record)).then(|| SheetRow::new(line, cells))
    }
}

pub(crate) fn read(text: &str) -> Result<Sheet, Fault> {
    let (declared, body) = declared(text);
    let lines_before = usize::from(declared.is_some());
    let longest = body
        .lines()
        .map(|line| line.bytes().filter(|b| DELIMITERS.contains(b) || *b == SPACE).count());
    Fault::check_limit(longest.max().unwrap_or(0), 10 * limits::STATES, "separators in one line")?;
    let dialect @ Dialect { delimiter, has_quotes } = Dialect::of(text);

    let mut sheet = Sheet { has_decimal_commas: dialect.has_decimal_commas(), ..Sheet::default() };
    let (mut content, mut comments) = (String::with_capacity(body.len()), 0);
    for (index, line) in body.lines().enumerate() {
        match comment(line) {
            Some(comment) if comments < KEPT_COMMENTS => {
                comments += 1;
                each_row(
                    &format!("{comment}\n"),
                    (delimiter, true),
                    lines_before + index,
                    |row| {
                        sheet.comments.push(row);
                        Ok(())
                    },
                )?;
            }
            Some(_) => {}
            None if delimiter == SPACE => content.push_str(&line.replace(char::is_whitespace, " ")),
            None => content.push_str(line),
        }
        content.push('\n');
    }
    each_row(&content, (delimiter, has_quotes), lines_before, |row| sheet.push(row))?;
    sheet.drop_margin();
    Ok(sheet)
}

fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(' ');
    line.strip_prefix('#').filter(|_| !is_spreadsheet_damage(line))
}

/// Whether this is the line under the header of a Markdown table.
fn is_markdown_rule(record: &StringRecord) -> bool {
    record.as_slice().chars().all(|c| "-: ".contains(c))
        && record.iter().any(|cell| cell.trim().len() > 1)
}

/// Databases write tabs with no quoting, and their sentences may open a quote by chance. Such a
/// quote hides no line break if every line has all its cells, or if it would hide tabs as well.
fn has_stray_quotes(text: &str, delimiter: u8) -> bool {
    if delimiter != b'\t' || !text.contains('"') {
        return false;
    }
    let lines = || text.lines().filter(|line| !line.is_empty() && comment(line).is_none());
    let tabs = |line: &str| line.matches('\t').count();
    let width = lines().next().map_or(0, tabs);
    let is_open = |cell: &str| cell.starts_with('"') && cell.matches('"').count() % 2 == 1;
    let hides_cells =
        |record: StringRecord| record.iter().any(|cell| cell.contains('\t') && cell.contains('\n'));
    lines().any(|line| line.split('\t').any(is_open))
        && (lines().all(|line| tabs(line) == width)
            || csv_reader(text, (delimiter, true)).into_records().flatten().any(hides_cells))
}

/// Whether a quoted `cell` goes on over lines that each have the `width` of a row.
fn swallows_rows(cell: &str, delimiter: u8, width: usize) -> bool {
    let mut rest = cell.lines().skip(1).filter(|line| !line.is_empty()).peekable();
    let is_row = |line: &str| line.bytes().filter(|&byte| byte == delimiter).count() + 1 >= width;
    delimiter != SPACE && rest.peek().is_some() && rest.all(is_row)
}

fn builder((delimiter, has_quotes): (u8, bool)) -> ReaderBuilder {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).quoting(has_quotes);
    builder
}

fn csv_reader(text: &str, dialect: (u8, bool)) -> csv::Reader<&[u8]> {
    builder(dialect).from_reader(text.as_bytes())
}

fn each_row(
    text: &str,
    (delimiter, has_quotes): (u8, bool),
    lines_before: usize,
    mut take: impl FnMut(SheetRow) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut reader, mut record) = (csv_reader(text, (delimiter, has_quotes)), StringRecord::new());
    let unreadable = |cause| {
        Fault::new(format!("it is not a readable table ({cause})"), "Export it again as CSV")
    };
    while reader.read_record(&mut record).map_err(unreadable)? {
        // The record's own position lies before any blank lines, so count back from its end.
        let breaks = record.as_slice().matches('\n').count();
        let line =
            (lines_before + reader.position().line() as usize).saturating_sub(1 + breaks).max(1);
        let width = record.len().max(2);
        if breaks > 0 && record.iter().any(|cell| swallows_rows(cell, delimiter, width)) {
            // A quote that never closes has taken the last line's end too.
            let line = line + usize::from(record.as_slice().ends_with('\n'));
            let cause = "a quote opens here and does not close, so it takes in the rows after it";
            return Err(Fault::at(line, cause, "Close the quote, or remove it"));
        }
        Dialect { delimiter, has_quotes }.row(&record, line).map_or(Ok(()), &mut take)?;
    }
    Ok(())
}

/// The delimiter that gives the most lines one and the same number of cells.
fn detect_delimiter(text: &str) -> u8 {
    let is_content = |line: &&str| !line.trim().is_empty() && comment(line).is_none();
    let lines: Vec<&str> = text.lines().filter(is_content).take(SAMPLE_LINES).collect();
    let sample = lines.join("\n");
    // (lines of the most common width, lines that are split at all)
    let fit = |delimiter: u8| {
        let records = csv_reader(&sample, (delimiter, !has_stray_quotes(&sample, delimiter)))
            .into_records()
            .filter_map(Result::ok);
        let widths: Vec<usize> =
            records.map(|record| record.len()).filter(|&width| width > 1).collect();
        (most_common(widths.iter().copied()).map_or(0, |(count, _)| count), widths.len())
    };
    let best = DELIMITERS
        .into_iter()
        .rev()
        .map(|delimiter| (fit(delimiter), delimiter))
        .max_by_key(|(fit, _)| *fit);
    match best {
        // Names contain spaces far more often than the other marks, so spaces come last.
        Some(((_, split), delimiter)) if 2 * split > lines.len() || split > 1 => delimiter,
        _ => SPACE,
    }
}
