//! The levels of each condition, with its replicates averaged.

use std::collections::HashMap;

use super::design::ExperimentalDesign;
use super::doses::{DoseScale, Doses};
use crate::{Gene, Mutant};

/// The levels of one condition.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// Its label.
    pub name: String,
    /// Its treatments, [rounded](Doses::rounded) to genes that are held on or off.
    pub mutant: Mutant,
    /// Its treatments as they were given.
    pub doses: Doses,
    /// From 0 to 1 for each readout, or none where that was not measured. In a time course, those
    /// of the last time.
    pub levels: Vec<Option<f32>>,
    /// In a time course, the same at each of the [times](Measurements::times).
    pub course: Vec<Vec<Option<f32>>>,
}

impl Measurement {
    #[doc(hidden)]
    pub fn new(name: String, mutant: Mutant, levels: Vec<Option<f32>>) -> Self {
        Self::of_doses(name, (&mutant).into(), levels)
    }

    #[doc(hidden)]
    pub fn of_doses(name: String, doses: Doses, levels: Vec<Option<f32>>) -> Self {
        Self { name, mutant: doses.rounded(), doses, levels, course: Vec::new() }
    }

    /// Each measured one of its `levels`, with the position of its readout.
    pub fn cells(&self) -> impl Iterator<Item = (usize, f32)> + '_ {
        self.levels.iter().enumerate().filter_map(|(readout, level)| Some((readout, (*level)?)))
    }

    /// The levels at each time, where a steady state counts as one.
    #[doc(hidden)]
    pub fn by_time(&self) -> &[Vec<Option<f32>>] {
        if self.course.is_empty() { std::slice::from_ref(&self.levels) } else { &self.course }
    }

    /// Each measured level, after the positions of its time and of its readout.
    #[doc(hidden)]
    pub fn observations(&self) -> impl Iterator<Item = (usize, usize, f32)> + '_ {
        self.by_time().iter().enumerate().flat_map(|(time, levels)| {
            levels.iter().enumerate().filter_map(move |(at, level)| Some((time, at, (*level)?)))
        })
    }
}

/// Distinct conditions, each with the levels of the same readouts at the same times.
#[derive(Debug, Clone, PartialEq)]
pub struct Measurements {
    genes: Vec<String>,
    design: ExperimentalDesign,
    conditions: Vec<Measurement>,
    replicate_variances: Vec<f32>,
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
        Self::at_times(genes, readouts, rows, &[])
    }

    /// The same for `rows` that each have one of `row_times`. With one time it is a steady state.
    #[doc(hidden)]
    pub fn at_times(
        genes: Vec<String>,
        readouts: Vec<Gene>,
        rows: &[Measurement],
        row_times: &[f64],
    ) -> Self {
        let mut times = row_times.to_vec();
        times.sort_by(f64::total_cmp);
        times.dedup();
        if times.len() == 1 {
            times.clear();
        }
        let (mut groups, mut places) = (Vec::<(_, Vec<Vec<_>>)>::new(), HashMap::new());
        for (at, row) in rows.iter().enumerate() {
            let place = *places.entry(&row.doses).or_insert_with(|| {
                groups.push((row, vec![Vec::new(); times.len().max(1)]));
                groups.len() - 1
            });
            groups[place].1[times.partition_point(|&time| time < row_times[at])].push(row);
        }
        let scales = DoseScale::needed(rows.iter().flat_map(|row| row.doses.held()), genes.len());
        let mut scatter = vec![SquaredError::default(); readouts.len()];
        let mut average = |replicates: &Vec<&Measurement>| -> Vec<Option<f32>> {
            let mean = |(readout, scatter): (usize, &mut SquaredError)| {
                let levels = replicates.iter().filter_map(|row| row.levels[readout]);
                let count = Some(levels.clone().count()).filter(|&count| count > 0)?;
                let mean = (levels.clone().map(f64::from).sum::<f64>() / count as f64) as f32;
                levels.for_each(|level| scatter.add(level, mean));
                Some(mean)
            };
            scatter.iter_mut().enumerate().map(mean).collect()
        };
        let condition = |(first, by_time): &(&Measurement, Vec<Vec<&Measurement>>)| {
            let mut course: Vec<_> = by_time.iter().map(&mut average).collect();
            let levels = if times.is_empty() { course.pop() } else { course.last().cloned() };
            let doses = first.doses.clone().on_scales(&scales);
            let last = Measurement::of_doses(first.name.clone(), doses, levels.unwrap_or_default());
            Measurement { course, ..last }
        };
        let conditions: Vec<Measurement> = groups.iter().map(condition).collect();
        let doses: Vec<&Doses> = conditions.iter().map(|condition| &condition.doses).collect();
        Self {
            design: ExperimentalDesign::of(&doses, genes.len(), readouts, times, scales),
            replicate_variances: scatter.iter().map(|it| it.mean().unwrap_or(0.0) as f32).collect(),
            genes,
            conditions,
        }
    }

    /// The names of all genes, measured or not.
    pub fn genes(&self) -> &[String] {
        &self.genes
    }

    /// The genes that were measured, in the order of each condition's levels.
    pub fn readouts(&self) -> &[Gene] {
        &self.design.readouts
    }

    /// The times of a time course, in order. Steady states have none.
    pub fn times(&self) -> &[f64] {
        &self.design.times
    }

    /// The conditions, with their replicates averaged.
    pub fn conditions(&self) -> &[Measurement] {
        &self.conditions
    }

    #[doc(hidden)]
    pub fn design(&self) -> &ExperimentalDesign {
        &self.design
    }

    /// For each readout, the mean square of a replicate's distance from the average.
    #[doc(hidden)]
    pub fn replicate_variances(&self) -> &[f32] {
        &self.replicate_variances
    }

    /// The error of the conditions at these `positions`, for which every gene's last level is
    /// `predicted`.
    pub(super) fn squared_error<'a>(
        &self,
        positions: &[usize],
        predicted: impl IntoIterator<Item = &'a Vec<f32>>,
    ) -> SquaredError {
        let mut squared_error = SquaredError::default();
        for (&at, levels) in positions.iter().zip(predicted) {
            for (readout, level) in self.conditions[at].cells() {
                squared_error.add(level, levels[self.readouts()[readout]]);
            }
        }
        squared_error
    }

    /// The treatments of the conditions at these `positions`.
    #[doc(hidden)]
    pub fn doses(&self, positions: &[usize]) -> Vec<&Doses> {
        positions.iter().map(|&at| &self.conditions[at].doses).collect()
    }
}
