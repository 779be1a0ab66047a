//! Results go to standard output, and everything else to standard error.

use std::io::{ErrorKind, Write};

use tbn_core::internal::respell_options;
use unicode_width::UnicodeWidthStr;

use super::failure::Failure;

/// `text` without the control characters by which a name in a file could drive the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// A message of the library, with its options spelled as flags.
pub fn with_flags(message: &str) -> String {
    respell_options(message, |name, value| {
        // A shell must take the value for one word.
        let is_plain = |c: char| c.is_alphanumeric() || "=,._-+:/%…".contains(c);
        let value =
            value.filter(|&value| value != "true").map(|value| match value.chars().all(is_plain) {
                true => format!(" {value}"),
                false => format!(" '{}'", value.replace('\'', r"'\''")),
            });
        format!("--{}{}", name.replace('_', "-"), value.unwrap_or_default())
    })
}

/// Prints a result. A reader that has closed the pipe wants no more, which is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Failure::Output(cause)),
        _ => Ok(()),
    }
}

/// Prints a `note`, a `warning` or an `error`.
pub fn say(kind: &str, text: &str) {
    // There is nowhere left to report that standard error is closed.
    _ = writeln!(std::io::stderr(), "{kind}: {}", printable(&with_flags(text)));
}

/// The rows in aligned columns, each line starting with `indent`.
pub fn table(indent: &str, rows: &[Vec<String>]) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max()
    };
    let widths: Vec<usize> = (0..columns).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell}{}", " ".repeat(width + 2 - cell.width())));
        format!("{indent}{}\n", padded.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}
