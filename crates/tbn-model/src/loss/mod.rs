//! The terms of the loss. None of them computes a gradient.

mod formula;
#[cfg(test)]
mod formula_tests;
pub(crate) mod levels;
pub(crate) mod likelihood;
pub(crate) mod margin;
pub(crate) mod paper;
mod term;
#[cfg(test)]
mod tests;

pub(crate) use self::formula::Formula;
pub(crate) use self::term::WeightedTerm;
pub use self::term::{LossTerm, Sum};
