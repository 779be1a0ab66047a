//! The arguments of the commands that ask an ensemble.

use std::path::PathBuf;

use super::common::{MoreEvidence, Output, Reading, ReadingColumns, ReadingEdges};
use crate::cli::choices::{EXAMPLES, FORMATS, ORIENTATIONS, one_of};
use crate::{Example, ExportFormat, Orientation};

/// What a question to every network may take.
#[derive(clap::Args)]
pub struct Effort {
    /// Give what has been found after this long
    #[arg(long, value_name = "SECONDS")]
    pub time_limit: Option<f64>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
}

#[derive(clap::Args)]
pub struct Predict {
    /// The folder of a `learn` or a `fit`, one network, or a logical model of threshold rules
    pub result: PathBuf,
    /// A condition, such as "AG=0 AP3=1", or after a fit "egf=0.3"; give it again for each one
    #[arg(long, value_name = "MUTANT", allow_hyphen_values = true)]
    pub set: Vec<String>,
    /// Every gene held at 0 and at 1, ranked by effect; after a fit, its treatments at their tested
    /// doses, alone and in pairs
    #[arg(long)]
    pub screen: bool,
    /// After a fit to a time course, the times to predict, as in 5,30 [default: the fitted ones]
    #[arg(long, value_name = "TIME", value_delimiter = ',', allow_negative_numbers = true)]
    pub time: Vec<f64>,
    /// Give the chance of each fate of a cell in this state: a row's name, or values as in
    /// "A=1 B=0" or "10*"
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    pub from: Option<String>,
    /// The random walks from that state in each condition [default: 10000]
    #[arg(long, value_name = "N", requires = "from")]
    pub walks: Option<usize>,
    /// The source of their randomness [default: 0]
    #[arg(long, value_name = "N", requires = "from")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub output: Output,
}

#[derive(clap::Args)]
pub struct Control {
    /// The folder of a `learn` or a `fit`, one network, or a logical model of threshold rules
    pub result: PathBuf,
    /// The values that cells must end with, such as "A=1 B=0" or "10*", or a row's name; after a
    /// fit, levels of readouts, such as "erk=0.2"
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true)]
    pub want: String,
    /// Where cells start, written in the same way [default: anywhere]
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    pub from: Option<String>,
    /// Genes that are held throughout and are in no control, such as "EGF=1"
    #[arg(long, value_name = "MUTANT", allow_hyphen_values = true)]
    pub set: Option<String>,
    /// The most genes to hold [default: 2]
    #[arg(long, value_name = "K")]
    pub max_size: Option<usize>,
    /// Genes that cannot be held, such as "C D"
    #[arg(long, value_name = "GENES", allow_hyphen_values = true)]
    pub except: Vec<String>,
    /// Let a wanted gene be held too, at its wanted value
    #[arg(long)]
    pub hold_wanted: bool,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub output: Output,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("table").args(["targets", "example"]))]
#[command(mut_group("more_evidence", |group| group.requires("table")))]
pub struct Analyze {
    /// The folder of a `learn` or a `fit`, a network.json, a weight matrix with thresholds as CSV
    /// or xlsx, or a logical model of threshold rules
    pub network: PathBuf,
    /// States to judge the fixed points against [default: a folder's own]
    #[arg(long, value_name = "FILE")]
    pub targets: Option<PathBuf>,
    /// Judge against built-in targets instead of a file
    #[arg(long, ignore_case = true, value_parser = one_of(EXAMPLES), conflicts_with = "targets", value_name = "NAME")]
    pub example: Option<Example>,
    #[command(flatten)]
    pub evidence: MoreEvidence,
    /// Where the table of targets has its genes
    #[arg(long, ignore_case = true, value_parser = one_of(ORIENTATIONS), value_name = "WHERE")]
    pub genes: Option<Orientation>,
    /// A wiring to compare the network's edges with
    #[arg(long, value_name = "FILE")]
    pub reference: Option<PathBuf>,
    /// List the minimal trap spaces, in which * is a gene that keeps changing
    #[arg(long)]
    pub trap_spaces: bool,
    /// The condition whose trap spaces are listed, such as "AG=0" [default: the wild type]
    #[arg(long, value_name = "MUTANT", allow_hyphen_values = true, requires = "trap_spaces")]
    pub set: Option<String>,
    /// Give what has been found after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    pub time_limit: f64,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub columns: ReadingColumns,
    #[command(flatten)]
    pub edges: ReadingEdges,
    #[command(flatten)]
    pub output: Output,
}

#[derive(clap::Args)]
pub struct Export {
    /// The folder of a `learn` or a `fit`, a network.json, a weight matrix with thresholds as CSV
    /// or xlsx, or a logical model of threshold rules
    pub network: PathBuf,
    /// The format; `names` maps each gene to its identifier in bnet, aeon and sbml
    #[arg(long, ignore_case = true, value_parser = one_of(FORMATS))]
    pub format: ExportFormat,
    #[command(flatten)]
    pub reading: Reading,
}
