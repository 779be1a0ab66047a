//! A request from Python's keywords. They go through the declaration that parses the program's
//! flags, so both have the same options, defaults and checks.

use std::error::Error as _;
use std::ffi::OsString;
use std::num::{ParseFloatError, ParseIntError};
use std::path::PathBuf;

use clap::builder::ValueParser;
use clap::error::{ContextKind, ErrorKind};
use clap::{Command, FromArgMatches, Subcommand};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use tbn::Input;
use tbn_experiments::{Request, Term};

use crate::messages::refused;
use crate::values::Held;

/// The text of one value, or of each of several.
fn words(value: &Bound<PyAny>) -> PyResult<Vec<OsString>> {
    let word = |value: &Bound<PyAny>| match value.extract::<PathBuf>() {
        Ok(text) => Ok(text.into()),
        Err(_) => value.str()?.extract(),
    };
    match value.try_iter() {
        Ok(items) if !value.is_instance_of::<PyString>() => items.map(|it| word(&it?)).collect(),
        _ => Ok(vec![word(value)?]),
    }
}

/// No word can stand for a table in memory or for a weighted formula. So if `value` has such, this
/// is a parser for the option `key` that gives them, and a word for each.
fn in_memory(key: &str, value: &Bound<PyAny>) -> PyResult<Option<(ValueParser, Vec<OsString>)>> {
    fn listed<T: Clone + Send + Sync + 'static>(items: Vec<T>) -> (ValueParser, Vec<OsString>) {
        let words = (0..items.len()).map(|position| position.to_string().into()).collect();
        let parser = move |word: &str| word.parse().map(|position: usize| items[position].clone());
        (parser.into(), words)
    }
    Ok(Some(match key {
        "terms" => {
            let term =
                |(name, weight, formula): (String, f64, String)| (name, Term::new(weight, formula));
            listed(value.extract::<Vec<_>>()?.into_iter().map(term).collect())
        }
        "arrays" => {
            let array = |(name, held): (String, Held)| (name, Input::from(held));
            listed(value.extract::<Vec<_>>()?.into_iter().map(array).collect())
        }
        _ if value.hasattr("__dataclass_fields__")? => {
            listed(vec![Input::from(value.extract::<Held>()?)])
        }
        _ => return Ok(None),
    }))
}

/// The request of the command `name`. An option that is `None` is not given.
pub fn request(name: &str, options: &Bound<PyDict>) -> PyResult<Request> {
    let mut program = Request::augment_subcommands(Command::new("tbn"));
    let (mut line, mut last) = (vec!["tbn".into(), name.into()], vec![OsString::from("--")]);
    for (key, value) in options.iter().filter(|option| !option.1.is_none()) {
        let key = key.extract::<String>()?.trim_end_matches('_').to_string();
        let option = program
            .find_subcommand(name)
            .and_then(|it| it.get_arguments().find(|it| it.get_id() == &key));
        let option =
            option.ok_or_else(|| refused(format!("`{name}` has no option `{key}`")))?.clone();
        if !option.get_action().takes_values() {
            line.extend(
                option
                    .get_long()
                    .filter(|_| value.is_truthy().unwrap_or(false))
                    .map(|it| format!("--{it}").into()),
            );
            continue;
        }
        let words = match in_memory(&key, &value)? {
            Some((parser, words)) => {
                program = program
                    .mut_subcommand(name, |it| it.mut_arg(&key, |it| it.value_parser(parser)));
                words
            }
            None => words(&value)?,
        };
        for word in words {
            match option.get_long() {
                Some(flag) => line.push(OsString::from_iter([format!("--{flag}=").into(), word])),
                None => last.push(word),
            }
        }
    }
    let matches = program.try_get_matches_from_mut([line, last].concat());
    matches.and_then(|it| Request::from_arg_matches(&it)).map_err(|error| refused(cause(&error)))
}

/// What is wrong with the options, which clap spells as in `--runs <N>` or `<TARGETS|--example <NAME>>`.
fn cause(error: &clap::Error) -> String {
    let part = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let keyword = |spelled: &str| {
        let name = spelled.split(' ').next().unwrap_or_default();
        let name = name.trim_matches(|c: char| !c.is_alphabetic());
        format!("the option `{}`", name.to_lowercase().replace('-', "_"))
    };
    let named = |kind| Vec::from_iter(part(kind).split('|').map(keyword)).join(" or ");
    let (option, value) = (named(ContextKind::InvalidArg), part(ContextKind::InvalidValue));
    let need = match (error.kind(), error.source()) {
        (ErrorKind::MissingRequiredArgument, _) => return format!("{option} is needed"),
        (ErrorKind::ArgumentConflict, _) => {
            return format!("{option} cannot go with {}", named(ContextKind::PriorArg));
        }
        (_, Some(cause)) if cause.is::<ParseIntError>() => {
            "must be a whole number that is not negative".into()
        }
        (_, Some(cause)) if cause.is::<ParseFloatError>() => "must be a number".into(),
        (_, Some(cause)) => cause.to_string(),
        _ if error.get(ContextKind::ValidValue).is_some() => {
            format!("must be one of {}", part(ContextKind::ValidValue))
        }
        _ => return error.to_string(),
    };
    format!("{option} is {value}, but {need}")
}
