//! Everything that `tbn` does with a whole problem: learning an ensemble, asking it questions,
//! scoring methods, and saving what came of it.
//!
//! Programs use it through the `tbn` crate, whose front page is a tutorial.

mod analysis;
mod baselines;
mod bench;
mod cells;
mod config;
mod context;
mod digest;
mod documents;
mod ensemble;
mod error;
mod fit;
mod folds;
mod inputs;
mod job;
mod learn;
mod learner;
mod options;
mod predictor;
mod questions;
mod requests;
mod save;
mod scores;
mod setup;
mod store;
mod terms;
mod threads;

pub use analysis::Analysis;
pub use cells::{CellTypes, Cells};
pub use config::{Config, Method, SweepSettings};
pub use context::{Context, Note, NoteKind, Progress};
pub use ensemble::{Ensemble, Question};
pub use error::Error;
pub use fit::{Fitted, HeldOutScores, LevelErrors, LevelScores, PredictedLevel, VariantScore};
pub use inputs::{Example, Inputs};
pub use learn::{CrossValidation, EdgeSupport, HeldOutMutant, Learned, RunSummary};
pub use learner::Learner;
pub use predictor::{OnOffErrors, SteadyLevels, TimePoint};
pub use questions::{
    Analyze, CellFate, ConditionPrediction, Control, Controls, Disruption, Export, Fate,
    FateChance, Predict, Prediction, SupportedControl, Walks,
};
pub use requests::{Answer, INTERRUPTED, Reply, Request};
pub use save::{Save, files_of};
pub use scores::{MethodRuns, Point, ScoredRun, Scores, Spread, Summary};
pub use store::{Bundle, Destination, Files};
pub use terms::Term;
