//! What the commands that train share: checked inputs, the device, and runs over threads.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use tbn_core::{Completion, Network, Problem, Stop, Weights, derive_seed};
use tbn_formula::Program;
use tbn_model::{Backend, Compute, LossTerm, MarginLoss, TrainedRun, Trainer};

use crate::terms::{compile, term_error};
use crate::{Config, Error, Method, Progress, threads};

/// The most states × genes², which keeps an epoch, and so the wait after a stop, to about a second.
const MOST_PRODUCTS: usize = 1 << 32;
/// The values of one tensor of a batch: few enough to stay in a CPU's cache, and at most what fills
/// a GPU. Autodiff keeps some six such tensors for each step.
const CPU_BATCH_VALUES: usize = 1 << 16;
const MOST_BATCH_VALUES: usize = 1 << 22;
/// Beyond this many runs a batch saves no more overhead.
const CPU_BATCH_RUNS: usize = 64;
const GPU_BATCH_RUNS: usize = 1024;

/// A problem and checked settings, with the backend open.
#[derive(Clone)]
pub(crate) struct Setup<'a> {
    /// What a page calls the problem.
    pub name: String,
    pub problem: Arc<Problem>,
    pub config: Config,
    pub compute: Compute,
    /// The config's formulas, without their weights.
    pub formulas: Arc<Program>,
    /// The terms that are written in Rust.
    pub terms: Vec<(f64, Arc<dyn LossTerm>)>,
    pub stop: Stop,
    pub progress: &'a dyn Progress,
    pub keeps_history: bool,
}

