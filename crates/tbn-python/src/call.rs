//! One call from Python: its progress and notes, and Ctrl-C.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use tbn::{Context, Note, NoteKind, Progress, Stop};

use crate::messages::{refused, with_keywords};

/// How often Python gets to hear of progress and of Ctrl-C.
const POLL: Duration = Duration::from_millis(50);
/// As much as the program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// What `tbn._call.Call` holds.
#[derive(FromPyObject)]
pub struct Call<'py> {
    on_note: Bound<'py, PyAny>,
    on_progress: Bound<'py, PyAny>,
}

impl Call<'_> {
    /// Runs `work` in this call's context.
    pub fn run<T: Send>(
        &self,
        work: impl FnOnce(Context) -> Result<T, tbn::Error> + Send,
    ) -> PyResult<T> {
        let listener = Listener::default();
        let context = Context::default().with_progress(&listener).with_stop(&listener.stop);
        let result = listener.watch(self.on_progress.py(), &self.on_progress, || work(context))?;
        let notes = std::mem::take(&mut *lock(&listener.notes));
        notes.into_iter().try_for_each(|text| self.on_note.call1((text,)).map(drop))?;
        // An error about an option opens with its name, which Python cannot have as a keyword here.
        result.map_err(|error| match error.key() {
            Some("from") => refused(format!("the option {error}")),
            _ => refused(error),
        })
    }
}

#[derive(Default)]
struct Listener {
    stop: Stop,
    notes: Mutex<Vec<String>>,
    /// Its name and its units of work.
    stage: Mutex<(String, u64)>,
    done: AtomicU64,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Listener {
    /// Runs `work` on another thread, since only Python's main thread hears signals. An exception
    /// from a signal or from `on_progress` stops the work, and is raised once that has ended.
    fn watch<T: Send>(
        &self,
        py: Python,
        on_progress: &Bound<PyAny>,
        work: impl FnOnce() -> T + Send,
    ) -> PyResult<T> {
        let (caller, is_done) = (std::thread::current(), AtomicBool::new(false));
        let work = || {
            let result = work();
            is_done.store(true, Ordering::Release);
            caller.unpark();
            result
        };
        std::thread::scope(|scope| {
            let worker =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
            let mut heard = Ok(());
            while heard.is_ok() && !is_done.load(Ordering::Acquire) && !worker.is_finished() {
                py.detach(|| std::thread::park_timeout(POLL));
                let (name, total) = lock(&self.stage).clone();
                let report = || {
                    on_progress.call1((name, self.done.load(Ordering::Relaxed), total)).map(drop)
                };
                heard = py.check_signals().and_then(|()| report());
            }
            if heard.is_err() {
                self.stop.request();
            }
            let result = py.detach(|| worker.join()).map_err(|panic| {
                let message = panic
                    .downcast_ref::<String>()
                    .map(String::as_str)
                    .or(panic.downcast_ref::<&str>().copied());
                PyRuntimeError::new_err(format!(
                    "tbn failed by a fault of its own: {}",
                    message.unwrap_or("no message")
                ))
            });
            heard.and(result)
        })
    }
}

impl Progress for Listener {
    fn begin(&self, name: &str, total: u64) {
        self.done.store(0, Ordering::Relaxed);
        *lock(&self.stage) = (name.into(), total);
    }

    fn advance(&self, units: u64) {
        self.done.fetch_add(units, Ordering::Relaxed);
    }

    fn note(&self, note: &Note) {
        // Each becomes a warning, which is too loud for word that all went well.
        if note.kind != NoteKind::Info {
            lock(&self.notes).push(with_keywords(&note.text));
        }
    }
}
