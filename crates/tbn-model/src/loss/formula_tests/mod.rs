//! Formulas against the same arithmetic in plain doubles, and against its finite differences.

mod random;

use std::sync::Arc;

use rand::RngExt;
use tbn_core::{Completion, Evidence, Problem, State, Stop, Weights, seeded};
use tbn_formula::Program;

use self::random::{Generator, Rows, World};
use super::Formula;
use crate::data::{BooleanTensors, Goal, LabelledState, TrainingData};
use crate::gradient::gradient;
use crate::pass::Data;
use crate::{Backend, Compute, LossTerm, PaperSettings, Pass, Trainer};

const TARGETS: [&str; 2] = ["101", "010"];
/// The spurious states of each run of a batch, all of which are padded.
const SPURIOUS: [&[&str]; 3] = [&["110"], &[], &["111", "001", "100", "011", "110"]];

fn states(texts: &[&str]) -> Vec<State> {
    texts.iter().map(|it| it.parse().unwrap()).collect()
}

fn problem() -> Problem {
    Problem::new(
        Evidence::of_states(["A", "B", "C"].map(String::from).into(), states(&TARGETS)).unwrap(),
    )
}

/// Each run's value of `formula` and its gradient, at the run's W row by row and then b. The biases
/// are trained as they are saved, or else centred.
fn evaluate(
    formula: &str,
    runs: &[[f32; 12]; 3],
    compute: &Compute,
    is_centred: bool,
) -> [(f32, Vec<f32>); 3] {
    let (problem, stop) = (problem(), Stop::default());
    let completion = Completion::known(&problem).unwrap();
    let data = TrainingData::new(&problem, &completion, &stop);
    let mut tensors = BooleanTensors::new(data, 3, is_centred, compute.autodiff());
    let unlabelled = |state| LabelledState { state, goal: Goal::None };
    let spurious = SPURIOUS.map(|it| Vec::from_iter(states(it).into_iter().map(unlabelled)));
    tensors.spurious = tensors.upload(&spurious.each_ref().map(Vec::as_slice));
    let model = tensors.model_of(&runs.map(|it| Weights::new(it[..9].into(), it[9..].into())));
    let program = Program::new([("mine", formula)], &problem).unwrap_or_else(|it| panic!("{it}"));
    let (term, data) = (Formula { program: program.into(), position: 0 }, Data::Boolean(&tensors));
    let values = term.value(&Pass::new(&model, data)).unwrap().by_run();
    let (_, slopes) = gradient(&term, &model, data).unwrap();
    let of_run = |run: usize| [&slopes[9 * run..][..9], &slopes[27 + 3 * run..][..3]].concat();
    std::array::from_fn(|run| (values[run], of_run(run)))
}

fn flex() -> Compute {
    Compute::open(Backend::Flex).unwrap()
}

fn world(parameters: &[f64], spurious: &[&str]) -> World {
    let rows = |texts| -> Rows {
        states(texts).iter().map(|it| it.values().map(f64::from).collect()).collect()
    };
    World {
        weights: parameters[..9].chunks(3).map(Vec::from).collect(),
        biases: vec![parameters[9..].into()],
        targets: rows(&TARGETS),
        spurious: rows(spurious),
    }
}

fn assert_random_formulas_hold(backend: Backend, count: u64) {
    let (compute, mut moving) = (Compute::open(backend).unwrap(), 0);
    for seed in 0..count {
        let rng = &mut seeded(seed);
        let runs: [[f32; 12]; 3] = [(); 3].map(|()| [(); 12].map(|()| rng.random_range(-1.0..1.0)));
        let axes = &['g', 't', 's'][..2 + seed as usize % 2];
        let sample = Generator { rng, axes }.draw(&[], 2 + seed as usize % 3);
        // With `tanh` around it the whole is one summand, and has slopes of a known size.
        let text = format!("tanh({} / 9)", sample.text);
        for (run, (value, slopes)) in
            evaluate(&text, &runs, &compute, false).into_iter().enumerate()
        {
            let expected = |moved: usize, by: f64| {
                let mut parameters = runs[run].map(f64::from);
                parameters[moved] += by;
                match SPURIOUS[run].is_empty() && text.contains("spurious") {
                    true => 0.0,
                    false => {
                        ((sample.value)(&world(&parameters, SPURIOUS[run]))[0][0] / 9.0).tanh()
                    }
                }
            };
            let differences = (0..12).map(|it| (expected(it, 1e-6) - expected(it, -1e-6)) / 2e-6);
            moving += u64::from(slopes.iter().any(|it| it.abs() > 0.01));
            for (got, wanted) in
                slopes.into_iter().zip(differences).chain([(value, expected(0, 0.0))])
            {
                let is_close = (f64::from(got) - wanted).abs() < 1e-5 + 2e-3 * wanted.abs();
                assert!(
                    is_close,
                    "{backend}, seed {seed}, run {run}: {got} is not {wanted} in {text}"
                );
            }
        }
    }
    assert!(moving > count, "only {moving} runs had a slope to compare");
}

