//! The way in to everything that trains.

use std::sync::Arc;

use tbn_core::Problem;
use tbn_formats::Input;
use tbn_model::{Backend, LossTerm};

use crate::fit::FitSetup;
use crate::job::Job;
use crate::scores::{compare, scoring_config, sweep};
use crate::setup::Setup;
use crate::store::{self, Kind, ResultFolder};
use crate::terms::{LARGEST_WEIGHT, Term, term_error};
use crate::{
    Config, Context, Error, Fitted, Inputs, Learned, Method, NoteKind, Scores, documents, learn,
    save,
};

/// Learns networks, with the settings of a [`Config`] and any loss terms of your own.
///
/// Nothing is checked until it is given [`Inputs`], and then everything is, before any training.
///
/// ```
/// # use tbn_experiments::*;
/// let learned = Learner::new().runs(2).seed(7).learn(Example::FosGrn)?;
/// assert_eq!(learned.outcome.name(), "exact");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Learner<'a> {
    config: Config,
    terms: Vec<(f64, Arc<dyn LossTerm>)>,
    reference: Option<Input>,
    context: Context<'a>,
}

impl From<Config> for Learner<'_> {
    fn from(config: Config) -> Self {
        Self { config, ..Self::default() }
    }
}

impl<'a> Learner<'a> {
    /// A learner with the default settings. [`Learner::from`] takes a config.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes this many runs. The distinct networks of those that fit are the ensemble.
    pub fn runs(mut self, runs: usize) -> Self {
        self.config.runs = Some(runs);
        self
    }

    /// Sets the source of all randomness.
    pub fn seed(mut self, seed: u64) -> Self {
        self.config.seed = seed;
        self
    }

