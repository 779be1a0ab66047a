//! The forerunner of `Learner`, and saving what it returns.

use std::path::Path;
use std::sync::Arc;

use tbn_core::{Problem, Stop, Targets, Wiring};
use tbn_model::{Compute, LossTerm};

use crate::save::{Save, bundle_of};
use crate::scores::{compare, sweep};
use crate::setup::Setup;
use crate::store;
use crate::{
    Analysis, Config, Error, Learned, MethodRuns, Point, Prediction, Progress, ResultFolder,
    Scores, learn,
};

/// A problem and checked settings, with the backend open. It reads none of the config's files.
#[derive(Clone)]
#[deprecated(
    since = "0.2.0",
    note = "use `Learner`, which also reads the files that a config names"
)]
pub struct Experiment<'a>(Setup<'a>);

impl<'a> Experiment<'a> {
    /// Checks `config` and opens its backend.
    ///
    /// # Errors
    /// If a setting is out of range, or the backend is missing.
    pub fn new(targets: &'a Targets, config: &Config) -> Result<Self, Error> {
        Self::of(targets.into(), config)
    }

    /// The same for any problem. What the config says of cycles and of spurious states replaces
    /// what the problem says.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn of(problem: Problem, config: &Config) -> Result<Self, Error> {
        let name = crate::Inputs::from(&problem).name();
        Ok(Self(Setup { name, ..Setup::new(crate::inputs::with_a_row(problem)?, config)? }))
    }

    /// Allows only the edges of `wiring`.
    ///
    /// # Panics
    /// If the wiring names a gene that the problem lacks.
    pub fn with_wiring(mut self, wiring: Option<&'a Wiring>) -> Self {
        let problem = Arc::unwrap_or_clone(self.0.problem).with_wiring(wiring.cloned());
        self.0.problem = problem.expect("the wiring is over the problem's genes").into();
        self
    }

    /// Adds `weight` times `term` to the loss of every run.
    pub fn with_term(mut self, weight: f64, term: impl LossTerm + 'static) -> Self {
        self.0.terms.push((weight, Arc::new(term)));
        self
    }

    /// Ends the work early when `stop` is due.
    pub fn with_stop(self, stop: &Stop) -> Self {
        Self(Setup { stop: stop.clone(), ..self.0 })
    }

    /// Reports to `progress`.
    pub fn with_progress(self, progress: &'a dyn Progress) -> Self {
        Self(Setup { progress, ..self.0 })
    }

    /// The open backend.
    pub fn compute(&self) -> &Compute {
        &self.0.compute
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// Checks that the config's method, and its cross-validation if any, can run on the problem.
    ///
    /// # Errors
    /// If it cannot.
    pub fn check_learning(&self) -> Result<(), Error> {
        learn::check(&self.0)
    }

    /// Learns a network with the config's method, and proves what can be proven of the best one.
    ///
    /// # Errors
    /// As for [`check_learning`](Self::check_learning).
    pub fn learn(&self) -> Result<Learned, Error> {
        self.check_learning()?;
        let Setup { stop, config, .. } = &self.0;
        let stop = config.time_limit.map_or(stop.clone(), |seconds| stop.after(seconds));
        learn::run(&Setup { stop, ..self.0.clone() })
    }

    /// Checks that every method of the config can run on these inputs.
    ///
    /// # Errors
    /// If one cannot.
    pub fn check_comparison(&self) -> Result<(), Error> {
        compare::check(&self.0)
    }

    /// Scores each of the config's methods. After a stop it returns those that had finished.
    ///
    /// # Errors
    /// As for [`check_comparison`](Self::check_comparison).
    pub fn compare(&self) -> Result<Vec<MethodRuns>, Error> {
        self.check_comparison()?;
        compare::run(&self.0)
    }

    /// The settings of the sweep, with its full key, its values and its method filled in and
    /// every value checked.
    ///
    /// # Errors
    /// If the key is no numeric setting, or a value is out of its range.
    pub fn sweep_config(&self) -> Result<Config, Error> {
        sweep::config(&self.0)
    }

    /// Scores the values that follow the `points` already done, and calls `save` with all points
    /// after each. After a stop it returns those that had finished.
    ///
    /// # Errors
    /// As for [`sweep_config`](Self::sweep_config), and those of `save`.
    pub fn sweep(
        &self,
        points: Vec<Point>,
        save: impl FnMut(&[Point]) -> Result<(), Error>,
    ) -> Result<Vec<Point>, Error> {
        sweep::run(&self.0, points, save)
    }
}

