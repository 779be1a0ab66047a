//! Trains threshold Boolean networks by automatic differentiation, on Burn.
//!
//! One [`Trainer`] serves both Boolean methods and the fit to levels, every [`LossTerm`] and every
//! [`Backend`]. Runs are the leading dimension of every tensor, so many train in one pass. Imports
//! follow the arrows:
//!
//! ```text
//! trainer ─▶ boolean ─┐
//!         └▶ levels ──┴▶ training_loop ─▶ loss ─▶ pass ─▶ data ─▶ model
//! ```
//!
//! Programs use it through the `tbn` crate, whose front page is a tutorial.

mod backend;
mod boolean;
mod compute;
mod data;
mod error;
mod gradient;
mod gradient_check;
mod levels;
mod loss;
mod model;
mod own_terms;
mod pass;
mod timing;
mod trained;
mod trainer;
mod training_loop;

pub use backend::Backend;
pub use boolean::search::Search;
pub use boolean::settings::{MarginLoss, MarginSettings, PaperSettings, any_case};
/// The Burn that a [`LossTerm`] must be written against.
pub use burn;
pub use compute::Compute;
pub use data::TrainingData;
pub use error::Error;
pub use gradient::GradientCheck;
pub use gradient_check::check_gradient;
pub use levels::LevelsMethod;
pub use levels::run_spec::{RIDGE, RunSpec, VARIANTS, Variant};
pub use levels::settings::FitSettings;
pub use levels::sparsity::{StepCost, influential};
pub use loss::{LossTerm, Sum};
pub use own_terms::OwnTerms;
pub use pass::{Observations, Pass, StateBatch};
pub use timing::{time_fit_step, time_search, time_step};
pub use trained::{Ending, EpochRecord, TrainedRun};
pub use trainer::Trainer;
pub use training_loop::Optimizer;
