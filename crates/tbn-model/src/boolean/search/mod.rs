//! The search for each run's fixed points during training.

mod cache;
mod finder;
mod tensor;
#[cfg(test)]
mod tests;

use std::fmt;

use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

pub(crate) use self::cache::{FixedPointCache, FixedPoints};
pub(crate) use self::finder::{Finder, Query};
use self::finder::{PrunedFinder, SampledFinder};
use crate::{Backend, Compute, Error};

/// On a GPU, `auto` means `tensor` up to this many genes.
const AUTO_TENSOR_GENES: usize = 24;

/// A way to find spurious states while training. The final proof is always a pruned search.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Search {
    /// `Tensor` on wgpu up to 24 genes, and otherwise `Pruned`.
    #[default]
    Auto,
    /// All 2ⁿ states in a batched tensor pass on the backend.
    Tensor,
    /// Depth-first search with bounds on each gene's input sum, for any n.
    Pruned,
    /// Trajectories from random states. It can miss fixed points.
    Sampled,
}

impl Search {
    /// The search that will run: never `Auto`.
    ///
    /// # Errors
    /// If it is `Tensor`, and there are over 30 genes.
    pub fn resolve(self, backend: Backend, genes: usize) -> Result<Self, Error> {
        match self {
            Self::Auto if backend == Backend::Wgpu && genes <= AUTO_TENSOR_GENES => {
                Ok(Self::Tensor)
            }
            Self::Auto => Ok(Self::Pruned),
            Self::Tensor if genes > tensor::MAX_GENES => {
                Err(Error::TooManyGenes { genes, most: tensor::MAX_GENES })
            }
            chosen => Ok(chosen),
        }
    }

    pub(crate) fn open(self, genes: usize, compute: &Compute) -> Box<dyn Finder> {
        match self {
            Self::Tensor => Box::new(tensor::TensorFinder::new(genes, compute)),
            Self::Auto | Self::Pruned => Box::new(PrunedFinder),
            Self::Sampled => Box::new(SampledFinder),
        }
    }
}

impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Tensor => "tensor",
            Self::Pruned => "pruned",
            Self::Sampled => "sampled",
        })
    }
}
