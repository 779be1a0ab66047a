//! Whether an input of a rule is essential: whether it ever changes its gene's next value.

use std::borrow::Cow;
use std::collections::HashSet;
use std::hash::Hash;

use num_traits::Signed;

use crate::model::rule::Rule;
use crate::{Budget, Gene, Network, Tie};

/// Whether `source` decides the rule in some state; none if `budget` runs out first. This is a
/// subset-sum problem: the other inputs must fall short of the threshold by at most its weight.
pub(crate) fn has_effect<T: Signed + Ord + Clone + Hash>(
    inputs: &[(Gene, T)],
    threshold: &T,
    source: Gene,
    budget: &mut Budget,
) -> Option<bool> {
    let own = inputs.iter().find(|input| input.0 == source && !input.1.is_zero());
    let Some(own) = own.map(|input| input.1.abs()) else { return Some(false) };
    // An inhibitor that is off counts as a gain over its being on.
    let inhibition = inputs.iter().map(|input| input.1.clone()).filter(T::is_negative);
    let needed = inhibition.fold(threshold.clone(), T::sub);
    let mut gains: Vec<T> =
        inputs.iter().filter(|input| input.0 != source).map(|input| input.1.abs()).collect();
    gains.sort_unstable();
    let mut reach = vec![own.clone()];
    for (count, gain) in gains.iter().enumerate() {
        reach.push(reach[count].clone() + gain.clone());
    }
    let (mut waiting, mut seen) = (vec![(gains.len(), needed)], HashSet::new());
    while let Some((left, needed)) = waiting.pop() {
        if !needed.is_positive() || needed > reach[left] {
            continue;
        }
        // Steps no longer than the window cannot jump over it.
        if needed <= own || gains[left - 1] <= own {
            return Some(true);
        }
        // Each entry is remembered, so it is charged enough to bound the memory too.
        if !budget.spend(1000) {
            return None;
        }
        if seen.insert((left, needed.clone())) {
            waiting.push((left - 1, needed.clone()));
            waiting.push((left - 1, needed - gains[left - 1].clone()));
        }
    }
    Some(false)
}

/// The work of finding the idle weights of one rule, and of a whole network.
const IDLE_RULE_STEPS: u64 = 1 << 24;
const IDLE_NETWORK_STEPS: u64 = 1 << 29;

impl Network {
    /// This network without the weights that never change their gene's value. What remains
    /// are its edges. A weight that a bounded search cannot settle counts as one.
    pub fn without_idle_weights(&self) -> Cow<'_, Self> {
        let mut budget = Budget::new(IDLE_NETWORK_STEPS);
        let idle_in = |gene: Gene| {
            let sources = budget.part(IDLE_RULE_STEPS, |part| match &self.dynamics().rules[gene] {
                rule if rule.error == 0 => idle_inputs(&rule.inputs, &rule.threshold, part),
                _ => {
                    let rule = self.exact_rule(gene);
                    idle_inputs(&rule.inputs, &rule.threshold, part)
                }
            });
            // Where a tie keeps the value, a gene's weight on itself may be what cancels that.
            let is_plain = move |&source: &Gene| source != gene || self.tie() != Tie::Keep;
            sources.into_iter().filter(is_plain).map(move |source| (source, gene))
        };
        let idle: HashSet<(Gene, Gene)> = Gene::all(self.genes().len()).flat_map(idle_in).collect();
        if idle.is_empty() {
            return Cow::Borrowed(self);
        }
        let edges = self.edges().filter(|edge| !idle.contains(&edge.ends()));
        let edges = edges.map(|edge| (edge.source.0, edge.target.0, edge.weight.clone()));
        let thresholds = self.thresholds().to_vec();
        let network = Self::from_edges(self.genes().to_vec(), edges, thresholds, self.tie());
        Cow::Owned(network.expect("these are some of its own edges"))
    }
}

/// The inputs that are proven to have no effect, by bisection: no input has less effect than one
/// with a smaller weight.
fn idle_inputs<T: Signed + Ord + Clone + Hash>(
    inputs: &[(Gene, T)],
    threshold: &T,
    budget: &mut Budget,
) -> Vec<Gene> {
    let mut ascending: Vec<&(Gene, T)> = inputs.iter().collect();
    ascending.sort_by_cached_key(|input| input.1.abs());
    let (mut idle, mut doubted) = (0, ascending.len());
    // Most rules have none, which the smallest weight shows at once.
    let mut at = 0;
    while idle < doubted {
        match has_effect(inputs, threshold, ascending[at].0, budget) {
            Some(false) => idle = at + 1,
            _ => doubted = at,
        }
        at = idle.midpoint(doubted);
    }
    ascending[..idle].iter().map(|input| input.0).collect()
}

/// The work of asking whether an input has an effect.
const EFFECT_STEPS: u64 = 1 << 20;

/// Whether it is shown that `source` decides `rule` in some state.
pub(crate) fn is_effective(rule: &Rule, source: Gene) -> bool {
    has_effect(&rule.inputs, &rule.threshold, source, &mut Budget::new(EFFECT_STEPS)) == Some(true)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn the_weights_that_remain_are_those_that_change_some_next_value() {
        let (mut rng, mut removed) = (crate::seeded(2), 0);
        for _ in 0..100 {
            let plain = crate::testing::Plain::random(&mut rng);
            let next: Vec<_> = plain.states().map(|state| plain.step(&state)).collect();
            for network in plain.networks() {
                let effective = network.without_idle_weights();
                assert!(plain.states().zip(&next).all(|(it, next)| effective.step(&it) == *next));
                for edge in effective.edges().filter(|it| it.source != it.target) {
                    let value = |index: usize| next[index].is_on(edge.target);
                    assert!((0..next.len()).any(|at| value(at) != value(at ^ 1 << edge.source.0)));
                }
                removed += network.edges().count() - effective.edges().count();
            }
        }
        assert!(removed > 100, "{removed}");
    }

    #[test]
    fn effects_agree_with_brute_force() {
        let (mut rng, mut idle) = (crate::seeded(1), 0);
        for _ in 0..2000 {
            let inputs: Vec<(Gene, i64)> =
                (0..rng.random_range(1..7)).map(|j| (Gene(j), rng.random_range(-9..=9))).collect();
            let threshold = rng.random_range(-9..=9);
            let is_on = |state: usize| {
                inputs.iter().map(|&(j, w)| w * (state >> j.0 & 1) as i64).sum::<i64>() >= threshold
            };
            let expected = (0..1 << inputs.len()).any(|state| is_on(state) != is_on(state ^ 1));
            idle += usize::from(!expected);
            assert_eq!(
                has_effect(&inputs, &threshold, Gene(0), &mut Budget::unlimited()),
                Some(expected)
            );
        }
        assert!((200..1800).contains(&idle), "both answers must be common");
    }
}
