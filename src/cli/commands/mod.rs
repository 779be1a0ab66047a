//! One function for each command.

mod ask;
mod bench;
mod common;
mod inspect;
mod train;

use clap::CommandFactory;

use self::common::Reply;
use super::args::{Args, Command};
use super::console::Console;
use super::failure::Failure;

pub fn run(command: Command, console: &Console) -> Result<Reply, Failure> {
    match command {
        Command::Cells(args) => inspect::cells(&args, console),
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
