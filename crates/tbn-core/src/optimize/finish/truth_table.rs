//! Small integer weights for a partial truth table, by rounding or by the perceptron rule.

use rand::RngExt;

use crate::model::rule::Rule;
use crate::{Gene, Rng, Sign};

/// Up to this many inputs a rule's whole truth table is cheap to list.
const TABLE_INPUTS: usize = 12;

/// Values of some regulators, each with the output that it must give.
pub(super) struct TruthTable {
    regulators: Vec<Gene>,
    values: Vec<bool>,
    labels: Vec<bool>,
}

/// The on-pattern with the least sum and the off-pattern with the greatest, as (sum, pattern).
type Extremes = (Option<(i64, usize)>, Option<(i64, usize)>);

impl TruthTable {
    pub fn new(regulators: Vec<Gene>) -> Self {
        Self { regulators, values: Vec::new(), labels: Vec::new() }
    }

    /// Every pattern of the rule's inputs, unless there are too many.
    pub fn of_rule(rule: &Rule) -> Option<Self> {
        let inputs = rule.inputs.len();
        (inputs <= TABLE_INPUTS).then(|| {
            let mut table = Self::new(rule.inputs.iter().map(|input| input.0).collect());
            for index in 0..1usize << inputs {
                let values = (0..inputs).map(|bit| index >> bit & 1 == 1);
                let on = rule.inputs.iter().zip(values.clone()).filter(|(_, on)| *on);
                table.push(values, on.map(|(input, _)| input.1).sum::<i64>() >= rule.threshold);
            }
            table
        })
    }

    pub fn push(&mut self, values: impl Iterator<Item = bool>, on: bool) {
        self.values.extend(values);
        self.labels.push(on);
    }

    /// The work of one pass over the patterns.
    pub fn size(&self) -> u64 {
        4 + (self.values.len() / 4 + self.labels.len()) as u64
    }

    fn pattern(&self, index: usize) -> &[bool] {
        &self.values[index * self.regulators.len()..][..self.regulators.len()]
    }

    fn extremes(&self, weights: &[i64]) -> Extremes {
        let (mut least_on, mut most_off): Extremes = (None, None);
        for (index, &on) in self.labels.iter().enumerate() {
            let sum = self.pattern(index).iter().zip(weights).map(|(&x, w)| i64::from(x) * w).sum();
            if on && least_on.is_none_or(|least| sum < least.0) {
                least_on = Some((sum, index));
            } else if !on && most_off.is_none_or(|most| sum > most.0) {
                most_off = Some((sum, index));
            }
        }
        (least_on, most_off)
    }

    /// The rule with these weights whose threshold is nearest to `preferred`, if one fits.
    fn rule(
        &self,
        weights: &[i64],
        (least_on, most_off): Extremes,
        preferred: i64,
    ) -> Option<Rule> {
        let lowest = most_off.map_or(weights.iter().map(|w| *w.min(&0)).sum(), |most| most.0 + 1);
        let highest = least_on.map_or(1 + weights.iter().map(|w| w.max(&0)).sum::<i64>(), |l| l.0);
        let inputs = self.regulators.iter().copied().zip(weights.iter().copied());
        (lowest <= highest).then(|| Rule::new(inputs, preferred.clamp(lowest, highest)))
    }

    /// `rule` scaled so that its largest weight is `largest`, and rounded, if that still fits.
    pub fn rescale(&self, rule: &Rule, largest: i64) -> Option<Rule> {
        let scale = largest as f64 / rule.largest_weight().max(1) as f64;
        let scaled = |&source: &Gene| (rule.weight_of(source) as f64 * scale).round() as i64;
        let weights: Vec<i64> = self.regulators.iter().map(scaled).collect();
        self.rule(&weights, self.extremes(&weights), (rule.threshold as f64 * scale).ceil() as i64)
    }

    /// `rule` with each weight moved toward zero for as long as the rule fits.
    pub fn tighten(&self, mut rule: Rule) -> Rule {
        let mut weights: Vec<i64> = self.regulators.iter().map(|&j| rule.weight_of(j)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for input in 0..weights.len() {
                let before = weights[input];
                for smaller in [0, before - before.signum()].into_iter().filter(|&w| w != before) {
                    weights[input] = smaller;
                    if let Some(tighter) =
                        self.rule(&weights, self.extremes(&weights), rule.threshold)
                    {
                        (rule, changed) = (tighter, true);
                        break;
                    }
                    weights[input] = before;
                }
            }
        }
        rule
    }

    /// Moves `weights` by whole steps, within their `signs`, until they fit with some threshold, of
    /// which the nearest to `preferred` or else a random one is taken. Adds the passes made to
    /// `steps`.
    pub fn perceptron(
        &self,
        mut weights: Vec<i64>,
        signs: &[Sign],
        preferred: Option<i64>,
        rng: &mut Rng,
        steps: &mut u64,
    ) -> Option<Rule> {
        for _ in 0..2 + 4 * weights.len() {
            *steps += self.size();
            for (weight, sign) in weights.iter_mut().zip(signs) {
                let effect = if *weight > 0 { Sign::Activates } else { Sign::Inhibits };
                *weight *= i64::from(sign.allows(effect));
            }
            match self.extremes(&weights) {
                (Some((least, on)), Some((most, off))) if least <= most => {
                    let gaps = self.pattern(on).iter().zip(self.pattern(off));
                    for (weight, (&on, &off)) in weights.iter_mut().zip(gaps) {
                        *weight += i64::from(on) - i64::from(off);
                    }
                }
                extremes @ (Some((least, _)), Some((most, _))) => {
                    return self.rule(
                        &weights,
                        extremes,
                        preferred.unwrap_or_else(|| rng.random_range(most + 1..=least)),
                    );
                }
                extremes => {
                    return self.rule(
                        &weights,
                        extremes,
                        preferred.unwrap_or_else(|| rng.random_range(0..=1)),
                    );
                }
            }
        }
        None
    }
}
