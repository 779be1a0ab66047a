//! The command line as it is typed.

mod ask;
mod cells;
mod common;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

pub use self::ask::{Analyze, Control, Export, Predict};
pub use self::cells::Cells;
pub use self::common::{MoreEvidence, Output, Reading, ReadingColumns, ReadingEdges};
use super::choices::{
    BACKENDS, CYCLES, EXAMPLES, GENE_SETS, MEASURED_EXAMPLES, METHODS, ORIENTATIONS, SEARCHES,
    TRAINED_METHODS, one_of,
};
use crate::settings::{Cycles, GeneSet, Method, Search};
use crate::{Backend, Example, Orientation};

/// Learn threshold Boolean networks from cell types or measured levels, predict knock-outs,
/// and find what to hold to get a wanted cell.
#[derive(Parser)]
#[command(
    name = "tbn",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  tbn learn --example flower-abc --runs 16 --out flower    Learn from the flower's ABC mutants
  tbn predict flower --screen                              Rank every knock-out
  tbn control flower --want carpel --from sepal            Find what turns one into the other
  tbn learn cell-types.xlsx --prior edges.tsv --out result Learn from your own files
  tbn cells cells.csv --by cell_type > types.csv           Make such a table from single cells
  tbn fit --example liver --cross-validate 5               Fit levels measured under treatments
  tbn export result --format sbml > model.sbml

Exit status: 0 done; 1 `learn` has no network that is proven to fit; 2 bad input or usage;
130 another command was interrupted."
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Turn single cells into the table of cell types that `learn` takes
    #[command(after_help = "\
Examples:
  tbn cells cells.csv.gz --by cell_type --prior collectri.csv > types.csv
  tbn cells counts.csv --labels metadata.csv --by seurat_clusters --top 30 > types.csv")]
    Cells(Cells),
    /// Learn a network for a table of states, prove that it fits, and save it with a report
    #[command(after_help = "\
Examples:
  tbn learn --example fos-grn
  tbn learn states.csv --wiring edges.csv --out result
  tbn learn states.csv --prior collectri.csv --runs 16 --cross-validate 5
  tbn learn states.csv --series course.csv --spurious allow-in-mutants
  tbn learn states.csv --paths lineage.csv --wiring edges.csv
  tbn learn states.csv --prior edges.csv --noise 0.02
  tbn learn states.csv --runs 64 --reference published.bnet
  tbn learn --example fos-grn --method paper --early-stop")]
    Learn(Learn),
    /// Fit networks to levels that were measured under treatments, and score them
    #[command(after_help = "\
Examples:
  tbn fit --example liver --cross-validate 5
  tbn fit levels.csv --prior edges.csv --out result
  tbn fit MD-data.csv --prior PKN.sif --time 30 --scale")]
    Fit(Fit),
    /// Predict the fixed points and fates of mutants, or after a fit their levels, from the
    /// networks of a result
    #[command(after_help = "\
Examples:
  tbn predict result --set \"AG=0 AP3=1\" --set PI=0
  tbn predict result --screen --out screen
  tbn predict result --from progenitor --screen")]
    Predict(Predict),
    /// List the minimal sets of genes to hold so that cells end with the wanted values
    #[command(after_help = "\
Examples:
  tbn control result --want \"AG=1 AP1=0\"
  tbn control result --want \"**10*\" --set EGF=1
  tbn control result --want neuron --from glia --max-size 3 --except \"TP53 MYC\"")]
    Control(Control),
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
    /// List a network's fixed points, limit cycles, basins and trap spaces
    #[command(after_help = "\
Examples:
  tbn analyze result
  tbn analyze result --trap-spaces --set AG=0
  tbn analyze weights.csv --targets states.csv --out report")]
    Analyze(Analyze),
    /// Print a network in the format of another tool
    #[command(after_help = "\
