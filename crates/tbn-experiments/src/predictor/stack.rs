//! What a fit predicts with besides its networks.

use serde::{Deserialize, Serialize};
use tbn_core::{ExperimentalDesign, Graded, Linear};

/// Ridge regression, as a part of the prediction.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RidgePart {
    pub share: f32,
    pub linear: Linear,
}

/// Half the width of each readout's interval. Beyond the data it is the whole range, but for the
/// knock-outs. Version 1 of the model's file has a width for that, which is passed over.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Intervals {
    pub within_data: Vec<f32>,
    /// Under a knock-out that no condition had, if the inner folds held out enough such.
    pub untried_knock_outs: Option<Vec<f32>>,
}

/// Mean squared errors on the training levels when those are read as on and off.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct OnOffErrors {
    /// The sharp network's error, which is about the share of the values that it has wrong.
    pub sharp_error: f64,
    /// The error of each readout's mean.
    pub mean_error: f64,
}

impl OnOffErrors {
    /// Whether the sharp network is better than each readout's mean. If not, its rules mean nothing.
    pub fn follows_the_data(self) -> bool {
        self.sharp_error < self.mean_error
    }

    pub(crate) fn clause(self) -> String {
        format!(
            "with each readout read as on or off in its own range, its training error is {:.3}, against {:.3} for each readout's mean",
            self.sharp_error, self.mean_error
        )
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Predictor {
    pub design: ExperimentalDesign,
    /// For each network, what it has besides W and b if it is graded.
    pub graded: Vec<Option<Graded>>,
    pub ridge: Option<RidgePart>,
    pub intervals: Option<Intervals>,
    /// How the sharp network did. Earlier releases did not store this.
    pub on_off: Option<OnOffErrors>,
    /// Whether an interrupt or the time limit cut the fit short.
    pub was_stopped: bool,
    /// Whether the fit did not beat the readouts' means in its inner folds.
    pub finds_nothing: bool,
}

impl Predictor {
    /// Networks alone, each with what it has among `graded`.
    pub fn new(design: ExperimentalDesign, graded: Vec<Option<Graded>>) -> Self {
        Self {
            design,
            graded,
            ridge: None,
            intervals: None,
            on_off: None,
            was_stopped: false,
            finds_nothing: false,
        }
    }
}