impl Setup<'_> {
    /// Checks `config` and opens its backend.
    pub fn new(problem: Problem, config: &Config) -> Result<Self, Error> {
        config.check()?;
        let problem = config.apply_to(problem);
        let config = Config {
            search: config.search.resolve(config.backend, problem.genes().len())?,
            spurious: Some(problem.spurious()),
            tbn_version: Some(env!("CARGO_PKG_VERSION").into()),
            ..config.clone()
        };
        Ok(Self {
            name: String::new(),
            formulas: compile(&config.terms, &problem)?.into(),
            problem: problem.into(),
            compute: Compute::open(config.backend)?,
            config,
            terms: Vec::new(),
            stop: Stop::default(),
            progress: &(),
            keeps_history: false,
        })
    }

    /// Refuses a method that cannot take some part of the problem, and a term that names what it
    /// lacks.
    pub fn check_method(&self, method: Method) -> Result<(), Error> {
        let (problem, rows) = (&self.problem, self.problem.evidence().rows());
        let is_baseline = !matches!(method, Method::Paper | Method::Margin);
        let parts = [
            (rows.iter().any(|row| row.pattern.unknown() > 0 && !row.is_absent), "unknown values"),
            (rows.iter().any(|row| !row.mutant.is_wild_type()), "mutants"),
            (rows.iter().any(|row| row.is_absent), "absent rows"),
            (rows.iter().any(|row| row.is_transient), "transient rows"),
            (!problem.evidence().series().is_empty(), "a series"),
            (!problem.evidence().paths().is_empty(), "paths"),
            (problem.wiring().is_some_and(|wiring| wiring.required().len() > 0), "required edges"),
            (problem.prior().is_some(), "a prior"),
            (
                problem.evidence().plain_states().is_none()
                    && problem.evidence().paths().is_empty()
                    && Completion::known(problem).is_none()
                    && rows.iter().all(|row| row.pattern.unknown() == 0),
                "repeated rows",
            ),
        ];
        if !is_baseline {
            self.check_size()?;
        }
        let refused: Vec<&str> = parts
            .into_iter()
            .filter(|part| part.0 && method != Method::Margin)
            .map(|part| part.1)
            .collect();
        if !refused.is_empty() {
            let cause = format!(
                "is {method}, which cannot take {}; only the margin method can: pass the option `method = margin`, or the option `methods = margin` to `compare`",
                refused.join(", ")
            );
            return Err(Error::Setting { key: "method", cause });
        }
        if is_baseline && problem.wiring().is_some() {
            let cause = format!(
                "is set, but {method} cannot follow a wiring; pass the option `methods = paper,margin`"
            );
            return Err(Error::Setting { key: "wiring", cause });
        }
        if is_baseline || !self.has_own_terms() {
            return Ok(());
        }
        self.trainer(method)?.check_terms(&self.stop).map_err(|it| self.placed(it))
    }

    pub fn has_own_terms(&self) -> bool {
        !self.terms.is_empty() || !self.config.terms.is_empty()
    }

    /// `error`, with the place of its formula if it is about one.
    pub fn placed(&self, error: tbn_model::Error) -> Error {
        match &error {
            tbn_model::Error::Term { term, .. } => {
                term_error(&self.config.terms, term, error.to_string())
            }
            _ => error.into(),
        }
    }

    fn check_size(&self) -> Result<(), Error> {
        let (evidence, genes) = (self.problem.evidence(), self.problem.genes().len());
        let steps: usize = evidence.series().iter().map(|series| series.steps.len()).sum();
        let (states, most) = (evidence.rows().len() + steps, MOST_PRODUCTS / genes.pow(2));
        let cause = format!(
            "has {states} states and steps, but a network of {genes} genes is trained on at most {most}; use fewer of either"
        );
        if states > most { Err(Error::Setting { key: "table", cause }) } else { Ok(()) }
    }

    /// Whether a network is trained even for a table that none fits.
    pub fn wants_closest(&self) -> bool {
        self.config.wrong_share().is_some()
    }

    pub fn run_seed(&self, run: usize) -> u64 {
        derive_seed(self.config.seed, run as u64)
    }

    pub fn threads(&self) -> usize {
        threads::count(self.config.threads)
    }

    /// The most runs in one batch, if each has tensors of this many `rows` of genes.
    pub fn batch_capacity(&self, rows: usize) -> usize {
        self.capacity_for(self.problem.genes().len() * self.problem.genes().len().max(rows))
    }

    /// The most runs in one batch, if a run's largest tensor has this many `values`.
    pub fn capacity_for(&self, values: usize) -> usize {
        let suited = match self.config.backend {
            Backend::Wgpu => GPU_BATCH_RUNS,
            _ => CPU_BATCH_RUNS.min(CPU_BATCH_VALUES / values),
        };
        self.config.batch_size.unwrap_or(suited).min(MOST_BATCH_VALUES / values).max(1)
    }

    /// The threads that train. A GPU takes one batch at a time.
    pub fn training_threads(&self) -> usize {
        if self.config.backend == Backend::Wgpu { 1 } else { self.threads() }
    }

    /// Calls `work` on equal batches of at most `capacity` runs that keep every thread busy, and
    /// joins the results in order. After a `stop` the last ones are missing.
    pub fn in_batches<T: Send>(
        &self,
        runs: usize,
        capacity: usize,
        stop: &Stop,
        work: impl Fn(Range<usize>) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let threads = self.training_threads();
        let size = runs.div_ceil(threads * runs.div_ceil(threads * capacity).max(1)).max(1);
        let batch = |number: usize| work(number * size..runs.min((number + 1) * size));
        threads::map(runs.div_ceil(size), threads, stop, batch).into_iter().flatten().collect()
    }

    /// The trainer of the paper's method, or else of the margin method.
    pub fn trainer(&self, method: Method) -> Result<Trainer<'_>, Error> {
        if method != Method::Paper {
            return self.margin_trainer(self.config.margin.loss);
        }
        self.equipped(Trainer::paper(&self.problem, &self.config.paper, &self.compute)?)
    }

    /// The trainer of the margin method with this `loss`.
    pub fn margin_trainer(&self, loss: MarginLoss) -> Result<Trainer<'_>, Error> {
        let mut settings = self.config.margin.clone();
        settings.loss = loss;
        self.equipped(Trainer::margin(&self.problem, &settings, &self.compute)?)
    }

    /// `trainer` with the config's search, a history if one is kept, and the user's terms.
    fn equipped<'t>(&self, trainer: Trainer<'t>) -> Result<Trainer<'t>, Error> {
        let trainer = trainer.with_search(self.config.search)?;
        let trainer = if self.keeps_history { trainer.with_history() } else { trainer };
        Ok(self.with_terms(trainer))
    }

    /// `trainer` with the user's own loss terms.
    pub fn with_terms<'t, M>(&self, trainer: Trainer<'t, M>) -> Trainer<'t, M> {
        let weights = self.config.terms.values().map(|term| term.weight);
        let trainer = trainer.with_formulas(self.formulas.clone(), weights);
        self.terms
            .iter()
            .fold(trainer, |trainer, (weight, term)| trainer.with_term(*weight, term.clone()))
    }

    /// Trains `runs` runs of the paper's method in batches, and gives `judge` each one's number,
    /// its outcome, and its share of its batch's time.
    pub fn train_paper<T: Send>(
        &self,
        stage: &str,
        runs: usize,
        judge: impl Fn(&Trainer, usize, TrainedRun, f64) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        self.progress.begin(stage, (runs * self.config.paper.epochs) as u64);
        let on_epoch = |runs: usize| self.progress.advance(runs as u64);
        let trainer = self.trainer(Method::Paper)?.with_progress(&on_epoch);
        // Above 64 genes the CPU's matrix kernel splits its sums by the padded number of spurious
        // states, which would let a run's neighbours change its rounding.
        let is_alone = self.problem.genes().len() > 64 && self.config.backend != Backend::Wgpu;
        let capacity =
            if is_alone { 1 } else { self.batch_capacity(self.problem.evidence().rows().len()) };
        Ok(self.in_batches(runs, capacity.min(trainer.most_runs()), &self.stop, |range| {
            let (start, seeds) =
                (Instant::now(), range.clone().map(|run| self.run_seed(run)).collect::<Vec<_>>());
            let trained = trainer.train(&seeds, &self.stop);
            let seconds = start.elapsed().as_secs_f64() / seeds.len() as f64;
            range
                .zip(trained)
                .map(|(run, trained)| judge(&trainer, run, trained, seconds))
                .collect()
        }))
    }

    pub fn network_of(&self, weights: &Weights) -> Network {
        weights
            .to_network(self.problem.genes())
            .expect("a run's result is finite, even if it diverged later")
    }
}
