//! Gradient checking: autodiff against central finite differences.

use burn::module::Param;
use burn::tensor::Tensor;

use crate::model::{ThresholdModel, tensor, values};
use crate::pass::Data;
use crate::{Error, LossTerm, Pass};

/// How far a parameter is moved. Less than this drowns in the rounding of 32-bit floats.
const STEP: f32 = 0.01;

/// What [`check_gradient`](crate::check_gradient) found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GradientCheck {
    /// The term's value.
    pub value: f32,
    /// The largest size of its slope along any parameter, by autodiff.
    pub largest_slope: f32,
    /// The largest gap between such a slope and its central difference.
    pub largest_error: f32,
}

/// A model of the same shape, with these `numbers` in the order of its parameters.
pub(crate) fn with_parameters(model: &ThresholdModel, numbers: &[f32]) -> ThresholdModel {
    let (mut model, mut numbers) = (model.clone(), numbers.iter().copied());
    for parameter in model.parameters() {
        let own = numbers.by_ref().take(parameter.dims().iter().product()).collect();
        *parameter = Param::from_tensor(tensor(own, parameter.dims(), &parameter.device()));
    }
    model
}

/// The value of `term` for a model of one run, and its slope along each parameter.
pub(crate) fn gradient(
    term: &dyn LossTerm,
    model: &ThresholdModel,
    data: Data,
) -> Result<(f32, Vec<f32>), Error> {
    let (pass, parameters) = (Pass::new(model, data), model.tensors());
    let value = term.value(&pass);
    pass.check_names(term)?;
    let total = value.ok_or_else(|| Error::NotEvaluated { term: term.name().into() })?.total();
    // A term that autodiff cannot follow to a parameter has a slope of 0 along it.
    let total = parameters.iter().map(|it| it.clone().sum() * 0.0).fold(total, Tensor::add);
    let gradients = total.backward();
    let slopes = parameters.into_iter().filter_map(|parameter| parameter.grad(&gradients));
    Ok((total.into_scalar(), slopes.flat_map(values).collect()))
}

pub(crate) fn compare(
    term: &dyn LossTerm,
    model: &ThresholdModel,
    data: Data,
) -> Result<GradientCheck, Error> {
    let (value, slopes) = gradient(term, model, data)?;
    let all: Vec<f32> = model.tensors().into_iter().flat_map(values).collect();
    let value_at = |parameter: usize, step: f32| {
        let mut moved = all.clone();
        moved[parameter] += step;
        term.value(&Pass::new(&with_parameters(model, &moved), data))
            .map_or(0.0, |sum| sum.by_run()[0])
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
