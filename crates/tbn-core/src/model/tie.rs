//! The rule for an input sum that equals the threshold.

use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;

/// What a gene does when its input sum equals its threshold.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Tie {
    /// It turns on, as in the paper.
    #[default]
    On,
    /// It turns off.
    Off,
    /// It keeps its value.
    Keep,
}

impl Tie {
    /// The word for it in a file.
    pub fn name(self) -> &'static str {
        self.into()
    }
}
