//! Results as files. Each has one JSON summary, which lists the others.

mod analysis;
mod bundle;
mod contents;
mod controls;
mod fitted;
mod folder;
mod four_places;
pub(crate) mod kind;
mod learned;
mod levels;
mod prediction;
mod scores;
mod transaction;
mod walks;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::bundle::VERSION;
pub use self::bundle::{Bundle, Files};
pub(crate) use self::contents::inputs_and_config;
use self::contents::{csv_values, input_files, page_files};
pub use self::folder::{Destination, ResultFolder};
use self::kind::CONFIG_FILE;
pub use self::kind::Kind;
pub(crate) use self::scores::resume;
use crate::{Error, Note};

/// What every result can do. Only this library's results have it.
pub trait Save: Stored {
    /// Writes the folder that the command would write, as one unit, and returns its path.
    fn save(&self, destination: impl Into<Destination>) -> Result<PathBuf, Error> {
        let bundle = self.bundle(self.files());
        let folder =
            destination.into().sparing(&self.record().read).take(bundle.kind, &bundle.files)?;
        folder.store(bundle).map(|_| folder.path().into())
    }

    /// What the command prints with `--json`.
    fn to_json(&self) -> String {
        match &self.record().saved {
            Some(saved) => saved.1.summary.clone(),
            None => self.bundle(Files::new()).summary,
        }
    }

    /// What was assumed or left out on the way to it, and what its reader should know.
    fn notes(&self) -> &[Note] {
        &self.record().notes
    }

    /// The folder in which its [`Context`](crate::Context) had it saved.
    fn saved_in(&self) -> Option<&Path> {
        self.record().saved.as_ref().map(|saved| saved.0.as_path())
    }
}

/// What a result carries besides its figures.
#[derive(Debug, Clone, PartialEq)]
pub struct Record {
    /// The heading of its page.
    pub title: String,
    pub notes: Vec<Note>,
    /// The files that it was made from.
    pub read: Vec<PathBuf>,
    /// Its files are kept, since drawing a large report again takes seconds.
    saved: Option<Arc<(PathBuf, Bundle)>>,
}

impl Record {
    pub fn titled(title: String) -> Self {
        Self { title, notes: Vec::new(), read: Vec::new(), saved: None }
    }
}

/// What a kind of result says of itself in order to be saved.
pub trait Stored {
    fn record(&self) -> &Record;

    fn record_mut(&mut self) -> &mut Record;

    /// All but the summary.
    fn files(&self) -> Files;

    /// `files`, with the summary that lists them.
    fn bundle(&self, files: Files) -> Bundle;
}

/// Saves `result` in `folder`, and has it remember that.
pub(crate) fn keep(result: &mut impl Stored, folder: &ResultFolder) -> Result<(), Error> {
    let bundle = folder.store(result.bundle(result.files()))?;
    result.record_mut().saved = Some(Arc::new((folder.path().into(), bundle)));
    Ok(())
}

/// Every file of `result`, the summary last.
pub fn files_of(result: &impl Save) -> Files {
    let saved = result.record().saved.as_ref().map(|saved| saved.1.clone());
    saved.unwrap_or_else(|| result.bundle(result.files())).into_files()
}
