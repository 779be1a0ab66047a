//! What can be proven of a network, or of every rule of one gene.

pub(crate) mod attractors;
pub(crate) mod control;
pub(crate) mod cycles;
pub(crate) mod effect;
pub(crate) mod search;
pub(crate) mod separation;
mod simplex;
pub(crate) mod traps;
