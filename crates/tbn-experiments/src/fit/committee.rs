//! An ensemble's runs: trials score each variant on hidden conditions, and the runs are shared out
//! among the variants by those scores.

use rand::seq::SliceRandom;
use serde::Serialize;
use tbn_core::internal::{Activation, SparseWeights, SquaredError};
use tbn_core::{Budget, Stop, Weights, derive_seed, seeded};
use tbn_model::internal::{Trial, VARIANTS};
use tbn_model::{Backend, Ending, EpochRecord, TrainedRun};

use super::Fit;
use crate::{Error, threads};

pub(super) const DEFAULT_RUNS: usize = 12;
/// The share of the time that is left which may go to weighing the variants.
const WEIGHING_SHARE: f64 = 0.45;
/// The values of one tensor of a batch: on a CPU few enough to stay in cache, and on a GPU as many
/// as fill it. Autodiff keeps some six such tensors for each step.
const CPU_BATCH_VALUES: usize = 1 << 16;
const GPU_BATCH_VALUES: usize = 1 << 22;
/// A run that was stopped is still dense. Beside the first, such runs are kept with this many edges
/// in all, which can be scored and saved in about a second.
const EDGES_AFTER_A_STOP: usize = 1 << 19;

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

pub(super) struct Committee {
    pub members: Vec<Weights>,
    pub variants: Vec<VariantScore>,
    /// That of the first member.
    pub history: Vec<EpochRecord>,
    /// Whether no stop cut it short.
    pub is_whole: bool,
}

/// Some conditions to learn from and the others to foretell, by position.
pub(super) struct Split {
    pub shown: Vec<usize>,
    pub hidden: Vec<usize>,
}

/// Deals `conditions` into this many `folds`, each of which is hidden in turn.
pub(super) fn splits(conditions: &[usize], folds: usize, seed: u64) -> Vec<Split> {
    let mut order = conditions.to_vec();
    order.shuffle(&mut seeded(seed));
    let split = |fold: usize| {
        let part = |is_hidden| {
            (0..order.len())
                .filter(|at| (at % folds == fold) == is_hidden)
                .map(|at| order[at])
                .collect()
        };
        Split { shown: part(false), hidden: part(true) }
    };
    (0..folds).map(split).collect()
}

