//! The baselines of a fit: the training mean, and nearest neighbours by the Manhattan distance of
//! their doses.

use super::{Measurement, Measurements};
use crate::Doses;

/// The guess for a readout that no training condition has measured.
const UNMEASURED: f32 = 0.5;

/// A gene that only one of the two holds counts 1, and one that both hold twice their gap.
fn distance(a: &Doses, b: &Doses) -> f32 {
    let gaps = a.held().iter().filter_map(|dose| Some((dose.level - b.level(dose.gene)?).abs()));
    gaps.fold((a.held().len() + b.held().len()) as f32, |sum, gap| sum - 2.0 * (1.0 - gap))
}

fn mean(levels: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = levels.fold((0.0, 0), |(sum, count), level| (sum + level, count + 1));
    if count == 0 { UNMEASURED } else { sum / count as f32 }
}

/// For each readout and then each time under `doses`: its mean over the conditions at the positions
/// `training`, and its mean over the most similar of those that measured it.
pub fn baselines(measured: &Measurements, training: &[usize], doses: &Doses) -> Vec<[f32; 2]> {
    let (conditions, times) =
        (training.iter().map(|&at| &measured.conditions()[at]), measured.design().time_points());
    let apart: Vec<(f32, &Measurement)> =
        conditions.map(|condition| (distance(doses, &condition.doses), condition)).collect();
    let predictions = |output: usize| {
        let level = |other: &Measurement| other.by_time()[output % times][output / times];
        let known = apart.iter().filter_map(|(far, other)| Some((*far, level(other)?)));
        let least = known.clone().map(|known| known.0).fold(f32::MAX, f32::min);
        let nearest = known.clone().filter(|known| known.0 <= least + 1e-4);
        [mean(known.map(|known| known.1)), mean(nearest.map(|known| known.1))]
    };
    (0..measured.readouts().len() * times).map(predictions).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measured::tests::{measurements, mutant};

    #[test]
    fn the_nearest_conditions_are_those_that_measured_the_readout() {
        let rows = [
            ("1", None),
            ("0", Some(0.0)),
            ("00", Some(0.25)),
            ("11", Some(1.0)),
            ("01", Some(0.75)),
        ];
        let measured = measurements(&rows);
        // From 10, the conditions are 1, 3, 2, 2 and 4 apart.
        assert_eq!(baselines(&measured, &[0, 1, 2, 3, 4], &(&mutant("10")).into()), [[0.5, 0.625]]);
        assert_eq!(baselines(&measured, &[0], &(&mutant("10")).into()), [[UNMEASURED; 2]]);
    }
}