Examples:
  tbn export result --format bnet > model.bnet
  tbn export result/network.json --format graphml > network.graphml")]
    Export(Export),
    /// Print a table of states, or a logical model's fixed points, as tbn understands it, and
    /// show the schema of any table
    #[command(after_help = "\
Examples:
  tbn targets cell-types.xlsx --genes rows
  tbn targets levels.csv --schema --prior edges.sif
  tbn targets model.bnet")]
    Targets(ShowTargets),
    /// Print the edges of a database file or a model, as --prior understands them
    #[command(after_help = "\
Examples:
  tbn wiring omnipath.tsv --targets cell-types.csv
  tbn wiring links.csv --edge-columns source=factor,target=gene,sign=slope
  tbn wiring model.aeon")]
    Wiring(ShowWiring),
    /// Time a training step, each search and a step of a fit on every backend built in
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
pub struct TargetsSource {
    /// A table of states (CSV, TSV, xlsx), or a logical model (.bnet, .aeon, .sbml)
    #[arg(required_unless_present = "example")]
    pub targets: Option<PathBuf>,
    /// Use built-in targets instead of a file
    #[arg(long, ignore_case = true, value_parser = one_of(EXAMPLES), conflicts_with = "targets", value_name = "NAME")]
    pub example: Option<Example>,
    /// Where the table has its genes, if its corner cell does not say
    #[arg(long, ignore_case = true, value_parser = one_of(ORIENTATIONS), value_name = "WHERE")]
    pub genes: Option<Orientation>,
    #[command(flatten)]
    pub columns: ReadingColumns,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(clap::Args)]
pub struct ShowTargets {
    /// Print only each column's role and what tells it, for a table of states, levels or single cells
    #[arg(long)]
    pub schema: bool,
    /// The edges that would go with the table, since they bear on the roles
    #[arg(long, value_name = "FILE", requires = "schema")]
    pub prior: Option<PathBuf>,
    /// Read the table as single cells, whose types are in this column
    #[arg(long, value_name = "COLUMN", requires = "schema")]
    pub by: Option<String>,
    #[command(flatten)]
    pub source: TargetsSource,
}

/// What every command that trains takes.
#[derive(clap::Args)]
pub struct Running {
    /// Settings in TOML or JSON; a flag overrides them
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Where tensors are computed [default: flex]
    #[arg(long, ignore_case = true, value_parser = one_of(BACKENDS), value_name = "NAME")]
    pub backend: Option<Backend>,
    /// The number of runs [default: up to 8 for learn, up to 12 for fit, otherwise 30]
    #[arg(long, value_name = "N")]
    pub runs: Option<usize>,
    /// The source of all randomness [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
}

/// What `learn`, `compare` and `sweep` have in common.
#[derive(clap::Args)]
pub struct Training {
    #[command(flatten)]
    pub evidence: MoreEvidence,
    /// Believe these edges, and add as few others as the evidence allows
    #[arg(long, value_name = "FILE")]
    pub prior: Option<PathBuf>,
    /// Whose genes the network has, if the table and the edges differ [default: table]
    #[arg(long, ignore_case = true, value_parser = one_of(GENE_SETS), value_name = "WHOSE")]
    pub gene_set: Option<GeneSet>,
    /// What to do about limit cycles [default: avoid]
    #[arg(long, ignore_case = true, value_parser = one_of(CYCLES), value_name = "WHAT")]
    pub cycles: Option<Cycles>,
    /// How training finds spurious states [default: auto]
    #[arg(long, ignore_case = true, value_parser = one_of(SEARCHES), value_name = "HOW")]
    pub search: Option<Search>,
    /// Save what has been found after this long
    #[arg(long, value_name = "SECONDS")]
    pub time_limit: Option<f64>,
    #[command(flatten)]
    pub running: Running,
    #[command(flatten)]
    pub source: TargetsSource,
    #[command(flatten)]
    pub edges: ReadingEdges,
    #[command(flatten)]
    pub output: Output,
}

