//! Changes to one gene's rule that keep a network exact.
//!
//! Take the states in which every other gene stands still. In an exact network they are the
//! targets, and the states that this gene alone breaks. Any rule that holds the first and breaks
//! the second keeps the network exact, so one search serves many proposals.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::examples::Examples;
use crate::rule::Rule;
use crate::search::Solver;
use crate::wiring::permitted;
use crate::{Budget, Rng, Sign, State, Targets, Wiring};

/// Proposals do not raise a weight above this.
const LARGEST_NEW_WEIGHT: i64 = 9;
/// Keeps every sum inside an `i16`, which the check for cycles needs.
const LARGEST_TOTAL_WEIGHT: i64 = 12_000;

pub(super) struct Editor<'a> {
    pub rules: Vec<Rule>,
    /// The work done so far.
    pub work: Budget,
    targets: &'a Targets,
    wiring: Option<&'a Wiring>,
    solver: Solver,
    /// A search that needs more steps than this counts as failed, so proofs stay quick.
    search_steps: u64,
    gene: usize,
    regulators: Vec<(usize, Sign)>,
    regulator_set: State,
    examples: Examples,
    examples_complete: bool,
}

impl<'a> Editor<'a> {
    /// An editor for `rules`, if they are proven exact within `budget`.
    pub fn new(
        rules: Vec<Rule>,
        targets: &'a Targets,
        wiring: Option<&'a Wiring>,
        mut budget: Budget,
    ) -> Option<Self> {
        let holds = |state: &State| {
            rules.iter().zip(state.values()).all(|(r, on)| (r.excess(state) >= 0) == on)
        };
        let mut solver = Solver::default();
        let is_exact = targets.states().iter().all(holds)
            && solver.solve(&rules, None, &mut budget, |state| targets.position(state).is_some());
        is_exact.then(|| Self {
            regulator_set: State::all_off(rules.len()),
            rules,
            work: Budget::unlimited(),
            targets,
            wiring,
            solver,
            search_steps: 200_000 + 4 * budget.spent(),
            gene: 0,
            regulators: Vec::new(),
            examples: Examples::default(),
            examples_complete: false,
        })
    }

    /// Makes `gene` the one to edit, and lists what its rule must do.
    pub fn focus(&mut self, gene: usize) {
        let genes = self.rules.len();
        if self.wiring.is_some() || self.regulators.is_empty() {
            self.regulators = permitted(self.wiring, gene, genes);
            self.regulator_set = State::all_off(genes);
            self.regulators.iter().for_each(|regulator| self.regulator_set.set(regulator.0, true));
        }
        self.gene = gene;
        self.examples.clear();
        let states = self.targets.states();
        states.iter().for_each(|target| self.examples.push(target, target.get(gene)));
        self.work.spend((states.len() + genes) as u64);

        if self.rules.iter().all(|rule| rule.weight_of(gene) == 0) {
            // No gene reads this one, so it alone breaks just the targets with it flipped.
            for target in states {
                let mut flipped = target.clone();
                flipped.set(gene, !target.get(gene));
                self.examples.push(&flipped, target.get(gene));
            }
            self.examples_complete = true;
            return;
        }
        let negated = self.rules[gene].negated();
        let rule = std::mem::replace(&mut self.rules[gene], negated);
        let (limit, mut budget) = (256 + 4 * states.len(), Budget::new(self.search_steps));
        self.examples_complete = self.solver.solve(&self.rules, None, &mut budget, |state| {
            self.examples.push(state, !state.get(gene));
            self.examples.len() < limit
        });
        self.rules[gene] = rule;
        self.work.spend(budget.spent());
    }

    /// Whether the network is exact after the focused gene took a rule that fits its examples.
    pub fn is_still_exact(&mut self) -> bool {
        if self.examples_complete {
            return true;
        }
        let mut budget = Budget::new(self.search_steps);
        let is_exact = self.solver.solve(&self.rules, None, &mut budget, |state| {
            let is_target = self.targets.position(state).is_some();
            if !is_target {
                self.examples.push(state, !state.get(self.gene));
            }
            is_target
        });
        self.work.spend(budget.spent());
        is_exact
    }

    /// The focused rule rounded so that its largest weight is `largest`, if that fits.
    pub fn rounded(&mut self, largest: i64) -> Option<Rule> {
        let rule = &self.rules[self.gene];
        self.examples.choose_only(rule.inputs.iter().map(|input| input.0));
        let patterns = self.examples.patterns();
        self.work.spend(std::mem::take(&mut self.examples.steps) + patterns.size());
        patterns.rescale(rule, largest)
    }

    /// A random other rule that fits the examples and has at most `most_inputs` inputs.
    pub fn propose(&mut self, most_inputs: usize, rng: &mut Rng) -> Option<Rule> {
        let proposal = self.choose_regulators(most_inputs, rng).and_then(|()| self.fit(rng));
        self.work.spend(20 + std::mem::take(&mut self.examples.steps));
        let current = &self.rules[self.gene];
        proposal.filter(|rule| {
            let is_same = rule.threshold == current.threshold
                && rule.inputs.len() == current.inputs.len()
                && rule.inputs.iter().all(|input| current.inputs.contains(input));
            !is_same
                && rule.largest_weight() <= current.largest_weight().max(LARGEST_NEW_WEIGHT)
                && rule.total_weight() <= LARGEST_TOTAL_WEIGHT
        })
    }

    /// Drops some of the present regulators, then adds others until they determine the labels.
    fn choose_regulators(&mut self, most_inputs: usize, rng: &mut Rng) -> Option<()> {
        let mut kept: Vec<usize> = self.rules[self.gene].inputs.iter().map(|i| i.0).collect();
        kept.shuffle(rng);
        let dropped = *[0, 1, 1, 1, 1, 2, 2, 3, usize::MAX].choose(rng)?;
        kept.truncate(kept.len().saturating_sub(dropped));
        self.examples.choose_only(kept);
        while !self.examples.are_told_apart() {
            let room = most_inputs.checked_sub(self.examples.chosen.len()).filter(|&r| r > 0)?;
            let (regulator, suffices) =
                self.examples.helpful_regulator(&self.regulator_set, rng)?;
            if room == 1 && !suffices {
                return None;
            }
            self.examples.choose(regulator);
        }
        // Regulators that determine the labels may still be too few to do it with one threshold.
        while self.examples.chosen.len() < most_inputs && rng.random_bool(0.5) {
            let (regulator, _) = *self.regulators.choose(rng)?;
            if !self.examples.chosen.contains(&regulator) {
                self.examples.choose(regulator);
            }
        }
        Some(())
    }

    fn fit(&mut self, rng: &mut Rng) -> Option<Rule> {
        let (current, chosen) = (&self.rules[self.gene], &self.examples.chosen);
        let sign = |&source: &usize| self.wiring.and_then(|w| w.sign(source, self.gene));
        let signs: Vec<Sign> = chosen.iter().map(|j| sign(j).unwrap_or(Sign::Either)).collect();
        let is_warm = rng.random_bool(if chosen.len() > 4 { 0.8 } else { 0.3 });
        let start = |&source: &usize| match current.weight_of(source) {
            weight if is_warm && weight != 0 => weight,
            _ => rng.random_range(-1..=1),
        };
        let weights = chosen.iter().map(start).collect();
        self.examples.patterns().fit(weights, &signs, rng, &mut self.examples.steps)
    }
}
