//! Results in sentences, which the terminal, Python and the pages share.

mod control;
pub(crate) mod fit;
pub(crate) mod learning;
mod network;
mod prediction;

/// What every answer of a fit says if that was cut short.
const STOPPED_FIT: &str = "The fit was stopped before it had finished, so it may be worse than a whole one; repeat it with more time.";
/// What an answer says if `learn` gave a single network.
const ONE_NETWORK: &str = "This rests on one network, and others that fit as well may answer otherwise; learn with the option `runs = 16` to look for them.";
