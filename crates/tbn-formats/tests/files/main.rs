//! Files as people save them, and files as other tools need them.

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

use tbn_core::{Network, Targets};
use tbn_formats::{Error, Input, Parts, Reader, evidence_to_csv};

fn file(name: &str, content: &(impl AsRef<[u8]> + ?Sized)) -> Input {
    Input::bytes(name, content.as_ref())
}

fn notes(reader: &Reader) -> String {
    Vec::from_iter(reader.notes().into_iter().map(|note| note.0)).join("\n")
}

/// The states of a table in which all are known and wanted.
fn targets_by(reader: &Reader, table: Input) -> Result<Targets, Error> {
    Ok(reader.problem(&Parts::new(table))?.evidence().to_targets().expect("plain states"))
}

fn targets(name: &str, content: &(impl AsRef<[u8]> + ?Sized)) -> Result<Targets, Error> {
    targets_by(&Reader::default(), file(name, content))
}

fn network(name: &str, content: &(impl AsRef<[u8]> + ?Sized)) -> Result<Network, Error> {
    Reader::default().network(&file(name, content))
}

/// The genes and the states, without the states' names: `A,B 10 01`.
fn essence(targets: &Targets) -> String {
    let states = targets.states().iter().map(|state| format!(" {state}"));
    targets.genes().join(",") + &states.collect::<String>()
}

fn targets_to_csv(targets: &Targets) -> String {
    evidence_to_csv(&targets.into())
}

fn round_trip(read: &Targets) -> Targets {
    targets("again.csv", &targets_to_csv(read)).unwrap()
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
