//! The rules that a prior suggests before any evidence is seen.
//!
//! The default is the usual reading of a signed graph: some activator is on and no inhibitor is.
//! Random nested canalising functions add variety between runs.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Problem;
use super::completion::Completion;
use crate::model::rule::Rule;
use crate::{Gene, Network, Rng, Sign, Weights};

/// Past this many regulators, nested canalising rules need weights too large to learn.
pub(crate) const CANALISING_INPUTS: usize = 9;

/// The share of genes that start from a random nested canalising rule, so that runs differ. Up to
/// 0.3 this predicted mutants about as well as none, and at 1 worse.
const CANALISING_SHARE: f64 = 0.2;
/// In such a rule, the chance that an activator's presence, or an inhibitor's absence, is enough.
const SUFFICIENT_ACTIVATORS: f64 = 0.6;
const SUFFICIENT_INHIBITORS: f64 = 0.25;
/// An inhibitor outweighs at most this many activators. Databases give some genes a hundred, and
/// descent takes thousands of steps to undo weights of that size.
const STRONGEST_INHIBITOR: i64 = 8;

/// The regulators that a rule keeps of a dense prior.
const SCREENED_INPUTS: usize = 3;
/// A network with a larger weight than this is no start, for descent takes too long to undo it.
const LARGEST_START: i64 = 128;

/// One rule for each gene, which training starts from. Under a prior each run draws its own.
#[derive(Debug, Clone)]
pub struct PriorRules {
    pub(crate) rules: Vec<Rule>,
}

/// The expected regulators of `gene`, each with whether it activates. One of either sign is left to
/// `choose`, which may drop it.
pub(crate) fn signed_inputs(
    problem: &Problem,
    gene: Gene,
    mut choose: impl FnMut(Gene) -> Option<bool>,
) -> Vec<(Gene, bool)> {
    let signed = |&(source, sign): &(Gene, Sign)| match sign {
        Sign::Either => Some((source, choose(source)?)),
        sign => Some((source, sign == Sign::Activates)),
    };
    problem.expected(gene).iter().filter_map(signed).collect()
}

/// The odds ratio of these `pairs` of a source's and its target's value, as a probability.
/// Haldane's correction keeps it finite.
pub(crate) fn chance_of_activation(pairs: impl Iterator<Item = (bool, bool)>) -> f64 {
    let mut counts = [[0.5; 2]; 2];
    pairs.for_each(|(source, target)| counts[usize::from(source)][usize::from(target)] += 1.0);
    let (along, against) = (counts[0][0] * counts[1][1], counts[0][1] * counts[1][0]);
    along / (along + against)
}

/// On when some activator is on and no inhibitor is. Without activators, on unless inhibited.
pub(crate) fn some_activator_and_no_inhibitor(inputs: &[(Gene, bool)]) -> Rule {
    let activators = inputs.iter().filter(|input| input.1).count() as i64;
    let weight = |&(source, activates): &(Gene, bool)| {
        (source, if activates { 1 } else { -activators.clamp(1, STRONGEST_INHIBITOR) })
    };
    Rule::new(inputs.iter().map(weight), i64::from(activators > 0 || inputs.is_empty()))
}

/// A random rule in which each regulator in turn either settles the value or leaves it to the
/// rest.
pub(crate) fn nested_canalising(inputs: &[(Gene, bool)], rng: &mut Rng) -> Rule {
    let mut order = inputs.to_vec();
    order.shuffle(rng);
    // Built from the innermost regulator outward, over "an activator is on or an inhibitor off".
    let (mut gains, mut total, mut needed) = (Vec::new(), 0, 1);
    for (source, activates) in order {
        let suffices = total == 0
            || rng.random_bool(if activates {
                SUFFICIENT_ACTIVATORS
            } else {
                SUFFICIENT_INHIBITORS
            });
        let gain = if suffices { needed } else { total - needed + 1 };
        needed += if suffices { 0 } else { gain };
        total += gain;
        gains.push((source, if activates { gain } else { -gain }));
    }
    let inhibition: i64 = gains.iter().map(|input| input.1.min(0)).sum();
    Rule::new(gains, needed + inhibition)
}

