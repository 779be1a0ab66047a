//! `cells`: from single cells to the table that `learn` takes.

mod selection;

use std::cell::Cell;

use tbn_core::Evidence;
use tbn_formats::{CellSources, Input, evidence_to_csv};

use self::selection::Selection;
use crate::job::Job;
use crate::options::Columns;
use crate::{Context, Error, Inputs, Note};

/// The genes that are chosen, by default and at most.
const GENES: usize = 40;
const MOST_GENES: f64 = 2000.0;
/// The units of progress in reading.
const TICKS: u64 = 1000;

/// Single cells with their types: a table with a row for each cell and a column for each gene, or
/// the transpose. A file may be gzipped, and is never held in memory.
///
/// ```
/// # use tbn_experiments::*;
/// # use tbn_formats::Input;
/// let cells = "type,A,B\n".to_string() + &"skin,2.5,0.1\nnerve,0,1.5\n".repeat(20);
/// let types = Cells::new(Input::text("cells.csv", cells), "type").cell_types()?;
/// assert!(types.to_csv().contains("skin,1,0"));
/// let problem = Learner::new().read(types)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Cells {
    /// Counts or normalised expression with a row for each cell, or the transpose (CSV or TSV, also
    /// gzipped; xlsx)
    cells: Input,
    /// The heading of the cells' types
    #[arg(long, value_name = "COLUMN")]
    by: String,
    /// A second table that has that column, with a row for each cell under its name
    #[arg(long, value_name = "FILE")]
    labels: Option<Input>,
    /// The number of genes to choose
    #[arg(long, value_name = "N", default_value_t = GENES)]
    top: usize,
    /// Choose only among the genes of these edges
    #[arg(long, value_name = "FILE")]
    prior: Option<Input>,
    #[command(flatten)]
    columns: Columns,
}

/// Cell types over the genes that best tell them apart. It converts into [`Inputs`].
#[derive(Debug, Clone, PartialEq)]
pub struct CellTypes {
    /// A row for each type. The genes are in order from the best down.
    pub evidence: Evidence,
    /// What was done, assumed and left out.
    pub notes: Vec<Note>,
}

impl CellTypes {
    /// The table with the header `state,GENE,…`.
    pub fn to_csv(&self) -> String {
        evidence_to_csv(&self.evidence)
    }
}

impl From<CellTypes> for Inputs {
    fn from(types: CellTypes) -> Self {
        Self::new(Input::text("cell types", types.to_csv()))
    }
}

impl Cells {
    /// `cells`, whose types are in the column headed `by`.
    pub fn new(cells: impl Into<Input>, by: impl Into<String>) -> Self {
        Self {
            cells: cells.into(),
            by: by.into(),
            labels: None,
            prior: None,
            columns: Columns::default(),
            top: GENES,
        }
    }

    /// Takes that column from a second table, with a row for each cell under its name.
    pub fn with_labels(self, labels: impl Into<Input>) -> Self {
        Self { labels: Some(labels.into()), ..self }
    }

    /// Chooses only among the genes of these edges.
    pub fn with_prior(self, prior: impl Into<Input>) -> Self {
        Self { prior: Some(prior.into()), ..self }
    }

    /// Gives columns their roles, as in `label=barcode,ignore=3`. A heading applies to whichever of
    /// the two tables has it, and a number to the expression.
    pub fn with_columns(self, columns: impl Into<String>) -> Self {
        Self { columns: Columns { columns: vec![columns.into()] }, ..self }
    }

    /// Chooses this many genes, and not 40.
    pub fn top(self, genes: usize) -> Self {
        Self { top: genes, ..self }
    }

    /// Reads the cells, chooses the genes, and binarises each type's mean.
    ///
    /// # Errors
    /// If a file cannot be read or understood, there are fewer than two types, or no gene tells them
    /// apart.
    pub fn cell_types(&self) -> Result<CellTypes, Error> {
        self.cell_types_in(&Context::default())
    }

    /// The [cell types](Self::cell_types) in `context`, which can show progress and stop the work.
    ///
    /// # Errors
    /// As for [`cell_types`](Self::cell_types), or if the work is stopped: the cells so far may be
    /// no fair sample.
    pub fn cell_types_in(&self, context: &Context) -> Result<CellTypes, Error> {
        let (mut job, shown) = (Job::new(context), Cell::new(0));
        tbn_model::Error::check_range("top", self.top as f64, 1.0, MOST_GENES)?;
        let prior = self.prior.as_ref().map(|prior| job.read(|reader| reader.edges(prior)));
        let prior = prior.transpose()?;
        let watch = |share: f64| {
            let ticks = ((TICKS as f64 * share) as u64).max(shown.get());
            context.progress.advance(ticks - shown.replace(ticks));
            !context.stop.is_due()
        };
        let Self { cells, labels, by, .. } = self;
        let (labels, prior) = (labels.as_ref(), prior.as_ref());
        let sources = CellSources { cells, labels, by, prior, watch: &watch };
        context.progress.begin("cells", TICKS);
        let sums =
            &job.read_table((None, self.columns.roles().as_deref()), |it| it.cells(sources))?;
        let selection = Selection { sums, file: self.cells.name(), prior, top: self.top };
        Ok(CellTypes { evidence: selection.table(&mut job)?, notes: job.notes })
    }
}
