//! The trainer, through its public interface.

use burn::tensor::Tensor;
use tbn_core::{
    Budget, Cycles, Evidence, Gene, Outcome, Problem, Sign, State, Stop, Weights, Wiring,
};

use crate::{
    Backend, Compute, Ending, LossTerm, MarginLoss, MarginSettings, Optimizer, PaperSettings, Pass,
    Search, Sum, TrainedRun, Trainer,
};

fn targets() -> Problem {
    let states =
        ["1100100", "0011010", "1010001", "0110111", "0000000"].map(|state| state.parse().unwrap());
    let genes = "ABCDEFG".chars().map(String::from).collect();
    Problem::new(Evidence::of_states(genes, states.into()).unwrap())
}

fn paper(epochs: usize, change: impl FnOnce(&mut PaperSettings)) -> PaperSettings {
    let mut settings = PaperSettings { epochs, ..Default::default() };
    change(&mut settings);
    settings
}

fn likelihood(settings: &MarginSettings) -> MarginSettings {
    MarginSettings { loss: MarginLoss::Likelihood, ..settings.clone() }
}

fn flex() -> Compute {
    Compute::open(Backend::Flex).unwrap()
}

fn train(settings: &PaperSettings, seeds: &[u64]) -> Vec<TrainedRun> {
    Trainer::paper(&targets(), settings, &flex())
        .unwrap()
        .with_history()
        .train(seeds, &Stop::default())
}

fn is_exact(weights: &Weights) -> bool {
    let network = weights.to_network(targets().genes()).unwrap();
    targets().judge(&network, &mut Budget::unlimited()).outcome == Outcome::Exact
}

