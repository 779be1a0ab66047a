//! The training loop: prepare, forward, backward, step.

mod fitting;
mod searched;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use tbn_core::internal::{Completion, guess};
use tbn_core::{CyclePolicy, Problem, Stop, Targets, Weights, Wiring, seeded};

pub use self::fitting::Fitting;
use self::searched::SearchClass;
use crate::batch::Batch;
use crate::lesson::Lesson;
use crate::recipe::{Recipe, WeightedTerm};
use crate::run::Run;
use crate::{
    Compute, Ending, Error, LossTerm, MarginSettings, PaperSettings, Search, Sum, TrainedRun,
};

/// The runs of one batch, as the host sees them between steps.
pub(crate) trait Class {
    /// Readies `batch` for `epoch`. If an ending is `due`, every run ends.
    fn prepare(&mut self, epoch: usize, due: Option<Ending>, batch: &mut Batch);

    /// Takes in the weighted terms of `epoch`.
    fn record(&mut self, epoch: usize, terms: &[Option<Sum>]);

    fn is_active(&self) -> bool;

    /// Whether the terms of the last epoch are worth a pass, which only the history gains from.
    fn wants_last_pass(&self) -> bool;
}

/// For each of the `runs`, the value of each term.
pub(crate) fn terms_by_run(terms: &[Option<Sum>], runs: usize) -> Vec<Vec<f32>> {
    let by_term: Vec<_> = terms.iter().map(|term| term.as_ref().map(Sum::by_run)).collect();
    let of_run = |run: usize| {
        by_term.iter().map(|term| term.as_ref().map_or(0.0, |values| values[run])).collect()
    };
    (0..runs).map(of_run).collect()
}

/// Trains batches of runs toward one set of targets.
pub struct Trainer<'a> {
    problem: Cow<'a, Problem>,
    compute: Compute,
    recipe: Box<dyn Recipe>,
    /// The method's terms, then the user's own.
    pub(crate) terms: Vec<WeightedTerm>,
    built_in_terms: usize,
    search: Search,
    keeps_history: bool,
    on_epoch: Option<&'a (dyn Fn(usize) + Sync)>,
}

impl<'a> Trainer<'a> {
    /// A trainer for the paper's recipe.
    pub fn paper(
        targets: &'a Targets,
        settings: &PaperSettings,
        compute: &Compute,
    ) -> Result<Self, Error> {
        Self::paper_for(Cow::Owned(targets.into()), settings, compute)
    }

    /// A trainer for one attempt of the margin method, without its finishing stage.
    pub fn margin(
        targets: &'a Targets,
        settings: &MarginSettings,
        avoids_cycles: bool,
        compute: &Compute,
    ) -> Result<Self, Error> {
        let cycles = if avoids_cycles { CyclePolicy::Avoid } else { CyclePolicy::Allow };
        Self::margin_for(Cow::Owned(Problem::from(targets).with_cycles(cycles)), settings, compute)
    }

    #[doc(hidden)]
    pub fn paper_for(
        problem: Cow<'a, Problem>,
        settings: &PaperSettings,
        compute: &Compute,
    ) -> Result<Self, Error> {
        settings.check()?;
        Self::new(problem, Box::new(settings.clone()), compute)
    }

    #[doc(hidden)]
    pub fn margin_for(
        problem: Cow<'a, Problem>,
        settings: &MarginSettings,
        compute: &Compute,
    ) -> Result<Self, Error> {
        settings.check()?;
        Self::new(problem, Box::new(settings.clone()), compute)
    }

    fn new(
        problem: Cow<'a, Problem>,
        recipe: Box<dyn Recipe>,
        compute: &Compute,
    ) -> Result<Self, Error> {
        let terms = recipe.terms(&problem);
        Ok(Self {
            search: Search::Auto.resolve(compute.backend(), problem.genes().len())?,
            problem,
            compute: compute.clone(),
            recipe,
            built_in_terms: terms.len(),
            terms,
            keeps_history: false,
            on_epoch: None,
        })
    }

    /// Adds `weight` times `term` to the loss.
    pub fn with_term(self, weight: f64, term: impl LossTerm + 'static) -> Self {
        self.with_shared_term(weight, Arc::new(term))
    }

    #[doc(hidden)]
    pub fn with_shared_term(mut self, weight: f64, term: Arc<dyn LossTerm>) -> Self {
        self.terms.push((weight as f32, term));
        self
    }

    /// Chooses how spurious states are found.
    pub fn with_search(mut self, search: Search) -> Result<Self, Error> {
        self.search = search.resolve(self.compute.backend(), self.problem.genes().len())?;
        Ok(self)
    }

    /// Allows only the edges of `wiring`, with their signs.
    ///
    /// # Panics
    /// If the wiring names a gene that the targets lack.
    pub fn with_wiring(mut self, wiring: &'a Wiring) -> Self {
        let problem = self.problem.into_owned().with_wiring(Some(wiring.clone()));
        self.problem = Cow::Owned(problem.expect("the wiring is over the targets' genes"));
        self
    }

