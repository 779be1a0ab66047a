//! Levels that were measured under treatments. Nothing is proven of them: they are scored.

pub(crate) mod baselines;
pub(crate) mod sharpening;
pub(crate) mod steady_state;

use std::collections::{BTreeMap, HashMap};

use crate::{Gene, Mutant};

/// The levels at which cells settled in one condition.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// Its label.
    pub name: String,
    /// Its treatments, as held genes.
    pub mutant: Mutant,
    /// From 0 to 1 for each readout, or none where that was not measured.
    pub levels: Vec<Option<f32>>,
}

impl Measurement {
    #[doc(hidden)]
    pub fn new(name: String, mutant: Mutant, levels: Vec<Option<f32>>) -> Self {
        Self { name, mutant, levels }
    }

    /// Each measured level, with the position of its readout.
    pub fn cells(&self) -> impl Iterator<Item = (usize, f32)> + '_ {
        self.levels.iter().enumerate().filter_map(|(readout, level)| Some((readout, (*level)?)))
    }
}

/// Distinct conditions, each with the levels of the same readouts.
#[derive(Debug, Clone, PartialEq)]
pub struct Measurements {
    genes: Vec<String>,
    readouts: Vec<Gene>,
    conditions: Vec<Measurement>,
}

/// A sum of squared errors, and the number of levels that it is over.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct SquaredError {
    /// The sum.
    pub total: f64,
    /// The number of levels.
    pub cells: usize,
}

impl SquaredError {
    /// Counts one more level.
    pub fn add(&mut self, measured: f32, predicted: f32) {
        self.total += f64::from(measured - predicted).powi(2);
        self.cells += 1;
    }

    /// The mean squared error, unless there is no level.
    pub fn mean(self) -> Option<f64> {
        (self.cells > 0).then(|| self.total / self.cells as f64)
    }
}

impl std::iter::Sum for SquaredError {
    fn sum<I: Iterator<Item = Self>>(squared_errors: I) -> Self {
        squared_errors.fold(Self::default(), |a, b| Self {
            total: a.total + b.total,
            cells: a.cells + b.cells,
        })
    }
}

impl Measurements {
    /// Averages the `rows` of each condition, which are replicates, under the label of the first.
    #[doc(hidden)]
    pub fn new(genes: Vec<String>, readouts: Vec<Gene>, rows: &[Measurement]) -> Self {
        let (mut groups, mut places) = (Vec::<Vec<&Measurement>>::new(), HashMap::new());
        for row in rows {
            let place = *places.entry(&row.mutant).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(row);
        }
        let average = |replicates: &Vec<&Measurement>| {
            let mean = |readout: usize| {
                let levels = replicates.iter().filter_map(|row| row.levels[readout]);
                let count = levels.clone().count();
                (count > 0).then(|| (levels.map(f64::from).sum::<f64>() / count as f64) as f32)
            };
            Measurement { levels: (0..readouts.len()).map(mean).collect(), ..replicates[0].clone() }
        };
        let conditions = groups.iter().map(average).collect();
        Self { genes, readouts, conditions }
    }

    /// The names of all genes, measured or not.
    pub fn genes(&self) -> &[String] {
        &self.genes
    }

    /// The genes that were measured, in the order of each condition's levels.
    pub fn readouts(&self) -> &[Gene] {
        &self.readouts
    }

    /// The conditions, with their replicates averaged.
    pub fn conditions(&self) -> &[Measurement] {
        &self.conditions
    }

    /// The genes that every condition holds, each at its untreated value: off, unless none has it
    /// off.
    #[doc(hidden)]
    pub fn untreated(&self) -> Mutant {
        let value = |gene: Gene| {
            let mut values = self.conditions.iter().map(|condition| condition.mutant.value(gene));
            values.try_fold(true, |is_always_on, on| Some(is_always_on & on?))
        };
        let held = Gene::all(self.genes.len()).filter_map(|gene| Some((gene, value(gene)?)));
        held.fold(Mutant::default(), |mutant, (gene, on)| mutant.with(gene, on))
    }

    /// Each way in which some condition differs from the untreated one, from the most used down.
    #[doc(hidden)]
    pub fn treatments(&self) -> Vec<(Gene, bool)> {
        let (untreated, mut uses) = (self.untreated(), BTreeMap::<(Gene, bool), usize>::new());
        for &held in self.conditions.iter().flat_map(|condition| condition.mutant.held()) {
            *uses.entry(held).or_default() += 1;
        }
        let mut treatments: Vec<_> =
            uses.keys().copied().filter(|&(gene, on)| untreated.value(gene) != Some(on)).collect();
        treatments.sort_by_key(|held| std::cmp::Reverse(uses[held]));
        treatments
    }

    /// The error of the conditions at these `positions`, for which every gene's level is
    /// `predicted`.
    #[doc(hidden)]
    pub fn squared_error<'a>(
        &self,
        positions: &[usize],
        predicted: impl IntoIterator<Item = &'a Vec<f32>>,
    ) -> SquaredError {
        let mut squared_error = SquaredError::default();
        for (&at, levels) in positions.iter().zip(predicted) {
            for (readout, level) in self.conditions[at].cells() {
                squared_error.add(level, levels[self.readouts[readout]]);
            }
        }
        squared_error
    }

    /// The treatments of the conditions at these `positions`.
    #[doc(hidden)]
    pub fn mutants(&self, positions: &[usize]) -> Vec<&Mutant> {
        positions.iter().map(|&at| &self.conditions[at].mutant).collect()
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::testing::genes;

    /// `held` spells the value of each gene from the first, with `-` for one that is free.
    pub fn mutant(held: &str) -> Mutant {
        let held = Gene::all(held.len()).zip(held.chars()).filter(|held| held.1 != '-');
        held.fold(Mutant::default(), |mutant, (gene, value)| mutant.with(gene, value == '1'))
    }

    /// Three genes, of which the last is measured.
    pub fn measurements(rows: &[(&str, Option<f32>)]) -> Measurements {
        let row =
            |&(held, level): &(&str, _)| Measurement::new(held.into(), mutant(held), vec![level]);
        Measurements::new(genes(3), vec![Gene(2)], &rows.iter().map(row).collect::<Vec<_>>())
    }

    #[test]
    fn replicates_are_averaged_over_the_levels_that_they_have() {
        let rows = [("1", Some(0.25)), ("0", None), ("1", None), ("1", Some(0.75))];
        let levels: Vec<_> = measurements(&rows).conditions.iter().map(|c| c.levels[0]).collect();
        assert_eq!(levels, [Some(0.5), None]);
    }

    #[test]
    fn a_treatment_is_a_departure_from_the_untreated_condition() {
        let measured = measurements(&[("0", None), ("1", None), ("10", None)]);
        assert_eq!(measured.untreated(), mutant("0"));
        assert_eq!(measured.treatments(), [(Gene(0), true), (Gene(1), false)]);
        assert_eq!(measurements(&[("1", None), ("10", None)]).untreated(), mutant("1"));
    }
}
