//! What a reader must know to weigh a prediction.

use tbn_core::first_of;

use super::levels::is_untested;
use super::parts::{ONE_NETWORK, STOPPED_FIT};
use crate::{ConditionPrediction, Prediction};

/// The most conditions that one caveat names.
const LISTED_CONDITIONS: usize = 8;

impl Prediction {
    /// What a reader must know to weigh it, in sentences.
    pub fn caveats(&self) -> Vec<String> {
        let named = |test: fn(&ConditionPrediction) -> bool| {
            let mut labels = self
                .conditions
                .iter()
                .filter(|predicted| test(predicted))
                .map(|f| self.label(f))
                .peekable();
            labels.peek().is_some().then(|| first_of(labels, LISTED_CONDITIONS))
        };
        let unreached = named(|f| !f.was_searched)
            .map(|labels| format!("The work stopped before it came to {labels}."));
        let of_walks = [
            named(|f| f.walks.as_ref().is_some_and(|walks| !walks.complete)).map(|labels| format!("Not all walks were made, since the work was stopped or a network lacks the start, for {labels}.")),
            named(|f| f.walks.as_ref().is_some_and(|walks| walks.unended_share() > 0.01)).map(|labels| format!("Over 1% of the walks had entered no minimal trap space when they were given up, so the chances are lower bounds, for {labels}.")),
            (self.from.is_some() && !self.readouts.is_empty()).then(|| "The fates are those of the fit's one sharp network.".into()),
        ];
        if !self.readouts.is_empty() {
            let caveats = [
                self.fit_was_stopped.then(|| STOPPED_FIT.into()),
                unreached,
                named(|f| f.levels.as_ref().is_some_and(is_untested)).map(|labels| format!("These are beyond the data, since a treatment, a dose or a time lies outside the fitted ones, so judge them by their intervals alone: {labels}.")),
                self.conditions.iter().filter_map(|f| f.levels.as_ref()).any(|levels| levels.interval.is_empty()).then(|| "The fit kept no held-out errors, so there are no intervals; fit again with inner folds and time for them.".into()),
                named(|f| f.levels.as_ref().is_some_and(|levels| levels.unsteady >= 0.5)).map(|labels| format!("Most networks do not settle, so the levels are means over time, for {labels}.")),
            ];
            return caveats.into_iter().chain(of_walks).flatten().collect();
        }
        let caveats = [
            self.violates_evidence.then(|| "This result is not proven to fit its own evidence, so its predictions deserve little trust.".into()),
            (self.networks == 1 && self.has_table).then(|| ONE_NETWORK.into()),
            self.lacks_cell_types.then(|| "The wild type's fixed points are too many to list, or the search was cut off, so there are no cell types; ask for fewer conditions at a time, or learn from a table of those that matter.".into()),
            unreached,
            named(|f| f.was_searched && !f.complete).map(|labels| format!("The list of fixed points was cut off, so supports are lower bounds, for {labels}.")),
            named(|f| f.without_fixed_point == 1.0).map(|labels| format!("No network has a fixed point, so every trajectory ends in a cycle, for {labels}.")),
            named(|f| f.without_fixed_point > 0.0 && f.without_fixed_point < 1.0).map(|labels| format!("Some networks have no fixed point for {labels}.")),
        ];
        caveats.into_iter().chain(of_walks).flatten().collect()
    }
}
