//! The design of a study: what was measured, when, and under which treatments.

use std::collections::BTreeMap;

use super::doses::{Dose, DoseScale, Doses};
use crate::{Gene, Mutant};

/// The readouts, the times and the treatments of a fit.
#[derive(Debug, Clone, PartialEq)]
pub struct ExperimentalDesign {
    /// The genes that were measured.
    pub readouts: Vec<Gene>,
    /// Those of a time course, in order; empty for steady states.
    pub times: Vec<f64>,
    /// The stimuli, which every condition holds, at their untreated values.
    pub untreated: Mutant,
    /// Each gene with the value toward which some condition moves it, from the most used down.
    pub treatments: Vec<(Gene, bool)>,
    /// In the order of the genes.
    pub dose_scales: Vec<DoseScale>,
}

/// The genes that all `conditions` hold. One is on when untreated if none has it off and most have
/// it fully on, as when a drug lowers its target's activity.
fn untreated(conditions: &[&Doses], genes: usize) -> Mutant {
    let mut counts = vec![[0; 3]; genes];
    for dose in conditions.iter().flat_map(|doses| doses.held()) {
        let [held, off, on] = &mut counts[dose.gene];
        *held += 1;
        *off += usize::from(dose.level == 0.0);
        *on += usize::from(dose.level == 1.0);
    }
    let stimuli = Gene::all(genes).zip(counts).filter(|(_, count)| count[0] == conditions.len());
    stimuli.fold(Mutant::default(), |mutant, (gene, [held, off, on])| {
        mutant.with(gene, off == 0 && 2 * on >= held)
    })
}

/// How far `dose` goes toward the value `on`.
fn toward(dose: &Dose, on: bool) -> f32 {
    if on { dose.level } else { 1.0 - dose.level }
}

impl ExperimentalDesign {
    pub(super) fn of(
        conditions: &[&Doses],
        genes: usize,
        readouts: Vec<Gene>,
        times: Vec<f64>,
        dose_scales: Vec<DoseScale>,
    ) -> Self {
        let untreated = untreated(conditions, genes);
        let mut design = Self { readouts, times, untreated, treatments: Vec::new(), dose_scales };
        let mut uses = BTreeMap::<(Gene, bool), usize>::new();
        for dose in conditions.iter().flat_map(|doses| doses.held()) {
            for on in [false, true].into_iter().filter(|&on| toward(dose, on) > 0.0) {
                *uses.entry((dose.gene, on)).or_default() += 1;
            }
        }
        uses.retain(|&(gene, on), _| design.untreated.value(gene) != Some(on));
        design.treatments = uses.keys().copied().collect();
        design.treatments.sort_by_key(|treatment| std::cmp::Reverse(uses[treatment]));
        design
    }

    /// The number of times, where a steady state counts as one.
    pub fn time_points(&self) -> usize {
        self.times.len().max(1)
    }

    /// `mutant` as doses. A gene that has a scale is on at its greatest amount.
    pub fn doses_of(&self, mutant: &Mutant) -> Doses {
        mutant.held().iter().fold(Doses::default(), |doses, &(gene, on)| {
            let greatest = DoseScale::of(gene, &self.dose_scales).map_or(1.0, |it| it.greatest);
            doses.with(gene, if on { greatest } else { 0.0 })
        })
    }

    /// `doses`, with the stimuli that they do not name at their untreated values.
    pub fn in_full(&self, doses: &Doses) -> Doses {
        doses.held().iter().copied().fold(self.doses_of(&self.untreated), Doses::with_dose)
    }

    /// Those of `doses` that differ from the untreated condition.
    pub fn departures(&self, doses: &Doses) -> Doses {
        doses.filter(|dose| self.untreated.value(dose.gene).map(f32::from) != Some(dose.level))
    }

    /// The row of the design matrix: how far `doses` go in each of the treatments.
    pub fn features(&self, doses: &Doses) -> Vec<f32> {
        let departures = self.departures(doses);
        let feature = |&(gene, on): &(Gene, bool)| {
            let dose = departures.held().iter().find(|dose| dose.gene == gene);
            dose.map_or(0.0, |dose| toward(dose, on))
        };
        self.treatments.iter().map(feature).collect()
    }

    /// Whether `doses` have a treatment that is none of the `tried` ones, which are marked in the
    /// order of the treatments.
    pub fn has_untried(&self, doses: &Doses, tried: &[bool]) -> bool {
        let is_tried = |treatment: (Gene, bool)| {
            self.treatments.iter().zip(tried).any(|(&own, &tried)| own == treatment && tried)
        };
        self.departures(doses).held().iter().any(|dose| {
            let is_untried = |on: bool| {
                toward(dose, on) > 0.0
                    && self.untreated.value(dose.gene) != Some(on)
                    && !is_tried((dose.gene, on))
            };
            is_untried(false) || is_untried(true)
        })
    }

    /// Whether some amount of `doses` is above the greatest of its scale.
    pub fn exceeds_a_scale(&self, doses: &Doses) -> bool {
        doses.held().iter().any(|dose| {
            DoseScale::of(dose.gene, &self.dose_scales).is_some_and(|it| dose.amount > it.greatest)
        })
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
