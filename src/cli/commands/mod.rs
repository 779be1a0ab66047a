//! One function for each command.

mod ask;
mod bench;
mod inspect;
mod train;

use std::path::PathBuf;

use clap::CommandFactory;

use super::args::{Args, Command, Output};
use super::console::Console;
use super::failure::Failure;
use super::terminal::printable;
use crate::{Example, Inputs, Orientation, Save};

/// What a command ends with.
pub struct Reply {
    /// What goes to standard output.
    pub text: String,
    /// The exit status.
    pub status: u8,
}

impl From<String> for Reply {
    fn from(text: String) -> Self {
        Self { text, status: 0 }
    }
}

/// `result` as JSON if that was asked for and otherwise in words, with a note on where it is.
fn tell<T: Save>(
    result: &T,
    in_words: impl FnOnce(&T) -> String,
    output: &Output,
    console: &Console,
) -> String {
    if let Some(folder) = result.saved_in() {
        let report = folder.join("report.html");
        let open = report.exists().then(|| format!("; open {} to see it", report.display()));
        console.say("note", &format!("saved in {}{}", folder.display(), open.unwrap_or_default()));
    }
    if output.json { result.to_json() } else { printable(&in_words(result)) }
}

/// The table at `path`, or else the `example`.
fn table(
    path: Option<&PathBuf>,
    example: Option<Example>,
    genes: Option<Orientation>,
) -> Option<Inputs> {
    let inputs = path.map(Inputs::from).or(example.map(Inputs::from))?;
    Some(genes.into_iter().fold(inputs, Inputs::with_genes))
}

pub fn run(command: Command, console: &Console) -> Result<Reply, Failure> {
    match command {
        Command::Learn(args) => train::learn(&args, console),
        Command::Fit(args) => train::fit(&args, console),
        Command::Predict(args) => ask::predict(&args, console),
        Command::Control(args) => ask::control(&args, console),
        Command::Compare(args) => train::compare(&args, console),
        Command::Sweep(args) => train::sweep(&args, console),
        Command::Analyze(args) => ask::analyze(&args, console),
        Command::Export(args) => ask::export(&args, console),
        Command::Targets(args) => inspect::targets(&args, console),
        Command::Wiring(args) => inspect::wiring(&args, console),
        Command::Bench(args) => Ok(bench::run(&args, console)?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Args::command(), "tbn", &mut script);
            Ok(String::from_utf8_lossy(&script).into_owned().into())
        }
    }
}
