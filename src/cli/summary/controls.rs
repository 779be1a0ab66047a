//! What `control` found.

use tbn_experiments::{Controls, SupportedControl};
use tbn_report::percent;

use super::lists::{LISTED_GENES, section};

/// The best controls, and a sentence on the whole list.
pub fn controls(found: &Controls) -> String {
    let row = |control: &SupportedControl| vec![percent(control.support), found.label(control)];
    let title = "What to hold, with the share of the networks in which it works:";
    let list = section(title, found.controls.iter().map(row), found.controls.len(), LISTED_GENES);
    format!("{list}\n{}\n", found.sentence()).trim_start().into()
}
