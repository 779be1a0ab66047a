//! What is wrong with a file, and what to do about it.

use std::fmt;
use std::path::{Path, PathBuf};

use tbn_core::internal::first_of;

/// A file or a frame that cannot be read or written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct Error {
    /// The file, or the frame's name.
    pub path: PathBuf,
    /// The line, or the row of a spreadsheet, counted from 1. A frame has none.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// What to do.
    pub remedy: String,
    cell: Option<Box<FrameCell>>,
}

/// A place in a frame, in the caller's own words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct FrameCell {
    pub row: Option<String>,
    pub column: Option<String>,
}

impl Error {
    /// An error in the file at `path`.
    pub fn new(
        path: &Path,
        line: Option<usize>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Self {
            path: path.to_path_buf(),
            line,
            cause: cause.into(),
            remedy: remedy.into(),
            cell: None,
        }
    }

    /// In a frame, the label of the row at fault.
    pub fn row(&self) -> Option<&str> {
        self.cell.as_ref()?.row.as_deref()
    }

    /// In a frame, the heading of the column at fault.
    pub fn column(&self) -> Option<&str> {
        self.cell.as_ref()?.column.as_deref()
    }

    pub(crate) fn at_cell(self, cell: FrameCell) -> Self {
        Self { cell: Some(cell.into()), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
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

impl Fault {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { line: None, column: None, cause: cause.into(), remedy: remedy.into() }
    }

    pub fn at(line: usize, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause, remedy) }
    }

    pub fn in_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    /// Refuses more than `limit` of `what`.
    pub fn check_limit(count: usize, limit: usize, what: &str) -> Result<(), Self> {
        if count <= limit {
            return Ok(());
        }
        Err(Self::new(
            format!("it has more than {limit} {what}, the most that is read"),
            "Use a smaller part of it",
        ))
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error::new(path, self.line, self.cause, self.remedy)
    }
}

/// The start of `text`, for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_string(),
    }
}

/// The line of the byte at `offset`.
pub(crate) fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

/// A few of `names`, for a message.
pub(crate) fn examples(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut names = names.into_iter().map(|name| excerpt(name.as_ref())).peekable();
    if names.peek().is_some() { first_of(names, 4) } else { "no others".into() }
}
