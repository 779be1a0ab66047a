//! Linear programs that show what no weights can do.

use std::collections::HashSet;

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::wiring::permitted;
use crate::{Sign, State, Stop, Targets, Wiring};

/// Targets that one gene cannot hold together, whatever its weights.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The gene.
    pub gene: usize,
    /// The positions of the targets. Without any one of them, the rest can be held.
    pub targets: Vec<usize>,
}

/// A state, and the value that the gene must take next.
pub(crate) type Demand<'a> = (&'a State, bool);

/// Whether it is proven that no weights on `regulators` meet every demand. A numerical failure
/// of the solver proves nothing.
pub(crate) fn is_infeasible<'a>(
    regulators: &[(usize, Sign)],
    demands: impl Iterator<Item = Demand<'a>>,
) -> bool {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let threshold = problem.add_var(0.0, (f64::NEG_INFINITY, f64::INFINITY));
    let range = |sign| match sign {
        Sign::Activates => (0.0, f64::INFINITY),
        Sign::Inhibits => (f64::NEG_INFINITY, 0.0),
        Sign::Either => (f64::NEG_INFINITY, f64::INFINITY),
    };
    let weights: Vec<_> = regulators.iter().map(|r| problem.add_var(0.0, range(r.1))).collect();
    let mut seen = HashSet::new();
    for (state, on) in demands {
        let inputs: State = regulators.iter().map(|regulator| state.get(regulator.0)).collect();
        let active = weights.iter().zip(inputs.values()).filter(|(_, on)| *on);
        let excess: Vec<_> = active.map(|(&w, _)| (w, 1.0)).chain([(threshold, -1.0)]).collect();
        if seen.insert((inputs, on)) {
            // Weights can be scaled at will, so "below the threshold" can be "at least 1 below".
            let (comparison, bound) =
                if on { (ComparisonOp::Ge, 0.0) } else { (ComparisonOp::Le, -1.0) };
            problem.add_constraint(excess.as_slice(), comparison, bound);
        }
    }
    matches!(problem.solve(), Err(microlp::Error::Infeasible))
}

/// For each gene that cannot hold all targets inside `wiring`, a set of targets that shows it.
pub fn conflicts(targets: &Targets, wiring: &Wiring) -> Vec<Conflict> {
    let (genes, states) = (targets.genes().len(), targets.states());
    let conflict = |gene: usize| {
        if wiring.sign(gene, gene).is_some_and(|sign| sign.allows(Sign::Activates)) {
            return None;
        }
        let regulators = permitted(Some(wiring), gene, genes);
        let demand = |&target: &usize| (&states[target], states[target].get(gene));
        let clash = |chosen: &[usize]| is_infeasible(&regulators, chosen.iter().map(demand));
        let all: Vec<usize> = (0..states.len()).collect();
        clash(&all).then(|| Conflict { gene, targets: shrink_by_deletion(all, clash) })
    };
    (0..genes).filter_map(conflict).collect()
}

/// Deletes items, in large chunks and finally one by one, for as long as `clash` still holds.
pub(crate) fn shrink_by_deletion(
    mut items: Vec<usize>,
    clash: impl Fn(&[usize]) -> bool,
) -> Vec<usize> {
    let mut chunk = items.len();
    while chunk > 1 {
        chunk = chunk.div_ceil(2);
        let mut start = 0;
        while start < items.len() {
            let rest = [&items[..start], &items[(start + chunk).min(items.len())..]].concat();
            if clash(&rest) {
                items = rest;
            } else {
                start += chunk;
            }
        }
    }
    items
}

/// Whether it is proven that `state` is a fixed point of every network that holds the targets,
/// because no gene can both hold them and change in `state`.
pub fn is_forced(state: &State, targets: &Targets, wiring: Option<&Wiring>, stop: &Stop) -> bool {
    let genes = targets.genes().len();
    (0..genes).all(|gene| {
        let held = targets.states().iter().map(|target| (target, target.get(gene)));
        let demands = held.chain([(state, !state.get(gene))]);
        !stop.is_due() && is_infeasible(&permitted(wiring, gene, genes), demands)
    })
}

/// The genes that cannot change in `state` while they hold the targets, for a reason that needs
/// no linear program: some target gives the gene the same value on inputs no more favourable to it.
pub fn pinned_genes(state: &State, targets: &Targets, wiring: &Wiring) -> State {
    let is_pinned = |(gene, on): (usize, bool)| {
        let regulators = permitted(Some(wiring), gene, state.genes());
        let favours = |target: &State, &(source, sign): &(usize, Sign)| {
            state.get(source) == target.get(source)
                || sign == if state.get(source) == on { Sign::Activates } else { Sign::Inhibits }
        };
        let pins = |target: &State| {
            target.get(gene) == on && regulators.iter().all(|r| favours(target, r))
        };
        targets.states().iter().any(pins)
    };
    state.values().enumerate().map(is_pinned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::targets;

    fn last_gene_reads_the_others(genes: usize, sign: Sign) -> Wiring {
        let mut wiring = Wiring::default();
        for gene in 0..genes - 1 {
            wiring.add(gene, gene, Sign::Activates);
            wiring.add(gene, genes - 1, sign);
        }
        wiring
    }

    #[test]
    fn exclusive_or_needs_all_four_targets_to_conflict() {
        let xor = targets(&["000", "011", "101", "110"]);
        let found = conflicts(&xor, &last_gene_reads_the_others(3, Sign::Either));
        assert_eq!(found, [Conflict { gene: 2, targets: vec![0, 1, 2, 3] }]);
    }

    #[test]
    fn a_wrong_sign_conflicts_in_two_targets() {
        let and = targets(&["000", "010", "100", "111"]);
        assert_eq!(conflicts(&and, &last_gene_reads_the_others(3, Sign::Activates)), []);
        let found = conflicts(&and, &last_gene_reads_the_others(3, Sign::Inhibits));
        assert_eq!(found[0].targets.len(), 2);
        assert!(found[0].targets.contains(&3));
    }

    #[test]
    fn more_activators_cannot_turn_a_gene_off() {
        let (or, state) = (targets(&["000", "011", "101"]), "111".parse().unwrap());
        let pinned = |sign| pinned_genes(&state, &or, &last_gene_reads_the_others(3, sign)).get(2);
        assert!(pinned(Sign::Activates) && !pinned(Sign::Either));
    }

    #[test]
    fn a_combination_of_free_inputs_is_forced_only_inside_the_wiring() {
        let (wanted, state) = (targets(&["000", "010", "100"]), "110".parse().unwrap());
        let mut wiring = Wiring::default();
        wiring.add_input_loops(&wanted);
        assert!(is_forced(&state, &wanted, Some(&wiring), &Stop::default()));
        assert!(!is_forced(&state, &wanted, None, &Stop::default()));
    }
}
