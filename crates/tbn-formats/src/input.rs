//! Something to read, wherever it is: a file, text in memory, or a frame.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Fault;
use crate::frame::{HEADER_LINE, Shape, SparseFrame};
use crate::{Error, Frame};

/// A file, text that stands for one, or a [`Frame`]. A path or a frame converts into it.
#[derive(Debug, Clone)]
pub struct Input {
    name: PathBuf,
    pub(crate) held: Held,
}

#[derive(Debug, Clone)]
pub(crate) enum Held {
    File,
    Bytes(Arc<[u8]>),
    Frame(Arc<Frame>),
    Sparse(Arc<SparseFrame>),
    Folder(Arc<BTreeMap<String, String>>),
}

impl Input {
    /// `text`, read as the file `name` would be.
    pub fn text(name: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> Self {
        // The byte-order mark keeps an encoding that is named for files from applying to it.
        Self::bytes(name, format!("\u{feff}{}", text.into()).as_bytes())
    }

    /// `bytes`, read as the file `name` would be.
    pub fn bytes(name: impl Into<PathBuf>, bytes: &[u8]) -> Self {
        Self { name: name.into(), held: Held::Bytes(bytes.into()) }
    }

    /// The `files` of a result under their paths, opened as the folder `name` would be.
    pub fn folder(name: impl Into<PathBuf>, files: BTreeMap<String, String>) -> Self {
        Self { name: name.into(), held: Held::Folder(files.into()) }
    }

    /// Its files, if it is a [folder](Self::folder) in memory.
    pub fn files(&self) -> Option<&BTreeMap<String, String>> {
        if let Held::Folder(files) = &self.held { Some(files) } else { None }
    }

    /// The path or the name by which messages call it. Its extension tells a logical model or SIF
    /// from a table.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Its path, if it is on disk.
    pub fn path(&self) -> Option<&Path> {
        matches!(self.held, Held::File).then_some(&self.name)
    }

    /// Its extension in lower case, or of a gzipped file the one before `.gz`.
    pub(crate) fn extension(&self) -> String {
        let name = self.name.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        name.trim_end_matches(".gz").rsplit_once('.').map_or("", |parts| parts.1).into()
    }

    /// `fault` as an error of it. A frame, which was laid out in `shape`, has labels for lines.
    pub(crate) fn error(&self, fault: Fault, shape: Shape) -> Error {
        let row = fault.line.and_then(|line| line.checked_sub(HEADER_LINE + 1));
        let column = fault.column.and_then(|at| at.checked_sub((shape != Shape::Edges).into()));
        let cell = match &self.held {
            Held::File | Held::Bytes(_) | Held::Folder(_) => return fault.in_file(&self.name),
            Held::Frame(frame) => frame.labels(row, column),
            Held::Sparse(frame) => frame.labels(row, column),
        };
        Error { cell: cell.into(), ..fault.on_line(None).in_file(&self.name) }
    }
}

impl<T: AsRef<Path>> From<T> for Input {
    fn from(path: T) -> Self {
        Self { name: path.as_ref().into(), held: Held::File }
    }
}

impl From<Frame> for Input {
    fn from(frame: Frame) -> Self {
        Self { name: frame.name.clone().into(), held: Held::Frame(frame.into()) }
    }
}

impl From<SparseFrame> for Input {
    fn from(frame: SparseFrame) -> Self {
        Self { name: frame.name.clone().into(), held: Held::Sparse(frame.into()) }
    }
}
