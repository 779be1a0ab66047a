//! Whether cells escape a control: whether some attractor of asynchronous updates lacks the wanted
//! values, although every minimal trap space has them.
//!
//! Such a motif-avoidant attractor is ruled out by percolation where that fixes the wanted values.
//! Otherwise all states of the genes that bear on them are visited if those are few, and random
//! walks look for it if they are many.

use rand::RngExt;

use super::ControlGoal;
use crate::proof::traps::pseudo_boolean::{GeneValue, PbConstraints};
use crate::proof::traps::reach::ReachableCube;
use crate::proof::traps::walks::settles_with;
use crate::{Budget, Gene, Mutant, Network, Pattern, State, seeded};

/// The most genes whose states are all visited, which takes some milliseconds.
const VISITED_GENES: usize = 14;
/// These walks miss an attractor that catches one cell in twenty less than one time in a hundred.
const WALKS: usize = 100;

/// Looks for attractors without the wanted values, in one network.
pub struct EscapeSearch<'a> {
    constraints: PbConstraints<'a>,
    wanted: &'a Pattern,
    start: Pattern,
    has_start: bool,
}

impl<'a> EscapeSearch<'a> {
    /// With a `start`, only the attractors that its states reach count.
    pub fn new(network: &'a Network, goal: &'a ControlGoal, start: Option<&Pattern>) -> Self {
        let anywhere = Pattern::unknown_for(network.genes().len());
        Self {
            constraints: PbConstraints::new(network.dynamics(), &goal.background),
            wanted: &goal.wanted,
            start: start.unwrap_or(&anywhere).under(&goal.background),
            has_start: start.is_some(),
        }
    }

    /// Whether an attractor is found that lacks the wanted values while the genes of `control` are
    /// held. None if `budget` runs out.
    pub fn escapes(&mut self, control: &Mutant, budget: &mut Budget) -> Option<bool> {
        GeneValue::held_by(control).for_each(|value| self.constraints.hold(value));
        let escapes = self.escapes_from(&self.start.under(control), budget);
        GeneValue::held_by(control).for_each(|value| self.constraints.release(value));
        escapes
    }

    fn escapes_from(&self, start: &Pattern, budget: &mut Budget) -> Option<bool> {
        budget.spend(4 * self.constraints.size).then_some(())?;
        let mut range = ReachableCube::default();
        let at_start = |value: GeneValue| start.value(value.gene()) != Some(!value.is_on());
        range.widen_from(&self.constraints, at_start, |_| false);
        let settled = self.percolated(range.cube());
        if self.wanted.covers(&settled) {
            return Some(false);
        }
        // Every attractor lies in `settled`, but the way there decides which ones a start reaches.
        let (space, start) =
            if self.has_start { (range.cube(), start) } else { (settled.clone(), &settled) };
        match self.upstream_genes(&space) {
            genes if genes.len() <= VISITED_GENES => {
                budget.spend((self.constraints.size / 4 + 50) << genes.len()).then_some(())?;
                Some(self.escapes_among(&genes, &space, start))
            }
            _ => self.escapes_in_a_walk(start, budget),
        }
    }

    /// The trap space `cube`, with every gene fixed whose rule has become a constant in it.
    fn percolated(&self, mut cube: Pattern) -> Pattern {
        let mut todo: Vec<Gene> = Gene::all(cube.genes()).collect();
        while let Some(gene) = todo.pop() {
            let is_possible = |term: GeneValue| cube.value(term.gene()) != Some(!term.is_on());
            let is_forced =
                |on: &bool| !self.constraints.holds_over(GeneValue::new(gene, !on), is_possible);
            if cube.value(gene).is_none()
                && let Some(on) = [false, true].into_iter().find(is_forced)
            {
                cube.set(gene, Some(on));
                todo.extend(self.constraints.readers(gene));
            }
        }
        cube
    }

    /// The genes that are free in `space`, and are wanted or regulate such a gene by way of others.
    fn upstream_genes(&self, space: &Pattern) -> Vec<Gene> {
        let mut todo: Vec<Gene> = GeneValue::known_in(self.wanted).map(GeneValue::gene).collect();
        let (mut genes, mut is_taken) = (Vec::new(), vec![false; space.genes()]);
        while let Some(gene) = todo.pop() {
            if space.value(gene).is_none() && !std::mem::replace(&mut is_taken[gene], true) {
                genes.push(gene);
                let terms = &self.constraints[GeneValue::new(gene, true)].terms;
                todo.extend(terms.iter().map(|term| term.0.gene()));
            }
        }
        genes
    }

