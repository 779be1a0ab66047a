//! The way in to training: a method over the one loop, with any loss terms of the user's.

use std::sync::Arc;

use tbn_core::{Completion, Measurements, Problem, Stop, guess, seeded};
use tbn_formula::Program;

use crate::boolean::{BooleanMethod, Settings};
use crate::data::TrainingData;
use crate::levels::LevelsMethod;
use crate::levels::run_spec::{RunSpec, Variant};
use crate::levels::sparsity::StepCost;
use crate::loss::{Formula, WeightedTerm};
use crate::own_terms::steps_of;
use crate::pass::Data;
use crate::training_loop::TrainingLoop;
use crate::{
    Compute, Error, FitSettings, LossTerm, MarginSettings, OwnTerms, PaperSettings, Search,
    TrainedRun,
};

/// Trains batches of runs by one method.
///
/// ```
/// # use tbn_core::{Evidence, Problem, Stop};
/// # use tbn_model::*;
/// let targets = Evidence::of_states(vec!["A".into(), "B".into()], vec!["10".parse()?, "01".parse()?])?;
/// let problem = Problem::new(targets);
/// let trainer = Trainer::paper(&problem, &PaperSettings::default(), &Compute::open(Backend::Flex)?)?;
/// let runs = trainer.train(&[1, 2, 3], &Stop::default());
/// assert!(runs.iter().all(|run| run.ending == Ending::Completed));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Trainer<'a, Method = BooleanMethod<'a>> {
    pub(crate) method: Method,
    pub(crate) training: TrainingLoop<'a>,
}

impl<'a, Method> Trainer<'a, Method> {
    /// Adds `weight` times `term` to the loss.
    pub fn with_term(mut self, weight: f64, term: Arc<dyn LossTerm>) -> Self {
        self.training.terms.push(WeightedTerm(weight as f32, term));
        self
    }

    /// Adds each term of `program` to the loss, times its one of the `weights`.
    ///
    /// # Panics
    /// If the trainer already has a term of the user's.
    pub fn with_formulas(
        mut self,
        program: Arc<Program>,
        weights: impl Iterator<Item = f64>,
    ) -> Self {
        assert!(self.training.all_own_terms().is_empty(), "formulas come first");
        let term = |(position, weight)| {
            WeightedTerm::new(weight, Formula { program: program.clone(), position })
        };
        self.training.terms.extend((0..program.terms().len()).zip(weights).map(term));
        self.training.program = Some(program);
        self
    }

    /// The most runs in one batch, as far as the formulas limit that.
    pub fn most_runs(&self) -> usize {
        self.training.most_runs()
    }

    /// Keeps each run's loss terms and counts for every epoch, which slows training a little.
    pub fn with_history(mut self) -> Self {
        self.training.keeps_history = true;
        self
    }

    /// Calls `on_epoch` after each step, with the number of runs in the batch.
    pub fn with_progress(mut self, on_epoch: &'a (dyn Fn(usize) + Sync)) -> Self {
        self.training.on_epoch = Some(on_epoch);
        self
    }

    /// The names of the loss terms. A built-in term yields its name to a formula, and is then
    /// `built_in_NAME`.
    pub fn term_names(&self) -> Vec<String> {
        let TrainingLoop { terms, built_in_terms, program, .. } = &self.training;
        let is_taken =
            |name: &str| program.iter().flat_map(|it| it.terms()).any(|it| it.name == name);
        let name = |(position, name)| match position < *built_in_terms && is_taken(name) {
            true => format!("built_in_{name}"),
            false => name.to_string(),
        };
        terms.iter().map(|term| term.1.name()).enumerate().map(name).collect()
    }
}