    /// Keeps each run's loss terms and counts for every epoch, which slows training a little.
    pub fn with_history(mut self) -> Self {
        self.keeps_history = true;
        self
    }

    /// Calls `on_epoch` after each step, with the number of runs in the batch.
    pub fn with_progress(mut self, on_epoch: &'a (dyn Fn(usize) + Sync)) -> Self {
        self.on_epoch = Some(on_epoch);
        self
    }

    /// The names of the loss terms.
    pub fn term_names(&self) -> Vec<String> {
        self.terms.iter().map(|(_, term)| term.name().to_string()).collect()
    }

    /// Refuses a term of the user's that names a gene or a cell type which the problem lacks. In
    /// training such a term would count as 0.
    pub fn check_terms(&self) -> Result<(), Error> {
        if self.own_terms().is_empty() {
            return Ok(());
        }
        let (problem, genes) = (&*self.problem, self.problem.genes().len());
        let completion = &guess(problem, &mut seeded(0));
        let lesson = Lesson { problem, completion, prior_rules: None, stop: &Stop::default() };
        let zeros = Weights::new(vec![0.0; genes * genes], vec![0.0; genes]);
        let batch = Batch::rehearsal(&*self.recipe, lesson, &zeros, &self.compute);
        let mut used = self.own_terms().iter().filter(|term| term.0 != 0.0);
        used.try_for_each(|(_, term)| batch.check_names(&**term, lesson))
    }

    fn own_terms(&self) -> &[WeightedTerm] {
        &self.terms[self.built_in_terms..]
    }

    /// Trains one run for each seed, all in one batch. A run depends on its own seed alone.
    pub fn train(&self, seeds: &[u64], stop: &Stop) -> Vec<TrainedRun> {
        let completion = &Completion::known(&self.problem).expect("targets have no unknown cell");
        self.train_on(Lesson { problem: &self.problem, completion, prior_rules: None, stop }, seeds)
    }

    #[doc(hidden)]
    pub fn train_on(&self, lesson: Lesson, seeds: &[u64]) -> Vec<TrainedRun> {
        if seeds.is_empty() {
            return Vec::new();
        }
        let (runs, batch) = self.start(lesson, seeds);
        let finder = &*self.search.open(lesson.genes(), &self.compute);
        let mut class = SearchClass { trainer: self, lesson, finder, runs };
        self.descend(batch, &mut class, lesson);
        let result =
            |run: Run| run.outcome.map(|outcome| TrainedRun { history: run.history, ..outcome });
        class.runs.into_iter().filter_map(result).collect()
    }

    /// The one loop, for every method, term and backend.
    fn descend(&self, mut batch: Batch, class: &mut dyn Class, lesson: Lesson) {
        let schedule = self.recipe.schedule();
        for epoch in 0..=schedule.epochs {
            let due = (epoch == schedule.epochs).then_some(Ending::Completed);
            let due = due.or(lesson.stop.is_due().then_some(Ending::Stopped));
            class.prepare(epoch, due, &mut batch);
            if !class.is_active() && !class.wants_last_pass() {
                break;
            }
            let terms = batch.forward(&self.terms, lesson);
            class.record(epoch, &terms);
            if !class.is_active() {
                break;
            }
            batch = batch.step(terms, schedule.step_share(epoch));
            self.on_epoch.inspect(|on_epoch| on_epoch(batch.runs()));
        }
    }

    /// The weighted total of the user's own terms on any one network; none without such terms.
    #[doc(hidden)]
    pub fn penalty<'p>(
        &'p self,
        lesson: Lesson<'p>,
        example: &Weights,
    ) -> Option<impl Fn(&Weights) -> f32 + use<'p>> {
        let own = Some(self.own_terms()).filter(|own| own.iter().any(|term| term.0 != 0.0))?;
        let batch = Batch::new(&*self.recipe, lesson, std::slice::from_ref(example), &self.compute);
        let batch = RefCell::new(batch);
        Some(move |weights: &Weights| {
            batch.borrow_mut().load(std::slice::from_ref(weights));
            batch.borrow().penalties(own, lesson)[0]
        })
    }

    pub(crate) fn start<'r>(&'r self, lesson: Lesson<'r>, seeds: &[u64]) -> (Vec<Run<'r>>, Batch) {
        let (mut runs, mut weights) = (Vec::new(), Vec::new());
        for &seed in seeds {
            let mut rng = seeded(seed);
            let coach = self.recipe.coach(lesson, self.search == Search::Sampled, &mut rng);
            let coach = coach.expect("a trainer without a coach is reached only through `Fitting`");
            weights.push(coach.first_weights(&mut rng));
            runs.push(Run::new(lesson, coach, rng));
        }
        let mut batch = Batch::new(&*self.recipe, lesson, &weights, &self.compute);
        batch.set_shrinkage(&runs, lesson);
        (runs, batch.shrink(1.0))
    }
}
