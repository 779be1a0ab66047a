//! A time series: consecutive steps that some trajectory must follow.

use std::collections::HashMap;

use super::Constraint;
use crate::error::check_length;
use crate::problem::completion::Completion;
use crate::problem::demand::Demand;
use crate::proof::search::{Scope, Solver};
use crate::{Budget, Error, Judgement, Network, Pattern, Problem, Row, State};

/// The trajectories of a series among which one that closes a cycle is looked for.
const TRAJECTORIES: usize = 256;
/// The most genes and edges in the copies of a network that are searched at once, and the work of each.
const UNROLLED_SIZE: u64 = 1 << 20;
const UNROLLING_STEPS: u64 = 8;

/// Consecutive synchronous steps of the wild type.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Series {
    /// Its label.
    pub name: String,
    /// Its states, in order.
    pub steps: Vec<Pattern>,
}

impl Series {
    /// A series of these steps.
    pub fn new(name: impl Into<String>, steps: Vec<Pattern>) -> Self {
        Self { name: name.into(), steps }
    }
}

/// The states that `steps` visits from its first return to an earlier one.
pub(crate) fn loop_of(steps: &[State]) -> &[State] {
    let Some((last, earlier)) = steps.split_last() else { return &[] };
    earlier.iter().rposition(|state| state == last).map_or(&[], |start| &earlier[start..])
}

/// The states on the limit cycles that these trajectories close.
pub(crate) fn cycle_states<'a>(trajectories: impl Iterator<Item = &'a Vec<State>>) -> Vec<State> {
    let loops = trajectories.map(|steps| loop_of(steps));
    loops.filter(|states| states.len() > 1).flatten().cloned().collect()
}

/// Checks that no series is too short, leaves a fixed point of `rows`, or leaves one state in two
/// ways.
pub(super) fn check(series: &[Series], rows: &[Row], genes: usize) -> Result<(), Error> {
    let fixed: HashMap<&State, usize> = (rows.iter().zip(0..))
        .filter(|(row, _)| row.is_cell_type())
        .filter_map(|(row, at)| Some((row.pattern.as_state()?, at)))
        .collect();
    // For each known state, its first step and all that is known of its successor.
    let mut successors: HashMap<&State, ((usize, usize), Pattern)> = HashMap::new();
    for (number, Series { steps, .. }) in series.iter().enumerate() {
        if steps.len() < 2 {
            return Err(Error::ShortSeries(number));
        }
        steps.iter().try_for_each(|step| check_length("a step", step.genes(), genes))?;
        for (position, pair) in steps.windows(2).enumerate() {
            let (Some(state), step) = (pair[0].as_state(), (number, position)) else {
                continue;
            };
            if let Some(&row) = fixed.get(state).filter(|_| !pair[1].matches(state)) {
                return Err(Error::LeavesFixedPoint { step, row });
            }
            let (first, next) = successors.entry(state).or_insert((step, pair[1].clone()));
            if !next.overlaps(&pair[1]) {
                return Err(Error::ForkedSeries { first: *first, second: step });
            }
            *next = next.values().zip(pair[1].values()).map(|(a, b)| a.or(b)).collect();
        }
    }

    Ok(())
}

/// That some trajectory follows each series.
pub(super) struct SeriesAreFollowed;

impl Constraint for SeriesAreFollowed {
    /// Each step leads to the next.
    fn demands(&self, _: &Problem, completion: &Completion) -> Vec<Demand> {
        let demand = |pair: &[State]| Demand::new(pair[0].clone(), pair[1].clone().into());
        completion.series.iter().flat_map(|steps| steps.windows(2)).map(demand).collect()
    }

    fn judge(
        &self,
        problem: &Problem,
        network: &Network,
        found: &mut Judgement,
        budget: &mut Budget,
    ) {
        for (position, series) in problem.evidence().series().iter().enumerate() {
            let (trajectory, is_settled) = follow(network, series, budget);
            found.complete &= is_settled;
            found.broken_series.extend((is_settled && trajectory.is_none()).then_some(position));
            found.trajectories.push(trajectory);
        }
    }
}

/// A trajectory that follows `series`, if possible one that closes a cycle, and whether the
/// question is settled.
fn follow(network: &Network, series: &Series, budget: &mut Budget) -> (Option<Vec<State>>, bool) {
    let (dynamics, genes) = (network.dynamics(), network.genes().len());
    let step_size = dynamics.size();
    // The trajectory from `start` if it follows the series; none if `budget` runs out first.
    let from = |start: State, budget: &mut Budget| {
        let mut states = vec![start];
        for step in &series.steps[1..] {
            budget.spend(step_size).then_some(())?;
            let next = network.step(states.last()?);
            if !step.matches(&next) {
                return Some(None);
            }
            states.push(next);
        }
        Some(Some(states))
    };
    if let Some(start) = series.steps[0].as_state() {
        return from(start.clone(), budget).map_or((None, false), |found| (found, true));
    }
    // The first steps narrow down the start, from which the others follow.
    let unrolled = series.steps.len().min(((UNROLLED_SIZE / step_size) as usize).max(1));
    if !budget.spend(UNROLLING_STEPS * step_size * unrolled as u64) {
        return (None, false);
    }
    let like: Pattern = series.steps[..unrolled].iter().flat_map(Pattern::values).collect();
    let (rules, mut found) = (dynamics.unrolled(unrolled), Vec::new());
    let (scope, mut runs) =
        (Scope { mutant: None, like: Some(&like) }, budget.sibling(budget.left()));
    let is_whole = Solver::default().solve(&rules, scope, None, budget, |states| {
        let run = from(states.values().take(genes).collect(), &mut runs);
        run.map(|trajectory| found.extend(trajectory)).is_some() && found.len() < TRAJECTORIES
    });
    budget.spend(runs.spent());
    let best = found.into_iter().min_by_key(|steps| loop_of(steps).len() < 2);
    let is_settled = is_whole || best.is_some();
    (best, is_settled)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Gene;
    use crate::model::rule::Rule;
    use crate::testing::genes;

    /// Gene 0 has the start's values one after another, since each gene copies the next.
    fn ring_and_series(steps: usize) -> (Network, Vec<Pattern>) {
        let rules: Vec<_> =
            (0..50).map(|gene| Rule::new([(Gene((gene + 1) % 50), 1)], 1)).collect();
        let step = |at: usize| (0..50).map(|gene| (gene == 0).then_some(at % 50 == 7)).collect();
        (Network::from_rules(&genes(50), &rules), (0..steps).map(step).collect())
    }

    #[test]
    fn steps_beyond_those_that_are_unrolled_still_count() {
        let (ring, mut steps) = ring_and_series(12_000);
        assert!(ring.dynamics().size() * 12_000 > UNROLLED_SIZE);
        let follow = |steps: &[Pattern], budget| {
            let (found, is_settled) =
                follow(&ring, &Series::new("s", steps.to_vec()), &mut Budget::new(budget));
            (found.map(|states| states[0].clone()), is_settled)
        };
        assert_eq!(follow(&steps, u64::MAX), (Some(State::from_fn(50, |gene| gene == 7)), true));
        assert_eq!(follow(&steps, 1000), (None, false));
        steps[11_999].set(Gene(0), Some(true));
        assert_eq!(follow(&steps, u64::MAX), (None, true));
    }
}
