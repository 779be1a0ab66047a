//! The design of a study: what was measured, when, and under which treatments.

use std::collections::{BTreeMap, HashSet};

use super::doses::{Dose, DoseScale, Doses};
use crate::{Gene, Mutant};

/// The readouts, the times and the treatments of a fit.
#[derive(Debug, Clone, PartialEq)]
pub struct ExperimentalDesign {
    /// The genes that were measured.
    pub readouts: Vec<Gene>,
    /// The times of a course, in order; empty for steady states.
    pub times: Vec<f64>,
    /// The stimuli, which every condition holds, at their untreated values.
    pub untreated: Mutant,
    /// Each gene with the value toward which some condition moves it, from the most used down.
    pub treatments: Vec<(Gene, bool)>,
    /// In the order of the genes.
    pub dose_scales: Vec<DoseScale>,
    /// Each dose that some condition has, by gene and then from the lowest up.
    pub tested: Vec<Dose>,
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
    /// The design of these `conditions`, over this many `genes`.
    pub fn of(
        conditions: &[&Doses],
        genes: usize,
        readouts: Vec<Gene>,
        times: Vec<f64>,
        dose_scales: Vec<DoseScale>,
    ) -> Self {
        let untreated = untreated(conditions, genes);
        let mut tested: Vec<Dose> = conditions.iter().flat_map(|it| it.held()).copied().collect();
        tested.sort_by(|a, b| a.gene.cmp(&b.gene).then(a.amount.total_cmp(&b.amount)));
        tested.dedup();
        let mut design =
            Self { readouts, times, untreated, treatments: Vec::new(), dose_scales, tested };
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

    /// The positions of the two times around `time`, and how far it is from the first to the
    /// second. Outside the course both are its nearest end.
    pub fn around(&self, time: f64) -> (usize, usize, f32) {
        let next = self.times.partition_point(|&own| own < time);
        let (before, after) = (next.saturating_sub(1), next.min(self.time_points() - 1));
        if before == after {
            return (before, after, 0.0);
        }
        let (start, end) = (self.times[before], self.times[after]);
        (before, after, ((time - start) / (end - start)) as f32)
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

    /// The part of `doses` that differs from the untreated condition.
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

    /// The treatments of `doses` that no condition had. Of those that some had, only the ones count
    /// that `is_tried` passes, by their position.
    pub fn untried(&self, doses: &Doses, is_tried: impl Fn(usize) -> bool) -> Vec<(Gene, bool)> {
        let departures = self.departures(doses);
        let both = departures.held().iter().flat_map(|dose| [(dose, false), (dose, true)]);
        let given = both.filter(|&(dose, on)| {
            toward(dose, on) > 0.0 && self.untreated.value(dose.gene) != Some(on)
        });
        let position =
            |treatment: &(Gene, bool)| self.treatments.iter().position(|it| it == treatment);
        given
            .map(|(dose, on)| (dose.gene, on))
            .filter(|it| !position(it).is_some_and(&is_tried))
            .collect()
    }

    /// Whether `treatment` holds a gene off that is free in the untreated cell.
    pub fn is_knock_out(&self, (gene, on): (Gene, bool)) -> bool {
        !on && self.untreated.value(gene).is_none()
    }

    /// The tested doses of `gene`, from the lowest up.
    pub fn tested_of(&self, gene: Gene) -> &[Dose] {
        let first = self.tested.partition_point(|dose| dose.gene < gene);
        &self.tested[first..self.tested.partition_point(|dose| dose.gene <= gene)]
    }

    /// Whether `dose` lies from the lowest tested dose of its gene to the highest.
    pub fn is_within_data(&self, dose: &Dose) -> bool {
        let tested = self.tested_of(dose.gene);
        let ends = tested.first().zip(tested.last());
        ends.is_some_and(|(lowest, highest)| {
            (lowest.amount..=highest.amount).contains(&dose.amount)
        })
    }

    /// The levels of `gene` that stand for off and on: the ends of its tested doses if it is a
    /// stimulus with several, and otherwise 0 and 1.
    pub fn off_and_on(&self, gene: Gene) -> [f32; 2] {
        match self.tested_of(gene) {
            [lowest, .., highest]
                if self.untreated.value(gene).is_some() && lowest.level < highest.level =>
            {
                [lowest.level, highest.level]
            }
            _ => [0.0, 1.0],
        }
    }

    /// The nearest mutant to `doses`, in which a gene is on from [half way](Self::off_and_on).
    pub fn rounded(&self, doses: &Doses) -> Mutant {
        doses.held().iter().fold(Mutant::default(), |mutant, dose| {
            let [off, on] = self.off_and_on(dose.gene);
            mutant.with(dose.gene, dose.level >= off.midpoint(on))
        })
    }

    /// `doses` as one condition, with the most used treatment first, so that a pair has one spelling.
    pub fn combined(&self, doses: impl IntoIterator<Item = Dose>) -> Doses {
        let rank = |dose: &Dose| self.treatments.iter().take_while(|it| it.0 != dose.gene).count();
        let mut doses = Vec::from_iter(doses);
        doses.sort_by_key(rank);
        doses.into_iter().fold(Doses::default(), Doses::with_dose)
    }

    /// Each treatment at each of its tested doses: all at their strongest first, from the most used
    /// down, then all at their next strongest, and so on.
    pub fn tested_treatments(&self) -> Vec<Dose> {
        let (mut ranked, mut seen) = (Vec::new(), HashSet::new());
        for &(gene, on) in &self.treatments {
            let mut doses = self.tested_of(gene).to_vec();
            doses.retain(|dose| {
                toward(dose, on) > 0.0 && seen.insert((gene, dose.amount.to_bits()))
            });
            doses.sort_by(|a, b| toward(b, on).total_cmp(&toward(a, on)));
            ranked.extend(doses.into_iter().enumerate());
        }
        ranked.sort_by_key(|dose| dose.0);
        ranked.into_iter().map(|dose| dose.1).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A drug that lowers the activity of gene 0, a ligand as gene 1, and an inhibitor of gene 2.
    fn design() -> ExperimentalDesign {
        let given =
            |activity, ligand| Doses::default().with(Gene(0), activity).with(Gene(1), ligand);
        let inhibited = given(1.0, 0.4).with(Gene(2), 0.0);
        let all = [given(1.0, 0.0), given(0.7, 0.0), given(0.6, 0.1), given(1.0, 0.4), inhibited];
        let conditions: Vec<&Doses> = all.iter().collect();
        ExperimentalDesign::of(&conditions, 4, vec![Gene(3)], vec![5.0, 25.0], Vec::new())
    }

    #[test]
    fn a_dose_is_beyond_the_data_on_either_side_of_the_tested_ones() {
        let is_within = |(gene, amount)| {
            design().is_within_data(&Doses::default().with(Gene(gene), amount).held()[0])
        };
        assert_eq!([(0, 0.65), (1, 0.2), (2, 0.0)].map(is_within), [true; 3]);
        assert_eq!([(0, 0.5), (1, 0.5), (2, 0.3), (3, 0.0)].map(is_within), [false; 4]);
    }

    #[test]
    fn a_stimulus_is_on_from_the_middle_of_its_own_doses() {
        let doses = Doses::default().with(Gene(0), 0.7).with(Gene(1), 0.3);
        assert_eq!(design().rounded(&doses).held(), [(Gene(0), false), (Gene(1), true)]);
    }

    #[test]
    fn the_treatments_come_at_their_strongest_tested_doses_first() {
        let all: Vec<_> =
            design().tested_treatments().iter().map(|it| (it.gene.0, it.amount)).collect();
        assert_eq!(all, [(1, 0.4), (0, 0.6), (2, 0.0), (1, 0.1), (0, 0.7)]);
    }

    #[test]
    fn a_time_outside_the_course_has_its_nearest_end() {
        let around = [0.0, 5.0, 10.0, 25.0, 99.0].map(|time| design().around(time));
        assert_eq!(around, [(0, 0, 0.0), (0, 0, 0.0), (0, 1, 0.25), (0, 1, 1.0), (1, 1, 0.0)]);
    }
}