#[derive(clap::Args)]
pub struct Learn {
    /// The method [default: margin]
    #[arg(long, ignore_case = true, value_parser = one_of(TRAINED_METHODS), value_name = "NAME")]
    pub method: Option<Method>,
    /// End each run of the paper's method at its first exact network
    #[arg(long)]
    pub early_stop: bool,
    /// Hold the mutants out in K folds, and score how well they are predicted
    #[arg(long, value_name = "K")]
    pub cross_validate: Option<usize>,
    /// Take about this share of the known cells to be wrong, such as 0.02, and correct as few as
    /// possible
    #[arg(long, value_name = "P")]
    pub noise: Option<f64>,
    /// A wiring to compare the network's edges with
    #[arg(long, value_name = "FILE")]
    pub reference: Option<PathBuf>,
    #[command(flatten)]
    pub training: Training,
}

#[derive(clap::Args)]
pub struct Fit {
    /// Levels from 0 to 1 with a `mutant` and perhaps a `time` column (CSV, TSV, xlsx), or a MIDAS
    /// file
    #[arg(required_unless_present = "example")]
    pub levels: Option<PathBuf>,
    /// Use built-in measurements instead of a file
    #[arg(long, ignore_case = true, value_parser = one_of(MEASURED_EXAMPLES), conflicts_with = "levels", value_name = "NAME")]
    pub example: Option<Example>,
    /// Believe these edges, and add others where the levels ask for them
    #[arg(long, value_name = "FILE")]
    pub prior: Option<PathBuf>,
    /// Use only these edges
    #[arg(long, value_name = "FILE")]
    pub wiring: Option<PathBuf>,
    /// Whose genes the network has [default: those of the edges, and the readouts]
    #[arg(long, ignore_case = true, value_parser = one_of(GENE_SETS), value_name = "WHOSE")]
    pub gene_set: Option<GeneSet>,
    /// Map each readout's least value to 0 and its greatest to 1
    #[arg(long)]
    pub scale: bool,
    /// Fit only this time of a file with several [default: all, as a time course]
    #[arg(long, value_name = "TIME")]
    pub time: Option<f64>,
    /// The cell line to take of a file with several
    #[arg(long, value_name = "NAME")]
    pub cell_line: Option<String>,
    /// Where the table has its readouts, if its corner cell does not say
    #[arg(long, ignore_case = true, value_parser = one_of(ORIENTATIONS), value_name = "WHERE")]
    pub genes: Option<Orientation>,
    /// Hold the conditions out in K folds, and score how well they are predicted
    #[arg(long, value_name = "K")]
    pub cross_validate: Option<usize>,
    /// Save the networks so far after this long
    #[arg(long, value_name = "SECONDS")]
    pub time_limit: Option<f64>,
    #[command(flatten)]
    pub running: Running,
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
pub struct ShowWiring {
    /// An edge list, SIF, or a logical model
    pub file: PathBuf,
    /// Keep only the edges between the genes of this table
    #[arg(long, value_name = "FILE")]
    pub targets: Option<PathBuf>,
    /// Where that table has its genes
    #[arg(long, ignore_case = true, value_parser = one_of(ORIENTATIONS), value_name = "WHERE")]
    pub genes: Option<Orientation>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub columns: ReadingColumns,
    #[command(flatten)]
    pub edges: ReadingEdges,
}

#[derive(clap::Args)]
pub struct Compare {
    /// The methods, separated by commas [default: all but margin]
    #[arg(long, ignore_case = true, value_parser = one_of(METHODS), value_delimiter = ',', value_name = "NAMES")]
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
    #[arg(long, ignore_case = true, value_parser = one_of(TRAINED_METHODS), value_name = "NAME")]
    pub method: Option<Method>,
    #[command(flatten)]
    pub training: Training,
}

#[derive(clap::Args)]
pub struct Bench {
    /// The backends, separated by commas [default: all that are built in]
    #[arg(long, ignore_case = true, value_parser = one_of(BACKENDS), value_delimiter = ',', value_name = "NAMES")]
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
