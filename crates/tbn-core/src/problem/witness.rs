//! Why some rules meet the paths, as demands. Any other rules that meet those demands do too.
//!
//! An end is reached if each gene that must move does so in some state that earlier moves allow. It
//! is not if a cube around the start keeps some gene from its value, in every corner.

use std::collections::BTreeMap;

use super::path_source::Start;
use crate::model::dynamics::Dynamics;
use crate::model::rule::Rule;
use crate::problem::demand::Demand;
use crate::proof::traps::quorum::{Quorums, Value};
use crate::proof::traps::reach::{Journey, Range};
use crate::proof::traps::support::{ValueSet, gather};
use crate::{Budget, Gene, Mutant, Pattern, Problem, State};

#[derive(Debug, Clone, Default)]
pub(crate) struct Witness {
    pub demands: Vec<Demand>,
    /// The cubes that may hold no fixed point but rows, each with the position of its condition.
    pub ranges: Vec<(usize, Pattern)>,
}

impl Witness {
    /// That of `dynamics`, with the `rows` in these states, for the paths that are asked.
    /// A path that fails demands nothing.
    pub fn of(
        problem: &Problem,
        rows: &[Option<State>],
        dynamics: &Dynamics,
        is_asked: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Self {
        let mut witness = Self::default();
        for mut start in Start::all_of(problem) {
            // The first `only` path stands for what they say together.
            let is_limited = start.only().next().is_some_and(|path| is_asked(path.0));
            start.paths.retain(|path| is_asked(path.0));
            let condition = &problem.conditions[start.condition];
            let Some(state) = &rows[start.row] else { continue };
            let quorums = &Quorums::new(dynamics, &condition.mutant);
            let mut origin = Origin {
                quorums,
                mutant: &condition.mutant,
                state,
                moves: BTreeMap::new(),
                cubes: Vec::new(),
            };
            for (row, arrives) in start.ends(problem) {
                let Some(goal) = &rows[row] else { continue };
                match Journey::new(quorums, state, goal, budget)
                    .filter(|journey| journey.arrives == arrives)
                {
                    Some(journey) if arrives => origin.arrive(&journey.range, goal),
                    Some(journey) => origin.fall_short(&journey, goal),
                    None => {}
                }
            }
            if is_limited && !condition.is_closed {
                let range = Range::of(quorums, state);
                origin.confine(&range, range.fixed().collect(), |_| false);
                witness.ranges.push((start.condition, range.cube()));
            }
            witness
                .demands
                .extend(origin.moves.into_iter().map(|(state, next)| Demand::new(state, next)));
            witness.demands.extend(origin.cubes);
        }
        witness
    }

    /// The worst corner for `rule` of each cube that demands something of `gene`, with that value.
    pub fn corners<'a>(
        &'a self,
        gene: Gene,
        rule: &'a Rule,
    ) -> impl Iterator<Item = (State, bool)> + 'a {
        self.demands.iter().filter_map(move |demand| demand.worst_corner(gene, rule))
    }

    /// One of those in which `rule` fails.
    pub fn unmet_corner(&self, gene: Gene, rule: &Rule) -> Option<(State, bool)> {
        self.corners(gene, rule).find(|(corner, on)| !rule.meets((corner, *on)))
    }
}

/// The demands of the paths from one start.
struct Origin<'a> {
    quorums: &'a Quorums<'a>,
    mutant: &'a Mutant,
    state: &'a State,
    moves: BTreeMap<State, Pattern>,
    cubes: Vec<Demand>,
}

impl Origin<'_> {
    /// Demands each move that `goal` needs, and each that those need in turn. A gene that moves but
    /// is to end as it began must also move back.
    fn arrive(&mut self, range: &Range, goal: &State) {
        let mut needed = ValueSet::empty(goal.genes());
        let differing = Value::new_in(goal, self.state);
        let mut todo: Vec<Value> = differing.filter(|&value| needed.insert(value)).collect();
        while let Some(value) = todo.pop() {
            let is_possible = |backer: Value| match range.is_at_start(value) {
                true => range.has(backer),
                false => range.is_earlier(backer, value),
            };
            let mut helpers: Vec<Value> =
                self.quorums[value].backers.iter().map(|backer| backer.0).collect();
            helpers.retain(|&backer| is_possible(backer) && !range.is_at_start(backer));
            helpers.sort_by_key(|&backer| !needed.has(backer));
            let mut state = self.state.clone();
            for helper in helpers {
                if self.quorums.is_backed(value, |backer| backer.is_in(&state)) {
                    break;
                }
                state.set(helper.gene(), helper.is_on());
                if needed.insert(helper) {
                    todo.extend([helper, !helper]);
                }
            }
            let next =
                self.moves.entry(state).or_insert_with(|| Pattern::unknown_for(goal.genes()));
            next.set(value.gene(), Some(value.is_on()));
        }
    }

    /// Demands that some gene stays away from its value in `goal`. Where that rests on a frozen gene,
    /// it also demands that this one could not have come back, in the round that froze it.
    fn fall_short(&mut self, journey: &Journey, goal: &State) {
        let support_size = |&value: &Value| {
            let mut support = ValueSet::empty(goal.genes());
            gather(self.quorums, vec![value], &mut support, |_, backer| {
                Some(!journey.range.has(!backer))
            });
            support.len()
        };
        let apart =
            journey.range.fixed().filter(|value| !value.is_in(goal)).min_by_key(support_size);
        let (mut claims, mut range) = (vec![Vec::new(); journey.rounds], Range::default());
        claims[journey.rounds - 1].extend(apart);
        for round in (0..journey.rounds).rev() {
            let frozen_in = |gene: Gene| journey.frozen_after[gene].filter(|&after| after < round);
            if !claims[round].is_empty() {
                range.widen(self.quorums, self.state, |gene| frozen_in(gene).is_some());
                let support =
                    self.confine(&range, claims[round].clone(), |gene| frozen_in(gene).is_some());
                for value in support.values() {
                    frozen_in(value.gene())
                        .into_iter()
                        .for_each(|earlier| claims[earlier].push(!value));
                }
            }
        }
    }

    /// Demands `values` throughout a cube that only the fixed values which they rest on narrow, and
    /// the same of those unless they are `frozen`. Returns all of these values.
    fn confine(
        &mut self,
        range: &Range,
        values: Vec<Value>,
        frozen: impl Fn(Gene) -> bool,
    ) -> ValueSet {
        let (genes, is_fixed) = (self.state.genes(), |value: Value| !range.has(!value));
        let mut support = ValueSet::empty(genes);
        gather(self.quorums, values, &mut support, |value, backer| {
            (!frozen(value.gene())).then(|| is_fixed(backer))
        });
        let is_held = |gene: Gene| self.mutant.value(gene).is_some();
        let (mut next, mut open) =
            (Pattern::unknown_for(genes), State::by_gene(genes, |gene| !is_held(gene)));
        for value in support.values().filter(|value| !is_held(value.gene())) {
            open.set(value.gene(), !is_fixed(value));
            next.set(value.gene(), (!frozen(value.gene())).then_some(value.is_on()));
        }
        if self.cubes.iter().all(|cube| cube.next != next || cube.open.as_ref() != Some(&open)) {
            self.cubes.push(Demand { open: Some(open), ..Demand::new(self.state.clone(), next) });
        }
        support
    }
}
