//! Checks paths, by most permissive reachability.
//!
//! With every value known, that is polynomial. Otherwise the planner, given the network's rules,
//! looks for a completion with a SAT solver, and the same check then confirms what it found.

use std::collections::HashSet;

use crate::optimize::planner::given::complete_for;
use crate::problem::path_source::PathSource;
use crate::proof::search::each_fixed_point;
use crate::proof::traps::pseudo_boolean::PbConstraints;
use crate::proof::traps::reach::{Reachability, ReachableCube};
use crate::{Budget, Judgement, Network, Problem, Reachable, State};

/// Completes the transient rows and adds the broken paths to `found`, which has the other rows.
pub(super) fn judge(
    problem: &Problem,
    network: &Network,
    found: &mut Judgement,
    budget: &mut Budget,
) {
    for &row in problem.conditions.iter().flat_map(|condition| &condition.transient) {
        found.completed[row] = Some(problem.patterns[row].lowest().clone());
    }
    for starts in PathSource::all_of(problem).chunk_by(|a, b| a.condition == b.condition) {
        match judge_condition(problem, network, starts, found, budget) {
            Some(broken) => found.broken_paths.extend(broken),
            None => found.complete = false,
        }
    }
    found.broken_paths.sort_unstable();
}

/// The broken paths of the `starts` of one condition; none if `budget` runs out.
fn judge_condition(
    problem: &Problem,
    network: &Network,
    starts: &[PathSource],
    found: &mut Judgement,
    budget: &mut Budget,
) -> Option<Vec<usize>> {
    let at = starts[0].condition;
    let ends =
        starts.iter().flat_map(|start| &start.paths).flat_map(|(_, path)| [path.from, path.to]);
    // A row whose search was cut off may yet have a fixed point.
    ends.clone()
        .all(|row| found.completed[row].is_some() || found.missing.binary_search(&row).is_ok())
        .then_some(())?;
    let failing = broken(problem, network, starts, &found.completed, budget)?;
    if failing.is_empty() || ends.clone().all(|row| problem.patterns[row].unknown() == 0) {
        return Some(failing);
    }
    let completed = complete_for(problem, network, at, &found.completed, budget)?;
    let failing = broken(problem, network, starts, &completed, budget)?;

    // Rows may have traded fixed points with the spurious states.
    let states = |rows: &[Option<State>]| -> HashSet<State> {
        problem.conditions[at].wanted.iter().filter_map(|&row| rows[row].clone()).collect()
    };
    let (taken, spurious) = (states(&completed), &mut found.conditions[at].spurious_states);
    let listed = spurious.len();
    spurious.extend(states(&found.completed));
    spurious.retain(|state| !taken.contains(state));
    spurious.sort_unstable();
    spurious.truncate(listed);
    found.completed = completed;
    Some(failing)
}

/// The paths of `starts` that fail with the `rows` in these states. One fixed point too many fails
/// all the `only` paths of its start.
pub(super) fn broken(
    problem: &Problem,
    network: &Network,
    starts: &[PathSource],
    rows: &[Option<State>],
    budget: &mut Budget,
) -> Option<Vec<usize>> {
    let mutant = &problem.conditions[starts[0].condition].mutant;
    let (constraints, mut broken) = (PbConstraints::new(network.dynamics(), mutant), Vec::new());
    for start in starts {
        let mut has_other = false;
        if let Some(state) = rows[start.row].as_ref().filter(|_| start.only().next().is_some()) {
            let ends: HashSet<&State> =
                start.only().filter_map(|path| rows[path.1.to].as_ref()).collect();
            let cube = ReachableCube::of(&constraints, state).cube();
            let is_whole =
                each_fixed_point(network.dynamics(), mutant, Some(&cube), budget, |state| {
                    has_other = !ends.contains(state);
                    !has_other
                });
            (is_whole || has_other).then_some(())?;
        }
        for &(at, path) in &start.paths {
            let holds = match rows[path.from].as_ref().zip(rows[path.to].as_ref()) {
                Some((from, to)) => {
                    Reachability::new(&constraints, from, to, budget)?.arrives == path.arrives()
                }
                None => false,
            };
            broken.extend((!holds || has_other && path.expect == Reachable::Only).then_some(at));
        }
    }
    Some(broken)
}