impl ResultFolder {
    fn store_titled(&self, mut result: impl Save, title: &str) -> Result<String, Error> {
        result.record_mut().title = title.into();
        Ok(self.store(bundle_of(&result))?.summary)
    }

    /// Saves what `experiment` learned, under the heading `title`, and returns the summary.
    ///
    /// # Errors
    /// If the folder cannot be written.
    #[deprecated(since = "0.2.0", note = "use `Save::save`")]
    pub fn save_learned(
        &self,
        experiment: &Experiment,
        learned: &Learned,
        title: &str,
    ) -> Result<String, Error> {
        self.store_titled(
            Learned { problem: experiment.0.problem.clone(), ..learned.clone() },
            title,
        )
    }

    /// Saves `analysis` under the heading `title`, and returns the summary.
    ///
    /// # Errors
    /// If the folder cannot be written.
    #[deprecated(since = "0.2.0", note = "use `Save::save`")]
    pub fn save_analysis(&self, analysis: &Analysis, title: &str) -> Result<String, Error> {
        self.store_titled(analysis.clone(), title)
    }

    /// Saves `prediction` under the heading `title`, and returns the summary.
    ///
    /// # Errors
    /// If the folder cannot be written.
    #[deprecated(since = "0.2.0", note = "use `Save::save`")]
    pub fn save_prediction(&self, prediction: &Prediction, title: &str) -> Result<String, Error> {
        self.store_titled(prediction.clone(), title)
    }

    /// Saves a comparison under the heading `title`, and returns the summary.
    ///
    /// # Errors
    /// If the folder cannot be written.
    #[deprecated(since = "0.2.0", note = "use `Save::save`")]
    pub fn save_comparison(
        &self,
        experiment: &Experiment,
        rows: &[MethodRuns],
        title: &str,
    ) -> Result<String, Error> {
        self.store_titled(Scores::of_methods(&experiment.0, rows.to_vec()), title)
    }

    /// Saves the points of a sweep so far under the heading `title`, and returns the summary.
    ///
    /// # Errors
    /// If the folder cannot be written.
    #[deprecated(since = "0.2.0", note = "use `Save::save`")]
    pub fn save_sweep(
        &self,
        experiment: &Experiment,
        points: &[Point],
        title: &str,
    ) -> Result<String, Error> {
        self.store_titled(Scores::of_points(&experiment.0, points.to_vec())?, title)
    }

    /// Writes the inputs of `experiment` out of sight, so that a folder which cannot take them is
    /// found before the work and not after it.
    ///
    /// # Errors
    /// If the folder cannot be written.
    #[deprecated(since = "0.2.0", note = "give the `Learner` a `Context` with a destination")]
    pub fn stage_inputs(&self, experiment: &Experiment) -> Result<(), Error> {
        self.stage(&store::inputs_and_config(&experiment.0.problem, &experiment.0.config))
    }

    /// The folder at `path` with the points saved in it, if it holds this very sweep, unfinished.
    ///
    /// # Errors
    /// If the folder is in use, or holds another unfinished sweep.
    #[deprecated(since = "0.2.0", note = "give the `Learner` a `Context` with a destination")]
    pub fn resume_sweep(
        path: &Path,
        experiment: &Experiment,
    ) -> Result<Option<(Self, Vec<Point>)>, Error> {
        store::resume(path, &Scores::of_points(&experiment.0, Vec::new())?)
    }
}
