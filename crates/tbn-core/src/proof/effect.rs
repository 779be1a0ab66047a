//! Whether an input of a rule is essential: whether it ever changes its gene's next value.

use std::collections::HashSet;
use std::hash::Hash;

use num_traits::Signed;

use crate::model::rule::Rule;
use crate::{Budget, Gene};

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
