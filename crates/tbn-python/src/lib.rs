//! `tbn._native`: the `tbn` library for Python. It converts values and errors, and nothing else.
#![cfg(feature = "extension")]

mod call;
mod cells;
mod values;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use tbn::internal::{Bundle, Files, files_of, overlay};
use tbn::{Analyze, Config, Control, Destination, Export, Inputs, Learner, Predict, Save};

use crate::call::Call;
use crate::values::{Evidence, Networks, Source, choice, refused, settings};

// An epoch allocates hundreds of small tensors, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// What `tbn._values.Training` holds.
#[derive(FromPyObject)]
struct Training<'py> {
    config_file: Option<PathBuf>,
    config: Bound<'py, PyAny>,
    keywords: Bound<'py, PyAny>,
    parameter: Option<String>,
    values: Option<Vec<f64>>,
    reference: Option<Source>,
}

impl Training<'_> {
    /// The files of what `work` gives, with the keywords over the config over the defaults.
    fn run<T: Save>(
        self,
        evidence: Evidence,
        call: &Call,
        work: impl FnOnce(&Learner, Inputs) -> Result<T, tbn::Error> + Send,
    ) -> PyResult<Files> {
        let Self { config_file, parameter, values, reference, .. } = self;
        let (entries, keywords) =
            (settings("config", &self.config)?, settings("keywords", &self.keywords)?);
        let inputs = evidence.try_into()?;
        call.run(None, |context| {
            let read = config_file.map(|path| Config::read_in(path, &context)).transpose()?;
            let config = overlay(read.unwrap_or_default(), "config", entries)?;
            let mut config = overlay(config, "keywords", keywords)?;
            config.sweep.choose(parameter, values);
            let learner = Learner::from(config).with_context(context);
            Ok(files_of(&work(
                &reference.into_iter().fold(learner, Learner::with_reference),
                inputs,
            )?))
        })
    }
}

#[pyfunction]
fn learn(evidence: Evidence, training: Training, call: Call) -> PyResult<Files> {
    training.run(evidence, &call, |learner, inputs| learner.learn(inputs))
}

#[pyfunction]
fn fit(evidence: Evidence, training: Training, call: Call) -> PyResult<Files> {
    training.run(evidence, &call, |learner, inputs| learner.fit(inputs))
}

#[pyfunction]
fn compare(evidence: Evidence, training: Training, call: Call) -> PyResult<Files> {
    training.run(evidence, &call, |learner, inputs| learner.compare(inputs))
}

#[pyfunction]
fn sweep(evidence: Evidence, training: Training, call: Call) -> PyResult<Files> {
    training.run(evidence, &call, |learner, inputs| learner.sweep(inputs))
}

/// What `tbn._values.Conditions` holds.
#[derive(FromPyObject)]
struct Conditions {
    mutants: Vec<String>,
    screen: bool,
    times: Vec<f64>,
    start: Option<String>,
    walks: Option<usize>,
    seed: Option<u64>,
}

/// Without `draws`, the files are the summary alone.
#[pyfunction]
fn predict(
    networks: Networks,
    conditions: Conditions,
    time_limit: Option<f64>,
    threads: Option<usize>,
    draws: bool,
    call: Call,
) -> PyResult<Files> {
    let Conditions { mutants, screen, times, start, walks, seed } = conditions;
    let question = Predict::mutants(mutants).and_screen(screen).at_times(times);
    let question = start.into_iter().fold(question, Predict::starting_from);
    let question = walks.into_iter().fold(question, Predict::walks);
    let question = seed.into_iter().fold(question, Predict::seed);
    let question = time_limit.into_iter().fold(question, Predict::time_limit);
    call.run(time_limit, |context| {
        let prediction =
            networks.open(&context)?.with_threads(threads).ask_in(question, &context)?;
        Ok(if draws {
            files_of(&prediction)
        } else {
            vec![("predict.json".into(), prediction.to_json())]
        })
    })
}

/// What `tbn._values.Goal` holds.
#[derive(FromPyObject)]
struct Goal {
    want: String,
    start: Option<String>,
    context: Option<String>,
    max_size: Option<usize>,
    excepted: Vec<String>,
    hold_wanted: bool,
}

#[pyfunction]
fn control(
    networks: Networks,
    goal: Goal,
    time_limit: Option<f64>,
    threads: Option<usize>,
    call: Call,
) -> PyResult<Files> {
    let question = Control::wanting(goal.want).except(goal.excepted).hold_wanted(goal.hold_wanted);
    let question = goal.start.into_iter().fold(question, Control::starting_from);
    let question = goal.context.into_iter().fold(question, Control::under);
    let question = goal.max_size.into_iter().fold(question, Control::max_size);
    let question = time_limit.into_iter().fold(question, Control::time_limit);
    call.run(time_limit, |context| {
        Ok(files_of(&networks.open(&context)?.with_threads(threads).ask_in(question, &context)?))
    })
}

#[pyfunction]
fn analyze(
    networks: Networks,
    evidence: Option<Evidence>,
    spurious: Option<&str>,
    reference: Option<Source>,
    trap_spaces: Option<String>,
    time_limit: Option<f64>,
    call: Call,
) -> PyResult<Files> {
    let mut question = reference.into_iter().fold(Analyze::new(), Analyze::with_reference);
    question = time_limit.into_iter().fold(question, Analyze::time_limit);
    question = trap_spaces.into_iter().fold(question, Analyze::trap_spaces);
    if let Some(evidence) = evidence {
        question = question.against(Inputs::try_from(evidence)?);
    }
    if let Some(spurious) = spurious {
        question = question.spurious(choice("spurious", spurious)?);
    }
    call.run(time_limit, |context| {
        Ok(files_of(&networks.open(&context)?.ask_in(question, &context)?))
    })
}

#[pyfunction]
fn export(networks: Networks, format: &str, call: Call) -> PyResult<String> {
    let question = Export::to(choice("format", format)?);
    call.run(None, |context| networks.open(&context)?.ask_in(question, &context))
}

/// Runs the `tbn` program, and returns its exit status.
#[pyfunction]
fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| tbn::internal::main(words))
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
    tbn::internal::write_atomically(&path, content).map_err(refused)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::cells::cell_types;
    #[pymodule_export]
    use super::{
        analyze, compare, control, export, fit, learn, load, main, predict, save, sweep, write,
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python looks for this name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
