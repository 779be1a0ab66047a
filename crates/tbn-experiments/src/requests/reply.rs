//! What a request ends with.

use crate::options::Output;
use crate::{Context, Save};

/// The exit status of a program that was interrupted.
pub const INTERRUPTED: u8 = 130;

/// What a request gives.
pub enum Answer {
    /// Text in the format that was asked for.
    Text(String),
    /// A result, and whether its JSON is wanted instead of its document.
    Result(Box<dyn Save>, bool),
}

/// An answer, with the exit status that goes with it.
pub struct Reply {
    /// What is printed or returned.
    pub answer: Answer,
    /// 0 if all went as asked.
    pub status: u8,
}

impl Reply {
    /// The reply with a `result` that may have been `stopped`, by the user or by its time limit.
    pub(super) fn new(
        stopped: bool,
        result: impl Save + 'static,
        output: &Output,
        context: &Context,
    ) -> Self {
        let status = if stopped && context.stop.is_requested() { INTERRUPTED } else { 0 };
        Self { answer: Answer::Result(Box::new(result), output.json), status }
    }
}

impl From<String> for Reply {
    fn from(text: String) -> Self {
        Self { answer: Answer::Text(text), status: 0 }
    }
}
