//! The loss of a fit against the host's steady states and against finite differences.

use tbn_core::internal::{Activation, SparseWeights};
use tbn_core::{
    Budget, Gene, Measurement, Measurements, Mutant, Problem, Sign, Stop, Weights, Wiring,
};

use super::{FitSettings, Trial, VARIANTS};
use crate::loss::fit::{Levels, Prior};
use crate::trainer::Fitting;
use crate::{Backend, Compute, LossTerm};

const ALL: [usize; 4] = [0, 1, 2, 3];

/// A stimulus S activates A, which activates B. The levels say that A also needs I off.
fn chain() -> (Problem, Measurements) {
    let condition = |(s, i, a, b): (bool, bool, f32, f32)| {
        let mutant = Mutant::default().with(Gene::new(0), s).with(Gene::new(1), i);
        Measurement::new(String::new(), mutant, vec![Some(a), Some(b).filter(|_| s || !i)])
    };
    let rows = [
        (false, false, 0.0, 0.1),
        (true, false, 0.9, 0.7),
        (false, true, 0.0, 0.0),
        (true, true, 0.1, 0.2),
    ];
    let genes = ["S", "I", "A", "B"].map(String::from).into();
    let measured = Measurements::new(genes, vec![Gene::new(2), Gene::new(3)], &rows.map(condition));
    let mut prior = Wiring::default();
    [(0, 2), (2, 3)]
        .into_iter()
        .for_each(|(source, target)| prior.add(source, target, Sign::Activates));
    (measured.problem().unwrap().with_prior(Some(prior)).unwrap(), measured)
}

fn trials(seeds: std::ops::Range<u64>, shown: &[usize]) -> Vec<Trial<'_>> {
    seeds
        .map(|seed| Trial { seed, variant: &VARIANTS[seed as usize % VARIANTS.len()], shown })
        .collect()
}

fn train(
    problem: &Problem,
    measured: &Measurements,
    trials: &[Trial],
    backend: Backend,
    epochs: usize,
) -> Vec<Weights> {
    let (settings, compute) =
        (FitSettings { epochs, ..FitSettings::default() }, Compute::open(backend).unwrap());
    let runs = Fitting::new(problem, measured, &settings, &compute)
        .unwrap()
        .train(trials, &Stop::default());
    runs.into_iter().map(|run| run.weights).collect()
}

#[test]
fn the_loss_is_that_of_the_steady_levels_and_its_gradient_that_of_finite_differences() {
    let ((problem, measured), stop) = (chain(), Stop::default());
    let (settings, compute) = (
        FitSettings { steps: 30, ..FitSettings::default() },
        Compute::open(Backend::Flex).unwrap(),
    );
    let fitting = Fitting::new(&problem, &measured, &settings, &compute).unwrap();
    let (shown, lesson) = ([1, 2, 3], fitting.lesson(&stop));
    let (_, mut batch) = fitting.start(&trials(0..1, &shown), lesson);
    // Every edge, so that there is feedback too.
    let parameters: Vec<f32> = (0..20).map(|at| (at * 7 % 11) as f32 / 4.0 - 1.2).collect();
    let mut load = |term: &dyn LossTerm, parameters: Vec<f32>| {
        batch.set_parameters(parameters);
        batch.begin_epoch(true);
        batch.gradient(term, lesson)
    };

    let weights = Weights::new(parameters[..16].to_vec(), parameters[16..].to_vec());
    let ends = SparseWeights::from(&weights).steady_states(
        &measured.mutants(&shown),
        Activation::Sigmoid,
        &mut Budget::unlimited(),
    );
    let mut expected = 0.0;
    for (&at, end) in shown.iter().zip(ends) {
        for (readout, level) in measured.conditions()[at].cells() {
            let chance = 0.02 + 0.96 * end.levels[measured.readouts()[readout]];
            expected -= level * chance.ln() + (1.0 - level) * (1.0 - chance).ln();
        }
    }
    assert!((load(&Levels, parameters.clone()).0 - expected).abs() < 1e-3);

    for term in [&Levels as &dyn LossTerm, &Prior] {
        let slopes = load(term, parameters.clone()).1;
        assert!(slopes.iter().any(|slope| slope.abs() > 0.1));
        for (at, slope) in slopes.into_iter().enumerate() {
            let [up, down] = [0.01, -0.01].map(|step| {
                let mut moved = parameters.clone();
                moved[at] += step;
                load(term, moved).0
            });
            assert!((slope - (up - down) / 0.02).abs() < 3e-3, "{} along {at}", term.name());
        }
    }
}

#[test]
fn a_run_depends_neither_on_its_batch_nor_on_the_conditions_that_are_hidden_from_it() {
    let (problem, measured) = chain();
    let together = train(
        &problem,
        &measured,
        &[trials(0..2, &ALL), trials(2..3, &ALL[..3])].concat(),
        Backend::Flex,
        30,
    );
    let mut rows = measured.conditions().to_vec();
    rows[3].levels = vec![Some(1.0); 2];
    let altered = Measurements::new(measured.genes().to_vec(), measured.readouts().to_vec(), &rows);
    assert_eq!(
        train(&problem, &altered, &trials(2..3, &ALL[..3]), Backend::Flex, 30),
        together[2..]
    );
    assert_ne!(train(&problem, &altered, &trials(0..1, &ALL), Backend::Flex, 30), together[..1]);
}

#[test]
fn a_missing_edge_is_added_unless_a_wiring_forbids_it() {
    let (problem, measured) = chain();
    let inhibition = |weights: &Weights| weights.matrix()[4 + 2];
    let free = train(&problem, &measured, &trials(0..12, &ALL), Backend::Flex, 120);
    assert!(free.iter().any(|weights| inhibition(weights) < -1.0));
    assert!(free.iter().all(|weights| weights.matrix()[2] >= 0.0), "the prior's sign is kept");

    let wired = problem.clone().with_wiring(problem.prior().cloned()).unwrap();
    let runs = train(&wired, &measured, &trials(0..12, &ALL), Backend::Flex, 120);
    assert!(runs.iter().all(|weights| weights.edge_count() <= 2 && inhibition(weights) == 0.0));
}

#[test]
fn no_pass_is_made_after_a_stop() {
    let ((problem, measured), stop) = (chain(), Stop::default());
    let settings = FitSettings { epochs: 3, ..FitSettings::default() };
    let fitting =
        Fitting::new(&problem, &measured, &settings, &Compute::open(Backend::Flex).unwrap());
    let fitting = fitting.unwrap().with(|trainer| trainer.with_history());
    let recorded = || {
        let history = fitting.train(&trials(0..1, &ALL), &stop).remove(0).history;
        history.iter().map(|record| record.epoch).collect::<Vec<_>>()
    };
    assert_eq!(recorded(), [0, 3]);
    stop.request();
    assert_eq!(recorded(), [0; 0]);
}

#[test]
fn every_backend_takes_the_same_steps() {
    let (problem, measured) = chain();
    let run = |backend| train(&problem, &measured, &trials(0..3, &ALL), backend, 3);
    let reference = run(Backend::Flex);
    for backend in Backend::built_in() {
        for (own, expected) in run(backend).iter().zip(&reference) {
            let pairs = own
                .matrix()
                .iter()
                .zip(expected.matrix())
                .chain(own.biases().iter().zip(expected.biases()));
            assert!(
                pairs.clone().all(|(a, b)| (a - b).abs() < 0.01),
                "{backend}: {own:?} {expected:?}"
            );
        }
    }
}
