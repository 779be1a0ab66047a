//! Why training cannot start.

use crate::Backend;

/// A setting or a device that training cannot use.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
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
         install it again with `--features {0}`, or choose another backend"
    )]
    NotBuiltIn(Backend),
    /// The backend found nothing to run on.
    #[error(
        "the wgpu backend found no device ({0}); install a driver for your GPU \
         (on Debian, mesa-vulkan-drivers also has a software one), or use `--backend flex`"
    )]
    NoDevice(String),
    /// There are too many states for the tensor search to visit.
    #[error(
        "the tensor search visits all 2^n states and takes at most {most} genes, not {genes}; \
         use `--search pruned`"
    )]
    TooManyGenes {
        /// The number of genes in the targets.
        genes: usize,
        /// The most that the search takes.
        most: usize,
    },
    /// A loss term asks for a gene or a cell type that the problem lacks.
    #[error(
        "the loss term `{term}` names `{name}`, which is not one of the {kind}; correct the name"
    )]
    #[non_exhaustive]
    UnknownName {
        /// The term's name.
        term: String,
        /// What it asked for.
        name: String,
        /// `genes` or `cell types`.
        kind: &'static str,
    },
}
