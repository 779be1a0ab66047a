//! The proposal distribution of denoising: small changes to a rule, fresh draws, and changes that
//! repair one failed case.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::conditional::{ConditionalCost, RuleCost};
use crate::model::rule::Rule;
use crate::problem::prior_rules::{
    chance_of_activation, nested_canalising, signed_inputs, some_activator_and_no_inhibitor,
};
use crate::{Gene, Problem, Rng, Sign};

/// The largest total weight of a rule, which keeps its sums in 16 bits.
const MOST_WEIGHT: i64 = 4000;
/// The proposals for a gene in one sweep, for each pair of its inputs, and at most. A gene counts
/// as having at least three inputs, and eight if they must all be found.
const PROPOSALS: usize = 4;
const MOST_PROPOSALS: usize = 1500;
const FEWEST_INPUTS: usize = 3;
const UNKNOWN_INPUTS: usize = 8;
/// A fresh draw takes at most this many of the expected regulators.
const DRAWN_INPUTS: usize = 10;
/// How many sources, and how many cases, the choice of a new edge looks at.
const SAMPLED_SOURCES: usize = 12;
const SAMPLED_CASES: usize = 24;

pub(super) struct Proposer<'a> {
    problem: &'a Problem,
    gene: Gene,
    /// The regulators that cost nothing.
    expected: &'a [(Gene, Sign)],
    /// The cases in which the gene should have a value, with that value.
    preferences: Vec<(usize, bool)>,
}

/// The prior's default rule, in which an edge of either sign has the one that the rows suggest.
pub(super) fn first_rule(problem: &Problem, gene: Gene) -> Rule {
    let mut inputs = signed_inputs(problem, gene, |source| {
        let pairs =
            problem.patterns.iter().filter_map(|row| row.value(source).zip(row.value(gene)));
        Some(chance_of_activation(pairs) >= 0.5)
    });
    inputs.truncate(MOST_WEIGHT as usize / 10);
    some_activator_and_no_inhibitor(&inputs)
}

/// `rule` in which `source` has `weight`, and which does as before while `source` is `anchor`.
fn reweighted(rule: &Rule, source: Gene, weight: i64, anchor: bool) -> Rule {
    let others = rule.inputs.iter().copied().filter(|input| input.0 != source);
    Rule::new(
        others.chain([(source, weight)]),
        rule.threshold + (weight - rule.weight_of(source)) * i64::from(anchor),
    )
}

/// `rule` in which the gene is `on` whenever `source` is `value`, and otherwise does as before.
fn overruled(rule: &Rule, (source, value): (Gene, bool), on: bool) -> Rule {
    let rest = reweighted(rule, source, 0, !value);
    let [least, most] = [i64::min, i64::max]
        .map(|side| rest.inputs.iter().map(|input| side(input.1, 0)).sum::<i64>());
    let push =
        if on { (rest.threshold - least).max(1) } else { (rest.threshold - 1 - most).min(-1) };
    reweighted(&rest, source, if value { push } else { -push }, !value)
}

fn scaled(rule: &Rule, factor: i64, slack: i64) -> Rule {
    Rule::new(
        rule.inputs.iter().map(|&(source, weight)| (source, factor * weight)),
        factor * rule.threshold - slack,
    )
}

impl<'a> Proposer<'a> {
    pub fn new(problem: &'a Problem, gene: Gene, conditional: &mut ConditionalCost) -> Self {
        let preferences = conditional
            .preferences()
            .into_iter()
            .enumerate()
            .filter_map(|(case, preference)| Some((case, preference?)))
            .collect();
        Self { problem, gene, expected: problem.expected(gene), preferences }
    }

    /// How many proposals `rule` gets in one sweep.
    pub fn worthwhile(&self, rule: &Rule) -> usize {
        let has_edges = self.problem.prior().or(self.problem.wiring()).is_some();
        let inputs = rule.inputs.len().max(if has_edges { FEWEST_INPUTS } else { UNKNOWN_INPUTS });
        (PROPOSALS * inputs * inputs).min(MOST_PROPOSALS)
    }

