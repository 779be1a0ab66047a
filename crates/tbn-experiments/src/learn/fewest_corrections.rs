//! Without a prior, looks for fewer corrections than the annealing made.
//!
//! The annealing would rather change a whole column than find its gene a hard rule. A prior guards
//! against that; without one, a correction is kept only while no run fits the table without it.

use tbn_core::{Budget, Correction, Gene, corrected, plain_obstacles, repair};

use super::short_run::{SHORT_RUN_ATTEMPTS, added_in_short_run};
use crate::Error;
use crate::setup::Setup;

/// The repairs of the plain contradictions that are tried, and the work of finding each.
const REPAIRS: usize = 4;
pub(super) const REPAIR_STEPS: u64 = 1 << 30;
/// The attempts of a run on the best of them, which is the likeliest to be right.
const THOROUGH_ATTEMPTS: usize = 8;
/// The most runs that are spent on undoing corrections.
const UNDOING_RUNS: usize = 24;

/// The corrections to make instead of those that were `annealed`.
pub(super) fn fewest(setup: &Setup, annealed: &[Correction]) -> Result<Vec<Correction>, Error> {
    let budget = |steps| Budget::new(steps).until(&setup.stop);
    let is_possible = |entries: &Vec<Correction>| {
        let problem = corrected(&setup.problem, entries);
        problem.is_ok_and(|it| plain_obstacles(&it, &mut budget(REPAIR_STEPS)).is_empty())
    };
    let repairs = (0..REPAIRS)
        .filter_map(|rank| repair(&setup.problem, annealed, rank, &mut budget(REPAIR_STEPS)));
    let mut repairs: Vec<_> =
        repairs.filter(|it| it.len() <= annealed.len()).filter(is_possible).collect();
    repairs.sort_by_key(Vec::len);
    for (rank, entries) in repairs.iter().enumerate() {
        let attempts = if rank == 0 { THOROUGH_ATTEMPTS } else { SHORT_RUN_ATTEMPTS };
        if entries == annealed || fits(setup, entries, attempts)? {
            return Ok(entries.clone());
        }
    }
    if fits(setup, annealed, SHORT_RUN_ATTEMPTS)? {
        return undo(setup, annealed.to_vec());
    }
    // Nothing is known to fit, so nothing speaks for more than the contradictions demand.
    Ok(repairs.into_iter().next().unwrap_or_else(|| annealed.to_vec()))
}

fn fits(setup: &Setup, entries: &[Correction], attempts: usize) -> Result<bool, Error> {
    let Ok(problem) = corrected(&setup.problem, entries) else { return Ok(false) };
    Ok(!setup.stop.is_due() && added_in_short_run(setup, &problem, attempts)?.is_some())
}

/// Backward elimination of `entries`, with which a run fits: first whole genes, then single values.
fn undo(setup: &Setup, mut entries: Vec<Correction>) -> Result<Vec<Correction>, Error> {
    let mut genes: Vec<Gene> = entries.iter().map(|entry| entry.gene).collect();
    genes.sort_unstable();
    let columns = genes.chunk_by(|a, b| a == b).filter(|column| column.len() > 1);
    let columns = columns.map(|column| (column[0], None));
    let singles: Vec<_> = entries.iter().map(|entry| (entry.gene, Some(entry.row))).collect();
    let mut runs = 0;
    for (gene, row) in columns.chain(singles) {
        let is_undone =
            |entry: &Correction| entry.gene == gene && row.is_none_or(|it| it == entry.row);
        let rest: Vec<Correction> = entries.iter().copied().filter(|it| !is_undone(it)).collect();
        if rest.len() < entries.len() && runs < UNDOING_RUNS {
            runs += 1;
            if fits(setup, &rest, SHORT_RUN_ATTEMPTS)? {
                entries = rest;
            }
        }
    }
    Ok(entries)
}
