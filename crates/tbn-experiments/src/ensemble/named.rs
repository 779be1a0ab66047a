//! The states and values that a question names: by their values, or by a row of the table.

use tbn_core::{
    Budget, Gene, Listing, Pattern, Problem, Row, Spurious, State, Stop, first_of, fixed_point_name,
};
use tbn_formats::{as_spelled, parse_mutant};

use super::Ensemble;
use crate::job::Job;
use crate::{Error, NoteKind, threads};

/// The work of completing a row in one network, or of listing its fixed points: some seconds.
const COMPLETION_STEPS: u64 = 1 << 31;
/// Without a table, a network's fixed points are its cell types if it has at most this many.
pub(crate) const MOST_CELL_TYPES: usize = 1 << 14;
/// The most rows or genes that a message names.
const NAMED: usize = 8;

/// Where cells start.
#[derive(Debug, Clone)]
pub(crate) enum InitialState {
    /// A state, or any of those that have some values.
    Cube(Pattern),
    /// The row at this position, whose unknown values each network fills in for itself.
    Row(usize, Box<Problem>),
}

impl Ensemble {
    fn rows(&self) -> &[Row] {
        self.table.as_ref().map_or(&[], |table| table.rows())
    }

    /// Every fixed point of the first network under its name, unless there are over `most` or the
    /// search is cut off. Some of them would pass for all, and have other names than in `analyze`.
    pub(crate) fn named_fixed_points(&self, most: usize, stop: &Stop) -> Option<Vec<Row>> {
        let mut budget = Budget::new(COMPLETION_STEPS).until(stop);
        let Listing { mut states, complete } = self.networks[0].fixed_points(most, &mut budget);
        states.sort();
        let row = |(rank, state): (usize, State)| Row::new(fixed_point_name(rank), state.into());
        complete.then(|| states.into_iter().enumerate().map(row).collect())
    }

    /// The fixed point that `text` names as in `FP2`, if the ensemble has no table.
    fn fixed_point_named(&self, text: &str, job: &Job) -> Option<Pattern> {
        let is_lone = self.table.is_none() && self.predictor.is_none();
        text.strip_prefix("FP").filter(|number| is_lone && number.parse::<usize>().is_ok())?;
        let all = self.named_fixed_points(MOST_CELL_TYPES, &job.stop_after(None))?;
        all.into_iter().find(|row| row.name == text).map(|row| row.pattern)
    }

    /// The position of the row of this name: the wild type's, or else the only one.
    fn row_named(&self, name: &str, key: &'static str) -> Result<Option<usize>, Error> {
        let rows = self.rows();
        let present = rows.iter().filter(|row| !row.is_absent);
        let name = as_spelled(name, present.map(|row| row.name.as_str()));
        let named = (0..rows.len()).filter(|&at| rows[at].name == name && !rows[at].is_absent);
        match named.clone().find(|&at| rows[at].mutant.is_wild_type()) {
            None if named.clone().count() > 1 => {
                let cause = format!(
                    "is `{name}`, which is a row of several mutants; give its values instead"
                );
                Err(Error::Setting { key, cause })
            }
            found => Ok(found.or(named.min())),
        }
    }

    fn neither(&self, key: &'static str, text: &str) -> Error {
        let genes = self.genes().len();
        let form = format!("values as in `A=1 B=0`, or a 0, 1 or * for each of the {genes} genes");
        let names = self.rows().iter().filter(|row| !row.is_absent).map(|row| &row.name);
        let cause = match self.table {
            Some(_) => {
                format!("is `{text}`; give {form}, or a row's name: {}", first_of(names, NAMED))
            }
            None => {
                format!(
                    "is `{text}`; give {form}, or the name that `tbn analyze` gives a fixed point; only the result of `learn` has named rows"
                )
            }
        };
        Error::Setting { key, cause }
    }

    /// The start that `text` gives as a row's name or by its [values](Self::values).
    pub(crate) fn start(&self, text: &str, job: &mut Job) -> Result<InitialState, Error> {
        let (text, genes) = (text.trim(), self.genes());
        let Some((at, table)) = self.row_named(text, "from")?.zip(self.table.as_ref()) else {
            let cube =
                self.fixed_point_named(text, job).map_or_else(|| self.values(text, "from"), Ok)?;
            if cube.unknown() > 0 {
                let open = first_of(cube.unknown_genes().map(|gene| &genes[gene]), NAMED);
                job.say(NoteKind::Note, format!("the start gives no value to {open}, so cells start with either, equally often"));
            }
            return Ok(InitialState::Cube(cube));
        };
        let Row { mutant, pattern, .. } = &table.rows()[at];
        if !mutant.is_wild_type() {
            let note = format!(
                "`{text}` is a row of `{}`; only its state is taken, and those genes are not held",
                mutant.spell(genes)
            );
            job.say(NoteKind::Note, note);
        }
        if let Some(state) = pattern.as_state() {
            return Ok(InitialState::Cube(state.clone().into()));
        }
        let of_table = || Problem::new(table.clone()).with_spurious(Spurious::Allow);
        let problem = self.problem()?.filter(|problem| problem.evidence().rows() == table.rows());
        Ok(InitialState::Row(at, problem.unwrap_or_else(of_table).into()))
    }

    /// The state of `start` in each of the [sharp networks](Self::sharp_networks) that has one.
    pub(crate) fn states_at(&self, start: &InitialState, stop: &Stop) -> Vec<Option<Pattern>> {
        let networks = self.sharp_networks();
        let mut states = match start {
            InitialState::Cube(cube) => vec![Some(cube.clone()); networks.len()],
            InitialState::Row(row, problem) => {
                threads::map(networks.len(), threads::count(self.threads), stop, |at| {
                    let mut budget = Budget::new(COMPLETION_STEPS).until(stop);
                    problem
                        .judge(&networks[at], &mut budget)
                        .completed
                        .swap_remove(*row)
                        .map(Into::into)
                })
            }
        };
        states.resize(networks.len(), None);
        states
    }

    /// The values that `text` gives as in `A=1 B=0` or `10*`, for the option `key`.
    fn values(&self, text: &str, key: &'static str) -> Result<Pattern, Error> {
        let genes = self.genes();
        let cube = text.replace(['*', '-'], "?").replace([' ', ','], "").parse::<Pattern>();
        if let Some(cube) = cube.ok().filter(|cube| cube.genes() == genes.len()) {
            return Ok(cube);
        }
        if !text.contains('=') {
            return Err(self.neither(key, text));
        }
        let values = parse_mutant(text, genes, &format!("the option `{key}`"))?;
        Ok(Gene::all(genes.len()).map(|gene| values.value(gene)).collect())
    }

    /// The [values](Self::values) or those of the row that `text` gives, and whether it is a row.
    pub(crate) fn wanted(&self, text: &str, job: &Job) -> Result<(Pattern, bool), Error> {
        let text = text.trim();
        if let Some(state) = self.fixed_point_named(text, job) {
            return Ok((state, true));
        }
        let row = self.row_named(text, "want")?.map(|at| &self.rows()[at]);
        let wanted = match row {
            Some(row) => row.pattern.under(&row.mutant),
            None => self.values(text, "want")?,
        };
        match wanted.unknown() < wanted.genes() {
            true => Ok((wanted, row.is_some())),
            false => Err(self.neither("want", text)),
        }
    }
}
