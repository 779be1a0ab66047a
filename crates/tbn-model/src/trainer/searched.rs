//! Runs that learn from the states which a search finds: those of the paper's and the margin
//! method.

use super::{Class, Trainer, terms_by_run};
use crate::batch::Batch;
use crate::lesson::Lesson;
use crate::run::{self, Run};
use crate::search::Finder;
use crate::{Ending, Sum};

/// The most products in a last pass that is still made after a stop.
const QUICK_PRODUCTS: usize = 1 << 28;

pub(super) struct SearchClass<'a> {
    pub trainer: &'a Trainer<'a>,
    pub lesson: Lesson<'a>,
    pub finder: &'a dyn Finder,
    pub runs: Vec<Run<'a>>,
}

impl Class for SearchClass<'_> {
    fn prepare(&mut self, epoch: usize, due: Option<Ending>, batch: &mut Batch) {
        let Self { trainer, lesson, .. } = *self;
        if !epoch.is_multiple_of(trainer.recipe.schedule().search_every) && due.is_none() {
            return;
        }
        let weights = batch.snapshot();
        run::search(&mut self.runs, &weights, self.finder, lesson);
        let penalties = batch.penalties(trainer.own_terms(), lesson);
        for ((run, weights), penalty) in self.runs.iter_mut().zip(weights).zip(penalties) {
            run.review(epoch, weights, penalty, due);
        }
        batch.assign(&self.runs, lesson, trainer.keeps_history);
    }

    fn record(&mut self, epoch: usize, terms: &[Option<Sum>]) {
        let keeps_history = self.trainer.keeps_history;
        if !keeps_history && !self.trainer.recipe.schedule().watches_loss {
            return;
        }
        let by_run = terms_by_run(terms, self.runs.len());
        for (run, terms) in
            self.runs.iter_mut().zip(by_run).filter(|(run, _)| run.lacks_record(epoch))
        {
            run.coach.note_loss(epoch, terms.iter().sum());
            if keeps_history {
                run.record(epoch, terms);
            }
        }
    }

    fn wants_last_pass(&self) -> bool {
        let Lesson { completion, stop, .. } = self.lesson;
        !stop.is_due() || completion.demands().len() * self.lesson.genes().pow(2) <= QUICK_PRODUCTS
    }

    fn is_active(&self) -> bool {
        self.runs.iter().any(Run::is_active)
    }
}
