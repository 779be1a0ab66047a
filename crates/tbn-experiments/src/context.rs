//! What surrounds a piece of work: who hears of it, what stops it, and where its result goes.

use tbn_core::Stop;

use crate::Destination;

/// How much a [`Note`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteKind {
    /// All went as asked.
    Info,
    /// Something was assumed or left out, or there is advice.
    Note,
    /// The result is weaker than it looks.
    Warning,
    /// Why no network fits, or the ways on from there.
    Impossible,
}

/// Something that the reader of a result should know.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    /// How much it matters.
    pub kind: NoteKind,
    /// What it says.
    pub text: String,
}

/// Hears how far the work has come.
pub trait Progress: Sync {
    /// A stage called `name` begins, with `total` units of work.
    fn begin(&self, name: &str, total: u64);

    /// `units` more are done.
    fn advance(&self, units: u64);

    /// There is something to know. The result keeps its notes too.
    fn note(&self, _note: &Note) {}

    /// The inputs are read and checked. From here on, the work looks at its [`Stop`].
    fn ready(&self) {}
}

impl Progress for () {
    fn begin(&self, _: &str, _: u64) {}
    fn advance(&self, _: u64) {}
}

/// What surrounds the work. By default it is silent, runs to its end, and writes nothing.
#[derive(Clone)]
pub struct Context<'a> {
    pub(crate) stop: Stop,
    pub(crate) progress: &'a dyn Progress,
    pub(crate) destination: Option<Destination>,
    pub(crate) encoding: Option<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) edge_columns: Option<String>,
}

impl Default for Context<'_> {
    fn default() -> Self {
        Self {
            stop: Stop::default(),
            progress: &(),
            destination: None,
            encoding: None,
            sheet: None,
            edge_columns: None,
        }
    }
}

impl<'a> Context<'a> {
    /// Ends the work when `stop` is due, with what has been found by then.
    pub fn with_stop(self, stop: &Stop) -> Self {
        Self { stop: stop.clone(), ..self }
    }

    /// Reports to `progress`.
    pub fn with_progress(self, progress: &'a dyn Progress) -> Self {
        Self { progress, ..self }
    }

    /// Saves the result there. A folder that cannot take it is found before the work and not after,
    /// and a sweep that was interrupted there is resumed.
    pub fn with_destination(self, destination: Option<Destination>) -> Self {
        Self { destination, ..self }
    }

    /// Names the encoding of text files without a byte-order mark, which are otherwise UTF-8.
    pub fn with_encoding(self, encoding: Option<String>) -> Self {
        Self { encoding, ..self }
    }

    /// Names the sheet to read of a workbook with several tables.
    pub fn with_sheet(self, sheet: Option<String>) -> Self {
        Self { sheet, ..self }
    }

    /// Names the columns of a table of edges by heading or number, as in
    /// `source=TF,target=2,sign=none`.
    pub fn with_edge_columns(self, edge_columns: Option<String>) -> Self {
        Self { edge_columns, ..self }
    }
}
