//! What an ensemble can be asked. Each question is one type, in a file of its own.

mod analyze;
mod control;
mod export;
mod predict;

pub use self::analyze::Analyze;
pub use self::control::{Control, Controls, SupportedControl};
pub use self::export::Export;
pub(crate) use self::predict::foretell;
pub use self::predict::{Fate, FateChance, Forecast, Predict, Prediction, Walks};
use crate::Error;

fn check_time_limit(seconds: Option<f64>) -> Result<(), Error> {
    Ok(seconds.map_or(Ok(()), |seconds| {
        tbn_model::Error::check_range("--time-limit", seconds, 0.001, 1e9)
    })?)
}
