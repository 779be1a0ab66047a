//! Every command as one request. The program fills it from flags and Python from keywords, both by
//! the one declaration that clap has of it.

mod asking;
mod bench;
mod inspect;
mod own_terms;
mod reply;
mod training;

use clap::{Arg, Subcommand, ValueHint};
use tbn_formats::Input;

use self::asking::{AnalyzeRequest, Ask, ExportRequest};
use self::bench::Bench;
use self::inspect::{CellsRequest, TargetsRequest, WiringRequest};
pub use self::reply::{Answer, INTERRUPTED, Reply};
use self::training::{Compare, Fit, Learn, Sweep};
use crate::{Context, Control, Error, Predict};

/// What a command is asked.
#[derive(Subcommand)]
#[command(mut_subcommands = |command| command.mut_args(alike))]
pub enum Request {
    /// Turn single cells into the table of cell types that `learn` takes
    #[command(after_help = "\
Examples:
  tbn cells cells.csv.gz --by cell_type --prior collectri.csv > types.csv
  tbn cells counts.csv --labels metadata.csv --by seurat_clusters --top 30 > types.csv")]
    Cells(CellsRequest),
    /// Learn a network for a table of states, prove that it fits, and save it with a report
    #[command(after_help = "\
Examples:
  tbn learn --example fos-grn
  tbn learn states.csv --wiring edges.csv --out result
  tbn learn states.csv --prior collectri.csv --runs 16 --cross-validate 5
  tbn learn states.csv --series course.csv --spurious allow-in-mutants
  tbn learn states.csv --paths lineage.csv --wiring edges.csv
  tbn learn states.csv --prior edges.csv --noise 0.02
  tbn learn states.csv --term \"inhibition=0.1 * sum(relu(-W))\"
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
    Predict(Ask<Predict>),
    /// List the minimal sets of genes to hold so that cells end with the wanted values
    #[command(after_help = "\
Examples:
  tbn control result --want \"AG=1 AP1=0\"
  tbn control result --want \"**10*\" --set EGF=1
  tbn control result --want neuron --from glia --max-size 3 --except \"TP53 MYC\"")]
    Control(Ask<Control>),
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
  tbn sweep states.csv --parameter learning_rate --values 0.03,0.1,0.3 --out rates
  tbn sweep states.csv --method margin --term \"l2=sum(W**2)\" --parameter terms.l2.weight --values 0,0.1")]
    Sweep(Sweep),
    /// List a network's fixed points, limit cycles, basins and trap spaces
    #[command(after_help = "\
Examples:
  tbn analyze result
  tbn analyze result --trap-spaces --set AG=0
  tbn analyze weights.csv --targets states.csv --out report")]
    Analyze(AnalyzeRequest),
    /// Print a network in the format of another tool
    #[command(after_help = "\
Examples:
  tbn export result --format bnet > model.bnet
  tbn export result/network.json --format graphml > network.graphml")]
    Export(ExportRequest),
    /// Print a table of states, or a logical model's fixed points, as tbn understands it, and
    /// show the schema of any table
    #[command(after_help = "\
Examples:
  tbn targets cell-types.xlsx --genes rows
  tbn targets levels.csv --schema --prior edges.sif
  tbn targets model.bnet")]
    Targets(TargetsRequest),
    /// Print the edges of a database file or a model, as --prior understands them
    #[command(after_help = "\
Examples:
  tbn wiring omnipath.tsv --targets cell-types.csv
  tbn wiring links.csv --edge-columns source=factor,target=gene,sign=slope
  tbn wiring model.aeon")]
    Wiring(WiringRequest),
    /// Time a training step, each search and a step of a fit on every backend built in
    #[command(after_help = "\
Examples:
  tbn bench
  tbn bench --backend flex --sizes 13,24 --batches 1,64 --json")]
    Bench(Bench),
}

/// Has every choice take any letter case, and a shell complete every file.
fn alike(option: Arg) -> Arg {
    let parser = option.get_value_parser();
    let is_file = parser.type_id() == std::any::TypeId::of::<Input>();
    let is_choice = option.get_action().takes_values() && parser.possible_values().is_some();
    if is_file { option.value_hint(ValueHint::AnyPath) } else { option.ignore_case(is_choice) }
}

impl Request {
    /// Does the work. A request that trains and names no folder saves where `context` says.
    ///
    /// # Errors
    /// If an input or an option cannot be used, or the folder cannot be written.
    pub fn run(self, context: Context) -> Result<Reply, Error> {
        match self {
            Self::Cells(request) => request.run(context),
            Self::Learn(request) => request.run(context),
            Self::Fit(request) => request.run(context),
            Self::Predict(request) => request.run(context, |it| it.time_limit, |it| it.stopped),
            Self::Control(request) => request.run(context, |it| it.time_limit, |it| it.stopped),
            Self::Compare(request) => request.run(context),
            Self::Sweep(request) => request.run(context),
            Self::Analyze(request) => request.run(context),
            Self::Export(request) => request.run(context),
            Self::Targets(request) => request.run(context),
            Self::Wiring(request) => request.run(context),
            Self::Bench(request) => request.run(&context),
        }
    }
}
