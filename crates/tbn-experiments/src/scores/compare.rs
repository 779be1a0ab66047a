//! The paper's table: many runs of each method.

use super::runs::{ScoredRun, score_runs, scoring_config};
use crate::setup::Setup;
use crate::{Error, Method};

/// One method's runs.
#[derive(Debug, Clone, PartialEq)]
pub struct MethodRuns {
    /// The method.
    pub method: Method,
    /// Its runs, in order.
    pub runs: Vec<ScoredRun>,
}

/// Checks that every method of the config can run on the problem.
pub(crate) fn check(setup: &Setup) -> Result<(), Error> {
    setup.config.methods.iter().try_for_each(|&method| setup.check_method(method))
}

/// Scores each of the config's methods. After a stop it returns those that had finished.
pub(crate) fn run(setup: &Setup) -> Result<Vec<MethodRuns>, Error> {
    let (setup, mut methods) =
        (&Setup { config: scoring_config(setup), ..setup.clone() }, Vec::new());
    // The baselines take a moment, so they come first and a time limit leaves them in.
    let mut order: Vec<_> = setup.config.methods.iter().copied().enumerate().collect();
    order.sort_by_key(|(_, method)| matches!(method, Method::Paper | Method::Margin));
    for (place, method) in order {
        let (runs, _) = score_runs(setup, method, &method.to_string(), false)?;
        if setup.stop.is_due() {
            break;
        }
        methods.push((place, MethodRuns { method, runs }));
    }
    methods.sort_by_key(|(place, _)| *place);
    Ok(methods.into_iter().map(|(_, runs)| runs).collect())
}
