//! What one batch of runs learns from.

use tbn_core::internal::{Completion, PriorRules};
use tbn_core::{Problem, Stop};

/// A problem with its unknown cells filled in.
#[derive(Clone, Copy)]
pub struct Lesson<'a> {
    /// What is asked.
    pub problem: &'a Problem,
    /// The values of the unknown cells.
    pub completion: &'a Completion,
    /// Under a prior, the rules that training starts from and is pulled toward.
    pub prior_rules: Option<&'a PriorRules>,
    /// Ends training early.
    pub stop: &'a Stop,
}

impl Lesson<'_> {
    pub(crate) fn genes(&self) -> usize {
        self.problem.genes().len()
    }
}
