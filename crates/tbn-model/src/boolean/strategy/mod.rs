//! What a Boolean method does on the host between gradient steps: it mines counterexamples to learn
//! from, ranks the networks seen, and decides on early stopping.

mod hard_negatives;
mod hinge;
mod interface;
mod l1;
mod likelihood;
mod paper;
mod progress;
mod replay;

pub(crate) use self::hinge::HingeStrategy;
pub(crate) use self::interface::{Checkpoint, Strategy};
pub(crate) use self::likelihood::LikelihoodStrategy;
pub(crate) use self::paper::{MOST_SPURIOUS, PaperStrategy};
