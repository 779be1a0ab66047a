//! Paths: which row turns into which, under most permissive updates.

mod judge;
#[cfg(test)]
mod tests;
pub(crate) mod witness;

use std::collections::HashMap;

use serde::Serialize;

use super::Constraint;
use crate::problem::completion::Completion;
use crate::problem::demand::Demand;
use crate::{Budget, Error, Evidence, Judgement, Network, Problem, Row};

/// What a path says of its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reachable {
    /// Some order and speed of updates leads there.
    Yes,
    /// None does.
    No,
    /// One does, and the start reaches no fixed point but the ends of its `Only` paths.
    Only,
}

impl Reachable {
    /// The word for it in a file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Only => "only",
        }
    }
}

/// That one row can, or cannot, turn into another of the same condition.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Path {
    /// The position of the row at its start.
    pub from: usize,
    /// The position of the row at its end.
    pub to: usize,
    /// Whether the end is reached.
    pub expect: Reachable,
}

impl Path {
    /// The path between the rows at these positions.
    pub fn new(from: usize, to: usize, expect: Reachable) -> Self {
        Self { from, to, expect }
    }

    /// As in `progenitor to neuron (only)`, for the `evidence` that has it.
    pub fn spell(&self, evidence: &Evidence) -> String {
        let (from, to) = (&evidence.rows()[self.from], &evidence.rows()[self.to]);
        let condition = match from.mutant.is_wild_type() {
            true => String::new(),
            false => format!(" under {}", from.mutant.spell(evidence.genes())),
        };
        format!("{} to {}{condition} ({})", from.name, to.name, self.expect.name())
    }

    /// Whether its end must be reached.
    pub fn arrives(&self) -> bool {
        self.expect != Reachable::No
    }
}

/// Why a path cannot be asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PathFlaw {
    /// A position is that of no row.
    #[error("names a row that does not exist")]
    UnknownRow,
    /// An absent row is no state.
    #[error("names an absent row")]
    AbsentRow,
    /// No update leads from one condition to another.
    #[error("joins rows of two conditions")]
    TwoConditions,
    /// `Only` lists fixed points.
    #[error("is `only`, but ends in a transient row")]
    TransientEnd,
    /// Every state reaches itself.
    #[error("says that a row does not reach itself")]
    NotToItself,
    /// The earlier path at this position says the opposite.
    #[error("says the opposite of path {}", .0 + 1)]
    Opposes(usize),
}

pub(super) fn check(paths: &[Path], rows: &[Row]) -> Result<(), Error> {
    let mut firsts = HashMap::new();
    for (at, path) in paths.iter().enumerate() {
        let first = *firsts.entry((path.from, path.to)).or_insert(at);
        let flaw = match rows.get(path.from).zip(rows.get(path.to)) {
            None => PathFlaw::UnknownRow,
            Some((from, to)) if from.is_absent || to.is_absent => PathFlaw::AbsentRow,
            Some((from, to)) if from.mutant != to.mutant => PathFlaw::TwoConditions,
            Some((_, to)) if to.is_transient && path.expect == Reachable::Only => {
                PathFlaw::TransientEnd
            }
            _ if path.from == path.to && !path.arrives() => PathFlaw::NotToItself,
            _ if paths[first].arrives() != path.arrives() => PathFlaw::Opposes(first),
            _ => continue,
        };
        return Err(Error::BadPath { path: at, flaw });
    }
    Ok(())
}

/// A row with all the paths that leave it.
pub(crate) struct Start {
    pub row: usize,
    /// The position of its condition.
    pub condition: usize,
    /// Each path with its position.
    pub paths: Vec<(usize, Path)>,
}

impl Start {
    /// In the order of the conditions.
    pub fn all_of(problem: &Problem) -> Vec<Self> {
        let mut leaving: HashMap<usize, Vec<(usize, Path)>> = HashMap::new();
        for (at, &path) in problem.evidence().paths().iter().enumerate() {
            leaving.entry(path.from).or_default().push((at, path));
        }
        let conditions = problem.conditions.iter().enumerate();
        let rows = conditions.flat_map(|(at, own)| {
            own.transient.iter().chain(&own.wanted).map(move |&row| (at, row))
        });
        rows.filter_map(|(condition, row)| {
            Some(Self { row, condition, paths: leaving.remove(&row)? })
        })
        .collect()
    }

    /// Its `only` paths.
    pub fn only(&self) -> impl Iterator<Item = &(usize, Path)> {
        self.paths.iter().filter(|path| path.1.expect == Reachable::Only)
    }

    /// If it has `only` paths, the other wanted rows of its condition, which it must not reach.
    pub fn barred<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = usize> + 'a {
        let wanted = self.only().take(1).flat_map(|_| &problem.conditions[self.condition].wanted);
        wanted.copied().filter(|&row| self.only().all(|path| path.1.to != row))
    }

    /// Each row that it must reach or must not, and which of the two.
    pub fn ends<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = (usize, bool)> + 'a {
        let named = self.paths.iter().map(|(_, path)| (path.to, path.arrives()));
        named.chain(self.barred(problem).map(|row| (row, false)))
    }
}

/// That every path holds, under one completion of the rows.
pub(super) struct PathsHold;

impl Constraint for PathsHold {
    /// Those of the way that the planner found.
    fn demands(&self, _: &Problem, completion: &Completion) -> Vec<Demand> {
        completion.witness.demands.clone()
    }

    fn judge(
        &self,
        problem: &Problem,
        network: &Network,
        found: &mut Judgement,
        budget: &mut Budget,
    ) {
        judge::judge(problem, network, found, budget);
    }
}
