//! Foretold levels beside the measured ones.

use serde::Serialize;
use tbn_core::internal::{Activation, SparseWeights, SquaredError, baselines};
use tbn_core::{Budget, Gene, Measurements, Weights};

use super::committee::Committee;
use super::{Fit, SCORING_GRACE};
use crate::questions::steady_levels;

/// One measured level, and what was foretold of it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ForetoldLevel {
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
    /// For a hidden condition, the readout's mean over the shown conditions, and over the most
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
    /// On hidden conditions, that of the readout's mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_error: Option<f64>,
    /// On hidden conditions, that of the most similar conditions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nearest_error: Option<f64>,
}

impl LevelErrors {
    fn of<'a>(cells: impl Iterator<Item = &'a ForetoldLevel>) -> Option<Self> {
        let mut squared_errors = [SquaredError::default(); 4];
        for cell in cells {
            let guesses =
                [cell.level, cell.sharp].into_iter().chain(cell.baselines.into_iter().flatten());
            squared_errors
                .iter_mut()
                .zip(guesses)
                .for_each(|(squared_error, guess)| squared_error.add(cell.measured, guess));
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

    /// On hidden conditions, whether the ensemble's error is below both baselines'.
    pub fn beats_baselines(&self) -> Option<bool> {
        Some(self.error < self.mean_error?.min(self.nearest_error?))
    }
}

/// How well some conditions were foretold.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LevelScores {
    /// Over all their levels; none if the work stopped before any was scored.
    pub overall: Option<LevelErrors>,
    /// Over those of each readout that has any.
    pub readouts: Vec<(Gene, LevelErrors)>,
    /// Each level, in the order of the conditions.
    pub levels: Vec<ForetoldLevel>,
}

impl LevelScores {
    pub(super) fn of(mut levels: Vec<ForetoldLevel>, measured: &Measurements) -> Self {
        levels.sort_by_key(|level| level.condition);
        let mut by_gene = vec![Vec::new(); measured.genes().len()];
        levels.iter().for_each(|level| by_gene[level.gene].push(level));
        let of_readout =
            |&gene: &Gene| Some((gene, LevelErrors::of(by_gene[gene].iter().copied())?));
        let readouts = measured.readouts().iter().filter_map(of_readout).collect();
        Self { overall: LevelErrors::of(levels.iter()), readouts, levels }
    }

    /// The `most` levels that were foretold worst, from the worst down.
    pub fn worst(&self, most: usize) -> Vec<&ForetoldLevel> {
        let gap = |cell: &ForetoldLevel| (cell.measured - cell.level).abs();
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

impl Fit<'_> {
    /// The levels of the conditions at these `positions`, with baselines from those `shown` if they
    /// were hidden. After a stop it may lack the last ones.
    pub(super) fn foretell(
        &self,
        committee: &Committee,
        sharp: &Weights,
        positions: &[usize],
        shown: Option<&[usize]>,
    ) -> Vec<ForetoldLevel> {
        let (measured, stop) = (&*self.measured, &self.setup.stop.with_grace(SCORING_GRACE));
        let (mutants, networks) = (
            measured.mutants(positions),
            committee.members.iter().map(SparseWeights::from).collect::<Vec<_>>(),
        );
        let sharp = SparseWeights::from(sharp).steady_states(
            &mutants,
            Activation::Step,
            &mut Budget::unlimited().until(stop),
        );
        let soft = steady_levels(&networks, &mutants, self.setup.threads(), stop, &());
        let mut levels = Vec::new();
        for ((&at, soft), sharp) in
            positions.iter().zip(soft).zip(sharp).take_while(|_| shown.is_none() || !stop.is_due())
        {
            let condition = &measured.conditions()[at];
            let guesses = shown.map(|shown| baselines(measured, shown, &condition.mutant));
            levels.extend(condition.cells().map(|(readout, level)| {
                let gene = measured.readouts()[readout];
                ForetoldLevel {
                    condition: at,
                    gene,
                    measured: level,
                    level: soft.mean[gene],
                    spread: soft.spread[gene],
                    sharp: sharp.levels[gene],
                    baselines: guesses.as_ref().map(|guesses| guesses[readout]),
                }
            }));
        }
        levels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worst_levels_come_first_and_equal_ones_in_their_order() {
        let level = |(condition, level)| ForetoldLevel {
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
