//! What inner cross-validation says: the weight of each variant, the width of the intervals, and
//! whether the networks and the prior add anything.

use std::collections::HashSet;

use tbn_core::{Baselines, Gene, SparseWeights};
use tbn_model::Ending;

use super::intervals::half_widths;
use super::runs::{Outcome, TrainingSet};
use super::setup::FitSetup;
use super::significance::is_significant;
use super::stacking::{self, Residuals};
use crate::predictor::{Intervals, Points, Predictor};

/// Residuals of conditions with an untried treatment count for the intervals only if the others are
/// fewer than this.
const FEWEST_RESIDUALS: usize = 20;
/// The different knock-outs that must have been held out untried, to calibrate the intervals of
/// others.
const FEWEST_KNOCK_OUTS: usize = 20;

/// With fewer conditions, noise alone often halves the error of the means.
const FEWEST_CONDITIONS: usize = 8;

/// A gene, and whether it is held on.
type HeldGene = (Gene, bool);

/// One fold, with the outcome of each candidate in it.
pub(super) struct InnerFold<'a> {
    pub training: &'a TrainingSet<'a>,
    pub held_out: &'a [usize],
    pub runs: &'a [Outcome],
}

#[derive(Debug, Clone)]
pub(crate) struct Weighing {
    /// The candidates', in proportion to each other.
    pub weights: Vec<f64>,
    /// Ridge regression's share of the whole.
    pub ridge_share: f64,
    /// Each candidate's mean squared error and then ridge regression's, where all folds finished.
    pub errors: Vec<Option<f64>>,
    pub intervals: Option<Intervals>,
    /// Whether the prediction is clearly better than each readout's mean. Otherwise the
    /// levels may be noise, and nothing is a finding.
    pub has_signal: Option<bool>,
    /// Whether it has that, and is also significantly better than ridge regression alone, and than
    /// without the prior.
    pub networks_help: Option<bool>,
    pub prior_helps: Option<bool>,
}

fn squares(residuals: &Residuals) -> impl Iterator<Item = f64> {
    residuals.iter().map(|own| own.iter().map(|it| it * it).sum())
}

/// The residuals of a mixture of `parts` in these `shares`.
fn mixed(shares: &[f64], parts: &[&Residuals]) -> Residuals {
    let cell = |row: usize, at: usize| {
        shares.iter().zip(parts).map(|(share, it)| share * it[row][at]).sum()
    };
    parts[0]
        .iter()
        .enumerate()
        .map(|(row, own)| (0..own.len()).map(|at| cell(row, at)).collect())
        .collect()
}

/// Whether `own` beats the residuals of the readouts' `means`, or halves their squared error. A
/// t-test misses even a clean response if a few conditions carry most of it.
fn shows_signal(own: &Residuals, means: &Residuals) -> bool {
    let halves = 2.0 * squares(own).sum::<f64>() < squares(means).sum();
    beats(own, means) || halves && own.len() >= FEWEST_CONDITIONS
}

fn beats(own: &Residuals, other: &Residuals) -> bool {
    is_significant(
        &squares(other).zip(squares(own)).map(|(other, own)| other - own).collect::<Vec<_>>(),
    )
}

