//! Files as people save them, and files as other tools need them.

mod arrays;
mod cells;
mod evidence;
mod exports;
mod frames;
mod fuzz;
mod layouts;
mod levels;
mod limits;
mod logical;
mod mistakes;
mod networks;
mod priors;
mod sbml;
mod schema;
mod tables;
mod thresholds;
mod wirings;
mod workbooks;

use tbn_core::{Evidence, Network, State};
use tbn_formats::{Error, Input, Parts, Reader, evidence_to_csv};

fn file(name: &str, content: &(impl AsRef<[u8]> + ?Sized)) -> Input {
    Input::bytes(name, content.as_ref())
}

fn notes(reader: &Reader) -> String {
    Vec::from_iter(reader.notes().into_iter().map(|note| note.0)).join("\n")
}

fn targets_by(reader: &Reader, table: Input) -> Result<Evidence, Error> {
    Ok(reader.problem(&Parts::new(table))?.evidence().clone())
}

fn targets(name: &str, content: &(impl AsRef<[u8]> + ?Sized)) -> Result<Evidence, Error> {
    targets_by(&Reader::default(), file(name, content))
}

fn network(name: &str, content: &(impl AsRef<[u8]> + ?Sized)) -> Result<Network, Error> {
    Reader::default().network(&file(name, content))
}

/// The genes and the states, without the states' names: `A,B 10 01`.
fn essence(targets: &Evidence) -> String {
    let states = states(targets).into_iter().map(|state| format!(" {state}"));
    targets.genes().join(",") + &states.collect::<String>()
}

fn states(evidence: &Evidence) -> Vec<State> {
    evidence.plain_states().expect("plain states").into_iter().cloned().collect()
}

fn round_trip(read: &Evidence) -> Evidence {
    targets("again.csv", &evidence_to_csv(read)).unwrap()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(
    result: Result<T, Error>,
    line: Option<usize>,
    words: &[&str],
) {
    let error = result.unwrap_err();
    assert!(
        error.line == line && words.iter().all(|word| error.to_string().contains(word)),
        "{error}"
    );
}
