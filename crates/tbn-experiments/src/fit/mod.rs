//! Fitting an ensemble to measured levels, and scoring it.

mod changes;
mod committee;
mod cross_validation;
mod fitted;
mod scores;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tbn_core::internal::Sharpening;
use tbn_core::{Budget, Measurements, Stop, Weights};
use tbn_formats::internal::Levels;
use tbn_model::internal::Fitting;

pub use self::committee::VariantScore;
use self::committee::{Committee, DEFAULT_RUNS};
pub use self::cross_validation::HiddenScores;
pub use self::fitted::Fitted;
pub use self::scores::{ForetoldLevel, LevelErrors, LevelScores};
use crate::save::Record;
use crate::setup::Setup;
use crate::{Config, Error, threads};

/// The most conditions × genes, which bounds memory, and the most conditions × genes², which keeps
/// an epoch of one run to about a second.
const MOST_LEVELS: usize = 1 << 21;
const MOST_PRODUCTS: usize = 1 << 30;
/// The most weights of all the runs that are kept at once.
const MOST_WEIGHTS: usize = 1 << 27;
/// The work of sharpening one ensemble: some tenths of a second.
const SHARPENING_STEPS: u64 = 1 << 27;
/// How long after a stop the networks may still be sharpened, and then scored.
const SHARPENING_GRACE: Duration = Duration::from_millis(300);
const SCORING_GRACE: Duration = Duration::from_millis(1200);

/// A fit whose inputs and settings are checked.
pub(crate) struct Fit<'a> {
    pub setup: Setup<'a>,
    pub measured: Arc<Measurements>,
    ranges: Option<Vec<[f64; 2]>>,
}

impl<'a> Fit<'a> {
    /// `setup` has the problem of `levels`.
    pub fn new(setup: Setup<'a>, Levels { measured, ranges, .. }: Levels) -> Result<Self, Error> {
        let runs = setup.config.runs.or(Some(DEFAULT_RUNS));
        let config = Config { runs, spurious: None, ..setup.config.clone() };
        let fit = Self { setup: Setup { config, ..setup }, measured: measured.into(), ranges };
        fit.check_size()?;
        cross_validation::check(&fit)?;
        fit.fitting()?.check_terms()?;
        Ok(fit)
    }

    fn runs(&self) -> usize {
        self.setup.config.runs.unwrap_or(DEFAULT_RUNS)
    }

    fn check_size(&self) -> Result<(), Error> {
        let (conditions, genes) = (self.measured.conditions().len(), self.measured.genes().len());
        let most = (MOST_LEVELS / genes).min(MOST_PRODUCTS / genes.pow(2));
        if conditions > most {
            let cause = format!(
                "has {conditions} conditions, but a fit of {genes} genes takes at most {most}; use fewer of either, as with `--gene-set table`"
            );
            return Err(Error::Setting { key: "table", cause });
        }
        let (runs, most) = (self.runs().max(self.inner_runs()), MOST_WEIGHTS / genes.pow(2));
        let key = if self.runs() == runs { "runs" } else { "fit.inner_folds" };
        let cause =
            format!("makes {runs} runs, but a fit of {genes} genes keeps at most {most}; lower it");
        if runs > most { Err(Error::Setting { key, cause }) } else { Ok(()) }
    }

    fn fitting(&self) -> Result<Fitting<'_>, Error> {
        let Setup { problem, config, compute, .. } = &self.setup;
        let fitting = Fitting::new(problem, &self.measured, &config.fit, compute)?;
        Ok(fitting.with(|trainer| self.setup.with_terms(trainer)))
    }

    /// Fits until the setup's stop is due.
    pub fn run(self) -> Result<Fitted, Error> {
        let (start, all) =
            (Instant::now(), (0..self.measured.conditions().len()).collect::<Vec<_>>());
        let committee = self.committees(&[&all], true)?.remove(0);
        let cause = "made every run diverge, or a loss term did; lower it".into();
        let sharp = self
            .sharpen(&committee, &all)
            .ok_or(Error::Setting { key: "fit.learning_rate", cause })?;
        // Dense networks take a while to become decimals, so that comes before what a stop can cut.
        let all_weights: Vec<&Weights> = committee.members.iter().chain([&sharp]).collect();
        let convert = |at: usize| self.setup.network_of(all_weights[at]);
        let mut networks =
            threads::map(all_weights.len(), self.setup.threads(), &Stop::default(), convert);
        let network = networks.pop().expect("the last one is the sharp network");
        let shown = LevelScores::of(self.foretell(&committee, &sharp, &all, None), &self.measured);
        let cross_validation = self
            .setup
            .config
            .cross_validate
            .map(|folds| cross_validation::run(&self, folds))
            .transpose()?;

        let Committee { members, variants, history, is_whole } = committee;
        let [added, dropped] = changes::against_prior(&self, &network, &members);
        Ok(Fitted {
            stopped: !is_whole || cross_validation.as_ref().is_some_and(|hidden| !hidden.complete),
            networks,
            term_names: self.fitting()?.term_names(),
            adapter: self.setup.compute.adapter().into(),
            record: Record::titled(format!("A network fitted to {}", self.setup.name)),
            config: self.setup.config,
            problem: self.setup.problem,
            measured: self.measured,
            ranges: self.ranges,
            network,
            shown,
            cross_validation,
            variants,
            added,
            dropped,
            history,
            seconds: start.elapsed().as_secs_f64(),
        })
    }

    /// The Boolean network of `committee`, which learned from the conditions at the positions
    /// `shown`.
    fn sharpen(&self, committee: &Committee, shown: &[usize]) -> Option<Weights> {
        let mut budget =
            Budget::new(SHARPENING_STEPS).until(&self.setup.stop.with_grace(SHARPENING_GRACE));
        let sharpening =
            Sharpening { problem: &self.setup.problem, measured: &self.measured, training: shown };
        sharpening.best_of(&committee.members.iter().collect::<Vec<_>>(), &mut budget)
    }
}