impl FitSetup<'_> {
    /// The residuals of the variant at this position, unless some run of it did not finish.
    fn network_residuals(&self, folds: &[InnerFold], candidate: usize) -> Option<Residuals> {
        let (measured, mut residuals) = (self.measured, Vec::new());
        for InnerFold { held_out, runs, .. } in folds {
            let run = runs[candidate].1.as_ref().filter(|run| run.ending == Ending::Completed)?;
            let network = (vec![SparseWeights::from(&run.weights)], measured.genes().len());
            let predictor = Predictor::new(measured.design().clone(), vec![run.graded.clone()]);
            let all = predictor.predict(
                network,
                (&measured.doses(held_out), &[]),
                1,
                &self.setup.stop,
                &(),
            );
            let of_condition = |(&at, Points { points, .. }): (&usize, Points)| {
                let cells = measured.conditions()[at].observations();
                cells
                    .map(|(time, readout, level)| {
                        f64::from(points[time].of_networks[readout] - level)
                    })
                    .collect()
            };
            (all.len() == held_out.len())
                .then(|| residuals.extend(held_out.iter().zip(all).map(of_condition)))?;
        }
        Some(residuals)
    }

    fn ridge_residuals(&self, folds: &[InnerFold]) -> Option<Residuals> {
        let (design, mut residuals) = (self.measured.design(), Vec::new());
        for InnerFold { training, held_out, .. } in folds {
            for condition in held_out.iter().map(|&at| &self.measured.conditions()[at]) {
                let levels = training.ridge.as_ref()?.linear.levels(design, &condition.doses);
                let residual = |(time, readout, level): (usize, usize, f32)| {
                    f64::from(levels(time, readout) - level)
                };
                residuals.push(condition.observations().map(residual).collect());
            }
        }
        Some(residuals)
    }

    fn mean_residuals(&self, folds: &[InnerFold]) -> Residuals {
        let mut residuals = Vec::new();
        for InnerFold { training, held_out, .. } in folds {
            let baselines = Baselines::new(self.measured, training.positions);
            let residual = |(time, readout, level): (_, _, f32)| {
                f64::from(baselines.mean(time, readout) - level)
            };
            let conditions = held_out.iter().map(|&at| &self.measured.conditions()[at]);
            residuals.extend(conditions.map(|it| it.observations().map(residual).collect()));
        }
        residuals
    }

    /// For each held-out condition, the treatments of it that its fold did not train on.
    fn untried(&self, folds: &[InnerFold]) -> Vec<Vec<HeldGene>> {
        let mut untried = Vec::new();
        for InnerFold { training, held_out, .. } in folds {
            let is_tried = |at: usize| training.ridge.as_ref().is_none_or(|ridge| ridge.tried[at]);
            let conditions = self.measured.doses(held_out).into_iter();
            untried.extend(conditions.map(|doses| self.measured.design().untried(doses, is_tried)));
        }
        untried
    }

    /// The intervals of a prediction with these `residuals`. They are for single measurements if
    /// `are_for_replicates`, and otherwise for their averages.
    fn intervals(
        &self,
        folds: &[InnerFold],
        residuals: &Residuals,
        untried: &[Vec<HeldGene>],
        are_for_replicates: bool,
    ) -> Intervals {
        let measured = self.measured;
        let held_out =
            folds.iter().flat_map(|fold| fold.held_out).map(|&at| &measured.conditions()[at]);
        let residuals_of = |counts: &dyn Fn(&[HeldGene]) -> bool| -> Vec<(usize, f64)> {
            let all = held_out.clone().zip(residuals).zip(untried).filter(|it| counts(it.1));
            all.flat_map(|((it, own), _)| {
                it.observations().map(|cell| cell.1).zip(own.iter().copied())
            })
            .collect()
        };
        let variances =
            measured.replicate_variances().iter().map(|it| it * f32::from(are_for_replicates));
        let variances: Vec<f32> = variances.collect();
        let tried = Some(residuals_of(&<[_]>::is_empty)).filter(|it| it.len() >= FEWEST_RESIDUALS);
        let within_data =
            half_widths(&tried.unwrap_or_else(|| residuals_of(&|_| true)), &variances);

        let are_knock_outs = |own: &[HeldGene]| {
            !own.is_empty() && own.iter().all(|&it| measured.design().is_knock_out(it))
        };
        let knock_outs: HashSet<_> =
            untried.iter().filter(|own| are_knock_outs(own)).flatten().collect();
        let untried_knock_outs = (knock_outs.len() >= FEWEST_KNOCK_OUTS).then(|| {
            let own = half_widths(&residuals_of(&are_knock_outs), &variances).into_iter();
            own.zip(&within_data).map(|(own, &within)| own.max(within)).collect()
        });
        Intervals { within_data, untried_knock_outs }
    }

    /// The weights, the share of `ridge` and the residuals of the best mixture of the `networks`
    /// that there are, and then of that and `ridge`. As in a prediction, ridge regression has a
    /// share only in the conditions that `are_tried`.
    fn stack(
        &self,
        networks: &[Option<&Residuals>],
        ridge: Option<&Residuals>,
        are_tried: &[bool],
    ) -> Option<(Vec<f64>, f64, Residuals)> {
        let (seed, parts): (_, Vec<&Residuals>) =
            (self.setup.config.seed, networks.iter().copied().flatten().collect());
        let shares = (!parts.is_empty()).then(|| stacking::weights(&parts, seed))?;
        let (mut residuals, mut ridge_share) = (mixed(&shares, &parts), 0.0);
        if let Some(ridge) = ridge.filter(|_| self.has_ridge) {
            let rows = are_tried.iter().zip(ridge.iter().zip(&residuals));
            let ridge: Residuals = rows
                .map(|(&is_tried, (ridge, own))| if is_tried { ridge } else { own }.clone())
                .collect();
            let shares = stacking::weights(&[&residuals, &ridge], seed);
            (residuals, ridge_share) = (mixed(&shares, &[&residuals, &ridge]), shares[1]);
        }
        let mut shares = shares.into_iter();
        let weights = networks.iter().map(|own| own.and_then(|_| shares.next()).unwrap_or(0.0));
        Some((weights.collect(), ridge_share, residuals))
    }

    /// Weighs the variants that finished all `folds`. If no network did, all weigh the
    /// same.
    pub(super) fn weigh(&self, folds: &[InnerFold], is_main: bool) -> Weighing {
        let (count, untried) = (self.candidates.len(), self.untried(folds));
        let are_tried: Vec<bool> = untried.iter().map(Vec::is_empty).collect();
        let all: Vec<Option<Residuals>> = (0..count)
            .map(|at| self.network_residuals(folds, at).filter(|it| !it.is_empty()))
            .collect();
        let (networks, ridge): (Vec<Option<&Residuals>>, _) =
            (all.iter().map(Option::as_ref).collect(), self.ridge_residuals(folds));
        let Some((weights, ridge_share, residuals)) =
            self.stack(&networks, ridge.as_ref(), &are_tried)
        else {
            return Weighing {
                weights: vec![1.0; count],
                ridge_share: f64::from(self.has_ridge) / (count + 1) as f64,
                errors: vec![None; count + 1],
                intervals: None,
                has_signal: None,
                networks_help: None,
                prior_helps: None,
            };
        };
        let lacking = networks
            .iter()
            .zip(&self.candidates)
            .map(|(own, it)| own.filter(|_| !it.variant.has_prior()));
        let lacking: Vec<Option<&Residuals>> = lacking.collect();
        let without_prior =
            self.stack(&lacking, ridge.as_ref(), &are_tried).filter(|_| lacking != networks);
        let has_signal = shows_signal(&residuals, &self.mean_residuals(folds));
        let levels = residuals.iter().map(Vec::len).sum::<usize>() as f64;
        let error = |own: Option<&Residuals>| Some(squares(own?).sum::<f64>() / levels);
        Weighing {
            errors: networks.into_iter().chain([ridge.as_ref()]).map(error).collect(),
            intervals: Some(self.intervals(folds, &residuals, &untried, is_main)),
            has_signal: Some(has_signal),
            networks_help: ridge.map(|ridge| has_signal && beats(&residuals, &ridge)),
            prior_helps: without_prior.map(|without| has_signal && beats(&residuals, &without.2)),
            weights,
            ridge_share,
        }
    }
}
