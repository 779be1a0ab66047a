//! The way in to training: a method over the one loop, with any loss terms of the user's.

use std::sync::Arc;

use tbn_core::{Completion, Measurements, Problem, Stop, Weights, guess, seeded};

use crate::boolean::{BooleanMethod, Settings};
use crate::data::TrainingData;
use crate::levels::LevelsMethod;
use crate::levels::run_spec::{RunSpec, Variant};
use crate::levels::sparsity::StepCost;
use crate::loss::WeightedTerm;
use crate::pass::Data;
use crate::training_loop::TrainingLoop;
use crate::{
    Compute, Error, FitSettings, LossTerm, MarginSettings, PaperSettings, Pass, Search, TrainedRun,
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

    /// The names of the loss terms.
    pub fn term_names(&self) -> Vec<String> {
        self.training.terms.iter().map(|term| term.1.name().to_string()).collect()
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

    /// Refuses a term of the user's that names a gene or a cell type which the problem lacks. In
    /// training such a term would count as 0.
    ///
    /// # Errors
    /// If there is such a term.
    pub fn check_terms(&self) -> Result<(), Error> {
        if self.training.own_terms().next().is_none() {
            return Ok(());
        }
        let (problem, stop) = (self.method.problem, Stop::default());
        let (completion, genes) = (guess(problem, &mut seeded(0)), problem.genes().len());
        let data = TrainingData::new(problem, &completion, &stop);
        let tensors = self.method.tensors(data, 1, &self.training.compute).with_stand_ins();
        let model = tensors.model_of(&[Weights::new(vec![0.0; genes * genes], vec![0.0; genes])]);
        self.training.check_names(&Pass::new(&model, Data::Boolean(&tensors)))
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
        run.epochs as u64 * self.method.epoch_steps(completion.demands().len())
    }

    /// The weighted total of the user's own terms on any one network; none without such terms.
    pub fn penalty<'p>(
        &'p self,
        data: TrainingData<'p>,
    ) -> Option<impl Fn(&Weights) -> f32 + use<'p>> {
        self.method.penalty(&self.training, data)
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

    /// Refuses a term of the user's that names a gene which there is not, or a cell type.
    ///
    /// # Errors
    /// If there is such a term.
    pub fn check_fit_terms(&self) -> Result<(), Error> {
        if self.training.own_terms().next().is_none() {
            return Ok(());
        }
        let (model, batch) = self.method.dry_run(&self.training, 1, None);
        self.training.check_names(&Pass::new(&model, Data::Levels(&batch.tensors)))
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
