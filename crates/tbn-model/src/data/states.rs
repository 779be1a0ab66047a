//! Labelled states, on the host and as padded tensors with a mask.

use burn::tensor::{Device, Tensor};
use tbn_core::{Demand, Gene, Pattern, State};

use crate::model::tensor;

/// Rows are padded to a multiple of this. Matrix kernels treat very few rows specially, and a
/// run's rounding must not depend on how many rows its neighbours have.
const ROW_BLOCK: usize = 4;

/// What the genes should do next: the label of a state.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Goal {
    /// Nothing is asked of any one gene.
    None,
    /// This gene should change.
    Flip(Gene),
    /// Every gene that is known here should take that value.
    Reach(Pattern),
}

/// A state that a run learns from.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LabelledState {
    pub state: State,
    pub goal: Goal,
}

/// The examples of every run as tensors, which last until the next search.
pub(crate) struct StateTensors {
    pub states: Tensor<3>,
    /// The states, measured from the centre if there is one.
    pub inputs: Tensor<3>,
    pub goals: Tensor<3>,
    pub shares: Tensor<3>,
    /// Each state's boosting weight, if it has one, and 0 for padding.
    pub boosts: Option<Tensor<3>>,
    /// A half for each gene that may have either value, if there is one. Its state is a half too.
    pub radius: Option<Tensor<3>>,
}

impl StateTensors {
    /// Pads each run's examples to one length; none if no run has any.
    pub fn new(runs: &[&[LabelledState]], centre: Option<&[f32]>, device: &Device) -> Option<Self> {
        let genes = runs.iter().find_map(|examples| examples.first())?.state.genes();
        let longest = runs.iter().map(|examples| examples.len()).max()?;
        Some(Self::with_rows(runs, longest.next_multiple_of(ROW_BLOCK), genes, centre, device))
    }

    /// The demands, repeated for each run, because operations that broadcast are slower.
    pub fn of_demands(
        demands: &[Demand],
        runs: usize,
        genes: usize,
        centre: Option<&[f32]>,
        device: &Device,
    ) -> Self {
        let example = |demand: &Demand| LabelledState {
            state: demand.state.clone(),
            goal: Goal::Reach(demand.next.clone()),
        };
        let examples: Vec<LabelledState> = demands.iter().map(example).collect();
        let tensors = Self::with_rows(
            &vec![&examples[..]; runs],
            demands.len().max(1),
            genes,
            centre,
            device,
        );
        if demands.iter().all(|demand| demand.open.is_none()) {
            return tensors;
        }
        let halves = |demand: &Demand| {
            let is_open = |gene| demand.open.as_ref().is_some_and(|open| open.is_on(gene));
            Gene::all(genes).map(|gene| 0.5 * f32::from(is_open(gene))).collect::<Vec<_>>()
        };
        let radius = demands.iter().flat_map(halves).collect::<Vec<_>>().repeat(runs);
        let radius = tensor(radius, [runs, demands.len(), genes], device);
        let to_middle = radius.clone() - radius.clone() * tensors.states.clone() * 2.0;
        let (states, inputs) = (tensors.states + to_middle.clone(), tensors.inputs + to_middle);
        Self { states, inputs, radius: Some(radius), ..tensors }
    }

    /// Gives the states of each run these boosting `weights`.
    pub fn boost<'w>(&mut self, weights: impl Iterator<Item = &'w [f32]>) {
        let shape @ [_, rows, _] = self.shares.dims();
        let padded = |run: &'w [f32]| run.iter().copied().chain(std::iter::repeat(0.0)).take(rows);
        self.boosts =
            Some(tensor(weights.flat_map(padded).collect(), shape, &self.shares.device()));
    }

    fn with_rows(
        runs: &[&[LabelledState]],
        rows: usize,
        genes: usize,
        centre: Option<&[f32]>,
        device: &Device,
    ) -> Self {
        let shape = [runs.len(), rows, genes];
        let mut states = vec![0.0; shape.iter().product()];
        let mut goals = states.clone();
        let mut shares = vec![0.0; runs.len() * rows];
        let side = |on: bool| if on { 1.0 } else { -1.0 };
        for (run, examples) in runs.iter().enumerate() {
            for (row, LabelledState { state, goal }) in (run * rows..).zip(*examples) {
                shares[row] = 1.0 / examples.len() as f32;
                for (value, on) in states[row * genes..].iter_mut().zip(state.values()) {
                    *value = f32::from(on);
                }
                let goals = &mut goals[row * genes..];
                match goal {
                    Goal::None => {}
                    Goal::Flip(gene) => goals[*gene] = side(!state.is_on(*gene)),
                    Goal::Reach(next) => goals
                        .iter_mut()
                        .zip(next.values())
                        .for_each(|(g, on)| *g = on.map_or(0.0, side)),
                }
            }
        }
        let states = tensor(states, shape, device);
        let inputs = match centre {
            Some(centre) => states.clone() - tensor(centre.to_vec(), [1, 1, genes], device),
            None => states.clone(),
        };
        let shares = tensor(shares, [runs.len(), rows, 1], device);
        Self {
            states,
            inputs,
            goals: tensor(goals, shape, device),
            shares,
            boosts: None,
            radius: None,
        }
    }
}
