//! The training data of the Boolean methods: a completed problem, and the counterexamples so far.

use burn::tensor::{Device, Tensor};
use tbn_core::{Completion, Gene, PriorRules, Problem, State, Stop, Weights};

use super::shared::Shared;
use super::states::{Goal, LabelledState, StateTensors};
use crate::model::{ThresholdModel, tensor};

/// A problem with its unknown values filled in.
#[derive(Clone, Copy)]
pub struct TrainingData<'a> {
    /// What is asked.
    pub problem: &'a Problem,
    /// The values of the unknown values.
    pub completion: &'a Completion,
    /// The rules that training starts from, if not from nothing. Their edges have no L1 penalty,
    /// and under a prior training is regularised toward them.
    pub prior_rules: Option<&'a PriorRules>,
    /// Ends training early.
    pub stop: &'a Stop,
}

impl<'a> TrainingData<'a> {
    /// Without rules to regularise toward.
    pub fn new(problem: &'a Problem, completion: &'a Completion, stop: &'a Stop) -> Self {
        Self { problem, completion, prior_rules: None, stop }
    }

    pub(crate) fn genes(&self) -> usize {
        self.problem.genes().len()
    }
}

/// The training data on the device, for a batch of runs.
pub(crate) struct BooleanTensors<'a> {
    pub data: TrainingData<'a>,
    pub device: Device,
    /// The mean demanded state, if inputs are centred on it.
    pub centre: Option<Vec<f32>>,
    pub targets: StateTensors,
    pub spurious: Option<StateTensors>,
    pub cycles: Option<StateTensors>,
    pub nearly_fixed: Option<StateTensors>,
    /// W and the centred biases of the prior's rules.
    pub prior_rules: Option<[Tensor<3>; 2]>,
    /// How strongly each gene is regularised toward those, from 0 to 1: `[runs, 1, genes]`.
    pub prior_strengths: Tensor<3>,
    pub shared: Shared,
}

impl<'a> BooleanTensors<'a> {
    pub fn new(data: TrainingData<'a>, runs: usize, centres_inputs: bool, device: Device) -> Self {
        let (genes, demands) = (data.genes(), data.completion.demands());
        let shares = || data.completion.shares_on(genes).into_iter().map(|share| share as f32);
        let centre: Option<Vec<f32>> = centres_inputs.then(|| shares().collect());
        let constants = |rules: &PriorRules| {
            ThresholdModel::new(&vec![rules.weights(); runs], centre.as_deref(), &device)
                .constants()
        };
        Self {
            targets: StateTensors::of_demands(demands, runs, genes, centre.as_deref(), &device),
            spurious: None,
            cycles: None,
            nearly_fixed: None,
            prior_rules: data.prior_rules.map(constants),
            prior_strengths: tensor(vec![1.0; runs * genes], [runs, 1, genes], &device),
            shared: Shared::default(),
            data,
            device,
            centre,
        }
    }

    /// For one run, with a state that stands in for the spurious and the cycling ones, so that a
    /// dry run computes every part of a term.
    pub fn with_stand_ins(self) -> Self {
        // Like a spurious state it is no target, from which a term may divide by the distance.
        let (genes, demands) = (self.data.genes(), self.data.completion.demands());
        let with_flip =
            |flipped| State::from_iter((0..genes).map(|it| (it % 2 == 0) != (it + 1 == flipped)));
        let state =
            (0..=genes).map(with_flip).find(|it| demands.iter().all(|demand| demand.state != *it));
        let state = state.unwrap_or_else(|| with_flip(0));
        let states = [LabelledState { state, goal: Goal::Flip(Gene::new(0)) }];
        Self { spurious: self.upload(&[&states]), cycles: self.upload(&[&states]), ..self }
    }

    /// Each run's states on the device; none if no run has any.
    pub fn upload(&self, runs: &[&[LabelledState]]) -> Option<StateTensors> {
        StateTensors::new(runs, self.centre.as_deref(), &self.device)
    }

    /// A model of these networks, for inputs with this centre.
    pub fn model_of(&self, networks: &[Weights]) -> ThresholdModel {
        ThresholdModel::new(networks, self.centre.as_deref(), &self.device)
    }
}
