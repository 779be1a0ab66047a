//! The neighbourhood of finishing's local search: new rules for one gene that keep a network
//! fitting.
//!
//! Take the states of a condition in which every other gene stands still. They are its fixed
//! points, and the states that this gene alone breaks. Any rule that meets the demands and breaks
//! those of the latter that are unwanted keeps the network fitting, so one search of each
//! condition serves many proposals.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::labelled::LabelledStates;
use crate::model::regulators::Regulators;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::proof::effect::is_effective;
use crate::proof::search::Solver;
use crate::proof::separation::{self, Separation};
use crate::{Budget, Gene, Problem, Rng, Sign};

/// Proposals do not raise a weight above this.
const LARGEST_NEW_WEIGHT: i64 = 9;
/// Keeps every sum inside an `i16`, which the check for cycles needs.
const LARGEST_TOTAL_WEIGHT: i64 = 12_000;

pub(super) struct RuleEditor<'a> {
    pub rules: Vec<Rule>,
    /// The work done so far.
    pub work: Budget,
    pub problem: &'a Problem,
    completion: &'a Completion,
    solver: Solver,
    /// A search that needs more steps than this counts as failed, so proofs stay quick.
    search_steps: u64,
    pub gene: Gene,
    pub examples: LabelledStates,
    /// The conditions whose states are not all among the examples.
    unlisted: Vec<usize>,
}

impl<'a> RuleEditor<'a> {
    /// An editor for `rules`, if they are proven to fit `completion` within `budget`.
    pub fn new(
        rules: Vec<Rule>,
        problem: &'a Problem,
        completion: &'a Completion,
        mut budget: Budget,
    ) -> Option<Self> {
        let meets_demands = |gene: Gene| {
            completion.cases(gene).all(|case| rules[gene].meets(case))
                && completion.witness.unmet_corner(gene, &rules[gene]).is_none()
        };
        let mut solver = Solver::default();
        let fits = Gene::all(rules.len()).all(meets_demands)
            && problem.required().all(|(source, target)| is_effective(&rules[target], source))
            && (0..problem.conditions.len()).all(|at| {
                completion.each_unwanted(
                    (problem, at),
                    &rules,
                    (&mut solver, None),
                    &mut budget,
                    |_| false,
                )
            });
        fits.then(|| Self {
            rules,
            work: budget.sibling(u64::MAX),
            problem,
            completion,
            solver,
            search_steps: 200_000 + 4 * budget.spent() / problem.conditions.len() as u64,
            gene: Gene(0),
            examples: LabelledStates::default(),
            unlisted: Vec::new(),
        })
    }

    /// Makes `gene` the one to edit, and lists what its rule must do.
    pub fn focus(&mut self, gene: Gene) {
        self.gene = gene;
        self.examples.clear();
        self.unlisted.clear();
        self.completion.cases(gene).for_each(|(state, on)| self.examples.push(state, on));
        for (corner, on) in self.completion.witness.corners(gene, &self.rules[gene]) {
            self.examples.push(&corner, on);
        }
        self.work.spend((self.examples.len() + self.rules.len()) as u64);

        let is_unread =
            std::cell::LazyCell::new(|| self.rules.iter().all(|rule| rule.weight_of(gene) == 0));
        let is_unread = self.problem.conditions.iter().any(|c| c.is_closed) && *is_unread;
        let negated = self.rules[gene].negated();
        let rule = std::mem::replace(&mut self.rules[gene], negated);
        for (at, condition) in self.problem.conditions.iter().enumerate() {
            if condition.mutant.value(gene).is_some() {
                continue;
            }
            if is_unread && condition.is_closed {
                // No gene reads this one, so it alone breaks just the rows with it flipped.
                for state in self.completion.states(condition) {
                    let mut flipped = state.clone();
                    flipped.set(gene, !state.is_on(gene));
                    self.examples.push(&flipped, state.is_on(gene));
                }
            } else if !self.gather(at, 256 + 3 * condition.wanted.len()).0 {
                self.unlisted.push(at);
            }
        }
        self.rules[gene] = rule;
    }

    /// Adds up to `limit` unwanted fixed points of a condition as states that the focused gene
    /// must break. Tells whether there are no more, and whether there were any.
    fn gather(&mut self, condition: usize, limit: usize) -> (bool, bool) {
        let Self { problem, completion, rules, solver, examples, gene, .. } = self;
        let before = examples.len();
        let is_whole = self.work.spend(0)
            && self.work.part(self.search_steps, |budget| {
                completion.each_unwanted(
                    (problem, condition),
                    rules,
                    (solver, None),
                    budget,
                    |state| {
                        examples.push(state, !state.is_on(*gene));
                        examples.len() - before < limit
                    },
                )
            });
        (is_whole, examples.len() > before)
    }

    /// Whether the network still fits after the focused gene took a rule that fits its examples.
    pub fn still_fits(&mut self) -> bool {
        if let Some((corner, on)) =
            self.completion.witness.unmet_corner(self.gene, &self.rules[self.gene])
        {
            self.examples.push(&corner, on);
            return false;
        }
        let mut required = self.problem.required().filter(|edge| edge.1 == self.gene);
        required.all(|(source, _)| is_effective(&self.rules[self.gene], source))
            && (0..self.unlisted.len()).all(|at| self.gather(self.unlisted[at], 1) == (true, false))
    }

