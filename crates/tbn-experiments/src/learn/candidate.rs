//! One run's network, judged on its numbers as they would be saved.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Serialize;
use tbn_core::{Budget, Judgement, Network, Obstacle, Outcome, Score, Weights};
use tbn_model::{Ending, EpochRecord, MarginLoss, OwnTerms, TrainedRun};

use crate::setup::Setup;

/// The work of a proof, some tens of seconds, and the less that is spent on a known failure.
const PROOF_STEPS: u64 = 1 << 33;
const FIRST_LOOK_STEPS: u64 = 1 << 24;
/// How long after a stop a proof may still go on.
const PROOF_GRACE: Duration = Duration::from_millis(700);

/// The figures of one run.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct RunSummary {
    /// The run's number, from 0.
    pub run: usize,
    /// What is shown of its network.
    #[serde(rename = "status")]
    pub outcome: Outcome,
    /// The rows that are fixed points, unless a search was cut off before it had judged them all.
    pub matched: Option<usize>,
    /// The spurious states found.
    pub spurious: u64,
    /// The share of states that end in a limit cycle, if that was looked at.
    pub cycle_share: Option<f64>,
    /// The edges of its network.
    pub edges: usize,
    /// The edges after training.
    pub trained_edges: usize,
    /// The edges after rounding, if the finishing stage ran.
    pub rounded_edges: Option<usize>,
    /// The attempts that it made.
    pub attempts: usize,
    /// The epochs of the attempt that gave its network.
    pub epochs: usize,
    /// Why that attempt's training ended.
    pub ending: Ending,
    /// How many of that attempt's searches were sampled or cut off.
    pub incomplete_searches: usize,
    /// The seconds that one thread spent on it.
    pub seconds: f64,
    /// Under the margin method, the loss that gave its network.
    pub loss: Option<MarginLoss>,
    /// The value of each of your own loss terms on its network, without its weight.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub terms: BTreeMap<String, f32>,
}

pub(crate) struct Candidate {
    pub summary: RunSummary,
    pub network: Network,
    pub judgement: Judgement,
    pub score: Score,
    /// The value of the user's own loss terms.
    pub penalty: f32,
    pub history: Vec<EpochRecord>,
    /// The counted work that went into it.
    pub steps: u64,
}

/// What a run ends with.
#[derive(Default)]
pub(crate) struct Found {
    /// None if the problem was proven impossible before any training.
    pub best: Option<Candidate>,
    pub obstacle: Option<Obstacle>,
    /// The fewest added edges of any network that fits, if that is proven.
    pub lower_bound: Option<usize>,
    /// The counted work of all its attempts.
    pub steps: u64,
}

impl Found {
    /// Counts the work of `candidate`, and keeps it if it is better than the best so far.
    pub fn offer(&mut self, candidate: Candidate) -> &Candidate {
        self.steps += candidate.steps;
        let best = match self.best.take() {
            Some(earlier) => earlier.or_better(candidate),
            None => candidate,
        };
        self.best.insert(best)
    }
}

impl Candidate {
    /// This candidate, unless `other` has a better rank.
    pub fn or_better(self, other: Self) -> Self {
        if other.rank() < self.rank() { other } else { self }
    }

    /// Lower is better.
    pub fn rank(&self) -> (Score, usize) {
        (self.score, self.summary.run)
    }
}

/// The weighted total of the user's `own` terms on `network`.
pub(crate) fn penalty(own: Option<&OwnTerms>, network: &Network) -> f32 {
    own.map_or(0.0, |own| own.penalty(&Weights::near(network)))
}

/// The value of each of the user's `own` terms on `network`, with the spurious states of its
/// `judgement`.
pub(crate) fn term_values(
    own: Option<OwnTerms>,
    network: &Network,
    judgement: &Judgement,
) -> BTreeMap<String, f32> {
    let unwanted = judgement.conditions.iter().filter(|it| !it.are_allowed);
    let spurious = unwanted.flat_map(|it| &it.spurious_states);
    own.map(|own| own.values(&Weights::near(network), spurious)).unwrap_or_default()
}

pub(super) fn judge(
    setup: &Setup,
    run: usize,
    network: Network,
    trained: TrainedRun,
    own: Option<OwnTerms>,
) -> Candidate {
    let summary = RunSummary {
        run,
        outcome: Outcome::Unproven,
        matched: None,
        spurious: 0,
        cycle_share: None,
        edges: 0,
        trained_edges: trained.weights.edge_count(),
        rounded_edges: None,
        attempts: 1,
        epochs: trained.epochs,
        ending: trained.ending,
        incomplete_searches: trained.incomplete_searches,
        seconds: 0.0,
        loss: None,
        terms: BTreeMap::new(),
    };
    let penalty = penalty(own.as_ref(), &network);
    let mut judged = candidate(setup, network, summary, trained.history, penalty);
    judged.summary.terms = term_values(own, &judged.network, &judged.judgement);
    judged
}

/// Fills in what `training` says of a run with what is found of its `network`.
pub(super) fn candidate(
    setup: &Setup,
    network: Network,
    training: RunSummary,
    history: Vec<EpochRecord>,
    penalty: f32,
) -> Candidate {
    let stop = setup.stop.with_grace(PROOF_GRACE);
    let mut steps = 0;
    let mut judge_in = |allowed| {
        let mut budget = Budget::new(allowed).until(&stop);
        let judgement = setup.problem.judge(&network, &mut budget);
        steps += budget.spent();
        judgement
    };
    let mut judgement = judge_in(FIRST_LOOK_STEPS);
    if judgement.faults() == 0 && !judgement.complete && !stop.is_due() {
        judgement = judge_in(PROOF_STEPS);
    }
    let effective = network.without_idle_weights();
    let summary = RunSummary {
        outcome: judgement.outcome,
        matched: judgement.matched_of_all(),
        spurious: judgement.spurious(),
        cycle_share: judgement.cycle_share,
        edges: effective.edges().count(),
        ..training
    };
    Candidate {
        score: Score::of(&setup.problem, &effective, &judgement, penalty),
        penalty,
        summary,
        network,
        judgement,
        history,
        steps,
    }
}

pub(super) fn best_of(candidates: Vec<Candidate>) -> Option<Candidate> {
    candidates.into_iter().reduce(Candidate::or_better)
}
