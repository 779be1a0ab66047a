//! What `learn`, `compare` and `sweep` share: the inputs, the device, and runs over threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use tbn_core::{Stop, Targets, Wiring, derive_seed};
use tbn_model::{Backend, Compute, PaperSettings, TrainedRun, Trainer};

use crate::{Config, Error};

/// Hears how far an experiment has come.
pub trait Progress: Sync {
    /// A stage called `name` begins, with `total` units of work.
    fn begin(&self, name: &str, total: u64);
    /// `units` more are done.
    fn advance(&self, units: u64);
}

impl Progress for () {
    fn begin(&self, _: &str, _: u64) {}
    fn advance(&self, _: u64) {}
}

/// Targets and checked settings, with the backend open.
#[derive(Clone)]
pub struct Experiment<'a> {
    pub(crate) targets: &'a Targets,
    pub(crate) config: Config,
    pub(crate) compute: Compute,
    pub(crate) wiring: Option<&'a Wiring>,
    pub(crate) stop: Stop,
    pub(crate) progress: &'a dyn Progress,
    pub(crate) keeps_history: bool,
}

impl<'a> Experiment<'a> {
    /// Checks `config` and opens its backend.
    pub fn new(targets: &'a Targets, config: &Config) -> Result<Self, Error> {
        config.check()?;
        let search = config.search.resolve(config.backend, targets.genes().len())?;
        let compute = Compute::open(config.backend)?;
        let config = Config {
            search,
            tbn_version: Some(env!("CARGO_PKG_VERSION").into()),
            ..config.clone()
        };
        Ok(Self {
            targets,
            config,
            compute,
            wiring: None,
            stop: Stop::default(),
            progress: &(),
            keeps_history: false,
        })
    }

    /// Allows only the edges of `wiring`.
    pub fn with_wiring(mut self, wiring: Option<&'a Wiring>) -> Self {
        self.wiring = wiring;
        self
    }

    /// Ends the work early when `stop` is due.
    pub fn with_stop(mut self, stop: &Stop) -> Self {
        self.stop = stop.clone();
        self
    }

    /// Reports to `progress`.
    pub fn with_progress(mut self, progress: &'a dyn Progress) -> Self {
        self.progress = progress;
        self
    }

    /// The open backend.
    pub fn compute(&self) -> &Compute {
        &self.compute
    }

    pub(crate) fn run_seed(&self, run: usize) -> u64 {
        derive_seed(self.config.seed, run as u64)
    }

    fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.config.threads.unwrap_or_else(cores)
    }

    /// Calls `work` on consecutive ranges of runs, on several threads, and joins the results in
    /// order. After a stop no range but the first is begun.
    pub(crate) fn spread<T: Send>(
        &self,
        runs: usize,
        batch_size: usize,
        work: impl Fn(Range<usize>) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let next = AtomicUsize::new(0);
        let worker = || {
            let starts = std::iter::repeat_with(|| next.fetch_add(batch_size, Ordering::Relaxed));
            let starts =
                starts.take_while(|&start| start < runs && (start == 0 || !self.stop.is_due()));
            starts
                .map(|start| (start, work(start..runs.min(start + batch_size))))
                .collect::<Vec<_>>()
        };
        let mut batches = std::thread::scope(|scope| {
            // A thread that the system refuses leaves its share to the others.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, worker).ok();
            let helpers: Vec<_> =
                (1..self.threads().min(runs.div_ceil(batch_size))).map_while(spawn).collect();
            let mut batches = worker();
            for helper in helpers {
                batches
                    .extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            batches
        });
        batches.sort_by_key(|batch| batch.0);
        batches.into_iter().flat_map(|batch| batch.1).collect()
    }

    /// Applies the settings that both methods' trainers share.
    pub(crate) fn equip<'t>(&'t self, trainer: Trainer<'t>) -> Result<Trainer<'t>, Error> {
        let trainer = trainer.with_search(self.config.search)?;
        let trainer = if self.keeps_history { trainer.with_history() } else { trainer };
        Ok(match self.wiring {
            Some(wiring) => trainer.with_wiring(wiring),
            None => trainer,
        })
    }

    /// Trains `runs` runs of the paper's method in batches, and gives `judge` each one's number,
    /// its outcome, and its share of its batch's time.
    pub(crate) fn train_paper<T: Send>(
        &self,
        stage: &str,
        settings: &PaperSettings,
        runs: usize,
        judge: impl Fn(usize, TrainedRun, f64) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        self.progress.begin(stage, (runs * settings.epochs) as u64);
        let on_epoch = |runs: usize| self.progress.advance(runs as u64);
        let trainer = self
            .equip(Trainer::paper(self.targets, settings, &self.compute)?)?
            .with_progress(&on_epoch);
        Ok(self.spread(runs, self.batch_size(runs), |range| {
            let (start, seeds) =
                (Instant::now(), range.clone().map(|run| self.run_seed(run)).collect::<Vec<_>>());
            let trained = trainer.train(&seeds, &self.stop);
            let seconds = start.elapsed().as_secs_f64() / seeds.len() as f64;
            range.zip(trained).map(|(run, trained)| judge(run, trained, seconds)).collect()
        }))
    }

    /// Equal batches that keep every thread busy and, on a CPU, stay in cache.
    fn batch_size(&self, runs: usize) -> usize {
        let genes = self.targets.genes().len();
        let values = genes * genes.max(self.targets.states().len());
        let (threads, fitting) = match self.config.backend {
            Backend::Wgpu => (1, ((1 << 22) / values).clamp(1, 1024)),
            // Above 64 genes the matrix kernel splits its sums by the padded length, which would
            // let a run's neighbours change its rounding.
            _ if genes > 64 => return 1,
            _ => (self.threads(), ((1 << 15) / values).clamp(1, 64)),
        };
        let rounds = runs.div_ceil(threads * self.config.batch_size.unwrap_or(fitting));
        runs.div_ceil(threads * rounds)
    }
}
