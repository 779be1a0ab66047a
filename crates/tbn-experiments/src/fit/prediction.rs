//! What a trained ensemble predicts of measured conditions, beside its sharp network and the
//! baselines.

use std::time::Duration;

use tbn_core::internal::{Activation, Sharpening, SparseWeights, baselines};
use tbn_core::{Budget, Weights};

use super::ensemble::TrainedEnsemble;
use super::scores::PredictedLevel;
use super::setup::FitSetup;
use crate::steady_levels::steady_levels;

/// The work of sharpening one ensemble: some tenths of a second.
const SHARPENING_STEPS: u64 = 1 << 27;
/// How long after a stop the networks may still be sharpened, and then scored.
const SHARPENING_GRACE: Duration = Duration::from_millis(300);
const SCORING_GRACE: Duration = Duration::from_millis(1200);

impl FitSetup<'_> {
    /// The Boolean network of `ensemble`, which trained on the conditions at the positions
    /// `training`.
    pub(super) fn sharpen(
        &self,
        ensemble: &TrainedEnsemble,
        training: &[usize],
    ) -> Option<Weights> {
        let mut budget =
            Budget::new(SHARPENING_STEPS).until(&self.setup.stop.with_grace(SHARPENING_GRACE));
        let sharpening =
            Sharpening { problem: &self.setup.problem, measured: self.measured, training };
        sharpening.best_of(&ensemble.members.iter().collect::<Vec<_>>(), &mut budget)
    }

    /// The levels of the conditions at these `positions`, with baselines from those `training` if
    /// they were held out. After a stop it may lack the last ones.
    pub(super) fn predict(
        &self,
        ensemble: &TrainedEnsemble,
        sharp: &Weights,
        positions: &[usize],
        training: Option<&[usize]>,
    ) -> Vec<PredictedLevel> {
        let (measured, stop) = (self.measured, &self.setup.stop.with_grace(SCORING_GRACE));
        let (mutants, networks) = (
            measured.mutants(positions),
            ensemble.members.iter().map(SparseWeights::from).collect::<Vec<_>>(),
        );
        let sharp = SparseWeights::from(sharp).steady_states(
            &mutants,
            Activation::Step,
            &mut Budget::unlimited().until(stop),
        );
        let soft = steady_levels(&networks, &mutants, self.setup.threads(), stop, &());
        let mut levels = Vec::new();
        for ((&at, soft), sharp) in positions
            .iter()
            .zip(soft)
            .zip(sharp)
            .take_while(|_| training.is_none() || !stop.is_due())
        {
            let condition = &measured.conditions()[at];
            let predictions =
                training.map(|training| baselines(measured, training, &condition.mutant));
            levels.extend(condition.cells().map(|(readout, level)| {
                let gene = measured.readouts()[readout];
                PredictedLevel {
                    condition: at,
                    gene,
                    measured: level,
                    level: soft.mean[gene],
                    spread: soft.spread[gene],
                    sharp: sharp.levels[gene],
                    baselines: predictions.as_ref().map(|predictions| predictions[readout]),
                }
            }));
        }
        levels
    }
}
