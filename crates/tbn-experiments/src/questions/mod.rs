//! What an ensemble can be asked. Each question is one type, in a file of its own.

mod analyze;
mod control;
mod export;
mod predict;

pub use self::analyze::Analyze;
pub use self::control::{Control, Controls, SupportedControl};
pub use self::export::Export;
pub(crate) use self::predict::predict;
pub use self::predict::{
    CellFate, ConditionPrediction, Disruption, Fate, FateChance, Predict, Prediction, Walks,
};
