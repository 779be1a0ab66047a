//! Reads the files that modellers have, and writes the files that their tools open.
//!
//! A [`Reader`] never guesses in silence: what it assumes or leaves out becomes one of its notes,
//! and what it cannot settle is an [`Error`] with the file, the line, the cause and a remedy.

mod array;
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

pub use array::array_to_csv;
pub use cells::{CellSources, LabelledExpression};
pub use choices::{GeneSet, LevelChoices, Orientation};
pub use config::{config_to_toml, line_of_key};
pub use error::Error;
pub use export::{ExportError, ExportFormat, export};
pub use frame::{Frame, SparseFrame, SparseRow, SparseRows, Value};
pub use genes::{as_spelled, parse_doses, parse_genes, parse_mutant};
pub use input::Input;
pub use network::network_to_json;
pub use output::{
    CsvWriter, conditions_in_csv, evidence_to_csv, guarded, measurements_to_csv, paths_to_csv,
    series_to_csv, wiring_to_csv, write_atomically,
};
pub use problem::Parts;
pub use reader::Reader;
pub use saved::columns_of_saved;
pub use wiring::NamedWiring;