    /// A rule other than `rule`, whose cost is `current`; none if the draw gave no permitted one.
    pub fn propose(
        &self,
        rule: &Rule,
        (conditional, current): (&ConditionalCost, &RuleCost),
        rng: &mut Rng,
    ) -> Option<Rule> {
        let proposal = match rng.random_range(0..20) {
            0..2 if !self.expected.is_empty() => self.draw(rule, rng),
            0 => Rule::constant(rng.random()),
            1 => self.add_edge(&Rule::constant(rng.random()), (conditional, current), rng)?,
            2..4 => self.reorder(rule, rng)?,
            4..6 => {
                let &(source, _) = rule.inputs.choose(rng)?;
                reweighted(rule, source, 0, rng.random())
            }
            6 => Rule::new(
                rule.inputs
                    .iter()
                    .map(|&(source, weight)| (source, (weight + weight.signum()) / 2)),
                (rule.threshold + rng.random_range(0..2)).div_euclid(2),
            ),
            7..13 => (0..rng.random_range(1..=2))
                .try_fold(self.refined(rule, rng), |rule, _| self.perturb(&rule, rng))?,
            13..17 => self.targeted_change(rule, (conditional, current), rng)?,
            _ => self.add_edge(rule, (conditional, current), rng)?,
        };
        let is_permitted = proposal
            .inputs
            .iter()
            .all(|input| self.problem.permits(input.0, self.gene, input.1 > 0));
        let size = proposal.total_weight() + proposal.threshold.abs();
        Some(proposal).filter(|proposal| is_permitted && size <= MOST_WEIGHT && proposal != rule)
    }

    /// Sometimes the same function in larger numbers, which leaves room for a finer change.
    fn refined(&self, rule: &Rule, rng: &mut Rng) -> Rule {
        if rng.random_bool(0.25) { scaled(rule, 2, rng.random_range(0..2)) } else { rule.clone() }
    }

    /// Whether `source` activates: as believed, or mostly as it does in `rule`.
    fn sign(rule: &Rule, (source, sign): (Gene, Sign), rng: &mut Rng) -> bool {
        match (sign, rule.weight_of(source)) {
            (Sign::Either, 0) => rng.random(),
            (Sign::Either, weight) => (weight > 0) == rng.random_bool(0.85),
            _ => sign == Sign::Activates,
        }
    }

    /// An expected regulator or a present one, with whether it activates.
    fn regulator(&self, rule: &Rule, rng: &mut Rng) -> Option<(Gene, bool)> {
        let at = rng.random_range(0..(self.expected.len() + rule.inputs.len()).max(1));
        match self.expected.get(at) {
            Some(&listed) => Some((listed.0, Self::sign(rule, listed, rng))),
            None => rule.inputs.get(at - self.expected.len()).map(|input| (input.0, input.1 > 0)),
        }
    }

    fn draw(&self, rule: &Rule, rng: &mut Rng) -> Rule {
        let listed: Vec<(Gene, Sign)> = self.expected.sample(rng, DRAWN_INPUTS).copied().collect();
        let inputs: Vec<(Gene, bool)> =
            listed.into_iter().map(|listed| (listed.0, Self::sign(rule, listed, rng))).collect();
        match rng.random_range(0..4) {
            0 => some_activator_and_no_inhibitor(&inputs),
            1 => {
                let inhibitors = inputs.iter().filter(|input| !input.1).count() as i64;
                let needed = rng.random_range(0..=inputs.len() as i64 + 1);
                Rule::new(
                    inputs
                        .iter()
                        .map(|&(source, activates)| (source, if activates { 1 } else { -1 })),
                    needed - inhibitors,
                )
            }
            _ => nested_canalising(&inputs, rng),
        }
    }

