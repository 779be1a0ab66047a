//! Timers for the costs of an epoch.

use std::time::{Duration, Instant};

use tbn_core::internal::Completion;
use tbn_core::{Measurements, Problem, Stop, Targets, Weights, seeded};

use crate::fit::{Trial, VARIANTS};
use crate::lesson::Lesson;
use crate::search::Query;
use crate::trainer::{Class, Fitting};
use crate::{Compute, Error, FitSettings, PaperSettings, Search, Trainer};

/// The median time of `work` over about `duration`, after one call that warms caches and
/// compiles kernels.
fn median_time(duration: Duration, mut work: impl FnMut()) -> Duration {
    work();
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.is_empty() || start.elapsed() < duration {
        let before = Instant::now();
        work();
        times.push(before.elapsed());
    }
    times.sort();
    times[times.len() / 2]
}

/// The time of one step of the paper's method on a batch of `runs`, with no spurious states:
/// forward, backward, update, and reading the weights back.
pub fn time_step(
    targets: &Targets,
    runs: usize,
    compute: &Compute,
    duration: Duration,
) -> Result<Duration, Error> {
    let trainer = Trainer::paper(targets, &PaperSettings::default(), compute)?;
    let seeds: Vec<u64> = (0..runs.max(1) as u64).collect();
    let (problem, stop) = (&Problem::from(targets), &Stop::default());
    let completion = &Completion::known(problem).expect("targets have no unknown cell");
    let lesson = Lesson { problem, completion, prior_rules: None, stop };
    let mut batch = Some(trainer.start(lesson, &seeds).1);
    Ok(median_time(duration, || {
        batch = batch.take().map(|batch| {
            let terms = batch.forward(&trainer.terms, lesson);
            let batch = batch.step(terms, 1.0);
            std::hint::black_box(batch.snapshot());
            batch
        });
    }))
}

/// The time of one epoch of a fit on a batch of `runs`, without a fresh start of the levels.
pub fn time_fit_step(
    problem: &Problem,
    measured: &Measurements,
    runs: usize,
    compute: &Compute,
    duration: Duration,
) -> Result<Duration, Error> {
    let (settings, stop) = (FitSettings::default(), Stop::default());
    let fitting = Fitting::new(problem, measured, &settings, compute)?;
    let (shown, lesson) =
        (&(0..measured.conditions().len()).collect::<Vec<_>>(), fitting.lesson(&stop));
    let trial = |(seed, variant)| Trial { seed, variant, shown };
    let trials: Vec<Trial> =
        (0..runs.max(1) as u64).zip(VARIANTS.iter().cycle()).map(trial).collect();
    let (mut class, batch) = fitting.start(&trials, lesson);
    let mut batch = Some(batch);
    Ok(median_time(duration, || {
        batch = batch.take().map(|mut batch| {
            class.prepare(1, None, &mut batch);
            let terms = batch.forward(&fitting.trainer.terms, lesson);
            let batch = batch.step(terms, 1.0);
            // A GPU has not done the work until something is read back.
            std::hint::black_box(batch.snapshot());
            batch
        });
    }))
}

/// The time of one search of all `networks`, and whether every listing was complete.
pub fn time_search(
    networks: &[Weights],
    search: Search,
    compute: &Compute,
    duration: Duration,
) -> Result<(Duration, bool), Error> {
    let genes = networks.first().map_or(1, Weights::genes);
    let finder = search.resolve(compute.backend(), genes)?.open(genes, compute);
    let mut rngs = vec![seeded(0); networks.len()];
    let mut queries: Vec<Query> = (networks.iter().zip(&mut rngs))
        .map(|(weights, rng)| Query { weights, slack: 0.0, limit: 1 << 16, scatters: false, rng })
        .collect();
    let mut complete = true;
    let time = median_time(duration, || {
        complete =
            finder.find(&mut queries, &Stop::default()).iter().all(|listing| listing.complete);
    });
    Ok((time, complete))
}
