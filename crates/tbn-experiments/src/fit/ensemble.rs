//! Trains an ensemble, with its runs apportioned among the variants by inner cross-validation.
//!
//! This is model averaging in place of model selection: with few conditions the best variant is
//! mostly luck, so a variant loses its runs only if it is significantly worse.

use tbn_core::internal::{Activation, SparseWeights, SquaredError};
use tbn_core::{Budget, Stop, Weights, derive_seed};
use tbn_model::internal::{RunSpec, VARIANTS};
use tbn_model::{Ending, EpochRecord, TrainedRun};

use super::scores::VariantScore;
use super::setup::FitSetup;
use crate::Error;
use crate::folds::{Fold, deal};

/// The share of the time that is left which may go to the inner folds.
const SELECTION_SHARE: f64 = 0.45;
/// A run that was stopped is still dense. Beside the first, such runs are kept with this many edges
/// in all, which can be scored and saved in about a second.
const EDGES_AFTER_A_STOP: usize = 1 << 19;

pub(super) struct TrainedEnsemble {
    pub members: Vec<Weights>,
    pub variants: Vec<VariantScore>,
    /// That of the first member.
    pub history: Vec<EpochRecord>,
    /// Whether no stop cut it short.
    pub is_complete: bool,
}

/// Each variant's weight, from the squared errors that it made in each held-out condition. One that
/// a paired test finds z standard errors worse than the best gets exp(−z²/2).
fn variant_weights(errors: &[Vec<f64>]) -> Vec<f64> {
    let total = |errors: &&Vec<f64>| errors.iter().sum::<f64>();
    let Some(best) = errors.iter().min_by(|a, b| total(a).total_cmp(&total(b))) else {
        return Vec::new();
    };
    let weight = |own: &Vec<f64>| {
        let gaps = own.iter().zip(best).map(|(own, best)| own - best);
        let (sum, squares) = (gaps.clone().sum::<f64>(), gaps.map(|gap| gap * gap).sum::<f64>());
        if squares > 0.0 { (-0.5 * sum * sum / squares).exp() } else { 1.0 }
    };
    errors.iter().map(weight).collect()
}

/// The variant of each of the `runs`, by the Sainte-Laguë method, so that every first few of them
/// are in proportion to `weights`.
fn apportion(weights: &[f64], runs: usize) -> Vec<usize> {
    let mut counts = vec![0; weights.len()];
    let next = |_| {
        let claim = |&variant: &usize| weights[variant] / (f64::from(counts[variant]) + 0.5);
        let variant =
            (0..weights.len()).rev().max_by(|a, b| claim(a).total_cmp(&claim(b))).unwrap_or(0);
        counts[variant] += 1;
        variant
    };
    (0..runs).map(next).collect()
}

/// A run's variant and outcome, unless it was never begun.
type VariantRun = (usize, Option<TrainedRun>);

impl FitSetup<'_> {
    /// One ensemble for each of the `sets` of conditions. The runs of all sets share their
    /// batches.
    pub(super) fn train_ensembles(
        &self,
        sets: &[&[usize]],
        is_main: bool,
    ) -> Result<Vec<TrainedEnsemble>, Error> {
        let (seed, stage) = (self.setup.config.seed, if is_main { "" } else { "folds: " });
        let folds = |set: &[usize]| {
            Some(self.setup.config.fit.inner_folds.min(set.len())).filter(|&folds| folds > 1)
        };
        let inner: Vec<Vec<Fold<usize>>> = sets
            .iter()
            .map(|set| deal(set, folds(set).unwrap_or(0), derive_seed(seed, u64::MAX)))
            .collect();
        let inner_runs = inner.iter().map(|splits| {
            let of_fold = (0..)
                .zip(splits)
                .map(|(fold, split)| (derive_seed(seed, u64::MAX - 1 - fold), &split.training[..]));
            of_fold
                .flat_map(|(seed, training)| {
                    (0..VARIANTS.len()).map(move |variant| (variant, seed, training))
                })
                .collect()
        });
        let inner_runs = self.train(
            &format!("{stage}inner folds"),
            inner_runs.collect(),
            &self.setup.stop.after_share(SELECTION_SHARE),
            false,
        )?;
        let errors: Vec<_> = inner_runs
            .iter()
            .zip(&inner)
            .map(|(inner_runs, splits)| self.held_out_errors(inner_runs, splits))
            .collect();

        let runs = sets.iter().zip(&errors).map(|(&set, errors)| {
            let totals = |errors: &Vec<SquaredError>| {
                errors.iter().map(|squared_error| squared_error.total).collect()
            };
            let weights = errors.as_ref().map_or(vec![1.0; VARIANTS.len()], |errors| {
                variant_weights(&errors.iter().map(totals).collect::<Vec<_>>())
            });
            let variants = apportion(&weights, self.runs()).into_iter().enumerate();
            variants.map(|(run, variant)| (variant, self.setup.run_seed(run), set)).collect()
        });
        let runs = self.train(&format!("{stage}fit"), runs.collect(), &self.setup.stop, is_main)?;
        Ok(runs
            .into_iter()
            .zip(inner_runs)
            .zip(errors)
            .map(|((runs, inner_runs), errors)| TrainedEnsemble::of(runs, inner_runs, errors))
            .collect())
    }

    /// Trains each group's runs, which are given as (variant, seed, training conditions).
    fn train(
        &self,
        stage: &str,
        groups: Vec<Vec<(usize, u64, &[usize])>>,
        stop: &Stop,
        keeps_history: bool,
    ) -> Result<Vec<Vec<VariantRun>>, Error> {
        let spec = |&(variant, seed, training): &_| RunSpec {
            seed,
            variant: &VARIANTS[variant],
            training,
        };
        let specs: Vec<RunSpec> = groups.iter().flatten().map(spec).collect();
        let progress = self.setup.progress;
        progress.begin(stage, (specs.len() * self.setup.config.fit.epochs) as u64);
        let on_epoch = |runs: usize| progress.advance(runs as u64);
        let trainer = self.trainer()?.with_progress(&on_epoch);
        let trainer = if keeps_history { trainer.with_history() } else { trainer };
        let train = |batch: std::ops::Range<usize>| trainer.fit(&specs[batch], stop);
        let mut trained =
            self.setup.in_batches(specs.len(), self.batch_capacity(), stop, train).into_iter();
        Ok(groups
            .iter()
            .map(|group| group.iter().map(|spec| (spec.0, trained.next())).collect())
            .collect())
    }

    /// For each variant, its error in each held-out condition; none unless every run finished.
    fn held_out_errors(
        &self,
        inner_runs: &[VariantRun],
        splits: &[Fold<usize>],
    ) -> Option<Vec<Vec<SquaredError>>> {
        let mut errors = vec![Vec::new(); VARIANTS.len()];
        for (inner_runs, Fold { held_out, .. }) in inner_runs.chunks(VARIANTS.len()).zip(splits) {
            let (mutants, mut budget) =
                (self.measured.mutants(held_out), Budget::unlimited().until(&self.setup.stop));
            for (variant, run) in inner_runs {
                let run = run.as_ref().filter(|run| run.ending == Ending::Completed)?;
                let ends = SparseWeights::from(&run.weights).steady_states(
                    &mutants,
                    Activation::Sigmoid,
                    &mut budget,
                );
                let squared_errors = held_out
                    .iter()
                    .zip(&ends)
                    .map(|(&at, end)| self.measured.squared_error(&[at], [&end.levels]));
                errors[*variant].extend(squared_errors);
            }
        }
        Some(errors).filter(|_| !inner_runs.is_empty() && !self.setup.stop.is_due())
    }
}

