//! Predicted levels beside the measured ones, and their mean squared errors.

use serde::Serialize;
use tbn_core::internal::SquaredError;
use tbn_core::{Gene, Measurements};

/// One measured level, and what was predicted of it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PredictedLevel {
    /// The position of its condition.
    pub condition: usize,
    /// Its readout.
    pub gene: Gene,
    /// What was measured.
    pub measured: f32,
    /// The ensemble's mean.
    pub level: f32,
    /// The standard deviation over the ensemble.
    pub spread: f32,
    /// What the sharp network has.
    pub sharp: f32,
    /// For a held-out condition, the readout's mean over the training conditions, and over the most
    /// similar of them.
    pub baselines: Option<[f32; 2]>,
}

/// Mean squared errors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LevelErrors {
    /// The number of levels that they are over.
    pub levels: usize,
    /// That of the ensemble.
    pub error: f64,
    /// That of the sharp network.
    pub sharp_error: f64,
    /// On held-out conditions, that of the readout's mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_error: Option<f64>,
    /// On held-out conditions, that of the most similar conditions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nearest_error: Option<f64>,
}

impl LevelErrors {
    fn of<'a>(cells: impl Iterator<Item = &'a PredictedLevel>) -> Option<Self> {
        let mut squared_errors = [SquaredError::default(); 4];
        for cell in cells {
            let predictions =
                [cell.level, cell.sharp].into_iter().chain(cell.baselines.into_iter().flatten());
            squared_errors.iter_mut().zip(predictions).for_each(|(squared_error, prediction)| {
                squared_error.add(cell.measured, prediction)
            });
        }
        let [error, sharp_error, mean_error, nearest_error] =
            squared_errors.map(SquaredError::mean);
        Some(Self {
            levels: squared_errors[0].cells,
            error: error?,
            sharp_error: sharp_error?,
            mean_error,
            nearest_error,
        })
    }

    /// On held-out conditions, whether the ensemble's error is below both baselines'.
    pub fn beats_baselines(&self) -> Option<bool> {
        Some(self.error < self.mean_error?.min(self.nearest_error?))
    }
}

/// How well some conditions were predicted.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LevelScores {
    /// Over all their levels; none if the work stopped before any was scored.
    pub overall: Option<LevelErrors>,
    /// Over those of each readout that has any.
    pub readouts: Vec<(Gene, LevelErrors)>,
    /// Each level, in the order of the conditions.
    pub levels: Vec<PredictedLevel>,
}

impl LevelScores {
    pub(super) fn of(mut levels: Vec<PredictedLevel>, measured: &Measurements) -> Self {
        levels.sort_by_key(|level| level.condition);
        let mut by_gene = vec![Vec::new(); measured.genes().len()];
        levels.iter().for_each(|level| by_gene[level.gene].push(level));
        let of_readout =
            |&gene: &Gene| Some((gene, LevelErrors::of(by_gene[gene].iter().copied())?));
        let readouts = measured.readouts().iter().filter_map(of_readout).collect();
        Self { overall: LevelErrors::of(levels.iter()), readouts, levels }
    }

    /// The `most` levels that were predicted worst, from the worst down.
    pub fn worst(&self, most: usize) -> Vec<&PredictedLevel> {
        let gap = |cell: &PredictedLevel| (cell.measured - cell.level).abs();
        let order = |a: &usize, b: &usize| {
            gap(&self.levels[*b]).total_cmp(&gap(&self.levels[*a])).then(a.cmp(b))
        };
        let mut worst: Vec<usize> = (0..self.levels.len()).collect();
        if most < worst.len() {
            worst.select_nth_unstable_by(most, order);
            worst.truncate(most);
        }
        worst.sort_unstable_by(order);
        worst.into_iter().map(|at| &self.levels[at]).collect()
    }
}

/// The scores of the conditions that were held out in turn.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HeldOutScores {
    /// The number of folds.
    pub folds: usize,
    /// Whether every fold finished. Only those that did are scored.
    pub complete: bool,
    /// The errors, beside those of the baselines.
    pub scores: LevelScores,
}

/// How far one variant's runs trust the prior, and how that did.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct VariantScore {
    /// Its name.
    pub name: &'static str,
    /// Its mean squared error in the inner cross-validation, if that was made.
    pub error: Option<f64>,
    /// The runs of the ensemble that it got.
    pub runs: usize,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worst_levels_come_first_and_equal_ones_in_their_order() {
        let level = |(condition, level)| PredictedLevel {
            condition,
            gene: Gene::new(0),
            measured: 0.5,
            level,
            spread: 0.0,
            sharp: 0.0,
            baselines: None,
        };
        let levels = [0.5, 0.75, 0.0, 0.25, 1.0].into_iter().enumerate().map(level).collect();
        let scores = LevelScores { overall: None, readouts: Vec::new(), levels };
        let worst = |most| scores.worst(most).iter().map(|it| it.condition).collect::<Vec<_>>();
        assert_eq!([worst(0), worst(3), worst(9)], [vec![], vec![2, 4, 1], vec![2, 4, 1, 3, 0]]);
    }
}
