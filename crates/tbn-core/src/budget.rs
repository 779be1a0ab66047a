//! Limits on work and on time.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// A request to end early, from a clock or from another thread. Clones share the request.
#[derive(Debug, Clone, Default)]
pub struct Stop {
    requested: Arc<OnceLock<Instant>>,
    deadline: Option<Instant>,
    grace: Duration,
}

impl Stop {
    /// This stop, also due `seconds` from now.
    pub fn after(&self, seconds: f64) -> Self {
        let wait = Duration::try_from_secs_f64(seconds).ok();
        let deadline = wait.and_then(|wait| Instant::now().checked_add(wait));
        Self { deadline: deadline.into_iter().chain(self.deadline).min(), ..self.clone() }
    }

    /// This stop, due when this `share` of the time to its deadline has passed, if it has
    /// one.
    pub fn after_share(&self, share: f64) -> Self {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        left.map_or_else(|| self.clone(), |left| self.after(share * left.as_secs_f64()))
    }

    /// This stop, due `grace` later: for the work that saves what there is.
    pub fn with_grace(&self, grace: Duration) -> Self {
        Self { grace, ..self.clone() }
    }

    /// Asks all work that holds a clone to end.
    pub fn request(&self) {
        self.requested.get_or_init(Instant::now);
    }

    /// Whether [`request`](Self::request) was called.
    pub fn is_requested(&self) -> bool {
        self.requested.get().is_some()
    }

    /// Whether work should end now.
    pub fn is_due(&self) -> bool {
        let first = self.requested.get().into_iter().chain(&self.deadline).min();
        first.is_some_and(|&first| Instant::now().checked_duration_since(first) >= Some(self.grace))
    }
}

/// An allowance of work, in steps of a few nanoseconds. Unlike time, it is the same in every run.
#[derive(Debug, Clone)]
pub struct Budget {
    allowed: u64,
    spent: u64,
    stop: Option<Stop>,
    next_look: u64,
}

/// Steps between looks at the clock. It lets a short proof finish after a stop.
const LOOK_EVERY: u64 = 1 << 23;

impl Budget {
    /// An allowance of `steps`.
    pub fn new(steps: u64) -> Self {
        Self { allowed: steps, spent: 0, stop: None, next_look: LOOK_EVERY }
    }

    /// An allowance that never runs out.
    pub fn unlimited() -> Self {
        Self::new(u64::MAX)
    }

    /// This allowance, which also ends shortly after `stop` is due.
    pub fn until(mut self, stop: &Stop) -> Self {
        self.stop = Some(stop.clone());
        self
    }

    /// A separate allowance of `steps` that ends with the same stop.
    pub fn sibling(&self, steps: u64) -> Self {
        Self { stop: self.stop.clone(), ..Self::new(steps) }
    }

    /// Runs `work` on at most `steps` of this allowance.
    pub(crate) fn part<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut part = self.sibling(steps.min(self.left()));
        let result = work(&mut part);
        self.spend(part.spent);
        result
    }

    pub(crate) fn left(&self) -> u64 {
        self.allowed.saturating_sub(self.spent)
    }

    pub(crate) fn stop(&self) -> Stop {
        self.stop.clone().unwrap_or_default()
    }

    /// The steps used so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Records `steps`, and tells whether work may go on.
    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> bool {
        self.spent += steps;
        if self.spent >= self.next_look {
            self.next_look = self.spent + LOOK_EVERY;
            if self.stop.as_ref().is_some_and(Stop::is_due) {
                self.allowed = 0;
            }
        }
        self.spent <= self.allowed
    }
}
