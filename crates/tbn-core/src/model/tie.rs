//! The rule for an input sum that equals the threshold.

use serde::{Deserialize, Serialize};

/// What a gene does when its input sum equals its threshold.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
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
        match self {
            Tie::On => "on",
            Tie::Off => "off",
            Tie::Keep => "keep",
        }
    }
}
