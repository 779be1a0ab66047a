//! What a trained ensemble predicts of measured conditions, beside its sharp network and the
//! baselines.

use std::time::Duration;

use tbn_core::internal::{Activation, Sharpening, SparseWeights, baselines};
use tbn_core::{Budget, Weights};

use super::ensemble::TrainedEnsemble;
use super::scores::PredictedLevel;
use super::setup::FitSetup;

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
        // A graded network leans on what a Boolean one cannot keep, so it is the last resort.
        let networks = if ensemble.soft.is_empty() || ensemble.members.is_empty() {
            &ensemble.members
        } else {
            &ensemble.soft
        };
        sharpening.best_of(&networks.iter().collect::<Vec<_>>(), &mut budget)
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
        let (design, conditions) = (measured.design(), measured.doses(positions));
        let networks =
            (ensemble.members.iter().map(SparseWeights::from).collect(), measured.genes().len());
        let sharp = SparseWeights::from(sharp).steady_states(
            &conditions,
            Activation::Step,
            &mut Budget::unlimited().until(stop),
        );
        let soft =
            ensemble.predictor.predict(networks, &conditions, self.setup.threads(), stop, &());
        let mut levels = Vec::new();
        for ((&at, soft), sharp) in positions
            .iter()
            .zip(soft)
            .zip(sharp)
            .take_while(|_| training.is_none() || !stop.is_due())
        {
            let condition = &measured.conditions()[at];
            let simple = training.map(|training| baselines(measured, training, &condition.doses));
            let ridge = training
                .and(ensemble.ridge.as_ref())
                .map(|it| it.linear.levels(design, &condition.doses));
            levels.extend(condition.observations().map(|(time, readout, level)| {
                let (gene, point, output) = (
                    design.readouts[readout],
                    &soft.points[time],
                    readout * design.time_points() + time,
                );
                PredictedLevel {
                    condition: at,
                    gene,
                    time: design.times.get(time).copied(),
                    measured: level,
                    level: point.mean[gene],
                    spread: point.spread[gene],
                    interval: point.interval.get(readout).copied(),
                    networks: point.of_networks[readout],
                    sharp: sharp.levels[gene],
                    baselines: simple.as_ref().map(|levels| levels[output]),
                    ridge: ridge.as_ref().map(|levels| levels(time, readout)),
                }
            }));
        }
        levels
    }
}
