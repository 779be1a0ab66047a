//! What guides training and follows it: completions, the split of a wide table, and finishing.

pub(crate) mod finish;
pub(crate) mod guess;
pub(crate) mod layers;
pub(crate) mod mend;
pub(crate) mod planner;
mod sketch;
