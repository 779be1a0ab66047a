//! The sign of an edge: activation, inhibition or either.

use serde::Serialize;

/// The effect that an edge may have.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub enum Sign {
    /// `+`: a positive weight.
    #[serde(rename = "+")]
    Activates,
    /// `-`: a negative weight.
    #[serde(rename = "-")]
    Inhibits,
    /// `?`: either.
    #[serde(rename = "?")]
    Either,
}

impl Sign {
    /// Whether an edge listed with this sign may have the effect `effect`.
    pub fn allows(self, effect: Sign) -> bool {
        self == Sign::Either || self == effect
    }

    /// `+`, `-` or `?`.
    pub fn symbol(self) -> &'static str {
        match self {
            Sign::Activates => "+",
            Sign::Inhibits => "-",
            Sign::Either => "?",
        }
    }
}