    /// Builds the state transition graph of `genes` in `space`. No attractor lacks the wanted
    /// values if every state that `start` reaches can go on to one that never loses them.
    fn escapes_among(&self, genes: &[Gene], space: &Pattern, start: &Pattern) -> bool {
        let mut state = space.lowest().clone();
        let (mut unstable, mut lacks, mut is_start) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..1usize << genes.len() {
            (0..).zip(genes).for_each(|(bit, &gene)| state.set(gene, index >> bit & 1 == 1));
            let flips = |&gene: &Gene| {
                let flipped = GeneValue::new(gene, !state.is_on(gene));
                self.constraints.holds_over(flipped, |term| term.is_in(&state))
            };
            unstable.push(genes.iter().rfold(0, |bits, gene| bits << 1 | usize::from(flips(gene))));
            lacks.push(!self.wanted.matches(&state));
            is_start.push(genes.iter().all(|&gene| start.value(gene) != Some(!state.is_on(gene))));
        }
        let forward = |from: usize, bit: usize| unstable[from] & bit != 0;
        let backward = |to: usize, bit: usize| unstable[to ^ bit] & bit != 0;
        let keeps = closure(lacks, backward).into_iter().map(|may_lack| !may_lack).collect();
        let (may_settle, is_reached) = (closure(keeps, backward), closure(is_start, forward));
        is_reached.into_iter().zip(may_settle).any(|(is_reached, settles)| is_reached && !settles)
    }

    fn escapes_in_a_walk(&self, start: &Pattern, budget: &mut Budget) -> Option<bool> {
        let mut rng = seeded(0);
        for _ in 0..WALKS {
            let state: State =
                start.values().map(|on| on.unwrap_or_else(|| rng.random())).collect();
            if !settles_with(&self.constraints, state, self.wanted, &mut rng, budget)? {
                return Some(true);
            }
        }
        Some(false)
    }
}

/// The `marked` states, by index, and all that they lead to. `leads` is given a state and a bit.
fn closure(mut marked: Vec<bool>, leads: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut todo: Vec<usize> = (0..marked.len()).filter(|&index| marked[index]).collect();
    while let Some(index) = todo.pop() {
        for bit in (0..marked.len().ilog2()).map(|gene| 1 << gene) {
            if leads(index, bit) && !std::mem::replace(&mut marked[index ^ bit], true) {
                todo.push(index ^ bit);
            }
        }
    }
    marked
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Plain;

    /// Whether `start` reaches a state that lacks the wanted values and is in an attractor.
    fn escapes_by_definition(plain: &Plain, start: &Pattern, wanted: &Pattern) -> bool {
        let futures: Vec<_> = plain.states().map(|it| plain.asynchronous_future(&it)).collect();
        let future = |state: &State| &futures[state.words()[0] as usize];
        let recurs =
            |state: &State| future(state).iter().all(|later| future(later).contains(state));
        let mut starts = plain.states().filter(|state| start.matches(state));
        starts.any(|start| future(&start).iter().any(|it| !wanted.matches(it) && recurs(it)))
    }

    #[test]
    fn the_search_and_the_walks_agree_with_the_attractors_by_their_definition() {
        let (mut rng, mut escaped, mut walked) = (seeded(5), 0, 0);
        for round in 0..400 {
            let plain = Plain::sparse(5, &mut rng);
            let mut wanted = Pattern::unknown_for(5);
            wanted.set(Gene(0), Some(rng.random()));
            let control = Mutant::default().with(Gene(rng.random_range(1..5)), rng.random());
            let start = (round % 2 == 0).then(|| Pattern::from(State::random(5, &mut rng)));
            let goal = ControlGoal { wanted, holdable: Vec::new(), background: Mutant::default() };
            let network = plain.scaled(1, 0);
            let mut search = EscapeSearch::new(&network, &goal, start.as_ref());
            let from = search.start.under(&control);
            let truth = escapes_by_definition(&plain.under(&control), &from, &goal.wanted);
            assert_eq!(search.escapes(&control, &mut Budget::unlimited()), Some(truth));

            GeneValue::held_by(&control).for_each(|value| search.constraints.hold(value));
            let by_walks = search.escapes_in_a_walk(&from, &mut Budget::unlimited()).unwrap();
            assert!(truth || !by_walks);
            (escaped, walked) = (escaped + u32::from(truth), walked + u32::from(by_walks));
        }
        assert!(
            (100..350).contains(&escaped) && 100 * walked >= 97 * escaped,
            "{escaped} {walked}"
        );
    }
}
