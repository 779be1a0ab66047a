//! One forward pass: the model and its data, as a loss term sees them.
//!
//! What several terms may ask for is computed once, on first use.

mod dense;
mod named;
mod observations;
mod regularisation;
mod state_batch;

use std::cell::{OnceCell, RefCell};

use burn::tensor::activation::sigmoid;
use burn::tensor::{Device, Tensor};
use tbn_core::{Gene, Problem, Row, Sign, State};

pub(crate) use self::dense::Data;
use self::dense::Dense;
pub use self::observations::Observations;
pub use self::state_batch::StateBatch;
use crate::data::{Constant, Simulation, Value};
use crate::model::{ThresholdModel, tensor};

/// The model and the data of one epoch, with the problem that they are for.
pub struct Pass<'a> {
    model: &'a ThresholdModel,
    dense: Dense<'a>,
    data: Data<'a>,
    targets: StateBatch<'a>,
    spurious: Option<StateBatch<'a>>,
    cycles: Option<StateBatch<'a>>,
    nearly_fixed: Option<StateBatch<'a>>,
    /// The epoch, unless the networks are only being judged.
    epoch: Option<usize>,
    /// Each node of the formulas, once a term has needed it.
    pub(crate) subexpressions: RefCell<Vec<Option<Value>>>,
    pub(crate) saved_biases: OnceCell<Tensor<3>>,
    /// A fit's levels, once a term has asked for them.
    pub(crate) simulation: OnceCell<Simulation>,
    /// The first name that a term asked for in vain, and what it should have been.
    pub(crate) unknown_name: OnceCell<(String, &'static str)>,
}

impl<'a> Pass<'a> {
    pub(crate) fn new(model: &'a ThresholdModel, data: Data<'a>) -> Self {
        let dense = Dense::new(model, data);
        let batch = |examples| StateBatch::new(dense.clone(), examples);
        let (targets, counterexamples) = match data {
            Data::Boolean(own) => (&own.targets, [&own.spurious, &own.cycles, &own.nearly_fixed]),
            Data::Levels(own) => (&own.no_targets, [&None; 3]),
        };
        let [spurious, cycles, nearly_fixed] = counterexamples.map(|it| it.as_ref().map(batch));
        let targets = batch(targets);
        let (subexpressions, saved_biases, simulation, unknown_name) = Default::default();
        Self {
            model,
            dense,
            data,
            targets,
            spurious,
            cycles,
            nearly_fixed,
            epoch: None,
            subexpressions,
            saved_biases,
            simulation,
            unknown_name,
        }
    }

    /// This pass as that of an `epoch` of training.
    pub(crate) fn in_epoch(self, epoch: usize) -> Self {
        Self { epoch: Some(epoch), ..self }
    }

    pub(crate) fn runs(&self) -> usize {
        self.model.runs()
    }

    pub(crate) fn device(&self) -> Device {
        self.model.weights.device()
    }

    /// This pass without spurious or cycling states, so that a term depends on the network alone.
    pub(crate) fn without_counterexamples(self) -> Self {
        Self { spurious: None, cycles: None, nearly_fixed: None, ..self }
    }

    /// The mean demanded state as `[1, 1, genes]`, if inputs are centred on it.
    fn centre(&self) -> Option<Tensor<3>> {
        let Data::Boolean(tensors) = self.data else { return None };
        Some(tensor(tensors.centre.clone()?, [1, 1, tensors.data.genes()], &tensors.device))
    }

    /// What is being learned: the genes' names, the evidence, the wiring and the prior. It never
    /// has measurements, since some are held out: [`observations`](Self::observations) has the
    /// rest.
    pub fn problem(&self) -> &Problem {
        match self.data {
            Data::Boolean(tensors) => tensors.data.problem,
            Data::Levels(tensors) => tensors.problem,
        }
    }

    /// The gene of this name. If there is none, learning is refused before it begins.
    pub fn gene(&self, name: &str) -> Option<Gene> {
        self.known(Gene::named(name, self.problem().genes()), name, "genes")
    }

    /// The state of the wild type's row of this name, with its unknown values as this attempt has
    /// filled them in. If there is none, learning is refused before it begins.
    ///
    /// # Shapes
    ///
    /// - output: `[1, 1, genes]`
    pub fn cell_type(&self, name: &str) -> Option<Tensor<3>> {
        self.wild_type_row(name, Row::is_wanted)
    }

    fn wild_type_row(&self, name: &str, suits: fn(&Row) -> bool) -> Option<Tensor<3>> {
        let mut rows = self.problem().evidence().rows().iter();
        let row = rows.position(|row| row.name == name && row.mutant.is_wild_type() && suits(row));
        let row = self.known(row, name, "cell types")?;
        let Data::Boolean(tensors) = self.data else { return None };
        Some(self.encode(std::slice::from_ref(tensors.data.completion.state_of(row)?)))
    }

