//! The conditions and the measured levels of a batch of trials, on the device.

use std::sync::OnceLock;

use burn::tensor::activation::sigmoid;
use burn::tensor::{Device, Int, Tensor, TensorData};
use tbn_core::Measurements;
use tbn_core::internal::{DAMPING, START_LEVEL};

use super::trial::{PULL, Start, Trial};
use crate::model::{ThresholdModel, tensor};

/// The steps from the start that come before those of an epoch, whenever the levels start afresh.
const SETTLING_STEPS: usize = 10;

/// The measured levels, without the cells that nobody measured.
pub(crate) struct Cells {
    /// Each one's place among conditions × genes.
    pub places: Tensor<1, Int>,
    /// Its level and one minus that, or 0 for a run that is not shown it: `[runs, 1, cells]`.
    pub on: Tensor<3>,
    pub off: Tensor<3>,
}

/// The conventional rules, and the weight of the pull on each number, in the parameters' shapes.
pub(crate) struct Pull {
    pub weights: Tensor<3>,
    pub biases: Tensor<3>,
    pub on_weights: Tensor<3>,
    pub on_biases: f32,
}

/// Tensors of levels are `[runs, conditions, genes]`.
pub(crate) struct LevelScene {
    pub cells: Cells,
    pub pull: Pull,
    steps: usize,
    start: Tensor<3>,
    /// The shares of its level and of its response that a gene takes into the next step. A held
    /// gene keeps its level.
    kept: Tensor<3>,
    moved: Tensor<3>,
    /// Where the last epoch ended. The weights move little, so the next one goes on from there.
    carried: Tensor<3>,
    reached: OnceLock<Tensor<3>>,
}

impl Cells {
    fn new(measured: &Measurements, trials: &[Trial], device: &Device) -> Self {
        let (genes, mut cells) = (measured.genes().len(), Vec::new());
        for (at, condition) in measured.conditions().iter().enumerate() {
            let place = |readout: usize| (at * genes + measured.readouts()[readout].index()) as i32;
            cells.extend(condition.cells().map(|(readout, level)| (at, place(readout), level)));
        }
        let targets = |share: fn(f32) -> f32| {
            let of_trial = |trial: &Trial| {
                let mut is_shown = vec![false; measured.conditions().len()];
                trial.shown.iter().for_each(|&at| is_shown[at] = true);
                cells
                    .iter()
                    .map(move |&(at, _, level)| if is_shown[at] { share(level) } else { 0.0 })
            };
            tensor(
                trials.iter().flat_map(of_trial).collect(),
                [trials.len(), 1, cells.len()],
                device,
            )
        };
        let places = TensorData::new(cells.iter().map(|cell| cell.1).collect(), [cells.len()]);
        Self {
            places: Tensor::from_data(places, device),
            on: targets(|level| level),
            off: targets(|level| 1.0 - level),
        }
    }
}

impl Pull {
    fn new(starts: &[Start], device: &Device) -> Self {
        let (runs, genes) = (starts.len(), starts[0].weights.genes());
        let joined =
            |part: fn(&Start) -> &[f32]| starts.iter().map(part).collect::<Vec<_>>().concat();

        Self {
            weights: tensor(
                joined(|start| start.conventional.matrix()),
                [runs, genes, genes],
                device,
            ),
            biases: tensor(joined(|start| start.conventional.biases()), [runs, 1, genes], device),
            on_weights: tensor(joined(|start| &start.pulls), [runs, genes, genes], device),
            on_biases: PULL,
        }
    }
}

impl LevelScene {
    pub(super) fn new(
        measured: &Measurements,
        trials: &[Trial],
        starts: &[Start],
        steps: usize,
        device: &Device,
    ) -> Self {
        let (conditions, genes) = (measured.conditions(), measured.genes().len());
        // Repeated for each run, because operations that broadcast are slower.
        let by_gene = |free: f32, held: fn(bool) -> f32| {
            let mut values = vec![free; conditions.len() * genes];
            for (values, condition) in values.chunks_mut(genes).zip(conditions) {
                condition.mutant.held().iter().for_each(|&(gene, on)| values[gene] = held(on));
            }
            tensor(values.repeat(trials.len()), [trials.len(), conditions.len(), genes], device)
        };
        let start = by_gene(START_LEVEL, f32::from);
        Self {
            cells: Cells::new(measured, trials, device),
            pull: Pull::new(starts, device),
            steps,
            kept: by_gene(1.0 - DAMPING, |_| 1.0),
            moved: by_gene(DAMPING, |_| 0.0),
            carried: start.clone(),
            start,

            reached: OnceLock::new(),
        }
    }

    /// `steps` times a ← (1 − s) a + s σ(aW + b), for each gene that is not held.
    fn run(
        &self,
        levels: Tensor<3>,
        weights: Tensor<3>,
        biases: Tensor<3>,
        steps: usize,
    ) -> Tensor<3> {
        (0..steps).fold(levels, |levels, _| {
            let response = sigmoid(levels.clone().matmul(weights.clone()) + biases.clone());
            response * self.moved.clone() + levels * self.kept.clone()
        })
    }

    /// The levels after this epoch's steps, which autodiff follows.
    pub fn levels(&self, model: &ThresholdModel) -> Tensor<3> {
        let reach =
            || self.run(self.carried.clone(), model.weights.val(), model.biases.val(), self.steps);
        self.reached.get_or_init(reach).clone()
    }

    /// Begins an epoch. Its levels go on from the last
    /// epoch's or, if it `restarts`, settle from the start, as they do in a prediction. Without
    /// restarts a network could learn to rest in a state that it never reaches.
    pub fn begin_epoch(&mut self, model: &ThresholdModel, restarts: bool) {
        let untracked = |tensor: Tensor<3>| tensor.detach().set_require_grad(false);
        self.carried = match self.reached.take().filter(|_| !restarts) {
            Some(reached) => untracked(reached),
            None => {
                let [weights, biases] = [model.weights.val(), model.biases.val()].map(untracked);
                self.run(self.start.clone(), weights, biases, SETTLING_STEPS)
            }
        };
    }
}
