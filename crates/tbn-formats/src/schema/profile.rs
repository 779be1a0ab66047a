//! What the cells of one field are, counted by kind.

use crate::mutant::held_amounts;
use crate::values::{self, amount_unit, split_unit, time_unit};

/// Numbers that count up over fewer rows than this may be values.
const COUNTED_ROWS: usize = 4;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Profile {
    pub cells: usize,
    /// The entries that say that their value is unknown, and are not just empty.
    pub marks: usize,
    /// The entries that say on or off in a word.
    pub words: usize,
    pub numbers: usize,
    /// Among the numbers, those that are 0 or 1, and those that are not whole.
    pub bits: usize,
    pub fractions: usize,
    pub least: f64,
    pub greatest: f64,
    /// Among the numbers, those that are one more than the cell before.
    steps: usize,
    last: Option<f64>,
    pub texts: usize,
    /// Among the texts, those that hold genes, and those that name the wild type.
    pub mutants: usize,
    pub controls: usize,
    /// Among the texts, the numbers with the unit of an amount, and those with that of a time.
    pub amounts: usize,
    pub times: usize,
}

impl Profile {
    pub fn of(cells: impl Iterator<Item: AsRef<str>>) -> Self {
        let mut profile = Self::default();
        cells.for_each(|cell| profile.add(cell.as_ref()));
        profile
    }

    pub fn add(&mut self, cell: &str) {
        self.cells += 1;
        match values::number(cell) {
            Some(number) => self.add_number(number),
            None if values::is_blank(cell) => {}
            None if values::is_unknown(cell) => self.marks += 1,
            None if values::is_dash(cell) => {}
            None if values::value(cell).is_some() => self.words += 1,
            None => self.add_text(cell),
        }
    }

    fn add_number(&mut self, number: f64) {
        let is_first = self.numbers == 0;
        self.least = if is_first { number } else { self.least.min(number) };
        self.greatest = if is_first { number } else { self.greatest.max(number) };
        self.numbers += 1;
        self.bits += usize::from(number == 0.0 || number == 1.0);
        self.fractions += usize::from(number != number as i64 as f64);
        self.steps += usize::from(self.last.replace(number) == Some(number - 1.0));
    }

    fn add_text(&mut self, cell: &str) {
        self.texts += 1;
        // Most text is a plain name such as `s12`, which is not worth parsing.
        if cell.ends_with(char::is_numeric) && cell.bytes().all(|it| it.is_ascii_alphanumeric()) {
            return;
        }
        let (number, unit) = split_unit(cell);
        if let Ok(held) = held_amounts(cell) {
            *(if held.is_empty() { &mut self.controls } else { &mut self.mutants }) += 1;
        } else if values::number(number).is_some() {
            self.amounts += usize::from(amount_unit(unit).is_some());
            self.times += usize::from(time_unit(unit).is_some());
        }
    }

    /// The cells with a number, or with on or off.
    pub fn values(&self) -> usize {
        self.numbers + self.words
    }

    pub fn is_empty(&self) -> bool {
        self.values() + self.marks + self.texts == 0
    }

    /// Whether it has only on, off and unknown values. Some tables write off as -1.
    pub fn is_boolean(&self) -> bool {
        self.is_numeric() && self.fractions == 0 && self.least >= -1.0 && self.greatest <= 1.0
    }

    /// Whether it has only values, known or not.
    pub fn is_numeric(&self) -> bool {
        self.texts == 0 && !self.is_empty()
    }

    pub fn is_mostly_text(&self) -> bool {
        self.texts > self.values()
    }

    /// Whether it counts up from 0 or 1, as row numbers do.
    pub fn is_numbered(&self) -> bool {
        self.numbers == self.cells
            && self.steps + 1 == self.cells
            && (self.least == 0.0 || self.least == 1.0)
    }

    pub fn counts_rows(&self) -> bool {
        self.is_numbered() && self.cells >= COUNTED_ROWS
    }

    /// Whether it has text, and no number or slip among values.
    pub fn is_text(&self) -> bool {
        self.texts > 0 && self.numbers == 0 && self.texts >= self.words
    }

    /// Whether every cell is a mutant or the wild type, and some gene is held.
    pub fn has_only_mutants(&self) -> bool {
        self.mutants > 0 && self.mutants + self.controls == self.texts && self.values() == 0
    }
}
