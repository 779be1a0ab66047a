//! The trainer's ways in for measured levels.

use std::borrow::Cow;

use tbn_core::internal::Completion;
use tbn_core::{Measurements, Problem, Stop};

use super::Trainer;
use crate::fit::{FitClass, Trial, VARIANTS};
use crate::lesson::Lesson;
use crate::{Compute, Error, FitSettings, TrainedRun};

/// A [`Trainer`] with the recipe of a fit, and the levels that it is for.
pub struct Fitting<'a> {
    pub(crate) trainer: Trainer<'a>,
    settings: &'a FitSettings,
    measured: &'a Measurements,
    completion: Completion,
}

impl<'a> Fitting<'a> {
    /// `problem` has the edges, over the genes of `measured`.
    pub fn new(
        problem: &'a Problem,
        measured: &'a Measurements,
        settings: &'a FitSettings,
        compute: &Compute,
    ) -> Result<Self, Error> {
        settings.check()?;
        let trainer = Trainer::new(Cow::Borrowed(problem), Box::new(settings.clone()), compute)?;
        Ok(Self { trainer, settings, measured, completion: Completion::empty(problem) })
    }

    /// Gives the trainer terms, history or progress, as for any method.
    pub fn with(self, change: impl FnOnce(Trainer<'a>) -> Trainer<'a>) -> Self {
        Self { trainer: change(self.trainer), ..self }
    }

    /// The names of the loss terms.
    pub fn term_names(&self) -> Vec<String> {
        self.trainer.term_names()
    }

    pub(crate) fn lesson<'l>(&'l self, stop: &'l Stop) -> Lesson<'l> {
        Lesson {
            problem: &self.trainer.problem,
            completion: &self.completion,
            prior_rules: None,
            stop,
        }
    }

    pub(crate) fn start(
        &self,
        trials: &[Trial],
        lesson: Lesson,
    ) -> (FitClass, crate::batch::Batch) {
        let Trainer { compute, keeps_history, .. } = &self.trainer;
        FitClass::start(self.settings, lesson, (self.measured, trials), compute, *keeps_history)
    }

    /// Refuses a term of the user's that names a gene which there is not, or a cell type.
    pub fn check_terms(&self) -> Result<(), Error> {
        let (terms, stop) = (self.trainer.own_terms(), Stop::default());
        if terms.is_empty() {
            return Ok(());
        }
        let lesson = self.lesson(&stop);
        let (_, batch) =
            self.start(&[Trial { seed: 0, variant: &VARIANTS[0], shown: &[] }], lesson);
        terms
            .iter()
            .filter(|term| term.0 != 0.0)
            .try_for_each(|(_, term)| batch.check_names(&**term, lesson))
    }

    /// Trains all `trials` in one batch. Each depends on itself alone.
    pub fn train(&self, trials: &[Trial], stop: &Stop) -> Vec<TrainedRun> {
        if trials.is_empty() {
            return Vec::new();
        }
        let lesson = self.lesson(stop);
        let (mut class, batch) = self.start(trials, lesson);
        self.trainer.descend(batch, &mut class, lesson);
        class.into_runs()
    }
}
