//! What `learn` returns.

use std::collections::BTreeMap;
use std::sync::Arc;

use tbn_core::{
    Correction, Gene, Judgement, Network, Obstacle, Outcome, Problem, Sign, SignedEdge, Wiring,
};
use tbn_model::EpochRecord;

use crate::save::{Record, impl_save};
use crate::setup::Setup;
use crate::{Analysis, Config, CrossValidation, Ensemble, Error, RunSummary};

/// An edge that was added to a prior or dropped from it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EdgeSupport {
    /// The regulator.
    pub source: Gene,
    /// The regulated gene.
    pub target: Gene,
    /// Its sign.
    pub sign: Sign,
    /// The share of the ensemble's networks that did the same.
    pub support: f64,
}

impl EdgeSupport {
    pub(crate) fn edge(&self) -> SignedEdge {
        (self.source, self.target, self.sign)
    }
}

/// What [`Learner::learn`](crate::Learner::learn) found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Learned {
    /// What is shown.
    pub outcome: Outcome,
    /// The settings that were used, with nothing left to a default.
    pub config: Config,
    /// The best network. There is none if the problem is proven impossible before training.
    pub analysis: Option<Analysis>,
    /// The run that found it.
    pub best_run: Option<usize>,
    /// Every run that was begun.
    pub runs: Vec<RunSummary>,
    /// Each distinct network that is exact or consistent, with the first run that found it.
    pub exact_networks: Vec<(usize, Network)>,
    /// The names of the loss terms.
    pub term_names: Vec<String>,
    /// The epochs of the best run.
    pub history: Vec<EpochRecord>,
    /// Whether an interrupt or the time limit cut the work short.
    pub stopped: bool,
    /// The seconds that it all took.
    pub seconds: f64,
    /// Why no network fits, if that is proven: one entry for each gene that is blocked by itself,
    /// or else one for all that conflicts.
    pub obstacles: Vec<Obstacle>,
    /// What was found of each run that fits, with its completion.
    pub judgements: Vec<Judgement>,
    /// The best network's edges outside the prior, from the best supported down.
    pub added: Vec<EdgeSupport>,
    /// Whether it is proven that no network which fits adds fewer.
    pub added_is_fewest: bool,
    /// The prior's edges that it does not use, from the best supported down.
    pub dropped: Vec<EdgeSupport>,
    /// How well held-out mutants were predicted, if the config asks.
    pub cross_validation: Option<CrossValidation>,
    /// The entries that `noise` corrected. The outcome and all else are about the table as corrected.
    pub corrected: Vec<Correction>,
    pub(crate) problem: Arc<Problem>,
    /// The problem before any correction.
    pub(crate) given: Arc<Problem>,
    /// What did the computing.
    pub(crate) adapter: String,
    pub(crate) record: Record,
}

impl_save!(Learned);

impl Learned {
    pub(super) fn without_runs(setup: &Setup) -> Self {
        Self {
            outcome: Outcome::Impossible,
            config: setup.config.clone(),
            analysis: None,
            best_run: None,
            runs: Vec::new(),
            exact_networks: Vec::new(),
            term_names: Vec::new(),
            history: Vec::new(),
            stopped: false,
            seconds: 0.0,
            obstacles: Vec::new(),
            judgements: Vec::new(),
            added: Vec::new(),
            added_is_fewest: false,
            dropped: Vec::new(),
            cross_validation: None,
            corrected: Vec::new(),
            problem: setup.problem.clone(),
            given: setup.problem.clone(),
            adapter: setup.compute.adapter().into(),
            record: Record::about(&setup.name),
        }
    }

    /// The problem, as it was understood and perhaps corrected.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The distinct networks that fit, or else the best one, ready for questions.
    ///
    /// # Errors
    /// If the problem was proven impossible before any network was trained.
    pub fn ensemble(&self) -> Result<Ensemble, Error> {
        let cause = "are none, since the problem is impossible; the result's notes say why".into();
        let best =
            &self.analysis.as_ref().ok_or(Error::Setting { key: "networks", cause })?.network;
        let consistent = self.exact_networks.iter().map(|(_, network)| network.clone());
        Ensemble::learned(consistent.collect(), best.clone(), &self.problem, self.outcome.fits())
    }

    /// What was found of each network of `exact_networks`.
    pub(crate) fn distinct_judgements(&self) -> Vec<&Judgement> {
        let is_first =
            |run: usize| self.exact_networks.binary_search_by_key(&run, |first| first.0).is_ok();
        let consistent = self.runs.iter().filter(|run| run.outcome.fits()).zip(&self.judgements);
        consistent.filter(|(run, _)| is_first(run.run)).map(|(_, judgement)| judgement).collect()
    }

    /// Each signed edge, with the number of distinct exact networks
    /// that have it, from the most common down.
    pub fn edge_frequencies(&self) -> Vec<(SignedEdge, usize)> {
        let mut counts = BTreeMap::new();
        let cutoff = self.config.edge_cutoff;
        for (_, network) in &self.exact_networks {
            let effective = network.without_idle_weights();
            for edge in effective.edges().filter(|edge| edge.weight.to_f64().abs() > cutoff) {
                *counts.entry(edge.signed()).or_insert(0) += 1;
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
