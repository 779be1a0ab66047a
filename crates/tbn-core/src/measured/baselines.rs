//! The baselines of a fit: the training mean, and nearest neighbours by the Manhattan distance of
//! their doses.
//!
//! A baseline that knew nothing of a time would flatter the fit. So where few conditions were
//! measured at a time, the others stand in by interpolation in their own courses. And the mean at
//! each time is shrunk toward that of all times, as far as noise explains their differences.

use super::{Measurement, Measurements};
use crate::Doses;

/// The guess for a readout that no training condition has measured.
const UNMEASURED: f32 = 0.5;

/// The levels of some training conditions, for each readout and then each time.
#[derive(Debug, Clone)]
pub struct Baselines<'a> {
    doses: Vec<&'a Doses>,
    times: usize,
    /// For each readout and then each time, the level of each condition.
    pub(super) levels: Vec<Vec<Option<f32>>>,
    means: Vec<f32>,
}

/// A gene that only one of the two holds counts 1, and one that both hold twice their gap.
fn distance(a: &Doses, b: &Doses) -> f32 {
    let gaps = a.held().iter().filter_map(|dose| Some((dose.level - b.level(dose.gene)?).abs()));
    gaps.fold((a.held().len() + b.held().len()) as f32, |sum, gap| sum - 2.0 * (1.0 - gap))
}

fn mean(levels: impl Iterator<Item = f32>) -> Option<f32> {
    let (sum, count) = levels.fold((0.0, 0), |(sum, count), level| (sum + level, count + 1));
    (count > 0).then(|| sum / count as f32)
}

/// The level of `readout` in `condition` at the time at this position, by linear interpolation.
/// Outside its own times it has the nearest.
fn interpolated(condition: &Measurement, readout: usize, times: &[f64], at: usize) -> Option<f32> {
    let point = |at: usize| Some((times[at], condition.course[at][readout]?));
    match ((0..=at).rev().find_map(point), (at..times.len()).find_map(point)) {
        (Some((start, first)), Some((end, last))) if start < end => {
            Some(first + (last - first) * ((times[at] - start) / (end - start)) as f32)
        }
        (before, after) => before.or(after).map(|point| point.1),
    }
}

/// The mean at each time of the levels `by_time`, with the shrinkage 1 / F of a one-way ANOVA.
fn shrunk_means(by_time: &[Vec<Option<f32>>]) -> Vec<f32> {
    let known = |at: usize| by_time[at].iter().flatten().copied();
    let overall = mean((0..by_time.len()).flat_map(known)).unwrap_or(UNMEASURED);
    let means: Vec<Option<f32>> = (0..by_time.len()).map(|at| mean(known(at))).collect();
    let (mut between, mut within, mut count) = (0.0, 0.0, 0.0);
    for (at, own) in means.iter().enumerate().filter_map(|(at, own)| Some((at, (*own)?))) {
        for level in known(at) {
            between += (own - overall).powi(2);
            (within, count) = (within + (level - own).powi(2), count + 1.0);
        }
    }
    let groups = means.iter().flatten().count() as f32;
    let shrinkage = (within / (count - groups).max(1.0) * (groups - 1.0) / between).min(1.0);
    means
        .into_iter()
        .map(|own| own.map_or(overall, |own| own + shrinkage * (overall - own)))
        .collect()
}

impl<'a> Baselines<'a> {
    /// The baselines of the conditions at the positions `training`.
    pub fn new(measured: &'a Measurements, training: &[usize]) -> Self {
        let conditions = || training.iter().map(|&at| &measured.conditions()[at]);
        let times = measured.design().time_points();
        let mut levels: Vec<Vec<Option<f32>>> = Vec::new();
        for readout in 0..measured.readouts().len() {
            let has_any = |it: &&Measurement| it.by_time().iter().any(|all| all[readout].is_some());
            let with_any = conditions().filter(has_any).count();
            levels.extend((0..times).map(|at| {
                let own: Vec<_> = conditions().map(|it| it.by_time()[at][readout]).collect();
                match 2 * own.iter().flatten().count() < with_any {
                    true => conditions()
                        .map(|it| interpolated(it, readout, measured.times(), at))
                        .collect(),
                    false => own,
                }
            }));
        }
        let means = levels.chunks(times).flat_map(shrunk_means).collect();
        Self { doses: measured.doses(training), times, levels, means }
    }

