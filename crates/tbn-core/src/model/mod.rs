//! What a network is: genes, states, rules and their numbers.

pub(crate) mod array;
pub(crate) mod decimal;
pub(crate) mod dynamics;
pub(crate) mod gene;
pub(crate) mod logic;
pub(crate) mod mutant;
pub(crate) mod network;
pub(crate) mod pattern;
pub(crate) mod regulators;
pub(crate) mod rule;
pub(crate) mod sign;
pub(crate) mod state;
pub(crate) mod tie;
pub(crate) mod weights;
pub(crate) mod wiring;
