//! The cells of an edge that say yes or no.

use crate::error::{Fault, excerpt};
use crate::sheet::SheetRow;
use crate::table::words;

/// Whether `cell` says `directed` or `undirected`, if either.
pub(super) fn direction(cell: &str) -> Option<bool> {
    let word = ["undirected", "directed"].iter().position(|it| cell.eq_ignore_ascii_case(it));
    word.map(|at| at == 1)
}

/// An unknown cell says no.
pub(super) fn flag(row: &SheetRow, column: usize) -> Result<bool, Fault> {
    let cell = row.cell(column);
    let value = words::value(cell).or_else(|| direction(cell));
    value.or(words::is_unknown(cell).then_some(false)).ok_or_else(|| {
        let cause = format!("`{}` in column {} is not yes or no", excerpt(cell), column + 1);
        Fault::at(row.line, cause, "Write yes or no").in_column(column)
    })
}
