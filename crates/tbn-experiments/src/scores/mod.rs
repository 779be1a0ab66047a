//! Scoring many runs: of several methods, or at several values of a setting.

pub(crate) mod compare;
mod runs;
mod statistics;
pub(crate) mod sweep;

use std::sync::Arc;

use tbn_core::Problem;

pub use self::compare::MethodRuns;
pub use self::runs::ScoredRun;
pub(crate) use self::runs::scoring_config;
pub(crate) use self::statistics::term_spreads;
pub use self::statistics::{Spread, Summary};
pub use self::sweep::Point;
use crate::Config;
use crate::save::{Record, impl_save};
use crate::setup::Setup;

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
    /// A comparison or a sweep with this `config`, before any run.
    pub(crate) fn none_yet(setup: &Setup, config: Config, is_sweep: bool) -> Self {
        let (problem, record) = (setup.problem.clone(), Record::about(&setup.name));
        Self { config, methods: Vec::new(), points: Vec::new(), is_sweep, problem, record }
    }

    /// Whether every method or value is here. Otherwise the work was stopped.
    pub fn is_finished(&self) -> bool {
        match self.is_sweep {
            true => self.points.len() == self.config.sweep.values.as_ref().map_or(0, Vec::len),
            false => self.methods.len() == self.config.methods.len(),
        }
    }
}
