//! Reads the files that modellers have, and writes the files that their tools open.
//!
//! A [`Reader`] never guesses in silence: what it assumes or leaves out becomes one of its notes,
//! and what it cannot settle is an [`Error`] with the file, the line, the cause and a remedy.

mod cells;
mod choices;
mod config;
mod content;
mod error;
mod export;
mod foreign;
mod frame;
mod genes;
mod input;
mod levels;
mod limits;
mod listing;
mod logical;
mod matrix;
mod mutant;
mod network;
mod output;
mod paths;
mod problem;
mod reader;
mod saved;
mod schema;
mod sheet;
mod source;
mod table;
mod values;
mod wiring;

pub use choices::{GeneSet, Orientation};
pub use config::{config_to_toml, line_of_key};
pub use error::Error;
pub use export::{ExportError, ExportFormat, export};
pub use frame::{Frame, Value};
pub use genes::parse_mutant;
pub use input::Input;
pub use network::network_to_json;
pub use output::{CsvWriter, evidence_to_csv, series_to_csv, wiring_to_csv, write_atomically};
pub use problem::Parts;
pub use reader::Reader;
pub use wiring::NamedWiring;

/// What the other crates of this workspace need of this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cells::{CellSources, LabelledExpression};
    pub use crate::choices::LevelChoices;
    pub use crate::config::config_from_values;
    pub use crate::frame::{SparseFrame, SparseRow, SparseRows};
    pub use crate::genes::{as_spelled, parse_doses, parse_genes};
    pub use crate::output::{conditions_in_csv, measurements_to_csv, paths_to_csv};
    pub use crate::saved::columns_of_saved;
}
