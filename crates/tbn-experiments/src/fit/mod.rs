//! Fits an ensemble to measured levels, discretises it, and scores it by nested cross-validation.

mod changes;
mod cross_validation;
mod ensemble;
mod fitted;
mod inner_folds;
mod intervals;
mod prediction;
mod runs;
mod scores;
mod setup;
pub(crate) mod significance;
mod stacking;

use std::time::Instant;

use tbn_core::{Stop, Weights};

use self::ensemble::TrainedEnsemble;
pub use self::fitted::Fitted;
use self::prediction::Asked;
pub use self::scores::{HeldOutScores, LevelErrors, LevelScores, PredictedLevel, VariantScore};
pub(crate) use self::setup::FitSetup;
use crate::predictor::Predictor;
use crate::save::Record;
use crate::{Error, threads};

impl FitSetup<'_> {
    /// Fits until the setup's stop is due.
    pub fn run(self) -> Result<Fitted, Error> {
        let (start, all) =
            (Instant::now(), (0..self.measured.conditions().len()).collect::<Vec<_>>());
        let ensemble = self.train_ensemble(None)?;
        let cause = "made every run diverge, or a loss term did; lower it".into();
        let sharp =
            self.sharpen(&ensemble).ok_or(Error::Setting { key: "fit.learning_rate", cause })?;
        // Dense networks take a while to become decimals, so that comes before what a stop can cut.
        let all_weights: Vec<&Weights> = ensemble.members.iter().chain([&sharp.weights]).collect();
        let convert = |at: usize| self.setup.network_of(all_weights[at]);
        let mut networks =
            threads::map(all_weights.len(), self.setup.threads(), &Stop::default(), convert);
        let network = networks.pop().expect("the last one is the sharp network");
        let on_off = self.on_off_errors(&sharp);
        let asked = Asked { table: self.measured, positions: &all, are_held_out: false };
        let training = LevelScores::of(self.predict(&ensemble, &sharp, asked), self.measured);
        let cross_validation = self
            .setup
            .config
            .cross_validate
            .map(|folds| cross_validation::run(&self, folds))
            .transpose()?;

        let TrainedEnsemble {
            members,
            have_prior,
            predictor,
            weighing,
            variants,
            history,
            is_complete,
            ..
        } = ensemble;
        let [added, dropped] = self.sharp_changes(&network, &members);
        let with_prior: Vec<&Weights> =
            members.iter().zip(have_prior).filter_map(|(it, has)| has.then_some(it)).collect();
        let finds_nothing = weighing.has_signal == Some(false);
        let changes = (!finds_nothing).then(|| self.ensemble_changes(&with_prior));
        let [ensemble_added, ensemble_dropped] = changes.unwrap_or_default();
        let is_cut = cross_validation.as_ref().is_some_and(|held_out| !held_out.complete);
        let stopped = !is_complete || is_cut && self.setup.stop.is_due();
        Ok(Fitted {
            stopped,
            networks,
            term_names: self.trainer()?.term_names(),
            adapter: self.setup.compute.adapter().into(),
            record: Record::about(&self.setup.name),
            config: self.setup.config,
            ranges: self.measured.ranges(),
            problem: self.setup.problem,
            on_off,
            thresholds: sharp.on_off.cuts.iter().map(|cut| cut.threshold()).collect(),
            has_signal: weighing.has_signal,
            network,
            training,
            cross_validation,
            variants,
            ridge_share: predictor.ridge.as_ref().map_or(0.0, |ridge| ridge.share.into()),
            networks_help: weighing.networks_help,
            prior_helps: weighing.prior_helps,
            predictor: Predictor {
                on_off: Some(on_off),
                was_stopped: stopped,
                finds_nothing,
                ..predictor
            }
            .into(),
            networks_with_prior: with_prior.len(),
            ensemble_added,
            ensemble_dropped,
            added,
            dropped,
            history,
            seconds: start.elapsed().as_secs_f64(),
        })
    }
}
