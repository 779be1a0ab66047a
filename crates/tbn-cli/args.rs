//! The command line as it is typed.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};
use tbn_experiments::{Cycles, Method};
use tbn_formats::{ExportFormat, Orientation};
use tbn_model::{Backend, Search};

const METHODS: &[(&str, Method)] = &[
    ("margin", Method::Margin),
    ("paper", Method::Paper),
    ("perceptron", Method::Perceptron),
    ("logistic-l2", Method::LogisticL2),
    ("logistic-l1", Method::LogisticL1),
];
const TRAINED_METHODS: &[(&str, Method)] = METHODS.split_at(2).0;
const BACKENDS: &[(&str, Backend)] =
    &[("flex", Backend::Flex), ("ndarray", Backend::Ndarray), ("wgpu", Backend::Wgpu)];
const SEARCHES: &[(&str, Search)] = &[
    ("auto", Search::Auto),
    ("tensor", Search::Tensor),
    ("pruned", Search::Pruned),
    ("sampled", Search::Sampled),
];
const CYCLES: &[(&str, Cycles)] =
    &[("avoid", Cycles::Avoid), ("forbid", Cycles::Forbid), ("allow", Cycles::Allow)];
const ORIENTATIONS: &[(&str, Orientation)] =
    &[("rows", Orientation::Rows), ("columns", Orientation::Columns)];
const FORMATS: &[(&str, ExportFormat)] = &[
    ("bnet", ExportFormat::Bnet),
    ("aeon", ExportFormat::Aeon),
    ("sbml", ExportFormat::Sbml),
    ("graphml", ExportFormat::Graphml),
    ("dot", ExportFormat::Dot),
    ("csv", ExportFormat::Csv),
    ("names", ExportFormat::Names),
];

/// Parses one of the words of `choices`, so that the libraries' types need not know of clap.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|word| {
        choices
            .iter()
            .find(|choice| choice.0 == word)
            .map(|choice| choice.1)
            .ok_or("not one of the choices")
    })
}

/// Learn a threshold Boolean network with exactly the fixed points that you prescribe.
#[derive(Parser)]
#[command(
    name = "tbn",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  tbn learn --example fos-grn                  Learn the Arabidopsis flower network
  tbn learn cell-types.xlsx --out result       Learn from your own table
  tbn export result/network.json --format sbml > model.sbml

Exit status: 0 done; 1 `learn` has no proven exact network; 2 bad input or usage;
130 `compare` or `sweep` was interrupted."
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Learn a network for a table of states, prove it exact, and save it with a report
    #[command(after_help = "\
Examples:
  tbn learn --example fos-grn
  tbn learn states.csv --wiring edges.csv --out result
  tbn learn states.csv --runs 64 --reference published.bnet
  tbn learn --example fos-grn --method paper --early-stop")]
    Learn(Learn),
    /// Score several methods over many runs, as in the paper's table
    #[command(after_help = "\
Examples:
  tbn compare --example fos-grn
  tbn compare states.csv --methods paper,margin --runs 100 --json")]
    Compare(Compare),
    /// Score one method at several values of a setting; run it again with its --out to resume
    #[command(after_help = "\
Examples:
  tbn sweep --example fos-grn
  tbn sweep states.csv --parameter learning_rate --values 0.03,0.1,0.3 --out rates")]
    Sweep(Sweep),
    /// List a network's fixed points, limit cycles and basins
    #[command(after_help = "\
Examples:
  tbn analyze result/network.json
  tbn analyze weights.csv --targets states.csv --out report")]
    Analyze(Analyze),
    /// Print a network in the format of another tool
    #[command(after_help = "\
Examples:
  tbn export result/network.json --format bnet > model.bnet
  tbn export result/network.json --format graphml > network.graphml")]
    Export(Export),
    /// Print a table of states, or a logical model's fixed points, as tbn understands it
    #[command(after_help = "\
Examples:
  tbn targets cell-types.xlsx --genes rows
  tbn targets model.bnet")]
    Targets(TargetsSource),
    /// Time a training step and each search on every backend built in
    #[command(after_help = "\
Examples:
  tbn bench
  tbn bench --backend flex --sizes 13,24 --batches 1,64 --json")]
    Bench(Bench),
    /// Print the completion script for a shell
    #[command(after_help = "\
Example:
  tbn completions bash > ~/.local/share/bash-completion/completions/tbn")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files")]
pub struct Reading {
    /// The encoding of text files without a byte-order mark, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The sheet to read of a workbook with several tables
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
}

