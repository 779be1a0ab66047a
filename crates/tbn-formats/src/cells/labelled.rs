//! Expression under the names of its genes and cell types.

use std::collections::HashMap;
use std::path::Path;

use tbn_core::internal::Expression;

use crate::error::{Fault, excerpt};
use crate::genes::GeneIndex;
use crate::sheet::clean;
use crate::table::annotation::Topic;
use crate::table::metadata::Metadata;
use crate::table::words::{self, Heading};
use crate::{Error, NamedWiring, limits};

/// The expression of named genes in named cell types.
#[derive(Debug, Clone, Default)]
pub struct LabelledExpression {
    /// The name at each position of a gene. It is empty where a column was skipped.
    pub genes: Vec<String>,
    /// The name at each position of a type.
    pub types: Vec<String>,
    /// The sums.
    pub expression: Expression,
    /// The headings that were taken for no genes.
    pub skipped: Vec<String>,
    /// The heading of the cells' depths, if they are given.
    pub depth_heading: Option<String>,
    positions: HashMap<String, usize>,
}

/// Whether the numbers under this `heading` describe the cells, and are no expression.
pub fn heads_metadata(heading: &str) -> bool {
    heading.starts_with('#')
        || words::heading(heading) != Heading::Other
        || Metadata::of(heading).is_some()
        || Topic::Time.is_headed(heading)
}

/// The same, unless it is one of the `known` genes.
pub(super) fn describes_cells(heading: &str, known: &GeneIndex) -> bool {
    heads_metadata(heading) && known.find(heading).is_none()
}

impl LabelledExpression {
    /// None yet of the columns with these `headings`, of which some may describe the cells.
    ///
    /// # Errors
    /// If there are too many. The error calls the matrix `name`.
    pub fn new(
        name: &str,
        headings: &[String],
        prior: Option<&NamedWiring>,
    ) -> Result<Self, Error> {
        let (mut all, known) =
            (Self::default(), GeneIndex::new(prior.map_or(&[], NamedWiring::genes)));
        for heading in headings.iter().map(|heading| clean(heading)) {
            let is_gene = !describes_cells(&heading, &known);
            all.add_column(&heading, is_gene).map_err(|it| it.in_file(Path::new(name)))?;
        }
        Ok(all)
    }

    /// Says that each cell's depth is given, under this `heading` if there is one.
    pub fn take_depths_from(&mut self, heading: Option<&str>) {
        self.expression.has_depths = heading.is_some();
        self.depth_heading = heading.map(String::from);
    }

    /// Adds a cell of the type `label`, with any given `depth`, and its `values` that are not 0,
    /// each beside its column.
    ///
    /// # Errors
    /// If it has no label, or there are too many types. The error calls it `name`.
    pub fn add(
        &mut self,
        name: &str,
        label: &str,
        depth: Option<f64>,
        values: impl Iterator<Item = (usize, f64)>,
    ) -> Result<(), Error> {
        let position = self.position(&clean(label)).map_err(|it| it.in_file(Path::new(name)))?;
        let is_gene = |at: usize| self.genes.get(at).is_some_and(|gene| !gene.is_empty());
        let values: Vec<_> = values.filter(|&(at, _)| is_gene(at)).collect();
        self.expression.add(position, depth, &values);
        Ok(())
    }

    pub(super) fn add_column(&mut self, heading: &str, is_gene: bool) -> Result<(), Fault> {
        self.genes.push(heading.into());
        if !is_gene {
            self.skip(self.genes.len() - 1);
        }
        self.check_size()
    }

    pub(super) fn skip(&mut self, gene: usize) {
        let heading = std::mem::take(&mut self.genes[gene]);
        self.skipped.extend((!heading.is_empty()).then_some(heading));
    }

    /// The position of the type `label`, which may be a new one.
    pub(super) fn position(&mut self, label: &str) -> Result<usize, Fault> {
        if let Some(&known) = self.positions.get(label) {
            return Ok(known);
        }
        check_label(label)?;
        if self.types.len() == limits::CELL_TYPES {
            return Err(too_many_types(label));
        }
        self.positions.insert(label.into(), self.types.len());
        self.types.push(label.into());
        self.check_size().map(|()| self.types.len() - 1)
    }

    fn check_size(&self) -> Result<(), Fault> {
        Fault::check_limit(self.genes.len(), limits::MEASURED_GENES, "genes")?;
        let pairs = self.genes.len() * self.types.len();
        Fault::check_limit(pairs, limits::GENES_IN_TYPES, "pairs of a gene and a cell type")
    }
}

pub(super) fn check_label(label: &str) -> Result<(), Fault> {
    match words::is_unknown(label) {
        true => Err(Fault::new("a cell has no label", "Give it its type, or remove the cell")),
        false => Ok(()),
    }
}

fn too_many_types(label: &str) -> Fault {
    Fault::new(
        format!("it has more than {} cell types, such as `{}`", limits::CELL_TYPES, excerpt(label)),
        "Name a column of fewer labels with the option `by`",
    )
}
