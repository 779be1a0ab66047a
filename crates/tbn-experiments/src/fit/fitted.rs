//! What `fit` returns.

use std::sync::Arc;

use tbn_core::{Measurements, Network, Problem};
use tbn_model::EpochRecord;

use super::{HiddenScores, LevelScores, VariantScore};
use crate::ensemble::Design;
use crate::save::Record;
use crate::{Config, EdgeSupport, Ensemble};

/// What [`Learner::fit`](crate::Learner::fit) found. It is scored, and nothing of it is proven.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fitted {
    /// The settings that were used, with nothing left to a default.
    pub config: Config,
    /// The ensemble, whose networks give levels when they are run softly.
    pub networks: Vec<Network>,
    /// The sharp network: one of those, with few edges and whole weights, tuned to be run as a
    /// Boolean network.
    pub network: Network,
    /// How well the conditions that were learned from are fitted. It flatters the ensemble.
    pub shown: LevelScores,
    /// How well hidden conditions were foretold, if the config asks.
    pub cross_validation: Option<HiddenScores>,
    /// How the runs were shared out.
    pub variants: Vec<VariantScore>,
    /// The sharp network's edges outside the prior, from the best supported down.
    pub added: Vec<EdgeSupport>,
    /// The prior's edges that it lacks, from the best supported down.
    pub dropped: Vec<EdgeSupport>,
    /// If the levels were scaled, each readout's values that became 0 and 1.
    pub ranges: Option<Vec<[f64; 2]>>,
    /// Whether an interrupt or the time limit cut the work short.
    pub stopped: bool,
    /// The seconds that it all took.
    pub seconds: f64,
    pub(crate) term_names: Vec<String>,
    /// Every tenth epoch of the first run.
    pub(crate) history: Vec<EpochRecord>,
    pub(crate) measured: Arc<Measurements>,
    pub(crate) problem: Arc<Problem>,
    /// What did the computing.
    pub(crate) adapter: String,
    pub(crate) record: Record,
}

impl Fitted {
    /// The levels, as they were understood.
    pub fn measurements(&self) -> &Measurements {
        &self.measured
    }

    /// The genes, the wiring and the prior. It asks for no state.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The scores on hidden conditions, if any were made.
    pub fn hidden(&self) -> Option<&LevelScores> {
        let scores = self.cross_validation.as_ref().map(|hidden| &hidden.scores);
        scores.filter(|scores| scores.overall.is_some())
    }

    /// The networks, ready for questions. A prediction from them has levels, and a question about
    /// one network is about the sharp one.
    pub fn ensemble(&self) -> Ensemble {
        Ensemble::fitted(self.networks.clone(), self.network.clone(), self.design())
    }

    pub(crate) fn design(&self) -> Design {
        Design {
            readouts: self.measured.readouts().to_vec(),
            untreated: self.measured.untreated(),
            treatments: self.measured.treatments(),
            errors: self.shown.overall.map(|errors| [errors.error, errors.sharp_error]),
        }
    }
}
