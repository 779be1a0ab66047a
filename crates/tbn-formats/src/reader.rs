//! The one door through which files are read.

use std::cell::RefCell;
use std::path::PathBuf;

use crate::error::{Notes, Result};
use crate::frame::Shape;
use crate::schema::Told;
use crate::{Error, Input, Orientation};

/// Reads files, and gathers notes on what it assumed or left out.
///
/// ```
/// # use tbn_formats::*;
/// let table = Input::text("cells.csv", "state,A,B\nskin,1,0\nnerve,0,?\n");
/// let problem = Reader::default().problem(&Parts::new(table))?;
/// assert_eq!(problem.evidence().rows()[1].pattern.to_string(), "0?");
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Reader {
    /// Where a table of targets has its genes, if the user said so.
    pub genes: Option<Orientation>,
    /// The encoding of text that has no byte-order mark, if the user named it.
    pub encoding: Option<String>,
    /// The sheet to read of a workbook that has it.
    pub sheet: Option<String>,
    /// The columns of a table of edges, if the user named them as in `source=TF,target=2`.
    pub edge_columns: Option<String>,
    /// The files on disk that it has read.
    pub files: RefCell<Vec<PathBuf>>,
    pub(crate) told: Told,
    pub(crate) notes: Notes,
}

impl Reader {
    /// A reader that gives the columns of a table these roles, as in `label=name,ignore=3`.
    pub fn with_columns(roles: Option<&str>) -> Self {
        Self { told: Told::parse(roles.unwrap_or_default()), ..Self::default() }
    }

    /// The notes so far, each starting with its file, and with whether it is too plain to warn of.
    pub fn notes(&self) -> Vec<(String, bool)> {
        self.notes.all().clone()
    }

    /// Runs `work`, and puts the name of `input` on its notes and its fault. A frame is in `shape`.
    pub(crate) fn about<T>(
        &self,
        input: &Input,
        shape: Shape,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T, Error> {
        self.notes.about(input.name(), work).map_err(|fault| input.error(fault, shape))
    }
}
