//! The coarser forerunner of `Outcome`.

use serde::Serialize;
use tbn_core::Outcome;

/// Whether `learn` has shown a network exact. The better comes first. [`Outcome`] says more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[deprecated(since = "0.2.0", note = "use `Outcome`")]
pub enum Status {
    /// The network is proven exact, and proven free of cycles if those are forbidden.
    Exact,
    /// No fault is known, but it is not proven exact: a search could not finish, or spurious
    /// states were allowed.
    Unproven,
    /// Every network found has a fault.
    NotFound,
    /// It is proven that no exact network exists.
    Impossible,
}

impl Status {
    /// The word for it in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => Outcome::Exact,
            Self::Unproven => Outcome::Unproven,
            Self::NotFound => Outcome::NotFound,
            Self::Impossible => Outcome::Impossible,
        }
        .name()
    }
}

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Exact => Self::Exact,
            Outcome::NotFound => Self::NotFound,
            Outcome::Impossible => Self::Impossible,
            _ => Self::Unproven,
        }
    }
}
