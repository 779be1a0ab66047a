//! The runs of the margin method, each on the whole table or on a growing set of its mutants.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use tbn_core::{PriorRules, WorkingSet, derive_seed, seeded};
use tbn_formula::Input;

use super::candidate::{Found, candidate};
use super::restarts::Restarts;
use crate::setup::Setup;
use crate::{Error, threads};

/// Makes the `runs` of these numbers, and passes what each finds through `keep`. With
/// `ends_at_proof`, none is begun once the problem is proven impossible.
pub(crate) fn learn_by_margin<T: Send>(
    setup: &Setup,
    stage: &str,
    runs: Range<usize>,
    ends_at_proof: bool,
    keep: impl Fn(usize, Found) -> T + Sync,
) -> Result<Vec<T>, Error> {
    let is_refuted = AtomicBool::new(false);
    setup.progress.begin(stage, runs.len() as u64);
    // Runs differ too much in length, and in the states they remember, to share a batch.
    let make = |at: usize| {
        let run = runs.start + at;
        (!ends_at_proof || !is_refuted.load(Ordering::Relaxed)).then_some(())?;
        Some(margin_run(setup, run).map(|found| {
            is_refuted.fetch_or(found.obstacle.is_some(), Ordering::Relaxed);
            setup.progress.advance(1);
            keep(run, found)
        }))
    };
    threads::map(runs.len(), setup.threads(), &setup.stop, make).into_iter().flatten().collect()
}

fn margin_run(setup: &Setup, run: usize) -> Result<Found, Error> {
    let (clock, seed) = (Instant::now(), setup.run_seed(run));
    // A formula on the targets must see them all.
    let set = (!setup.formulas.reads(&Input::Targets))
        .then(|| WorkingSet::first(&setup.problem, seeded(derive_seed(seed, u64::MAX))));
    let mut found = match set.flatten() {
        Some(set) => on_working_set(setup, run, set)?,
        None => Restarts { setup, run, seed, start: None, may_split: true }.make()?,
    };
    if let Some(best) = &mut found.best {
        best.summary.seconds = clock.elapsed().as_secs_f64();
    }
    Ok(found)
}

/// Learns `set` until its network fits the whole table. Each round starts from the last network.
fn on_working_set(setup: &Setup, run: usize, mut set: WorkingSet) -> Result<Found, Error> {
    let (mut whole, mut last) = (Found::default(), None);
    for round in 0.. {
        let of_set = &Setup { problem: set.problem().into(), ..setup.clone() };
        let (seed, start) = (derive_seed(setup.run_seed(run), round), last.as_ref());
        let found = Restarts { setup: of_set, run, seed, start, may_split: true }.make()?;
        whole.steps += found.steps;
        // What is proven of a part of the evidence holds for all of it.
        whole.obstacle = found.obstacle.map(|obstacle| set.in_whole(obstacle));
        whole.lower_bound = whole.lower_bound.max(found.lower_bound);
        let Some(best) = found.best else { break };
        let fits_set = best.judgement.faults() == 0;
        let judged = candidate(setup, best.network, best.summary, best.history, best.penalty);
        let goes_on = fits_set && !setup.stop.is_due() && set.grow(&judged.judgement);
        last = PriorRules::of_network(&judged.network);
        whole.offer(judged);
        if !goes_on {
            break;
        }
    }
    Ok(whole)
}
