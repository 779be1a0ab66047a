//! Recognises the header of a MIDAS file.

use super::{Sheet, SheetRow};

/// The most rows of titles above the header.
const TITLE_ROWS: usize = 10;

/// The position of the row of MIDAS headings, if `sheet` has one.
pub(crate) fn midas_header(sheet: &Sheet) -> Option<usize> {
    let has = |row: &SheetRow, prefix: &str| {
        row.cells().any(|cell| split(cell).is_some_and(|parts| parts.0 == prefix))
    };
    let is_header = |row: &SheetRow| has(row, "DV") && (has(row, "DA") || has(row, "TR"));
    sheet.rows.iter().take(TITLE_ROWS).position(is_header)
}

/// The prefix of a heading in upper case, and the rest. R turns the colon into a dot or an
/// underscore.
pub(crate) fn split(heading: &str) -> Option<(&'static str, &str)> {
    let dotted =
        || heading.split_once(['.', '_']).filter(|parts| !parts.0.contains(char::is_lowercase));
    let (prefix, rest) = heading.split_once(':').or_else(dotted)?;
    let prefix = ["TR", "DA", "DV", "ID"]
        .into_iter()
        .find(|known| prefix.trim().eq_ignore_ascii_case(known))?;
    Some((prefix, rest.trim()))
}
