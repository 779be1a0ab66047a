//! The `bench` command.

use std::time::Duration;

use tbn_experiments::internal::Job;
use tbn_experiments::{Timing, bench};
use tbn_model::{Backend, Compute, Error};

use super::common::Reply;
use crate::cli::args::Bench;
use crate::cli::console::Console;
use crate::cli::terminal::{printable, table};
use crate::{Context, Progress};

pub fn run(args: &Bench, console: &Console) -> Result<Reply, crate::Error> {
    Error::check_range("seconds", args.seconds, 0.0, 3600.0)?;
    if cfg!(debug_assertions) {
        console
            .say("warning", "this is a debug build, whose times say nothing of a release build's");
    }
    let mut computes = Vec::new();
    for backend in args.backend.clone().unwrap_or_else(Backend::built_in) {
        match Compute::open(backend) {
            Err(missing) if args.backend.is_none() => console.say("warning", &missing.to_string()),
            opened => computes.push(opened?),
        }
    }
    let context = Context::default().with_progress(console);
    computes.iter().for_each(|compute| Job::new(&context).announce(compute));
    let mut timings = Vec::new();
    for compute in &computes {
        console
            .begin(&compute.backend().to_string(), (args.sizes.len() * args.batches.len()) as u64);
        for &genes in &args.sizes {
            for &batch in &args.batches {
                timings.push(bench(compute, genes, batch, Duration::from_secs_f64(args.seconds))?);
                console.advance(1);
            }
        }
    }

    let json = args.json.then(|| format!("{:#}\n", serde_json::json!({ "timings": timings })));
    Ok(json.unwrap_or_else(|| printable(&in_words(&timings))).into())
}

fn in_words(timings: &[Timing]) -> String {
    let micros = |seconds: Option<f64>| {
        seconds.map_or("–".into(), |seconds| format!("{:.1}", 1e6 * seconds))
    };
    let row = |timing: &Timing| {
        let device = match timing.software {
            true => "software adapter",
            false => timing.adapter.as_str(),
        };
        let labels = [
            timing.backend.to_string(),
            device.into(),
            timing.genes.to_string(),
            timing.batch.to_string(),
        ];
        labels
            .into_iter()
            .chain(
                [Some(timing.step), timing.tensor, timing.pruned, Some(timing.sampled), timing.fit]
                    .map(micros),
            )
            .collect()
    };
    let headings =
        ["backend", "device", "genes", "batch", "step", "tensor", "pruned", "sampled", "fit"]
            .map(String::from);
    let rows: Vec<Vec<String>> =
        [headings.into()].into_iter().chain(timings.iter().map(row)).collect();
    table("", &rows)
        + "\nMedian microseconds for one run of the batch, on one thread. `fit` is an epoch on 64 conditions.\nA dash is a job too large to finish.\n"
}