/// Each variant's weight, from the squared errors that it made in each hidden condition. One that
/// is worse than the best by z standard errors gets exp(−z²/2), so noise alone rules none out.
fn weigh(errors: &[Vec<f64>]) -> Vec<f64> {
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

/// The variant of each of the `runs`, so that every first few of them are in proportion to
/// `weights`.
fn share_out(weights: &[f64], runs: usize) -> Vec<usize> {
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

/// A trial's variant and outcome, unless it was never begun.
type Tried = (usize, Option<TrainedRun>);

impl Fit<'_> {
    pub(super) fn inner_runs(&self) -> usize {
        VARIANTS.len() * self.setup.config.fit.inner_folds
    }

    /// One committee for each of the `sets` of conditions. The runs of all sets share their
    /// batches.
    pub(super) fn committees(
        &self,
        sets: &[&[usize]],
        is_main: bool,
    ) -> Result<Vec<Committee>, Error> {
        let (seed, stage) = (self.setup.config.seed, if is_main { "" } else { "folds: " });
        let folds = |set: &[usize]| {
            Some(self.setup.config.fit.inner_folds.min(set.len())).filter(|&folds| folds > 1)
        };
        let inner: Vec<Vec<Split>> = sets
            .iter()
            .map(|set| splits(set, folds(set).unwrap_or(0), derive_seed(seed, u64::MAX)))
            .collect();
        let trials = inner.iter().map(|splits| {
            let of_fold = (0..)
                .zip(splits)
                .map(|(fold, split)| (derive_seed(seed, u64::MAX - 1 - fold), &split.shown[..]));
            of_fold
                .flat_map(|(seed, shown)| {
                    (0..VARIANTS.len()).map(move |variant| (variant, seed, shown))
                })
                .collect()
        });
        let trials = self.train(
            &format!("{stage}weighing"),
            trials.collect(),
            &self.setup.stop.after_share(WEIGHING_SHARE),
            false,
        )?;
        let errors: Vec<_> = trials
            .iter()
            .zip(&inner)
            .map(|(trials, splits)| self.hidden_errors(trials, splits))
            .collect();

        let runs = sets.iter().zip(&errors).map(|(&set, errors)| {
            let totals = |errors: &Vec<SquaredError>| {
                errors.iter().map(|squared_error| squared_error.total).collect()
            };
            let weights = errors.as_ref().map_or(vec![1.0; VARIANTS.len()], |errors| {
                weigh(&errors.iter().map(totals).collect::<Vec<_>>())
            });
            let variants = share_out(&weights, self.runs()).into_iter().enumerate();
            variants.map(|(run, variant)| (variant, self.setup.run_seed(run), set)).collect()
        });
        let runs = self.train(&format!("{stage}fit"), runs.collect(), &self.setup.stop, is_main)?;
        Ok(runs
            .into_iter()
            .zip(trials)
            .zip(errors)
            .map(|((runs, trials), errors)| Committee::of(runs, trials, errors))
            .collect())
    }

    /// Trains each group's trials, which are given as (variant, seed, shown conditions).
    fn train(
        &self,
        stage: &str,
        groups: Vec<Vec<(usize, u64, &[usize])>>,
        stop: &Stop,
        keeps_history: bool,
    ) -> Result<Vec<Vec<Tried>>, Error> {
        let trial =
            |&(variant, seed, shown): &_| Trial { seed, variant: &VARIANTS[variant], shown };
        let trials: Vec<Trial> = groups.iter().flatten().map(trial).collect();
        let progress = self.setup.progress;
        progress.begin(stage, (trials.len() * self.setup.config.fit.epochs) as u64);
        let on_epoch = |runs: usize| progress.advance(runs as u64);
        let fitting = self
            .fitting()?
            .with(|trainer| if keeps_history { trainer.with_history() } else { trainer });
        let fitting = fitting.with(|trainer| trainer.with_progress(&on_epoch));
        let threads =
            if self.setup.config.backend == Backend::Wgpu { 1 } else { self.setup.threads() };
        let size = threads::batch_size(trials.len(), threads, self.batch_room());
        let batches: Vec<&[Trial]> = trials.chunks(size).collect();
        let mut trained =
            threads::map(batches.len(), threads, stop, |at| fitting.train(batches[at], stop))
                .into_iter()
                .flatten();
        Ok(groups
            .iter()
            .map(|group| group.iter().map(|trial| (trial.0, trained.next())).collect())
            .collect())
    }

    /// The most runs in one batch.
    pub(super) fn batch_room(&self) -> usize {
        let (config, genes) = (&self.setup.config, self.measured.genes().len());
        let values = genes * genes.max(self.measured.conditions().len());
        let room =
            if config.backend == Backend::Wgpu { GPU_BATCH_VALUES } else { CPU_BATCH_VALUES };
        config.batch_size.unwrap_or(room / values).min(GPU_BATCH_VALUES / values).max(1)
    }

    /// For each variant, its misfit in each hidden condition; none unless every trial finished.
    fn hidden_errors(&self, trials: &[Tried], splits: &[Split]) -> Option<Vec<Vec<SquaredError>>> {
        let mut errors = vec![Vec::new(); VARIANTS.len()];
        for (trials, Split { hidden, .. }) in trials.chunks(VARIANTS.len()).zip(splits) {
            let (mutants, mut budget) =
                (self.measured.mutants(hidden), Budget::unlimited().until(&self.setup.stop));
            for (variant, run) in trials {
                let run = run.as_ref().filter(|run| run.ending == Ending::Completed)?;
                let ends = SparseWeights::from(&run.weights).steady_states(
                    &mutants,
                    Activation::Sigmoid,
                    &mut budget,
                );
                let squared_errors = hidden
                    .iter()
                    .zip(&ends)
                    .map(|(&at, end)| self.measured.squared_error(&[at], [&end.levels]));
                errors[*variant].extend(squared_errors);
            }
        }
        Some(errors).filter(|_| !trials.is_empty() && !self.setup.stop.is_due())
    }
}

/// Keeps the first of `members`, and those of the others whose `size` still fits in this `room`.
fn keep_within<T>(members: &mut Vec<T>, mut room: usize, size: impl Fn(&T) -> usize) {
    let others = members.split_off(members.len().min(1));
    let fits = |member: &T| room.checked_sub(size(member)).map(|left| room = left).is_some();
    members.extend(others.into_iter().filter(fits));
}

impl Committee {
    /// After a stop, the members are those `runs` that got about as far as any, or else such
    /// `trials`.
    fn of(runs: Vec<Tried>, trials: Vec<Tried>, errors: Option<Vec<Vec<SquaredError>>>) -> Self {
        let is_stopped =
            |(_, run): &Tried| run.as_ref().is_none_or(|run| run.ending == Ending::Stopped);
        let is_whole = !runs.iter().chain(&trials).any(is_stopped);
        let [runs, trials] = [runs, trials].map(|tried| {
            let trained = tried.into_iter().filter_map(|(variant, run)| Some((variant, run?)));
            trained.filter(|(_, run)| run.ending != Ending::Diverged).collect::<Vec<_>>()
        });
        let furthest = runs.iter().chain(&trials).map(|(_, run)| run.epochs).max().unwrap_or(0);
        let is_far = |(_, run): &(usize, TrainedRun)| 4 * run.epochs >= 3 * furthest;
        let mut members = if runs.iter().any(is_far) { runs } else { trials };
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
            is_whole,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_condition_is_hidden_once_and_never_shown_then() {
        let conditions = [2, 3, 5, 7, 11, 13, 17];
        let splits = splits(&conditions, 3, 1);
        let mut hidden: Vec<usize> = splits.iter().flat_map(|split| split.hidden.clone()).collect();
        hidden.sort_unstable();
        assert_eq!(hidden, conditions);
        for Split { shown, hidden } in splits {
            assert!(shown.len() + hidden.len() == 7 && !shown.iter().any(|at| hidden.contains(at)));
        }
    }

    #[test]
    fn the_first_member_is_kept_whatever_its_size() {
        let mut sizes = vec![9, 3, 3, 0, 2];
        keep_within(&mut sizes, 5, |&size| size);
        assert_eq!(sizes, [9, 3, 0, 2]);
    }

    #[test]
    fn a_variant_loses_its_runs_only_for_being_steadily_worse() {
        let noisy = (0..16).map(|at| if at % 2 == 0 { 0.1 } else { 2.0 }).collect();
        let weights = weigh(&[vec![1.0; 16], noisy, vec![1.05; 16]]);
        assert_eq!(share_out(&weights, 6), [0, 1, 0, 1, 0, 1]);
        assert_eq!(share_out(&[1.0, 3.0], 4), [1, 0, 1, 1]);
    }
}
