use std::collections::{BTreeSet, HashMap};

use rand::RngExt;

use super::pseudo_boolean::PbConstraints;
use super::reach::Reachability;
use super::walks::Walker;
use crate::model::rule::Rule;
use crate::testing::{Plain, genes, network};
use crate::{Budget, Gene, Mutant, Network, Rng, State, Tie, seeded};

fn some_mutant(genes: usize, rng: &mut Rng) -> Mutant {
    (0..rng.random_range(0..2)).fold(Mutant::default(), |mutant, _| {
        mutant.with(Gene(rng.random_range(0..genes)), rng.random())
    })
}

fn spelled(network: &Network, mutant: &Mutant) -> Vec<String> {
    let found = network.trap_spaces_under(mutant, usize::MAX, &mut Budget::unlimited());
    assert!(found.complete);
    let mut spaces: Vec<String> = found.spaces.iter().map(ToString::to_string).collect();
    spaces.sort();
    spaces
}

#[test]
fn minimal_trap_spaces_agree_with_brute_force() {
    let (mut rng, mut changing) = (seeded(1), 0);
    for case in 0..400 {
        let plain = if case % 8 == 0 {
            Plain::random(&mut rng)
        } else {
            Plain::sparse(2 + case % 7, &mut rng)
        };
        let mutant = some_mutant(plain.thresholds.len(), &mut rng);
        let expected = Vec::from_iter(plain.under(&mutant).trap_spaces(None));
        changing += usize::from(expected.iter().any(|space| space.contains('*')));
        for network in plain.networks() {
            assert_eq!(spelled(&network, &mutant), expected);
        }
    }
    assert!(changing > 50);
}

#[test]
fn a_weight_that_rounding_loses_still_decides_a_trap_space() {
    // The third gene needs the first two, of which the second oscillates.
    let huge = "123456789123456789123456789";
    let rows: [&[&str]; 3] = [&["0", "0", huge], &["0", "-1", "1"], &["0"; 3]];
    let network = network(&rows, &["-1", "-0.5", huge], Tie::Off);
    assert!(network.dynamics().is_rounded());
    assert_eq!(spelled(&network, &Mutant::default()), ["1**"]);
    assert_eq!(spelled(&network, &Mutant::default().with(Gene(1), true)), ["111"]);
}

#[test]
fn a_listing_that_is_cut_off_says_so() {
    let rules: Vec<Rule> = Gene::all(12).map(|gene| Rule::new([(gene, 1)], 1)).collect();
    let inputs = Network::from_rules(&genes(12), &rules);
    let list =
        |limit, steps| inputs.trap_spaces_under(&Mutant::default(), limit, &mut Budget::new(steps));
    let found = [list(4096, u64::MAX), list(4095, u64::MAX), list(4096, 1000)];
    assert_eq!(found.each_ref().map(|found| found.complete), [true, false, false]);
    assert_eq!(BTreeSet::from_iter(&found[0].spaces).len(), 4096);
}

#[test]
fn reachability_agrees_with_its_definition() {
    let mut rng = seeded(2);
    for case in 0..200 {
        let plain = Plain::sparse(2 + case % 4, &mut rng);
        let mutant = some_mutant(plain.thresholds.len(), &mut rng);
        let start = mutant.impose(&State::random(plain.thresholds.len(), &mut rng));
        let expected = plain.under(&mutant).reachable(&start);
        for network in plain.networks() {
            let constraints = PbConstraints::new(network.dynamics(), &mutant);
            let is_reached = |goal: &State| {
                Reachability::new(&constraints, &start, goal, &mut Budget::unlimited())
                    .unwrap()
                    .arrives
            };
            assert_eq!(plain.states().filter(is_reached).collect::<BTreeSet<_>>(), expected);
        }
    }
}

