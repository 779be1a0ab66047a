//! Microbenchmarks of a training step and of a search: the median of repeated calls, after a
//! warm-up.

use std::time::{Duration, Instant};

use tbn_core::{Completion, Measurements, Problem, Stop, Weights, seeded};

use crate::boolean::search::Query;
use crate::data::TrainingData;
use crate::model::{ThresholdModel, values};
use crate::training_loop::{EpochHooks, TrainingLoop};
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

/// The median time of `prepare` and a step of `training`, with the weights read back. A GPU has not
/// done the work until then.
fn step_time<Hooks: EpochHooks>(
    training: &TrainingLoop,
    (model, mut hooks): (ThresholdModel, Hooks),
    prepare: fn(&mut Hooks, &ThresholdModel),
    duration: Duration,
) -> Duration {
    let (mut model, mut optimizer) = (Some(model), training.schedule.new_optimizer());
    median_time(duration, || {
        model.iter().for_each(|model| prepare(&mut hooks, model));
        model = model.take().map(|model| training.step(1, model, &mut optimizer, &mut hooks));
        std::hint::black_box(model.as_ref().map(|model| model.constants().map(values)));
    })
}

/// The time of one step of the paper's method on a batch of `runs`, with no spurious states:
/// forward, backward, update, and reading the weights back.
///
/// # Errors
/// None at present: the paper's settings take any targets.
pub fn time_step(
    problem: &Problem,
    runs: usize,
    compute: &Compute,
    duration: Duration,
) -> Result<Duration, Error> {
    let trainer = Trainer::paper(problem, &PaperSettings::default(), compute)?;
    let seeds: Vec<u64> = (0..runs.max(1) as u64).collect();
    let stop = Stop::default();
    let completion = Completion::known(problem).expect("targets have no unknown value");
    let data = TrainingData::new(problem, &completion, &stop);
    let batch = trainer.method.start(&trainer.training, data, &seeds);
    Ok(step_time(&trainer.training, batch, |_, _| (), duration))
}

/// The time of one epoch of a fit on a batch of `runs`, without a fresh start of the levels.
///
/// # Errors
/// None at present: the default settings take any levels.
pub fn time_fit_step(
    problem: &Problem,
    measured: &Measurements,
    runs: usize,
    compute: &Compute,
    duration: Duration,
) -> Result<Duration, Error> {
    let trainer = Trainer::levels(problem, measured, &FitSettings::default(), compute)?;
    let batch = trainer.method.dry_run(&trainer.training, runs.max(1), None);
    Ok(step_time(
        &trainer.training,
        batch,
        |batch, model| _ = batch.before_epoch(1, None, model),
        duration,
    ))
}

/// The time of one search of all `networks`, and whether every listing was complete.
///
/// # Errors
/// If the search cannot take that many genes.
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
