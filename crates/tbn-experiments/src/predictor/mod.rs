//! From a fit's networks to predicted levels: model averaging with ridge regression, and intervals.

mod levels;
pub(crate) mod saved;
mod stack;

pub(crate) use self::levels::Points;
pub use self::levels::{SteadyLevels, TimePoint};
pub use self::stack::OnOffErrors;
pub(crate) use self::stack::{Intervals, Predictor, RidgePart};
