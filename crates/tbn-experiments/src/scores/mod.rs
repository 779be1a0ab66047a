//! Scoring many runs: of several methods, or at several values of a setting.

pub(crate) mod compare;
mod runs;
mod statistics;
pub(crate) mod sweep;

use std::sync::Arc;

use tbn_core::Problem;

pub use self::compare::MethodRuns;
pub use self::runs::ScoredRun;
pub use self::statistics::{Spread, Summary};
pub use self::sweep::Point;
use crate::save::{Record, impl_save};
use crate::setup::Setup;
use crate::{Config, Error};

/// The runs of a comparison or of a sweep. [`Summary::of`] gives the figures of each group.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Scores {
    /// The settings that were used, with nothing left to a default.
    pub config: Config,
    /// The methods that finished. A sweep has none.
    pub methods: Vec<MethodRuns>,
    /// The values that finished. A comparison has none.
    pub points: Vec<Point>,
    pub(crate) is_sweep: bool,
    pub(crate) problem: Arc<Problem>,
    pub(crate) record: Record,
}

impl_save!(Scores);

impl Scores {
    pub(crate) fn of_methods(setup: &Setup, methods: Vec<MethodRuns>) -> Self {
        let (config, problem) = (runs::scoring_config(setup), setup.problem.clone());
        let record = Record::titled(format!("Methods compared on {}", setup.name));
        Self { config, methods, points: Vec::new(), is_sweep: false, problem, record }
    }

    pub(crate) fn of_no_points(setup: &Setup) -> Result<Self, Error> {
        let (config, problem) = (sweep::config(setup)?, setup.problem.clone());
        let record =
            Record::titled(format!("A sweep of {} on {}", config.sweep.parameter, setup.name));
        Ok(Self {
            config,
            methods: Vec::new(),
            points: Vec::new(),
            is_sweep: true,
            problem,
            record,
        })
    }

    /// What the labels of the groups are.
    #[doc(hidden)]
    pub fn heading(&self) -> &str {
        if self.is_sweep { &self.config.sweep.parameter } else { "method" }
    }

    /// The runs of each method or value, with its label.
    #[doc(hidden)]
    pub fn labelled_runs(&self) -> impl Iterator<Item = (String, &[ScoredRun])> {
        let methods = self.methods.iter().map(|row| (row.method.to_string(), &row.runs[..]));
        methods.chain(self.points.iter().map(|point| (point.value.to_string(), &point.runs[..])))
    }

    /// Whether every method or value is here. Otherwise the work was stopped.
    pub fn is_finished(&self) -> bool {
        match self.is_sweep {
            true => self.points.len() == self.config.sweep.values.as_ref().map_or(0, Vec::len),
            false => self.methods.len() == self.config.methods.len(),
        }
    }
}
