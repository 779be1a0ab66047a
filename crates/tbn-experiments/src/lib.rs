//! Everything that `tbn` does with a whole problem: learning an ensemble, asking it questions,
//! scoring methods, and saving what came of it.
//!
//! Programs use it through the `tbn` crate, whose front page is a tutorial.

mod analysis;
mod baselines;
mod bench;
mod config;
mod context;
mod ensemble;
mod error;
mod fit;
mod folds;
mod inputs;
mod job;
mod learn;
mod learner;
mod questions;
mod released;
mod save;
mod scores;
mod setup;
mod steady_levels;
mod threads;
mod wording;

pub use analysis::Analysis;
pub use bench::{Timing, bench};
pub use config::{Config, Cycles, Method, SweepSettings};
pub use context::{Context, Note, NoteKind, Progress};
pub use ensemble::{Ensemble, Question};
pub use error::Error;
pub use fit::{Fitted, ForetoldLevel, HiddenScores, LevelErrors, LevelScores, VariantScore};
pub use inputs::{Example, Inputs};
pub use learn::{CrossValidation, EdgeSupport, Learned, LeftOut, RunSummary};
pub use learner::Learner;
pub use questions::{
    Analyze, Control, Controls, Export, Fate, FateChance, Forecast, Predict, Prediction,
    SupportedControl, Walks,
};
#[expect(deprecated, reason = "released programs import these from here")]
pub use released::{Experiment, Row, Score, Status};
pub use save::{Destination, Kind, ResultFolder, Save};
pub use scores::{MethodRuns, Point, ScoredRun, Scores, Spread, Summary};
pub use steady_levels::SteadyLevels;

/// What the commands and the Python package need besides. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::config::overlay;
    pub use crate::ensemble::open::in_memory;
    pub use crate::job::Job;
    pub use crate::save::{Bundle, Files, files_of};
}
