//! Each term against a case worked by hand, and its gradient against finite differences.

use burn::tensor::Device;
use rand::RngExt;
use tbn_core::{Completion, Demand, Evidence, Gene, Problem, State, Stop, Weights, seeded};

use super::{LossTerm, likelihood, margin, paper};
use crate::data::{BooleanTensors, Goal, LabelledState, StateTensors, TrainingData};
use crate::gradient::{compare, gradient};
use crate::model::{ThresholdModel, tensor};
use crate::pass::Data;

fn state(text: &str) -> State {
    text.parse().unwrap()
}

/// Runs `work` on two genes, with `parameters` as W row by row, then b.
///
/// F = {10, 01}. S = {11}, to be broken at the second gene. 00 is on a cycle and should reach 10.
/// The prior suggests that the first gene keeps itself on, and half as firmly that the second is
/// on. Nearly fixed are 11, with a boosting weight of 2, and 00 where the second gene is held.
fn with_pass<T>(
    parameters: [f32; 6],
    work: impl FnOnce(&ThresholdModel, BooleanTensors) -> T,
) -> T {
    let targets =
        Evidence::of_states(vec!["A".into(), "B".into()], vec![state("10"), state("01")]).unwrap();
    let problem = Problem::new(targets);
    let stop = Stop::default();
    let device = Device::flex().autodiff();
    let completion = Completion::known(&problem).unwrap();
    let mut tensors = BooleanTensors::new(
        TrainingData::new(&problem, &completion, &stop),
        1,
        false,
        device.clone(),
    );
    tensors.prior_rules = Some([
        tensor(vec![2.0, 0.0, 0.0, 0.0], [1, 2, 2], &device),
        tensor(vec![-1.0, 1.0], [1, 1, 2], &device),
    ]);
    tensors.prior_strengths = tensor(vec![1.0, 0.5], [1, 1, 2], &device);
    let one = |text, goal| tensors.upload(&[&[LabelledState { state: state(text), goal }]]);
    (tensors.spurious, tensors.cycles) =
        (one("11", Goal::Flip(Gene::new(1))), one("00", Goal::Reach(state("10").into())));
    let staying = |text, goal: &str| LabelledState {
        state: state(text),
        goal: Goal::Reach(goal.parse().unwrap()),
    };
    tensors.nearly_fixed = tensors.upload(&[&[staying("11", "11"), staying("00", "0?")]]);
    tensors.nearly_fixed.as_mut().unwrap().boost([&[2.0, 1.0][..]].into_iter());
    work(
        &tensors.model_of(&[Weights::new(parameters[..4].into(), parameters[4..].into())]),
        tensors,
    )
}

/// The term's value and its gradient.
fn evaluate(term: &dyn LossTerm, parameters: [f32; 6]) -> (f32, Vec<f32>) {
    with_pass(parameters, |model, tensors| gradient(term, model, Data::Boolean(&tensors)).unwrap())
}

fn assert_value(term: &dyn LossTerm, parameters: [f32; 6], expected: f32) {
    let (value, _) = evaluate(term, parameters);
    assert!((value - expected).abs() < 1e-5, "{}: {value} is not {expected}", term.name());
}

#[test]
fn the_papers_terms_match_a_case_worked_by_hand() {
    // σ(ln 3) = 3/4, so y(10) = (3/4, 1/4), y(01) = (1/2, 1/2) and y(11) = (3/4, 1/4).
    let ln3 = 3f32.ln();
    let parameters = [ln3, -ln3, 0.0, 0.0, 0.0, 0.0];
    assert_value(&paper::Targets, parameters, (2.0 / 16.0 + 2.0 / 4.0) / 2.0);
    assert_value(&paper::Spurious, parameters, 1.0 / (1.0 / 16.0 + 9.0 / 16.0 + 1e-6));
    assert_value(&paper::Binary, parameters, (2.0 * 3.0 / 16.0 + 2.0 / 4.0) / 4.0);
    assert_value(&paper::L1, [1.0, -2.0, 0.5, 0.0, 7.0, 7.0], 3.5);
}

