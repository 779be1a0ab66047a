//! What is wrong with a formula, where, and what to write.

use std::ops::Range;

use tbn_core::start_of;
use unicode_width::UnicodeWidthStr;

/// The most letters that a message shows of a name, and on each side of a place.
const SHOWN: usize = 40;

/// A formula that cannot be used. Its text points at the place.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("in the term `{term}`, {cause}. {remedy}:\n{place}")]
pub struct Error {
    /// The term's name.
    pub term: String,
    /// What is wrong.
    pub cause: String,
    /// What to write.
    pub remedy: String,
    /// The formula's line, and under it a line that marks the place.
    pub place: String,
}

/// Some bytes of a formula.
pub(crate) type Span = Range<usize>;

/// An [`Error`] that does not know its term yet, and perhaps not its place.
#[derive(Debug)]
pub(crate) struct Flaw {
    span: Option<Span>,
    cause: String,
    remedy: String,
}

pub(crate) type Result<T, E = Flaw> = std::result::Result<T, E>;

pub(crate) fn refuse<T>(cause: impl Into<String>, remedy: impl Into<String>) -> Result<T> {
    Err(Flaw { span: None, cause: cause.into(), remedy: remedy.into() })
}

/// Gives a flaw the place `span`, unless it has a narrower one.
pub(crate) fn at<T>(span: &Span, result: Result<T>) -> Result<T> {
    result.map_err(|flaw| Flaw { span: flaw.span.or(Some(span.clone())), ..flaw })
}

/// The start of `text`.
pub(crate) fn excerpt(text: &str) -> String {
    start_of(text, SHOWN)
}

impl Flaw {
    pub fn in_term(self, term: &str, formula: &str) -> Error {
        let Span { start, end } = self.span.unwrap_or(0..formula.len());
        let first_line = |text: &'_ str| text.lines().next().unwrap_or_default().to_string();
        let reversed = |text: &str| String::from_iter(text.chars().rev());
        let before = formula[..start].rsplit('\n').next().unwrap_or_default();
        let before = reversed(&excerpt(&reversed(before)));
        let marked = first_line(&formula[start..end]).trim_end().to_string();
        let after = excerpt(&first_line(&formula[start + marked.len()..]));
        let [before, marked, after] =
            [before, excerpt(&marked), after].map(|part| part.replace(char::is_whitespace, " "));
        let (indent, marks) = (" ".repeat(before.width()), "^".repeat(marked.width().max(1)));
        let place = format!("  {before}{marked}{after}\n  {indent}{marks}");
        Error { term: term.into(), cause: self.cause, remedy: self.remedy, place }
    }
}