#[derive(clap::Args)]
pub struct TargetsSource {
    /// A table of states (CSV, TSV, xlsx), or a logical model (.bnet, .aeon, .sbml)
    #[arg(required_unless_present = "example")]
    pub targets: Option<PathBuf>,
    /// Use built-in targets instead of a file
    #[arg(long, value_parser = ["fos-grn"], conflicts_with = "targets", value_name = "NAME")]
    pub example: Option<String>,
    /// Where the table has its genes, if its corner cell does not say
    #[arg(long, value_parser = one_of(ORIENTATIONS), value_name = "WHERE")]
    pub genes: Option<Orientation>,
    #[command(flatten)]
    pub reading: Reading,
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

/// What `learn`, `compare` and `sweep` have in common.
#[derive(clap::Args)]
pub struct Training {
    /// Settings in TOML or JSON; a flag overrides them
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Use only these edges: a table source,target,sign, SIF, or a logical model
    #[arg(long, value_name = "FILE")]
    pub wiring: Option<PathBuf>,
    /// What to do about limit cycles [default: avoid]
    #[arg(long, value_parser = one_of(CYCLES), value_name = "WHAT")]
    pub cycles: Option<Cycles>,
    /// Where tensors are computed [default: flex]
    #[arg(long, value_parser = one_of(BACKENDS), value_name = "NAME")]
    pub backend: Option<Backend>,
    /// How training finds spurious states [default: auto]
    #[arg(long, value_parser = one_of(SEARCHES), value_name = "HOW")]
    pub search: Option<Search>,
    /// The number of runs [default: 1 for learn, otherwise 30]
    #[arg(long, value_name = "N")]
    pub runs: Option<usize>,
    /// Run i depends only on this and on i [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    #[command(flatten)]
    pub source: TargetsSource,
    #[command(flatten)]
    pub output: Output,
}

#[derive(clap::Args)]
pub struct Learn {
    /// The method [default: margin]
    #[arg(long, value_parser = one_of(TRAINED_METHODS), value_name = "NAME")]
    pub method: Option<Method>,
    /// End each run of the paper's method at its first exact network
    #[arg(long)]
    pub early_stop: bool,
    /// Save the best network so far after this long
    #[arg(long, value_name = "SECONDS")]
    pub time_limit: Option<f64>,
    /// A wiring to compare the network's edges with
    #[arg(long, value_name = "FILE")]
    pub reference: Option<PathBuf>,
    #[command(flatten)]
    pub training: Training,
}

#[derive(clap::Args)]
pub struct Compare {
    /// The methods, separated by commas [default: all but margin]
    #[arg(long, value_parser = one_of(METHODS), value_delimiter = ',', value_name = "NAMES")]
    pub methods: Option<Vec<Method>>,
    #[command(flatten)]
    pub training: Training,
}

#[derive(clap::Args)]
pub struct Sweep {
    /// Any numeric key of the config, such as l1 or margin.sparsity [default: paper.l1]
    #[arg(long, value_name = "NAME")]
    pub parameter: Option<String>,
    /// Its values, separated by commas [default: the paper's ten L1 weights]
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_name = "A,B,…")]
    pub values: Option<Vec<f64>>,
    /// The method [default: paper]
    #[arg(long, value_parser = one_of(TRAINED_METHODS), value_name = "NAME")]
    pub method: Option<Method>,
    #[command(flatten)]
    pub training: Training,
}

#[derive(clap::Args)]
pub struct Analyze {
    /// A network.json, or a weight matrix with thresholds as CSV or xlsx
    pub network: PathBuf,
    /// States to judge the fixed points against
    #[arg(long, value_name = "FILE")]
    pub targets: Option<PathBuf>,
    /// Judge against built-in targets instead of a file
    #[arg(long, value_parser = ["fos-grn"], conflicts_with = "targets", value_name = "NAME")]
    pub example: Option<String>,
    /// Where the table of targets has its genes
    #[arg(long, value_parser = one_of(ORIENTATIONS), value_name = "WHERE")]
    pub genes: Option<Orientation>,
    /// A wiring to compare the network's edges with
    #[arg(long, value_name = "FILE")]
    pub reference: Option<PathBuf>,
    /// Cut the search for a large network's fixed points off after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    pub time_limit: f64,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub output: Output,
}

#[derive(clap::Args)]
pub struct Export {
    /// A network.json, or a weight matrix with thresholds as CSV or xlsx
    pub network: PathBuf,
    /// The format; `names` maps each gene to its identifier in bnet, aeon and sbml
    #[arg(long, value_parser = one_of(FORMATS))]
    pub format: ExportFormat,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(clap::Args)]
pub struct Bench {
    /// The backends, separated by commas [default: all that are built in]
    #[arg(long, value_parser = one_of(BACKENDS), value_delimiter = ',', value_name = "NAMES")]
    pub backend: Option<Vec<Backend>>,
    /// The numbers of genes
    #[arg(long, value_delimiter = ',', default_value = "8,13,20", value_name = "A,B,…")]
    pub sizes: Vec<usize>,
    /// The numbers of runs in a batch
    #[arg(long, value_delimiter = ',', default_value = "1,30", value_name = "A,B,…")]
    pub batches: Vec<usize>,
    /// About how long to time each job
    #[arg(long, default_value_t = 0.2, value_name = "SECONDS")]
    pub seconds: f64,
    /// Print JSON instead of a table
    #[arg(long)]
    pub json: bool,
}
