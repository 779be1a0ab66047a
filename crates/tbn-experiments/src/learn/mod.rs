//! Learning one network: many runs, each judged on its saved numbers, and the best of them.

mod candidate;
mod margin;

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use serde::Serialize;
use tbn_core::{Budget, Conflict, Network, Sign, State, Wiring, conflicts};
use tbn_model::{Ending, EpochRecord, Trainer};

use self::candidate::{Candidate, Rank};
use crate::{Analysis, Config, Error, Experiment, Method};

/// Up to this many genes the result's basins are counted over all states, in a fraction of a second.
const EXHAUSTIVE_GENES: usize = 22;

/// What `learn` has shown. The better comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// The network is proven exact, and proven free of cycles if those are forbidden.
    Exact,
    /// No fault is known, but a search could not finish.
    Unproven,
    /// Every network found has a fault.
    NotFound,
    /// It is proven that no exact network exists.
    Impossible,
}

impl Status {
    /// The word for it in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Unproven => "unproven",
            Self::NotFound => "not_found",
            Self::Impossible => "impossible",
        }
    }
}

/// The figures of one run.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RunSummary {
    /// The run's number, from 0.
    pub run: usize,
    /// What is shown of its network.
    pub status: Status,
    /// The targets that are fixed points.
    pub matched: usize,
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
}

/// The outcome of [`Experiment::learn`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Learned {
    /// What is shown.
    pub status: Status,
    /// The settings that were used, with nothing left to a default.
    pub config: Config,
    /// The best network. There is none if the wiring cannot hold the targets.
    pub analysis: Option<Analysis>,
    /// The run that found it.
    pub best_run: Option<usize>,
    /// Every run that was begun.
    pub runs: Vec<RunSummary>,
    /// Each distinct exact network, with the first run that found it.
    pub exact_networks: Vec<(usize, Network)>,
    /// The genes that cannot hold the targets inside the wiring.
    pub conflicts: Vec<Conflict>,
    /// States outside the targets, of which every network that holds the targets keeps one fixed.
    pub forced_states: Vec<State>,
    /// The names of the loss terms.
    pub term_names: Vec<String>,
    /// The epochs of the best run.
    pub history: Vec<EpochRecord>,
    /// Whether an interrupt or the time limit cut the work short.
    pub stopped: bool,
    /// The seconds that it all took.
    pub seconds: f64,
}

impl Learned {
    /// Each signed edge as (source, target, sign), with the number of distinct exact networks
    /// that have it, from the most common down.
    pub fn edge_frequencies(&self) -> Vec<((usize, usize, Sign), usize)> {
        let mut counts = BTreeMap::new();
        let cutoff = self.config.edge_cutoff;
        for edge in self.exact_networks.iter().flat_map(|(_, network)| network.edges()) {
            if edge.weight.to_f64().abs() > cutoff {
                *counts.entry((edge.source, edge.target, edge.sign())).or_insert(0) += 1;
            }
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }

    /// Compares the best network's edges with `reference`.
    pub fn with_reference(mut self, reference: Option<&Wiring>) -> Self {
        self.analysis = self.analysis.map(|analysis| analysis.with_reference(reference));
        self
    }
}

impl Experiment<'_> {
    /// Learns a network with the config's method, and proves what can be proven of the best one.
    pub fn learn(&self) -> Result<Learned, Error> {
        let start = Instant::now();
        let (method, runs) =
            (self.config.method.unwrap_or(Method::Margin), self.config.runs.unwrap_or(1));
        let mut learned = Learned {
            status: Status::Impossible,
            config: Config { method: Some(method), runs: Some(runs), ..self.config.clone() },
            analysis: None,
            best_run: None,
            runs: Vec::new(),
            exact_networks: Vec::new(),
            conflicts: self
                .wiring
                .map(|wiring| conflicts(self.targets, wiring))
                .unwrap_or_default(),
            forced_states: Vec::new(),
            term_names: Vec::new(),
            history: Vec::new(),
            stopped: false,
            seconds: 0.0,
        };
        if learned.conflicts.is_empty() {
            let stop = self
                .config
                .time_limit
                .map_or(self.stop.clone(), |seconds| self.stop.after(seconds));
            let experiment = Self { stop, keeps_history: true, ..self.clone() };
            let candidates = experiment.candidates(method, runs)?;
            learned.term_names = match method {
                Method::Paper => {
                    Trainer::paper(self.targets, &self.config.paper, &self.compute)?.term_names()
                }
                _ => self.margin_trainer()?.term_names(),
            };
            learned.stopped = experiment.stop.is_due();
            experiment.choose(candidates, &mut learned);
        }
        Ok(Learned { seconds: start.elapsed().as_secs_f64(), ..learned })
    }

    fn candidates(&self, method: Method, runs: usize) -> Result<Vec<Candidate>, Error> {
        // Only the best run's history is saved, so one that is already beaten need not keep its own.
        let leader: Mutex<Option<Rank>> = Mutex::new(None);
        let lighten = |mut candidate: Candidate| {
            match &mut *leader.lock().unwrap_or_else(PoisonError::into_inner) {
                Some(best) if *best < candidate.rank() => candidate.history = Vec::new(),
                best => *best = Some(candidate.rank()),
            }
            candidate
        };
        if method != Method::Paper {
            return self.learn_by_margin("margin", runs, lighten);
        }
        self.train_paper("paper", &self.config.paper, runs, |run, trained, seconds| {
            let mut candidate = self.judge(run, self.network_of(&trained.weights), trained);
            candidate.summary.seconds = seconds;
            lighten(candidate)
        })
    }

    fn choose(&self, candidates: Vec<Candidate>, learned: &mut Learned) {
        for candidate in &candidates {
            learned.runs.push(candidate.summary.clone());
            let is_new =
                || learned.exact_networks.iter().all(|(_, known)| *known != candidate.network);
            if candidate.summary.status == Status::Exact && is_new() {
                learned.exact_networks.push((candidate.summary.run, candidate.network.clone()));
            }
        }
        let proofs = candidates
            .iter()
            .map(|candidate| &candidate.forced_states)
            .filter(|states| !states.is_empty());
        learned.forced_states =
            proofs.min_by_key(|states| states.len()).cloned().unwrap_or_default();
        let Some(best) = candidates.into_iter().min_by_key(Candidate::rank) else { return };
        if learned.forced_states.is_empty() {
            learned.status = best.summary.status;
        }
        // A search that finished once finishes again; any other is only there to show examples.
        let steps = if best.verdict.complete { u64::MAX } else { 1 << 22 };
        let mut analysis =
            Analysis::of(best.network, EXHAUSTIVE_GENES, &mut Budget::new(steps).until(&self.stop));
        analysis.verdict = Some((self.targets.clone(), best.verdict));
        (learned.analysis, learned.best_run, learned.history) =
            (Some(analysis), Some(best.summary.run), best.history);
    }
}
