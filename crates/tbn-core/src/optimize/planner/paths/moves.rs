//! Reachability as clauses: the moves that lead from a start to its ends.
//!
//! A gene moves if its rule changes it in some state, in which each other gene is as at the start
//! or has moved before. That order must be acyclic, which is enforced lazily, as loop formulas are
//! in answer set programming: each cycle in a model is ruled out.

use std::collections::VecDeque;

use batsat::Lit;
use rand::seq::SliceRandom;

use super::endpoint::Endpoint;
use crate::optimize::planner::encoding::Encoding;
use crate::optimize::planner::path_variables::Moves;
use crate::optimize::planner::sat::{Sat, is};
use crate::{Budget, Gene, Rng};

impl Moves {
    /// Adds a clause against the shortest cycle through each gene in the last model, and counts
    /// them.
    pub fn forbid_cycles(&self, sat: &mut Sat) -> usize {
        let chosen = |waits: &Vec<(Gene, Lit)>| {
            waits.iter().copied().filter(|wait| sat.value(wait.1)).collect()
        };
        let mut waits: Vec<Vec<(Gene, Lit)>> = self.waits.iter().map(chosen).collect();
        sat.steps += self.waits.iter().map(|waits| 4 + waits.len() as u64).sum::<u64>();
        let mut cycles = 0;
        for gene in Gene::all(waits.len()) {
            if let Some(cycle) = cycle_through(gene, &waits, &mut sat.steps) {
                sat.add(cycle.into_iter().map(|wait| !wait));
                cycles += 1;
            }
            waits[gene].clear();
        }
        cycles
    }
}

fn cycle_through(first: Gene, waits: &[Vec<(Gene, Lit)>], steps: &mut u64) -> Option<Vec<Lit>> {
    waits[first].first()?;
    let (mut reached_by, mut todo) = (vec![None; waits.len()], VecDeque::from([first]));
    while reached_by[first].is_none() {
        let gene = todo.pop_front()?;
        *steps += waits[gene].len() as u64;
        for &(other, wait) in &waits[gene] {
            if reached_by[other].is_none() {
                reached_by[other] = Some((gene, wait));
                todo.push_back(other);
            }
        }
    }
    let back = std::iter::successors(reached_by[first], |&(gene, _)| {
        reached_by[gene].filter(|_| gene != first)
    });
    Some(back.map(|step| step.1).collect())
}

impl Encoding<'_> {
    /// Demands moves from `start` to each of the `ends` whose selector holds. With `must_return`, a
    /// gene that moved but is to end as it began must be able to move back. None if `budget` runs
    /// out.
    pub(super) fn add_moves(
        &mut self,
        start: &Endpoint,
        ends: &[(Lit, Endpoint)],
        must_return: bool,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<()> {
        let genes = start.entries.len();
        // The solver first tries to move just the genes that differ, one by one in a random order.
        let mut ranks: Vec<usize> = (0..genes).collect();
        ranks.shuffle(rng);
        let differs = |end: &Endpoint, gene: Gene| end.first.is_on(gene) != start.first.is_on(gene);
        let purpose = |gene: Gene| ends.iter().map(|end| &end.1).find(|end| differs(end, gene));
        let mut moves = vec![self.sat.constant(false); genes];
        start.free_genes().for_each(|gene| moves[gene] = self.sat.fresh(purpose(gene).is_some()));

        let mut waits = vec![Vec::new(); genes];
        for gene in start.free_genes() {
            let (own, first) = (start.entries[gene], start.first.is_on(gene));
            let is_before = |other: Gene| {
                ranks[other] < ranks[gene] && purpose(gene).is_some_and(|end| differs(end, other))
            };
            let (state, helpers) = self.state_after(start, &moves, (gene, !own), is_before);
            helpers.iter().for_each(|helper| self.sat.add([!helper.1, moves[gene]]));
            waits[gene] = helpers;
            self.demand_if(moves[gene], gene, state, (!own, !first));
            for (selector, end) in ends {
                let last = end.entries[gene];
                let returns = (must_return
                    && self.sat.known(own).is_none_or(|on| self.sat.known(last) != Some(!on)))
                .then(|| self.sat.fresh(false));
                for on in [false, true] {
                    self.sat.add([!*selector, is(own, on), is(last, !on), moves[gene]]);
                    returns.iter().for_each(|&returns| {
                        self.sat.add([!*selector, is(own, on), is(last, on), !moves[gene], returns])
                    });
                }
                if let Some(returns) = returns {
                    let (state, _) = self.state_after(start, &moves, (gene, own), |_| false);
                    self.demand_if(returns, gene, state, (own, first));
                }
            }
            self.pay(budget)?;
        }
        self.paths.moves.push(Moves { waits });
        Some(())
    }

    /// A state in which `gene` may take the value `next`: the `start`, in which regulators that
    /// move may have done so. Each of those comes with the statement that it has.
    fn state_after(
        &mut self,
        start: &Endpoint,
        moves: &[Lit],
        (gene, next): (Gene, Lit),
        first: impl Fn(Gene) -> bool,
    ) -> (Vec<Lit>, Vec<(Gene, Lit)>) {
        let (regulators, sat) = (&self.functions[gene].regulators, &mut self.sat);
        let (mut state, mut helpers) = (start.entries.clone(), Vec::new());
        for &(source, _) in &regulators.list {
            let entry = start.entries[source];
            let may_help = sat
                .known(entry)
                .zip(sat.known(next))
                .is_none_or(|(on, next)| regulators.allows(source, on != next));
            let is_leaving = source == gene && next != entry;
            if !may_help || is_leaving || start.mutant.value(source).is_some() {
                continue;
            }
            let has_moved = sat.fresh(first(source));
            sat.add([!has_moved, moves[source]]);
            helpers.push((source, has_moved));
            state[source] = match sat.known(entry) {
                Some(on) => is(has_moved, !on),
                None => {
                    let now = sat.fresh(start.first.is_on(source) != first(source));
                    [false, true]
                        .into_iter()
                        .for_each(|on| sat.add([has_moved, is(entry, on), is(now, !on)]));
                    now
                }
            };
        }
        (state, helpers)
    }
}
