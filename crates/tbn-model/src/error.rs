//! Why training cannot start.

use crate::Backend;

/// A setting or a device that training cannot use.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// A setting lies outside its range.
    #[error("`{key}` is {value}, but must be {expected}")]
    OutOfRange {
        /// The setting's key in a config.
        key: &'static str,
        /// The value that it has.
        value: f64,
        /// The range, in words.
        expected: String,
    },
    /// The backend's feature was off when this program was built.
    #[error(
        "the {0} backend is not built into this program; \
         build it again with Cargo's `--features {0}`, or choose another backend"
    )]
    NotBuiltIn(Backend),
    /// The backend found nothing to run on.
    #[error(
        "the wgpu backend found no device ({0}); install a driver for your GPU \
         (on Debian, mesa-vulkan-drivers also has a software one), or use the option `backend = flex`"
    )]
    NoDevice(String),
    /// There are too many states for the tensor search to visit.
    #[error(
        "the tensor search visits all 2^n states and takes at most {most} genes, not {genes}; \
         use the option `search = pruned`"
    )]
    TooManyGenes {
        /// The number of genes in the targets.
        genes: usize,
        /// The most that the search takes.
        most: usize,
    },
    /// A loss term asks for a gene, a cell type or an array that the problem lacks.
    #[error(
        "the loss term `{term}` names `{name}`, which is not one of the {kind}; correct the name"
    )]
    UnknownName {
        /// The term's name.
        term: String,
        /// What it asked for.
        name: String,
        /// `genes`, `cell types` or `arrays`.
        kind: &'static str,
    },
    /// A loss term cannot be trained on.
    #[error("the term `{term}` {cause}")]
    Term {
        /// The term's name.
        term: String,
        /// What is wrong, and what would be right.
        cause: String,
    },
    /// A loss term gave no value, so its gradient could not be checked.
    #[error(
        "the loss term `{term}` has no value for this problem, so nothing was checked; \
         a term on levels needs the problem of a fit, and a term on the prior needs a prior"
    )]
    NotEvaluated {
        /// The term's name.
        term: String,
    },
    /// A setting names something that there is not.
    #[error("`{key}` has `{name}`, but must have only {choices}")]
    UnknownChoice {
        /// The setting's key in a config.
        key: &'static str,
        /// What it has.
        name: String,
        /// What it may have.
        choices: String,
    },
}

pub(crate) const MOST_EPOCHS: f64 = 1e7;
pub(crate) const LEAST_RATE: f64 = 1e-12;
pub(crate) const LARGEST: f64 = 1e30;

impl Error {
    /// Checks that the setting `key` lies from `least` to `most`.
    ///
    /// # Errors
    /// If it does not, or is NaN.
    pub fn check_range(key: &'static str, value: f64, least: f64, most: f64) -> Result<(), Self> {
        if (least..=most).contains(&value) {
            return Ok(());
        }
        let spell = |bound: f64| match bound {
            LEAST_RATE | LARGEST => format!("{bound:e}"),
            _ => bound.to_string(),
        };
        Err(Self::OutOfRange {
            key,
            value,
            expected: format!("from {} to {}", spell(least), spell(most)),
        })
    }
}

pub(crate) fn check_ranges(ranges: &[(&'static str, f64, f64, f64)]) -> Result<(), Error> {
    ranges
        .iter()
        .try_for_each(|&(key, value, least, most)| Error::check_range(key, value, least, most))
}
