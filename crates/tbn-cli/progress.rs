//! The progress bar, and Ctrl-C.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use tbn_core::Stop;
use tbn_experiments::Progress;

use crate::terminal;

/// The exit status of a program that was interrupted.
pub const INTERRUPTED: u8 = 130;

/// A bar on standard error, which draws nothing unless that is a terminal.
pub struct Bar(Option<ProgressBar>);

impl Bar {
    pub fn new() -> Self {
        let bar = ProgressBar::no_length();
        Self((!bar.is_hidden()).then(|| {
            let style =
                ProgressStyle::with_template("{spinner} {msg} {wide_bar} {percent:>3}% {elapsed}");
            bar.set_style(style.expect("the template is valid"));
            bar
        }))
    }

    pub fn clear(&self) {
        self.0.as_ref().inspect(|bar| bar.finish_and_clear());
    }
}

impl Progress for Bar {
    fn begin(&self, name: &str, total: u64) {
        if let Some(bar) = &self.0 {
            bar.set_message(name.to_string());
            bar.set_length(total);
            bar.set_position(0);
            bar.enable_steady_tick(Duration::from_millis(100));
        }
    }

    fn advance(&self, units: u64) {
        self.0.as_ref().inspect(|bar| bar.inc(units));
    }
}

/// A stop that Ctrl-C requests. A second Ctrl-C ends the program at once.
pub fn stop_on_interrupt() -> Stop {
    let stop = Stop::default();
    let handle = stop.clone();
    let installed = ctrlc::set_handler(move || {
        if handle.is_requested() {
            std::process::exit(INTERRUPTED.into());
        }
        handle.request();
    });
    if let Err(cause) = installed {
        terminal::say("warning", &format!("Ctrl-C will end the program without saving ({cause})"));
    }
    stop
}