impl PriorRules {
    /// Draws the rules, if there is a prior. An edge of either sign gets the one with which it
    /// follows its target's demands, give or take chance. Of a dense prior, a rule has only the
    /// regulators that its demands follow most closely (marginal screening).
    pub fn draw(problem: &Problem, completion: &Completion, rng: &mut Rng) -> Option<Self> {
        let is_dense = problem.prior().map(|_| problem.has_dense_prior())?;
        let rule = |gene: Gene| {
            let activation = |source| {
                let pairs = completion.cases(gene).map(|(state, on)| (state.is_on(source), on));
                chance_of_activation(pairs)
            };
            let mut inputs =
                signed_inputs(problem, gene, |source| Some(rng.random_bool(activation(source))));
            if is_dense {
                inputs.shuffle(rng);
                inputs.sort_by_cached_key(|&(source, activates)| {
                    let chance = activation(source);
                    (1e6 * if activates { 1.0 - chance } else { chance }) as u32
                });
                inputs.truncate(SCREENED_INPUTS);
            }
            match (1..=CANALISING_INPUTS).contains(&inputs.len())
                && rng.random_bool(CANALISING_SHARE)
            {
                true => nested_canalising(&inputs, rng),
                false => some_activator_and_no_inhibitor(&inputs),
            }
        };
        Some(Self { rules: Gene::all(problem.genes().len()).map(rule).collect() })
    }

    /// The default rules over the expected edges that have a sign.
    pub fn of_edges(problem: &Problem) -> Self {
        let rule = |gene| some_activator_and_no_inhibitor(&signed_inputs(problem, gene, |_| None));
        Self { rules: Gene::all(problem.genes().len()).map(rule).collect() }
    }

    /// The rules of `network`, if finishing has made its numbers small integers.
    pub fn of_network(network: &Network) -> Option<Self> {
        let rules = &network.dynamics().rules;
        let is_small = |rule: &Rule| rule.error == 0 && rule.largest_weight() <= LARGEST_START;
        rules.iter().all(is_small).then(|| Self { rules: rules.clone() })
    }

    /// Whether the rules have an edge of this direction.
    pub fn uses(&self, source: Gene, target: Gene, activates: bool) -> bool {
        self.rules[target].weight_of(source).signum() == if activates { 1 } else { -1 }
    }

    /// The rules as W and b, with a margin of 1 on either side of each threshold.
    pub fn weights(&self) -> Weights {
        let genes = self.rules.len();
        let mut weights = Weights::new(vec![0.0; genes * genes], vec![0.0; genes]);
        for (gene, rule) in Gene::all(genes).zip(&self.rules) {
            let doubled = rule.inputs.iter().map(|&(source, weight)| (source, 2 * weight));
            weights.set_rule(gene, &Rule::new(doubled, 2 * rule.threshold - 1));
        }
        weights
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::genes;
    use crate::{Evidence, State, Wiring, seeded};

    #[test]
    fn of_a_dense_prior_a_rule_starts_with_the_regulators_that_it_follows() {
        // Each of the last 15 genes copies one of the first 15.
        let mut rng = seeded(1);
        let mut state = |_| {
            let half = State::random(15, &mut rng);
            half.values().chain(half.values()).collect()
        };
        let targets = Evidence::of_states(genes(30), (0..40).map(&mut state).collect()).unwrap();
        for (in_degree, kept) in [(6, 6), (20, SCREENED_INPUTS)] {
            let mut prior = Wiring::default();
            for (gene, offset) in (0..30).flat_map(|gene| (0..in_degree).map(move |it| (gene, it)))
            {
                prior.add(Gene((gene + 15 - offset + 30) % 30), Gene(gene), Sign::Activates);
            }
            let problem = Problem::new(targets.clone()).with_prior(Some(prior)).unwrap();
            let completion = Completion::known(&problem).unwrap();
            let start = PriorRules::draw(&problem, &completion, &mut rng).unwrap();
            for (gene, rule) in start.rules.iter().enumerate() {
                assert_eq!(rule.inputs.len(), kept);
                assert!(start.uses(Gene((gene + 15) % 30), Gene(gene), true));
            }
        }
    }
}