    /// Lets one regulator settle the value.
    fn reorder(&self, rule: &Rule, rng: &mut Rng) -> Option<Rule> {
        let ((source, activates), on) = (self.regulator(rule, rng)?, rng.random());
        Some(overruled(rule, (source, activates == on), on))
    }

    fn perturb(&self, rule: &Rule, rng: &mut Rng) -> Option<Rule> {
        let step = if rng.random() { 1 } else { -1 };
        if rng.random_bool(0.2) {
            return Some(Rule { threshold: rule.threshold + step, ..rule.clone() });
        }
        let (source, activates) = self.regulator(rule, rng)?;
        let size = (rule.weight_of(source).abs() + step).abs();
        Some(reweighted(rule, source, if activates { size } else { -size }, rng.random()))
    }

    fn unmet_preference(
        &self,
        (conditional, current): (&ConditionalCost, &RuleCost),
        rng: &mut Rng,
    ) -> Option<(usize, bool)> {
        let start = rng.random_range(0..self.preferences.len().max(1));
        let mut preferences =
            self.preferences[start..].iter().chain(&self.preferences[..start]).copied();
        preferences.find(|&(case, on)| conditional.response(current, case) != on)
    }

    /// The change of the sum by which `rule` would just give `on` in `case`.
    fn shortfall(rule: &Rule, conditional: &ConditionalCost, (case, on): (usize, bool)) -> i64 {
        let term = |&(source, weight): &(Gene, i64)| {
            weight * i64::from(conditional.value(case, source).unwrap_or((weight > 0) == on))
        };
        rule.threshold - i64::from(!on) - rule.inputs.iter().map(term).sum::<i64>()
    }

    /// Moves some weights just enough to meet one preference.
    fn targeted_change(
        &self,
        rule: &Rule,
        seen: (&ConditionalCost, &RuleCost),
        rng: &mut Rng,
    ) -> Option<Rule> {
        let ((case, on), mut rule) = (self.unmet_preference(seen, rng)?, self.refined(rule, rng));
        for parts in (1..=rng.random_range(1..=3)).rev() {
            let (source, _) = self.regulator(&rule, rng)?;
            let (value, push) =
                (seen.0.value(case, source)?, Self::shortfall(&rule, seen.0, (case, on)) / parts);
            rule = reweighted(
                &rule,
                source,
                rule.weight_of(source) + if value { push } else { -push },
                !value,
            );
        }
        Some(rule)
    }

    /// Meets one preference by an edge from a gene that tells its case from those of the opposite
    /// one. A self-loop always does, and only spurious states can speak against it.
    fn add_edge(
        &self,
        rule: &Rule,
        seen @ (conditional, _): (&ConditionalCost, &RuleCost),
        rng: &mut Rng,
    ) -> Option<Rule> {
        let (case, on) = self.unmet_preference(seen, rng)?;
        let rivals: Vec<usize> = self
            .preferences
            .sample(rng, 2 * SAMPLED_CASES)
            .filter(|preference| preference.1 != on)
            .map(|preference| preference.0)
            .collect();
        let sources = self.problem.permitted[self.gene]
            .list
            .sample(rng, SAMPLED_SOURCES)
            .filter(|listed| listed.0 != self.gene || conditional.has_states());
        let known =
            sources.filter_map(|&(source, _)| Some((source, conditional.value(case, source)?)));
        let (source, value) = known.min_by_key(|&(source, value)| {
            rivals.iter().filter(|&&rival| conditional.value(rival, source) == Some(value)).count()
        })?;
        if rng.random_bool(0.3) {
            return Some(overruled(rule, (source, value), on));
        }
        let rule = self.refined(rule, rng);
        let push = Self::shortfall(&rule, conditional, (case, on));
        Some(reweighted(
            &rule,
            source,
            rule.weight_of(source) + if value { push } else { -push },
            !value,
        ))
    }
}
