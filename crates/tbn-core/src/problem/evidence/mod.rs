//! What experiments have shown: rows, time series and paths, checked for plain contradictions.

pub(crate) mod condition;
pub(crate) mod path;
pub(crate) mod row;
pub(crate) mod series;

use std::collections::HashSet;

use crate::error::check_genes;
use crate::{Error, Gene, Path, Row, Series, State, Wiring};

/// Named genes, with rows, series and paths over them that do not plainly contradict each other.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Evidence {
    genes: Vec<String>,
    rows: Vec<Row>,
    series: Vec<Series>,
    paths: Vec<Path>,
}

impl Evidence {
    /// Checks that there are genes and rows, that the lengths agree, that each row agrees with its
    /// mutant, and that none is both wanted and absent.
    ///
    /// # Errors
    /// If one of those checks fails.
    pub fn new(genes: Vec<String>, rows: Vec<Row>) -> Result<Self, Error> {
        let empty = Self::without_rows(genes)?;
        if rows.is_empty() {
            return Err(Error::NoStates);
        }
        row::check(&rows, empty.genes.len())?;
        Ok(Self { rows, ..empty })
    }

    pub(crate) fn without_rows(genes: Vec<String>) -> Result<Self, Error> {
        check_genes(&genes)?;
        Ok(Self { genes, rows: Vec::new(), series: Vec::new(), paths: Vec::new() })
    }

    /// This evidence with these series, of which none may leave one state in two ways.
    ///
    /// # Errors
    /// If a series has fewer than two steps or other genes, leaves a cell type, or forks.
    pub fn with_series(self, series: Vec<Series>) -> Result<Self, Error> {
        series::check(&series, &self.rows, self.genes.len())?;
        Ok(Self { series, ..self })
    }

    /// This evidence with these paths, each of which joins two rows of one condition.
    ///
    /// # Errors
    /// If a path has a [flaw](crate::PathFlaw).
    pub fn with_paths(self, paths: Vec<Path>) -> Result<Self, Error> {
        path::check(&paths, &self.rows)?;
        Ok(Self { paths, ..self })
    }

    /// The evidence that these `states` are fixed points, named `s1`, `s2` and so on.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn of_states(genes: Vec<String>, states: Vec<State>) -> Result<Self, Error> {
        let row = |(number, state): (usize, State)| Row::new(format!("s{number}"), state.into());
        Self::new(genes, (1..).zip(states).map(row).collect())
    }

    /// This evidence with each row replaced, or left out along with its paths.
    ///
    /// # Errors
    /// If the new rows do not make evidence.
    pub fn map_rows(
        &self,
        mut replace: impl FnMut(usize, &Row) -> Option<Row>,
    ) -> Result<Self, Error> {
        let (mut rows, mut places) = (Vec::new(), Vec::new());
        for (at, row) in self.rows.iter().enumerate() {
            let row = replace(at, row);
            places.push(row.is_some().then_some(rows.len()));
            rows.extend(row);
        }
        let moved =
            |path: &Path| Some(Path::new(places[path.from]?, places[path.to]?, path.expect));
        let paths = self.paths.iter().filter_map(moved).collect();
        Self::new(self.genes.clone(), rows)?.with_series(self.series.clone())?.with_paths(paths)
    }

    /// The genes' names.
    pub fn genes(&self) -> &[String] {
        &self.genes
    }

    /// The rows.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The series.
    pub fn series(&self) -> &[Series] {
        &self.series
    }

    /// The paths.
    pub fn paths(&self) -> &[Path] {
        &self.paths
    }

    /// The rows' states, if they are distinct, fully known fixed points of the wild type and there
    /// is no series or path.
    pub fn plain_states(&self) -> Option<Vec<&State>> {
        let is_alone = self.series.is_empty() && self.paths.is_empty();
        let mut seen = HashSet::new();
        let states = self.rows.iter().map(|row| {
            row.pattern.as_state().filter(|&it| is_alone && row.is_cell_type() && seen.insert(it))
        });
        states.collect()
    }

    /// Gives a self-loop to each gene that has no regulator in `wiring` and is not known to be
    /// constant where it is not held, and returns those genes.
    pub fn add_input_loops(&self, wiring: &mut Wiring) -> Vec<Gene> {
        let may_vary = |gene: Gene| {
            let is_free = |row: &&Row| !row.is_absent && row.mutant.value(gene).is_none();
            let rows = self.rows.iter().filter(is_free).map(|row| &row.pattern);
            let patterns = rows.chain(self.series.iter().flat_map(|series| &series.steps));
            let values: Vec<Option<bool>> = patterns.map(|pattern| pattern.value(gene)).collect();
            values.len() > 1 && values.iter().any(|value| value.is_none() || *value != values[0])
        };
        wiring.add_loops(self.genes.len(), may_vary)
    }
}

impl Path {
    /// As in `progenitor to neuron (only)`, for the `evidence` that has it.
    pub fn spell(&self, evidence: &Evidence) -> String {
        let (from, to) = (&evidence.rows()[self.from], &evidence.rows()[self.to]);
        let condition = match from.mutant.is_wild_type() {
            true => String::new(),
            false => format!(" under {}", from.mutant.spell(evidence.genes())),
        };
        format!("{} to {}{condition} ({})", from.name, to.name, self.expect.name())
    }
}
