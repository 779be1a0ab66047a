//! Loss terms as formulas, and the arrays that they read, as a config or an option names them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use tbn_core::{Problem, start_of};
use tbn_formula::{Program, is_reserved};

use crate::Error;

const MOST_TERMS: usize = 100;
const MOST_ARRAYS: usize = 16;
const LONGEST_NAME: usize = 40;
/// The largest size of a term's weight.
pub(crate) const LARGEST_WEIGHT: f64 = 1e9;

/// A loss term of your own, as a formula. `docs/formulas.md` has the language.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with a `formula`, and perhaps a `weight`")]
#[non_exhaustive]
pub struct Term {
    /// A NumPy expression that gives one number.
    pub formula: String,
    /// What the loss multiplies that by.
    #[serde(default = "one")]
    pub weight: f64,
    /// The config that has it, and its line there.
    #[serde(skip)]
    pub(crate) origin: Option<(PathBuf, Option<usize>)>,
}

fn one() -> f64 {
    1.0
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        (&self.formula, self.weight) == (&other.formula, other.weight)
    }
}

impl Term {
    /// The term `weight` times `formula`.
    pub fn new(weight: f64, formula: impl Into<String>) -> Self {
        Self { formula: formula.into(), weight, origin: None }
    }
}

/// The first of `names` that cannot be one, with what it must be.
fn first_unfit<'n>(
    names: impl Iterator<Item = &'n String>,
    most: usize,
    may_have: fn(char) -> bool,
) -> Option<(&'n String, String)> {
    // A sweep finds a key in any letter case, and so do some file systems a file.
    let mut seen = std::collections::HashSet::new();
    names.enumerate().find_map(|(position, name)| {
        let is_word = name.starts_with(|it: char| it.is_alphabetic() || it == '_')
            && name.chars().all(|it| it.is_alphanumeric() || may_have(it));
        let cause = match () {
            () if position == most => format!("is one too many; there may be {most}"),
            () if !is_word || name.chars().count() > LONGEST_NAME => format!(
                "needs another name: up to {LONGEST_NAME} letters, digits and `_`, starting with a letter"
            ),
            () if !seen.insert(key_of(name)) => "has the name of another; give each its own".into(),
            () => return None,
        };
        Some((name, cause))
    })
}

/// What the spellings of one key of a config share.
pub(crate) fn key_of(name: &str) -> String {
    name.to_lowercase().replace('-', "_")
}

fn refusal(kind: &str, name: &str, cause: &str) -> String {
    format!("the {kind} `{}` {cause}", start_of(name, 2 * LONGEST_NAME))
}

/// `message` about the term `name`, with the place of that in its config.
pub(crate) fn term_error(terms: &BTreeMap<String, Term>, name: &str, message: String) -> Error {
    let place = terms.get(name).and_then(|it| it.origin.as_ref()).map(|(path, line)| {
        format!("{}{}: ", path.display(), line.map(|it| format!(", line {it}")).unwrap_or_default())
    });
    Error::Term { name: name.into(), message: place.unwrap_or_default() + &message }
}

/// Refuses a name or a weight that a term cannot have.
pub(crate) fn check_terms(terms: &BTreeMap<String, Term>) -> Result<(), Error> {
    let heavy = terms.iter().find(|it| !(..=LARGEST_WEIGHT).contains(&it.1.weight.abs()));
    let heavy = heavy.map(|(name, it)| {
        (
            name,
            format!(
                "has the weight {}, which must be from -{LARGEST_WEIGHT:e} to {LARGEST_WEIGHT:e}",
                it.weight
            ),
        )
    });
    match first_unfit(terms.keys(), MOST_TERMS, |it| "_-".contains(it)).or(heavy) {
        Some((name, cause)) => Err(term_error(terms, name, refusal("term", name, &cause))),
        None => Ok(()),
    }
}

/// Refuses one of `names` that an array cannot have.
pub(crate) fn check_arrays<'n>(
    names: impl Iterator<Item = &'n String> + Clone,
) -> Result<(), Error> {
    let reserved = names.clone().find(|name| is_reserved(name));
    let reserved = reserved.map(|name| {
        (name, "has a name that formulas use for something else; choose another".into())
    });
    match first_unfit(names, MOST_ARRAYS, |it| it == '_').or(reserved) {
        Some((name, cause)) => {
            Err(Error::Term { name: name.clone(), message: refusal("array", name, &cause) })
        }
        None => Ok(()),
    }
}

/// The formulas of `terms`, in the order of their names.
pub(crate) fn compile(terms: &BTreeMap<String, Term>, problem: &Problem) -> Result<Program, Error> {
    let formulas = terms.iter().map(|(name, term)| (name.as_str(), term.formula.as_str()));
    Program::new(formulas, problem).map_err(|it| term_error(terms, &it.term, it.to_string()))
}