/// Keeps the first of `members`, and those of the others whose `size` still fits in this `room`.
fn keep_within<T>(members: &mut Vec<T>, mut room: usize, size: impl Fn(&T) -> usize) {
    let others = members.split_off(members.len().min(1));
    let fits = |member: &T| room.checked_sub(size(member)).map(|left| room = left).is_some();
    members.extend(others.into_iter().filter(fits));
}

impl TrainedEnsemble {
    /// After a stop, the members are those `runs` that got about as far as any, or else such
    /// `inner_runs`.
    fn of(
        runs: Vec<VariantRun>,
        inner_runs: Vec<VariantRun>,
        errors: Option<Vec<Vec<SquaredError>>>,
    ) -> Self {
        let is_stopped =
            |(_, run): &VariantRun| run.as_ref().is_none_or(|run| run.ending == Ending::Stopped);
        let is_complete = !runs.iter().chain(&inner_runs).any(is_stopped);
        let [runs, inner_runs] = [runs, inner_runs].map(|tried| {
            let trained = tried.into_iter().filter_map(|(variant, run)| Some((variant, run?)));
            trained.filter(|(_, run)| run.ending != Ending::Diverged).collect::<Vec<_>>()
        });
        let furthest = runs.iter().chain(&inner_runs).map(|(_, run)| run.epochs).max().unwrap_or(0);
        let is_far = |(_, run): &(usize, TrainedRun)| 4 * run.epochs >= 3 * furthest;
        let mut members = if runs.iter().any(is_far) { runs } else { inner_runs };
        members.retain(is_far);
        keep_within(&mut members, EDGES_AFTER_A_STOP, |(_, run)| match run.ending {
            Ending::Stopped => run.weights.edge_count(),
            _ => 0,
        });
        let score = |variant: usize| VariantScore {
            name: VARIANTS[variant].name,
            error: errors
                .as_ref()
                .and_then(|errors| errors[variant].iter().copied().sum::<SquaredError>().mean()),
            runs: members.iter().filter(|member| member.0 == variant).count(),
        };
        Self {
            variants: (0..VARIANTS.len()).map(score).collect(),
            history: members
                .first_mut()
                .map(|(_, run)| std::mem::take(&mut run.history))
                .unwrap_or_default(),
            members: members.into_iter().map(|(_, run)| run.weights).collect(),
            is_complete,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_member_is_kept_whatever_its_size() {
        let mut sizes = vec![9, 3, 3, 0, 2];
        keep_within(&mut sizes, 5, |&size| size);
        assert_eq!(sizes, [9, 3, 0, 2]);
    }

    #[test]
    fn a_variant_loses_its_runs_only_for_being_steadily_worse() {
        let noisy = (0..16).map(|at| if at % 2 == 0 { 0.1 } else { 2.0 }).collect();
        let weights = variant_weights(&[vec![1.0; 16], noisy, vec![1.05; 16]]);
        assert_eq!(apportion(&weights, 6), [0, 1, 0, 1, 0, 1]);
        assert_eq!(apportion(&[1.0, 3.0], 4), [1, 0, 1, 1]);
    }
}
