//! Stacking: the weights under which the variants' held-out predictions have the least squared
//! error, among those that are positive and add up to 1.
//!
//! With few conditions the best weights are mostly luck, so they are averaged over a Bayesian
//! bootstrap of the conditions.

use rand::RngExt;
use tbn_core::seeded;

const RESAMPLES: usize = 32;
const FRANK_WOLFE_STEPS: usize = 200;

/// One variant's residuals in each held-out condition.
pub(super) type Residuals = Vec<Vec<f64>>;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The least of wᵀ `gram` w on the simplex, by the pairwise Frank–Wolfe method: each step moves
/// weight from the steepest variant that has any to the least steep.
fn minimise(gram: &[f64], count: usize) -> Vec<f64> {
    let mut weights = vec![1.0 / count as f64; count];
    for _ in 0..FRANK_WOLFE_STEPS {
        let slopes: Vec<f64> = gram.chunks(count).map(|row| dot(row, &weights)).collect();
        let by_slope = |a: &usize, b: &usize| slopes[*a].total_cmp(&slopes[*b]);
        let to = (0..count).min_by(by_slope).unwrap_or(0);
        let from = (0..count).filter(|&at| weights[at] > 0.0).max_by(by_slope).unwrap_or(0);
        let curvature =
            gram[to * count + to] - 2.0 * gram[to * count + from] + gram[from * count + from];
        let step = ((slopes[from] - slopes[to]) / curvature.max(1e-12)).clamp(0.0, weights[from]);
        weights[from] -= step;
        weights[to] += step;
    }
    weights
}

/// The weight of each variant, from its `residuals` in each condition.
pub(super) fn weights(residuals: &[&Residuals], seed: u64) -> Vec<f64> {
    let (count, mut rng) = (residuals.len(), seeded(seed));
    let gram = |condition: usize| -> Vec<f64> {
        let pairs = residuals.iter().flat_map(|a| residuals.iter().map(move |b| (a, b)));
        pairs.map(|(a, b)| dot(&a[condition], &b[condition])).collect()
    };
    let grams: Vec<Vec<f64>> = (0..residuals[0].len()).map(gram).collect();
    let mut weights = vec![0.0; count];
    for _ in 0..RESAMPLES {
        let mut total = vec![0.0; count * count];
        for gram in &grams {
            let share = -(1.0 - rng.random::<f64>()).ln();
            total.iter_mut().zip(gram).for_each(|(total, own)| *total += share * own);
        }
        weights
            .iter_mut()
            .zip(minimise(&total, count))
            .for_each(|(sum, own)| *sum += own / RESAMPLES as f64);
    }
    weights
}

/// The variant of each of the `runs`, by the Sainte-Laguë method, so that every first few of them
/// are in proportion to `weights`.
pub(super) fn apportion(weights: &[f64], runs: usize) -> Vec<usize> {
    let mut counts = vec![0; weights.len()];
    let next = |_| {
        let claim = |&variant: &usize| weights[variant] / (f64::from(counts[variant]) + 0.5);
        let variant =
            (0..weights.len()).rev().max_by(|a, b| claim(a).total_cmp(&claim(b))).unwrap_or(0);
        counts[variant] += 1;
        variant
    };
    (0..runs).map(next).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_that_cancel_are_mixed_and_a_worse_copy_is_left_out() {
        let of_size = |size: f64| -> Vec<Vec<f64>> {
            (1..9).map(|at| vec![size * f64::from(at), 1.0]).collect()
        };
        let all = [1.0, -3.0].map(of_size);
        let worse: Vec<Vec<f64>> = all[0].iter().map(|row| vec![row[0], 3.0]).collect();
        let weights = weights(&[&all[0], &all[1], &worse], 0);
        assert!(
            weights.iter().zip([0.75, 0.25, 0.0]).all(|(a, b)| (a - b).abs() < 1e-6),
            "{weights:?}"
        );
        assert_eq!(apportion(&[1.0, 3.0], 4), [1, 0, 1, 1]);
    }
}
