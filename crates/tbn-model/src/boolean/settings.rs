//! The hyperparameters of the two Boolean methods, and their ranges.

use serde::de::{DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{LARGEST, LEAST_RATE, MOST_EPOCHS, check_ranges};
use crate::{Error, Optimizer};

/// Reads the word of a choice in any letter case.
///
/// # Errors
/// If it is none of the choices.
pub fn any_case<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    deserializer: D,
) -> Result<T, D::Error> {
    T::deserialize(String::deserialize(deserializer)?.to_lowercase().into_deserializer())
}

/// The paper's method. The defaults are the paper's.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PaperSettings {
    /// The number of gradient steps.
    pub epochs: usize,
    /// What takes the steps.
    #[serde(deserialize_with = "any_case")]
    pub optimizer: Optimizer,
    /// The size of a step.
    pub learning_rate: f64,
    /// The standard deviation of the first weights.
    pub init_std: f64,
    /// The weight of the targets term.
    pub targets: f64,
    /// The weight of the spurious term.
    pub spurious: f64,
    /// The weight of the binary term.
    pub binary: f64,
    /// The weight of the L1 term.
    pub l1: f64,
    /// Epochs from one search for spurious states to the next.
    pub search_every: usize,
    /// Whether to skip a search while the weights provably moved too little to change its answer.
    pub reuse_search: bool,
    /// Whether a run ends at its first exact network.
    pub early_stop: bool,
    /// A run has converged after this many epochs without improvement; 0 never ends one.
    pub patience: usize,
    /// The least fall of the loss that counts as an improvement.
    pub tolerance: f64,
}

impl Default for PaperSettings {
    fn default() -> Self {
        Self {
            epochs: 1000,
            optimizer: Optimizer::Sgd,
            learning_rate: 0.1,
            init_std: 0.1,
            targets: 1.0,
            spurious: 5.0,
            binary: 0.1,
            l1: 0.01,
            search_every: 1,
            reuse_search: true,
            early_stop: false,
            patience: 0,
            tolerance: 1e-4,
        }
    }
}

/// What the margin method descends.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MarginLoss {
    /// The hinge, and then the likelihood where that fails on up to 40 genes without a sparse
    /// wiring. A `Trainer` takes the hinge.
    #[default]
    Auto,
    /// Hinge losses, which break each spurious state at one gene. Its networks are the sparser.
    Hinge,
    /// The likelihood of all states at once, which finds dense rules too.
    Likelihood,
}

/// The margin method.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MarginSettings {
    /// The most gradient steps of one attempt.
    pub epochs: usize,
    /// The size of a step.
    pub learning_rate: f64,
    /// The share of the last step that carries over.
    pub momentum: f64,
    /// The weight of the term on remembered spurious states.
    pub spurious: f64,
    /// The weight of the term against limit cycles.
    pub cycles: f64,
    /// The strength of the L1 penalty.
    pub sparsity: f64,
    /// Epochs from one search for spurious states to the next.
    pub search_every: usize,
    /// The most spurious states remembered.
    pub memory: usize,
    /// The most attempts of one run.
    pub attempts: usize,
    /// Whether the finishing stage runs.
    pub finish: bool,
    /// Scales the finishing stage's budget of work; at 0 it only rounds.
    pub finish_effort: f64,
    /// The weight of the L2 regularisation toward the rules that a prior suggests.
    pub prior: f64,
    /// The weight of the term on the targets.
    pub targets: f64,
    /// The form of the terms on the targets and the spurious states.
    #[serde(deserialize_with = "any_case")]
    pub loss: MarginLoss,
}

impl Default for MarginSettings {
    fn default() -> Self {
        Self {
            epochs: 3000,
            learning_rate: 0.5,
            momentum: 0.85,
            spurious: 1.0,
            cycles: 0.2,
            prior: 0.05,
            targets: 1.0,
            sparsity: 0.13,
            search_every: 10,
            memory: 512,
            attempts: 24,
            finish: true,
            finish_effort: 1.0,
            loss: MarginLoss::Auto,
        }
    }
}

impl PaperSettings {
    /// Names the first setting that is out of range.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check_ranges(&[
            ("paper.epochs", self.epochs as f64, 1.0, MOST_EPOCHS),
            ("paper.learning_rate", self.learning_rate, LEAST_RATE, LARGEST),
            ("paper.init_std", self.init_std, 0.0, 1000.0),
            ("paper.targets", self.targets, 0.0, LARGEST),
            ("paper.spurious", self.spurious, 0.0, LARGEST),
            ("paper.binary", self.binary, 0.0, LARGEST),
            ("paper.l1", self.l1, 0.0, LARGEST),
            ("paper.search_every", self.search_every as f64, 1.0, MOST_EPOCHS),
            ("paper.patience", self.patience as f64, 0.0, MOST_EPOCHS),
            ("paper.tolerance", self.tolerance, 0.0, LARGEST),
        ])
    }
}

impl MarginSettings {
    /// Names the first setting that is out of range.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check_ranges(&[
            ("margin.epochs", self.epochs as f64, 1.0, MOST_EPOCHS),
            ("margin.learning_rate", self.learning_rate, LEAST_RATE, LARGEST),
            ("margin.momentum", self.momentum, 0.0, 0.999),
            ("margin.targets", self.targets, 0.0, LARGEST),
            ("margin.spurious", self.spurious, 0.0, LARGEST),
            ("margin.cycles", self.cycles, 0.0, LARGEST),
            ("margin.prior", self.prior, 0.0, LARGEST),
            ("margin.sparsity", self.sparsity, 0.0, LARGEST),
            ("margin.search_every", self.search_every as f64, 1.0, MOST_EPOCHS),
            ("margin.memory", self.memory as f64, 1.0, 100_000.0),
            ("margin.attempts", self.attempts as f64, 1.0, 1e6),
            ("margin.finish_effort", self.finish_effort, 0.0, 1e6),
        ])
    }
}
