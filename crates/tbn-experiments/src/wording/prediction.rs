//! A prediction in words.

use tbn_core::internal::{count, first_of};
use tbn_core::{Gene, Mutant, Pattern, Row};
use tbn_report::internal::FATES;
use tbn_report::percent;

use super::{ONE_NETWORK, STOPPED_FIT};
use crate::{ConditionPrediction, Fate, FateChance, Prediction, Walks};

/// The most conditions that one caveat names.
const LISTED_CONDITIONS: usize = 8;
/// The most genes by which a state is told from a cell type.
const NAMED_GENES: usize = 4;

impl Fate {
    pub(crate) fn shares(&self) -> [f64; 3] {
        [self.kept, self.changed, self.lost]
    }

    /// `kept`, `changed` or `lost` if most networks say so, and otherwise `uncertain`.
    pub fn name(&self) -> &'static str {
        self.shares().iter().position(|&share| share > 0.5).map_or("uncertain", |fate| FATES[fate])
    }
}

impl Walks {
    /// The share of the walks that had not ended.
    pub fn unended_share(&self) -> f64 {
        self.unended as f64 / self.count.max(1) as f64
    }
}

impl Prediction {
    /// The name of the condition in which nothing is held.
    pub fn baseline(&self) -> &'static str {
        if self.readouts.is_empty() { "wild type" } else { "untreated" }
    }

    /// The name of a condition, for people.
    pub fn label(&self, predicted: &ConditionPrediction) -> String {
        if predicted.mutant.is_wild_type() {
            self.baseline().into()
        } else {
            predicted.doses.spell(&self.genes)
        }
    }

    /// The fate of each cell type in that condition, for people. One that is kept only because a
    /// held gene does not count is `kept but for` that gene, and one that most networks disrupt,
    /// though not alike, is `lost or changed`.
    pub fn fates_in_words(&self, predicted: &ConditionPrediction) -> Vec<String> {
        let word = |(fate, differs_in): (&Fate, &Vec<Gene>)| match fate.name() {
            "kept" if !differs_in.is_empty() => {
                let names: Vec<&str> = differs_in.iter().map(|&gene| &*self.genes[gene]).collect();
                format!("kept but for {}", names.join(" and "))
            }
            "uncertain" if fate.disrupted > 0.5 => "lost or changed".into(),
            name => name.into(),
        };
        predicted.fates.iter().zip(&predicted.differs_in).map(word).collect()
    }

    /// The cell type on whose fate the networks are most evenly split, with the share that
    /// disrupt it.
    #[doc(hidden)]
    pub fn dispute(&self, predicted: &ConditionPrediction) -> String {
        let minority = |fate: &Fate| fate.kept.min(fate.disrupted);
        let split = self.cell_types.iter().zip(&predicted.fates).filter(|it| minority(it.1) > 0.0);
        match split.min_by(|a, b| minority(b.1).total_cmp(&minority(a.1))) {
            Some((name, fate)) => format!("{} disrupt {name}", percent(fate.disrupted)),
            None => "some have a new fixed point".into(),
        }
    }

    /// `state` of `mutant` as the nearest cell type, with the free genes in which it differs from
    /// that; none without a table.
    #[doc(hidden)]
    pub fn as_cell_type(&self, state: &Pattern, mutant: &Mutant) -> Option<String> {
        let distance = |row: &&Row| {
            let held =
                mutant.held().iter().filter(|&&(gene, on)| row.pattern.value(gene) == Some(!on));
            let all = row.pattern.disagreements(state);
            (all.saturating_sub(held.count() as u32), all)
        };
        let row = self.rows.iter().filter(|_| self.has_table).min_by_key(distance)?;
        let differs = |&gene: &Gene| {
            let known = row.pattern.value(gene).filter(|_| mutant.value(gene).is_none());
            known.is_some() && known != state.value(gene)
        };
        let genes: Vec<Gene> = Gene::all(self.genes.len()).filter(differs).collect();
        let spell = |&gene: &Gene| {
            let value = state.value(gene).map_or("*", |on| if on { "1" } else { "0" });
            format!("{}={value}", self.genes[gene])
        };
        Some(match genes.is_empty() {
            true => row.name.clone(),
            false => {
                format!("{} with {}", row.name, first_of(genes.iter().map(spell), NAMED_GENES))
            }
        })
    }

    /// Each cell type's name, chance and error among `walks`. Without a table each fate stands alone,
    /// and the error is that of the walks alone.
    #[doc(hidden)]
    pub fn named_chances(&self, walks: &Walks) -> Vec<(String, f64, f64)> {
        if !self.has_table {
            let name = |it: &FateChance| it.name.clone().unwrap_or_else(|| it.state.to_string());
            let spelled = |it: &FateChance| (name(it), it.probability, it.error);
            return walks.fates.iter().map(spelled).collect();
        }
        let reached = walks.cell_fates.iter().filter(|fate| fate.probability > 0.0);
        reached.filter_map(|it| Some((it.name.clone()?, it.probability, it.error))).collect()
    }

    /// Whether its cell types are the rows of a table.
    #[doc(hidden)]
    pub fn has_table(&self) -> bool {
        self.has_table
    }

    /// What opens a page.
    pub(crate) fn opening(&self) -> Vec<String> {
        let first = format!(
            "{} predicted by {}. These are the networks' claims, not measurements.",
            count(self.conditions.len() as u64, "condition"),
            count(self.networks as u64, "network")
        );
        [first].into_iter().chain(self.caveats()).collect()
    }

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
                named(ConditionPrediction::is_beyond_data).map(|labels| format!("These are beyond the data, since a treatment, a dose or a time lies outside the fitted ones, so judge them by their intervals alone: {labels}.")),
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
