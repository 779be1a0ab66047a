//! The request of `bench`.

use std::time::Duration;

use strum::VariantArray;
use tbn_model::{Backend, Compute};
use tbn_report::{Cell, Table, row};

use super::reply::Reply;
use crate::bench::{Timing, bench};
use crate::job::Job;
use crate::options::one_of;
use crate::{Context, Error, NoteKind};

#[derive(clap::Args)]
pub struct Bench {
    /// The backends, separated by commas [default: all that are built in]
    #[arg(long, value_parser = one_of(Backend::VARIANTS), value_delimiter = ',', value_name = "NAMES")]
    backend: Option<Vec<Backend>>,
    /// The numbers of genes
    #[arg(long, value_delimiter = ',', default_value = "8,13,20", value_name = "A,B,…")]
    sizes: Vec<usize>,
    /// The numbers of runs in a batch
    #[arg(long, value_delimiter = ',', default_value = "1,30", value_name = "A,B,…")]
    batches: Vec<usize>,
    /// About how long to time each job
    #[arg(long, default_value_t = 0.2, value_name = "SECONDS")]
    seconds: f64,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

impl Bench {
    pub(super) fn run(self, context: &Context) -> Result<Reply, Error> {
        tbn_model::Error::check_range("seconds", self.seconds, 0.0, 3600.0)?;
        let (mut job, mut computes, mut timings) = (Job::new(context), Vec::new(), Vec::new());
        if cfg!(debug_assertions) {
            job.say(
                NoteKind::Warning,
                "this is a debug build, whose times say nothing of a release build's",
            );
        }
        for backend in self.backend.clone().unwrap_or_else(Backend::built_in) {
            match Compute::open(backend) {
                Err(missing) if self.backend.is_none() => {
                    job.say(NoteKind::Warning, missing.to_string())
                }
                opened => computes.push(opened?),
            }
        }
        computes.iter().for_each(|compute| job.announce(compute));
        for compute in &computes {
            context
                .progress
                .begin(compute.backend().into(), (self.sizes.len() * self.batches.len()) as u64);
            for &genes in &self.sizes {
                for &batch in &self.batches {
                    timings.push(bench(
                        compute,
                        genes,
                        batch,
                        Duration::from_secs_f64(self.seconds),
                    )?);
                    context.progress.advance(1);
                }
            }
        }
        let json = self.json.then(|| format!("{:#}\n", serde_json::json!({ "timings": timings })));
        Ok(json.or_else(|| table(&timings).for_terminal("")).unwrap_or_default().into())
    }
}

fn table<'a>(timings: &'a [Timing]) -> Table<'a> {
    let micros = |seconds: Option<f64>| {
        Cell::from(seconds.map_or("–".into(), |it| format!("{:.1}", 1e6 * it)))
    };
    let row = move |it: &'a Timing| {
        let device = if it.software { "software adapter" } else { &it.adapter };
        let times = [Some(it.step), it.tensor, it.pruned, Some(it.sampled), it.fit].map(micros);
        [row![it.backend.to_string(), device, it.genes, it.batch], times.into()].concat()
    };
    let headings =
        ["backend", "device", "genes", "batch", "step", "tensor", "pruned", "sampled", "fit"];
    let legend = [
        "Median microseconds for one run of the batch, on one thread. `fit` is an epoch on 64 conditions.",
        "A dash is a job too large to finish.",
    ];
    Table::new(headings, timings.iter().map(row)).listing(usize::MAX, 0).legend(legend)
}
