//! The rows of a table of levels, as they were given: before replicates are averaged, and before
//! any scale is applied.
//!
//! Whatever a fit derives from them it derives anew for each fold, so nothing held out can leak.

use std::collections::HashSet;

use super::doses::Doses;
use crate::Gene;

/// One row.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    /// Its label.
    pub name: String,
    /// Its treatments.
    pub doses: Doses,
    /// Its time, which is 0 if the table has none.
    pub time: f64,
    /// Each readout's value in the table's own units, if it was measured.
    pub values: Vec<Option<f64>>,
}

/// The rows, and how they are to be read.
#[derive(Debug, Clone, PartialEq)]
pub struct Samples {
    /// The names of all genes, measured or not.
    pub genes: Vec<String>,
    /// The genes that were measured, in the order of each row's values.
    pub readouts: Vec<Gene>,
    /// The rows.
    pub rows: Vec<Sample>,
    /// Whether each readout's least value is mapped to 0, and its greatest to 1.
    pub are_scaled: bool,
    /// The genes whose doses are amounts even if none is above 1.
    pub amounts: Vec<Gene>,
}

/// The values of a readout that are its levels 0 and 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range(pub [f64; 2]);

impl Range {
    /// The level of `value`, which is 0 for a readout that never changes.
    pub fn level(self, value: f64) -> f32 {
        // Halves keep the span finite, whatever the numbers.
        let [least, greatest] = self.0.map(|end| end / 2.0);
        if greatest > least { ((value / 2.0 - least) / (greatest - least)) as f32 } else { 0.0 }
    }

    /// The value at `level`.
    pub fn value(self, level: f32) -> f64 {
        self.0[0] * (1.0 - f64::from(level)) + self.0[1] * f64::from(level)
    }
}

impl Samples {
    /// Each readout's range, unless it has no value. Unscaled values are levels already.
    pub fn ranges(&self) -> Vec<Option<Range>> {
        let range = |readout: usize| {
            let values = self.rows.iter().filter_map(|row| row.values[readout]);
            Some(Range([values.clone().reduce(f64::min)?, values.reduce(f64::max)?]))
        };
        let ranges = 0..self.readouts.len();
        ranges.map(|at| if self.are_scaled { range(at) } else { Some(Range([0.0, 1.0])) }).collect()
    }

    /// The rows of these `conditions` alone.
    pub(super) fn of_conditions(&self, conditions: &[&Doses], amounts: Vec<Gene>) -> Self {
        let conditions: HashSet<&Doses> = conditions.iter().copied().collect();
        Self {
            genes: self.genes.clone(),
            readouts: self.readouts.clone(),
            rows: self.rows.iter().filter(|row| conditions.contains(&row.doses)).cloned().collect(),
            are_scaled: self.are_scaled,
            amounts,
        }
    }
}
