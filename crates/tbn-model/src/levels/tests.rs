//! The loss of a fit against the host's steady states and against finite differences.

use tbn_core::{
    Activation, Budget, Gene, Measurement, Measurements, Mutant, Problem, Sign, SparseWeights,
    Stop, Weights, Wiring,
};

use super::run_spec::{RunSpec, VARIANTS};
use crate::gradient::{compare, gradient, with_parameters};
use crate::loss::levels::{Levels, Prior};
use crate::model::values;
use crate::pass::Data;
use crate::training_loop::EpochHooks;
use crate::{Backend, Compute, Ending, FitSettings, LossTerm, Pass, Sum, Trainer};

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
    [(0, 2), (2, 3)].into_iter().for_each(|(source, target)| {
        prior.add(Gene::new(source), Gene::new(target), Sign::Activates)
    });
    (Problem::of_levels(measured.clone()).unwrap().with_prior(Some(prior)).unwrap(), measured)
}

fn specs(seeds: std::ops::Range<u64>, training: &[usize]) -> Vec<RunSpec<'_>> {
    seeds
        .map(|seed| RunSpec { seed, variant: &VARIANTS[seed as usize % 3], training, ridge: None })
        .collect()
}

fn train(
    problem: &Problem,
    measured: &Measurements,
    specs: &[RunSpec],
    backend: Backend,
    epochs: usize,
) -> Vec<Weights> {
    let (settings, compute) =
        (FitSettings { epochs, ..FitSettings::default() }, Compute::open(backend).unwrap());
    let runs = Trainer::levels(problem, measured, &settings, &compute)
        .unwrap()
        .fit(specs, &Stop::default());
    runs.into_iter().map(|run| run.weights).collect()
}

fn flex() -> Compute {
    Compute::open(Backend::Flex).unwrap()
}

/// W row by row and then b, with every edge. The feedback is strong enough that the levels are
/// still moving after an epoch, so each of its steps counts in the gradient.
fn parameters() -> Vec<f64> {
    (0..20).map(|at| f64::from(at * 7 % 11) * 0.9 - 4.0).collect()
}

/// The damped iteration in plain doubles. The first two genes are held.
fn iterate_by_hand(parameters: &[f64], levels: [f64; 4], steps: usize) -> [f64; 4] {
    (0..steps).fold(levels, |levels, _| {
        std::array::from_fn(|gene| {
            let inputs = (0..4).map(|source| levels[source] * parameters[4 * source + gene]);
            let activation = 1.0 / (1.0 + (-inputs.sum::<f64>() - parameters[16 + gene]).exp());
            if gene < 2 { levels[gene] } else { 0.2 * levels[gene] + 0.8 * activation }
        })
    })
}

fn cross_entropy_by_hand(condition: &Measurement, levels: [f64; 4]) -> f64 {
    let term = |(readout, level): (usize, f32)| {
        let (level, chance) = (f64::from(level), 0.02 + 0.96 * levels[2 + readout]);
        -level * chance.ln() - (1.0 - level) * (1.0 - chance).ln()
    };
    condition.cells().map(term).sum()
}

#[test]
fn the_gradient_of_an_epoch_is_that_of_finite_differences_through_all_its_steps() {
    let ((problem, measured), training, parameters) = (chain(), [1, 2, 3], parameters());
    let settings = FitSettings { steps: 6, ..FitSettings::default() };
    let trainer = Trainer::levels(&problem, &measured, &settings, &flex()).unwrap();
    let (model, mut batch) = trainer.method.start(&trainer.training, &specs(0..1, &training));
    let model =
        with_parameters(&model, &parameters.iter().map(|&it| it as f32).collect::<Vec<_>>());
    // The first epoch follows a fresh start, and the second goes on from the first.
    for (epoch, earlier_steps) in [(0, 10), (1, 16)] {
        batch.before_epoch(epoch, None, &model);
        // The loss if only the last steps are taken with the `moved` parameters.
        let loss = |moved: &[f64], last: usize| -> f64 {
            let of_condition = |&at: &usize| {
                let condition = &measured.conditions()[at];
                let start = std::array::from_fn(|gene| {
                    condition.mutant.value(Gene::new(gene)).map_or(0.5, f64::from)
                });
                let carried = iterate_by_hand(&parameters, start, earlier_steps + 6 - last);
                cross_entropy_by_hand(condition, iterate_by_hand(moved, carried, last))
            };
            training.iter().map(of_condition).sum()
        };
        let (value, slopes) = gradient(&Levels, &model, Data::Levels(&batch.tensors)).unwrap();
        let largest_error = |last: usize| {
            let error = |(at, &slope): (usize, &f32)| {
                let [up, down] = [1e-6, -1e-6].map(|step| {
                    let mut moved = parameters.clone();
                    moved[at] += step;
                    loss(&moved, last)
                });
                (f64::from(slope) - (up - down) / 2e-6).abs()
            };
            slopes.iter().enumerate().map(error).fold(0.0, f64::max)
        };
        assert!((f64::from(value) - loss(&parameters, 6)).abs() < 1e-4);
        assert!(largest_error(6) < 1e-4, "{}", largest_error(6));
        assert!(largest_error(5) > 1e-3 && largest_error(7) > 1e-3, "a step must matter");
        batch.forward(epoch, &model);
    }
    let check = compare(&Prior, &model, Data::Levels(&batch.tensors)).unwrap();
    assert!(check.largest_slope > 0.1 && check.largest_error < 1e-3, "{check:?}");
}

