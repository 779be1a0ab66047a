//! What a loss term sees of one epoch.

use std::cell::OnceCell;
use std::sync::OnceLock;

use burn::tensor::Tensor;
use burn::tensor::activation::sigmoid;
use tbn_core::{Gene, Problem, Sign, State};

use crate::examples::ExampleTensors;
use crate::fit::scene::LevelScene;
use crate::lesson::Lesson;
use crate::model::{ThresholdModel, tensor};

/// A set of states for each run, and the model's response to them, computed on first use.
///
/// Runs with fewer states than others are padded with rows whose share and goals are 0.
pub struct StateBatch<'a> {
    model: &'a ThresholdModel,
    examples: &'a ExampleTensors,
    sums: OnceCell<Tensor<3>>,
    soft_next: OnceCell<Tensor<3>>,
}

impl StateBatch<'_> {
    /// The states x, as 0 and 1. Where a path asks something whatever a gene's value, that is a
    /// half.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn states(&self) -> Tensor<3> {
        self.examples.states.clone()
    }

    /// Each gene's input sum, `xW + b`.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn sums(&self) -> Tensor<3> {
        self.sums.get_or_init(|| self.model.forward(self.examples.inputs.clone())).clone()
    }

    /// How far the genes that may have either value can move each sum; none without such genes.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub(crate) fn sway(&self) -> Option<Tensor<3>> {
        Some(self.examples.leeway.clone()?.matmul(self.model.weights.val().abs()))
    }

    /// The soft update, `y(x) = σ(xW + b)`.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn soft_next(&self) -> Tensor<3> {
        self.soft_next.get_or_init(|| sigmoid(self.sums())).clone()
    }

    /// 1 where a gene should be on next, -1 where it should be off, and 0 where nothing is asked.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn goals(&self) -> Tensor<3> {
        self.examples.goals.clone()
    }

    /// One over the run's number of states, and 0 for padding: the weights of a mean.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, 1]`
    pub fn shares(&self) -> Tensor<3> {
        self.examples.shares.clone()
    }
}

/// The rules that a prior suggests, in the shapes of the model's parameters.
pub(crate) struct Anchor {
    pub weights: Tensor<3>,
    pub biases: Tensor<3>,
    /// From 0 to 1 for each gene, and less while it fails at its tasks: `[runs, 1, genes]`.
    pub firmness: Tensor<3>,
}

/// What a batch of runs shows its terms, besides the model and the states that the coaches chose.
pub(crate) struct Scene {
    pub targets: ExampleTensors,
    /// The mean demanded state, if inputs are measured from it: `[1, 1, genes]`.
    pub centre: Option<Tensor<3>>,
    pub anchor: Option<Anchor>,
    /// The conditions of a fit.
    pub levels: Option<LevelScene>,
    /// The prior's edges of each sign, once a term has asked for them.
    pub prior: [OnceLock<Tensor<3>>; 3],
}

/// The model and the states of one epoch, with the problem that they are for.
pub struct Pass<'a> {
    lesson: Lesson<'a>,
    pub(crate) scene: &'a Scene,
    targets: StateBatch<'a>,
    spurious: Option<StateBatch<'a>>,
    cycles: Option<StateBatch<'a>>,
    /// The first name that a term asked for in vain, and what it should have been.
    pub(crate) unknown_name: OnceCell<(String, &'static str)>,
}

impl<'a> Pass<'a> {
    pub(crate) fn new(
        model: &'a ThresholdModel,
        lesson: Lesson<'a>,
        scene: &'a Scene,
        [spurious, cycles]: [Option<&'a ExampleTensors>; 2],
    ) -> Self {
        let batch = |examples| StateBatch {
            model,
            examples,
            sums: OnceCell::new(),
            soft_next: OnceCell::new(),
        };
        Self {
            lesson,
            scene,
            targets: batch(&scene.targets),
            spurious: spurious.map(batch),
            cycles: cycles.map(batch),
            unknown_name: OnceCell::new(),
        }
    }

    /// What is being learned: the genes' names, the evidence, the wiring and the prior.
    pub fn problem(&self) -> &Problem {
        self.lesson.problem
    }

    /// The gene of this name. If there is none, learning is refused before it begins.
    pub fn gene(&self, name: &str) -> Option<Gene> {
        self.known(Gene::named(name, self.problem().genes()), name, "genes")
    }

    /// The state of the wild type's row of this name, with its unknown cells as this attempt has
    /// filled them in. If there is none, learning is refused before it begins.
    ///
    /// # Shapes
    ///
    /// - output: `[1, 1, genes]`
    pub fn cell_type(&self, name: &str) -> Option<Tensor<3>> {
        let rows = self.problem().evidence().rows();
        let row = rows.iter().position(|row| row.is_cell_type() && row.name == name);
        let state = self.lesson.completion.state_of(self.known(row, name, "cell types")?)?;
        Some(self.encode(std::slice::from_ref(state)))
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
        self.targets.model.weights.val()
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
        match &self.scene.centre {
            Some(centre) => self.centred_biases() - centre.clone().matmul(self.weights()),
            None => self.centred_biases(),
        }
    }

    /// The biases that training steps on. Under the margin method they are each gene's input sum
    /// at the mean target, and under the paper's they are the saved ones.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, 1, genes]`
    pub fn centred_biases(&self) -> Tensor<3> {
        self.targets.model.biases.val()
    }

    /// The [centred biases](Self::centred_biases).
    #[deprecated(
        since = "0.2.0",
        note = "these are not the saved ones; use `saved_biases` or `centred_biases`"
    )]
    pub fn biases(&self) -> Tensor<3> {
        self.centred_biases()
    }

    /// 1 for each edge that the prior lists with this `sign`, and otherwise 0. Without a prior it
    /// is none.
    ///
    /// # Shapes
    ///
    /// - output: `[1, source genes, target genes]`
    pub fn prior(&self, sign: Sign) -> Option<Tensor<3>> {
        let (prior, genes) = (self.problem().prior()?, self.lesson.genes());
        let mask = || {
            let mut mask = vec![0.0; genes * genes];
            for (source, target, _) in prior.edges().filter(|edge| edge.2 == sign) {
                mask[source * genes + target] = 1.0;
            }
            tensor(mask, [1, genes, genes], &self.weights().device())
        };
        Some(self.scene.prior[sign as usize].get_or_init(mask).clone())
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
        tensor(values, [1, states.len(), self.lesson.genes()], &self.weights().device())
    }

    /// Each gene's input sum `xW + b`, for any `levels` x from 0 to 1.
    ///
    /// # Shapes
    ///
    /// - levels: `[runs or 1, states, genes]`
    /// - output: `[runs, states, genes]`
    pub fn sums(&self, levels: Tensor<3>) -> Tensor<3> {
        self.targets.model.forward(match &self.scene.centre {
            Some(centre) => levels - centre.clone(),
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

    /// In a fit, the level at which each gene settles in each condition; otherwise none. Conditions
    /// that are hidden from a run are among them.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, conditions, genes]`
    pub fn levels(&self) -> Option<Tensor<3>> {
        Some(self.scene.levels.as_ref()?.levels(self.targets.model))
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

    /// States on limit cycles, unless no run has any. Only the margin method looks for them.
    pub fn cycles(&self) -> Option<&StateBatch<'a>> {
        self.cycles.as_ref()
    }
}
