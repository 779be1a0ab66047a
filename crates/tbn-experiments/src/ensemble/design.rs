//! What an ensemble that was fitted to levels knows of its experiments.

use serde::Deserialize;
use tbn_core::{Gene, Mutant};
use tbn_formats::parse_mutant;

/// The readouts and the treatments of a fit.
#[derive(Debug, Clone)]
pub(crate) struct ExperimentalDesign {
    pub readouts: Vec<Gene>,
    /// The stimuli, at the values that they have unless a question says otherwise.
    pub untreated: Mutant,
    /// From the most used down.
    pub treatments: Vec<(Gene, bool)>,
    /// The mean squared errors of the ensemble and of the sharp network on the fitted levels.
    pub errors: Option<[f64; 2]>,
}

/// The part of a fit's summary that has them.
#[derive(Deserialize)]
struct Saved {
    readouts: Vec<SavedReadout>,
    untreated: String,
    treatments: Vec<String>,
    error: Option<f64>,
    sharp_error: Option<f64>,
}

#[derive(Deserialize)]
struct SavedReadout {
    gene: String,
}

impl ExperimentalDesign {
    /// The design in the `summary` of a fit over `genes`; none if that is damaged.
    pub(super) fn read(summary: &[u8], genes: &[String]) -> Option<Self> {
        let saved: Saved = serde_json::from_slice(summary).ok()?;
        let mutant = |text: &String| parse_mutant(text, genes, "").ok();
        let treatment = |text| mutant(text)?.held().first().copied();
        Some(Self {
            readouts: saved
                .readouts
                .iter()
                .map(|readout| Gene::named(&readout.gene, genes))
                .collect::<Option<_>>()?,
            untreated: mutant(&saved.untreated)?,
            treatments: saved.treatments.iter().map(treatment).collect::<Option<_>>()?,
            errors: saved.error.zip(saved.sharp_error).map(Into::into),
        })
    }

    /// `mutant`, with the stimuli that it does not name at their untreated values.
    pub fn in_full(&self, mutant: &Mutant) -> Mutant {
        mutant.held().iter().fold(self.untreated.clone(), |all, &(gene, on)| all.with(gene, on))
    }

    /// Every pair worth a screen, from the most telling down: a stimulus with another treatment, a
    /// stimulus with any knock-out, and then the other treatments with each other.
    pub fn pairs(&self, genes: usize) -> impl Iterator<Item = Mutant> + '_ {
        let is_stimulus = |held: &(Gene, bool)| self.untreated.value(held.0).is_some();
        let all = self.treatments.iter().copied();
        let among = all.clone().enumerate().flat_map(|(at, second)| {
            self.treatments[..at].iter().map(move |&first| [first, second])
        });
        let untried = Gene::all(genes)
            .map(|gene| (gene, false))
            .filter(move |held| !is_stimulus(held) && !self.treatments.contains(held));
        let knock_outs = untried.flat_map(move |second| {
            all.clone().filter(is_stimulus).map(move |first| [first, second])
        });
        let has_stimulus = move |pair: &[(Gene, bool); 2]| pair.iter().any(is_stimulus);
        (among.clone().filter(has_stimulus).chain(knock_outs))
            .chain(among.filter(move |pair| !has_stimulus(pair)))
            .filter(|[first, second]| first.0 != second.0)
            .map(|[first, second]| {
                Mutant::default().with(first.0, first.1).with(second.0, second.1)
            })
    }
}
