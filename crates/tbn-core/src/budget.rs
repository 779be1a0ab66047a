//! Limits on work and on time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A request to end early, from a clock or from another thread. Clones share the request.
#[derive(Debug, Clone, Default)]
pub struct Stop {
    requested: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Stop {
    /// The same request, also due `seconds` from now.
    pub fn after(&self, seconds: f64) -> Self {
        let wait = Duration::try_from_secs_f64(seconds).ok();
        let deadline = wait.and_then(|wait| Instant::now().checked_add(wait));
        Self { requested: self.requested.clone(), deadline }
    }

    /// Asks all work that holds a clone to end.
    pub fn request(&self) {
        self.requested.store(true, Ordering::Relaxed);
    }

    /// Whether [`request`](Self::request) was called.
    pub fn is_requested(&self) -> bool {
        self.requested.load(Ordering::Relaxed)
    }

    /// Whether work should end now.
    pub fn is_due(&self) -> bool {
        self.is_requested() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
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
const LOOK_EVERY: u64 = 1 << 24;

impl Budget {
    /// An allowance of `steps`.
    pub fn new(steps: u64) -> Self {
        Self { allowed: steps, spent: 0, stop: None, next_look: LOOK_EVERY }
    }

    /// An allowance that never runs out.
    pub fn unlimited() -> Self {
        Self::new(u64::MAX)
    }

    /// The same allowance, which also ends shortly after `stop` is due.
    pub fn until(mut self, stop: &Stop) -> Self {
        self.stop = Some(stop.clone());
        self
    }

    /// A separate allowance of `steps` that ends with the same stop.
    pub(crate) fn sibling(&self, steps: u64) -> Self {
        Self { stop: self.stop.clone(), ..Self::new(steps) }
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
