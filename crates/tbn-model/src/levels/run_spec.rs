//! The hyperparameters that differ between the runs of a fit.

use tbn_core::Ridge;

/// A model with its hyperparameters. No one variant suits all data.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Variant {
    /// What a config and a summary call it.
    pub name: &'static str,
    pub(super) model: Model,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Model {
    /// Soft networks that start at the prior's Boolean rules.
    Steady(Trust),
    /// Graded networks.
    Graded { has_prior: bool },
}

/// How far a soft network trusts the prior.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Trust {
    /// How far from its threshold a prior rule's sum is.
    pub gain: f32,
    /// The strength of the L2 regularisation of an edge outside the prior.
    pub added_l2: f32,
    /// Its L1 threshold, as a share of the learning rate. Adam's step is about the learning rate
    /// times the gradient's mean over its RMS, so the edge grows only while that ratio exceeds
    /// this.
    pub added_l1: f32,
    /// The share of those edges that a run may use, drawn at random as in feature bagging.
    pub candidate_share: f32,
    /// Whether they may point upstream too.
    pub adds_feedback: bool,
}

impl Variant {
    const fn steady(
        name: &'static str,
        [gain, added_l2, added_l1, candidate_share]: [f32; 4],
        adds_feedback: bool,
    ) -> Self {
        Self {
            name,
            model: Model::Steady(Trust {
                gain,
                added_l2,
                added_l1,
                candidate_share,
                adds_feedback,
            }),
        }
    }

    /// Whether its networks are graded.
    pub fn is_graded(&self) -> bool {
        matches!(self.model, Model::Graded { .. })
    }

    /// Whether its networks have the prior's edges.
    pub fn has_prior(&self) -> bool {
        !matches!(self.model, Model::Graded { has_prior: false })
    }

    /// Whether its runs can share a batch with those of `other`.
    pub fn batches_with(&self, other: &Self) -> bool {
        (self.is_graded(), self.has_prior()) == (other.is_graded(), other.has_prior())
    }
}

/// The variants that inner cross-validation weighs.
pub const VARIANTS: [Variant; 5] = [
    Variant::steady("cautious", [2.3, 0.05, 0.45, 0.6], false),
    Variant::steady("feedback", [2.2, 0.05, 0.4, 0.25], true),
    Variant::steady("free", [2.1, 0.02, 0.15, 0.7], false),
    Variant { name: "graded", model: Model::Graded { has_prior: true } },
    Variant { name: "no-prior", model: Model::Graded { has_prior: false } },
];

/// The name of ridge regression, where it is weighed beside those.
pub const RIDGE: &str = "ridge";

/// What sets one run apart from the others of its batch.
#[derive(Debug, Clone, Copy)]
pub struct RunSpec<'a> {
    /// The source of its randomness.
    pub seed: u64,
    /// Its model.
    pub variant: &'a Variant,
    /// The positions of the conditions that it trains on.
    pub training: &'a [usize],
    /// The regression on those, from which a graded network takes the scale of its priors.
    pub ridge: Option<&'a Ridge>,
}
