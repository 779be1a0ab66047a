//! The library's messages in Python's terms.

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

pub fn refused(cause: impl ToString) -> PyErr {
    PyValueError::new_err(with_keywords(&cause.to_string()))
}

/// A message of the library, with its options spelled as keywords and its commands as functions.
pub fn with_keywords(message: &str) -> String {
    tbn_core::respell_options(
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
