//! Many runs of one method, all judged by the same exact search.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use serde::{Deserialize, Serialize};
use tbn_core::{Budget, Completion, Judgement, Network, Outcome, Score};
use tbn_model::{Ending, TrainingData};

use crate::learn::candidate::{penalty, term_values};
use crate::learn::margin::learn_by_margin;
use crate::setup::Setup;
use crate::{Config, Error, Method, baselines, threads};

/// The runs of each method, or of each value of a sweep, unless the config says otherwise.
const RUNS: usize = 30;
/// The work of counting one run's fixed points.
const VERDICT_STEPS: u64 = 1 << 27;

/// How one run did.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ScoredRun {
    /// The run's number, from 0.
    pub run: usize,
    /// The targets that are fixed points.
    pub matched: usize,
    /// The fixed points outside the targets: a lower bound unless `complete`.
    pub spurious: u64,
    /// Whether the search covered every state.
    pub complete: bool,
    /// Whether the network is proven exact.
    pub exact: bool,
    /// Whether training diverged.
    pub diverged: bool,
    /// The mean number of a gene's weights that are above the edge cutoff.
    pub in_degree: f64,
    /// The seconds that one thread spent training it.
    pub seconds: f64,
    /// Whether the network is proven to fit, with spurious states where they are allowed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub consistent: bool,
    /// Whether the wild type has a limit cycle that no series closes, if that is proven either way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub has_cycles: Option<bool>,
    /// The value of each of your own loss terms on its network, without its weight; none for one
    /// that is not finite.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub terms: BTreeMap<String, Option<f32>>,
}

/// The settings under which many runs are scored. The paper's method reports its last epoch.
pub(crate) fn scoring_config(setup: &Setup) -> Config {
    let mut config = Config {
        runs: setup.config.runs.or(Some(RUNS)),
        time_limit: None,
        cross_validate: None,
        ..setup.config.clone()
    };
    config.paper.early_stop = false;
    config
}

/// The runs of `method`. If it trains and `keeps_best`, also the best of their networks, as `learn`
/// would choose it.
pub(super) fn score_runs(
    setup: &Setup,
    method: Method,
    stage: &str,
    keeps_best: bool,
) -> Result<(Vec<ScoredRun>, Option<Network>), Error> {
    let (runs, leader) = (setup.config.runs.unwrap_or(RUNS), Mutex::new(None));
    let offer = |rank: (Score, usize), network: Network| {
        let mut leader = leader.lock().unwrap_or_else(PoisonError::into_inner);
        if leader.as_ref().is_none_or(|(best, _)| rank < *best) {
            *leader = Some((rank, network));
        }
    };
    let finite = |terms: BTreeMap<String, f32>| {
        terms.into_iter().map(|(name, it)| (name, it.is_finite().then_some(it))).collect()
    };
    let scored = match method {
        Method::Paper => {
            let completion = &Completion::known(&setup.problem).expect("the method was checked");
            let data = TrainingData::new(&setup.problem, completion, &setup.stop);
            setup.train_paper(stage, runs, |trainer, run, trained, seconds| {
                let (network, own) = (setup.network_of(&trained.weights), trainer.own_terms(data));
                let (scored, judgement) = score(setup, run, &network, seconds);
                let rank = keeps_best.then(|| {
                    let penalty = penalty(own.as_ref(), &network);
                    Score::of(&setup.problem, &network.without_idle_weights(), &judgement, penalty)
                });
                let terms = finite(term_values(own, &network, &judgement));
                if let Some(rank) = rank {
                    offer((rank, run), network);
                }
                ScoredRun { diverged: trained.ending == Ending::Diverged, terms, ..scored }
            })?
        }
        Method::Margin => learn_by_margin(setup, stage, 0..runs, false, |run, found| {
            let Some(found) = found.best else {
                return score(setup, run, &empty_network(setup), 0.0).0;
            };
            let (rank, summary) = (found.rank(), found.summary);
            let (scored, _) = score(setup, run, &found.network, summary.seconds);
            if keeps_best {
                offer(rank, found.network);
            }
            ScoredRun {
                diverged: summary.ending == Ending::Diverged,
                terms: finite(summary.terms),
                ..scored
            }
        })?,
        baseline => {
            let targets = setup.problem.evidence().plain_states().expect("the method was checked");
            let targets: Vec<_> = targets.into_iter().cloned().collect();
            // This optimum is unique, so one fit serves every run.
            let distinct = if baseline == Method::LogisticL2 { 1 } else { runs };
            setup.progress.begin(stage, distinct as u64);
            let scores = threads::map(distinct, setup.threads(), &setup.stop, |run| {
                let start = Instant::now();
                let weights =
                    baselines::train(baseline, &targets, setup.run_seed(run), &setup.stop);
                setup.progress.advance(1);
                let seconds = start.elapsed().as_secs_f64();
                score(setup, run, &setup.network_of(&weights), seconds).0
            });
            (0..runs)
                .zip(scores.iter().cycle())
                .map(|(run, score)| ScoredRun { run, ..score.clone() })
                .collect()
        }
    };
    Ok((scored, leader.into_inner().unwrap_or_else(PoisonError::into_inner).map(|it| it.1)))
}

fn empty_network(setup: &Setup) -> Network {
    let genes = setup.problem.genes();
    Network::from_edges(genes.to_vec(), [], vec![1.into(); genes.len()], Default::default())
        .expect("the genes are checked")
}

fn score(setup: &Setup, run: usize, network: &Network, seconds: f64) -> (ScoredRun, Judgement) {
    let judgement = setup
        .problem
        .judge_noting_cycles(network, &mut Budget::new(VERDICT_STEPS).until(&setup.stop));
    let edges =
        network.edges().filter(|edge| edge.weight.to_f64().abs() > setup.config.edge_cutoff);
    let scored = ScoredRun {
        run,
        matched: judgement.matched(),
        spurious: judgement.spurious(),
        complete: judgement.conditions.iter().all(|findings| findings.complete),
        exact: judgement.outcome == Outcome::Exact,
        consistent: judgement.outcome == Outcome::Consistent,
        has_cycles: judgement.has_other_cycles,
        diverged: false,
        in_degree: edges.count() as f64 / network.genes().len() as f64,
        seconds,
        terms: BTreeMap::new(),
    };
    (scored, judgement)
}
