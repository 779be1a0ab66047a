use super::*;
use crate::problem::completion::Completion;
use crate::testing::{Plain, genes, targets};
use crate::{CycleCheck, CyclePolicy, Problem, Sign, Targets, Tie, Wiring, seeded};

fn finish(problem: &Problem, weights: &Weights, seed: u64) -> Option<Network> {
    let completion = &Completion::known(problem).unwrap();
    let finishing =
        Finishing { problem, completion, prior_rules: None, penalty: None, effort: 0.01 };
    finishing.finish(weights, seed, &Stop::default()).map(|finished| finished.network)
}

#[test]
fn finishing_keeps_the_fixed_points_and_the_wiring_and_adds_no_cycle() {
    let (mut rng, mut removed) = (seeded(7), 0);
    for seed in 0..60 {
        let plain = Plain { tie: Tie::On, ..Plain::random(&mut rng) };
        let start = plain.scaled(1, 0);
        let Ok(targets) = Targets::unnamed(genes(plain.thresholds.len()), plain.fixed_points())
        else {
            continue;
        };
        let matrix = plain.weights.concat().iter().map(|&weight| weight as f32).collect();
        let weights =
            Weights::new(matrix, plain.thresholds.iter().map(|&t| 0.5 - t as f32).collect());
        let mut wiring = Wiring::default();
        start.edges().for_each(|edge| wiring.add(edge.source, edge.target, edge.sign()));
        let wiring = (seed % 2 == 0).then_some(&wiring);
        let problem = Problem::from(&targets).with_cycles(CyclePolicy::Avoid);
        let network = finish(&problem.with_wiring(wiring.cloned()).unwrap(), &weights, seed);
        let network = network.unwrap();

        let mut fixed: Vec<_> =
            plain.states().filter(|state| network.step(state) == *state).collect();
        fixed.sort();
        assert_eq!(fixed, targets.states());
        let allows = |source, target, sign: Sign| {
            wiring.is_none_or(|wiring| wiring.sign(source, target) == Some(sign))
        };
        assert!(network.edges().all(|edge| allows(edge.source, edge.target, edge.sign())));
        if start.check_cycles() == CycleCheck::Absent {
            assert_eq!(network.check_cycles(), CycleCheck::Absent);
        }
        removed += start.edges().count().saturating_sub(network.edges().count());
    }
    assert!(removed > 300, "only {removed} edges were removed");
}

#[test]
fn a_network_that_is_not_exact_is_not_finished() {
    let identity = Weights::new(vec![1.0, 0.0, 0.0, 1.0], vec![-0.5, -0.5]);
    assert_eq!(finish(&Problem::from(&targets(&["01", "10"])), &identity, 0), None);
}
