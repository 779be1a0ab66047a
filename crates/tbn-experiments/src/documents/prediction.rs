//! The document of `predict`: each condition that was asked for by name, and then any screen.

use std::collections::HashMap;

use tbn_core::{Gene, Mutant, Pattern, Row, count, first_of};
use tbn_report::figures::cells::{self, Line};
use tbn_report::figures::fates::{self, FateRow};
use tbn_report::{Document, Table, percent, row, states};

use super::parts::{LISTED_GENES, LISTED_NAMES, leader, support};
use crate::save::Documented;
use crate::{ConditionPrediction, Fate, Prediction};

/// The most conditions that get sections of their own. More are ranked, as a screen is.
const DETAILED_CONDITIONS: usize = 50;
/// The most genes by which a state is told from a cell type.
const NAMED_GENES: usize = 4;
/// The most states of one condition that are compared with the cell types, and that are drawn.
pub(super) const NAMED_STATES: usize = 1000;
const DRAWN_STATES: usize = 12;

pub(super) const FATES_LEGEND: [&str; 3] = [
    "A cell type is kept if it stays stable with only the held genes changed, and is no other type then.",
    "If not, it is changed where a new fixed point is nearest to it, and otherwise lost.",
    "One that is kept but for a gene which makes it that type is no longer that type.",
];

/// The `items` in groups with one `key`, in the order of their first. One without a key is alone.
pub(super) fn grouped<T>(
    items: impl Iterator<Item = T>,
    key: impl Fn(&T) -> Option<String>,
) -> Vec<(Option<String>, Vec<T>)> {
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for item in items {
        let key = key(&item);
        let at = key.clone().map_or(groups.len(), |key| *places.entry(key).or_insert(groups.len()));
        groups.extend((at == groups.len()).then(|| (key, Vec::new())));
        groups[at].1.push(item);
    }
    groups
}

impl Documented for Prediction {
    fn document(&self) -> Document<'_> {
        let (subject, has_levels) = (&self.record.subject, !self.readouts.is_empty());
        let claims = format!(
            "These are the claims of {}, not measurements.",
            count(self.networks, "network")
        );
        let headline = if has_levels { self.levels_headline() } else { self.states_headline() };
        let mut doc =
            Document::new(format!("What {subject} predicts"), headline.into_iter().chain([claims]));
        let ensemble = format!(
            "{subject}: {}, {}",
            count(self.networks, "network"),
            count(self.genes.len(), "gene")
        );
        let asked = count(self.conditions.len(), "condition");
        doc.inputs([
            ("ensemble", Some(ensemble)),
            ("asked", Some(asked)),
            ("start", self.from.clone()),
        ]);
        for predicted in self.detailed() {
            self.chances_of(&mut doc, predicted);
            if has_levels {
                self.levels_of(&mut doc, predicted)
            } else {
                self.states_of(&mut doc, predicted)
            }
        }
        if has_levels {
            self.all_levels(&mut doc);
            self.all_chances(&mut doc);
        } else {
            self.knock_outs(&mut doc);
            self.all_chances(&mut doc);
            self.ranking(&mut doc);
            self.figures(&mut doc);
        }
        self.data(&mut doc);
        doc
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

