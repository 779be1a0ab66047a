//! The `tbn` program: arguments, progress and printing. The library does all the work.

mod args;
mod choices;
mod commands;
mod console;
mod failure;
mod summary;
mod terminal;

use std::ffi::OsString;

use clap::Parser;

use self::args::Args;
use self::console::Console;
use self::failure::Failure;

/// Runs the command line `words`, of which the first names the program, and returns the exit
/// status.
pub fn main(words: impl IntoIterator<Item = OsString>) -> u8 {
    let console = Console::new();
    let args = Args::try_parse_from(words).map_err(Failure::from);
    let result = args.and_then(|args| commands::run(args.command, &console));
    console.clear();
    let printed = result.and_then(|reply| terminal::print(&reply.text).map(|()| reply.status));
    console.say_closing_notes();
    match printed {
        Ok(status) => status,
        Err(Failure::Usage(usage)) => {
            // A closed pipe wants no more.
            _ = usage.print();
            2 * u8::from(usage.use_stderr())
        }
        Err(failure) => {
            terminal::say("error", &failure.to_string());
            2
        }
    }
}
