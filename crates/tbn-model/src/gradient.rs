//! A loss term's gradient against finite differences.

use tbn_core::internal::guess;
use tbn_core::{Problem, Stop, Weights, seeded};

use crate::batch::Batch;
use crate::lesson::Lesson;
use crate::{Backend, Compute, Error, LossTerm, MarginSettings};

/// Each parameter takes two forward passes, which for this many genes are some seconds in all.
const MOST_GENES: usize = 64;
/// How far a parameter is moved. Less than this drowns in the rounding of 32-bit floats.
const STEP: f32 = 0.01;

/// What [`check_gradient`] found.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct GradientCheck {
    /// The term's value.
    pub value: f32,
    /// The largest size of its slope along any parameter, by autodiff.
    pub largest_slope: f32,
    /// The largest gap between such a slope and its central difference.
    pub largest_error: f32,
}

/// Compares autodiff's gradient of `term` at `weights` with central differences of 0.01, along
/// every weight and bias. A large error shows a kink there, or a part of the term that autodiff
/// cannot see. Unknown cells are guessed, and one state stands in for the spurious and cycling
/// ones.
///
/// It is an error if the problem has more than 64 genes or not those of `weights`, or if the term
/// names something that the problem lacks.
pub fn check_gradient(
    term: &dyn LossTerm,
    problem: &Problem,
    weights: &Weights,
) -> Result<GradientCheck, Error> {
    let genes = problem.genes().len();
    Error::check_range("the problem's genes", genes as f64, 1.0, MOST_GENES as f64)?;
    Error::check_range("the weights' genes", weights.genes() as f64, genes as f64, genes as f64)?;
    let compute = Compute::open(Backend::built_in().first().copied().unwrap_or_default())?;
    let completion = &guess(problem, &mut seeded(0));
    let lesson = Lesson { problem, completion, prior_rules: None, stop: &Stop::default() };
    let mut batch = Batch::rehearsal(&MarginSettings::default(), lesson, weights, &compute);
    batch.check_names(term, lesson)?;

    let (value, slopes) = batch.gradient(term, lesson);
    let parameters = batch.parameters();
    let mut value_at = |parameter: usize, step: f32| {
        let mut moved = parameters.clone();
        moved[parameter] += step;
        batch.set_parameters(moved);
        batch.value(term, lesson)
    };
    let error = |(parameter, slope): (usize, &f32)| {
        let difference = (value_at(parameter, STEP) - value_at(parameter, -STEP)) / (2.0 * STEP);
        (slope - difference).abs()
    };
    Ok(GradientCheck {
        value,
        largest_slope: largest(slopes.iter().map(|slope| slope.abs())),
        largest_error: largest(slopes.iter().enumerate().map(error)),
    })
}

/// NaN, if there is one, so that it cannot pass for a small error.
fn largest(sizes: impl Iterator<Item = f32>) -> f32 {
    sizes.max_by(f32::total_cmp).unwrap_or(0.0)
}
