//! The result of verifying a network: every violation of the evidence that was found.

use serde::Serialize;
use strum::IntoStaticStr;

use super::evidence::series;
use crate::{Gene, Mutant, State};

/// What is shown of a network, or of a whole problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, IntoStaticStr)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// It is proven to fit all evidence, and to have no spurious state in any condition.
    Exact,
    /// It is proven to fit all evidence, with spurious states at most where they are allowed.
    Consistent,
    /// No fault is known, but a search could not finish.
    Unproven,
    /// It has a fault.
    NotFound,
    /// It is proven that no network fits.
    Impossible,
}

impl Outcome {
    /// The word for it in JSON.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether the network is proven to do all that was asked.
    pub fn fits(self) -> bool {
        matches!(self, Self::Exact | Self::Consistent)
    }
}

/// The fixed points of one condition that no row stands for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Findings {
    /// The condition.
    pub mutant: Mutant,
    /// Whether such states are allowed in it.
    pub are_allowed: bool,
    /// Their number: a lower bound unless `complete`.
    pub spurious: u64,
    /// Up to 1000 of them, in order.
    pub spurious_states: Vec<State>,
    /// Whether the search covered every state.
    pub complete: bool,
}

/// A network against a problem.
#[derive(Debug, Clone, PartialEq)]
pub struct Judgement {
    /// What is shown. It is never `Impossible`.
    pub outcome: Outcome,
    /// For each row, the fixed point that it stands for if it has one, or the state of a transient
    /// row.
    pub completed: Vec<Option<State>>,
    /// The positions of the rows for which there is proven to be none.
    pub missing: Vec<usize>,
    /// The positions of the absent rows that a fixed point matches, each with one such.
    pub not_absent: Vec<(usize, State)>,
    /// The other fixed points of each condition that has a row.
    pub conditions: Vec<Findings>,
    /// For each series, a trajectory that follows it, if one was found.
    pub trajectories: Vec<Option<Vec<State>>>,
    /// The positions of the series that no trajectory follows.
    pub broken_series: Vec<usize>,
    /// The positions of the paths that fail with the rows as completed. No completion lets all
    /// hold.
    pub broken_paths: Vec<usize>,
    /// The positions of the `yes` and `only` paths that hold most permissively, but to whose end no
    /// order of single updates was found to lead. They are looked for only if the network fits.
    pub permissive_paths: Vec<usize>,
    /// The required edges that have no effect, as (source, target).
    pub idle_edges: Vec<(Gene, Gene)>,
    /// The edges that the wiring does not allow, as (source, target).
    pub forbidden_edges: Vec<(Gene, Gene)>,
    /// Whether every search for the above that the problem needs was finished.
    pub complete: bool,
    /// Whether the wild type is proven to have a limit cycle that no series closes, or proven to
    /// have none. It is looked into only if cycles are unwanted and nothing else is wrong.
    pub has_other_cycles: Option<bool>,
    /// The share of states that end in such a cycle, if that was looked into.
    pub cycle_share: Option<f64>,
    /// The number of rows that ask for a fixed point.
    pub(crate) wanted: usize,
    /// How many of the completed rows are transient.
    pub(crate) transient: usize,
}

impl Judgement {
    /// The number of rows that have their fixed point.
    pub fn matched(&self) -> usize {
        self.completed.iter().flatten().count() - self.transient
    }

    /// The rows that are neither matched nor proven missing, since a search was cut off.
    pub fn unjudged(&self) -> usize {
        self.wanted - self.matched() - self.missing.len()
    }

    /// The number of [matched](Self::matched) rows, if every row was judged.
    pub fn matched_of_all(&self) -> Option<usize> {
        (self.unjudged() == 0).then(|| self.matched())
    }

    /// The spurious states found in all conditions, allowed or not.
    pub fn spurious(&self) -> u64 {
        self.conditions.iter().map(|findings| findings.spurious).sum()
    }

    /// The spurious states found where they are not allowed.
    pub fn forbidden_spurious(&self) -> u64 {
        self.conditions.iter().filter(|f| !f.are_allowed).map(|findings| findings.spurious).sum()
    }

    /// The number of violations found, besides cycles.
    pub fn faults(&self) -> u64 {
        let lists = [
            self.missing.len(),
            self.not_absent.len(),
            self.broken_series.len(),
            self.broken_paths.len(),
            self.idle_edges.len(),
            self.forbidden_edges.len(),
        ];
        lists.iter().sum::<usize>() as u64 + self.forbidden_spurious()
    }

    /// The outcome if cycles did not matter.
    pub fn outcome_besides_cycles(&self) -> Outcome {
        match (self.faults(), self.complete) {
            (0, true) if self.conditions.iter().all(|f| f.complete && f.spurious == 0) => {
                Outcome::Exact
            }
            (0, true) => Outcome::Consistent,
            (0, false) => Outcome::Unproven,
            _ => Outcome::NotFound,
        }
    }

    /// The states on the limit cycles that the series close.
    pub fn cycle_states(&self) -> Vec<State> {
        series::cycle_states(self.trajectories.iter().flatten())
    }
}
