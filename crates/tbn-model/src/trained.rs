//! What training gives back of a run.

use serde::{Deserialize, Serialize};
use tbn_core::{Graded, Obstacle, Weights};

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    /// It took all its epochs.
    Completed,
    /// It stopped at its first exact network.
    Early,
    /// It no longer improved.
    Converged,
    /// Its weights overflowed.
    Diverged,
    /// It was interrupted, or ran out of time.
    Stopped,
}

/// A run before one of its gradient steps.
#[derive(Debug, Clone, PartialEq)]
pub struct EpochRecord {
    /// The steps taken so far.
    pub epoch: usize,
    /// Each loss term times its weight, in the order of
    /// [`Trainer::term_names`](crate::Trainer::term_names).
    pub terms: Vec<f32>,
    /// The rows that were fixed points, and the steps of a series that were taken, at the last
    /// search.
    pub matched: usize,
    /// The spurious states that the last search listed.
    pub spurious: usize,
    /// Whether that search was complete.
    pub search_complete: bool,
}

/// The outcome of training one run.
#[derive(Debug, Clone, PartialEq)]
pub struct TrainedRun {
    /// The last network under the paper's method. The best one seen under the margin method, and
    /// whenever the run diverged or was stopped.
    pub weights: Weights,
    /// Why it ended.
    pub ending: Ending,
    /// The gradient steps that it took.
    pub epochs: usize,
    /// How many of its searches were sampled or cut off.
    pub incomplete_searches: usize,
    /// Its epochs, if the trainer was asked to keep them.
    pub history: Vec<EpochRecord>,
    /// A proof that the completion that it trained on cannot work.
    pub obstacle: Option<Obstacle>,
    /// What a graded network has besides its weights.
    pub graded: Option<Graded>,
}

impl TrainedRun {
    /// A run of which no search has anything to say.
    pub(crate) fn new(weights: Weights, ending: Ending, epochs: usize) -> Self {
        Self {
            weights,
            ending,
            epochs,
            incomplete_searches: 0,
            history: Vec::new(),
            obstacle: None,
            graded: None,
        }
    }
}
