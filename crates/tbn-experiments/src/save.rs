//! Saves a result: its summary and networks from `store`, and its document, as one folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tbn_report::Document;

use crate::store::{Bundle, Files, ResultFolder};
use crate::{Destination, Error, Note, NoteKind};

/// What every result can do. Only this library's results have it.
pub trait Save: Recorded + Stored + Documented {
    /// Writes the folder that the command would write, as one unit, and returns its path.
    ///
    /// # Errors
    /// If the folder cannot be written or is in use, or if the result would replace one of its own
    /// inputs or, unless the destination allows it, an earlier result.
    fn save(&self, destination: impl Into<Destination>) -> Result<PathBuf, Error>
    where
        Self: Sized,
    {
        let bundle = bundle_of(self);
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

    /// What the command prints without `--json`.
    fn to_text(&self) -> String {
        self.document().for_terminal()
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
    /// What its document calls the table or the ensemble that it is about.
    pub subject: String,
    pub notes: Vec<Note>,
    /// The files that it was made from.
    pub read: Vec<PathBuf>,
    /// Its files are kept, since drawing a large report again takes seconds.
    saved: Option<Arc<(PathBuf, Bundle)>>,
}

impl Record {
    pub fn about(subject: &str) -> Self {
        Self { subject: subject.into(), notes: Vec::new(), read: Vec::new(), saved: None }
    }
}

/// A result that has a [`Record`].
pub trait Recorded {
    fn record(&self) -> &Record;

    fn record_mut(&mut self) -> &mut Record;
}

/// Implements [`Save`] for a result with a field `record`.
macro_rules! impl_save {
    ($result:ty) => {
        impl $crate::Save for $result {}

        impl $crate::save::Recorded for $result {
            fn record(&self) -> &$crate::save::Record {
                &self.record
            }

            fn record_mut(&mut self) -> &mut $crate::save::Record {
                &mut self.record
            }
        }
    };
}
pub(crate) use impl_save;

/// A result as data, which programs read.
pub trait Stored {
    /// Its networks and its inputs.
    fn files(&self) -> Files {
        Files::new()
    }

    /// `files`, with the JSON summary that lists them.
    fn bundle(&self, files: Files) -> Bundle;
}

/// A result as it is told.
pub trait Documented {
    fn document(&self) -> Document<'_>;
}

fn bundle_of(result: &dyn Save) -> Bundle {
    let mut document = result.document();
    let warnings = result.notes().iter().filter(|note| note.kind == NoteKind::Warning);
    document.warnings.extend(warnings.map(|note| note.text.clone()));
    result.bundle(result.files().into_iter().chain(document.into_files()).collect())
}

/// Saves `result` in `folder`, and has it remember that.
pub(crate) fn keep(result: &mut impl Save, folder: &ResultFolder) -> Result<(), Error> {
    let bundle = folder.store(bundle_of(result))?;
    result.record_mut().saved = Some(Arc::new((folder.path().into(), bundle)));
    Ok(())
}

/// Every file of `result`, the summary last.
pub fn files_of(result: &dyn Save) -> Files {
    let saved = result.record().saved.as_ref().map(|saved| saved.1.clone());
    saved.unwrap_or_else(|| bundle_of(result)).into_files()
}
