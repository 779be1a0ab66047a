//! Results go to standard output, and everything else to standard error.

use std::io::{ErrorKind, Write};

use tbn_core::respell_options;

/// `text` without the control characters by which a name in a file could drive the terminal.
fn printable(text: &str) -> String {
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
pub fn print(text: &str) -> Result<(), String> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output ({cause})"))
        }
        _ => Ok(()),
    }
}

/// Prints a `note`, a `warning` or an `error`.
pub fn say(kind: &str, text: &str) {
    // There is nowhere left to report that standard error is closed.
    _ = writeln!(std::io::stderr(), "{kind}: {}", printable(&with_flags(text)));
}
