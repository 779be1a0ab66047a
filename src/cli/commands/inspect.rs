//! The commands that print a table which they make of a file: `cells`, `targets` and `wiring`.

use tbn_experiments::internal::Job;
use tbn_formats::{Source, evidence_to_csv};

use super::common::Reply;
use crate::cli::args::{self, ShowWiring, TargetsSource};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::{Cells, Example, Input, Inputs, Learner};

pub fn cells(args: &args::Cells, console: &Console) -> Result<Reply, Failure> {
    let cells = args.labels.iter().fold(Cells::new(&args.cells, &args.by), Cells::with_labels);
    let cells = args.prior.iter().fold(cells, Cells::with_prior);
    let cells = args.top.into_iter().fold(cells, Cells::top);
    let context = console.context(&args.reading).with_edge_columns(args.edges.edge_columns.clone());
    Ok(cells.cell_types_in(&context)?.to_csv().into())
}

pub fn targets(args: &TargetsSource, console: &Console) -> Result<Reply, Failure> {
    let table = args.targets.as_ref().map(Input::from).or(args.example.map(Example::table));
    let inputs = Inputs::new(table.expect("the arguments have one of the two"));
    let inputs = args.genes.into_iter().fold(inputs, Inputs::with_genes);
    let problem = Learner::new().with_context(console.context(&args.reading)).read(inputs)?;
    Ok(evidence_to_csv(problem.evidence()).into())
}

pub fn wiring(args: &ShowWiring, console: &Console) -> Result<Reply, Failure> {
    let (edges, table) = (Source::File(&args.file), args.targets.as_deref().map(Source::File));
    let context = console.context(&args.reading).with_edge_columns(args.edges.edge_columns.clone());
    Ok(Job::new(&context).read(args.genes, |reader| reader.edges_as_csv(edges, table))?.into())
}
