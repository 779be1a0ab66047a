//! One run of a Boolean method: its searches for fixed points, its best checkpoint, and how it
//! ends.

use std::borrow::Cow;

use tbn_core::{Budget, Rng, Score, State, Weights};

use crate::boolean::search::{Finder, FixedPointCache, FixedPoints, Query};
use crate::boolean::strategy::{Checkpoint, Strategy};
use crate::data::TrainingData;
use crate::{Ending, EpochRecord, TrainedRun};

/// The work of one search for absent states.
const ABSENT_STEPS: u64 = 1 << 24;

/// A run in training.
pub(crate) struct Run<'a> {
    pub strategy: Box<dyn Strategy + 'a>,
    pub history: Vec<EpochRecord>,
    pub outcome: Option<TrainedRun>,
    rng: Rng,
    data: TrainingData<'a>,
    /// One for each condition. Only those that forbid spurious states are searched.
    caches: Vec<FixedPointCache>,
    fixed: FixedPoints,
    best: Option<(Score, Weights)>,
    incomplete_searches: usize,
}

impl<'a> Run<'a> {
    pub fn new(data: TrainingData<'a>, strategy: Box<dyn Strategy + 'a>, rng: Rng) -> Self {
        let needs = strategy.search_needs();
        let cache = |_| FixedPointCache::new(needs.reuse, needs.near_misses);
        Self {
            caches: data.problem.conditions().iter().map(cache).collect(),
            data,
            strategy,
            history: Vec::new(),
            outcome: None,
            rng,
            fixed: FixedPoints::default(),
            best: None,
            incomplete_searches: 0,
        }
    }

    pub fn is_active(&self) -> bool {
        self.outcome.is_none()
    }

    /// Lets the strategy of an active run judge `weights`, which have just been searched, and on
    /// which the user's own terms total `penalty`. `due` is the ending that the trainer calls for,
    /// if any.
    pub fn review(&mut self, epoch: usize, weights: Weights, penalty: f32, due: Option<Ending>) {
        if !self.is_active() {
            return;
        }
        let mut ending = Some(Ending::Diverged);
        if weights.is_finite() {
            self.fixed = self.fixed_points(&weights);
            self.incomplete_searches += usize::from(!self.fixed.complete);
            let checkpoint = Checkpoint { epoch, weights: &weights, fixed: &self.fixed, penalty };
            let (score, advice) = self.strategy.review(checkpoint, &mut self.rng);
            if self.best.as_ref().is_none_or(|best| score < best.0) {
                self.best = Some((score, weights.clone()));
            }
            ending = advice.or(due);
        }
        if let Some(ending) = ending {
            let keeps_best =
                self.strategy.keeps_best() || matches!(ending, Ending::Diverged | Ending::Stopped);
            let weights = self.best.take().filter(|_| keeps_best).map_or(weights, |best| best.1);
            let obstacle = self.strategy.obstacle().cloned();
            self.outcome = Some(TrainedRun {
                incomplete_searches: self.incomplete_searches,
                obstacle,
                ..TrainedRun::new(weights, ending, epoch)
            });
        }
    }

    fn fixed_points(&mut self, weights: &Weights) -> FixedPoints {
        let TrainingData { problem, completion, stop, .. } = self.data;
        let mut fixed = FixedPoints { complete: true, ..FixedPoints::default() };
        for (at, condition) in problem.conditions().iter().enumerate().filter(|(_, c)| c.is_closed)
        {
            if at > 0 && stop.is_due() {
                fixed.complete = false;
                break;
            }
            self.caches[at].gather(&weights.under(&condition.mutant), at, &mut fixed);
        }
        if problem.conditions().iter().any(|condition| !condition.is_closed) {
            let (limit, mut budget) =
                (self.strategy.search_needs().spurious, Budget::new(ABSENT_STEPS).until(stop));
            for (at, listing) in completion.absent_states(problem, weights, limit, &mut budget) {
                fixed.complete &= listing.complete;
                fixed.spurious.extend(listing.states.into_iter().map(|state| (at, state)));
            }
        }
        let mut sums = Vec::new();
        for demand in completion.demands().iter().filter(|demand| !demand.is_searched) {
            demand.worst_sums(weights, &mut sums);
            let mut pairs = demand.next.values().zip(&sums);
            fixed.matched +=
                usize::from(pairs.all(|(next, &sum)| next.is_none_or(|on| on == (sum >= 0.0))));
        }
        fixed.spurious.sort_unstable();
        fixed
    }

    /// Whether the history still lacks `epoch`, which for a run that has ended is its last.
    pub fn lacks_record(&self, epoch: usize) -> bool {
        self.outcome
            .as_ref()
            .is_none_or(|run| run.epochs == epoch && run.ending != Ending::Diverged)
    }

    pub fn record(&mut self, epoch: usize, terms: Vec<f32>) {
        let FixedPoints { matched, complete: search_complete, .. } = self.fixed;
        let spurious = self.fixed.spurious.len();
        self.history.push(EpochRecord { epoch, terms, matched, spurious, search_complete });
    }
}

/// Brings every active run's caches up to date.
pub(crate) fn search(
    runs: &mut [Run],
    weights: &[Weights],
    finder: &dyn Finder,
    data: TrainingData,
) {
    for (at, condition) in data.problem.conditions().iter().enumerate().filter(|(_, c)| c.is_closed)
    {
        if at > 0 && data.stop.is_due() {
            return;
        }
        let weights: Vec<Cow<Weights>> =
            weights.iter().map(|weights| weights.under(&condition.mutant)).collect();
        search_condition(runs, &weights, at, finder, data);
    }
}

/// One batched search of the condition at position `at`, for the runs that need it.
fn search_condition(
    runs: &mut [Run],
    weights: &[Cow<Weights>],
    at: usize,
    finder: &dyn Finder,
    data: TrainingData,
) {
    let (condition, completion) = (&data.problem.conditions()[at], data.completion);
    let mut slacks: Vec<Option<f32>> = (runs.iter_mut().zip(weights))
        .map(|(run, weights)| {
            (run.is_active() && weights.is_finite())
                .then(|| run.caches[at].slack_needed(weights))?
        })
        .collect();
    while slacks.iter().any(Option::is_some) {
        let mut queries: Vec<Query> = (runs.iter_mut().zip(weights).zip(&slacks))
            .filter_map(|((run, weights), &slack)| {
                let needs = run.strategy.search_needs();
                let limit = condition.wanted.len() + needs.spurious;
                Some(Query {
                    weights,
                    slack: slack?,
                    limit,
                    scatters: needs.scatters,
                    rng: &mut run.rng,
                })
            })
            .collect();
        let mut listings = finder.find(&mut queries, data.stop).into_iter();
        for ((run, weights), asked) in runs.iter_mut().zip(weights).zip(&mut slacks) {
            let Some((slack, listing)) = asked.and_then(|slack| Some((slack, listings.next()?)))
            else {
                continue;
            };
            // Near misses may be what cut the listing off, so ask again without them.
            *asked = (!listing.complete && slack > 0.0).then_some(0.0);
            let (wanted, is_wanted) =
                (completion.states(condition), |state: &State| completion.is_wanted(at, state));
            run.caches[at].update(
                weights,
                slack,
                listing,
                wanted,
                is_wanted,
                finder.worthwhile_candidates(),
            );
        }
    }
}
