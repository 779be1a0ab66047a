//! Whether a network has limit cycles, by exhaustive search after network reduction.
//!
//! Constant genes are propagated and genes that feed no feedback loop are removed, which preserves
//! cycles. Every state of the remaining core is then visited.

mod trajectories;

pub(crate) use trajectories::Trajectories;

use crate::model::dynamics::Dynamics;
use crate::model::rule::Rule;
use crate::proof::attractors::{MAX_TRAJECTORY, follow, successors, walk};
use crate::{Budget, Gene, Network, Rng, State, Stop, Weights, seeded};

/// The absence of cycles can be proven when at most this many genes feed a feedback loop.
pub const CYCLE_PROOF_GENES: usize = 24;

/// The most cycles that one check returns.
const WITNESSES: usize = 16;
/// The trajectories that look for a cycle before a proof, and where there can be none; and the work
/// after which they are cut short.
const FIRST_STARTS: usize = 8;
const MORE_STARTS: usize = 256;
const SAMPLE_STEPS: u64 = 1 << 25;

/// What a search for limit cycles has shown.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CycleCheck {
    /// It is proven that there is none.
    Absent,
    /// Some of the cycles, each as its states.
    Found(Vec<Vec<State>>),
    /// The network is too large for a proof.
    Unknown,
}

/// The genes that decide whether there is a cycle, and their rules among themselves.
struct Core {
    genes: Vec<Gene>,
    rules: Vec<Rule>,
    /// The value at which each gene outside the core settles, where it is always the same.
    constants: Vec<Option<bool>>,
}

impl Core {
    /// With `tells_cycles_apart`, each cycle of the core is one cycle of the whole network.
    fn of(rules: &[Rule], tells_cycles_apart: bool) -> Self {
        let mut rules = rules.to_vec();
        let constants = fold_constants(&mut rules);
        // A gene that no other gene reads, and that does not inhibit itself, settles once its
        // inputs have. Removing it can leave its regulators unread in turn.
        let mut readers = vec![0; rules.len()];
        let others =
            |gene: Gene| rules[gene].inputs.iter().map(|i| i.0).filter(move |&j| j != gene);
        Gene::all(rules.len()).flat_map(others).for_each(|source| readers[source] += 1);
        let mut in_core = vec![true; rules.len()];
        let mut waiting: Vec<Gene> = Gene::all(rules.len()).collect();
        while let Some(gene) = waiting.pop() {
            let own = rules[gene].weight_of(gene);
            if in_core[gene] && readers[gene] == 0 && (own == 0 || own > 0 && !tells_cycles_apart) {
                in_core[gene] = false;
                others(gene).for_each(|source| readers[source] -= 1);
                waiting.extend(others(gene));
            }
        }
        let genes: Vec<Gene> = Gene::all(rules.len()).filter(|&gene| in_core[gene]).collect();
        let renumbered = |&gene: &Gene| {
            let inputs = rules[gene].inputs.iter();
            let inputs =
                inputs.map(|&(source, w)| (Gene(genes.partition_point(|&g| g < source)), w));
            Rule::new(inputs, rules[gene].threshold)
        };
        Self { rules: genes.iter().map(renumbered).collect(), genes, constants }
    }

    /// A state of the whole network that agrees with the core's state `index`.
    fn widen(&self, index: u32) -> State {
        let mut state: State = self.constants.iter().map(|value| *value == Some(true)).collect();
        for (bit, &gene) in self.genes.iter().enumerate() {
            state.set(gene, index >> bit & 1 == 1);
        }
        state
    }
}

/// Finds the genes that settle at one value from every state, and moves their effect into the
/// thresholds of the rest.
fn fold_constants(rules: &mut [Rule]) -> Vec<Option<bool>> {
    let mut constants = vec![None; rules.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (gene, rule) in rules.iter_mut().enumerate() {
            rule.inputs.retain(|&(source, weight)| {
                rule.threshold -= weight * i64::from(constants[source] == Some(true));
                constants[source].is_none()
            });
            let least: i64 = rule.inputs.iter().map(|input| input.1.min(0)).sum();
            let always_on = least >= rule.threshold;
            let always_off = least + rule.total_weight() < rule.threshold;
            if constants[gene].is_none() && (always_on || always_off) {
                constants[gene] = Some(always_on);
                rule.inputs.clear();
                changed = true;
            }
        }
    }
    constants
}

/// The number of genes that feed a feedback loop, which decides whether a proof is affordable.
pub(crate) fn core_size(rules: &[Rule]) -> usize {
    Core::of(rules, false).genes.len()
}

