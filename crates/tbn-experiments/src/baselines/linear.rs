//! A linear classifier of states.

use tbn_core::State;

/// One gene's weights, with its bias last.
pub(super) type Classifier = Vec<f64>;

/// A state's values, with the 1 that multiplies the bias.
pub(super) fn features(state: &State) -> impl Iterator<Item = bool> + '_ {
    state.values().chain([true])
}

pub(super) fn score(classifier: &Classifier, state: &State) -> f64 {
    classifier.iter().zip(features(state)).filter(|(_, on)| *on).map(|(weight, _)| weight).sum()
}
