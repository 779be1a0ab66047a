//! What a reader must know to weigh a prediction.

use tbn_core::first_of;

use super::parts::{ONE_NETWORK, STOPPED_FIT};
use crate::{ConditionPrediction, Prediction};

/// The most conditions that one caveat names.
const LISTED_CONDITIONS: usize = 8;

impl Prediction {
    /// The names of the conditions that pass `test`, if any does.
    pub(super) fn labels_of(&self, test: fn(&ConditionPrediction) -> bool) -> Option<String> {
        let mut passing = self.conditions.iter().filter(|it| test(it)).peekable();
        passing.peek()?;
        Some(first_of(passing.map(|it| self.label(it)), LISTED_CONDITIONS))
    }

    /// What a reader must know to weigh it, in sentences.
    pub fn caveats(&self) -> Vec<String> {
        let named = |test: fn(&ConditionPrediction) -> bool| self.labels_of(test);
        let unreached = named(|it| !it.was_searched)
            .map(|labels| format!("The work stopped before it came to {labels}."));
        let of_walks = [
            named(|it| it.walks.as_ref().is_some_and(|walks| !walks.complete))
                .map(|labels| format!("Not all walks were made, since the work was stopped or a network lacks the start, for {labels}.")),
            named(|it| it.walks.as_ref().is_some_and(|walks| walks.unended_share() > 0.01))
                .map(|labels| format!("Over 1% of the walks had entered no minimal trap space when they were given up, so the chances are lower bounds, for {labels}.")),
            (self.from.is_some() && !self.readouts.is_empty()).then(|| "The fates are those of the fit's one sharp network.".into()),
        ];
        if !self.readouts.is_empty() {
            let lacks_intervals =
                self.conditions.iter().flat_map(|it| &it.levels).any(|it| it.interval.is_empty());
            let caveats = [
                self.fit_was_stopped.then(|| STOPPED_FIT.into()),
                unreached,
                self.extrapolation(),
                lacks_intervals.then(|| "The fit kept no held-out errors, so there are no intervals; fit again with inner folds and time for them.".into()),
                named(|it| it.levels.as_ref().is_some_and(|levels| levels.unsteady >= 0.5))
                    .map(|labels| format!("Most networks do not settle, so the levels are means over time, for {labels}.")),
            ];
            return caveats.into_iter().chain(of_walks).flatten().collect();
        }
        let caveats = [
            self.violates_evidence.then(|| "This result is not proven to fit its own evidence, so its predictions deserve little trust.".into()),
            (self.networks == 1 && self.has_table).then(|| ONE_NETWORK.into()),
            self.lacks_cell_types.then(|| "The wild type's fixed points are too many to list, or the search was cut off, so there are no cell types; ask for fewer conditions at a time, or learn from a table of those that matter.".into()),
            unreached,
            named(|it| it.was_searched && !it.complete)
                .map(|labels| format!("The list of fixed points was cut off, so supports are lower bounds, for {labels}.")),
            named(|it| it.without_fixed_point == 1.0)
                .map(|labels| format!("No network has a fixed point, so every trajectory ends in a cycle, for {labels}.")),
            named(|it| it.without_fixed_point > 0.0 && it.without_fixed_point < 1.0)
                .map(|labels| format!("Some networks have no fixed point for {labels}.")),
        ];
        caveats.into_iter().chain(of_walks).flatten().collect()
    }
}