    /// Computes the tensors there. Its Cargo feature must be on.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.config.backend = backend;
        self
    }

    /// Ends the work after this long, with the best network or the scores that it has by then.
    pub fn time_limit(mut self, seconds: f64) -> Self {
        self.config.time_limit = Some(seconds);
        self
    }

    /// Has [`learn`](Self::learn) take about this `share` of the known values to be wrong, and
    /// correct as few as it can.
    pub fn noise(mut self, share: f64) -> Self {
        self.config.noise = Some(share);
        self
    }

    /// Also scores predictions, by holding out the conditions in this many `folds`.
    pub fn cross_validate(mut self, folds: usize) -> Self {
        self.config.cross_validate = Some(folds);
        self
    }

    /// Adds `weight` times `term` to the loss of every run. Finishing then makes no change that
    /// raises it, and among networks that are otherwise as good, the one with the lower value wins.
    pub fn with_term(mut self, weight: f64, term: impl LossTerm + 'static) -> Self {
        self.terms.push((weight, Arc::new(term)));
        self
    }

    /// Adds `weight` times a `formula` to the loss, as [`with_term`](Self::with_term) does a term in
    /// Rust. It takes the place of the config's term of this `name`, and is saved with the result.
    ///
    /// ```
    /// # use tbn_experiments::*;
    /// let learner = Learner::new().runs(1).with_formula("inhibition", 0.1, "sum(relu(-W))");
    /// assert!(learner.learn(Example::FosGrn)?.runs[0].terms["inhibition"] > 0.0);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn with_formula(
        mut self,
        name: impl Into<String>,
        weight: f64,
        formula: impl Into<String>,
    ) -> Self {
        self.config.terms.insert(name.into(), Term::new(weight, formula));
        self
    }

    /// Compares the edges of the best network with these.
    pub fn with_reference(self, edges: impl Into<Input>) -> Self {
        Self { reference: Some(edges.into()), ..self }
    }

    /// Works in `context`, which can show progress, stop the work and save its result.
    pub fn with_context(self, context: Context<'a>) -> Self {
        Self { context, ..self }
    }

    /// The problem that [`learn`](Self::learn) would take from `inputs` and the config. Its notes
    /// go to the context's listener.
    ///
    /// # Errors
    /// If a setting is out of range, or an input cannot be read or contradicts itself.
    pub fn read(&self, inputs: impl Into<Inputs>) -> Result<Problem, Error> {
        self.config.check()?;
        let problem = inputs.into().read(&self.config, &mut Job::new(&self.context))?;
        Ok(self.config.apply_to(problem))
    }

    /// The problem that [`fit`](Self::fit) would take. It has measurements, on which the gradient
    /// of a loss term can be checked.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_levels(&self, inputs: impl Into<Inputs>) -> Result<Problem, Error> {
        self.config.check()?;
        inputs.into().read_levels(&self.config, &mut Job::new(&self.context))
    }

    /// Learns networks that fit `inputs`, and proves what can be proven of them. That none fits is
    /// no error: see [`Learned::outcome`].
    ///
    /// # Errors
    /// As for [`read`](Self::read). Also if the backend is missing, the method cannot take the
    /// problem or its size, a loss term names what the problem lacks, or the context's folder
    /// cannot be written.
    pub fn learn(&self, inputs: impl Into<Inputs>) -> Result<Learned, Error> {
        let (mut job, setup) = self.set_up(&inputs.into())?;
        if self.config.paper.early_stop && self.config.method != Some(Method::Paper) {
            job.say(NoteKind::Note, "the option `early_stop` changes only the paper's method; the margin method always keeps its best network");
        }
        self.note_unused(Kind::Learn, &mut job);
        learn::check(&setup)?;
        let reference = job.read_edges(self.reference.as_ref(), setup.problem.genes())?;
        let folder = begin(&job, &setup, Kind::Learn)?;
        let learned = learn::run(&setup)?.with_reference(reference.as_ref());
        documents::advice::notes(&learned).for_each(|(kind, text)| job.say(kind, text));
        job.deliver(learned, folder)
    }

    /// Fits an ensemble to levels that were measured under treatments. It is scored, and never
    /// exact.
    ///
    /// # Errors
    /// As for [`learn`](Self::learn), or if every run diverges.
    pub fn fit(&self, inputs: impl Into<Inputs>) -> Result<Fitted, Error> {
        let (inputs, mut job) = (inputs.into(), self.checked_job()?);
        let problem = inputs.read_levels(&self.config, &mut job)?;
        let setup = self.setup_of(problem.clone(), &inputs, &mut job)?;
        self.note_unused(Kind::Fit, &mut job);
        let fit = FitSetup::new(setup, problem.measurements().expect("levels were read"))?;
        let folder = begin(&job, &fit.setup, Kind::Fit)?;
        let fitted = fit.run()?;
        documents::fitted::notes(&fitted).for_each(|(kind, text)| job.say(kind, text));
        job.deliver(fitted, folder)
    }

    /// Scores each of the config's methods over many runs, as in the paper's table.
    ///
    /// # Errors
    /// As for [`learn`](Self::learn), for any of the methods.
    pub fn compare(&self, inputs: impl Into<Inputs>) -> Result<Scores, Error> {
        let (mut job, setup) = self.set_up(&inputs.into())?;
        self.note_unused(Kind::Compare, &mut job);
        compare::check(&setup)?;
        let folder = begin(&job, &setup, Kind::Compare)?;
        let scores = Scores {
            methods: compare::run(&setup)?,
            ..Scores::none_yet(&setup, scoring_config(&setup), false)
        };
        if !scores.is_finished() {
            let cause = self.why_unfinished();
            job.say(
                NoteKind::Note,
                format!("{cause}; only the methods that had finished are scored"),
            );
        }
        job.deliver(scores, folder)
    }

    /// Scores one method at each value of the config's `sweep`. With a destination, it saves as it
    /// goes, and the same call resumes from there.
    ///
    /// # Errors
    /// As for [`learn`](Self::learn), at any of the values, or if the folder holds another
    /// unfinished sweep.
    pub fn sweep(&self, inputs: impl Into<Inputs>) -> Result<Scores, Error> {
        let (mut job, setup) = self.set_up(&inputs.into())?;
        self.note_unused(Kind::Sweep, &mut job);
        let nothing_yet = Scores::none_yet(&setup, sweep::config(&setup)?, true);
        if !sweep::keeps_networks(&setup, &nothing_yet.config) {
            job.say(NoteKind::Note, "this sweep has too many values and genes to keep each value's best network; `learn` gives that of one value");
        }
        let resumable = self.context.destination.as_ref().and_then(|place| place.unless_replaced());
        let (folder, mut points) = match resumable
            .map(|path| store::resume(path, &nothing_yet))
            .transpose()?
            .flatten()
        {
            Some((folder, done)) => {
                job.say(NoteKind::Note, format!("resuming after {} finished values", done.len()));
                self.context.progress.ready();
                (Some(folder), done)
            }
            None => (begin(&job, &setup, Kind::Sweep)?, Vec::new()),
        };
        let with = |points| Scores { points, ..nothing_yet.clone() };
        sweep::run(&setup, nothing_yet.config.clone(), &mut points, |points| {
            folder.iter().try_for_each(|folder| save::keep(&mut with(points.to_vec()), folder))
        })?;
        let scores = with(points);
        if !scores.is_finished() {
            let way_on = folder.as_ref().map_or("only the values that had finished are scored".into(), |folder| {
                let path = folder.path().display();
                format!("to resume, repeat it with the option `out = {path}` and without the option `force`")
            });
            job.say(NoteKind::Note, format!("{}; {way_on}", self.why_unfinished()));
        }
        job.deliver(scores, folder)
    }

    fn why_unfinished(&self) -> &'static str {
        if self.context.stop.is_requested() { "interrupted" } else { "stopped at the time limit" }
    }

    fn checked_job(&self) -> Result<Job<'_>, Error> {
        let job = Job::resting_on(&self.context, &self.config.source);
        self.config.check()?;
        for (weight, term) in &self.terms {
            tbn_model::Error::check_range(
                "a loss term's weight",
                *weight,
                -LARGEST_WEIGHT,
                LARGEST_WEIGHT,
            )?;
            if self.config.terms.contains_key(term.name()) {
                let message = format!(
                    "the term `{}` is both a formula and written in Rust; rename one",
                    term.name()
                );
                return Err(term_error(&self.config.terms, term.name(), message));
            }
        }
        Ok(job)
    }

    fn setup_of(
        &self,
        problem: Problem,
        inputs: &Inputs,
        job: &mut Job,
    ) -> Result<Setup<'_>, Error> {
        let setup = Setup {
            name: inputs.name(),
            terms: self.terms.clone(),
            stop: job.stop_after(self.config.time_limit),
            progress: self.context.progress,
            ..Setup::new(problem, &self.config)?
        };
        job.announce(&setup.compute);
        for term in setup.formulas.terms().iter().filter(|it| !it.has_gradient) {
            let name = &term.name;
            job.say(NoteKind::Note, format!("no gradient leads from the term `{name}` to the weights, so training does not follow it; a comparison has none, and `relu` or `sigmoid` can take its place"));
        }
        Ok(setup)
    }

    fn set_up(&self, inputs: &Inputs) -> Result<(Job<'_>, Setup<'_>), Error> {
        let mut job = self.checked_job()?;
        let setup = self.setup_of(inputs.read(&self.config, &mut job)?, inputs, &mut job)?;
        Ok((job, setup))
    }

    /// Says which settings do not apply to this `kind` of work.
    fn note_unused(&self, kind: Kind, job: &mut Job) {
        let Config { paper, cross_validate, noise, scale, time, cell_line, .. } = &self.config;
        let (scores, learns) = (matches!(kind, Kind::Compare | Kind::Sweep), kind == Kind::Learn);
        let reads_levels = *scale || time.is_some() || cell_line.is_some();
        let unused = [
            (
                scores && paper.early_stop,
                "`paper.early_stop`",
                "the paper's method reports its last epoch",
            ),
            (
                scores && cross_validate.is_some(),
                "`cross_validate`",
                "only `learn` and `fit` hold conditions out",
            ),
            (
                !learns && self.reference.is_some(),
                "the reference",
                "only `learn` compares its edges",
            ),
            (!learns && noise.is_some(), "`noise`", "only `learn` corrects values"),
            (
                kind != Kind::Fit && reads_levels,
                "`scale`, `time` or `cell_line`",
                "only `fit` reads levels",
            ),
        ];
        for (_, setting, reason) in unused.into_iter().filter(|setting| setting.0) {
            job.say(NoteKind::Note, format!("{setting} is not used here: {reason}"));
        }
    }
}

/// Takes the folder, if there is to be one, and shows that it takes the inputs.
fn begin(job: &Job, setup: &Setup, kind: Kind) -> Result<Option<ResultFolder>, Error> {
    job.begin_with(kind, || store::inputs_and_config(&setup.problem, &setup.config))
}
