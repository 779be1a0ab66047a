//! Single cells with their types: a row for each cell, or the transpose.

mod by_cell;
mod by_gene;
mod labelled;
mod labels;
mod rows;

use self::by_cell::TypeSource;
pub use self::labelled::{LabelledExpression, heads_metadata};
use self::labels::Labels;
use self::rows::Rows;
use crate::genes::GeneIndex;
use crate::input::InputRef;
use crate::{Error, NamedWiring, Reader, Source};

/// The files of single cells.
#[derive(Clone, Copy)]
pub struct CellSources<'a> {
    /// The expression.
    pub cells: InputRef<'a>,
    /// A table with a row for each cell, if the first lacks their types.
    pub labels: Option<InputRef<'a>>,
    /// The heading of the types.
    pub by: &'a str,
    /// Its names are genes, whatever they look like.
    pub prior: Option<&'a NamedWiring>,
    /// Hears the share that is read, and says whether to go on.
    pub watch: &'a dyn Fn(f64) -> bool,
}

impl Reader {
    /// Sums the expression of each gene in each cell type.
    #[doc(hidden)]
    pub fn read_cells(&mut self, sources: CellSources) -> Result<LabelledExpression, Error> {
        let CellSources { cells, labels, by, prior, watch } = sources;
        let known = GeneIndex::new(prior.map_or(&[], NamedWiring::genes));
        let labels = labels.map(|file| {
            let mut rows = self.rows(file)?;
            self.about(file, |_| Labels::of_table(&mut rows, by, &|_| watch(0.0)))
        });
        let (labels, mut rows) = (labels.transpose()?, self.rows(cells)?);
        let labels = match labels {
            Some(labels) if !labels.head_columns_of(&rows) => {
                return self.about(cells, |_| {
                    by_cell::read(&mut rows, TypeSource::Labels(&labels), &known, watch)
                });
            }
            Some(labels) => labels,
            None => {
                if let Some(column) = rows.column(by) {
                    return self.about(cells, |_| {
                        by_cell::read(&mut rows, TypeSource::Column(column), &known, watch)
                    });
                }
                self.about(cells, |_| Labels::of_row(&rows, by))?
            }
        };
        // A cell's depth is known only at the end of its column, so the file is read twice.
        if matches!(cells, InputRef::Source(Source::File(path)) if !path.is_file()) {
            let cause = "a table with a row for each gene is read twice, which a pipe cannot be";
            return Err(Error::new(cells.path(), None, cause, "Give it as a file"));
        }
        let notes = self.notes.len();
        let again = self.rows(cells)?;
        self.notes.truncate(notes);
        self.about(cells, |_| by_gene::read([rows, again], &labels, by, &known, watch))
    }

    fn rows<'a>(&mut self, origin: InputRef<'a>) -> Result<Rows<'a>, Error> {
        let stream = self.stream(origin)?;
        self.about(origin, |notes| Rows::new(stream, notes))
    }
}
