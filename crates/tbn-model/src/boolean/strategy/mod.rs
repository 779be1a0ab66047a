//! What a Boolean method does on the host between gradient steps: it mines counterexamples to learn
//! from, ranks the networks seen, and decides on early stopping.

mod interface;
mod l1;
mod margin;
mod paper;
mod replay;

pub(crate) use self::interface::{Checkpoint, Strategy};
pub(crate) use self::margin::MarginStrategy;
pub(crate) use self::paper::PaperStrategy;
