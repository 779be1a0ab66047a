//! The `tbn` program: arguments, progress and printing. The library does all the work.

mod args;
mod choices;
mod commands;
mod console;
mod failure;
mod summary;
mod terminal;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use self::args::Args;
use self::console::Console;
use self::failure::Failure;

/// Runs the command line `words`, of which the first names the program, and returns the exit
/// status.
pub fn main(words: impl IntoIterator<Item = OsString>) -> u8 {
    let (console, words) = (Console::new(), Vec::from_iter(words));
    let args = Args::try_parse_from(&words).map_err(Failure::from);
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
        Err(Failure::Refused(error)) if error.key().is_some_and(|key| is_flag(key, &words)) => {
            terminal::say("error", &format!("the option {error}"));
            2
        }
        Err(failure) => {
            terminal::say("error", &failure.to_string());
            2
        }
    }
}

/// Whether the command of these `words` has a flag for the setting `key`.
fn is_flag(key: &str, words: &[OsString]) -> bool {
    let program = Args::command();
    let command = words.get(1).and_then(|name| program.find_subcommand(name));
    command.is_some_and(|command| {
        command.get_arguments().any(|it| it.get_id() == key && !it.is_positional())
    })
}
