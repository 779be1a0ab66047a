//! What each method trains on, as tensors with the runs of a batch as their first dimension.

mod boolean;
mod conditions;
mod dynamics;
pub(crate) mod graded;
mod layout;
mod levels;
mod propagation;
mod shared;
mod states;
mod steady;

pub(crate) use self::boolean::BooleanTensors;
pub use self::boolean::TrainingData;
pub(crate) use self::dynamics::{Dynamics, Simulation};
pub(crate) use self::layout::Layout;
pub(crate) use self::levels::{GaussianPrior, LevelTensors, Observed};
pub(crate) use self::propagation::Propagation;
pub(crate) use self::shared::{Constant, Shared, Value};
pub(crate) use self::states::{Goal, LabelledState, StateTensors};
pub(crate) use self::steady::SteadyTensors;