/// The chance of being in each state after many steps of the Markov chain.
fn distribution(plain: &Plain, start: State) -> HashMap<State, f64> {
    let moves = |state: &State| -> Vec<State> {
        let flip = |gene| State::from_fn(state.genes(), |at| state.get(at) != (at == gene));
        let next: Vec<State> = plain.step(state).differences(state).map(flip).collect();
        if next.is_empty() { vec![state.clone()] } else { next }
    };
    let moves: HashMap<State, Vec<State>> =
        plain.states().map(|state| (state.clone(), moves(&state))).collect();
    (0..400).fold(HashMap::from([(start, 1.0)]), |chances, _| {
        let mut after = HashMap::new();
        for (state, chance) in chances {
            for next in &moves[&state] {
                *after.entry(next.clone()).or_default() += chance / moves[&state].len() as f64;
            }
        }
        after
    })
}

#[test]
fn walks_end_as_the_markov_chain_does() {
    let (mut rng, mut split) = (seeded(3), 0);
    for case in 0..160 {
        let plain = Plain::sparse(3 + case % 4, &mut rng);
        let mutant = some_mutant(plain.thresholds.len(), &mut rng);
        let (start, held) = (State::random(plain.thresholds.len(), &mut rng), plain.under(&mutant));
        let chances = distribution(&held, mutant.impose(&start));
        let network = &plain.networks()[case % 2];
        let ends = Walker::new(network, &mutant, &start.clone().into())
            .walk(2000, 0, &mut Budget::unlimited())
            .unwrap();
        assert_eq!(ends.counts.values().sum::<u32>() + ends.unended, 2000);
        split += usize::from(ends.counts.len() > 1);
        let mut counts: HashMap<String, u32> =
            ends.counts.iter().map(|(space, &n)| (space.to_string(), n)).collect();
        for space in held.trap_spaces(None) {
            let cube: crate::Pattern = space.replace('*', "?").parse().unwrap();
            let chance: f64 =
                chances.iter().filter(|entry| cube.matches(entry.0)).map(|entry| entry.1).sum();
            assert!((f64::from(counts.remove(&space).unwrap_or(0)) / 2000.0 - chance).abs() < 0.05);
        }
        assert!(counts.is_empty());
    }
    assert!(split > 10);
}

#[test]
fn walks_cross_the_boundaries_of_words() {
    // A toggle switch between genes 0 and 149, and a chain of copies of the first.
    let rule = |gene: Gene| match gene.0 {
        0 | 149 => Rule::new([(Gene(149 - gene.0), -1)], 0),
        _ => Rule::new([(Gene(gene.0 - 1), 1)], 1),
    };
    let network = Network::from_rules(&genes(150), &Gene::all(150).map(rule).collect::<Vec<_>>());
    let mut walker = Walker::new(&network, &Mutant::default(), &State::all_off(150).into());
    let ends = walker.walk(1000, 0, &mut Budget::unlimited()).unwrap();
    assert!(ends.counts.len() == 2 && ends.counts.values().all(|count| (440..560).contains(count)));
    assert_eq!(walker.walk(1000, 0, &mut Budget::new(1000)), None);
}

#[test]
fn walks_that_can_enter_no_minimal_trap_space_are_given_up() {
    let (weights, thresholds) =
        ([[-1, 2, 2], [1, -1, -2], [2, -2, 2]].map(Vec::from).into(), vec![1, 0, 1]);
    let (plain, start) = (Plain { weights, thresholds, tie: Tie::On }, State::all_off(3));
    let cubes: Vec<crate::Pattern> = plain
        .trap_spaces(None)
        .iter()
        .map(|space| space.replace('*', "?").parse().unwrap())
        .collect();
    assert!(
        distribution(&plain, start.clone())
            .keys()
            .all(|state| cubes.iter().all(|cube| !cube.matches(state)))
    );
    let network = plain.scaled(1, 0);
    let ends = Walker::new(&network, &Mutant::default(), &start.into())
        .walk(50, 0, &mut Budget::unlimited())
        .unwrap();
    assert_eq!((ends.unended, ends.counts.len()), (50, 0));
}