impl<'a> Trainer<'a> {
    /// A trainer for the paper's method.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn paper(
        problem: &'a Problem,
        settings: &PaperSettings,
        compute: &Compute,
    ) -> Result<Self, Error> {
        settings.check()?;
        Self::new(problem, Settings::Paper(settings.clone()), compute)
    }

    /// A trainer for one attempt of the margin method, without its finishing stage.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn margin(
        problem: &'a Problem,
        settings: &MarginSettings,
        compute: &Compute,
    ) -> Result<Self, Error> {
        settings.check()?;
        Self::new(problem, Settings::Margin(settings.clone()), compute)
    }

    fn new(problem: &'a Problem, settings: Settings, compute: &Compute) -> Result<Self, Error> {
        let method = BooleanMethod { problem, settings, search: Search::Auto };
        Self { training: method.training_loop(compute), method }.with_search(Search::Auto)
    }

    /// Chooses how spurious states are found.
    ///
    /// # Errors
    /// If the search cannot take that many genes.
    pub fn with_search(mut self, search: Search) -> Result<Self, Error> {
        self.method.search =
            search.resolve(self.training.compute.backend(), self.method.problem.genes().len())?;
        Ok(self)
    }

    /// Refuses a term of the user's that names what the problem lacks, and a formula that is too
    /// large or is not finite where training starts.
    ///
    /// # Errors
    /// If there is such a term.
    pub fn check_terms(&self, stop: &Stop) -> Result<(), Error> {
        if self.training.all_own_terms().is_empty() {
            return Ok(());
        }
        let completion = guess(self.method.problem, &mut seeded(0));
        let data = TrainingData::new(self.method.problem, &completion, stop);
        let (model, batch) = self.method.start(&self.training, data, &[0]);
        self.training.check_own_terms(&model, Data::Boolean(&batch.tensors.with_stand_ins()), stop)
    }

    /// Trains one run for each seed, all in one batch. A run depends on its own seed alone.
    pub fn train(&self, seeds: &[u64], stop: &Stop) -> Vec<TrainedRun> {
        let completion =
            Completion::known(self.method.problem).expect("targets have no unknown value");
        self.train_on(TrainingData::new(self.method.problem, &completion, stop), seeds)
    }

    /// Trains one run for each seed on `data`, which has every unknown value filled in.
    pub fn train_on(&self, data: TrainingData, seeds: &[u64]) -> Vec<TrainedRun> {
        self.method.train(&self.training, data, seeds)
    }

    /// The counted work of a `run` on `completion`, in the steps of a budget.
    pub fn work_of(&self, run: &TrainedRun, completion: &Completion) -> u64 {
        // The backward pass takes about twice as long as the forward one.
        let of_formulas = 3 * steps_of(self.training.cost_of_formulas(0));
        run.epochs as u64 * (self.method.epoch_steps(completion.demands().len()) + of_formulas)
    }

    /// What judges any one network by the user's own terms; none without such terms.
    pub fn own_terms<'p>(&'p self, data: TrainingData<'p>) -> Option<OwnTerms<'p>> {
        let training = &self.training;
        training.all_own_terms().first()?;
        // Autodiff would keep each evaluation's graph until the next backward pass.
        let tensors = self.method.tensors(data, 1, training.compute.device().clone());
        Some(OwnTerms { training, tensors })
    }
}

impl<'a> Trainer<'a, LevelsMethod<'a>> {
    /// A trainer for a fit to `measurements`, with the edges of `problem`.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn levels(
        problem: &Problem,
        measurements: &'a Measurements,
        settings: &FitSettings,
        compute: &Compute,
    ) -> Result<Self, Error> {
        settings.check()?;
        let method = LevelsMethod::new(problem, measurements, settings.clone());
        Ok(Self { training: method.training_loop(compute), method })
    }

    /// Refuses a term of the user's that names what a fit lacks, and a formula that is too large or
    /// is not finite where training starts.
    ///
    /// # Errors
    /// If there is such a term.
    pub fn check_fit_terms(&self, stop: &Stop) -> Result<(), Error> {
        if self.training.all_own_terms().is_empty() {
            return Ok(());
        }
        let layout = self.method.layout_for_terms();
        let (model, batch) = self.method.dry_run(&self.training, 1, Some(layout));
        self.training.check_own_terms(&model, Data::Levels(&batch.tensors), stop)
    }

    /// What one step of `variant` takes in one condition.
    pub fn step_cost(&self, variant: &Variant) -> StepCost {
        self.method.step_cost(&self.training, variant)
    }

    /// Trains the runs of `specs`, in one batch if their variants allow. Each depends on its own
    /// spec alone.
    pub fn fit(&self, specs: &[RunSpec], stop: &Stop) -> Vec<TrainedRun> {
        self.method.train(&self.training, specs, stop)
    }
}
