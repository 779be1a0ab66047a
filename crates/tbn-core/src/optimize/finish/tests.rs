use super::*;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::testing::{Plain, genes};
use crate::{CycleCheck, Cycles, Evidence, Gene, Problem, Sign, State, Tie, Wiring, seeded};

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
        let Ok(targets) = Evidence::of_states(genes(plain.thresholds.len()), plain.fixed_points())
        else {
            continue;
        };
        let matrix = plain.weights.concat().iter().map(|&weight| weight as f32).collect();
        let weights =
            Weights::new(matrix, plain.thresholds.iter().map(|&t| 0.5 - t as f32).collect());
        let mut wiring = Wiring::default();
        start.edges().for_each(|edge| wiring.add(edge.source, edge.target, edge.sign()));
        let wiring = (seed % 2 == 0).then_some(&wiring);
        let problem = Problem::new(targets.clone()).with_cycles(Cycles::Avoid);
        let network = finish(&problem.with_wiring(wiring.cloned()).unwrap(), &weights, seed);
        let network = network.unwrap();

        let mut fixed: Vec<_> =
            plain.states().filter(|state| network.step(state) == *state).collect();
        fixed.sort();
        assert_eq!(Some(Vec::from_iter(&fixed)), targets.plain_states());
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
fn a_linear_program_finds_a_rule_without_a_regulator_only_if_that_is_idle() {
    // Seven inputs, and a gene that follows six of them. Its weight for the seventh breaks no tie.
    let truth = [13, 11, 8, 6, 5, 3];
    let is_on = |inputs: u64| (0..6).map(|at| truth[at] * (inputs >> at & 1)).sum::<u64>() >= 23;
    let state = |inputs| State::from_index(inputs | u64::from(is_on(inputs)) << 7, 8);
    let problem =
        Problem::new(Evidence::of_states(genes(8), (0..128).map(state).collect()).unwrap());
    let mut rules: Vec<Rule> = Gene::all(8).map(|gene| Rule::new([(gene, 1)], 1)).collect();
    let weights = truth.into_iter().map(|weight| 4 * weight as i64).chain([3]);
    rules[7] = Rule::new(Gene::all(7).zip(weights), 92);

    let completion = &Completion::known(&problem).unwrap();
    let mut editor = RuleEditor::new(rules, &problem, completion, Budget::unlimited()).unwrap();
    editor.focus(Gene(7));
    let rule = editor.without(Gene(6)).unwrap();
    assert!((0..128).all(|inputs| rule.is_on(&state(inputs)) == is_on(inputs)));
    assert_eq!(rule.weight_of(Gene(6)), 0);
    assert!(Gene::all(6).all(|needed| editor.without(needed).is_none()));
}

#[test]
fn a_network_that_is_not_exact_is_not_finished() {
    let identity = Weights::new(vec![1.0, 0.0, 0.0, 1.0], vec![-0.5, -0.5]);
    assert_eq!(finish(&crate::testing::problem(&["01", "10"]), &identity, 0), None);
}