    /// The mean of the readout at this position, at the time at this one.
    pub fn mean(&self, time: usize, readout: usize) -> f32 {
        self.means[readout * self.times + time]
    }

    /// The mean of the conditions that are most like `doses`, as a function of the time and the
    /// readout. Only those that measured it count.
    pub fn nearest(&self, doses: &Doses) -> impl Fn(usize, usize) -> f32 + use<'_, 'a> {
        let distances: Vec<f32> = self.doses.iter().map(|other| distance(doses, other)).collect();
        move |time, readout| {
            let levels = distances.iter().zip(&self.levels[readout * self.times + time]);
            let known = levels.filter_map(|(&far, &level)| Some((far, level?)));
            let least = known.clone().map(|known| known.0).fold(f32::MAX, f32::min);
            mean(known.filter(|known| known.0 <= least + 1e-4).map(|known| known.1))
                .unwrap_or(UNMEASURED)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Gene;
    use crate::measured::tests::{measurements, mutant};
    use crate::testing::genes;

    #[test]
    fn the_nearest_conditions_are_those_that_measured_the_readout() {
        let rows = [
            ("1", None),
            ("0", Some(0.0)),
            ("00", Some(0.25)),
            ("11", Some(1.0)),
            ("01", Some(0.75)),
        ];
        let (measured, doses) = (measurements(&rows), (&mutant("10")).into());
        // From 10, the conditions are 1, 3, 2, 2 and 4 apart.
        let all = Baselines::new(&measured, &[0, 1, 2, 3, 4]);
        assert_eq!((all.mean(0, 0), all.nearest(&doses)(0, 0)), (0.5, 0.625));
        let blank = Baselines::new(&measured, &[0]);
        assert_eq!([blank.mean(0, 0), blank.nearest(&doses)(0, 0)], [UNMEASURED; 2]);
    }

    /// A course of one readout, from rows of a condition, a time and a level.
    fn course(rows: &[(&str, f64, f32)]) -> Measurements {
        let row = |&(held, _, level): &(&str, _, _)| {
            Measurement::new(String::new(), mutant(held), vec![Some(level)])
        };
        let times: Vec<f64> = rows.iter().map(|row| row.1).collect();
        Measurements::at_times(
            genes(3),
            vec![Gene(2)],
            &Vec::from_iter(rows.iter().map(row)),
            &times,
        )
    }

    #[test]
    fn a_time_that_no_training_condition_has_is_reached_by_interpolation() {
        let measured = course(&[("0", 0.0, 0.0), ("0", 8.0, 1.0), ("1", 2.0, 0.9)]);
        let baselines = Baselines::new(&measured, &[0]);
        assert_eq!(
            [baselines.mean(1, 0), baselines.nearest(&(&mutant("1")).into())(1, 0)],
            [0.25; 2]
        );
    }

    #[test]
    fn the_means_of_two_times_are_one_if_noise_explains_their_difference() {
        let means = |late: f32| {
            let rows =
                [("0", 1.0, 0.25), ("1", 1.0, 0.5), ("0", 2.0, late), ("1", 2.0, late + 0.25)];
            let measured = course(&rows);
            [0, 1].map(|time| Baselines::new(&measured, &[0, 1]).mean(time, 0))
        };
        assert_eq!(means(0.375), [0.4375; 2]);
        // Here F is 8, so each goes an eighth of the way to 0.625.
        assert_eq!(means(0.75), [0.40625, 0.84375]);
    }
}
