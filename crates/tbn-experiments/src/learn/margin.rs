//! A run of the margin method: attempts, each trained and finished, until one is good enough.

use std::time::Instant;

use tbn_core::{Finisher, derive_seed, is_forced};
use tbn_model::Trainer;

use super::{Candidate, Status};
use crate::{Cycles, Error, Experiment};

/// Spurious states of a failed attempt that are tested for being unavoidable.
const SUSPECTS: usize = 8;
/// Attempts that may end exact but with cycles before a run settles for that: more where they
/// are cheap and their absence is sure to be provable.
const CYCLING_ATTEMPTS: usize = 2;
const CYCLING_ATTEMPTS_WHEN_SMALL: usize = 8;
const SMALL_GENES: usize = 24;
/// Attempts whose proof may be cut off, each after tens of seconds, before a run settles for that.
const UNPROVEN_ATTEMPTS: usize = 2;

impl Experiment<'_> {
    pub(super) fn margin_trainer(&self) -> Result<Trainer<'_>, Error> {
        let avoids_cycles = self.config.cycles != Cycles::Allow;
        self.equip(Trainer::margin(
            self.targets,
            &self.config.margin,
            avoids_cycles,
            &self.compute,
        )?)
    }

    /// Makes `runs` runs, and passes each one's best candidate through `keep`.
    pub(crate) fn learn_by_margin<T: Send>(
        &self,
        stage: &str,
        runs: usize,
        keep: impl Fn(Candidate) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let trainer = self.margin_trainer()?;
        self.progress.begin(stage, runs as u64);
        // Runs differ too much in length, and in the states they remember, to share a batch.
        Ok(self.spread(runs, 1, |range| {
            let found = range.map(|run| keep(self.margin_run(&trainer, run))).collect();
            self.progress.advance(1);
            found
        }))
    }

    fn margin_run(&self, trainer: &Trainer, run: usize) -> Candidate {
        let start = Instant::now();
        let is_small = self.targets.genes().len() <= SMALL_GENES;
        let patience = if is_small { CYCLING_ATTEMPTS_WHEN_SMALL } else { CYCLING_ATTEMPTS };
        let (mut attempts, mut cycling, mut unproven) = (0, 0, 0);
        let mut best: Option<Candidate> = None;
        loop {
            let mut candidate =
                self.attempt(trainer, run, derive_seed(self.run_seed(run), attempts as u64));
            attempts += 1;
            cycling += usize::from(candidate.summary.status == Status::Exact);
            unproven += usize::from(candidate.verdict.faults() == 0 && !candidate.verdict.complete);
            let mut suspects = candidate.verdict.spurious_states.iter().take(SUSPECTS);
            let forced_states = match suspects
                .find(|state| is_forced(state, self.targets, self.wiring, &self.stop))
            {
                Some(state) => vec![state.clone()],
                None => std::mem::take(&mut candidate.forced_states),
            };
            if let Some(earlier) = best.take().filter(|earlier| earlier.rank() <= candidate.rank())
            {
                candidate = earlier;
            }
            let is_good = candidate.summary.status == Status::Exact && !candidate.has_cycles;
            let is_spent = attempts >= self.config.margin.attempts
                || cycling >= patience
                || unproven >= UNPROVEN_ATTEMPTS;
            if is_good || is_spent || !forced_states.is_empty() || self.stop.is_due() {
                (candidate.summary.attempts, candidate.summary.seconds) =
                    (attempts, start.elapsed().as_secs_f64());
                return Candidate { forced_states, ..candidate };
            }
            best = Some(candidate);
        }
    }

    fn attempt(&self, trainer: &Trainer, run: usize, seed: u64) -> Candidate {
        let trained = trainer.train(&[seed], &self.stop).remove(0);
        let settings = &self.config.margin;
        let finisher = Finisher::new(
            self.targets,
            self.wiring,
            self.config.cycles != Cycles::Allow,
            settings.finish_effort,
        );
        let Some(finished) =
            settings.finish.then(|| finisher.finish(&trained.weights, seed, &self.stop)).flatten()
        else {
            return self.judge(run, self.network_of(&trained.weights), trained);
        };
        let mut candidate = self.judge(run, finished.network, trained);
        candidate.summary.rounded_edges = Some(finished.rounded_edges);
        candidate
    }
}
