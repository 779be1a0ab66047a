//! The cells of an edge that say yes or no.

use crate::error::Result;
use crate::sheet::SheetRow;
use crate::values;

/// Whether `cell` says `directed` or `undirected`, if either.
pub(super) fn direction(cell: &str) -> Option<bool> {
    let word = ["undirected", "directed"].iter().position(|it| cell.eq_ignore_ascii_case(it));
    word.map(|at| at == 1)
}

/// An unknown value says no.
pub(super) fn flag(row: &SheetRow, column: usize) -> Result<bool> {
    let cell = row.cell(column);
    let value = values::value(cell).or_else(|| direction(cell));
    let cause = || format!("`{cell}` in column {} is not yes or no", column + 1);
    let value = value.or(values::is_unknown(cell).then_some(false));
    value.map_or_else(|| row.refuse(column, cause(), "Write yes or no"), Ok)
}
