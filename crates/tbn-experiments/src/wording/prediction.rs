//! A prediction in words.

use tbn_core::Gene;
use tbn_core::internal::{count, first_of};
use tbn_report::internal::FATES;

use crate::{Fate, Forecast, Prediction};

/// The most conditions that one caveat names.
const LISTED_CONDITIONS: usize = 8;

impl Fate {
    pub(crate) fn shares(&self) -> [f64; 3] {
        [self.kept, self.changed, self.lost]
    }

    /// `kept`, `changed` or `lost` if most networks say so, and otherwise `uncertain`.
    pub fn name(&self) -> &'static str {
        self.shares().iter().position(|&share| share > 0.5).map_or("uncertain", |fate| FATES[fate])
    }
}

impl Prediction {
    /// The name of a condition, for people.
    pub fn label(&self, forecast: &Forecast) -> String {
        if forecast.mutant.is_wild_type() {
            if self.readouts.is_empty() { "wild type" } else { "untreated" }.into()
        } else {
            forecast.mutant.spell(&self.genes)
        }
    }

    /// The fate of each cell type in that condition, for people. One that is kept only because a
    /// held gene does not count is `kept but for` that gene.
    pub fn fates_in_words(&self, forecast: &Forecast) -> Vec<String> {
        let word = |(fate, differs_in): (&Fate, &Vec<Gene>)| match fate.name() {
            "kept" if !differs_in.is_empty() => {
                let names: Vec<&str> = differs_in.iter().map(|&gene| &*self.genes[gene]).collect();
                format!("kept but for {}", names.join(" and "))
            }
            name => name.into(),
        };
        forecast.fates.iter().zip(&forecast.differs_in).map(word).collect()
    }

    /// What opens a page.
    pub(crate) fn opening(&self) -> Vec<String> {
        let first = format!(
            "{} foretold by {}, from the largest effect down. These are the networks' claims, not measurements.",
            count(self.conditions.len() as u64, "condition"),
            count(self.networks as u64, "network")
        );
        [first].into_iter().chain(self.caveats()).collect()
    }

    /// What a reader must know to weigh it, in sentences.
    pub fn caveats(&self) -> Vec<String> {
        let named = |test: fn(&Forecast) -> bool| {
            let mut labels = self
                .conditions
                .iter()
                .filter(|forecast| test(forecast))
                .map(|f| self.label(f))
                .peekable();
            labels.peek().is_some().then(|| first_of(labels, LISTED_CONDITIONS))
        };
        let unreached = named(|f| !f.was_searched)
            .map(|labels| format!("The work stopped before it came to {labels}."));
        if !self.readouts.is_empty() {
            let caveats = [
                (self.networks == 1).then(|| "With one network, the spread means nothing; fit an ensemble with `--runs 12`.".into()),
                unreached,
                named(|f| f.levels.as_ref().is_some_and(|levels| levels.unsteady >= 0.5)).map(|labels| format!("Most networks do not settle, so the levels are means over time, for {labels}.")),
            ];
            return caveats.into_iter().flatten().collect();
        }
        let caveats = [
            self.is_unfit.then(|| "This result is not proven to fit its own evidence, so its predictions deserve little trust.".into()),
            (self.networks == 1).then(|| "With one network, support means nothing; learn an ensemble with `--runs 16`.".into()),
            unreached,
            named(|f| f.was_searched && !f.complete).map(|labels| format!("The list of fixed points was cut off, so supports are lower bounds, for {labels}.")),
            named(|f| f.without_fixed_point == 1.0).map(|labels| format!("No network has a fixed point, so every trajectory ends in a cycle, for {labels}.")),
            named(|f| f.without_fixed_point > 0.0 && f.without_fixed_point < 1.0).map(|labels| format!("Some networks have no fixed point for {labels}.")),
        ];
        caveats.into_iter().flatten().collect()
    }
}
