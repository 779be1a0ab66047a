//! Trains threshold Boolean networks by automatic differentiation, on Burn.
//!
//! One [`Trainer`] serves both methods and the fit to levels, every [`LossTerm`] and every
//! [`Backend`]. Runs are the leading dimension of every tensor, so many train in one pass.
//!
//! Programs use it through the `tbn` crate, whose front page is a tutorial.

mod backend;
mod batch;
mod coach;
mod error;
mod examples;
mod fit;
mod gradient;
mod lesson;
mod loss;
mod model;
mod pass;
mod recipe;
mod run;
mod search;
mod settings;
mod timing;
mod trainer;

pub use backend::{Backend, Compute};
/// The Burn that a [`LossTerm`] must be written against.
pub use burn;
pub use error::Error;
pub use fit::FitSettings;
pub use gradient::{GradientCheck, check_gradient};
pub use loss::{LossTerm, Sum};
pub use pass::{Pass, StateBatch};
pub use run::{Ending, EpochRecord, TrainedRun};
pub use search::Search;
pub use settings::{MarginSettings, Optimizer, PaperSettings, any_case};
pub use timing::{time_search, time_step};
pub use trainer::Trainer;

/// What the other crates of this workspace need of this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::fit::{Trial, VARIANTS, Variant};
    pub use crate::lesson::Lesson;
    pub use crate::timing::time_fit_step;
    pub use crate::trainer::Fitting;
}
