//! The levels of each condition, with its replicates averaged.

use std::collections::HashMap;

use super::design::ExperimentalDesign;
use super::doses::{DoseScale, Doses};
use super::samples::{Sample, Samples};
use crate::{Gene, Mutant};

/// The levels of one condition.
#[derive(Debug, Clone, PartialEq)]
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
    /// In a time course, the levels at each of the [times](Measurements::times).
    pub course: Vec<Vec<Option<f32>>>,
}

impl Measurement {
    /// The steady `levels` of the readouts under `mutant`.
    pub fn new(name: String, mutant: Mutant, levels: Vec<Option<f32>>) -> Self {
        Self::of_doses(name, (&mutant).into(), levels)
    }

    /// The steady `levels` of the readouts under `doses`.
    pub fn of_doses(name: String, doses: Doses, levels: Vec<Option<f32>>) -> Self {
        Self { name, mutant: doses.rounded(), doses, levels, course: Vec::new() }
    }

    /// Each measured one of its `levels`, with the position of its readout.
    pub fn cells(&self) -> impl Iterator<Item = (usize, f32)> + '_ {
        self.levels.iter().enumerate().filter_map(|(readout, level)| Some((readout, (*level)?)))
    }

    /// The levels at each time, where a steady state counts as one.
    pub fn by_time(&self) -> &[Vec<Option<f32>>] {
        if self.course.is_empty() { std::slice::from_ref(&self.levels) } else { &self.course }
    }

    /// Each measured level, after the positions of its time and of its readout.
    pub fn observations(&self) -> impl Iterator<Item = (usize, usize, f32)> + '_ {
        self.by_time().iter().enumerate().flat_map(|(time, levels)| {
            levels.iter().enumerate().filter_map(move |(at, level)| Some((time, at, (*level)?)))
        })
    }
}

/// Distinct conditions, each with the levels of the same readouts at the same times.
#[derive(Debug, Clone, PartialEq)]
pub struct Measurements {
    samples: Samples,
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
    pub fn new(genes: Vec<String>, readouts: Vec<Gene>, rows: &[Measurement]) -> Self {
        Self::at_times(genes, readouts, rows, &[])
    }

    /// The measurements of `rows` that each have one of `row_times`. One time is a steady state.
    pub fn at_times(
        genes: Vec<String>,
        readouts: Vec<Gene>,
        rows: &[Measurement],
        row_times: &[f64],
    ) -> Self {
        let sample = |(at, row): (usize, &Measurement)| Sample {
            name: row.name.clone(),
            doses: row.doses.clone(),
            time: row_times.get(at).copied().unwrap_or(0.0),
            values: row.levels.iter().map(|level| level.map(f64::from)).collect(),
        };
        let rows = rows.iter().enumerate().map(sample).collect();
        Self::of(Samples { genes, readouts, rows, are_scaled: false, amounts: Vec::new() })
    }

    /// Scales the `samples`, and averages those of one condition and time.
    pub fn of(samples: Samples) -> Self {
        let Samples { genes, readouts, rows, amounts, .. } = &samples;
        let mut times: Vec<f64> = rows.iter().map(|row| row.time).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        if times.len() == 1 {
            times.clear();
        }
        let (mut groups, mut places) = (Vec::<(_, Vec<Vec<_>>)>::new(), HashMap::new());
        for row in rows {
            let place = *places.entry(&row.doses).or_insert_with(|| {
                groups.push((row, vec![Vec::new(); times.len().max(1)]));
                groups.len() - 1
            });
            groups[place].1[times.partition_point(|&time| time < row.time)].push(row);
        }
        let doses = rows.iter().flat_map(|row| row.doses.held());
        let (scales, ranges) = (DoseScale::needed(doses, genes.len(), amounts), samples.ranges());
        let mut scatter = vec![SquaredError::default(); readouts.len()];
        let mut average = |replicates: &Vec<&Sample>| -> Vec<Option<f32>> {
            let mean = |(at, scatter): (usize, &mut SquaredError)| {
                let levels =
                    replicates.iter().filter_map(|row| Some(ranges[at]?.level(row.values[at]?)));
                let count = Some(levels.clone().count()).filter(|&count| count > 0)?;
                let mean = (levels.clone().map(f64::from).sum::<f64>() / count as f64) as f32;
                levels.for_each(|level| scatter.add(level, mean));
                Some(mean)
            };
            scatter.iter_mut().enumerate().map(mean).collect()
        };
        let condition = |(first, by_time): &(&Sample, Vec<Vec<&Sample>>)| {
            let mut course: Vec<_> = by_time.iter().map(&mut average).collect();
            let levels = if times.is_empty() { course.pop() } else { course.last().cloned() };
            let doses = first.doses.clone().on_scales(&scales);
            let last = Measurement::of_doses(first.name.clone(), doses, levels.unwrap_or_default());
            Measurement { course, ..last }
        };
        let conditions: Vec<Measurement> = groups.iter().map(condition).collect();
        let doses: Vec<&Doses> = conditions.iter().map(|condition| &condition.doses).collect();
        Self {
            design: ExperimentalDesign::of(&doses, genes.len(), readouts.clone(), times, scales),
            replicate_variances: scatter.iter().map(|it| it.mean().unwrap_or(0.0) as f32).collect(),
            samples,
            conditions,
        }
    }

    /// What the table would give if it had only the rows of the conditions at these `positions`.
    pub fn of_conditions(&self, positions: &[usize]) -> Self {
        let amounts = self.design.dose_scales.iter().map(|scale| scale.gene).collect();
        Self::of(self.samples.of_conditions(&self.doses(positions), amounts))
    }

    /// The rows as they were given.
    pub fn samples(&self) -> &Samples {
        &self.samples
    }

    /// If the levels were scaled, each readout's values that became 0 and 1.
    pub fn ranges(&self) -> Option<Vec<[f64; 2]>> {
        let ends = self.samples.ranges().into_iter().map(|it| it.map_or([0.0; 2], |range| range.0));
        self.samples.are_scaled.then(|| ends.collect())
    }

    /// The names of all genes, measured or not.
    pub fn genes(&self) -> &[String] {
        &self.samples.genes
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

    /// The readouts, the times, and the treatments that were tried.
    pub fn design(&self) -> &ExperimentalDesign {
        &self.design
    }

    /// For each readout, the mean square of a replicate's distance from the average.
    pub fn replicate_variances(&self) -> &[f32] {
        &self.replicate_variances
    }

    /// The treatments of the conditions at these `positions`.
    pub fn doses(&self, positions: &[usize]) -> Vec<&Doses> {
        positions.iter().map(|&at| &self.conditions[at].doses).collect()
    }
}
