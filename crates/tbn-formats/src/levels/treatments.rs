//! From a column for each treatment to held genes, as in CellNOptR.
//!
//! A stimulus is held at its dose; where it is not given it is off, or free if it has regulators.
//! An inhibitor with one dose holds its gene off, even against a stimulus. One with several becomes
//! a gene of its own that inhibits its target, since a small dose leaves the target nearly free,
//! and no held level says that.

use super::raw::{NameCell, RawLevels};
use crate::error::Notes;
use crate::schema::{Effect, Role, Schema};

/// What is given, in the amounts that the samples' `doses` have at its position.
pub(super) struct Treatment {
    gene: NameCell,
    /// The fields that give it: its own, and those of mixes.
    pub fields: Vec<usize>,
    inhibits: bool,
    /// Whether a stimulus is free where it is not given.
    is_regulated: bool,
    /// Whether its doses are amounts, whatever their size.
    has_unit: bool,
}

impl Treatment {
    /// The treatments that have a column in a table.
    pub fn all(schema: &Schema) -> Vec<Self> {
        let mut all = Vec::<Self>::new();
        for (at, field) in schema.fields.iter().enumerate() {
            let Role::Treatment(effect) = field.role else { continue };
            let (inhibits, has_unit) = (effect == Effect::Inhibits, field.unit.is_some());
            for name in [&field.name].into_iter().chain(&field.others) {
                let is_regulated =
                    schema.purpose.known.is_regulated(name) || effect == Effect::Overexpresses;
                let is_same = |it: &&mut Self| it.gene.name == *name && it.inhibits == inhibits;
                let (gene, fields) = (NameCell::of(name, schema, at), vec![at]);
                match all.iter_mut().find(is_same).filter(|_| schema.is_midas) {
                    Some(same) => same.fields.push(at),
                    None => all.push(Self { gene, fields, inhibits, is_regulated, has_unit }),
                }
            }
        }
        all
    }

    fn name(&self) -> String {
        format!("{}{}", self.gene.name, if self.inhibits { "i" } else { "" })
    }
}

impl RawLevels {
    /// Turns the samples' doses of `treatments` into held genes, and names those without a label.
    pub(super) fn hold(&mut self, treatments: &[Treatment], notes: &Notes) {
        if treatments.is_empty() {
            return;
        }
        let first = self.treated.len();
        let is_graded: Vec<bool> =
            treatments.iter().enumerate().map(|(at, it)| self.add_treated(at, it, notes)).collect();
        let holds_off = |at: usize| treatments[at].inhibits && !is_graded[at];
        let is_free =
            |at: usize| holds_off(at) || !treatments[at].inhibits && treatments[at].is_regulated;
        let names = &self.treated[first..];
        for sample in &mut self.samples {
            let given: Vec<usize> =
                (0..treatments.len()).filter(|&at| sample.doses[at] > 0.0).collect();
            let is_inhibited = |at: usize| {
                let is_same =
                    |other: usize| names[other].name.eq_ignore_ascii_case(&names[at].name);
                given.iter().any(|&other| holds_off(other) && is_same(other))
            };
            for (at, &dose) in (0..).zip(&sample.doses).filter(|it| *it.1 > 0.0 || !is_free(it.0)) {
                sample.held.push((first + at, if is_inhibited(at) { 0.0 } else { dose }));
            }
            let word = |&at: &usize| match is_graded[at] {
                true => format!("{} {}", treatments[at].name(), sample.doses[at]),
                false => treatments[at].name(),
            };
            if sample.label.is_empty() && first == 0 {
                let words = Vec::from_iter(given.iter().map(word)).join(" + ");
                sample.label = if given.is_empty() { "untreated".into() } else { words };
            }
        }
        let free = treatments.iter().filter(|it| !it.inhibits && it.is_regulated);
        let note = "these stimuli have regulators, so each is free where it is not given";
        notes.list(note, free.map(|it| &it.gene.name));
    }

    /// Adds the gene of the `treatment` at this position, and tells whether it has several doses.
    fn add_treated(&mut self, at: usize, treatment: &Treatment, notes: &Notes) -> bool {
        let mut doses =
            self.samples.iter().map(|sample| sample.doses[at]).filter(|&dose| dose > 0.0);
        let first = doses.next().unwrap_or(1.0);
        let (is_graded, mut gene) = (doses.any(|dose| dose != first), treatment.gene.clone());
        if is_graded && treatment.inhibits {
            gene.name = treatment.name();
            self.drugs.push([treatment.name(), treatment.gene.name.clone()]);
            let [drug, target] = [&gene.name, &treatment.gene.name];
            notes.push(format!(
                "the inhibitor of `{target}` has several doses, so it became the gene `{drug}`"
            ));
        }
        // The only dose of a treatment is its full one, whatever the number.
        let are_amounts =
            if is_graded { treatment.has_unit } else { !treatment.inhibits && first != 1.0 };
        self.amounts.extend(are_amounts.then(|| gene.name.clone()));
        self.treated.push(gene);
        is_graded
    }
}
