//! The flags that several commands take.

use std::path::PathBuf;

use crate::cli::choices::{SPURIOUS, one_of};
use crate::settings::Spurious;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files")]
pub struct Reading {
    /// The encoding of text files without a byte-order mark, such as windows-1252 [default: utf-8]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The sheet to read of a workbook with several tables
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files")]
pub struct ReadingColumns {
    /// The roles of a table's columns, by heading or number, such as label=name,time=3,ignore=plate.
    /// They are label, mutant, expect, time, treatment, replicate, group, gene and ignore
    /// [default: inferred]
    #[arg(long, value_name = "ROLES")]
    columns: Vec<String>,
}

impl ReadingColumns {
    /// What all uses of the flag say.
    pub fn roles(&self) -> Option<String> {
        (!self.columns.is_empty()).then(|| self.columns.join(","))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files")]
pub struct ReadingEdges {
    /// The columns of a table of edges, by heading or number, such as source=TF,target=2,sign=none
    /// [default: found]
    #[arg(long, value_name = "ROLES")]
    pub edge_columns: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// The folder for the result and its report
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace an earlier result in that folder
    #[arg(long)]
    pub force: bool,
    /// Print JSON instead of a summary
    #[arg(long)]
    pub json: bool,
}

/// What is asked of a network besides its table.
#[derive(clap::Args)]
#[group(id = "more_evidence")]
pub struct MoreEvidence {
    /// Use only these edges, and those marked `required`: an edge list, SIF, or a logical model
    #[arg(long, value_name = "FILE")]
    pub wiring: Option<PathBuf>,
    /// A table of consecutive synchronous steps of the wild type
    #[arg(long, value_name = "FILE")]
    pub series: Option<PathBuf>,
    /// Which row turns into which: a table of `from`, `to` and `expect` (yes, no or only)
    #[arg(long, value_name = "FILE")]
    pub paths: Option<PathBuf>,
    /// Where there may be fixed points that no row stands for [default: forbid]
    #[arg(long, ignore_case = true, value_parser = one_of(SPURIOUS), value_name = "WHERE")]
    pub spurious: Option<Spurious>,
}
