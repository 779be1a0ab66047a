//! What is wrong with a file and what to do about it, and the notes on what was assumed.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tbn_core::{first_of, start_of};

/// The most letters that a message quotes of a user's text.
const QUOTED: usize = 60;

/// A file or a frame that cannot be read or written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    /// The file, or the frame's name.
    pub path: PathBuf,
    /// The line, or the row of a spreadsheet, counted from 1. A frame has none.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// What to do.
    pub remedy: String,
    /// In a frame, the label of the row and the heading of the column.
    pub(crate) cell: Box<[Option<String>; 2]>,
}

impl Error {
    /// An error in the file at `path`.
    pub fn new(
        path: &Path,
        line: Option<usize>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        let (cause, remedy) = (cause.into(), remedy.into());
        Self { path: path.into(), line, cause, remedy, cell: Box::default() }
    }

    /// In a frame, the label of the row at fault.
    pub fn row(&self) -> Option<&str> {
        self.cell[0].as_deref()
    }

    /// In a frame, the heading of the column at fault.
    pub fn column(&self) -> Option<&str> {
        self.cell[1].as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        self.line.map_or(Ok(()), |line| write!(f, ", line {line}"))?;
        for (axis, label) in [("row", self.row()), ("column", self.column())] {
            label.map_or(Ok(()), |label| write!(f, ", {axis} `{}`", excerpt(label)))?;
        }
        write!(f, ": {}. {}.", self.cause, self.remedy)
    }
}

/// An [`Error`] that does not know its file yet.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fault {
    pub line: Option<usize>,
    /// The position of the cell in its row.
    pub column: Option<usize>,
    pub cause: String,
    pub remedy: String,
}

pub(crate) type Result<T, E = Fault> = std::result::Result<T, E>;

impl Fault {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { line: None, column: None, cause: cause.into(), remedy: remedy.into() }
    }

    pub fn on_line(self, line: impl Into<Option<usize>>) -> Self {
        Self { line: line.into(), ..self }
    }

    pub fn in_column(self, column: impl Into<Option<usize>>) -> Self {
        Self { column: column.into(), ..self }
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error::new(path, self.line, shortened(&self.cause), shortened(&self.remedy))
    }
}

pub(crate) fn refuse<T>(cause: impl Into<String>, remedy: impl Into<String>) -> Result<T> {
    Err(Fault::new(cause, remedy))
}

pub(crate) fn refuse_at<T>(
    line: impl Into<Option<usize>>,
    cause: impl Into<String>,
    remedy: impl Into<String>,
) -> Result<T> {
    Err(Fault::new(cause, remedy).on_line(line))
}

/// Refuses more than `limit` of `what`.
pub(crate) fn check_limit(count: usize, limit: usize, what: &str) -> Result<()> {
    let cause = || format!("it has more than {limit} {what}, the most that is read");
    if count <= limit { Ok(()) } else { refuse(cause(), "Use a smaller part of it") }
}

/// Refuses more than `most` bytes, which the message gives in a `unit` of megabytes.
pub(crate) fn check_size(bytes: usize, most: u64, unit: &str) -> Result<()> {
    check_limit(bytes.div_ceil(1 << 20), (most >> 20) as usize, unit)
}

/// What was assumed or left out, each with whether that is too plain to warn of.
#[derive(Debug, Default)]
pub(crate) struct Notes(Mutex<Vec<(String, bool)>>);

impl Notes {
    pub fn all(&self) -> MutexGuard<'_, Vec<(String, bool)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn push(&self, note: impl Into<String>) {
        self.all().push((note.into(), false));
    }

    pub fn extend(&self, notes: impl IntoIterator<Item: Into<String>>) {
        notes.into_iter().for_each(|note| self.push(note));
    }

    /// Adds the note `start: names`, if there are any names.
    pub fn list(&self, start: &str, names: impl IntoIterator<Item: AsRef<str>>) {
        let mut names = names.into_iter().peekable();
        self.extend(names.peek().is_some().then(|| format!("{start}: {}", examples(names))));
    }

    /// Adds a note such as "left out 2 rows without any level", unless their `number` is 0.
    pub fn left_out(&self, number: usize, noun: &str, why: &str) {
        self.extend((number > 0).then(|| format!("left out {} {why}", count(number, noun))));
    }

    /// Runs `work`, and starts each of its notes with `path`.
    pub fn about<T>(&self, path: &Path, work: impl FnOnce() -> T) -> T {
        let first = self.all().len();
        let result = work();
        for (note, _) in &mut self.all()[first..] {
            *note = format!("{}: {}", path.display(), shortened(note));
        }
        result
    }

    /// Runs `work`, and forgets its notes.
    pub fn unsaid<T>(&self, work: impl FnOnce() -> T) -> T {
        let first = self.all().len();
        let result = work();
        self.all().truncate(first);
        result
    }
}

/// The start of `text`.
pub(crate) fn excerpt(text: &str) -> String {
    start_of(text, QUOTED)
}

/// `message` with only the start of each text that it quotes in backticks, unless that is an option.
fn shortened(message: &str) -> String {
    let mut parts: Vec<String> = message.split('`').map(String::from).collect();
    for at in (1..parts.len()).step_by(2) {
        if !parts[at - 1].ends_with("the option ") {
            parts[at] = excerpt(&parts[at]);
        }
    }
    parts.join("`")
}

/// The line of the byte at `offset`.
pub(crate) fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

/// A few of `names`, for a message.
pub(crate) fn examples(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    let short = |name: &str| if name.contains('`') { shortened(name) } else { excerpt(name) };
    let mut names = names.into_iter().map(|name| short(name.as_ref())).peekable();
    if names.peek().is_some() { first_of(names, 4) } else { "no others".into() }
}

/// `number` with its `noun`, as in "1 row" and "2 rows".
pub(crate) fn count(number: usize, noun: &str) -> String {
    tbn_core::count(number, noun)
}
