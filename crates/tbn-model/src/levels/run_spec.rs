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
    Variant {
        name: "cautious",
        model: Model::Steady(Trust {
            gain: 2.3,
            added_l2: 0.05,
            added_l1: 0.45,
            candidate_share: 0.6,
            adds_feedback: false,
        }),
    },
    Variant {
        name: "feedback",
        model: Model::Steady(Trust {
            gain: 2.2,
            added_l2: 0.05,
            added_l1: 0.4,
            candidate_share: 0.25,
            adds_feedback: true,
        }),
    },
    Variant {
        name: "free",
        model: Model::Steady(Trust {
            gain: 2.1,
            added_l2: 0.02,
            added_l1: 0.15,
            candidate_share: 0.7,
            adds_feedback: false,
        }),
    },
    Variant { name: "graded", model: Model::Graded { has_prior: true } },
    Variant { name: "no-prior", model: Model::Graded { has_prior: false } },
];

/// The name of ridge regression, where it is weighed beside the variants.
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
    /// The regression on its training conditions, from which a graded network takes the scale of its priors.
    pub ridge: Option<&'a Ridge>,
}
