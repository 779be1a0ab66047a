//! The check of a user's term on a problem, at any weights and without training.

use tbn_core::{Problem, Stop, Weights, guess, seeded};

use crate::data::{BooleanTensors, Layout, TrainingData};
use crate::gradient::{GradientCheck, compare, with_parameters};
use crate::pass::Data;
use crate::training_loop::EpochHooks;
use crate::{Backend, Compute, Error, FitSettings, LossTerm, Trainer};

/// Each parameter takes two forward passes, which for this many genes are some seconds in all.
const MOST_GENES: f64 = 64.0;
/// The largest fit whose gradient is checked, in conditions × genes⁴.
const MOST_PRODUCTS: f64 = (1u64 << 34) as f64;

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
