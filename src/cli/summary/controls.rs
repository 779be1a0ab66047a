//! What `control` found.

use tbn_experiments::{Controls, SupportedControl};

use super::lists::{LISTED_GENES, LISTED_STATES, section};

/// The best controls, any sets that cells escape, and a sentence on the whole list.
pub fn controls(found: &Controls) -> String {
    let list = |title: &str, controls: &[SupportedControl], most: usize| {
        let rows = if controls.is_empty() { 0 } else { controls.len() + 1 };
        section(&format!("{title}:"), found.table(controls, most).into_iter(), rows, most + 1)
    };
    let controls = list(&found.legend(), &found.controls, LISTED_GENES);
    let escapes =
        list("Sets that cells escape, and that are no controls", &found.escapes, LISTED_STATES);
    format!("{controls}{escapes}\n{}\n", found.sentence()).trim_start().into()
}
