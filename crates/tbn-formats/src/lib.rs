//! Reads the files that modellers have, and writes the files that their tools open.
//!
//! A [`Reader`] never guesses in silence: what it assumes or leaves out becomes one of its notes,
//! and what it cannot settle is an [`Error`] with the file, the line, the cause and a remedy.

mod config;
mod error;
mod export;
mod genes;
mod limits;
mod logical;
mod matrix;
mod network;
mod output;
mod reader;
mod sheet;
mod source;
mod table;
mod wiring;

pub use config::{config_to_toml, line_of_key};
pub use error::Error;
pub use export::{ExportError, ExportFormat, export};
pub use network::network_to_json;
pub use output::{CsvWriter, targets_to_csv, write_atomically};
pub use reader::{Orientation, Reader};
pub use source::Source;
pub use wiring::NamedWiring;
