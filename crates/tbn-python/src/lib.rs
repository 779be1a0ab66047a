//! `tbn._native`: the `tbn` library for Python. It converts values and errors, and nothing else.
#![cfg(feature = "extension")]

mod call;
mod messages;
mod request;
mod values;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tbn::Destination;
use tbn_experiments::{Answer, Bundle, Files, files_of};

use crate::call::Call;
use crate::messages::refused;

// An epoch allocates hundreds of small tensors, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The files of what `command` gives. Text, and JSON that is asked for, is one file without a name.
#[pyfunction]
fn run(command: &str, options: &Bound<PyDict>, call: Call) -> PyResult<Files> {
    let request = request::request(command, options)?;
    call.run(|context| {
        Ok(match request.run(context)?.answer {
            Answer::Text(text) => vec![(String::new(), text)],
            Answer::Result(result, true) => vec![(String::new(), result.to_json())],
            Answer::Result(result, false) => files_of(&*result),
        })
    })
}

/// Runs the `tbn` program, and returns its exit status.
#[pyfunction]
fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| tbn::cli::main(words))
}

/// Writes the files of a result to a folder, as the command would, but not over those it `read`.
#[pyfunction]
fn save(
    py: Python,
    files: HashMap<String, String>,
    folder: PathBuf,
    force: bool,
    read: Vec<PathBuf>,
) -> PyResult<()> {
    let bundle = Bundle::gather(|name| files.get(name).cloned())
        .ok_or_else(|| refused("the result has no summary"))?;
    py.detach(|| bundle.save(&Destination::from(folder).replacing(force).sparing(read)))
        .map_err(refused)
}

/// Reads the files of the result in a folder.
#[pyfunction]
fn load(py: Python, folder: PathBuf) -> PyResult<Files> {
    py.detach(|| Bundle::read(&folder)).map(Bundle::into_files).map_err(refused)
}

/// Writes one file atomically.
#[pyfunction]
fn write(path: PathBuf, content: &str) -> PyResult<()> {
    tbn_formats::write_atomically(&path, content).map_err(refused)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{load, main, run, save, write};

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python looks for this name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