/// Looks for cycles outside the `wanted` states, by visiting every state of the core if that has
/// at most `max_genes` genes.
pub(crate) fn check(
    dynamics: &Dynamics,
    wanted: &[State],
    max_genes: usize,
    budget: &mut Budget,
) -> CycleCheck {
    let genes = dynamics.rules.len();
    // Rounded rules may hide an edge, so nothing is left out of them.
    let core = (!dynamics.is_rounded()).then(|| Core::of(&dynamics.rules, !wanted.is_empty()));
    let table = match &core {
        Some(core) if core.genes.is_empty() => return CycleCheck::Absent,
        Some(core) if core.genes.len() <= max_genes => {
            successors(&Dynamics::from_rules(core.rules.clone()), &budget.stop())
        }
        None if genes <= max_genes => successors(dynamics, &budget.stop()),
        _ => None,
    };
    let Some(mut table) = table else { return CycleCheck::Unknown };
    budget.spend(2 * table.len() as u64);
    let mut on_cycles = Vec::new();
    let most = WITNESSES + wanted.len();
    let is_whole = walk(&mut table, &budget.stop(), |states| {
        on_cycles.extend((states.len() > 1).then_some(states[0]));
        (on_cycles.len() < most).then_some(0)
    });
    let whole = |index: u32| match &core {
        Some(core) => core.widen(index),
        None => State::from_index(index.into(), genes),
    };
    let followed =
        on_cycles.iter().filter_map(|&at| follow(dynamics, whole(at), MAX_TRAJECTORY, budget));
    let (known, others): (Vec<_>, Vec<_>) = followed.partition(|cycle| wanted.contains(&cycle[0]));
    match on_cycles.len() - known.len() {
        0 if is_whole => CycleCheck::Absent,
        0 => CycleCheck::Unknown,
        _ => CycleCheck::Found(others),
    }
}

/// Whether `network` has a cycle outside the `wanted` states; none unless that is shown. A few
/// trajectories come first, since they show most cycles far sooner than a visit of every state.
pub(crate) fn has_others(network: &Network, wanted: &[State], stop: &Stop) -> Option<bool> {
    let (dynamics, mut rng) = (network.dynamics(), seeded(0));
    let mut shows_cycle = |starts: usize| {
        let mut budget = Budget::new(SAMPLE_STEPS).until(stop);
        let end = |_| {
            follow(
                dynamics,
                State::random(dynamics.rules.len(), &mut rng),
                MAX_TRAJECTORY,
                &mut budget,
            )
        };
        (0..starts).filter_map(end).any(|states| states.len() > 1 && !wanted.contains(&states[0]))
    };
    if shows_cycle(FIRST_STARTS) {
        return Some(true);
    }
    match check(dynamics, wanted, CYCLE_PROOF_GENES, &mut Budget::unlimited().until(stop)) {
        CycleCheck::Absent => Some(false),
        CycleCheck::Found(_) => Some(true),
        CycleCheck::Unknown => shows_cycle(MORE_STARTS).then_some(true),
    }
}

impl Network {
    /// Looks for limit cycles among all states. The answer is [`CycleCheck::Unknown`] when more
    /// than [`CYCLE_PROOF_GENES`] genes feed a feedback loop.
    pub fn check_cycles(&self) -> CycleCheck {
        self.check_cycles_within(&mut Budget::unlimited())
    }

    /// Whether the network has a limit cycle. It is unknown if the stop of `budget` cuts in.
    pub fn check_cycles_within(&self, budget: &mut Budget) -> CycleCheck {
        check(self.dynamics(), &[], CYCLE_PROOF_GENES, budget)
    }
}

impl Weights {
    /// Some limit cycles, to guide training, with the share of a sample of states that ends in one.
    /// If the sample shows none, all states are visited where at most 20 genes feed a loop.
    /// Cycles through `wanted` states are left out.
    pub fn find_cycles_besides(&self, wanted: &[State], rng: &mut Rng) -> (Vec<Vec<State>>, f32) {
        let dynamics = Dynamics::from_rules(self.to_short_rules());
        let mut budget = Budget::unlimited();
        let mut trajectories = Trajectories::new(self.genes(), wanted, rng);
        trajectories.run(&dynamics.rules, &mut budget);
        let cycling_states = trajectories.cycling_states();
        let share = cycling_states.len() as f32 / trajectories::LANES as f32;
        let ends = cycling_states
            .into_iter()
            .filter_map(|state| follow(&dynamics, state, 64, &mut budget));
        let cycles: Vec<_> = ends
            .filter(|states| states.len() > 1 && !wanted.contains(&states[0]))
            .take(WITNESSES)
            .collect();
        if share == 0.0
            && let CycleCheck::Found(rare) = check(&dynamics, wanted, 20, &mut budget)
        {
            return (rare, 0.5 / trajectories::LANES as f32);
        }
        (cycles, share)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seeded;
    use crate::testing::{Plain, genes};

    #[test]
    fn the_check_agrees_with_brute_force() {
        let (mut rng, mut with_cycles) = (seeded(6), 0);
        for _ in 0..300 {
            let plain = Plain::random(&mut rng);
            let has_cycle = plain.states().any(|state| plain.attractor_of(state).len() > 1);
            with_cycles += usize::from(has_cycle);
            for network in plain.networks() {
                let CycleCheck::Found(cycles) = network.check_cycles() else {
                    assert_eq!((network.check_cycles(), has_cycle), (CycleCheck::Absent, false));
                    continue;
                };
                let length = plain.attractor_of(cycles[0][0].clone()).len();
                assert!(length > 1 && length == cycles[0].len());
            }
        }
        assert!((30..270).contains(&with_cycles), "both answers must be common");
    }

    #[test]
    fn a_long_cascade_is_proven_and_a_long_ring_is_not() {
        let chain = |first_source| {
            let source = |gene: usize| gene.checked_sub(1).unwrap_or(first_source);
            let rules: Vec<_> =
                (0..100).map(|gene| Rule::new([(Gene(source(gene)), 1)], 1)).collect();
            Network::from_rules(&genes(100), &rules).check_cycles()
        };
        assert_eq!(chain(0), CycleCheck::Absent);
        assert_eq!(chain(99), CycleCheck::Unknown);
    }
}
