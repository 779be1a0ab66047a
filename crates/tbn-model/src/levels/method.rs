//! What a fit gives the training loop: its terms, its schedule, and batches of runs.

use burn::module::Param;
use burn::tensor::Device;
use tbn_core::{Measurements, Problem, Ridge, Stop};

use super::batch::LevelsBatch;
use super::graded::{GradedPrior, STANDARD_L2};
use super::initialization::{Initialization, Start, WeightStart};
use super::run_spec::{Model, RunSpec, VARIANTS, Variant};
use super::settings::FitSettings;
use super::sparsity::{self, StepCost};
use super::steady::{self, PRIOR_L2};
use crate::data::graded::GradedTensors;
use crate::data::{
    Dynamics, GaussianPrior, Layout, LevelTensors, Observed, Propagation, Shared, StateTensors,
    SteadyTensors,
};
use crate::loss::{WeightedTerm, levels};
use crate::model::{FORBIDDEN, GradedParameters, ThresholdModel, tensor};
use crate::training_loop::{Schedule, TrainingLoop};
use crate::{Compute, Optimizer, TrainedRun};

/// The power of the likelihood of a network without the prior. It falls with the root of the number
/// of times, since the levels of one condition are correlated.
const TEMPERING: f32 = 0.6;

/// The fit, with the levels that it is for.
pub struct LevelsMethod<'a> {
    /// The genes and the edges alone, since loss terms see it.
    problem: Problem,
    measurements: &'a Measurements,
    settings: FitSettings,
}

/// What the kind of model decides of a batch.
struct Drawn {
    runs: Vec<Initialization>,
    dynamics: Box<dyn Dynamics>,
    graded: Option<GradedParameters>,
    /// The L2 strength of every parameter but the weights.
    strength: f32,
}

fn ridge_of<'a>(spec: &RunSpec<'a>) -> &'a Ridge {
    spec.ridge.expect("a graded run has its regression")
}

impl<'a> LevelsMethod<'a> {
    pub(crate) fn new(
        problem: &Problem,
        measurements: &'a Measurements,
        settings: FitSettings,
    ) -> Self {
        Self { problem: problem.without_measurements(), measurements, settings }
    }

    fn schedule(&self, variant: &Variant) -> Schedule {
        let (epochs, learning_rate) =
            (self.settings.epochs_of(variant), self.settings.learning_rate_of(variant));
        Schedule {
            decay_epochs: epochs / 4,
            ..Schedule::new(epochs, Optimizer::Adam, learning_rate)
        }
    }

    /// The loop with this method's terms. Each batch has the schedule of its variant.
    pub(crate) fn training_loop<'l>(&self, compute: &Compute) -> TrainingLoop<'l> {
        let terms = vec![
            WeightedTerm::new(self.settings.levels, levels::Levels),
            WeightedTerm::new(self.settings.prior, levels::Prior),
        ];
        TrainingLoop::new(terms, self.schedule(&VARIANTS[0]), compute)
    }

    fn layout(&self, training: &TrainingLoop, variant: &Variant) -> Layout {
        let every_gene = training.own_terms().next().is_some();
        sparsity::layout(&self.problem, self.measurements, variant, every_gene)
    }

    /// The layout of a soft network in which a user's term sees every gene.
    pub(crate) fn layout_for_terms(&self) -> Layout {
        sparsity::layout(&self.problem, self.measurements, &VARIANTS[0], true)
    }

    pub(crate) fn step_cost(&self, training: &TrainingLoop, variant: &Variant) -> StepCost {
        sparsity::step_cost(&self.layout(training, variant))
    }

