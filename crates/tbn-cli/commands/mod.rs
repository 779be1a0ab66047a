//! One function for each command.

mod bench;
mod inspect;
mod train;

use std::process::ExitCode;

use clap::CommandFactory;

use crate::args::{Args, Command};
use crate::failure::Failure;
use crate::terminal::{note, print, printable};

pub fn run(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Learn(args) => return train::learn(&args),
        Command::Compare(args) => return train::compare(&args),
        Command::Sweep(args) => return train::sweep(&args),
        Command::Analyze(args) => inspect::analyze(&args)?,
        Command::Export(args) => inspect::export(&args)?,
        Command::Targets(args) => inspect::targets(&args)?,
        Command::Bench(args) => bench::run(&args)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Args::command(), "tbn", &mut script);
            print(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Prints `json` if that was asked for, and otherwise the summary in words.
fn present(json: Option<String>, in_words: impl FnOnce() -> String) -> Result<(), Failure> {
    print(&json.unwrap_or_else(|| printable(&in_words())))
}

fn note_saved(folder: &tbn_experiments::ResultFolder, has_report: bool) {
    let (path, report) = (folder.path().display(), folder.path().join("report.html"));
    note(&if has_report {
        format!("saved in {path}; open {} to see it", report.display())
    } else {
        format!("saved in {path}")
    });
}
