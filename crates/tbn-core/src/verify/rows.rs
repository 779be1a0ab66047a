//! Pairs each condition's rows with a network's fixed points, by maximum bipartite matching.
//!
//! A row with unknown values can match many fixed points, and no two rows may share one. Whatever is
//! left over is a missing row or a spurious state.

use std::collections::{HashMap, HashSet};

use super::matching;
use crate::model::dynamics::Dynamics;
use crate::problem::evidence::condition::Condition;
use crate::proof::search::each_fixed_point;
use crate::{Budget, Findings, Judgement, Listing, Network, Pattern, Problem, State};

/// Spurious states beyond this many in a condition are counted but not kept.
const LISTED: usize = 1000;
/// The work of looking for spurious states where they are allowed, which decides only between
/// `exact` and `consistent`.
const ALLOWED_STEPS: u64 = 1 << 26;

/// Adds to `found` the missing and absent rows, and the spurious states, of every condition.
pub(super) fn judge(
    problem: &Problem,
    network: &Network,
    found: &mut Judgement,
    budget: &mut Budget,
) {
    for condition in &problem.conditions {
        let mut pairing = Pairing {
            condition,
            patterns: &problem.patterns,
            dynamics: network.dynamics(),
            taken: HashSet::new(),
            partial: Vec::new(),
            found,
            budget,
        };
        pairing.look_for_absent_rows();
        pairing.pair_known_rows();
        let mut others = pairing.list_other_fixed_points();
        let (used, is_settled) = pairing.pair_partial_rows(&mut others);
        pairing.count_spurious(others, &used, is_settled);
    }
    found.missing.sort_unstable();
    found.not_absent.sort_unstable();
}

impl Problem {
    /// From 0 to 1, how well `states` predict the rows of `condition`. Where those are all its
    /// fixed points this is the Jaccard index, and otherwise the share of rows that are borne out.
    pub fn agreement(&self, condition: &Condition, states: &[State], budget: &mut Budget) -> f64 {
        let options = |&row: &usize| {
            (0..states.len())
                .filter(|&at| self.patterns[row].matches(&states[at]))
                .collect::<Vec<_>>()
        };
        let wanted: Vec<Vec<usize>> = condition.wanted.iter().map(options).collect();
        let matched =
            matching::maximum(&wanted, states.len(), budget).into_iter().flatten().count();
        let (right, all) = match condition.is_closed {
            true => (matched, wanted.len() + states.len() - matched),
            false => {
                let absent = condition.absent.iter().filter(|row| options(row).is_empty()).count();
                (matched + absent, wanted.len() + condition.absent.len())
            }
        };
        if all == 0 { 1.0 } else { right as f64 / all as f64 }
    }
}

/// The work of judging one condition.
struct Pairing<'a> {
    condition: &'a Condition,
    patterns: &'a [Pattern],
    dynamics: &'a Dynamics,
    /// The fixed points of the fully known rows.
    taken: HashSet<&'a State>,
    /// The positions of the wanted rows that have unknown values.
    partial: Vec<usize>,
    found: &'a mut Judgement,
    budget: &'a mut Budget,
}

/// The fixed points that no fully known row has taken.
struct Others {
    /// As many of them as are kept.
    states: Vec<State>,
    /// How many the search met.
    count: usize,
    /// Whether the search covered every state.
    complete: bool,
}