    /// The runs of `specs` before their first epoch. Their variants must batch with each other.
    pub(crate) fn start<'b>(
        &'b self,
        training: &TrainingLoop<'b>,
        specs: &[RunSpec],
    ) -> (ThresholdModel, LevelsBatch<'b>) {
        self.start_in(self.layout(training, specs[0].variant), training, specs)
    }

    pub(crate) fn start_in<'b>(
        &'b self,
        layout: Layout,
        training: &TrainingLoop<'b>,
        specs: &[RunSpec],
    ) -> (ThresholdModel, LevelsBatch<'b>) {
        let (Self { problem, measurements, .. }, variant) = (self, specs[0].variant);
        let device = training.compute.autodiff();
        let network = Propagation::new(layout, specs.len(), &device);
        let Drawn { runs, dynamics, graded, strength } = self.draw(specs, &network, &device);

        let by_weight = |part: &dyn Fn(&WeightStart) -> f32, device| {
            let values = runs.iter().flat_map(|run| &run.weights).map(part).collect();
            tensor(values, [runs.len(), 1, network.layout.weights()], device)
        };
        let both = |part: fn(&Start) -> f32| {
            let biases = runs.iter().flat_map(|run| &run.biases).map(part).collect();
            let shape = [runs.len(), 1, network.layout.nodes.len()];
            [by_weight(&|weight| part(&weight.start), &device), tensor(biases, shape, &device)]
        };
        let [weights, biases] = both(|start| start.value).map(Param::from_tensor);
        let weight_strengths = by_weight(&|weight| weight.l2, &device);
        let prior =
            GaussianPrior { means: both(|start| start.prior_mean), weight_strengths, strength };
        let schedule = self.schedule(variant);
        let threshold =
            |l1: f32| if l1 == FORBIDDEN { l1 } else { schedule.learning_rate as f32 * l1 };
        let l1_thresholds = [0, 1]
            .map(|side| by_weight(&|weight| threshold(weight.l1[side]), training.compute.device()));

        let tensors = LevelTensors {
            no_targets: StateTensors::of_demands(
                &[],
                runs.len(),
                problem.genes().len(),
                None,
                &device,
            ),
            observed: self.observed(specs, (&network, &*dynamics), training),
            shared: Shared::new(specs.iter().map(|spec| spec.seed).collect()),
            problem,
            prior,
            network,
            dynamics,
        };
        let mut training = training.clone();
        training.schedule = schedule;
        let batch = LevelsBatch {
            design: measurements.design(),
            histories: vec![Vec::new(); runs.len()],
            untrained: runs.into_iter().map(|run| run.untrained).collect(),
            ended: Vec::new(),
            reached: None,
            training,
            tensors,
            l1_thresholds,
        };
        (ThresholdModel { weights, biases, graded }, batch)
    }

    /// The first parameters and the dynamics of `specs`, which have one kind of model.
    fn draw(&self, specs: &[RunSpec], network: &Propagation, device: &Device) -> Drawn {
        let (Self { problem, measurements, settings }, layout) = (self, &network.layout);
        let steps = settings.steps_of(specs[0].variant);
        let Model::Graded { has_prior } = specs[0].variant.model else {
            let initialize = |spec: &RunSpec| {
                let Model::Steady(trust) = spec.variant.model else {
                    unreachable!("a batch has one kind of model")
                };
                steady::initialize(
                    (spec, trust),
                    problem,
                    measurements,
                    layout,
                    settings.sparsity as f32,
                )
            };
            let dynamics = Box::new(SteadyTensors::new(network, measurements, steps, device));
            return Drawn {
                runs: specs.iter().map(initialize).collect(),
                dynamics,
                graded: None,
                strength: PRIOR_L2,
            };
        };
        let prior = GradedPrior::new(problem, measurements, layout, has_prior);
        let ridges = (&Vec::from_iter(specs.iter().map(ridge_of))[..], problem.wiring().is_none());
        let tensors =
            GradedTensors::new(network, measurements, ridges, prior.deviations(), steps, device);
        Drawn {
            runs: specs.iter().map(|spec| prior.initialize(spec.seed, ridge_of(spec))).collect(),
            graded: Some(tensors.initial_parameters(network)),
            dynamics: Box::new(tensors),
            strength: STANDARD_L2,
        }
    }

    fn observed(
        &self,
        specs: &[RunSpec],
        simulated: (&Propagation, &dyn Dynamics),
        training: &TrainingLoop,
    ) -> Observed {
        let (device, sets) = (training.compute.autodiff(), specs.iter().map(|spec| spec.training));
        let mut observed =
            Observed::new(self.measurements, &sets.collect::<Vec<_>>(), simulated, &device);
        if let Model::Graded { has_prior } = specs[0].variant.model {
            let times = self.measurements.design().time_points() as f32;
            let tempering = if has_prior { 1.0 } else { TEMPERING / times.sqrt() };
            let cells = || self.measurements.conditions().iter().flat_map(|it| it.observations());
            let precisions = specs
                .iter()
                .map(ridge_of)
                .flat_map(|ridge| cells().map(|cell| ridge.readouts[cell.1].noise.recip()));
            let precisions = tensor(precisions.collect(), observed.mask.dims(), &device);
            observed.precisions_and_weights = Some([precisions, observed.mask.clone() * tempering]);
        }
        observed
    }

    /// This many `runs` of a soft network that train on every condition, in `layout` or their own.
    pub(crate) fn dry_run<'b>(
        &'b self,
        training: &TrainingLoop<'b>,
        runs: usize,
        layout: Option<Layout>,
    ) -> (ThresholdModel, LevelsBatch<'b>) {
        let all: Vec<usize> = (0..self.measurements.conditions().len()).collect();
        let spec = |seed| RunSpec { seed, variant: &VARIANTS[0], training: &all, ridge: None };
        let layout = layout.unwrap_or_else(|| self.layout(training, &VARIANTS[0]));
        self.start_in(layout, training, &(0..runs as u64).map(spec).collect::<Vec<_>>())
    }

    /// Neighbours among `specs` share a batch where they can.
    pub(crate) fn train(
        &self,
        training: &TrainingLoop,
        specs: &[RunSpec],
        stop: &Stop,
    ) -> Vec<TrainedRun> {
        let train = |specs: &[RunSpec]| {
            let (model, mut batch) = self.start(training, specs);
            batch.training.clone().run(model, &mut batch, stop);
            let runs = batch.ended.into_iter().zip(batch.histories);
            runs.map(|(run, history)| TrainedRun { history, ..run })
        };
        specs.chunk_by(|a, b| a.variant.batches_with(b.variant)).flat_map(train).collect()
    }
}
