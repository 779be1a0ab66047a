//! Graded networks and sparse layouts against the host, against dense ones, and against finite
//! differences.

use rand::RngExt;
use tbn_core::{
    Doses, Gene, Measurement, Measurements, Problem, Ridge, Sign, SparseWeights, Stop, Wiring,
    seeded,
};

use super::run_spec::{RunSpec, VARIANTS};
use crate::data::Layout;
use crate::gradient::{compare, with_parameters};
use crate::loss::levels::{Levels, Prior};
use crate::model::{ThresholdModel, values};
use crate::pass::Data;
use crate::{Backend, Compute, Ending, FitSettings, Pass, Trainer};

const ALL: [usize; 6] = [0, 1, 2, 3, 4, 5];

/// A ring of this many `genes` below a stimulus and a drug's target, which are genes 0 and 1. Gene
/// 2 is inhibited at times, and 3 and 5 are measured at each of `times`.
fn study(genes: usize, times: &[f64]) -> (Problem, Measurements) {
    let mut rng = seeded(4);
    let conditions = [
        (0.0, 1.0, None),
        (1.0, 1.0, None),
        (0.3, 1.0, None),
        (1.0, 0.6, None),
        (1.0, 1.0, Some(0.0)),
        (0.3, 0.2, Some(0.5)),
    ];
    let row = |&(stimulus, target, inhibited): &(f64, f64, Option<f64>)| {
        let doses = Doses::default().with(Gene::new(0), stimulus).with(Gene::new(1), target);
        let doses = inhibited.into_iter().fold(doses, |doses, it| doses.with(Gene::new(2), it));
        Measurement::of_doses(
            String::new(),
            doses,
            [(); 2].map(|()| Some(rng.random_range(0.3..0.7))).into(),
        )
    };
    let rows: Vec<Measurement> = times.iter().flat_map(|_| &conditions).map(row).collect();
    let row_times: Vec<f64> = times.iter().flat_map(|&time| [time; 6]).collect();
    let names = (0..genes).map(|gene| format!("g{gene}")).collect();
    let measured =
        Measurements::at_times(names, vec![Gene::new(5), Gene::new(3)], &rows, &row_times);
    let mut prior = Wiring::default();
    [(0, 2), (1, 4)]
        .into_iter()
        .for_each(|(from, to)| prior.add(Gene::new(from), Gene::new(to), Sign::Activates));
    (2..genes).for_each(|gene| {
        prior.add(
            Gene::new(gene),
            Gene::new((gene + 1) % genes + 2 * ((gene + 1) / genes)),
            [Sign::Activates, Sign::Inhibits, Sign::Either][gene % 3],
        )
    });
    (Problem::of_levels(measured.clone()).unwrap().with_prior(Some(prior)).unwrap(), measured)
}

fn specs(variant: usize, runs: u64, ridge: &Ridge) -> Vec<RunSpec<'_>> {
    (0..runs)
        .map(|seed| RunSpec {
            seed,
            variant: &VARIANTS[variant],
            training: &ALL,
            ridge: Some(ridge),
        })
        .collect()
}

/// `model` with every parameter off its prior's mean.
fn shaken(model: &ThresholdModel) -> ThresholdModel {
    let all = model.tensors().into_iter().flat_map(values).enumerate();
    with_parameters(model, &all.map(|(at, it)| it + 0.3 * (at as f32).sin()).collect::<Vec<_>>())
}

fn assert_close(own: &[f32], expected: &[f32], tolerance: f32) {
    assert_eq!(own.len(), expected.len());
    assert!(
        own.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance),
        "{own:?} {expected:?}"
    );
}

#[test]
fn a_saved_graded_network_predicts_what_was_trained() {
    for (genes, times, variant) in
        [(6, &[1.0][..], 3), (60, &[1.0], 3), (60, &[0.0, 5.0, 60.0], 3), (9, &[2.0, 3.0], 4)]
    {
        let ((problem, measured), compute) =
            (study(genes, times), Compute::open(Backend::Flex).unwrap());
        let (ridge, design) = (Ridge::fit(&measured, &ALL, &Stop::default()), measured.design());
        let trainer =
            Trainer::levels(&problem, &measured, &FitSettings::default(), &compute).unwrap();
        let (model, batch) = trainer.method.start(&trainer.training, &specs(variant, 2, &ridge));
        assert_eq!(batch.tensors.network.layout.listed.is_empty(), genes < 60);
        let model = shaken(&model);
        let trained = values(batch.tensors.predicted(batch.tensors.simulate(&model)));
        let mut predicted = Vec::new();
        for run in batch.snapshot(&model, Ending::Completed, 0) {
            let graded = run.graded.unwrap();
            let network = graded.with_latent_genes(SparseWeights::from(&run.weights));
            let courses = graded.simulate(&network, genes, design, &measured.doses(&ALL));
            for (condition, course) in measured.conditions().iter().zip(courses) {
                predicted.extend(
                    condition.observations().map(|(time, at, _)| course[time][design.readouts[at]]),
                );
            }
        }
        assert_close(
            &predicted,
            &trained.iter().map(|it| it.clamp(0.0, 1.0)).collect::<Vec<_>>(),
            1e-3,
        );
    }
}

