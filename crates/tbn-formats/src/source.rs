//! From a file's bytes to its lines: the one place that knows about encodings and line ends.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;

use crate::error::{Fault, Result, check_limit, check_size, refuse};
use crate::input::{Held, Input};
use crate::{foreign, limits};

const ZIP: &[u8] = b"PK\x03\x04";
const GZIP: &[u8] = b"\x1f\x8b";

/// A file that is ready to be read.
pub(crate) enum Opened<'a> {
    Workbook(Vec<u8>),
    Text(Lines<'a>),
}

/// The share of a file that has been read.
pub(crate) type Share = Rc<Cell<f64>>;

/// Adds the bytes that pass to the `share` of their `total`.
struct Counted<R> {
    inner: R,
    share: Share,
    total: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        self.share.set((self.share.get() + read as f64 / self.total.max(1) as f64).min(1.0));
        Ok(read)
    }
}

impl<'a> Opened<'a> {
    /// Text is decoded by its byte-order mark, else as the `encoding`, else as UTF-8.
    pub fn of(input: &'a Input, encoding: Option<&str>) -> Result<Self> {
        let (inner, total): (Box<dyn Read>, u64) = match &input.held {
            Held::Bytes(bytes) => (Box::new(&**bytes), bytes.len() as u64),
            _ => {
                let file = File::open(input.name()).map_err(unreadable)?;
                let length = file.metadata().map_err(unreadable)?.len();
                (Box::new(file), length)
            }
        };
        foreign::check(&input.extension())?;
        let share = Share::default();
        let mut bytes = BufReader::new(Counted { inner, share: share.clone(), total });
        let bytes: Box<dyn Read> = match bytes.fill_buf().map_err(unreadable)? {
            start if start.starts_with(ZIP) => {
                let mut all = Vec::new();
                bytes.take(limits::FILE_BYTES + 1).read_to_end(&mut all).map_err(unreadable)?;
                return check_size(all.len(), limits::FILE_BYTES, "MB")
                    .map(|()| Opened::Workbook(all));
            }
            start if start.starts_with(GZIP) => Box::new(MultiGzDecoder::new(bytes)),
            _ => Box::new(bytes),
        };
        let named = encoding.map(encoding_named).transpose()?;
        let text = DecodeReaderBytesBuilder::new()
            .encoding(named)
            .bom_override(true)
            .strip_bom(true)
            .utf8_passthru(named.is_none())
            .build(bytes);
        let text = Box::new(BufReader::new(text));
        Ok(Opened::Text(Lines { text, named, number: 0, follows_return: false, share }))
    }
}

/// The lines of a text, without their ends. The code fence of a chat or a README is an empty line.
pub(crate) struct Lines<'a> {
    text: Box<dyn BufRead + 'a>,
    named: Option<&'static Encoding>,
    number: usize,
    follows_return: bool,
    pub share: Share,
}

impl Lines<'_> {
    /// All of them, each ending in `\n`.
    pub fn whole(mut self) -> Result<String> {
        let mut text = String::new();
        while let Some(line) = self.line(limits::FILE_BYTES, "MB")? {
            check_size(text.len() + line.len(), limits::FILE_BYTES, "MB")?;
            check_limit(self.number, limits::LINES, "lines")?;
            text.extend([&line, "\n"]);
        }
        if text.trim().is_empty() {
            return refuse("the file is empty", "Save or export it again");
        }
        Ok(text)
    }

    fn line(&mut self, most_bytes: u64, unit: &str) -> Result<Option<String>> {
        let mut line = Vec::new();
        loop {
            let buffer = self.text.fill_buf().map_err(unreadable)?;
            if std::mem::take(&mut self.follows_return) && buffer.starts_with(b"\n") {
                self.text.consume(1);
                continue;
            }
            if buffer.is_empty() && line.is_empty() {
                return Ok(None);
            }
            let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let (length, is_last) = (end.unwrap_or(buffer.len()), buffer.is_empty());
            line.extend_from_slice(&buffer[..length]);
            self.follows_return = buffer.get(length) == Some(&b'\r');
            self.text.consume(length + usize::from(end.is_some()));
            check_size(line.len(), most_bytes, unit)?;
            if end.is_some() || is_last {
                break;
            }
        }
        self.number += 1;
        // UTF-16 without its mark passes for UTF-8, with a zero between its letters.
        let has_zeros = |line: &str| line.trim_matches('\0').contains('\0');
        let is_damaged = |line: &str| self.named.is_some() && line.contains('\u{fffd}');
        let is_text = |line: &String| !has_zeros(line) && !is_damaged(line);
        let line = String::from_utf8(line).ok().filter(is_text).ok_or_else(|| {
            Fault::new(
                format!("the text is not valid {}", self.named.map_or("UTF-8", Encoding::name)),
                "Save it as UTF-8, or name its encoding with the option `encoding`, such as windows-1252 for Western Europe, windows-1253 for Greek or utf-16le",
            ).on_line(self.number)
        })?;
        let is_word = |rest: &str| rest.trim().chars().all(|c| c.is_ascii_alphabetic());
        Ok(Some(if line.strip_prefix("```").is_some_and(is_word) { String::new() } else { line }))
    }
}

impl Iterator for Lines<'_> {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.line(limits::LINE_BYTES, "MB in one line").transpose()
    }
}

fn unreadable(cause: io::Error) -> Fault {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            Fault::new(format!("it is damaged or cut off ({cause})"), "Copy or export it again")
        }
        _ => Fault::new(format!("cannot read it ({cause})"), "Check the path"),
    }
}

fn encoding_named(label: &str) -> Result<&'static Encoding> {
    // Windows names that the Encoding Standard lacks.
    let standard = match label.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => label,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| {
        let remedy = "Use a name such as utf-8, windows-1252 or shift_jis";
        Fault::new(format!("`{label}` is no known encoding"), remedy)
    })
}
