//! One run of a batch: its searches, its history and how it ends.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use tbn_core::internal::Score;
use tbn_core::{Budget, Obstacle, Rng, State, Weights};

use crate::coach::{Coach, Review};
use crate::lesson::Lesson;
use crate::search::{Finder, FixedPoints, Query, Tracker};

/// The work of one search for absent states.
const ABSENT_STEPS: u64 = 1 << 24;

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ending {
    /// It took all its epochs.
    Completed,
    /// It stopped at its first exact network.
    Early,
    /// It no longer improved.
    Converged,
    /// Its weights overflowed.
    Diverged,
    /// It was interrupted, or ran out of time.
    Stopped,
}

/// A run before one of its gradient steps.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EpochRecord {
    /// The steps taken so far.
    pub epoch: usize,
    /// Each loss term times its weight, in the order of
    /// [`Trainer::term_names`](crate::Trainer::term_names).
    pub terms: Vec<f32>,
    /// The rows that were fixed points, and the steps of a series that were taken, at the last
    /// search.
    pub matched: usize,
    /// The spurious states that the last search listed.
    pub spurious: usize,
    /// Whether that search was complete.
    pub search_complete: bool,
}

/// The outcome of training one run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TrainedRun {
    /// The last network under the paper's method. The best one seen under the margin method, and
    /// whenever the run diverged or was stopped.
    pub weights: Weights,
    /// Why it ended.
    pub ending: Ending,
    /// The gradient steps that it took.
    pub epochs: usize,
    /// How many of its searches were sampled or cut off.
    pub incomplete_searches: usize,
    /// If it is proven that no exact network exists, the states outside the targets of which
    /// every network that holds the targets keeps one fixed.
    pub forced_states: Vec<State>,
    /// Its epochs, if the trainer was asked to keep them.
    pub history: Vec<EpochRecord>,
    /// A proof that the completion that it trained on cannot work.
    #[doc(hidden)]
    pub obstacle: Option<Obstacle>,
}

/// A run in training.
pub(crate) struct Run<'a> {
    pub coach: Box<dyn Coach + 'a>,
    pub history: Vec<EpochRecord>,
    pub outcome: Option<TrainedRun>,
    rng: Rng,
    lesson: Lesson<'a>,
    /// One for each condition. Only those that forbid spurious states are searched.
    trackers: Vec<Tracker>,
    fixed: FixedPoints,
    best: Option<(Score, Weights)>,
    incomplete_searches: usize,
}

impl<'a> Run<'a> {
    pub fn new(lesson: Lesson<'a>, coach: Box<dyn Coach + 'a>, rng: Rng) -> Self {
        Self {
            trackers: lesson
                .problem
                .conditions()
                .iter()
                .map(|_| Tracker::new(coach.search_needs().reuse))
                .collect(),
            lesson,
            coach,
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

    /// Lets the coach of an active run judge `weights`, which have just been searched, and on which
    /// the user's own terms total `penalty`. `due` is the ending that the trainer calls for, if
    /// any.
    pub fn review(&mut self, epoch: usize, weights: Weights, penalty: f32, due: Option<Ending>) {
        if !self.is_active() {
            return;
        }
        let mut ending = Some(Ending::Diverged);
        if weights.is_finite() {
            self.fixed = self.fixed_points(&weights);
            self.incomplete_searches += usize::from(!self.fixed.complete);
            let review = Review { epoch, weights: &weights, fixed: &self.fixed, penalty };
            let (score, advice) = self.coach.review(review, &mut self.rng);
            if self.best.as_ref().is_none_or(|best| score < best.0) {
                self.best = Some((score, weights.clone()));
            }
            ending = advice.or(due);
        }
        if let Some(ending) = ending {
            let keeps_best =
                self.coach.keeps_best() || matches!(ending, Ending::Diverged | Ending::Stopped);
            self.outcome = Some(TrainedRun {
                weights: self.best.take().filter(|_| keeps_best).map_or(weights, |best| best.1),
                ending,
                epochs: epoch,
                incomplete_searches: self.incomplete_searches,
                forced_states: self
                    .coach
                    .obstacle()
                    .map_or(Vec::new(), |obstacle| obstacle.forced_states.clone()),
                obstacle: self.coach.obstacle().cloned(),
                history: Vec::new(),
            });
        }
    }

    fn fixed_points(&mut self, weights: &Weights) -> FixedPoints {
        let Lesson { problem, completion, stop, .. } = self.lesson;
        let mut fixed = FixedPoints { complete: true, ..FixedPoints::default() };
        for (at, condition) in problem.conditions().iter().enumerate().filter(|(_, c)| c.is_closed)
        {
            if at > 0 && stop.is_due() {
                fixed.complete = false;
                break;
            }
            self.trackers[at].gather(&weights.under(&condition.mutant), at, &mut fixed);
        }
        if problem.conditions().iter().any(|condition| !condition.is_closed) {
            let (limit, mut budget) =
                (self.coach.search_needs().spurious, Budget::new(ABSENT_STEPS).until(stop));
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

/// Brings every active run's trackers up to date.
pub(crate) fn search(runs: &mut [Run], weights: &[Weights], finder: &dyn Finder, lesson: Lesson) {
    for (at, condition) in
        lesson.problem.conditions().iter().enumerate().filter(|(_, c)| c.is_closed)
    {
        if at > 0 && lesson.stop.is_due() {
            return;
        }
        let weights: Vec<Cow<Weights>> =
            weights.iter().map(|weights| weights.under(&condition.mutant)).collect();
        search_condition(runs, &weights, at, finder, lesson);
    }
}

/// One batched search of the condition at position `at`, for the runs that need it.
fn search_condition(
    runs: &mut [Run],
    weights: &[Cow<Weights>],
    at: usize,
    finder: &dyn Finder,
    lesson: Lesson,
) {
    let (condition, completion) = (&lesson.problem.conditions()[at], lesson.completion);
    let mut slacks: Vec<Option<f32>> = (runs.iter_mut().zip(weights))
        .map(|(run, weights)| {
            (run.is_active() && weights.is_finite())
                .then(|| run.trackers[at].slack_needed(weights))?
        })
        .collect();
    while slacks.iter().any(Option::is_some) {
        let mut queries: Vec<Query> = (runs.iter_mut().zip(weights).zip(&slacks))
            .filter_map(|((run, weights), &slack)| {
                let needs = run.coach.search_needs();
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
        let mut listings = finder.find(&mut queries, lesson.stop).into_iter();
        for ((run, weights), asked) in runs.iter_mut().zip(weights).zip(&mut slacks) {
            let Some((slack, listing)) = asked.and_then(|slack| Some((slack, listings.next()?)))
            else {
                continue;
            };
            // Near misses may be what cut the listing off, so ask again without them.
            *asked = (!listing.complete && slack > 0.0).then_some(0.0);
            let (wanted, is_wanted) =
                (completion.states(condition), |state: &State| completion.is_wanted(at, state));
            run.trackers[at].update(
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