impl Pairing<'_> {
    /// Up to `limit` fixed points that match `row`.
    fn matching(&mut self, row: usize, limit: usize) -> Listing {
        let (mutant, like) = (&self.condition.mutant, Some(&self.patterns[row]));
        match self.budget.left() {
            0 => Listing::default(),
            _ => Listing::gather(limit, |visit| {
                each_fixed_point(self.dynamics, mutant, like, self.budget, visit)
            }),
        }
    }

    fn look_for_absent_rows(&mut self) {
        for &row in &self.condition.absent {
            let mut listing = self.matching(row, 1);
            self.found.complete &= listing.complete || !listing.states.is_empty();
            self.found.not_absent.extend(listing.states.pop().map(|state| (row, state)));
        }
    }

    /// A fully known row has one option, so some largest matching gives it that.
    fn pair_known_rows(&mut self) {
        let Condition { mutant, wanted, .. } = self.condition;
        for &row in wanted {
            match self.patterns[row].as_state() {
                Some(state)
                    if self.dynamics.is_fixed(state, mutant) && self.taken.insert(state) =>
                {
                    self.found.completed[row] = Some(state.clone());
                }
                Some(_) => self.found.missing.push(row),
                None => self.partial.push(row),
            }
        }
    }

    fn list_other_fixed_points(&mut self) -> Others {
        let Condition { mutant, is_closed, .. } = self.condition;
        let (mut states, mut count, room) = (Vec::new(), 0, self.partial.len() + LISTED);
        let visit = |state: &State| {
            if !self.taken.contains(state) {
                count += 1;
                states.extend((count <= room).then(|| state.clone()));
            }
            *is_closed || count <= room
        };
        let steps = if *is_closed { u64::MAX } else { ALLOWED_STEPS };
        let complete = self.budget.left() > 0
            && self
                .budget
                .part(steps, |budget| each_fixed_point(self.dynamics, mutant, None, budget, visit));
        self.found.complete &= complete || !is_closed;
        states.sort_unstable();
        Others { states, count, complete }
    }

    /// For each partial row, the positions of those `others` that match it, and whether no option
    /// that matters was missed. If the list was cut off, it gains states that a row needs.
    fn options(&mut self, others: &mut Others) -> (Vec<Vec<usize>>, bool) {
        let (listed, rows) = (others.states.len(), self.condition.wanted.len());
        let is_whole = others.complete && others.count == listed;
        let states = &mut others.states;
        let mut positions: HashMap<State, usize> = states.iter().cloned().zip(0..).collect();
        let (mut options, mut are_all) = (Vec::new(), true);
        for row in self.partial.clone() {
            let affordable = if self.budget.spend(listed as u64) { listed } else { listed.min(64) };
            let mut own: Vec<usize> =
                (0..affordable).filter(|&at| self.patterns[row].matches(&states[at])).collect();
            // With as many options as there are rows, a row cannot be left without one.
            if !is_whole && own.len() < self.partial.len() {
                let more = self.matching(row, rows);
                are_all &= more.complete || more.states.len() == rows;
                for state in more.states.into_iter().filter(|state| !self.taken.contains(state)) {
                    let at = *positions.entry(state.clone()).or_insert(states.len());
                    states.extend((at == states.len()).then_some(state));
                    own.push(at);
                }
            }
            options.push(own);
        }
        (options, are_all)
    }

    /// The positions of the `others` that rows took, and whether no pairing could take more.
    fn pair_partial_rows(&mut self, others: &mut Others) -> (HashSet<usize>, bool) {
        let (options, are_all_options) = self.options(others);
        let chosen = matching::maximum(&options, others.states.len(), self.budget);
        let is_settled = are_all_options && self.budget.left() > 0;
        for (&row, choice) in self.partial.iter().zip(&chosen) {
            self.found.completed[row] = choice.map(|at| others.states[at].clone());
            self.found.missing.extend((choice.is_none() && is_settled).then_some(row));
            self.found.complete &= choice.is_some() || is_settled;
        }
        (chosen.into_iter().flatten().collect(), is_settled)
    }

    fn count_spurious(self, others: Others, used: &HashSet<usize>, is_settled: bool) {
        let accounted_for = if is_settled { used.len() } else { self.partial.len() };
        let spurious = others.count.max(others.states.len()).saturating_sub(accounted_for);
        let unused = others.states.into_iter().enumerate().filter(|(at, _)| !used.contains(at));
        let mut spurious_states: Vec<State> =
            unused.map(|(_, state)| state).take(spurious.min(LISTED)).collect();
        spurious_states.sort_unstable();
        self.found.conditions.push(Findings {
            mutant: self.condition.mutant.clone(),
            are_allowed: !self.condition.is_closed,
            spurious: spurious as u64,
            spurious_states,
            complete: others.complete,
        });
    }
}
