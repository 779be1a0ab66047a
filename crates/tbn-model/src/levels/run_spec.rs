//! The hyperparameters that differ between the runs of a fit.

/// How far a run trusts the prior. No one variant suits all data.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Variant {
    /// What a summary calls it.
    pub name: &'static str,
    /// How far from its threshold a prior rule's sum is.
    pub(super) gain: f32,
    /// The strength of the L2 regularisation of an edge outside the prior.
    pub(super) added_l2: f32,
    /// Its L1 threshold, as a share of the learning rate. Adam's step is about the learning rate
    /// times the gradient's mean over its RMS, so the edge grows only while that ratio exceeds
    /// this.
    pub(super) added_l1: f32,
    /// The share of those edges that a run may use, drawn at random as in feature bagging.
    pub(super) candidate_share: f32,
    /// Whether they may point upstream too.
    pub(super) adds_feedback: bool,
}

/// The variants that inner cross-validation weighs.
pub const VARIANTS: [Variant; 3] = [
    Variant {
        name: "cautious",
        gain: 2.3,
        added_l2: 0.05,
        added_l1: 0.45,
        candidate_share: 0.6,
        adds_feedback: false,
    },
    Variant {
        name: "feedback",
        gain: 2.2,
        added_l2: 0.05,
        added_l1: 0.4,
        candidate_share: 0.25,
        adds_feedback: true,
    },
    Variant {
        name: "free",
        gain: 2.1,
        added_l2: 0.02,
        added_l1: 0.15,
        candidate_share: 0.7,
        adds_feedback: false,
    },
];

/// What sets one run apart from the others of its batch.
#[derive(Debug, Clone, Copy)]
pub struct RunSpec<'a> {
    /// The source of its randomness.
    pub seed: u64,
    /// How far it trusts the prior.
    pub variant: &'a Variant,
    /// The positions of the conditions that it trains on.
    pub training: &'a [usize],
}
