//! The rows of a table one at a time, so that a file of any size takes the memory of a line.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::rc::Rc;

use csv::StringRecord;
use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::delimited::Dialect;
use super::{Sheet, SheetRow};
use crate::error::Fault;
use crate::source::{self, SAVE_AS_UTF8, unreadable};
use crate::{Source, foreign, limits};

/// The bytes from which the encoding and the delimiter are told.
const SAMPLE_BYTES: u64 = 1 << 20;

type Bytes<'a> = Box<dyn Read + 'a>;

/// Counts the bytes that pass, and fails beyond a limit.
struct Counted<R> {
    inner: R,
    count: Rc<Cell<u64>>,
    limit: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        self.count.set(self.count.get() + read as u64);
        match self.count.get() > self.limit {
            true => Err(io::ErrorKind::FileTooLarge.into()),
            false => Ok(read),
        }
    }
}

/// The rows of a file that are not empty.
pub(crate) struct RowStream<'a> {
    rows: Box<dyn Iterator<Item = Result<SheetRow, Fault>> + 'a>,
    pub has_decimal_commas: bool,
    /// The units that have been read, and all that there are.
    done: Rc<Cell<u64>>,
    total: u64,
}

impl<'a> RowStream<'a> {
    /// The rows of a sheet that is in memory already.
    pub fn of_sheet(sheet: Sheet) -> Self {
        let (done, total) = (Rc::new(Cell::new(0)), sheet.rows.len() as u64);
        let count = done.clone();
        let rows = sheet.rows.into_iter().inspect(move |_| count.set(count.get() + 1));
        let has_decimal_commas = sheet.has_decimal_commas;
        Self { rows: Box::new(rows.map(Ok)), has_decimal_commas, done, total }
    }

    /// The rows of delimited text, which may be gzipped; none if `source` is a workbook.
    pub fn of_text(
        source: Source<'a>,
        encoding: Option<&str>,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>, Fault> {
        let (inner, total): (Bytes, u64) = match source {
            Source::Memory(_, bytes) => (Box::new(bytes), bytes.len() as u64),
            Source::File(path) => {
                let file = File::open(path).map_err(unreadable)?;
                let length = file.metadata().map_err(unreadable)?.len();
                (Box::new(file), length)
            }
        };
        let done = Rc::new(Cell::new(0));
        let (mut sample, mut bytes) =
            peek(Box::new(Counted { inner, count: done.clone(), limit: u64::MAX }))?;
        match sample[..] {
            _ if sample.starts_with(source::ZIP) => return Ok(None),
            [0x1f, 0x8b, ..] => (sample, bytes) = peek(Box::new(MultiGzDecoder::new(bytes)))?,
            _ => {}
        }
        let has_returns = sample.contains(&b'\r');
        let sample = source::decode(whole_characters(&sample), encoding, notes)?;
        foreign::refuse_text(&sample.text)?;
        let text = DecodeReaderBytesBuilder::new()
            .encoding((sample.encoding != UTF_8).then_some(sample.encoding))
            .utf8_passthru(true)
            .strip_bom(true)
            .build(bytes);
        let dialect = Dialect::of(&sample.text);
        let has_decimal_commas = dialect.has_decimal_commas();
        let rows = Box::new(rows_of(text, dialect, has_returns));
        Ok(Some(Self { rows, has_decimal_commas, done, total }))
    }

    /// The share of the file that has been read.
    pub fn progress(&self) -> f64 {
        (self.done.get() as f64 / self.total.max(1) as f64).min(1.0)
    }
}

impl Iterator for RowStream<'_> {
    type Item = Result<SheetRow, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        self.rows.next()
    }
}

/// The start of `bytes`, and all of them.
fn peek(mut bytes: Bytes) -> Result<(Vec<u8>, Bytes), Fault> {
    let mut sample = Vec::new();
    bytes.by_ref().take(SAMPLE_BYTES).read_to_end(&mut sample).map_err(cut_off)?;
    Ok((sample.clone(), Box::new(Cursor::new(sample).chain(bytes))))
}

/// `sample` without a character that its end may have split. No byte below the digits is part of a
/// longer character, except in UTF-16, which has zeros and an even length.
fn whole_characters(sample: &[u8]) -> &[u8] {
    if (sample.len() as u64) < SAMPLE_BYTES || sample.contains(&0) {
        return sample;
    }
    &sample[..sample.iter().rposition(|&byte| byte < b'0').unwrap_or(sample.len())]
}

fn cut_off(cause: io::Error) -> Fault {
    match cause.kind() {
        io::ErrorKind::FileTooLarge => Fault::new(
            format!("a row is longer than {} MB, the most that is read", limits::LINE_BYTES >> 20),
            "Close any quote that is left open, or use a smaller part of the table",
        ),
        io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            Fault::new(format!("it is damaged or cut off ({cause})"), "Copy or export it again")
        }
        _ => unreadable(cause),
    }
}

/// The rows of `text`, whose lines end in a carriage return if it `has_returns`.
fn rows_of(
    text: impl Read,
    dialect: Dialect,
    has_returns: bool,
) -> impl Iterator<Item = Result<SheetRow, Fault>> {
    let length = Rc::new(Cell::new(0));
    let text = Counted { inner: text, count: length.clone(), limit: limits::LINE_BYTES };
    // A closing line end makes every row's line countable from its end.
    let (mut reader, mut record) = (dialect.reader(text.chain(&b"\n"[..])), StringRecord::new());
    let mut last_line = 0;
    std::iter::from_fn(move || {
        loop {
            length.set(0);
            match reader.read_record(&mut record) {
                Ok(false) => return None,
                Ok(true) => {}
                Err(error) => {
                    let fault = match error.into_kind() {
                        csv::ErrorKind::Io(cause) => cut_off(cause),
                        _ => Fault::new("the text is not valid UTF-8", SAVE_AS_UTF8),
                    };
                    return Some(Err(Fault { line: Some(last_line + 1), ..fault }));
                }
            }
            // The reader counts line feeds, and has not yet seen one after a carriage return.
            let line = reader.position().line() as usize - usize::from(!has_returns);
            last_line = line.max(last_line + 1);
            if let Some(row) = dialect.row(&record, last_line).filter(is_content) {
                return Some(Ok(row));
            }
        }
    })
}

fn is_content(row: &SheetRow) -> bool {
    let first = row.cell(0);
    row.width() > 0 && !source::is_fence(first) && !(row.line == 1 && first.starts_with("sep="))
}
