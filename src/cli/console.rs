//! The terminal as the library's listener: notes, the progress bar, and Ctrl-C.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use tbn_experiments::INTERRUPTED;

use super::terminal;
use crate::{Note, NoteKind, Progress, Stop};

/// Without a terminal, the wait for the first line of progress, and the longest between two.
const FIRST_LINE: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(60);

pub struct Console {
    /// On standard error. Where that is no terminal it is hidden, and lines tell of it instead.
    bar: ProgressBar,
    pub stop: Stop,
    /// Once the work has begun, the notes that wait to follow its result, each with its kind.
    closing: Mutex<Option<Vec<(&'static str, String)>>>,
}

impl Console {
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{spinner} {msg} {wide_bar} {percent:>3}% {elapsed}");
        let bar = ProgressBar::no_length().with_style(style.expect("the template is valid"));
        Self { bar, stop: Stop::default(), closing: Mutex::default() }
    }

    pub fn say(&self, kind: &'static str, text: &str) {
        match &mut *self.closing() {
            Some(closing) => closing.push((kind, text.into())),
            None => self.bar.suspend(|| terminal::say(kind, text)),
        }
    }

    pub fn say_closing_notes(&self) {
        self.closing()
            .take()
            .into_iter()
            .flatten()
            .for_each(|(kind, text)| terminal::say(kind, &text));
    }

    fn closing(&self) -> MutexGuard<'_, Option<Vec<(&'static str, String)>>> {
        self.closing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

impl Progress for Console {
    fn begin(&self, name: &str, total: u64) {
        self.bar.set_message(name.to_string());
        self.bar.set_length(total);
        self.bar.set_position(0);
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(Duration::from_millis(100));
        }
    }

    fn advance(&self, units: u64) {
        self.bar.inc(units);
    }

    fn note(&self, note: &Note) {
        let kind = match note.kind {
            NoteKind::Warning => "warning",
            NoteKind::Impossible => "impossible",
            _ => "note",
        };
        self.say(kind, &note.text);
    }

    /// Until now Ctrl-C ended the program, with nothing to lose. A second one still does.
    fn ready(&self) {
        let stop = self.stop.clone();
        let on_signal = move || {
            if stop.is_requested() {
                std::process::exit(INTERRUPTED.into());
            }
            stop.request();
        };
        if let Err(cause) = keeping_nohup(|| ctrlc::set_handler(on_signal)) {
            self.say("warning", &format!("Ctrl-C will end the program without saving ({cause})"));
        }
        *self.closing() = Some(Vec::new());
        if self.bar.is_hidden() {
            let bar = self.bar.clone();
            // Without a thread to spare, the work goes on in silence.
            _ = std::thread::Builder::new().spawn(move || log_progress(&bar));
        }
    }
}

/// Writes a line about `bar` at growing intervals, until it is finished.
fn log_progress(bar: &ProgressBar) {
    loop {
        std::thread::sleep(bar.elapsed().clamp(FIRST_LINE, LONGEST_SILENCE));
        if bar.is_finished() {
            return;
        }
        if let Some(total) = bar.length() {
            let (percent, seconds) = (100 * bar.position() / total.max(1), bar.elapsed().as_secs());
            terminal::say("progress", &format!("{}: {percent}% after {seconds} s", bar.message()));
        }
    }
}

/// Runs `install`, which takes over every signal that ends a program, and leaves a hang-up ignored
/// if it was so before, as under `nohup`.
#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe wrapper reads a signal's disposition")]
fn keeping_nohup<T>(install: impl FnOnce() -> T) -> T {
    // SAFETY: ignoring a signal installs no code, and the call touches no memory of ours.
    let ignore = || unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    let was_ignored = ignore() == libc::SIG_IGN;
    let installed = install();
    if was_ignored {
        ignore();
    }
    installed
}

#[cfg(not(unix))]
fn keeping_nohup<T>(install: impl FnOnce() -> T) -> T {
    install()
}
