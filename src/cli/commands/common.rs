//! What several commands do alike: find their table, and reply.

use std::path::PathBuf;

use crate::cli::args::{Output, ReadingColumns};
use crate::cli::console::Console;
use crate::cli::terminal::{printable, with_flags};
use crate::{Example, Inputs, Orientation, Save};

/// What a command ends with.
pub struct Reply {
    /// What goes to standard output.
    pub text: String,
    /// The exit status.
    pub status: u8,
}

impl From<String> for Reply {
    fn from(text: String) -> Self {
        Self { text, status: 0 }
    }
}

/// `result` as JSON if that was asked for and otherwise in words, with a note on where it is.
pub(super) fn tell<T: Save>(
    result: &T,
    in_words: impl FnOnce(&T) -> String,
    output: &Output,
    console: &Console,
) -> String {
    if let Some(folder) = result.saved_in() {
        let report = folder.join("report.html");
        let open = report.exists().then(|| format!("; open {} to see it", report.display()));
        console.say("note", &format!("saved in {}{}", folder.display(), open.unwrap_or_default()));
    }
    if output.json { result.to_json() } else { printable(&with_flags(&in_words(result))) }
}

/// The table at `path`, or else the `example`.
pub(super) fn table(
    path: Option<&PathBuf>,
    example: Option<Example>,
    told: (Option<Orientation>, &ReadingColumns),
) -> Option<Inputs> {
    path.map(Inputs::from).or(example.map(Inputs::from)).map(|inputs| as_told(inputs, told))
}

/// `inputs` with what `--genes` and `--columns` say of their table.
pub(super) fn as_told(
    inputs: Inputs,
    (genes, columns): (Option<Orientation>, &ReadingColumns),
) -> Inputs {
    let inputs = columns.roles().into_iter().fold(inputs, Inputs::with_columns);
    genes.into_iter().fold(inputs, Inputs::with_genes)
}
