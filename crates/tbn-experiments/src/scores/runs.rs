//! Many runs of one method, all judged by the same exact search.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use tbn_core::{Budget, Network, Outcome, Weights};
use tbn_model::Ending;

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

pub(super) fn score_runs(
    setup: &Setup,
    method: Method,
    stage: &str,
) -> Result<Vec<ScoredRun>, Error> {
    let runs = setup.config.runs.unwrap_or(RUNS);
    let score_weights =
        |run, weights: &Weights, seconds| score(setup, run, &setup.network_of(weights), seconds);
    match method {
        Method::Paper => setup.train_paper(stage, runs, |_, run, trained, seconds| ScoredRun {
            diverged: trained.ending == Ending::Diverged,
            ..score_weights(run, &trained.weights, seconds)
        }),
        Method::Margin => {
            learn_by_margin(setup, stage, 0..runs, false, |run, found| match found.best {
                Some(found) => ScoredRun {
                    diverged: found.summary.ending == Ending::Diverged,
                    ..score(setup, run, &found.network, found.summary.seconds)
                },
                None => score(setup, run, &empty_network(setup), 0.0),
            })
        }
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
                score_weights(run, &weights, start.elapsed().as_secs_f64())
            });
            Ok((0..runs)
                .zip(scores.iter().cycle())
                .map(|(run, score)| ScoredRun { run, ..score.clone() })
                .collect())
        }
    }
}

fn empty_network(setup: &Setup) -> Network {
    let genes = setup.problem.genes();
    Network::from_edges(genes.to_vec(), [], vec![1.into(); genes.len()], Default::default())
        .expect("the genes are checked")
}

fn score(setup: &Setup, run: usize, network: &Network, seconds: f64) -> ScoredRun {
    let judgement = setup
        .problem
        .judge_noting_cycles(network, &mut Budget::new(VERDICT_STEPS).until(&setup.stop));
    let edges =
        network.edges().filter(|edge| edge.weight.to_f64().abs() > setup.config.edge_cutoff);
    ScoredRun {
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
    }
}