#[test]
fn training_and_prediction_reach_the_same_steady_levels() {
    let ((problem, measured), settings) =
        (chain(), FitSettings { steps: 50, ..FitSettings::default() });
    let trainer = Trainer::levels(&problem, &measured, &settings, &flex()).unwrap();
    let (model, batch) = trainer.method.dry_run(&trainer.training, 1, None);
    let trained = values(batch.tensors.levels(batch.tensors.simulate(&model)));
    let predicted = SparseWeights::from(&batch.snapshot(&model, Ending::Completed, 0)[0].weights)
        .steady_states(&measured.doses(&ALL), Activation::Sigmoid, &mut Budget::unlimited());
    let predicted: Vec<f32> = predicted.into_iter().flat_map(|end| end.levels).collect();
    assert_eq!(trained.len(), predicted.len());
    assert!(trained.iter().zip(predicted).all(|(a, b)| (a - b).abs() < 1e-3));
}

/// The squared error against whatever it can see, with no mask.
struct Unmasked;

impl LossTerm for Unmasked {
    fn name(&self) -> &str {
        "unmasked"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        assert!(pass.problem().measurements().is_none());
        let observations = pass.observations()?;
        Some(Sum::of((observations.predicted() - observations.measured()).square()))
    }
}

#[test]
fn a_term_never_sees_a_held_out_level() {
    let (problem, measured) = chain();
    let mut rows = measured.conditions().to_vec();
    rows[3].levels = vec![Some(1.0); 2];
    let altered = Measurements::new(measured.genes().to_vec(), measured.readouts().to_vec(), &rows);
    let train = |measured| {
        let settings = FitSettings { epochs: 20, levels: 0.0, ..FitSettings::default() };
        let trainer = Trainer::levels(&problem, measured, &settings, &flex()).unwrap();
        let specs = [specs(0..1, &ALL[..3]), specs(0..1, &ALL)].concat();
        trainer.with_term(1.0, std::sync::Arc::new(Unmasked)).fit(&specs, &Stop::default())
    };
    let (before, after) = (train(&measured), train(&altered));
    assert_eq!(before[0], after[0]);
    assert_ne!(before[1], after[1]);
}

/// Depends on no parameter.
struct Constant;

impl LossTerm for Constant {
    fn name(&self) -> &str {
        "constant"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        Some(Sum::of(pass.observations()?.mask()))
    }
}

#[test]
fn a_weight_of_zero_drops_each_built_in_term() {
    let (problem, measured) = chain();
    let train = |epochs, [levels, prior, sparsity]: [f64; 3]| {
        let settings = FitSettings { epochs, levels, prior, sparsity, ..FitSettings::default() };
        let trainer = Trainer::levels(&problem, &measured, &settings, &flex()).unwrap();
        trainer
            .with_term(1.0, std::sync::Arc::new(Constant))
            .with_history()
            .fit(&specs(2..3, &ALL), &Stop::default())
            .remove(0)
    };
    let counts = |weights| {
        train(5, weights).history[0].terms.iter().map(|&term| term > 0.0).collect::<Vec<_>>()
    };
    assert_eq!(counts([0.0, 1.0, 1.0]), [false, true, true]);
    assert_eq!(counts([1.0, 0.0, 1.0]), [true, false, true]);
    assert_eq!(train(1, [0.0; 3]).weights, train(9, [0.0; 3]).weights);
    let edges = |sparsity| train(30, [1.0, 1.0, sparsity]).weights.edge_count();
    assert!(edges(100.0) <= 2 && edges(0.0) > 2);
}

