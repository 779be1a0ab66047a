//! The `tbn` program: it parses a request, shows its progress, and prints the reply.

mod console;
mod terminal;

use std::ffi::OsString;
use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};
use tbn_experiments::{Answer, Reply, Request};

use self::console::Console;
use crate::{Context, Destination};

/// The exit status of bad input or usage.
const REFUSED: u8 = 2;

/// Learn threshold Boolean networks from cell types or measured levels, predict knock-outs,
/// and find what to hold to get a wanted cell.
#[derive(Parser)]
#[command(
    name = "tbn",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  tbn learn --example flower-abc --runs 16 --out flower    Learn from the flower's ABC mutants
  tbn predict flower --screen                              Rank every knock-out
  tbn control flower --want carpel --from sepal            Find what turns one into the other
  tbn learn cell-types.xlsx --prior edges.tsv --out result Learn from your own files
  tbn cells cells.csv --by cell_type > types.csv           Make such a table from single cells
  tbn fit --example liver --cross-validate 5               Fit levels measured under treatments
  tbn export result --format sbml > model.sbml

Exit status: 0 done; 1 `learn` has no network that is proven to fit; 2 bad input or usage;
130 another command was interrupted."
)]
struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Request(Box<Request>),
    /// Print the completion script for a shell
    #[command(after_help = "\
Example:
  tbn completions bash > ~/.local/share/bash-completion/completions/tbn")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command line `words`, of which the first names the program, and returns the exit
/// status.
pub fn main(words: impl IntoIterator<Item = OsString>) -> u8 {
    let (console, words) = (Console::new(), Vec::from_iter(words));
    let reply = match Args::try_parse_from(&words).map(|args| args.command) {
        Ok(Command::Request(request)) => run(*request, &console),
        Ok(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Args::command(), "tbn", &mut script);
            Ok((String::from_utf8_lossy(&script).into_owned(), 0))
        }
        Err(usage) => {
            // A closed pipe wants no more.
            _ = usage.print();
            return REFUSED * u8::from(usage.use_stderr());
        }
    };
    console.clear();
    let printed = match reply {
        Ok((text, status)) => terminal::print(&text).map(|()| status),
        Err(error) if error.key().is_some_and(|key| is_flag(key, &words)) => {
            Err(format!("the option {error}"))
        }
        Err(error) => Err(error.to_string()),
    };
    console.say_closing_notes();
    printed.unwrap_or_else(|cause| {
        terminal::say("error", &cause);
        REFUSED
    })
}

/// What goes to standard output, and the exit status.
fn run(request: Request, console: &Console) -> Result<(String, u8), crate::Error> {
    let start = Instant::now();
    let context = Context::default().with_progress(console).with_stop(&console.stop);
    let Reply { answer, status } =
        request.run(context.with_destination(Some(Destination::numbered())))?;
    let (result, as_json) = match answer {
        Answer::Text(text) => return Ok((text, status)),
        Answer::Result(result, as_json) => (result, as_json),
    };
    if let Some(folder) = result.saved_in() {
        let (report, seconds) = (folder.join("report.html"), start.elapsed().as_secs_f64());
        let open = report.exists().then(|| format!("; open {} to see it", report.display()));
        console.say(
            "note",
            &format!(
                "saved in {} after {seconds:.1} s{}",
                folder.display(),
                open.unwrap_or_default()
            ),
        );
    }
    Ok((if as_json { result.to_json() } else { terminal::with_flags(&result.to_text()) }, status))
}

/// Whether the command of these `words` has a flag for the setting `key`.
fn is_flag(key: &str, words: &[OsString]) -> bool {
    let program = Args::command();
    let command = words.get(1).and_then(|name| program.find_subcommand(name));
    command.is_some_and(|command| {
        command.get_arguments().any(|it| it.get_id() == key && !it.is_positional())
    })
}
