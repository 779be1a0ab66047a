//! Python's values as the library's. Each struct mirrors one in `tbn._values`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList};
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use serde_json::Value as Json;
use tbn::{Context, Ensemble, Example, Frame, Input, Inputs, Value};

/// Up to this size a float holds every integer.
const EXACT_INTEGERS: u64 = 1 << 53;

pub fn refused(cause: impl ToString) -> PyErr {
    PyValueError::new_err(with_keywords(&cause.to_string()))
}

/// A message of the library, with its options spelled as keywords and its commands as functions.
pub fn with_keywords(message: &str) -> String {
    tbn::internal::respell_options(
        &message.replace("`tbn cells`", "`tbn cell_types`").replace("`tbn ", "`tbn."),
        |name, value| match value {
            None if ["from", "except"].contains(&name) => format!("{name}_"),
            None => name.into(),
            Some("true") => format!("{name}=True"),
            Some(value) if value.parse::<f64>().is_ok() => format!("{name}={value}"),
            Some(value) => format!("{name}={value:?}"),
        },
    )
}

/// The choice that the keyword `name` makes with `text`, in any letter case.
pub fn choice<T: DeserializeOwned>(name: &str, text: &str) -> PyResult<T> {
    T::deserialize(text.to_lowercase().into_deserializer())
        .map_err(|cause: value::Error| refused(format!("`{name}`: {cause}")))
}

/// Settings made of dicts, lists, numbers and text. An error calls them `name`.
pub fn settings(name: &str, value: &Bound<PyAny>) -> PyResult<Json> {
    if let Ok(entries) = value.cast::<PyDict>() {
        let entry = |(key, value): (Bound<PyAny>, Bound<PyAny>)| {
            let key = key.str()?.to_string();
            Ok((key.clone(), settings(&key, &value)?))
        };
        return entries.iter().map(entry).collect();
    }
    if let Ok(items) = value.cast::<PyList>() {
        return items.iter().map(|item| settings(name, &item)).collect();
    }
    let plain = match () {
        () if value.is_none() => Some(Json::Null),
        () if value.is_instance_of::<PyBool>() => Some(value.is_truthy()?.into()),
        () if value.is_instance_of::<PyInt>() => {
            value.extract::<i64>().map(Json::from).or(value.extract::<u64>().map(Json::from)).ok()
        }
        () if value.is_instance_of::<PyFloat>() => {
            serde_json::Number::from_f64(value.extract()?).map(Json::Number)
        }
        () => Some(value.extract::<String>()?.into()),
    };
    plain.ok_or_else(|| refused(format!("`{name}` is {value}, which is out of range")))
}

fn cell(value: &Bound<PyAny>) -> PyResult<Value> {
    let small_integer =
        || value.extract::<i64>().ok().filter(|number| number.unsigned_abs() <= EXACT_INTEGERS);
    Ok(match () {
        () if value.is_none() => Value::Missing,
        () if value.is_instance_of::<PyBool>() => Value::Bool(value.is_truthy()?),
        () if value.is_instance_of::<PyFloat>() => Value::Number(value.extract()?),
        () => match value.is_instance_of::<PyInt>().then(small_integer).flatten() {
            Some(number) => Value::Number(number as f64),
            None => Value::Text(value.str()?.to_string()),
        },
    })
}

fn frame(value: &Bound<PyAny>) -> PyResult<Frame> {
    let (name, columns): (String, Vec<String>) =
        (value.getattr("name")?.extract()?, value.getattr("columns")?.extract()?);
    let corner: Option<String> = value.getattr("corner")?.extract()?;
    let mut frame = corner.into_iter().fold(Frame::new(name, columns), Frame::with_corner);
    let levels: Vec<Vec<String>> = value.getattr("column_levels")?.extract()?;
    frame = levels.into_iter().fold(frame, Frame::with_column_level);
    for row in value.getattr("rows")?.try_iter()? {
        let (label, cells): (String, Vec<Bound<PyAny>>) = row?.extract()?;
        frame = frame.with_row(label, cells.iter().map(cell).collect::<PyResult<Vec<_>>>()?);
    }
    Ok(frame)
}

/// Anything that can be read.
#[derive(FromPyObject)]
pub enum Source {
    Path(PathBuf),
    Text { name: String, text: String },
    Frame(#[pyo3(from_py_with = frame)] Frame),
}

impl From<Source> for Input {
    fn from(source: Source) -> Self {
        match source {
            Source::Path(path) => path.into(),
            Source::Text { name, text } => Self::text(name, text),
            Source::Frame(frame) => frame.into(),
        }
    }
}

/// What an ensemble is opened from.
#[derive(FromPyObject)]
pub enum Networks {
    Folder { name: String, files: BTreeMap<String, String> },
    Source(Source),
}

impl Networks {
    pub fn open(self, context: &Context) -> Result<Ensemble, tbn::Error> {
        match self {
            Self::Folder { name, files } => tbn::internal::in_memory(&name, &files, context),
            Self::Source(source) => Ensemble::open_in(source, context),
        }
    }
}

/// The parts of a problem.
#[derive(FromPyObject)]
pub struct Evidence {
    targets: Option<Source>,
    example: Option<String>,
    genes: Option<String>,
    columns: Option<String>,
    series: Option<Source>,
    paths: Option<Source>,
    wiring: Option<Source>,
    prior: Option<Source>,
}

impl TryFrom<Evidence> for Inputs {
    type Error = PyErr;

    fn try_from(
        Evidence { targets, example, genes, columns, series, paths, wiring, prior }: Evidence,
    ) -> PyResult<Self> {
        let mut inputs = match (targets, example) {
            (Some(targets), None) => Self::new(targets),
            (None, Some(name)) => choice::<Example>("example", &name)?.into(),
            _ => return Err(refused("give either `targets` or `example`; `fit` takes `levels`")),
        };
        if let Some(genes) = genes {
            inputs = inputs.with_genes(choice("genes", &genes)?);
        }
        inputs = columns.into_iter().fold(inputs, Self::with_columns);
        inputs = series.into_iter().fold(inputs, Self::with_series);
        inputs = paths.into_iter().fold(inputs, Self::with_paths);
        inputs = wiring.into_iter().fold(inputs, Self::with_wiring);
        Ok(prior.into_iter().fold(inputs, Self::with_prior))
    }
}
