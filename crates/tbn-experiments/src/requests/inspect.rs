//! The requests that print a table which they make of a file: `cells`, `targets` and `wiring`.

use clap::Args;
use tbn_formats::{Input, Parts, evidence_to_csv};
use tbn_report::{Cell, Table};

use super::reply::Reply;
use crate::inputs::TableInput;
use crate::job::Job;
use crate::options::{Reading, ReadingEdges};
use crate::{Cells, Context, Error, Inputs, Learner, NoteKind};

/// The columns of a schema that are shown unasked.
const SHOWN_COLUMNS: usize = 24;

#[derive(Args)]
pub struct CellsRequest {
    #[command(flatten)]
    cells: Cells,
    #[command(flatten)]
    reading: ReadingEdges,
}

impl CellsRequest {
    pub(super) fn run(self, context: Context) -> Result<Reply, Error> {
        Ok(self.cells.cell_types_in(&self.reading.apply(context))?.to_csv().into())
    }
}

#[derive(Args)]
#[command(group = TableInput::required())]
pub struct TargetsRequest {
    /// Print only each column's role and what tells it, for a table of states, levels or single cells
    #[arg(long)]
    schema: bool,
    /// The edges that would go with the table, since they bear on the roles
    #[arg(long, value_name = "FILE", requires = "schema")]
    prior: Option<Input>,
    /// Read the table as single cells, whose types are in this column
    #[arg(long, value_name = "COLUMN", requires = "schema")]
    by: Option<String>,
    #[command(flatten)]
    table: TableInput,
    #[command(flatten)]
    reading: Reading,
}

impl TargetsRequest {
    pub(super) fn run(self, context: Context) -> Result<Reply, Error> {
        let (context, table) = (self.reading.apply(context), self.table.input()?);
        let parts = Parts { prior: self.prior, ..Parts::new(table.clone()) };
        let schema = |context: &Context, most: usize| {
            let rows = self
                .table
                .read(&mut Job::new(context), None, |it| it.schema(&parts, self.by.as_deref()))?;
            let rows = rows.into_iter().map(|row| row.map(Cell::from).into());
            let table = Table::new(["column", "heading", "role", "told by"], rows).listing(most, 0);
            let indent = if self.schema { "" } else { "  " };
            Ok::<_, Error>(table.whole_in("the option `schema`").for_terminal(indent))
        };
        if self.schema {
            return Ok(schema(&context, usize::MAX)?.unwrap_or_default().into());
        }
        // A pipe can be read only once.
        if table.path().is_some_and(|path| path.is_file())
            && let Ok(Some(text)) = schema(&context.clone().with_progress(&()), SHOWN_COLUMNS)
        {
            Job::new(&context).say(NoteKind::Note, format!("the schema is\n{}", text.trim_end()));
        }
        let inputs = Inputs::of(TableInput { targets: Some(table), example: None, ..self.table });
        Ok(evidence_to_csv(Learner::new().with_context(context).read(inputs)?.evidence()).into())
    }
}

#[derive(Args)]
#[command(mut_arg("targets", |it| it.long("targets").display_order(0).value_name("FILE").help("Keep only the edges between the genes of this table")))]
pub struct WiringRequest {
    /// An edge list, SIF, or a logical model
    file: Input,
    #[command(flatten)]
    table: TableInput,
    #[command(flatten)]
    reading: ReadingEdges,
}

impl WiringRequest {
    pub(super) fn run(self, context: Context) -> Result<Reply, Error> {
        let (context, table) = (self.reading.apply(context), self.table.input().ok());
        Ok(self
            .table
            .read(&mut Job::new(&context), None, |it| it.edges_as_csv(&self.file, table))?
            .into())
    }
}
