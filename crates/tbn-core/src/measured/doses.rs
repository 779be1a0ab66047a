//! Genes that are held at levels from 0 to 1, and the scale that takes a user's units to those.

use std::hash::{Hash, Hasher};

use crate::{Gene, Mutant};

/// One held gene.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dose {
    /// The gene.
    pub gene: Gene,
    /// The level from 0 to 1 at which it is held.
    pub level: f32,
    /// The dose in the user's own units.
    pub amount: f64,
}

/// The treatments of a condition: a [`Mutant`] whose genes may be held part of the way. Their order
/// matters only for spelling.
#[derive(Debug, Clone, Default)]
pub struct Doses {
    held: Vec<Dose>,
}

impl Doses {
    /// These doses with `gene` at this `amount`. Unless a scale says otherwise, that is its level.
    pub fn with(self, gene: Gene, amount: f64) -> Self {
        // Adding 0 turns −0 into 0.
        self.with_dose(Dose { gene, level: (amount as f32 + 0.0).min(1.0), amount: amount + 0.0 })
    }

    /// These doses with `dose` in place of any other of its gene.
    pub fn with_dose(mut self, dose: Dose) -> Self {
        self.held.retain(|held| held.gene != dose.gene);
        self.held.push(dose);
        self
    }

    /// These amounts at the levels that `scales` give them. Without a scale, an amount is its level.
    pub fn on_scales(mut self, scales: &[DoseScale]) -> Self {
        for dose in &mut self.held {
            let scale = DoseScale::of(dose.gene, scales);
            dose.level = scale.map_or((dose.amount as f32).min(1.0), |it| it.level(dose.amount));
        }
        self
    }

    /// The held genes.
    pub fn held(&self) -> &[Dose] {
        &self.held
    }

    /// The level at which `gene` is held, if it is.
    pub fn level(&self, gene: Gene) -> Option<f32> {
        self.held.iter().find(|held| held.gene == gene).map(|held| held.level)
    }

    /// The nearest mutant, in which a gene is on from a level of 0.5.
    pub fn rounded(&self) -> Mutant {
        let with = |mutant: Mutant, dose: &Dose| mutant.with(dose.gene, dose.level >= 0.5);
        self.held.iter().fold(Mutant::default(), with)
    }

    /// The doses that pass `test`.
    pub fn filter(&self, test: impl Fn(&Dose) -> bool) -> Self {
        Self { held: self.held.iter().copied().filter(test).collect() }
    }

    /// As in `egf=10 mek=0`, in the user's units; empty if no gene is held.
    pub fn spell(&self, genes: &[String]) -> String {
        let word = |dose: &Dose| format!("{}={}", genes[dose.gene], dose.amount);
        self.held.iter().map(word).collect::<Vec<_>>().join(" ")
    }

    fn sorted(&self) -> Vec<(Gene, u64)> {
        let mut sorted: Vec<_> =
            self.held.iter().map(|it| (it.gene, it.amount.to_bits())).collect();
        sorted.sort_unstable();
        sorted
    }
}

impl From<&Mutant> for Doses {
    fn from(mutant: &Mutant) -> Self {
        let dose = |&(gene, on): &(Gene, bool)| Dose { gene, level: on.into(), amount: on.into() };
        Self { held: mutant.held().iter().map(dose).collect() }
    }
}

impl PartialEq for Doses {
    fn eq(&self, other: &Self) -> bool {
        self.sorted() == other.sorted()
    }
}

impl Eq for Doses {}

impl Hash for Doses {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.sorted().hash(hasher);
    }
}

/// The logarithmic scale of a gene whose doses are amounts. Dilution series are geometric, so it
/// spaces them evenly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DoseScale {
    /// The gene.
    pub gene: Gene,
    /// Its least amount above 0.
    pub least: f64,
    /// Its greatest, which is the level 1.
    pub greatest: f64,
}

impl DoseScale {
    /// The scales that these `doses` need, in the order of the genes: one for each gene that has a
    /// dose above 1, or is among `amounts`.
    pub(super) fn needed<'a>(
        doses: impl Iterator<Item = &'a Dose>,
        genes: usize,
        amounts: &[Gene],
    ) -> Vec<Self> {
        let mut scales: Vec<Self> =
            Gene::all(genes).map(|gene| Self { gene, least: f64::MAX, greatest: 0.0 }).collect();
        for dose in doses.filter(|dose| dose.amount > 0.0) {
            let Self { least, greatest, .. } = &mut scales[dose.gene];
            (*least, *greatest) = (least.min(dose.amount), greatest.max(dose.amount));
        }
        scales.retain(|it| it.greatest > 1.0 || it.greatest > 0.0 && amounts.contains(&it.gene));
        scales
    }

    /// The scale of `gene` among `scales`, which are in the order of the genes.
    pub fn of(gene: Gene, scales: &[Self]) -> Option<&Self> {
        scales.binary_search_by_key(&gene, |scale| scale.gene).ok().map(|at| &scales[at])
    }

    /// ln(1 + amount / least) / ln(1 + greatest / least), and at most 1.
    pub fn level(&self, amount: f64) -> f32 {
        // Halves keep the sum finite, whatever the numbers.
        let log = |amount: f64| (self.least / 2.0 + amount / 2.0).ln() - (self.least / 2.0).ln();
        ((log(amount) / log(self.greatest)) as f32).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gene_gets_a_scale_if_a_dose_is_above_one_or_is_known_to_be_an_amount() {
        let given = |a, b| Doses::default().with(Gene(0), a).with(Gene(1), b);
        let all = [given(0.0, 0.3), given(10.0, 1.0), given(70.0, 0.0)];
        let needed = |amounts| DoseScale::needed(all.iter().flat_map(Doses::held), 2, amounts);
        assert_eq!(needed(&[Gene(1)])[1], DoseScale { gene: Gene(1), least: 0.3, greatest: 1.0 });
        let scales = needed(&[]);
        assert_eq!(scales, [DoseScale { gene: Gene(0), least: 10.0, greatest: 70.0 }]);
        // ln 2, ln 4 and ln 8, over ln 8.
        for (amount, level) in [(0.0, 0.0), (10.0, 1.0 / 3.0), (30.0, 2.0 / 3.0), (900.0, 1.0)] {
            let doses = given(amount, 0.3).on_scales(&scales);
            assert!((doses.held[0].level - level).abs() < 1e-6 && doses.held[1].level == 0.3);
        }
        assert_eq!(DoseScale { gene: Gene(0), least: 1e-300, greatest: 1e300 }.level(1.0), 0.5);
    }
}