#[test]
fn a_term_sees_the_weights_and_the_levels_that_are_saved() {
    for (genes, variant) in [(7, 3), (60, 3), (140, 0)] {
        let ((problem, measured), compute) =
            (study(genes, &[1.0]), Compute::open(Backend::Flex).unwrap());
        let ridge = Ridge::fit(&measured, &ALL, &Stop::default());
        let trainer =
            Trainer::levels(&problem, &measured, &FitSettings::default(), &compute).unwrap();
        let (model, batch) = trainer.method.start(&trainer.training, &specs(variant, 1, &ridge));
        let model = shaken(&model);
        let pass = Pass::new(&model, Data::Levels(&batch.tensors));
        let run = batch.snapshot(&model, Ending::Completed, 0).remove(0);
        assert_close(&values(pass.weights()), run.weights.matrix(), 1e-5);
        assert_close(&values(pass.saved_biases()), run.weights.biases(), 1e-4);
        let Some(graded) = run.graded else { continue };
        let network = graded.with_latent_genes(SparseWeights::from(&run.weights));
        let predicted = graded.simulate(&network, genes, measured.design(), &measured.doses(&ALL));
        assert_close(
            &values(pass.levels().unwrap().clamp(0.0, 1.0)),
            &predicted.concat().concat(),
            1e-3,
        );
    }
}

#[test]
fn the_sparse_layout_simulates_as_the_dense_one_does() {
    let ((problem, measured), compute) =
        (study(140, &[1.0]), Compute::open(Backend::Flex).unwrap());
    let trainer = Trainer::levels(&problem, &measured, &FitSettings::default(), &compute).unwrap();
    let (model, sparse) = trainer.method.dry_run(&trainer.training, 2, None);
    assert!(sparse.tensors.network.layout.weights() < 200);
    let (model, layout) = (shaken(&model), Layout::dense((0..140).collect(), 140));
    let (other, dense) = trainer.method.dry_run(&trainer.training, 2, Some(layout));
    let other = with_parameters(&other, &sparse.tensors.dense(&model).map(values).concat());
    let levels = [(sparse, model), (dense, other)]
        .map(|(batch, model)| values(batch.tensors.levels(batch.tensors.simulate(&model))));
    assert_close(&levels[0], &levels[1], 1e-5);
}

#[test]
fn the_gradient_of_a_graded_network_is_that_of_finite_differences() {
    for times in [&[1.0][..], &[5.0, 60.0]] {
        let ((problem, measured), compute) =
            (study(50, times), Compute::open(Backend::Flex).unwrap());
        let ridge = Ridge::fit(&measured, &ALL, &Stop::default());
        let trainer =
            Trainer::levels(&problem, &measured, &FitSettings::default(), &compute).unwrap();
        let (model, batch) = trainer.method.start(&trainer.training, &specs(3, 1, &ridge));
        for term in [&Levels as &dyn crate::LossTerm, &Prior] {
            let check = compare(term, &shaken(&model), Data::Levels(&batch.tensors)).unwrap();
            assert!(
                check.largest_slope > 0.5 && check.largest_error < 0.01 * check.largest_slope,
                "{check:?}"
            );
        }
    }
}

#[test]
fn a_graded_run_depends_neither_on_its_batch_nor_on_held_out_levels() {
    let ((problem, measured), compute) = (study(60, &[1.0]), Compute::open(Backend::Flex).unwrap());
    let mut rows = measured.conditions().to_vec();
    rows[5].levels = vec![Some(1.0); 2];
    let altered = Measurements::new(measured.genes().to_vec(), measured.readouts().to_vec(), &rows);
    let train = |measured: &Measurements, seeds: &[u64]| {
        let ridge = Ridge::fit(measured, &ALL[..5], &Stop::default());
        let settings = FitSettings { epochs: 20, ..Default::default() };
        let spec = |&seed: &u64| RunSpec {
            seed,
            variant: &VARIANTS[3],
            training: &ALL[..5],
            ridge: Some(&ridge),
        };
        let trainer = Trainer::levels(&problem, measured, &settings, &compute).unwrap();
        trainer.fit(&seeds.iter().map(spec).collect::<Vec<_>>(), &Stop::default()).pop()
    };
    assert_eq!(train(&measured, &[0, 1, 2]), train(&altered, &[2]));
    assert_ne!(train(&measured, &[1]), train(&measured, &[2]));
}

#[test]
fn every_backend_takes_the_same_graded_and_sparse_steps() {
    for (genes, times, variant) in [(60, &[5.0, 60.0][..], 3), (140, &[1.0], 0)] {
        let (problem, measured) = study(genes, times);
        let ridge = Ridge::fit(&measured, &ALL, &Stop::default());
        let settings = FitSettings { epochs: 3, ..Default::default() };
        let loss = |backend| {
            let trainer =
                Trainer::levels(&problem, &measured, &settings, &Compute::open(backend).unwrap());
            let runs =
                trainer.unwrap().with_history().fit(&specs(variant, 2, &ridge), &Stop::default());
            runs.iter()
                .flat_map(|run| &run.history)
                .map(|record| record.terms[0].ln())
                .collect::<Vec<_>>()
        };
        let reference = loss(Backend::Flex);
        assert!(reference[1] < reference[0], "{reference:?}");
        Backend::built_in()
            .into_iter()
            .for_each(|backend| assert_close(&loss(backend), &reference, 0.02));
    }
}
