//! The paper's table: many runs of each method, all judged by the same exact search.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use tbn_core::{Budget, Network, Verdict, Weights};
use tbn_model::Ending;

use crate::{Config, Error, Experiment, Method, baselines};

/// The runs of each method, or of each value of a sweep, unless the config says otherwise.
const RUNS: usize = 30;
/// The work of counting one run's fixed points.
const VERDICT_STEPS: u64 = 1 << 27;

/// How one run did.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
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
}

/// One method's runs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The method.
    pub method: Method,
    /// Its runs, in order.
    pub runs: Vec<Score>,
}

impl Experiment<'_> {
    /// The settings under which many runs are scored. The paper's method reports its last epoch.
    pub(crate) fn scoring_config(&self) -> Config {
        let mut config = Config {
            runs: self.config.runs.or(Some(RUNS)),
            time_limit: None,
            ..self.config.clone()
        };
        config.paper.early_stop = false;
        config
    }

    /// Checks that every method of the config can run on these inputs.
    pub fn check_comparison(&self) -> Result<(), Error> {
        let is_baseline = |method: &&Method| !matches!(method, Method::Paper | Method::Margin);
        if let Some(baseline) =
            self.config.methods.iter().find(is_baseline).filter(|_| self.wiring.is_some())
        {
            let cause = format!(
                "is set, but {baseline} cannot follow a wiring; pass `--methods paper,margin`"
            );
            return Err(Error::Setting { key: "wiring", cause });
        }
        Ok(())
    }

    /// Scores each of the config's methods. After a stop it returns those that had finished.
    pub fn compare(&self) -> Result<Vec<Row>, Error> {
        self.check_comparison()?;
        let experiment = Self { config: self.scoring_config(), ..self.clone() };
        let mut rows = Vec::new();
        for &method in &self.config.methods {
            let runs = experiment.score_runs(method, &method.to_string())?;
            if self.stop.is_due() {
                break;
            }
            rows.push(Row { method, runs });
        }
        Ok(rows)
    }

    pub(crate) fn score_runs(&self, method: Method, stage: &str) -> Result<Vec<Score>, Error> {
        let runs = self.config.runs.unwrap_or(RUNS);
        let score_weights =
            |run, weights: &Weights, seconds| self.score(run, &self.network_of(weights), seconds);
        match method {
            Method::Paper => {
                self.train_paper(stage, &self.config.paper, runs, |run, trained, seconds| Score {
                    diverged: trained.ending == Ending::Diverged,
                    ..score_weights(run, &trained.weights, seconds)
                })
            }
            Method::Margin => self.learn_by_margin(stage, runs, |found| Score {
                diverged: found.summary.ending == Ending::Diverged,
                ..self.score(found.summary.run, &found.network, found.summary.seconds)
            }),
            baseline => {
                // This optimum is unique, so one fit serves every run.
                let fits = if baseline == Method::LogisticL2 { 1 } else { runs };
                self.progress.begin(stage, fits as u64);
                let scores = self.spread(fits, 1, |range| {
                    let start = Instant::now();
                    let weights = baselines::fit(
                        baseline,
                        self.targets,
                        self.run_seed(range.start),
                        &self.stop,
                    );
                    self.progress.advance(1);
                    vec![score_weights(range.start, &weights, start.elapsed().as_secs_f64())]
                });
                Ok((0..runs)
                    .zip(scores.iter().cycle())
                    .map(|(run, score)| Score { run, ..score.clone() })
                    .collect())
            }
        }
    }

    pub(crate) fn network_of(&self, weights: &Weights) -> Network {
        weights
            .to_network(self.targets.genes())
            .expect("a run's result is finite, even if it diverged later")
    }

    fn score(&self, run: usize, network: &Network, seconds: f64) -> Score {
        let verdict =
            Verdict::of(network, self.targets, &mut Budget::new(VERDICT_STEPS).until(&self.stop));
        let edges =
            network.edges().filter(|edge| edge.weight.to_f64().abs() > self.config.edge_cutoff);
        Score {
            run,
            matched: verdict.matched,
            spurious: verdict.spurious,
            complete: verdict.complete,
            exact: verdict.is_exact(),
            diverged: false,
            in_degree: edges.count() as f64 / network.genes().len() as f64,
            seconds,
        }
    }
}
