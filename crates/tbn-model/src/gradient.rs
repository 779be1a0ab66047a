//! Gradient checking: autodiff against central finite differences.

use burn::module::Param;
use burn::tensor::Tensor;
use tbn_core::{Problem, Stop, Weights, guess, seeded};

use crate::data::{BooleanTensors, Layout, TrainingData};
use crate::model::{ThresholdModel, tensor, values};
use crate::pass::Data;
use crate::training_loop::EpochHooks;
use crate::{Backend, Compute, Error, FitSettings, LossTerm, Pass, Trainer};

/// Each parameter takes two forward passes, which for this many genes are some seconds in all.
const MOST_GENES: f64 = 64.0;
/// The largest fit whose gradient is checked, in conditions × genes⁴.
const MOST_PRODUCTS: f64 = (1u64 << 34) as f64;
/// How far a parameter is moved. Less than this drowns in the rounding of 32-bit floats.
const STEP: f32 = 0.01;

/// What [`check_gradient`] found.
#[derive(Debug, Clone, Copy, PartialEq)]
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
/// cannot see.
///
/// If `problem` has measurements, the term sees one epoch of a soft network that trains on all of
/// them: the levels settle under `weights`, and both gradients are of the steps that follow.
/// Otherwise unknown values are guessed, and one state stands in for the spurious and cycling ones.
///
/// # Errors
/// If the term has no value for this problem or names something that it lacks, or if `weights` have
/// other genes. Also if the problem has over 64 genes or, for a fit, conditions × genes⁴ over 2³⁴.
pub fn check_gradient(
    term: &dyn LossTerm,
    problem: &Problem,
    weights: &Weights,
) -> Result<GradientCheck, Error> {
    let (genes, measurements) = (problem.genes().len() as f64, problem.measurements());
    let most = measurements
        .map_or(MOST_GENES, |it| (MOST_PRODUCTS / it.conditions().len() as f64).powf(0.25).floor());
    Error::check_range("the problem's genes", genes, 1.0, most)?;
    Error::check_range("the weights' genes", weights.genes() as f64, genes, genes)?;
    let compute = Compute::open(Backend::built_in().first().copied().unwrap_or_default())?;
    if let Some(measurements) = measurements {
        let trainer = Trainer::levels(problem, measurements, &FitSettings::default(), &compute)?;
        let layout = Layout::dense((0..weights.genes()).collect(), weights.genes());
        let (model, mut batch) = trainer.method.dry_run(&trainer.training, 1, Some(layout));
        let model = with_parameters(&model, &[weights.matrix(), weights.biases()].concat());
        batch.before_epoch(0, None, &model);
        return compare(term, &model, Data::Levels(&batch.tensors));
    }
    let (completion, stop) = (guess(problem, &mut seeded(0)), Stop::default());
    let data = TrainingData::new(problem, &completion, &stop);
    let tensors = BooleanTensors::new(data, 1, true, compute.autodiff()).with_stand_ins();
    compare(term, &tensors.model_of(std::slice::from_ref(weights)), Data::Boolean(&tensors))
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
