//! Something to read, wherever it is: a file, text in memory, or a frame.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Frame, Source};

/// A file, text that stands for one, or a [`Frame`]. A path or a frame converts into it.
#[derive(Debug, Clone)]
pub struct Input(Held);

#[derive(Debug, Clone)]
enum Held {
    File(PathBuf),
    Text(PathBuf, Arc<str>),
    Frame(Arc<Frame>),
}

/// An [`Input`] or a [`Source`], borrowed.
#[derive(Debug, Clone, Copy)]
pub enum InputRef<'a> {
    /// Bytes, on disk or in memory.
    Source(Source<'a>),
    /// Values.
    Frame(&'a Arc<Frame>),
}

impl Input {
    /// `text`, read as the file `name` would be.
    pub fn text(name: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> Self {
        Self(Held::Text(name.into(), text.into()))
    }

    /// The path or the name by which messages call it.
    pub fn name(&self) -> &Path {
        InputRef::from(self).path()
    }
}

impl<T: AsRef<Path>> From<T> for Input {
    fn from(path: T) -> Self {
        Self(Held::File(path.as_ref().into()))
    }
}

impl From<Frame> for Input {
    fn from(frame: Frame) -> Self {
        Self(Held::Frame(frame.into()))
    }
}

impl<'a> InputRef<'a> {
    /// The path or the name by which messages call it.
    pub fn path(self) -> &'a Path {
        match self {
            Self::Source(source) => source.path(),
            Self::Frame(frame) => frame.path(),
        }
    }
}

impl<'a> From<&'a Input> for InputRef<'a> {
    fn from(input: &'a Input) -> Self {
        match &input.0 {
            Held::File(path) => Self::Source(Source::File(path)),
            Held::Text(path, text) => Self::Source(Source::Memory(path, text.as_bytes())),
            Held::Frame(frame) => Self::Frame(frame),
        }
    }
}

impl<'a> From<Source<'a>> for InputRef<'a> {
    fn from(source: Source<'a>) -> Self {
        Self::Source(source)
    }
}