    /// `rule` rounded so that its largest weight is `largest`, if that fits the examples.
    pub fn rounded(&mut self, rule: &Rule, largest: i64) -> Option<Rule> {
        self.examples.choose_only(rule.inputs.iter().map(|input| input.0));
        let table = self.examples.table();
        self.work.spend(std::mem::take(&mut self.examples.steps) + table.size());
        table.rescale(rule, largest)
    }

    /// A rule that fits the examples with the present regulators but `source`, if a linear program
    /// finds one.
    pub fn without(&mut self, source: Gene) -> Option<Rule> {
        let (genes, permitted) = (self.rules.len(), &self.problem.permitted[self.gene]);
        let others = self.rules[self.gene].inputs.iter().filter(|input| input.0 != source);
        let mut others: Vec<_> =
            others.filter_map(|input| Some((input.0, permitted.sign(input.0)?))).collect();
        others.sort_unstable_by_key(|regulator| regulator.0);
        let examples = self.examples.labelled(genes);
        let cases: Vec<_> = examples.iter().map(|(state, on)| (state, *on)).collect();
        self.work.spend((genes * cases.len()) as u64);
        match separation::search(&Regulators::new(others, genes), &cases, |_, _| 1, &mut self.work)
        {
            Separation::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// A random other rule that fits the examples and has at most `most_inputs` inputs.
    pub fn propose(&mut self, most_inputs: usize, rng: &mut Rng) -> Option<Rule> {
        let proposal = self.choose_regulators(most_inputs, rng).and_then(|()| self.train_rule(rng));
        self.accept_if_modest(proposal)
    }

    /// Pays for `proposal`, and keeps it if it is new and its weights are modest.
    pub fn accept_if_modest(&mut self, proposal: Option<Rule>) -> Option<Rule> {
        self.work.spend(20 + std::mem::take(&mut self.examples.steps));
        let current = &self.rules[self.gene];
        let believed =
            self.problem.believed.as_ref().map_or(0, |graph| graph[self.gene].list.len());
        let largest = LARGEST_NEW_WEIGHT + 4 * believed as i64;
        proposal.filter(|rule| {
            let is_same = rule.threshold == current.threshold
                && rule.inputs.len() == current.inputs.len()
                && rule.inputs.iter().all(|input| current.inputs.contains(input));
            !is_same
                && rule.largest_weight() <= current.largest_weight().max(largest)
                && rule.total_weight() <= LARGEST_TOTAL_WEIGHT
        })
    }

    /// Drops some of the present regulators, then adds others until they determine the labels.
    fn choose_regulators(&mut self, most_inputs: usize, rng: &mut Rng) -> Option<()> {
        let mut kept: Vec<Gene> = self.rules[self.gene].inputs.iter().map(|i| i.0).collect();
        kept.shuffle(rng);
        let dropped = *[0, 1, 1, 1, 1, 2, 2, 3, usize::MAX].choose(rng)?;
        kept.truncate(kept.len().saturating_sub(dropped));
        kept.extend(
            self.problem
                .required()
                .filter(|edge| edge.1 == self.gene)
                .map(|edge| edge.0)
                .filter(|j| !kept.contains(j))
                .collect::<Vec<_>>(),
        );
        self.extend_regulators(kept, most_inputs, rng)
    }

    /// Chooses `kept`, then others until they determine the labels, up to `most_inputs` in all.
    pub fn extend_regulators(
        &mut self,
        kept: Vec<Gene>,
        most_inputs: usize,
        rng: &mut Rng,
    ) -> Option<()> {
        let permitted = &self.problem.permitted[self.gene];
        self.examples.choose_only(kept);
        while !self.examples.are_told_apart() {
            let room = most_inputs.checked_sub(self.examples.chosen.len()).filter(|&r| r > 0)?;
            let (regulator, suffices) = self.examples.helpful_regulator(&permitted.all, rng)?;
            if room == 1 && !suffices {
                return None;
            }
            self.examples.choose(regulator);
        }
        // Regulators that determine the labels may still be too few to do it with one threshold.
        while self.examples.chosen.len() < most_inputs && rng.random_bool(0.5) {
            let (regulator, _) = *permitted.list.choose(rng)?;
            if !self.examples.chosen.contains(&regulator) {
                self.examples.choose(regulator);
            }
        }
        Some(())
    }

    fn train_rule(&mut self, rng: &mut Rng) -> Option<Rule> {
        let (current, chosen) = (&self.rules[self.gene], &self.examples.chosen);
        let sign = |&source: &Gene| self.problem.permitted[self.gene].sign(source);
        let signs: Vec<Sign> = chosen.iter().map(|j| sign(j).unwrap_or(Sign::Either)).collect();
        let is_warm = rng.random_bool(if chosen.len() > 4 { 0.8 } else { 0.3 });
        let start = |&source: &Gene| match current.weight_of(source) {
            weight if is_warm && weight != 0 => weight,
            _ => rng.random_range(-1..=1),
        };
        let weights = chosen.iter().map(start).collect();
        self.examples.table().perceptron(weights, &signs, None, rng, &mut self.examples.steps)
    }
}
