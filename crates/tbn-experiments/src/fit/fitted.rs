//! What `fit` returns.

use std::sync::Arc;

use tbn_core::{Measurements, Network, Problem};
use tbn_model::EpochRecord;

use super::scores::{HeldOutScores, LevelScores, VariantScore};
use crate::predictor::{OnOffErrors, Predictor};
use crate::save::{Record, impl_save};
use crate::{Config, EdgeSupport, Ensemble};

/// What [`Learner::fit`](crate::Learner::fit) found. It is scored, and nothing of it is proven.
///
/// ```
/// # use tbn_experiments::*;
/// let fitted = Learner::new().cross_validate(3).fit(Example::Liver)?;
/// let held_out = fitted.held_out().and_then(|scores| scores.overall).unwrap();
/// assert!(held_out.error < held_out.mean_error.unwrap());
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fitted {
    /// The settings that were used, with nothing left to a default.
    pub config: Config,
    /// W and b of each network. [`ensemble`](Self::ensemble) has all that gives their levels.
    pub networks: Vec<Network>,
    /// The sharp network: one of the networks, with few edges and whole weights, tuned to be run as a
    /// Boolean network.
    pub network: Network,
    /// Whether the sharp network follows the training levels, read as on and off.
    pub on_off: OnOffErrors,
    /// For each readout, the level from which it is read as on.
    pub thresholds: Vec<f32>,
    pub(crate) training: LevelScores,
    /// How well held-out conditions were predicted, if the config asks.
    pub cross_validation: Option<HeldOutScores>,
    /// How the runs were shared out.
    pub variants: Vec<VariantScore>,
    /// The share of a readout's prediction that is ridge regression's. The rest is the networks'.
    pub ridge_share: f64,
    /// Whether the prediction beat each readout's mean in the inner folds, if they were scored.
    /// Otherwise the levels may be noise, and no edge is listed as added or dropped by the ensemble.
    pub has_signal: Option<bool>,
    /// Whether the prediction beat ridge regression alone in the inner folds.
    pub networks_help: Option<bool>,
    /// Whether the prediction beat the variants without the prior in the inner folds, if any were tried.
    pub prior_helps: Option<bool>,
    /// The edges outside the prior that a third of the networks have, from the best supported down.
    /// Networks without the prior are not counted.
    pub ensemble_added: Vec<EdgeSupport>,
    /// The prior's edges that half of the networks lack, from the best supported down.
    pub ensemble_dropped: Vec<EdgeSupport>,
    /// The sharp network's edges outside the prior, from the best supported down.
    pub added: Vec<EdgeSupport>,
    /// The prior's edges that the sharp network lacks, from the best supported down.
    pub dropped: Vec<EdgeSupport>,
    /// If the levels were scaled, each readout's values that became 0 and 1.
    pub ranges: Option<Vec<[f64; 2]>>,
    /// Whether an interrupt or the time limit cut the work short.
    pub stopped: bool,
    /// The seconds that it all took.
    pub seconds: f64,
    /// The networks that have the prior's edges.
    pub networks_with_prior: usize,
    pub(crate) predictor: Arc<Predictor>,
    pub(crate) term_names: Vec<String>,
    /// Every tenth epoch of the first run.
    pub(crate) history: Vec<EpochRecord>,
    pub(crate) problem: Arc<Problem>,
    /// What did the computing.
    pub(crate) adapter: String,
    pub(crate) record: Record,
}

impl_save!(Fitted);

impl Fitted {
    /// The levels, as they were understood.
    pub fn measurements(&self) -> &Measurements {
        self.problem.measurements().expect("the problem of a fit has them")
    }

    /// The genes, the levels, the wiring and the prior. It asks for no state.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// How well the training conditions are fitted. It flatters the ensemble.
    pub fn training(&self) -> &LevelScores {
        &self.training
    }

    /// The scores on held-out conditions, if any were made.
    pub fn held_out(&self) -> Option<&LevelScores> {
        let scores = self.cross_validation.as_ref().map(|held_out| &held_out.scores);
        scores.filter(|scores| scores.overall.is_some())
    }

    /// The networks, ready for questions. A prediction from them has levels, and a question about
    /// one network is about the sharp one.
    pub fn ensemble(&self) -> Ensemble {
        Ensemble::fitted(self.networks.clone(), self.network.clone(), self.predictor.clone())
    }
}
