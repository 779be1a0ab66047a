//! The trials of one batch, between their steps.

use tbn_core::{Measurements, Weights};

use super::scene::LevelScene;
use super::{FitSettings, Trial};
use crate::batch::Batch;
use crate::lesson::Lesson;
use crate::trainer::{Class, terms_by_run};
use crate::{Compute, Ending, EpochRecord, Sum, TrainedRun};

/// Epochs from one fresh start of the levels to the next, and from one record of the loss to the
/// next.
const RESTART_EVERY: usize = 10;

pub(crate) struct FitClass {
    histories: Vec<Vec<EpochRecord>>,
    keeps_history: bool,
    end: Option<(usize, Ending, Vec<Weights>)>,
}

impl FitClass {
    pub fn start(
        settings: &FitSettings,
        lesson: Lesson,
        (measured, trials): (&Measurements, &[Trial]),
        compute: &Compute,
        keeps_history: bool,
    ) -> (Self, Batch) {
        let start = |trial: &Trial| trial.start(lesson.problem, measured);
        let starts: Vec<_> = trials.iter().map(start).collect();
        let weights: Vec<Weights> = starts.iter().map(|start| start.weights.clone()).collect();
        let costs = [0, 1]
            .map(|side| starts.iter().flat_map(|start| &start.costs[side]).copied().collect());
        let batch = Batch::new(settings, lesson, &weights, compute).with_levels(costs, |device| {
            LevelScene::new(measured, trials, &starts, settings.steps, device)
        });

        let histories = vec![Vec::new(); trials.len()];
        (Self { histories, keeps_history, end: None }, batch.shrink(1.0))
    }

    pub fn into_runs(self) -> Vec<TrainedRun> {
        let Some((epochs, ending, weights)) = self.end else { return Vec::new() };
        let run = |(weights, history): (Weights, _)| TrainedRun {
            ending: if weights.is_finite() { ending } else { Ending::Diverged },
            weights,
            epochs,
            incomplete_searches: 0,
            forced_states: Vec::new(),
            history,
            obstacle: None,
        };
        weights.into_iter().zip(self.histories).map(run).collect()
    }
}

impl Class for FitClass {
    fn prepare(&mut self, epoch: usize, due: Option<Ending>, batch: &mut Batch) {
        self.end = due.map(|ending| (epoch, ending, batch.snapshot()));
        if self.is_active() || self.wants_last_pass() {
            batch.begin_epoch(epoch.is_multiple_of(RESTART_EVERY) && due.is_none());
        }
    }

    fn record(&mut self, epoch: usize, terms: &[Option<Sum>]) {
        if self.keeps_history && (epoch.is_multiple_of(RESTART_EVERY) || self.end.is_some()) {
            for (terms, history) in
                terms_by_run(terms, self.histories.len()).into_iter().zip(&mut self.histories)
            {
                history.push(EpochRecord {
                    epoch,
                    terms,
                    matched: 0,
                    spurious: 0,
                    search_complete: false,
                });
            }
        }
    }

    fn is_active(&self) -> bool {
        self.end.is_none()
    }

    fn wants_last_pass(&self) -> bool {
        self.keeps_history && self.end.as_ref().is_some_and(|end| end.1 != Ending::Stopped)
    }
}
