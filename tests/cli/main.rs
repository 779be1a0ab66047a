//! The `tbn` program from end to end.

mod analyze;
mod backends;
mod browser;
mod cell_types;
mod cells;
mod columns;
mod config;
mod corners;
mod documents;
mod doses;
mod evidence;
mod experiments;
mod fit;
mod folders;
mod hard_tables;
mod held_out;
mod learn;
mod lineage;
mod noise;
mod oracle;
mod predict;
mod random_updates;
#[cfg(unix)]
mod signals;
mod stored;
mod studies;
mod terms;
mod verdicts;

use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

const SWITCH: &str = "state,A,B,C\nx,1,0,1\ny,0,1,0\n";

/// A scratch folder in which the program runs.
struct Desk(tempfile::TempDir);

struct Outcome {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| desk.write(name, content));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: &str) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `tbn` with the words of `line` as its arguments.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tbn"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    fn run(&self, line: &str) -> Outcome {
        self.command(line).output().unwrap().into()
    }

    /// The JSON that a command prints when it ends with `code`.
    #[track_caller]
    fn json(&self, line: &str, code: i32) -> Value {
        let outcome = self.run(&format!("{line} --json"));
        assert_eq!(outcome.code, code, "{}", outcome.stderr);
        serde_json::from_str(&outcome.stdout).unwrap()
    }

    #[track_caller]
    fn assert_refuses(&self, line: &str, words: &[&str]) {
        let outcome = self.run(line);
        assert_eq!((outcome.code, outcome.stdout.as_str()), (2, ""), "{}", outcome.stderr);
        assert_mentions(&outcome.stderr, words);
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

#[track_caller]
fn assert_mentions(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} in {text}");
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Noise from −0.5 to 0.5, by the SplitMix hash of `at`.
fn noise(at: usize) -> f64 {
    (tbn_core::derive_seed(7, at as u64) >> 11) as f64 / (1u64 << 53) as f64 - 0.5
}

/// The file of a network whose genes are named A, B and so on.
fn lettered(weights: Value, thresholds: Value) -> String {
    let genes: Vec<char> = ('A'..).take(list(&thresholds).len()).collect();
    json!({"format": "tbn-network", "version": 1, "tie": "on", "genes": genes, "weights": weights, "thresholds": thresholds}).to_string()
}

/// The runs of each method or point, without their times.
fn scores(groups: &Value) -> Vec<Vec<Value>> {
    let timeless = |run: &Value| {
        let mut run = run.clone();
        run["seconds"].take();
        run
    };
    list(groups).iter().map(|group| list(&group["runs"]).iter().map(timeless).collect()).collect()
}

#[test]
fn help_has_examples_and_completions_have_the_commands() {
    let desk = Desk::with(&[]);
    for command in [
        "", "learn", "fit", "predict", "control", "wiring", "compare", "sweep", "analyze",
        "export", "targets", "bench",
    ] {
        assert_mentions(
            &desk.run(&format!("{command} --help")).stdout,
            &["Examples:", &format!("  tbn {command}")],
        );
    }
    assert_mentions(&desk.run("completions bash").stdout, &["learn", "--wiring", "graphml"]);
    desk.assert_refuses("learn", &["TARGETS"]);
}

#[test]
fn targets_prints_the_table_as_understood_and_counts_it() {
    let desk = Desk::with(&[("t.csv", ";x;y\nA;1;0\nB;0;1\nC;1;0\n")]);
    desk.assert_refuses("targets t.csv", &["t.csv, line 1", "--genes"]);
    let outcome = desk.run("targets t.csv --genes rows");
    assert_eq!(outcome.stdout, SWITCH);
    assert_mentions(&outcome.stderr, &["3 genes and 2 states"]);
    desk.assert_refuses("targets absent.csv", &["absent.csv", "cannot read"]);
}
