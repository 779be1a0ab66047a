//! A certificate that some rules meet the paths, as demands. Any other rules that meet those
//! demands do too.
//!
//! An end is reached if each step of a route to it is made. Failing a route, it is most
//! permissively reachable if each gene that must move does so in some state that earlier moves allow.
//! It is unreachable if a trap space around the start keeps some gene from its value, which is a
//! demand on every corner of a cube.

use std::collections::BTreeMap;

use super::path_source::PathSource;
use crate::model::dynamics::Dynamics;
use crate::model::rule::Rule;
use crate::problem::demand::Demand;
use crate::proof::traps::pseudo_boolean::{GeneValue, PbConstraints};
use crate::proof::traps::reach::{Reachability, ReachableCube};
use crate::proof::traps::route::Route;
use crate::proof::traps::support::{ValueSet, collect_support};
use crate::{Budget, Gene, Mutant, Pattern, Problem, State};

#[derive(Debug, Clone, Default)]
pub(crate) struct Witness {
    pub demands: Vec<Demand>,
    /// The cubes that may hold no fixed point but rows, each with the position of its condition.
    pub ranges: Vec<(usize, Pattern)>,
    /// The ends that are reached only most permissively, since no route to them was found.
    pub without_route: usize,
}

impl Witness {
    /// The witness of `dynamics`, with the `rows` in these states, for the paths that are asked.
    /// A path that fails demands nothing.
    pub fn of(
        problem: &Problem,
        rows: &[Option<State>],
        dynamics: &Dynamics,
        is_asked: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Self {
        let mut witness = Self::default();
        for mut start in PathSource::all_of(problem) {
            // The first `only` path stands for what they say together.
            let is_limited = start.only().next().is_some_and(|path| is_asked(path.0));
            start.paths.retain(|path| is_asked(path.0));
            let condition = &problem.conditions[start.condition];
            let Some(state) = &rows[start.row] else { continue };
            let constraints = &PbConstraints::new(dynamics, &condition.mutant);
            let mut builder = WitnessBuilder {
                constraints,
                mutant: &condition.mutant,
                state,
                moves: BTreeMap::new(),
                cubes: Vec::new(),
            };
            for (row, arrives) in start.ends(problem) {
                let Some(goal) = &rows[row] else { continue };
                match Reachability::new(constraints, state, goal, budget)
                    .filter(|reach| reach.arrives == arrives)
                {
                    Some(reach) if arrives => {
                        match Route::quick(constraints, state, goal, budget) {
                            Route::Found(states) => builder.demand_route(&states),
                            Route::Missed(_) => {
                                witness.without_route += 1;
                                builder.demand_reachable(&reach.range, goal);
                            }
                        }
                    }
                    Some(reach) => builder.demand_unreachable(&reach, goal),
                    None => {}
                }
            }
            if is_limited && !condition.is_closed {
                let range = ReachableCube::of(constraints, state);
                builder.confine(&range, range.fixed().collect(), |_| false);
                witness.ranges.push((start.condition, range.cube()));
            }
            witness
                .demands
                .extend(builder.moves.into_iter().map(|(state, next)| Demand::new(state, next)));
            witness.demands.extend(builder.cubes);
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

    /// A corner of the demanded cubes in which `rule` fails.
    pub fn unmet_corner(&self, gene: Gene, rule: &Rule) -> Option<(State, bool)> {
        self.corners(gene, rule).find(|(corner, on)| !rule.meets((corner, *on)))
    }
}

/// The demands of the paths from one start.
struct WitnessBuilder<'a> {
    constraints: &'a PbConstraints<'a>,
    mutant: &'a Mutant,
    state: &'a State,
    moves: BTreeMap<State, Pattern>,
    cubes: Vec<Demand>,
}

impl WitnessBuilder<'_> {
    /// Demands the one flip by which each of `states` becomes the next.
    fn demand_route(&mut self, states: &[State]) {
        for step in states.windows(2) {
            for value in GeneValue::new_in(&step[1], &step[0]) {
                self.demand_move(step[0].clone(), value);
            }
        }
    }

    fn demand_move(&mut self, state: State, value: GeneValue) {
        let next = self.moves.entry(state).or_insert(Pattern::unknown_for(self.state.genes()));
        next.set(value.gene(), Some(value.is_on()));
    }

    /// Demands each move that `goal` needs, and each that those need in turn. A gene that moves but
    /// is to end as it began must also move back.
    fn demand_reachable(&mut self, range: &ReachableCube, goal: &State) {
        let mut needed = ValueSet::empty(goal.genes());
        let differing = GeneValue::new_in(goal, self.state);
        let mut todo: Vec<GeneValue> = differing.filter(|&value| needed.insert(value)).collect();
        while let Some(value) = todo.pop() {
            let is_possible = |term: GeneValue| match range.is_at_start(value) {
                true => range.has(term),
                false => range.is_earlier(term, value),
            };
            let mut helpers: Vec<GeneValue> =
                self.constraints[value].terms.iter().map(|term| term.0).collect();
            helpers.retain(|&term| is_possible(term) && !range.is_at_start(term));
            helpers.sort_by_key(|&term| !needed.has(term));
            let mut state = self.state.clone();
            for helper in helpers {
                if self.constraints.holds_over(value, |term| term.is_in(&state)) {
                    break;
                }
                state.set(helper.gene(), helper.is_on());
                if needed.insert(helper) {
                    todo.extend([helper, !helper]);
                }
            }
            self.demand_move(state, value);
        }
    }

    /// Demands that some gene stays away from its value in `goal`. Where that rests on a frozen
    /// gene, it also demands that this one could not have come back, in the round that froze it.
    fn demand_unreachable(&mut self, reach: &Reachability, goal: &State) {
        let support_size = |&value: &GeneValue| {
            let mut support = ValueSet::empty(goal.genes());
            collect_support(self.constraints, vec![value], &mut support, |_, term| {
                Some(!reach.range.has(!term))
            });
            support.len()
        };
        let apart = reach.range.fixed().filter(|value| !value.is_in(goal)).min_by_key(support_size);
        let (mut claims, mut range) = (vec![Vec::new(); reach.rounds], ReachableCube::default());
        claims[reach.rounds - 1].extend(apart);
        for round in (0..reach.rounds).rev() {
            let frozen_in = |gene: Gene| reach.frozen_after[gene].filter(|&after| after < round);
            if !claims[round].is_empty() {
                range.widen(self.constraints, self.state, |gene| frozen_in(gene).is_some());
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
        range: &ReachableCube,
        values: Vec<GeneValue>,
        frozen: impl Fn(Gene) -> bool,
    ) -> ValueSet {
        let (genes, is_fixed) = (self.state.genes(), |value: GeneValue| !range.has(!value));
        let mut support = ValueSet::empty(genes);
        collect_support(self.constraints, values, &mut support, |value, term| {
            (!frozen(value.gene())).then(|| is_fixed(term))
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
