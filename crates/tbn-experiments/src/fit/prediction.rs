//! What a trained ensemble predicts of measured conditions, beside its sharp network and the
//! baselines.

use std::time::Duration;

use tbn_core::{
    Activation, Baselines, Budget, Doses, Measurements, OnOff, Sharpening, SparseWeights,
    SteadyState, Weights,
};

use super::ensemble::TrainedEnsemble;
use super::scores::PredictedLevel;
use super::setup::FitSetup;
use crate::predictor::OnOffErrors;

/// The work of sharpening one ensemble: some tenths of a second.
const SHARPENING_STEPS: u64 = 1 << 27;
/// How long after a stop the networks may still be sharpened, and then scored.
const SHARPENING_GRACE: Duration = Duration::from_millis(300);
const SCORING_GRACE: Duration = Duration::from_millis(1200);

/// The Boolean network of an ensemble, and the reading of the levels that it was made for.
pub(super) struct Sharp {
    pub weights: Weights,
    pub on_off: OnOff,
}

/// Some conditions of a table. Their levels are given on its scales, whatever those of the fit are.
pub(super) struct Asked<'a> {
    pub table: &'a Measurements,
    pub positions: &'a [usize],
    pub are_held_out: bool,
}

impl FitSetup<'_> {
    /// None if every run of `ensemble` diverged.
    pub(super) fn sharpen(&self, ensemble: &TrainedEnsemble) -> Option<Sharp> {
        let mut budget =
            Budget::new(SHARPENING_STEPS).until(&self.setup.stop.with_grace(SHARPENING_GRACE));
        let on_off = OnOff::of(self.measured);
        let sharpening =
            Sharpening { problem: &self.setup.problem, measured: self.measured, on_off: &on_off };
        // A graded network leans on what a Boolean one cannot keep, so it is the last resort.
        let has_soft = !ensemble.soft.is_empty() && !ensemble.members.is_empty();
        let networks = if has_soft { &ensemble.soft } else { &ensemble.members };
        let weights = sharpening.best_of(&Vec::from_iter(networks), &mut budget)?;
        Some(Sharp { weights, on_off })
    }

    /// Where the `sharp` network ends in each of `conditions`, whose doses are rounded.
    fn ends(&self, sharp: &Sharp, conditions: &[Doses]) -> Vec<SteadyState> {
        let mut budget = Budget::unlimited().until(&self.setup.stop.with_grace(SCORING_GRACE));
        let network = SparseWeights::from(&sharp.weights);
        network.steady_states(&Vec::from_iter(conditions), Activation::Step, &mut budget)
    }

    pub(super) fn on_off_errors(&self, sharp: &Sharp) -> OnOffErrors {
        let ends = self.ends(sharp, &sharp.on_off.conditions);
        let errors = [sharp.on_off.error(&ends), sharp.on_off.error_of_means()];
        let [sharp_error, mean_error] = errors.map(|error| error.mean().unwrap_or(0.0));
        OnOffErrors { sharp_error, mean_error }
    }

    /// The levels that are `asked`, with baselines if they were held out. After a stop it may lack
    /// the last ones.
    pub(super) fn predict(
        &self,
        ensemble: &TrainedEnsemble,
        sharp: &Sharp,
        asked: Asked,
    ) -> Vec<PredictedLevel> {
        let Asked { table, positions, are_held_out } = asked;
        let (design, stop) = (self.measured.design(), &self.setup.stop.with_grace(SCORING_GRACE));
        let as_fitted =
            |doses: &Doses| design.in_full(&doses.clone().on_scales(&design.dose_scales));
        let conditions: Vec<Doses> = table.doses(positions).into_iter().map(as_fitted).collect();
        let rounded: Vec<Doses> =
            conditions.iter().map(|it| (&design.rounded(it)).into()).collect();
        let times = if table.times() == design.times { &[] } else { table.times() };
        let networks =
            (ensemble.members.iter().map(SparseWeights::from).collect(), table.genes().len());
        let asked = (&Vec::from_iter(&conditions)[..], times);
        let soft = ensemble.predictor.predict(networks, asked, self.setup.threads(), stop, &());

        let training = Vec::from_iter(0..self.measured.conditions().len());
        let baselines = are_held_out.then(|| Baselines::new(self.measured, &training));
        let [own_ranges, ranges] = [self.measured, table].map(|it| it.samples().ranges());
        let mut levels = Vec::new();
        let all =
            positions.iter().zip(&conditions).zip(soft.iter().zip(self.ends(sharp, &rounded)));
        for ((&at, doses), (soft, end)) in all.take_while(|_| !are_held_out || !stop.is_due()) {
            let nearest = baselines.as_ref().map(|it| it.nearest(doses));
            let ridge = ensemble
                .ridge
                .as_ref()
                .filter(|_| are_held_out)
                .map(|it| it.linear.levels(design, doses));
            let predicted = |(time, readout, measured): (usize, usize, f32)| {
                // Without a training value, a scaled readout has no units to predict in.
                let (own, range) = own_ranges[readout].zip(ranges[readout])?;
                let scaled =
                    |level: f32| if own == range { level } else { range.level(own.value(level)) };
                let gene = design.readouts[readout];
                let point = &soft.points[time];
                let time = table.times().get(time).copied();
                let (before, after, share) = design.around(time.unwrap_or(0.0));
                let between = |levels: &dyn Fn(usize, usize) -> f32| {
                    scaled(levels(before, readout) * (1.0 - share) + levels(after, readout) * share)
                };
                let mean =
                    baselines.as_ref().map(|it| between(&|time, readout| it.mean(time, readout)));
                Some(PredictedLevel {
                    condition: at,
                    gene,
                    time,
                    measured,
                    level: scaled(point.mean[gene]),
                    spread: scaled(point.spread[gene]) - scaled(0.0),
                    interval: point.interval.get(readout).map(|ends| ends.map(scaled)),
                    is_covered: point
                        .calibrated_interval(readout)
                        .map(|[low, high]| (scaled(low)..=scaled(high)).contains(&measured)),
                    networks: scaled(point.of_networks[readout]),
                    sharp: scaled(sharp.on_off.cuts[readout].level(end.levels[gene])),
                    baselines: mean.zip(nearest.as_ref().map(|it| between(it))).map(Into::into),
                    ridge: ridge.as_ref().map(|it| between(it)),
                })
            };
            levels.extend(table.conditions()[at].observations().filter_map(predicted));
        }
        levels
    }
}
