#![doc = include_str!("../docs/library.md")]

/// The `tbn` program, which the Python package has too.
#[doc(hidden)]
pub mod cli;

pub use tbn_core::{Gene, Network, Outcome, Problem, State, Stop};
pub use tbn_experiments::{
    Analysis, Analyze, CellTypes, Cells, Config, Context, Control, Controls, Destination, Ensemble,
    Error, Example, Export, Fitted, Inputs, Learned, Learner, Note, NoteKind, Predict, Prediction,
    Progress, Question, Save, Scores,
};
pub use tbn_formats::{ExportFormat, Frame, Input, Orientation, Value};
pub use tbn_model::Backend;

/// What a [`Problem`] is made of, and the levels of a fit.
pub mod evidence {
    pub use tbn_core::{
        Dose, Doses, Evidence, Measurement, Measurements, Mutant, Path, PathFlaw, Pattern,
        Reachable, Row, Series, Sign, Wiring,
    };
}

/// What a [`Network`] is made of, and what can be proven of one.
pub mod network {
    pub use tbn_core::{
        Agreement, Attractor, Attractors, Budget, Decimal, Edge, Findings, Judgement, Listing, Tie,
        TrapSpace, TrapSpaces,
    };
}

/// Loss terms of your own.
pub mod loss {
    pub use tbn_core::{Array, Weights};
    pub use tbn_model::burn::tensor::Tensor;
    pub use tbn_model::{
        GradientCheck, LossTerm, Observations, Pass, StateBatch, Sum, burn, check_gradient,
    };
}

/// The parts of a [`Config`].
pub mod settings {
    pub use tbn_core::{Cycles, Spurious};
    pub use tbn_experiments::{Method, SweepSettings, Term};
    pub use tbn_formats::GeneSet;
    pub use tbn_model::{
        FitSettings, MarginLoss, MarginSettings, Optimizer, PaperSettings, Search,
    };
}

/// The parts of [`Learned`], [`Fitted`], [`Prediction`], [`Controls`] and [`Scores`].
pub mod results {
    pub use tbn_core::{Correction, Obstacle};
    pub use tbn_experiments::{
        CellFate, ConditionPrediction, CrossValidation, Disruption, EdgeSupport, Fate, FateChance,
        HeldOutMutant, HeldOutScores, LevelErrors, LevelScores, MethodRuns, OnOffErrors, Point,
        PredictedLevel, RunSummary, ScoredRun, Spread, SteadyLevels, Summary, SupportedControl,
        TimePoint, VariantScore, Walks,
    };
    pub use tbn_model::{Ending, EpochRecord};
}

/// What an [`Error`] may hold.
pub mod errors {
    pub use tbn_core::Error as ValueError;
    pub use tbn_formats::{Error as FileError, ExportError};
    pub use tbn_model::Error as TrainingError;
}