    fn known<T>(&self, found: Option<T>, name: &str, kind: &'static str) -> Option<T> {
        if found.is_none() {
            self.unknown_name.get_or_init(|| (name.into(), kind));
        }
        found
    }

    /// W.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, source genes, target genes]`
    pub fn weights(&self) -> Tensor<3> {
        self.dense.weights()
    }

    /// The effect of `source` on `target`.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, 1, 1]`
    pub fn weight(&self, source: Gene, target: Gene) -> Tensor<3> {
        self.weights().narrow(1, source.index(), 1).narrow(2, target.index(), 1)
    }

    /// b of `xW + b`, as it is saved: the negated thresholds.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, 1, genes]`
    pub fn saved_biases(&self) -> Tensor<3> {
        let uncentred = || match self.centre() {
            Some(centre) => self.centred_biases() - centre.matmul(self.weights()),
            None => self.centred_biases(),
        };
        self.saved_biases.get_or_init(uncentred).clone()
    }

    /// The biases that training steps on. Under the margin method they are each gene's input sum
    /// at the mean target, and under the paper's they are the saved ones.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, 1, genes]`
    pub fn centred_biases(&self) -> Tensor<3> {
        self.dense.biases()
    }

    /// 1 for each edge that the prior lists with this `sign`, and otherwise 0. Without a prior it
    /// is none.
    ///
    /// # Shapes
    ///
    /// - output: `[1, source genes, target genes]`
    pub fn prior(&self, sign: Sign) -> Option<Tensor<3>> {
        let (prior, genes) = (self.problem().prior()?, self.problem().genes().len());
        let mask = || {
            let mut mask = vec![0.0; genes * genes];
            for (source, target, _) in prior.edges().filter(|edge| edge.2 == sign) {
                mask[source.index() * genes + target.index()] = 1.0;
            }
            Some(tensor(mask, [1, genes, genes], &self.device()))
        };
        self.data.shared().constant(Constant::Edges(sign), mask)
    }

    /// `states` as 0 and 1, to start a forward pass from.
    ///
    /// # Shapes
    ///
    /// - output: `[1, states, genes]`
    ///
    /// # Panics
    /// Unless each state has the problem's number of genes.
    pub fn encode(&self, states: &[State]) -> Tensor<3> {
        let values = states.iter().flat_map(State::values).map(f32::from).collect();
        tensor(values, [1, states.len(), self.problem().genes().len()], &self.device())
    }

    /// Each gene's input sum `xW + b`, for any `levels` x from 0 to 1.
    ///
    /// # Shapes
    ///
    /// - levels: `[runs or 1, states, genes]`
    /// - output: `[runs, states, genes]`
    pub fn sums(&self, levels: Tensor<3>) -> Tensor<3> {
        self.dense.forward(match self.centre() {
            Some(centre) => levels - centre,
            None => levels,
        })
    }

    /// One step of the soft network, `σ(xW + b)`. Its output can be its next input.
    ///
    /// # Shapes
    ///
    /// - levels: `[runs or 1, states, genes]`
    /// - output: `[runs, states, genes]`
    pub fn soft_next(&self, levels: Tensor<3>) -> Tensor<3> {
        sigmoid(self.sums(levels))
    }

    /// In a fit, the level at which each gene settles in each condition, or has at the end of a
    /// time course; otherwise none. Conditions that are held out from a run are among them.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, conditions, genes]`
    pub fn levels(&self) -> Option<Tensor<3>> {
        let Data::Levels(tensors) = self.data else { return None };
        Some(tensors.levels(self.simulation.get_or_init(|| tensors.simulate(self.model)).clone()))
    }

    /// In a fit, the measured levels with their predictions; otherwise none.
    pub fn observations(&self) -> Option<Observations<'a>> {
        let Data::Levels(tensors) = self.data else { return None };
        let simulation = self.simulation.get_or_init(|| tensors.simulate(self.model)).clone();
        Some(Observations { tensors, simulation })
    }

    /// The targets F: the demands of any paths, each completed row, and each step of a series that
    /// has a next one. A gene that a mutant holds has a goal of 0. A fit has only padding here.
    pub fn targets(&self) -> &StateBatch<'a> {
        &self.targets
    }

    /// The spurious states S, unless no run has any. The margin method also remembers past ones.
    pub fn spurious(&self) -> Option<&StateBatch<'a>> {
        self.spurious.as_ref()
    }

    /// Under the likelihood, the unwanted states that are fixed or nearly so. Their goals are their
    /// own values, but for the genes that cannot break them.
    pub fn nearly_fixed(&self) -> Option<&StateBatch<'a>> {
        self.nearly_fixed.as_ref()
    }

    /// States on limit cycles, unless no run has any. Only the margin method looks for them.
    pub fn cycles(&self) -> Option<&StateBatch<'a>> {
        self.cycles.as_ref()
    }
}
