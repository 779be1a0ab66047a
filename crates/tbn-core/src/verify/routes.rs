//! Checks which paths hold under asynchronous updates too, and not only most permissively.
//!
//! A path holds if a search finds a route to its end, or a random walk arrives there. Where a
//! transient row has unknown values, hill climbing chooses them so that most paths do.

use rand::seq::IndexedRandom;

use super::paths::broken;
use crate::problem::path_source::PathSource;
use crate::proof::traps::pseudo_boolean::PbConstraints;
use crate::proof::traps::route::Route;
use crate::proof::traps::walks::Walker;
use crate::{Budget, Gene, Judgement, Network, Problem, State, seeded};

/// The states that the search for one route may visit, and the walks that follow if it fails.
const ROUTE_STATES: usize = 4096;
const WALKS: usize = 1024;
/// The work of choosing the unknown values of one condition, and of its walks: tenths of a second.
const CLIMBING_STEPS: u64 = 1 << 26;
const WALKING_STEPS: u64 = 1 << 26;
/// The moves of the hill climbing, for each unknown value.
const MOVES_A_VALUE: usize = 40;
/// What a path without a route costs there, beside one for each gene by which it misses its end.
const NO_ROUTE: usize = 100;

/// Adds to `found`, in which every path holds, those that hold only most permissively.
pub(super) fn judge(problem: &Problem, network: &Network, found: &mut Judgement, budget: &Budget) {
    for starts in PathSource::all_of(problem).chunk_by(|a, b| a.condition == b.condition) {
        let mutant = &problem.conditions[starts[0].condition].mutant;
        let constraints = PbConstraints::new(network.dynamics(), mutant);
        let check = RouteCheck { problem, network, starts, constraints };
        let mut without = check.without_route(&found.completed, budget);
        if !without.is_empty()
            && let Some(rows) = check.climb(&found.completed, &mut budget.sibling(CLIMBING_STEPS))
            && let fewer = check.without_route(&rows, budget)
            && fewer.len() < without.len()
        {
            (found.completed, without) = (rows, fewer);
        }
        found.permissive_paths.extend(without);
    }
    found.permissive_paths.sort_unstable();
}

/// The paths of one condition, in one network.
struct RouteCheck<'a> {
    problem: &'a Problem,
    network: &'a Network,
    starts: &'a [PathSource],
    constraints: PbConstraints<'a>,
}

impl RouteCheck<'_> {
    /// The positions of the paths to whose end no route is found, with the `rows` in these states.
    fn without_route(&self, rows: &[Option<State>], budget: &Budget) -> Vec<usize> {
        let (mut without, mut walking) = (Vec::new(), budget.sibling(WALKING_STEPS));
        let searching = &mut budget.sibling(u64::MAX);
        for start in self.starts {
            let Some(from) = &rows[start.row] else { continue };
            let mut missed: Vec<_> = start.arriving().collect();
            missed.retain(|(_, path)| {
                let search =
                    |to| Route::search(&self.constraints, from, to, ROUTE_STATES, searching);
                rows[path.to].as_ref().map(search).is_some_and(|route| route.shortfall() > 0)
            });
            if !missed.is_empty() {
                let ends = self.ends_of_walks(start, from, &mut walking);
                missed.retain(|(_, path)| {
                    !ends.iter().any(|end| self.stands_for(path.to, end, rows))
                });
            }
            without.extend(missed.into_iter().map(|path| path.0));
        }
        without
    }

    fn ends_of_walks(&self, start: &PathSource, from: &State, budget: &mut Budget) -> Vec<State> {
        let mutant = &self.problem.conditions[start.condition].mutant;
        let ends = Walker::new(self.network, mutant, &from.clone().into()).walk(WALKS, 0, budget);
        let spaces = ends.into_iter().flat_map(|ends| ends.counts.into_keys());
        spaces.filter_map(|space| space.as_state().cloned()).collect()
    }

    /// Whether the row at this position may stand for the fixed point `end`: whether it matches,
    /// and no other row has taken it.
    fn stands_for(&self, row: usize, end: &State, rows: &[Option<State>]) -> bool {
        let wanted = &self.problem.conditions[self.starts[0].condition].wanted;
        let mut others = wanted.iter().filter(|&&other| other != row);
        self.problem.patterns[row].matches(end) && others.all(|&at| rows[at].as_ref() != Some(end))
    }

    /// The `rows` with other unknown values in the transient ones, under which every path still
    /// holds and the ends are nearer. None if there are no such.
    fn climb(&self, rows: &[Option<State>], budget: &mut Budget) -> Option<Vec<Option<State>>> {
        let transient = &self.problem.conditions[self.starts[0].condition].transient;
        let unknown_in = |&row: &usize| {
            let pattern = &self.problem.patterns[row];
            let unknown = pattern.unknown_genes();
            unknown.map(move |gene| (row, gene))
        };
        let open: Vec<(usize, Gene)> = transient.iter().flat_map(unknown_in).collect();
        let flip = |rows: &mut [Option<State>], &(row, gene): &(usize, Gene)| {
            rows[row].iter_mut().for_each(|state| state.set(gene, !state.is_on(gene)));
        };
        let (mut rows, mut rng, mut best) = (rows.to_vec(), seeded(0), None);
        let mut cost = self.cost(&rows, budget)?;
        for number in 0..MOVES_A_VALUE * open.len() {
            // Moves of up to three values cross what single ones cannot.
            let flipped: Vec<_> = open.sample(&mut rng, 1 + number % 3).collect();
            flipped.iter().for_each(|value| flip(&mut rows, value));
            match self.cost(&rows, budget).filter(|&new| new <= cost) {
                Some(new) if new < cost => (cost, best) = (new, Some(rows.clone())),
                Some(_) => {}
                None => flipped.iter().for_each(|value| flip(&mut rows, value)),
            }
            if cost == 0 || budget.left() == 0 {
                break;
            }
        }
        best
    }

    /// How far the paths are from their ends. None if one fails, or `budget` runs out.
    fn cost(&self, rows: &[Option<State>], budget: &mut Budget) -> Option<usize> {
        broken(self.problem, self.network, self.starts, rows, budget)?.is_empty().then_some(())?;
        let cost_of = |&(_, path): &(usize, crate::Path)| {
            let (from, to) = rows[path.from].as_ref().zip(rows[path.to].as_ref())?;
            let genes = Route::quick(&self.constraints, from, to, budget).shortfall();
            Some(if genes > 0 { NO_ROUTE + genes } else { 0 })
        };
        self.starts.iter().flat_map(PathSource::arriving).map(cost_of).sum()
    }
}