fn largest_difference(a: &Weights, b: &Weights) -> f32 {
    let pairs = a.matrix().iter().zip(b.matrix()).chain(a.biases().iter().zip(b.biases()));
    pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

#[test]
fn a_batch_gives_bit_for_bit_what_its_runs_give_singly() {
    let (targets, seeds) = (targets(), [3, 1, 4, 15, 9, 2]);
    let acyclic = targets.clone().with_cycles(Cycles::Avoid);
    let margin = MarginSettings { epochs: 60, ..Default::default() };
    for trainer in [
        Trainer::paper(&targets, &paper(150, |_| ()), &flex()),
        Trainer::paper(
            &targets,
            &paper(150, |settings| settings.optimizer = Optimizer::Adam),
            &flex(),
        ),
        Trainer::margin(&acyclic, &margin, &flex()),
        Trainer::margin(&acyclic, &likelihood(&margin), &flex()),
    ] {
        let trainer = trainer.unwrap().with_history();
        let batch = trainer.train(&seeds, &Stop::default());
        assert!(
            batch.iter().flat_map(|run| &run.history).any(|epoch| epoch.spurious > 1),
            "some runs must be padded"
        );
        for (seed, together) in seeds.into_iter().zip(batch) {
            assert_eq!(trainer.train(&[seed], &Stop::default()), [together]);
        }
    }
}

/// The paper's loss in plain doubles, with `parameters` as W row by row and then b.
fn loss_by_hand(parameters: &[f64], spurious: &[State]) -> f64 {
    let soft_next = |state: &State| {
        let sum = |gene: usize| {
            let inputs = (0..7).filter(|&source| state.get(source));
            parameters[49 + gene] + inputs.map(|source| parameters[7 * source + gene]).sum::<f64>()
        };
        (0..7).map(|gene| 1.0 / (1.0 + (-sum(gene)).exp())).collect::<Vec<f64>>()
    };
    let error = |state: &State| {
        soft_next(state)
            .iter()
            .zip(state.values())
            .map(|(y, on)| (y - f64::from(on)).powi(2))
            .sum::<f64>()
    };
    let softness =
        |state: &State| soft_next(state).iter().map(|y| y * (1.0 - y)).sum::<f64>() / 7.0;
    let fit = targets()
        .evidence()
        .plain_states()
        .unwrap()
        .into_iter()
        .map(|state| error(state) + 0.1 * softness(state))
        .sum::<f64>()
        / 5.0;
    let repulsion = spurious.iter().map(|state| 1.0 / (error(state) + 1e-6)).sum::<f64>()
        / spurious.len() as f64;
    fit + 5.0 * repulsion + 0.01 * parameters[..49].iter().map(|weight| weight.abs()).sum::<f64>()
}

#[test]
fn every_backend_steps_down_the_finite_differences_of_the_papers_loss() {
    let (targets, stopped) = (targets(), Stop::default());
    stopped.request();
    let flat = |weights: &Weights| {
        weights.matrix().iter().chain(weights.biases()).map(|&x| f64::from(x)).collect::<Vec<_>>()
    };
    for backend in Backend::built_in() {
        let trainer =
            Trainer::paper(&targets, &paper(1, |_| ()), &Compute::open(backend).unwrap()).unwrap();
        let [before, after] =
            [&stopped, &Stop::default()].map(|stop| trainer.train(&[1], stop).remove(0).weights);
        let network = before.to_network(targets.genes()).unwrap();
        let is_spurious = |state: &State| {
            network.step(state) == *state
                && !targets.evidence().plain_states().unwrap().contains(&state)
        };
        let spurious: Vec<State> =
            (0..128).map(|index| State::from_index(index, 7)).filter(is_spurious).collect();
        assert!(!spurious.is_empty(), "every term must count");
        for (at, (start, end)) in flat(&before).into_iter().zip(flat(&after)).enumerate() {
            let loss = |step: f64| {
                let mut moved = flat(&before);
                moved[at] += step;
                loss_by_hand(&moved, &spurious)
            };
            let slope = (loss(1e-6) - loss(-1e-6)) / 2e-6;
            assert!((start - 0.1 * slope - end).abs() < 1e-5, "{backend}, parameter {at}");
        }
    }
}

#[cfg(any(feature = "ndarray", feature = "wgpu"))]
#[test]
fn every_other_backend_agrees_with_flex_over_a_few_epochs() {
    let (targets, mut margin) = (targets(), MarginSettings::default());
    let acyclic = targets.clone().with_cycles(Cycles::Avoid);
    (margin.epochs, margin.search_every) = (4, 2);
    let after_training = |backend| {
        let compute = Compute::open(backend).unwrap();
        let trainers = [
            Trainer::paper(&targets, &paper(5, |_| ()), &compute),
            Trainer::paper(
                &targets,
                &paper(5, |settings| settings.optimizer = Optimizer::Adam),
                &compute,
            ),
            Trainer::margin(&acyclic, &margin, &compute),
            Trainer::margin(&acyclic, &likelihood(&margin), &compute),
        ];
        trainers.map(|trainer| {
            trainer
                .unwrap()
                .with_search(Search::Tensor)
                .unwrap()
                .with_history()
                .train(&[1, 2], &Stop::default())
        })
    };
    let expected = after_training(Backend::Flex).concat();
    for backend in Backend::built_in().into_iter().filter(|&backend| backend != Backend::Flex) {
        for (run, expected) in after_training(backend).concat().iter().zip(&expected) {
            assert!(run.history.len() == expected.history.len() && run.history.len() > 4);
            assert!(largest_difference(&run.weights, &expected.weights) < 1e-3, "{backend}");
            for (epoch, expected) in run.history.iter().zip(&expected.history) {
                assert!(
                    epoch
                        .terms
                        .iter()
                        .zip(&expected.terms)
                        .all(|(a, b)| (a - b).abs() < 1e-3 * (1.0 + b)),
                    "{backend}"
                );
            }
        }
    }
}

#[test]
fn neither_the_search_nor_its_reuse_changes_a_run() {
    let expected = train(&paper(200, |settings| settings.reuse_search = false), &[1, 2, 3]);
    for search in [Search::Pruned, Search::Tensor] {
        let targets = targets();
        let trainer = Trainer::paper(&targets, &paper(200, |_| ()), &flex())
            .unwrap()
            .with_search(search)
            .unwrap();
        assert_eq!(trainer.with_history().train(&[1, 2, 3], &Stop::default()), expected);
    }
}

#[test]
fn an_early_stop_keeps_the_first_exact_network() {
    let seeds = [1, 2, 3];
    for (early, whole) in train(&paper(600, |settings| settings.early_stop = true), &seeds)
        .iter()
        .zip(train(&paper(600, |_| ()), &seeds))
    {
        let first =
            whole.history.iter().find(|epoch| (epoch.matched, epoch.spurious) == (5, 0)).unwrap();
        assert_eq!((early.ending, early.epochs), (Ending::Early, first.epoch));
        assert!(is_exact(&early.weights));
    }
}

#[test]
fn a_run_converges_after_its_patience_without_improvement() {
    let run =
        &train(&paper(500, |settings| (settings.patience, settings.tolerance) = (7, 1e6)), &[1])[0];
    assert_eq!((run.ending, run.epochs), (Ending::Converged, 8));
}

#[test]
fn the_search_can_run_every_few_epochs() {
    let history = &train(&paper(100, |settings| settings.search_every = 25), &[1])[0].history;
    let changes: Vec<_> = history
        .windows(2)
        .filter(|pair| pair[0].matched != pair[1].matched)
        .map(|pair| pair[1].epoch)
        .collect();
    assert!(!changes.is_empty() && changes.iter().all(|epoch| epoch % 25 == 0));
}

/// Sends the first run of a batch to infinity, and adds nothing to the others' gradients.
struct Poison;

impl LossTerm for Poison {
    fn name(&self) -> &str {
        "poison"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let weights = pass.weights();
        let first = Tensor::<3>::from_floats([[[1e20]], [[0.0]]], &weights.device());
        Some(Sum::of(weights.square() * first))
    }
}

#[test]
fn a_diverging_run_is_reported_and_spoils_no_other() {
    let (targets, settings) = (targets(), paper(50, |_| ()));
    let runs = Trainer::paper(&targets, &settings, &flex())
        .unwrap()
        .with_term(1.0, std::sync::Arc::new(Poison))
        .train(&[1, 2], &Stop::default());
    assert_eq!((runs[0].ending, runs[1].ending), (Ending::Diverged, Ending::Completed));
    assert!(runs[0].weights.is_finite());
    assert!(largest_difference(&runs[1].weights, &train(&settings, &[2])[0].weights) < 1e-5);
}

#[test]
fn a_stop_ends_training_with_a_network() {
    let (targets, stop) = (targets(), Stop::default());
    let halt = |_| stop.request();
    let runs = Trainer::paper(&targets, &paper(1000, |_| ()), &flex())
        .unwrap()
        .with_progress(&halt)
        .train(&[1], &stop);
    assert_eq!((runs[0].ending, runs[0].epochs), (Ending::Stopped, 1));
}

#[test]
fn both_losses_are_exact_under_every_search_and_the_hinge_leaves_true_zeros() {
    let (targets, hinge) = (targets(), MarginSettings::default());
    let acyclic = targets.clone().with_cycles(Cycles::Avoid);
    for settings in [likelihood(&hinge), hinge] {
        for search in [Search::Pruned, Search::Tensor, Search::Sampled] {
            let trainer = Trainer::margin(&acyclic, &settings, &flex()).unwrap();
            let runs = trainer.with_search(search).unwrap().train(&[1], &Stop::default());
            assert!(is_exact(&runs[0].weights), "{search}");
            assert!(settings.loss == MarginLoss::Likelihood || runs[0].weights.edge_count() < 30);
        }
    }
}

#[test]
fn both_methods_stay_inside_a_wiring() {
    let mut wiring = Wiring::default();
    for gene in 0..7 {
        wiring.add(Gene::new(gene), Gene::new(gene), Sign::Activates);
        wiring.add(Gene::new((gene + 1) % 7), Gene::new(gene), Sign::Inhibits);
        wiring.add(Gene::new((gene + 2) % 7), Gene::new(gene), Sign::Either);
    }
    let margin = MarginSettings { epochs: 50, ..Default::default() };
    let targets = targets().with_wiring(Some(wiring.clone())).unwrap();
    for trainer in [
        Trainer::paper(&targets, &paper(50, |_| ()), &flex()),
        Trainer::margin(&targets, &margin, &flex()),
        Trainer::margin(&targets, &likelihood(&margin), &flex()),
    ] {
        let weights = trainer.unwrap().train(&[1], &Stop::default()).remove(0).weights;
        let agreement = wiring.compare(&weights.to_network(targets.genes()).unwrap());
        assert!(
            agreement.agree.len() >= 7
                && agreement.contradict.is_empty()
                && agreement.new.is_empty()
        );
    }
}