#[test]
fn the_margin_terms_match_a_case_worked_by_hand() {
    // The sums are (2.5, -0.25) at 10, (0.5, 0.5) at 01, (2.5, 0.25) at 11 and (0.5, 0) at 00.
    let parameters = [2.0, -0.25, 0.0, 0.5, 0.5, 0.0];
    assert_value(&margin::Targets, parameters, 1.5 + (0.75 + 0.5) / 2.0);
    assert_value(&margin::Spurious, parameters, 1.25);
    assert_value(&margin::Cycles, parameters, 0.5 + 1.0);
    assert_value(&margin::Prior, parameters, 2.25 + 0.5 * (0.0625 + 0.25 + 1.0));
}

#[test]
fn the_likelihood_matches_a_case_worked_by_hand() {
    // The chances of being on are (3/4, 1/4) at 10 and at 11, and (1/2, 1/2) at 01 and at 00.
    let ln3 = 3f32.ln();
    let parameters = [ln3, -ln3, 0.0, 0.0, 0.0, 0.0];
    assert_value(&likelihood::Targets, parameters, -(9f32 / 16.0).ln() - 0.25f32.ln());
    assert_value(&likelihood::Spurious, parameters, -2.0 * (13f32 / 16.0).ln() - 0.5f32.ln());
}

#[test]
fn every_gradient_matches_finite_differences() {
    let terms: [&dyn LossTerm; 10] = [
        &likelihood::Targets,
        &likelihood::Spurious,
        &paper::Targets,
        &paper::Spurious,
        &paper::Binary,
        &paper::L1,
        &margin::Targets,
        &margin::Spurious,
        &margin::Cycles,
        &margin::Prior,
    ];
    let (mut rng, step) = (seeded(1), 0.01);
    for term in terms.into_iter().cycle().take(100) {
        // Odd multiples of 0.07 keep the weights off 0 and every sum off ±1, where the kinks are.
        let parameters: [f32; 6] =
            std::array::from_fn(|_| 0.07 * (2 * rng.random_range(-6..6) + 1) as f32);
        let (_, gradient) = evaluate(term, parameters);
        for (index, slope) in gradient.into_iter().enumerate() {
            let moved = |by: f32| {
                let mut moved = parameters;
                moved[index] += by;
                evaluate(term, moved).0
            };
            let estimate = (moved(step) - moved(-step)) / (2.0 * step);
            let allowed = 1e-3 * (1.0 + slope.abs());
            assert!(
                (slope - estimate).abs() < allowed,
                "{}: {slope} against {estimate}",
                term.name()
            );
        }
    }
}

#[test]
fn the_hinge_of_a_path_is_that_of_the_worst_corner_and_has_its_gradient() {
    let mut rng = seeded(2);
    for (open, corners) in
        [("10", &["01", "11"][..]), ("01", &["00", "01"]), ("11", &["00", "01", "10", "11"])]
            .into_iter()
            .cycle()
            .take(30)
    {
        let parameters: [f32; 6] =
            std::array::from_fn(|_| 0.07 * (2 * rng.random_range(-6..6) + 1) as f32);
        let goals = [rng.random_bool(0.5), rng.random_bool(0.5)];
        let hinge = |gene: usize, corner: &str| {
            let inputs = (0..2).filter(|&source| state(corner).get(source));
            let sum = inputs
                .fold(parameters[4 + gene], |sum, source| sum + parameters[2 * source + gene]);
            (1.0 - if goals[gene] { sum } else { -sum }).max(0.0)
        };
        let worst = |gene| corners.iter().map(|corner| hinge(gene, corner)).fold(0.0, f32::max);
        let next = goals.into_iter().map(Some).collect();
        let demand =
            Demand { state: state("01"), next, open: Some(state(open)), is_searched: false };
        let check = with_pass(parameters, |model, mut tensors| {
            tensors.targets = StateTensors::of_demands(&[demand], 1, 2, None, &tensors.device);
            compare(&margin::Targets, model, Data::Boolean(&tensors)).unwrap()
        });
        assert!((check.value - worst(0) - worst(1)).abs() < 1e-5, "{check:?}");
        assert!(check.largest_slope > 0.9 && check.largest_error < 1e-3, "{check:?}");
    }
}
