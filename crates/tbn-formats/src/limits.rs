//! The largest inputs that are read. `docs/formats.md` lists them for users.

use crate::error::{Result, refuse};

pub const FILE_BYTES: u64 = 256 << 20;
pub const UNPACKED_BYTES: u64 = 256 << 20;
pub const GENES: usize = 2000;
pub const STATES: usize = 100_000;
/// A line of a table of single cells, which may itself be of any size.
pub const LINE_BYTES: u64 = 32 << 20;
pub const ROW_CELLS: usize = NAMED_CELLS + 100;
/// The genes and the types of single cells, and their pairs, each of which takes 40 bytes.
pub const MEASURED_GENES: usize = 200_000;
pub const CELL_TYPES: usize = 200;
pub const GENES_IN_TYPES: usize = 5_000_000;
/// Cells whose labels are looked up by name.
pub const NAMED_CELLS: usize = 2_000_000;
/// The times of a course of levels.
pub const TIMES: usize = 200;
pub const PATHS: usize = 2000;
/// Paths times the square of the genes, since each gene may need a state of its own on each path.
pub const PATH_VALUES: usize = 1 << 24;
/// Room for the largest network with one number a line.
pub const LINES: usize = 5_000_000;
/// Rows of a table or a wiring.
pub const ROWS: usize = 1_000_000;
/// Pairs of a wanted and an absent row of one condition, each of which is compared.
pub const ROW_PAIRS: usize = 1 << 26;
/// Values in a table or a series, with those of the genes that it has no column for.
pub const CELLS: usize = 20_000_000;
/// A header is looked for among this many rows, unless numbers show where the table begins.
pub const TITLE_ROWS: usize = 20;
/// Cells of a sheet, which also has headers, labels and remarks.
pub const SHEET_CELLS: usize = 2 * CELLS;
/// Room for a model at its limit, at four elements for each gene in a rule and two for an operator.
pub const XML_ELEMENTS: usize = 8 * MODEL_OPERATORS;
/// Brackets in a formula, or elements in SBML, inside one another.
pub const NESTING: usize = 2000;
/// Operators in one rule, and in all of a model.
pub const RULE_OPERATORS: usize = 100_000;
pub const MODEL_OPERATORS: usize = 1_000_000;
/// The work of listing a logical model's fixed points.
pub const MODEL_SEARCH_STEPS: u64 = 1 << 29;
/// The work of finding the weights of its rules.
pub const MODEL_THRESHOLD_STEPS: u64 = 1 << 31;
/// Literals in one exported rule. Such a rule can be read back.
pub const RULE_LITERALS: usize = RULE_OPERATORS / 2;

/// Refuses more `genes` than a network can have.
pub fn check_genes(genes: usize, remedy: &str) -> Result<()> {
    let cause = format!("it has more than {GENES} genes, the most that a network can have");
    if genes > GENES { refuse(cause, remedy) } else { Ok(()) }
}
