//! What the cells of a grid hold: values that are on or off, or measured levels.

use super::words;
use crate::error::excerpt;

/// What is wrong with a cell, as it follows the cell's name in a sentence, and the remedy.
pub(crate) type Flaw = (String, &'static str);

/// How the cells of one table spell their values.
#[derive(Clone, Copy)]
pub(crate) struct Spelling {
    /// Whether a dash means off.
    is_plus_minus: bool,
    /// Whether −1 means off.
    is_signed: bool,
    has_decimal_commas: bool,
}

impl Spelling {
    pub(super) fn of<'a>(
        cells: impl Iterator<Item = &'a str> + Clone,
        has_decimal_commas: bool,
    ) -> Self {
        let is_sign =
            |cell: &str| cell == "+" || words::is_dash(cell) || words::value(cell).is_none();
        Self {
            is_plus_minus: cells.clone().all(is_sign),
            is_signed: cells.clone().all(|cell| words::value(cell) != Some(false))
                && cells.clone().any(|cell| words::number(cell) == Some(-1.0)),
            has_decimal_commas,
        }
    }

    fn on_or_off(self, cell: &str) -> Option<bool> {
        words::value(cell).filter(|_| self.is_plus_minus || !words::is_dash(cell))
    }
}

/// The value of a cell that is not unknown.
pub(crate) trait CellValue: Sized {
    fn read(cell: &str, spelling: Spelling) -> Result<Self, Flaw>;

    /// What to say of the table as a whole.
    fn note(_: Spelling) -> Option<&'static str> {
        None
    }
}

impl CellValue for bool {
    fn read(cell: &str, spelling: Spelling) -> Result<Self, Flaw> {
        match (spelling.on_or_off(cell), words::number(cell)) {
            (Some(on), _) => Ok(on),
            (_, Some(-1.0)) if spelling.is_signed => Ok(false),
            (_, Some(-1.0)) => Err((
                format!("is {cell}, in a table that also has 0"),
                "Write 0 for off, 1 for on and ? for unknown",
            )),
            (_, Some(_)) => Err((
                format!("is {}, which is not 0 or 1", excerpt(cell)),
                "Give single cells to `tbn cells`, and levels that were measured under treatments to `tbn fit`; or turn them into 0 and 1 first, for example with scBoolSeq in Python or BiTrinA in R",
            )),
            _ => Err((
                format!("is `{}`, which is not 0 or 1", excerpt(cell)),
                "Write 0 or 1 (or on and off, or true and false) or ? for unknown, and remove rows and columns of other text",
            )),
        }
    }

    fn note(spelling: Spelling) -> Option<&'static str> {
        spelling.is_signed.then_some("the table has 1 and -1 and no 0, so -1 was read as off")
    }
}

/// Any number, which may still have to be scaled.
impl CellValue for f64 {
    fn read(cell: &str, spelling: Spelling) -> Result<Self, Flaw> {
        let on_or_off = spelling.on_or_off(cell).filter(|_| !words::is_dash(cell));
        on_or_off.map_or_else(|| level(cell, spelling.has_decimal_commas), |on| Ok(on.into()))
    }
}

/// The number in `cell`.
pub(crate) fn level(cell: &str, has_decimal_commas: bool) -> Result<f64, Flaw> {
    let may_be_thousands = cell.split_once(',').is_some_and(|(whole, rest)| {
        rest.len() == 3 && whole.parse::<i16>().is_ok_and(|whole| whole != 0) && cell != "1,000"
    });
    match words::number(cell) {
        Some(_) if may_be_thousands && !has_decimal_commas => Err((
            format!("is `{cell}`, whose comma may part thousands or decimals"),
            "Write numbers without a mark for thousands, and with a point for decimals",
        )),
        Some(number) => Ok(number),
        None => Err((
            format!("is `{}`, which is not a number", excerpt(cell)),
            "Write a level from 0 to 1, or ? if it was not measured, and remove rows and columns of other text",
        )),
    }
}
