//! Proposals and costs for finishing under a prior.
//!
//! The perceptron starts from one of four rules: the run's prior rule, "some activator and no
//! inhibitor", a random nested canalising rule, or the present rule perturbed. Only edges count in
//! the cost, so nothing draws a rule toward the prior's, and any rule may give way to another as
//! cheap.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::editor::RuleEditor;
use crate::model::rule::Rule;
use crate::problem::prior_rules::{
    CANALISING_INPUTS, nested_canalising, some_activator_and_no_inhibitor,
};
use crate::problem::score::Cost;
use crate::proof::effect::is_effective;
use crate::{Gene, Problem, Rng, Sign};

/// The problem's cost of `rule`, in which a believed edge without effect goes unused.
pub(super) fn cost(problem: &Problem, gene: Gene, rule: &Rule) -> Cost {
    let effective = rule.inputs.iter().copied().filter(|input| is_effective(rule, input.0));
    Cost {
        size: Cost::of_rule(problem, gene, &Rule::new(effective, 0)).size,
        ..Cost::of_rule(problem, gene, rule)
    }
}

impl RuleEditor<'_> {
    /// A random other rule over the believed regulators that fits the examples and has at most
    /// `most_added` other edges.
    pub fn propose_near(
        &mut self,
        prior_rule: &Rule,
        most_added: usize,
        rng: &mut Rng,
    ) -> Option<Rule> {
        let proposal = self.train_near(prior_rule, most_added, rng);
        self.work.spend(400 + 100 * prior_rule.inputs.len() as u64);
        self.accept_if_modest(proposal)
            .filter(|rule| Cost::of_rule(self.problem, self.gene, rule).added <= most_added)
    }

    fn train_near(&mut self, prior_rule: &Rule, most_added: usize, rng: &mut Rng) -> Option<Rule> {
        let (problem, current) = (self.problem, self.rules[self.gene].clone());
        let (believed, permitted) =
            (&problem.believed.as_ref()?[self.gene], &problem.permitted[self.gene]);
        let added = current.inputs.iter().filter(|input| !believed.allows(input.0, input.1 > 0));
        let mut added: Vec<Gene> = added.map(|input| input.0).collect();
        added.shuffle(rng);
        let room = if rng.random() { most_added } else { most_added.saturating_sub(1) };
        added.truncate(
            added.len().saturating_sub(*[0, 0, 1, 1, 1, 2, usize::MAX].choose(rng)?).min(room),
        );
        if added.len() < room && rng.random_bool(0.5) {
            let other = self.helpful_addition(&added, rng);
            added.extend(other.filter(|other| !added.contains(other)));
        }
        let mut kept: Vec<Gene> = believed.list.iter().map(|input| input.0).collect();
        let most_inputs =
            kept.len() + room - added.iter().filter(|&&source| believed.all.is_on(source)).count();
        kept.extend(added.iter().filter(|&&source| !believed.all.is_on(source)));
        self.extend_regulators(kept, most_inputs, rng)?;

        let sign = |source: &Gene| {
            believed.sign(*source).filter(|_| !added.contains(source)).or(permitted.sign(*source))
        };
        let signs: Vec<Sign> = self.examples.chosen.iter().filter_map(sign).collect();
        let signed = |(&source, &sign): (&Gene, &Sign)| match (sign, current.weight_of(source)) {
            (Sign::Either, weight) if weight != 0 && rng.random_bool(0.8) => (source, weight > 0),
            (Sign::Either, _) => (source, rng.random()),
            (sign, _) => (source, sign == Sign::Activates),
        };
        let inputs: Vec<(Gene, bool)> =
            self.examples.chosen.iter().zip(&signs).map(signed).collect();
        let start = match rng.random_range(0..8) {
            0 => prior_rule.clone(),
            1 => some_activator_and_no_inhibitor(&inputs),
            2..5 if (1..=CANALISING_INPUTS).contains(&inputs.len()) => {
                nested_canalising(&inputs, rng)
            }
            _ => perturbed(&current, &inputs, rng),
        };
        let weights = inputs.iter().map(|input| start.weight_of(input.0)).collect();
        self.examples.table().perceptron(
            weights,
            &signs,
            Some(start.threshold),
            rng,
            &mut self.examples.steps,
        )
    }

    /// A regulator that orders two examples which the believed ones and `added` cannot.
    fn helpful_addition(&mut self, added: &[Gene], rng: &mut Rng) -> Option<Gene> {
        let (believed, permitted) =
            (&self.problem.believed.as_ref()?[self.gene], &self.problem.permitted[self.gene]);
        let free = added.iter().map(|&source| (source, Sign::Either));
        let regulators: Vec<(Gene, Sign)> = believed.list.iter().copied().chain(free).collect();
        self.examples.ordering_regulator(&regulators, &permitted.all, rng)
    }
}

/// `rule` over `inputs`, with a few weights changed by one and perhaps all of them doubled first.
fn perturbed(rule: &Rule, inputs: &[(Gene, bool)], rng: &mut Rng) -> Rule {
    let (scale, chance) = (rng.random_range(1..=2), (1.5 / inputs.len().max(1) as f64).min(0.5));
    let threshold = scale * rule.threshold + rng.random_range(-1..=1);
    let weight = |&(source, activates): &(Gene, bool)| {
        let size = scale * rule.weight_of(source).abs();
        let change = if rng.random_bool(chance) { rng.random_range(0..=1) * 2 - 1 } else { 0 };
        let size = if size == 0 { i64::from(rng.random_bool(0.7)) } else { (size + change).max(1) };
        (source, if activates { size } else { -size })
    };
    Rule::new(inputs.iter().map(weight), threshold)
}
