//! The commands that print a table which they make of a file: `cells`, `targets` and `wiring`.

use tbn_experiments::internal::Job;
use tbn_formats::{Parts, evidence_to_csv};

use super::common::{Reply, as_told};
use crate::cli::args::{self, ShowTargets, ShowWiring};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::terminal;
use crate::{Cells, Context, Example, Input, Inputs, Learner};

/// The lines of a schema that are shown unasked.
const SHOWN_COLUMNS: usize = 25;
const SCHEMA_HEADER: [&str; 4] = ["column", "heading", "role", "told by"];

pub fn cells(args: &args::Cells, console: &Console) -> Result<Reply, Failure> {
    let cells = args.labels.iter().fold(Cells::new(&args.cells, &args.by), Cells::with_labels);
    let cells = args.prior.iter().fold(cells, Cells::with_prior);
    let cells = args.columns.roles().into_iter().fold(cells, Cells::with_columns);
    let cells = args.top.into_iter().fold(cells, Cells::top);
    let context = console.context(&args.reading).with_edge_columns(args.edges.edge_columns.clone());
    Ok(cells.cell_types_in(&context)?.to_csv().into())
}

pub fn targets(args: &ShowTargets, console: &Console) -> Result<Reply, Failure> {
    let (source, context) = (&args.source, console.context(&args.source.reading));
    let table = source.targets.as_ref().map(Input::from).or(source.example.map(Example::table));
    let (table, roles) =
        (table.expect("the arguments have one of the two"), source.columns.roles());
    let parts = Parts { prior: args.prior.as_ref().map(Input::from), ..Parts::new(table.clone()) };
    let schema = |context: &Context| {
        let told = (source.genes, roles.as_deref());
        let rows =
            Job::new(context).read_table(told, |it| it.schema(&parts, args.by.as_deref()))?;
        let header = (!rows.is_empty()).then(|| SCHEMA_HEADER.map(String::from));
        Ok::<_, crate::Error>(Vec::from_iter(header.into_iter().chain(rows).map(Vec::from)))
    };
    if args.schema {
        return Ok(terminal::printable(&terminal::table("", &schema(&context)?)).into());
    }
    // A pipe can be read only once.
    if source.targets.as_ref().is_some_and(|path| path.is_file())
        && let Ok(rows @ [_, ..]) = schema(&context.clone().with_progress(&())).as_deref()
    {
        let (shown, more) = rows.split_at(rows.len().min(SHOWN_COLUMNS));
        let more =
            (!more.is_empty()).then(|| format!("  {} more, which `--schema` lists", more.len()));
        let text = terminal::table("  ", shown) + &more.unwrap_or_default();
        console.say("note", &format!("the schema is\n{}", text.trim_end()));
    }
    let inputs = as_told(Inputs::new(table), (source.genes, &source.columns));
    let problem = Learner::new().with_context(context).read(inputs)?;
    Ok(evidence_to_csv(problem.evidence()).into())
}

pub fn wiring(args: &ShowWiring, console: &Console) -> Result<Reply, Failure> {
    let (edges, table) = (Input::from(&args.file), args.targets.as_ref().map(Input::from));
    let context = console.context(&args.reading).with_edge_columns(args.edges.edge_columns.clone());
    let roles = args.columns.roles();
    Ok(Job::new(&context)
        .read_table((args.genes, roles.as_deref()), |reader| reader.edges_as_csv(&edges, table))?
        .into())
}
