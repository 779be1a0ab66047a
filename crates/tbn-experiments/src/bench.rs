//! The time of a training step and of each search, for choosing a backend.

use std::collections::BTreeSet;
use std::time::Duration;

use rand::RngExt;
use serde::Serialize;
use tbn_core::{
    Evidence, Gene, Measurement, Measurements, Mutant, Problem, Rng, State, Weights, seeded,
};
use tbn_model::{Backend, Compute, Search, time_fit_step, time_search, time_step};

use crate::Error;

/// As many targets as FOS-GRN has.
const TARGETS: usize = 10;
/// A tensor search of more states than this, over all runs of a batch, is not timed.
const TENSOR_STATES: f64 = (1u64 << 26) as f64;

/// The conditions of the fit that is timed, and the most levels that its batch may have.
const CONDITIONS: usize = 64;
const MOST_LEVELS: usize = 1 << 22;

/// Median seconds for one run of a batch.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Timing {
    /// The backend.
    pub backend: Backend,
    /// What did the computing.
    pub adapter: String,
    /// Whether that was a program imitating a GPU.
    pub software: bool,
    /// The number of genes.
    pub genes: usize,
    /// The runs in the batch.
    pub batch: usize,
    /// A step of the paper's method.
    pub step: f64,
    /// The tensor search, unless there are too many states.
    pub tensor: Option<f64>,
    /// The pruned search, unless it was cut off. It runs on the host under every backend.
    pub pruned: Option<f64>,
    /// The sampled search, which runs on the host too.
    pub sampled: f64,
    /// An epoch of a fit to 64 conditions, unless the batch is too large.
    pub fit: Option<f64>,
}

/// Random levels of every fourth gene, under each combination of the first six.
fn random_levels(genes: &[String], rng: &mut Rng) -> Measurements {
    let readouts: Vec<Gene> = Gene::all(genes.len()).rev().step_by(4).collect();
    let condition = |number: usize| {
        let held = Gene::all(genes.len().min(CONDITIONS.ilog2() as usize));
        let mutant = held.fold(Mutant::default(), |mutant, gene| {
            mutant.with(gene, number >> gene.index() & 1 == 1)
        });
        Measurement::new(
            String::new(),
            mutant,
            readouts.iter().map(|_| Some(rng.random())).collect(),
        )
    };
    let conditions: Vec<Measurement> = (0..CONDITIONS).map(condition).collect();
    Measurements::new(genes.to_vec(), readouts, &conditions)
}

/// Times each job for about `duration` on one thread, with random targets and dense random weights.
///
/// # Errors
/// Unless there are 1 to 1000 genes, and a batch of at most 4096 runs and 2²⁴ weights.
pub fn bench(
    compute: &Compute,
    genes: usize,
    batch: usize,
    duration: Duration,
) -> Result<Timing, Error> {
    tbn_model::Error::check_range("genes", genes as f64, 1.0, 1000.0)?;
    tbn_model::Error::check_range(
        "batch",
        batch as f64,
        1.0,
        ((1 << 24) / (genes * genes)).min(4096) as f64,
    )?;
    let mut rng = seeded(0);
    let states: BTreeSet<State> = (0..TARGETS).map(|_| State::random(genes, &mut rng)).collect();
    let names = (0..genes).map(|gene| format!("g{gene}")).collect();
    let targets =
        Evidence::of_states(names, states.into_iter().collect()).expect("the states are distinct");
    let mut draw = |count: usize| (0..count).map(|_| rng.random_range(-1.0..1.0)).collect();
    let networks: Vec<Weights> =
        (0..batch).map(|_| Weights::new(draw(genes * genes), draw(genes))).collect();

    let per_run = |time: Duration| time.as_secs_f64() / batch as f64;
    let search = |search| time_search(&networks, search, compute, duration);
    let is_small = batch as f64 * (genes as f64).exp2() <= TENSOR_STATES;
    let (pruned, is_complete) = search(Search::Pruned)?;
    let measured = random_levels(targets.genes(), &mut rng);
    let problem = Problem::of_levels(measured.clone())?;
    let fit = (batch * CONDITIONS * genes <= MOST_LEVELS)
        .then(|| time_fit_step(&problem, &measured, batch, compute, duration));
    Ok(Timing {
        fit: fit.transpose()?.map(per_run),
        backend: compute.backend(),
        adapter: compute.adapter().into(),
        software: compute.is_software(),
        genes,
        batch,
        step: per_run(time_step(&Problem::new(targets), batch, compute, duration)?),
        tensor: is_small
            .then(|| search(Search::Tensor))
            .transpose()?
            .map(|(time, _)| per_run(time)),
        pruned: is_complete.then(|| per_run(pruned)),
        sampled: per_run(search(Search::Sampled)?.0),
    })
}