#[test]
fn random_formulas_have_the_values_and_gradients_of_plain_arithmetic_on_every_backend() {
    for backend in Backend::built_in() {
        // A GPU compiles a kernel for each new operation and shape.
        assert_random_formulas_hold(backend, if backend == Backend::Wgpu { 120 } else { 600 });
    }
}

#[test]
fn roots_have_a_gradient_of_zero_at_zero_on_every_backend() {
    let mut runs = [[0.0; 12]; 3];
    runs[0][1] = 4.0;
    for backend in Backend::built_in() {
        for formula in
            ["sum(sqrt(W))", "sum(sqrt(sqrt(sum(W**2, axis=1))))", "sum(abs(W)**(0.5 + 0 * b))"]
        {
            let [(value, mut slopes), ..] =
                evaluate(formula, &runs, &Compute::open(backend).unwrap(), false);
            assert!(
                (value - 2.0).abs() < 1e-5 && (slopes.remove(1) - 0.25).abs() < 1e-5,
                "{formula}"
            );
            assert_eq!(slopes, [0.0; 11], "{formula}");
        }
    }
}

#[test]
fn padding_is_never_divided_by_and_only_a_summand_without_rows_is_zero() {
    // Each padded row has a count of 0, and the second run has no other.
    let counts = "sum(spurious * b, axis=1)";
    for (formula, values) in [
        (format!("sum(1 / {counts})"), [0.5, 0.0, 1.0 / 3.0 + 3.0]),
        (format!("max(-log({counts}))"), [-2f32.ln(), 0.0, 0.0]),
        (format!("2 * (sum(b) - 1 / (1 + min({counts})))"), [6.0 - 2.0 / 3.0, 6.0, 5.0]),
    ] {
        for ((value, slopes), expected) in
            evaluate(&formula, &[[1.0; 12]; 3], &flex(), false).into_iter().zip(values)
        {
            assert!((value - expected).abs() < 1e-5, "{formula}: {value} is not {expected}");
            assert!(slopes.iter().all(|it| it.is_finite()), "{formula}: {slopes:?}");
        }
    }
}

#[test]
fn a_cross_entropy_stays_finite_where_the_sigmoid_rounds_to_one() {
    let [(value, slopes), ..] =
        evaluate("-sum(log(1 - sigmoid(b)))", &[[30.0; 12]; 3], &flex(), false);
    assert_eq!((value, &slopes[9..]), (90.0, &[1.0; 3][..]));
}

#[test]
fn b_is_the_saved_bias_where_training_centres_it() {
    let runs = [std::array::from_fn(|it| it as f32); 3];
    assert_eq!(evaluate("sum(b) + state('s2') @ W['A']", &runs, &flex(), true)[0].0, 30.0 + 1.0);
}

/// The runs of `seeds` in one batch, with `formula` beside the paper's loss.
fn train(formula: &str, seeds: &[u64]) -> Vec<Weights> {
    let genes = Vec::from_iter(('A'..='I').map(String::from));
    let problem =
        Problem::new(Evidence::of_states(genes, states(&["101010101", "010011010"])).unwrap());
    let settings = PaperSettings { epochs: 30, init_std: 2.0, ..PaperSettings::default() };
    // Self-loops bring each run to its own number of spurious states, up to hundreds.
    let formula = &format!("0.2 * sum((diag(W) - 8)**2 + (b + 4)**2) + {formula}");
    let program = Arc::new(Program::new([("mine", &**formula)], &problem).unwrap());
    let trainer = Trainer::paper(&problem, &settings, &flex())
        .unwrap()
        .with_formulas(program, [1.0].into_iter());
    let batches = seeds.chunks(trainer.most_runs());
    batches.flat_map(|it| trainer.train(it, &Stop::default())).map(|run| run.weights).collect()
}

#[test]
fn a_run_with_a_formula_does_not_depend_on_its_batch() {
    let seeds = Vec::from_iter(0..24);
    for formula in [
        "mean(step(starts, 2)**2)",
        "mean(1 / (sum((step(spurious) - spurious)**2, axis=1) + 0.1))",
        "sqrt(var(step(spurious)))",
        "mean(step(spurious)[:, 'A'])**2",
        "mean(exp(b['A'] * step(spurious)[:, 'B']))",
        "mean(step(spurious @ W[:, 'A'][:, None] * b))",
        "mean(tanh(spurious @ b))",
        "mean(spurious @ b / 3 + 5)**2",
        "mean(b['A'] * (spurious @ W[:, 'A'])) / 5",
        "sum(mean(spurious @ W / 9, axis=0)**2)",
    ] {
        let alone = Vec::from_iter(seeds.iter().flat_map(|&seed| train(formula, &[seed])));
        assert!(train(formula, &seeds) == alone, "{formula}");
    }
}
