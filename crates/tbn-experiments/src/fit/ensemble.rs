//! Trains an ensemble, with its runs apportioned among the variants by inner cross-validation.

use tbn_core::{Ridge, Weights, derive_seed};
use tbn_model::{Ending, EpochRecord, RIDGE, TrainedRun};

use super::inner_folds::{InnerFold, Weighing};
use super::runs::{Outcome, Request};
use super::scores::VariantScore;
use super::setup::FitSetup;
use super::stacking::apportion;
use crate::Error;
use crate::folds::deal;
use crate::predictor::{Predictor, RidgePart};

/// The share of the time that is left which may go to the inner folds.
const SELECTION_SHARE: f64 = 0.45;
/// A run that was stopped is still dense. Beside the first, such runs are kept with this many edges
/// in all, which can be scored and saved in about a second.
const EDGES_AFTER_A_STOP: usize = 1 << 19;

pub(super) struct TrainedEnsemble {
    pub members: Vec<Weights>,
    /// For each member, whether it has the prior's edges.
    pub have_prior: Vec<bool>,
    /// The soft networks among the members, filled up to as many with those of the inner folds.
    pub soft: Vec<Weights>,
    pub predictor: Predictor,
    /// The regression on the same conditions, as a baseline.
    pub ridge: Option<Ridge>,
    pub weighing: Weighing,
    pub variants: Vec<VariantScore>,
    /// The history of the first member.
    pub history: Vec<EpochRecord>,
    /// Whether no stop cut it short.
    pub is_complete: bool,
}

/// Keeps the first of `members`, and those of the others whose `size` still fits in this `room`.
fn keep_within<T>(members: &mut Vec<T>, mut room: usize, size: impl Fn(&T) -> usize) {
    let others = members.split_off(members.len().min(1));
    let fits = |member: &T| room.checked_sub(size(member)).map(|left| room = left).is_some();
    members.extend(others.into_iter().filter(fits));
}

impl FitSetup<'_> {
    /// The ensemble of all conditions: that of the fit, or else that of the outer `fold` with this
    /// name.
    pub(super) fn train_ensemble(&self, fold: Option<&str>) -> Result<TrainedEnsemble, Error> {
        let (seed, all) =
            (self.setup.config.seed, Vec::from_iter(0..self.measured.conditions().len()));
        let stage = |name: &str| fold.map_or(name.into(), |fold| format!("{fold}: {name}"));
        let folds = Some(self.setup.config.fit.inner_folds.min(all.len())).filter(|&it| it > 1);
        let splits = deal(&all, folds.unwrap_or(0), derive_seed(seed, u64::MAX));
        let positions = splits.iter().map(|split| &split.training[..]).chain([&all[..]]);
        let mut inner_sets = self.training_sets(&Vec::from_iter(positions));
        let whole = inner_sets.pop().expect("the last set has all conditions");

        let candidates = self.candidates.len();
        let seeded =
            (1..).zip(&inner_sets).map(|(fold, set)| (derive_seed(seed, u64::MAX - fold), set));
        let requests: Vec<Request> =
            seeded.flat_map(|(seed, set)| (0..candidates).map(move |at| (at, seed, set))).collect();
        let stop = self.setup.stop.after_share(SELECTION_SHARE);
        let inner_runs = self.train(&stage("inner folds"), &requests, &stop, false)?;
        let parts = inner_sets.iter().zip(&splits).zip(inner_runs.chunks(candidates));
        let folds = parts.map(|((training, split), runs)| InnerFold {
            training,
            held_out: &split.held_out,
            runs,
        });
        let weighing = self.weigh(&Vec::from_iter(folds), fold.is_none());

        let variants = apportion(&weighing.weights, self.runs()).into_iter().enumerate();
        let requests: Vec<Request> =
            variants.map(|(run, at)| (at, self.setup.run_seed(run), &whole)).collect();
        let runs = self.train(&stage("fit"), &requests, &self.setup.stop, fold.is_none())?;
        Ok(self.ensemble([runs, inner_runs], whole.ridge, weighing))
    }

    /// After a stop, the members are those `runs` that got about as far as any, or else such
    /// `inner_runs`.
    fn members(&self, [runs, inner_runs]: [Vec<Outcome>; 2]) -> Vec<(usize, TrainedRun)> {
        let [runs, inner_runs] = [runs, inner_runs].map(|tried| {
            let trained = tried.into_iter().filter_map(|(candidate, run)| Some((candidate, run?)));
            trained.filter(|(_, run)| run.ending != Ending::Diverged).collect::<Vec<_>>()
        });
        let progress = |(at, run): &(usize, TrainedRun)| {
            run.epochs as f64 / self.setup.config.fit.epochs_of(self.candidates[*at].variant) as f64
        };
        let furthest = runs.iter().chain(&inner_runs).map(progress).fold(0.0, f64::max);
        let is_far = |run: &(usize, TrainedRun)| progress(run) >= 0.75 * furthest;
        let mut members = if runs.iter().any(is_far) { runs } else { inner_runs };
        members.retain(is_far);
        keep_within(&mut members, EDGES_AFTER_A_STOP, |(_, run)| match run.ending {
            Ending::Stopped => run.weights.edge_count(),
            _ => 0,
        });
        members
    }

    fn ensemble(
        &self,
        runs: [Vec<Outcome>; 2],
        ridge: Option<Ridge>,
        weighing: Weighing,
    ) -> TrainedEnsemble {
        let is_stopped =
            |(_, run): &Outcome| run.as_ref().is_none_or(|it| it.ending == Ending::Stopped);
        let is_soft = |run: &&TrainedRun| run.ending == Ending::Completed && run.graded.is_none();
        let finished = runs.iter().flatten().filter_map(|outcome| outcome.1.as_ref());
        let soft =
            finished.filter(is_soft).take(self.runs()).map(|run| run.weights.clone()).collect();
        let (is_complete, mut members) =
            (!runs.iter().flatten().any(is_stopped), self.members(runs));
        let ridge_share = weighing.ridge_share;
        let score = |(at, error): (usize, &Option<f64>)| {
            let (runs, error) = (members.iter().filter(|member| member.0 == at).count(), *error);
            let share = (1.0 - ridge_share) * runs as f64 / members.len().max(1) as f64;
            match self.candidates.get(at) {
                Some(candidate) => {
                    Some(VariantScore { name: candidate.variant.name, error, runs, share })
                }
                None => self.has_ridge.then_some(VariantScore {
                    name: RIDGE,
                    error,
                    runs,
                    share: ridge_share,
                }),
            }
        };
        let variants = weighing.errors.iter().enumerate().filter_map(score).collect();
        let graded = members.iter_mut().map(|member| member.1.graded.take()).collect();
        let mut predictor = Predictor::new(self.measured.design().clone(), graded);
        predictor.intervals = weighing.intervals.clone();
        let linear = ridge.as_ref().filter(|_| self.has_ridge).map(|ridge| ridge.linear.clone());
        predictor.ridge = linear.map(|linear| RidgePart { share: ridge_share as f32, linear });
        TrainedEnsemble {
            history: members
                .first_mut()
                .map(|it| std::mem::take(&mut it.1.history))
                .unwrap_or_default(),
            have_prior: members
                .iter()
                .map(|it| self.candidates[it.0].variant.has_prior())
                .collect(),
            members: members.into_iter().map(|(_, run)| run.weights).collect(),
            soft,
            predictor,
            ridge,
            weighing,
            variants,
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
}
