//! The predictions of all conditions, and their rankings.
//!
//! The experiments that it suggests are those of query by committee: where the networks disagree
//! most.

use tbn_core::{Gene, Row};

use super::chances::Walks;
use super::condition::ConditionPrediction;
use crate::save::{Record, impl_save};

/// The most mutants that are suggested as experiments.
const EXPERIMENTS: usize = 5;

/// What an ensemble predicts.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The genes' names.
    pub genes: Vec<String>,
    /// The number of networks.
    pub networks: usize,
    /// The names of the wild type's cell types.
    pub cell_types: Vec<String>,
    /// The genes that were measured, if the ensemble was fitted to levels. Otherwise it is empty.
    pub readouts: Vec<Gene>,
    /// One for each condition, in the order asked.
    pub conditions: Vec<ConditionPrediction>,
    /// The start of the walks as it was given, if there is one.
    pub from: Option<String>,
    /// With a start, where the wild type's cells go. Each shift is measured from this.
    pub wild_type_walks: Option<Walks>,
    /// Whether an interrupt or the time limit cut the work short.
    pub stopped: bool,
    /// The number of conditions that were asked for by name. Any screen follows them.
    pub(crate) named: usize,
    /// After a fit, each gene's level without treatment.
    pub(crate) untreated: Vec<f32>,
    /// The rows of the cell types, and for each gene whether it marks those in which it is on.
    pub(crate) rows: Vec<Row>,
    pub(crate) is_specific: Vec<bool>,
    /// Whether those rows are a table's, and not only the first network's fixed points.
    pub(crate) has_table: bool,
    /// Whether it has no table, and more fixed points than can be cell types.
    pub(crate) lacks_cell_types: bool,
    /// Whether the ensemble is a result that failed to fit.
    pub(crate) violates_evidence: bool,
    pub(crate) fit_was_stopped: bool,
    pub(crate) record: Record,
}

impl_save!(Prediction);

impl Prediction {
    /// The conditions that were searched, from the largest effect down, and last those whose effect
    /// is not known.
    pub fn by_effect(&self) -> Vec<&ConditionPrediction> {
        let mut ranked: Vec<&ConditionPrediction> =
            self.conditions.iter().filter(|predicted| predicted.was_searched).collect();
        let effect = |predicted: &ConditionPrediction| predicted.effect.unwrap_or(-1.0);
        ranked.sort_by(|a, b| effect(b).total_cmp(&effect(a)).then(b.shift.total_cmp(&a.shift)));
        ranked
    }

    /// The conditions that have walks, from the largest shift of the fates down.
    pub fn by_shift(&self) -> Vec<(&ConditionPrediction, &Walks)> {
        let walked = self
            .conditions
            .iter()
            .filter_map(|predicted| Some((predicted, predicted.walks.as_ref()?)));
        let mut ranked: Vec<_> = walked.filter(|(_, walks)| walks.count > 0).collect();
        ranked.sort_by(|a, b| b.1.shift.total_cmp(&a.1.shift));
        ranked
    }

    /// The few mutants on which the networks disagree most, and whose experiment would therefore
    /// rule out the most.
    pub fn experiments(&self) -> Vec<&ConditionPrediction> {
        let mut disputed = self.by_effect();
        disputed.retain(|predicted| {
            (predicted.complete || predicted.levels.is_some())
                && predicted.disagreement > 0.0
                && !predicted.mutant.is_wild_type()
        });
        disputed.sort_by(|a, b| b.disagreement.total_cmp(&a.disagreement));
        disputed.truncate(EXPERIMENTS);
        disputed
    }
}
