//! The baselines of a fit: the training mean, and nearest neighbours by Hamming distance.

use super::{Measurement, Measurements};
use crate::Mutant;

/// The guess for a readout that no training condition has measured.
const UNMEASURED: f32 = 0.5;

/// The held genes, each with its value, that one of the two has and the other lacks.
fn distance(a: &Mutant, b: &Mutant) -> usize {
    let shared = a.held().iter().filter(|&&(gene, on)| b.value(gene) == Some(on)).count();
    a.held().len() + b.held().len() - 2 * shared
}

fn mean(levels: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = levels.fold((0.0, 0), |(sum, count), level| (sum + level, count + 1));
    if count == 0 { UNMEASURED } else { sum / count as f32 }
}

/// For each readout under `mutant`: its mean over the conditions at the positions `training`, and
/// its mean over the most similar of those that measured it.
pub fn baselines(measured: &Measurements, training: &[usize], mutant: &Mutant) -> Vec<[f32; 2]> {
    let conditions = training.iter().map(|&at| &measured.conditions()[at]);
    let apart: Vec<(usize, &Measurement)> =
        conditions.map(|condition| (distance(mutant, &condition.mutant), condition)).collect();
    let predictions = |readout: usize| {
        let known = apart.iter().filter_map(|(far, other)| Some((*far, other.levels[readout]?)));
        let least = known.clone().map(|known| known.0).min();
        let nearest = known.clone().filter(|known| Some(known.0) == least);
        [mean(known.map(|known| known.1)), mean(nearest.map(|known| known.1))]
    };
    (0..measured.readouts().len()).map(predictions).collect()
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
        assert_eq!(baselines(&measured, &[0, 1, 2, 3, 4], &mutant("10")), [[0.5, 0.625]]);
        assert_eq!(baselines(&measured, &[0], &mutant("10")), [[UNMEASURED; 2]]);
    }
}