#[test]
fn a_run_depends_neither_on_its_batch_nor_on_the_conditions_that_are_held_out_from_it() {
    let (problem, measured) = chain();
    let together = train(
        &problem,
        &measured,
        &[specs(0..2, &ALL), specs(2..3, &ALL[..3])].concat(),
        Backend::Flex,
        30,
    );
    let mut rows = measured.conditions().to_vec();
    rows[3].levels = vec![Some(1.0); 2];
    let altered = Measurements::new(measured.genes().to_vec(), measured.readouts().to_vec(), &rows);
    assert_eq!(
        train(&problem, &altered, &specs(2..3, &ALL[..3]), Backend::Flex, 30),
        together[2..]
    );
    assert_ne!(train(&problem, &altered, &specs(0..1, &ALL), Backend::Flex, 30), together[..1]);
}

#[test]
fn a_missing_edge_is_added_unless_a_wiring_forbids_it() {
    let (problem, measured) = chain();
    let inhibition = |weights: &Weights| weights.matrix()[4 + 2];
    let free = train(&problem, &measured, &specs(0..12, &ALL), Backend::Flex, 120);
    assert!(free.iter().any(|weights| inhibition(weights) < -1.0));
    assert!(free.iter().all(|weights| weights.matrix()[2] >= 0.0), "the prior's sign is kept");

    let wired = problem.clone().with_wiring(problem.prior().cloned()).unwrap();
    let runs = train(&wired, &measured, &specs(0..12, &ALL), Backend::Flex, 120);
    assert!(runs.iter().all(|weights| weights.edge_count() <= 2 && inhibition(weights) == 0.0));
}

#[test]
fn no_pass_is_made_after_a_stop() {
    let ((problem, measured), stop) = (chain(), Stop::default());
    let settings = FitSettings { epochs: 3, ..FitSettings::default() };
    let trainer =
        Trainer::levels(&problem, &measured, &settings, &Compute::open(Backend::Flex).unwrap());
    let trainer = trainer.unwrap().with_history();
    let recorded = || {
        let history = trainer.fit(&specs(0..1, &ALL), &stop).remove(0).history;
        history.iter().map(|record| record.epoch).collect::<Vec<_>>()
    };
    assert_eq!(recorded(), [0, 3]);
    stop.request();
    assert_eq!(recorded(), [0; 0]);
}

#[test]
fn every_backend_takes_the_same_steps() {
    let (problem, measured) = chain();
    let run = |backend| train(&problem, &measured, &specs(0..3, &ALL), backend, 3);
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

#[test]
fn a_formula_counts_only_the_levels_that_its_run_trains_on() {
    let (problem, measured) = chain();
    let first_values = |formula: &str| {
        let program = tbn_formula::Program::new([("mine", formula)], &problem).unwrap();
        let settings = FitSettings { epochs: 2, ..FitSettings::default() };
        let trainer = Trainer::levels(&problem, &measured, &settings, &flex()).unwrap();
        let trainer = trainer.with_formulas(program.into(), [1.0].into_iter()).with_history();
        let runs =
            trainer.fit(&[specs(0..1, &[1]), specs(0..1, &[1, 3])].concat(), &Stop::default());
        assert!(runs.iter().all(|run| run.ending == Ending::Completed), "{formula}");
        Vec::from_iter(runs.iter().map(|run| run.history[0].terms[2]))
    };
    // The second condition has the levels 0.9 and 0.7, and the fourth 0.1 and 0.2, with I held on.
    for (formula, expected) in [
        ("mean(measured)", [0.8, 0.475]),
        ("min(measured) + 0 * sum(predicted / measured)", [0.7, 0.1]),
        ("sum(predicted > -1)", [2.0, 4.0]),
        ("mean(levels[:, 'I']) + sum(levels[:, 'S'])", [1.0, 2.5]),
    ] {
        let values = first_values(formula);
        assert!(
            values.iter().zip(expected).all(|(got, it)| (got - it).abs() < 1e-5),
            "{formula}: {values:?}"
        );
    }
}
