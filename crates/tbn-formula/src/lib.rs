//! Compiles loss terms that are written as NumPy expressions. It needs no tensors.
//!
//! ```text
//! text ─▶ syntax ─▶ compiler ─▶ algebra ─▶ graph ─▶ Program
//!                   names       shapes,    equal parts
//!                               masks      merged
//! ```
//!
//! A [`Program`] is a list of a few kinds of operation on matrices. Every name, shape and mask is
//! settled in it, so its evaluator has no error to report. A formula is data: nothing in it is run
//! as code.

mod algebra;
mod compiler;
mod error;
mod functions;
mod graph;
mod names;
mod padding;
mod program;
mod syntax;
#[cfg(test)]
mod tests;

pub use error::Error;
pub use graph::{Axis, Dimension, Function, Id, Input, Node, Operation, Operator, STARTS};
pub use names::is_reserved;
pub use program::{Cost, Program, Term};
