//! Single cells with their types: a row for each cell, or the transpose.

mod labels;
mod stream;
mod sums;
mod types;

use tbn_core::Expression;

use self::labels::Labels;
pub(crate) use self::stream::Stream;
use self::stream::Watch;
use self::sums::Sums;
use crate::error::Result;
use crate::frame::Shape::Labelled;
use crate::schema::{Field, Kind, Purpose, Role, Schema};
use crate::{Error, Input, NamedWiring, Reader};

/// The files of single cells.
#[derive(Clone, Copy)]
pub struct CellSources<'a> {
    /// The expression.
    pub cells: &'a Input,
    /// A table with a row for each cell, if the first lacks their types.
    pub labels: Option<&'a Input>,
    /// The heading of the types.
    pub by: &'a str,
    /// Its names are genes, whatever they look like.
    pub prior: Option<&'a NamedWiring>,
    /// Hears the share that is read, and says whether to go on.
    pub watch: Watch<'a>,
}

/// The expression of named genes in named cell types.
#[derive(Debug, Clone)]
pub struct LabelledExpression {
    /// The name at each position of a gene. It is empty where a column is no gene.
    pub genes: Vec<String>,
    /// The name at each position of a type.
    pub types: Vec<String>,
    /// The sums.
    pub expression: Expression,
    /// The heading of the cells' depths, if they are given.
    pub depth_heading: Option<String>,
}

impl Reader {
    /// Sums the expression of each gene in each cell type.
    ///
    /// # Errors
    /// If a file cannot be read or understood.
    pub fn cells(&self, sources: CellSources) -> Result<LabelledExpression, Error> {
        let CellSources { cells, labels, by, prior, watch } = sources;
        let known = NamedWiring::known(prior);
        let purpose = Purpose { by, ..Purpose::new(Kind::Labels, self, &known) };
        let read = |file| Labels::read(&Stream::open(file, self)?, purpose, &|_| watch(0.0));
        let labels = labels.map(|file| self.about(file, Labelled, || read(file)));
        let labels = &labels.transpose()?.unwrap_or_default();
        self.about(cells, Labelled, || {
            let (stream, (types, expression)) = (Stream::open(cells, self)?, Default::default());
            let schema = Schema::infer(
                &stream.first,
                Purpose { kind: Kind::Cells, keys: &labels.keys, ..purpose },
            )?;
            let columns = schema.grid.record_columns().map(<[_]>::to_vec);
            let mut sums = Sums { schema, labels, watch, types, expression };
            match columns {
                Some(columns) => sums.add_by_gene(cells, &columns)?,
                None => sums.add_by_cell(&stream)?,
            }
            let Sums { schema, types, mut expression, .. } = sums;
            if !labels.keys.is_empty() && types.is_empty() {
                schema.refuse_other_names()?;
            }
            schema.say();
            let depths =
                schema.with_role(Role::Depth).next().map(|at| schema.fields[at].name.clone());
            let depth_heading = depths.or(labels.depth_heading.clone());
            expression.has_depths = depth_heading.is_some();
            let name = |it: Field| if it.role == Role::Gene { it.name } else { String::new() };
            let genes = schema.fields.into_iter().map(name).collect();
            Ok(LabelledExpression {
                genes,
                types: types.names(&self.notes),
                expression,
                depth_heading,
            })
        })
    }
}
