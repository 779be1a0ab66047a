//! One short run, which shows whether a network fits a table before any entry of it is corrected.

use tbn_core::{Budget, Problem, plain_obstacles};

use super::margin::learn_by_margin;
use crate::Error;
use crate::setup::Setup;

/// The attempts of a run that only has to show that some network fits.
pub(super) const SHORT_RUN_ATTEMPTS: usize = 2;
/// The share of the time that is left which a run may take.
const SHORT_RUN_SHARE: f64 = 0.3;

/// The edges that a run of so many `attempts` adds to the prior of `problem`; none unless it fits.
pub(super) fn added_in_short_run(
    setup: &Setup,
    problem: &Problem,
    attempts: usize,
) -> Result<Option<usize>, Error> {
    let stop = setup.stop.after_share(SHORT_RUN_SHARE);
    if !plain_obstacles(problem, &mut Budget::unlimited().until(&stop)).is_empty() {
        return Ok(None);
    }
    let mut short =
        Setup { problem: problem.clone().into(), stop, keeps_history: false, ..setup.clone() };
    short.config.noise = None;
    short.config.margin.attempts = setup.config.margin.attempts.min(attempts);
    let best = learn_by_margin(&short, "short run", 0..1, true, |_, run| run.best)?.pop().flatten();
    Ok(best
        .filter(|best| best.summary.outcome.fits())
        .map(|best| problem.added_edges(&best.network).len()))
}