    /// `state` of `mutant` as the nearest cell type, with the free genes in which it differs from
    /// that; none without a table.
    pub(super) fn as_cell_type(&self, state: &Pattern, mutant: &Mutant) -> Option<String> {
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

    fn detailed(&self) -> &[ConditionPrediction] {
        &self.conditions[..self.named.min(DETAILED_CONDITIONS)]
    }

    /// Whether it has conditions that only a ranking shows.
    pub(super) fn is_screen(&self) -> bool {
        self.conditions.len() > self.detailed().len()
    }

    /// The cell types whose fate in words starts with one of these `words`, if there are any.
    pub(super) fn cell_types_that(
        &self,
        predicted: &ConditionPrediction,
        words: &[&str],
        most: usize,
    ) -> Option<String> {
        let fates = self.cell_types.iter().zip(self.fates_in_words(predicted));
        let mut names = fates
            .filter(|it| words.iter().any(|word| it.1.starts_with(word)))
            .map(|it| it.0)
            .peekable();
        names.peek().is_some().then(|| first_of(names, most))
    }

    /// What the mutant with the largest effect does to the cell types.
    fn states_headline(&self) -> Option<String> {
        let ranked = self.by_effect();
        let lead = *ranked.first()?;
        let does = match self.cell_types_that(lead, &["lost", "changed"], LISTED_NAMES) {
            _ if lead.mutant.is_wild_type() || self.cell_types.is_empty() => {
                let shared =
                    count(lead.states.iter().filter(|it| it.1 > 0.5).count(), "fixed point");
                format!("has {}{shared}", if lead.complete { "" } else { "at least " })
            }
            Some(names) => format!("disrupts {names}"),
            None if lead.complete => "disrupts no cell type".into(),
            None => "is not shown to disrupt a cell type".into(),
        };
        let name =
            if lead.mutant.is_wild_type() { "The wild type".into() } else { self.label(lead) };
        let compared = lead.effect.map_or(0, |_| ranked.len());
        let most = if self.networks > 1 { " in most networks" } else { "" };
        Some(format!("{} {does}{most}.", leader(name, compared, "")))
    }

    /// The sections on the cell types and the fixed points of one condition.
    fn states_of<'a>(&'a self, doc: &mut Document<'a>, predicted: &'a ConditionPrediction) {
        let (genes, label, mutant) = (&self.genes, self.label(predicted), &predicted.mutant);
        let mut fates = Vec::from_iter(
            self.cell_types.iter().zip(self.fates_in_words(predicted)).zip(&predicted.fates),
        );
        fates.sort_by(|a, b| b.1.disrupted.total_cmp(&a.1.disrupted));
        let row = |((name, word), fate): ((&'a String, String), &Fate)| {
            row![name, word, support(fate.disrupted, self.networks)]
        };
        let headings = ["cell type", "fate", "networks that disrupt it"];
        let fates = fates.into_iter().filter(|_| !mutant.is_wild_type()).map(row);
        doc.section(format!("{label}: the cell types"))
            .table(Table::new(headings, Vec::from_iter(fates)));

        let name = |state: &Pattern| self.as_cell_type(state, mutant);
        let listed = predicted
            .states
            .iter()
            .take(NAMED_STATES)
            .map(|(state, share)| (state.clone().into(), *share));
        // Without a column for each gene, states that differ only in unknown values would look like repeats.
        let groups = grouped(listed, |it: &(Pattern, f64)| {
            name(&it.0).filter(|_| !states::have_columns(genes))
        });
        let all = groups.len() + predicted.states.len().saturating_sub(NAMED_STATES);
        let row = move |alike: Vec<(Pattern, f64)>| {
            let (state, share) = &alike[0];
            let best = if alike.len() > 1 {
                format!(" (the best of {} such states)", alike.len())
            } else {
                String::new()
            };
            (
                row![name(state).map(|it| it + &best), support(*share, self.networks)],
                states::values(state, mutant),
            )
        };
        let table = |rows: Vec<Vec<(Pattern, f64)>>| {
            states::table(&["nearest cell type", "support"], genes, rows.into_iter().map(row))
        };
        let none = match predicted.complete {
            true => "No network has a fixed point.",
            false => "No fixed point was found before the search was cut off.",
        };
        let activities = genes
            .iter()
            .zip(predicted.activity.iter().flatten())
            .map(|(gene, it)| format!("{gene} {it:.2}"));
        let activity = predicted
            .activity
            .as_ref()
            .map(|_| format!("Mean activity: {}.", first_of(activities, LISTED_GENES)));
        doc.section(format!("{label}: fixed points"))
            .text(predicted.states.is_empty().then_some(none));
        doc.table(table(groups.into_iter().map(|it| it.1).collect()).first_of(all as u64))
            .text(activity);
        let spaces = predicted
            .trap_spaces
            .iter()
            .map(|(space, share)| vec![(space.pattern().clone(), *share)]);
        doc.section(format!("{label}: minimal trap spaces of the networks without a fixed point"))
            .table(table(spaces.collect()));
    }

    fn figures<'a>(&'a self, doc: &mut Document<'a>) {
        doc.section("What becomes of each cell type").figure("fates", || {
            let shares = |it: &Fate| [it.kept - it.altered, it.altered, it.changed, it.lost];
            let row = |predicted: &ConditionPrediction| FateRow {
                label: self.label(predicted),
                fates: self
                    .fates_in_words(predicted)
                    .into_iter()
                    .zip(predicted.fates.iter().map(shares))
                    .collect(),
                bars: [predicted.effect.unwrap_or(0.0), predicted.disagreement],
            };
            let (svg, caption) = fates::draw(
                &self.cell_types,
                &Vec::from_iter(self.by_effect().into_iter().map(row)),
            );
            (svg, format!("{caption} {}", FATES_LEGEND.join(" ")))
        });
        let lines = |predicted: &'a ConditionPrediction| {
            let states =
                predicted.states.iter().map(|(state, share)| (state.clone().into(), share));
            let spaces =
                predicted.trap_spaces.iter().map(|(space, share)| (space.pattern().clone(), share));
            states.chain(spaces).take(DRAWN_STATES).enumerate().map(
                |(at, (pattern, share)): (_, (Pattern, _))| {
                    let support = if self.networks > 1 {
                        format!(", {}", percent(*share))
                    } else {
                        String::new()
                    };
                    let line = Line::new(
                        self.label(predicted) + &support,
                        states::values(&pattern, &predicted.mutant),
                    );
                    Line { starts_group: at == 0, ..line }
                },
            )
        };
        let caption = format!(
            "× is a held gene. Up to {DRAWN_STATES} fixed points of each condition are shown, with any support. A network without one shows its minimal trap spaces, in which ∗ keeps changing."
        );
        doc.section("Fixed points").figure("fixed-points", move || {
            cells::draw(&self.genes, self.by_effect().into_iter().flat_map(lines), &caption)
        });
    }
}
