//! What each method trains on, as tensors with the runs of a batch as their first dimension.

mod boolean;
mod levels;
mod states;

pub(crate) use self::boolean::BooleanTensors;
pub use self::boolean::TrainingData;
pub(crate) use self::levels::{GaussianPrior, LevelTensors};
pub(crate) use self::states::{Goal, LabelledState, StateTensors};
