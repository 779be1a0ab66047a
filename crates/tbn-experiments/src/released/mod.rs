//! The spellings of earlier releases, each in terms of what replaced it.
#![expect(deprecated, reason = "these items are the deprecated ones")]

mod experiment;
mod status;

use tbn_core::{Budget, Mutant, Problem, Stop, Targets};

pub use self::experiment::Experiment;
pub use self::status::Status;
use crate::questions::predict;
use crate::save::Stored;
use crate::store::Files;
use crate::{Analysis, Ensemble, MethodRuns, Prediction, Progress, ScoredRun};
use crate::{Fitted, LevelScores};

/// The work of a search that did not finish before, and is only there to show examples.
const EXAMPLE_STEPS: u64 = 1 << 28;

/// How one run did.
#[deprecated(since = "0.2.0", note = "use `ScoredRun`")]
pub type Score = ScoredRun;

/// One method's runs.
#[deprecated(since = "0.2.0", note = "use `MethodRuns`")]
pub type Row = MethodRuns;

impl Analysis {
    /// Judges the network against `targets`, which have its genes in its order.
    #[deprecated(since = "0.2.0", note = "ask an ensemble `Analyze::new().against(…)`")]
    pub fn with_targets(self, targets: Targets) -> Self {
        // A search that finished once finishes again.
        let can_finish = self.attractors.fixed_points_complete || self.attractors.exhaustive;
        let mut budget = if can_finish { Budget::unlimited() } else { Budget::new(EXAMPLE_STEPS) };
        let problem = Problem::from(&targets);
        let judgement = problem.judge(&self.network, &mut budget);
        self.with_judgement(problem.into(), judgement)
    }

    /// The summary of `analyze` as JSON text, when no folder is written.
    #[deprecated(since = "0.2.0", note = "use `Save::to_json`")]
    pub fn summary(&self) -> String {
        self.bundle(Files::new()).summary
    }
}

impl Prediction {
    /// The summary of `predict` as JSON text, when no folder is written.
    #[deprecated(since = "0.2.0", note = "use `Save::to_json`")]
    pub fn summary(&self) -> String {
        self.bundle(Files::new()).summary
    }
}

impl Ensemble {
    /// Lists each network's fixed points under each of `mutants`, which must hold only its genes.
    #[deprecated(since = "0.2.0", note = "use `ask(Predict::mutants(…))`")]
    pub fn predict(&self, mutants: &[Mutant], stop: &Stop, progress: &dyn Progress) -> Prediction {
        predict(self, mutants, stop, progress)
    }
}

impl Fitted {
    /// The scores on held-out conditions, if any were made.
    #[deprecated(since = "0.2.0", note = "use `held_out`")]
    pub fn hidden(&self) -> Option<&LevelScores> {
        self.held_out()
    }
}

/// One measured level, and what was predicted of it.
#[deprecated(since = "0.2.0", note = "use `PredictedLevel`")]
pub type ForetoldLevel = crate::PredictedLevel;

/// The scores of the conditions that were held out in turn.
#[deprecated(since = "0.2.0", note = "use `HeldOutScores`")]
pub type HiddenScores = crate::HeldOutScores;

/// One held-out mutant's scores.
#[deprecated(since = "0.2.0", note = "use `HeldOutMutant`")]
pub type LeftOut = crate::HeldOutMutant;

/// What the networks predict of one condition.
#[deprecated(since = "0.2.0", note = "use `ConditionPrediction`")]
pub type Forecast = crate::ConditionPrediction;
