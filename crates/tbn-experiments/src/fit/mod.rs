//! Fits an ensemble to measured levels, discretises it, and scores it by nested cross-validation.

mod changes;
mod cross_validation;
mod ensemble;
mod fitted;
mod prediction;
mod scores;
mod setup;

use std::time::Instant;

use tbn_core::{Stop, Weights};

use self::ensemble::TrainedEnsemble;
pub use self::fitted::Fitted;
pub use self::scores::{HeldOutScores, LevelErrors, LevelScores, PredictedLevel, VariantScore};
pub(crate) use self::setup::FitSetup;
use crate::save::Record;
use crate::{Error, threads};

impl FitSetup<'_> {
    /// Fits until the setup's stop is due. `ranges` are those of scaled readouts.
    #[expect(deprecated, reason = "released programs read `shown`")]
    pub fn run(self, ranges: Option<Vec<[f64; 2]>>) -> Result<Fitted, Error> {
        let (start, all) =
            (Instant::now(), (0..self.measured.conditions().len()).collect::<Vec<_>>());
        let ensemble = self.train_ensembles(&[&all], true)?.remove(0);
        let cause = "made every run diverge, or a loss term did; lower it".into();
        let sharp = self
            .sharpen(&ensemble, &all)
            .ok_or(Error::Setting { key: "fit.learning_rate", cause })?;
        // Dense networks take a while to become decimals, so that comes before what a stop can cut.
        let all_weights: Vec<&Weights> = ensemble.members.iter().chain([&sharp]).collect();
        let convert = |at: usize| self.setup.network_of(all_weights[at]);
        let mut networks =
            threads::map(all_weights.len(), self.setup.threads(), &Stop::default(), convert);
        let network = networks.pop().expect("the last one is the sharp network");
        let training = LevelScores::of(self.predict(&ensemble, &sharp, &all, None), self.measured);
        let cross_validation = self
            .setup
            .config
            .cross_validate
            .map(|folds| cross_validation::run(&self, folds))
            .transpose()?;

        let TrainedEnsemble { members, variants, history, is_complete } = ensemble;
        let [added, dropped] = changes::against_prior(&self, &network, &members);
        Ok(Fitted {
            stopped: !is_complete
                || cross_validation.as_ref().is_some_and(|held_out| !held_out.complete),
            networks,
            term_names: self.trainer()?.term_names(),
            adapter: self.setup.compute.adapter().into(),
            record: Record::titled(format!("A network fitted to {}", self.setup.name)),
            config: self.setup.config,
            problem: self.setup.problem,
            ranges,
            network,
            shown: training,
            cross_validation,
            variants,
            added,
            dropped,
            history,
            seconds: start.elapsed().as_secs_f64(),
        })
    }
}
