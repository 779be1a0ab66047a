//! Results in sentences, which the terminal, Python and the pages share.

mod control;
pub(crate) mod fit;
pub(crate) mod learning;
mod network;
mod prediction;
