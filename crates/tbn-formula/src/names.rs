//! What a formula can name, and the nearest name to one that it cannot.

use tbn_core::{Gene, first_of};

use crate::algebra::{Algebra, Value};
use crate::error::{Result, excerpt, refuse};
use crate::graph::Axis::{Conditions, Genes, Observations, Spurious, Starts, Targets};
use crate::graph::{Axis, Input};

/// The values besides `n` and the user's arrays.
const INPUTS: [(&str, Input, &[Axis]); 10] = [
    ("W", Input::Weights, &[Genes, Genes]),
    ("b", Input::Biases, &[Genes]),
    ("eye", Input::Identity(Genes), &[Genes, Genes]),
    ("prior", Input::Prior, &[Genes, Genes]),
    ("targets", Input::Targets, &[Targets, Genes]),
    ("spurious", Input::Spurious, &[Spurious, Genes]),
    ("starts", Input::Starts, &[Starts, Genes]),
    ("predicted", Input::Predicted, &[Observations]),
    ("measured", Input::Measured, &[Observations]),
    ("levels", Input::Levels, &[Conditions, Genes]),
];

/// The parameters of a function, of which the first `needed` must be given.
pub(crate) struct Signature {
    pub parameters: &'static [&'static str],
    pub needed: usize,
}

const FUNCTIONS: [(&[&str], &[&str], usize); 6] = [
    (
        &["abs", "relu", "sigmoid", "tanh", "exp", "log", "log1p", "sqrt", "diag", "trace"],
        &["x"],
        1,
    ),
    (&["maximum", "minimum"], &["x", "y"], 2),
    (&["sum", "mean", "var", "min", "max"], &["x", "axis", "keepdims"], 1),
    (&["matrix_power"], &["x", "k"], 2),
    (&["step"], &["x", "k"], 1),
    (&["state"], &["name"], 1),
];

/// The most names that a message lists.
const LISTED: usize = 24;

fn values<'a>() -> impl Iterator<Item = &'a str> + Clone {
    INPUTS.map(|input| input.0).into_iter().chain(["n"])
}

fn functions<'a>() -> impl Iterator<Item = &'a str> + Clone {
    FUNCTIONS.iter().flat_map(|group| group.0.iter().copied())
}

/// Whether the language has a meaning for `name`, so that no array can be called that.
pub fn is_reserved(name: &str) -> bool {
    values().chain(functions()).chain(["np", "numpy", "None", "True", "False"]).any(|it| it == name)
}

/// Refuses a `name` that is not among the `known` ones of its `kind`.
fn unknown<'a, T>(
    name: &str,
    kind: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<T> {
    let name = excerpt(name);
    let distance =
        |other: &str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
    let nearest = known.clone().min_by_key(|other| distance(other));
    let remedy = match nearest.filter(|other| 2 * distance(other) < name.chars().count()) {
        Some(other) => format!("The nearest is `{}`", excerpt(other)),
        None => format!("There are {}", first_of(known.map(excerpt), LISTED)),
    };
    refuse(format!("`{name}` is not one of the {kind}"), remedy)
}

pub(crate) fn signature(name: &str) -> Result<Signature> {
    match FUNCTIONS.iter().find(|group| group.0.contains(&name)) {
        Some(&(_, parameters, needed)) => Ok(Signature { parameters, needed }),
        None if is_reserved(name) => {
            refuse(format!("`{name}` is no function"), "Write it without brackets")
        }
        None => unknown(name, "functions", functions()),
    }
}

impl Algebra<'_> {
    pub fn named(&mut self, name: &str) -> Result<Value> {
        let problem = self.problem;
        if let Some(array) = problem.arrays().get(name) {
            return Ok(self.input(Input::Array(name.into()), &[Genes; 2][..array.rank()]));
        }
        match INPUTS.into_iter().find(|input| input.0 == name) {
            Some((_, input, shape)) => {
                self.check_has(name, &input).map(|()| self.input(input, shape))
            }
            None if name == "n" => Ok(self.number(problem.genes().len() as f64)),
            None if functions().any(|it| it == name) => {
                refuse(format!("`{name}` is a function"), format!("Write {name}(…)"))
            }
            None => {
                let known = values().chain(problem.arrays().keys().map(String::as_str));
                unknown(name, "built-in values and your arrays", known)
            }
        }
    }

    /// Refuses an `input` that this problem lacks.
    fn check_has(&self, name: &str, input: &Input) -> Result<()> {
        let is_fit = self.problem.measurements().is_some();
        match input {
            Input::Predicted | Input::Measured | Input::Levels if !is_fit => refuse(
                format!("`{name}` needs a fit to measured levels"),
                "Use the term with `fit`, or write step(targets) for the network's response",
            ),
            Input::Targets | Input::Spurious | Input::State(_) if is_fit => refuse(
                format!("`{name}` needs a table of states, which a fit lacks"),
                "Write `predicted`, `measured` or `levels`",
            ),
            Input::Targets if Targets.length(self.problem) == Some(0) => refuse(
                "`targets` is empty, since no row of the table is to be a fixed point",
                "Add such a row, or leave the term out",
            ),
            Input::Prior if self.problem.prior().is_none() => {
                refuse("`prior` needs a prior", "Give one with the option `prior`")
            }
            _ => Ok(()),
        }
    }

    /// The wild type's row of this `name`.
    pub fn state(&mut self, name: &str) -> Result<Value> {
        let input = Input::State(name.into());
        self.check_has("state", &input)?;
        let rows = self.problem.evidence().rows().iter();
        let names = rows.filter(|it| !it.is_absent && it.mutant.is_wild_type()).map(|it| &*it.name);
        match names.clone().filter(|&it| it == name).count() {
            0 => unknown(name, "wild type's rows", names),
            1 => Ok(self.input(input, &[Genes])),
            _ => refuse(
                format!("several rows are called `{}`", excerpt(name)),
                "Give each a name of its own",
            ),
        }
    }

    pub fn gene(&self, name: &str) -> Result<Gene> {
        let genes = self.problem.genes();
        Gene::named(name, genes)
            .map_or_else(|| unknown(name, "genes", genes.iter().map(String::as_str)), Ok)
    }
}
