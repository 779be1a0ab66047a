//! Prediction intervals by cross-conformal prediction: a quantile of held-out residuals.
//!
//! A readout has too few residuals for a quantile of its own. So each is divided by its readout's
//! root mean square, and one quantile is taken of them all.

/// The share of new measurements that an interval should hold, and the same quantile of a normal
/// distribution.
const COVERAGE: f64 = 0.9;
const NORMAL_QUANTILE: f32 = 1.645;
/// A readout's mean square is shrunk toward the pooled one, as if by this many more residuals.
const POOLED_RESIDUALS: f64 = 4.0;

/// Half the width of each readout's interval, from `residuals` that each have the position of their
/// readout. A single measurement strays from the average of replicates by their `variances`.
pub(super) fn half_widths(residuals: &[(usize, f64)], variances: &[f32]) -> Vec<f32> {
    let pooled =
        residuals.iter().map(|it| it.1 * it.1).sum::<f64>() / residuals.len().max(1) as f64;
    let mut sums = vec![(POOLED_RESIDUALS * pooled, POOLED_RESIDUALS); variances.len()];
    for &(readout, residual) in residuals {
        sums[readout] = (sums[readout].0 + residual * residual, sums[readout].1 + 1.0);
    }
    let scales: Vec<f64> = sums.iter().map(|(sum, count)| (sum / count).sqrt().max(1e-6)).collect();
    let mut scores: Vec<f64> = residuals.iter().map(|it| it.1.abs() / scales[it.0]).collect();
    // The rank that makes the coverage hold for a finite sample. Too few leave the whole range.
    let rank = (COVERAGE * (scores.len() + 1) as f64).ceil() as usize - 1;
    let quantile =
        (rank < scores.len()).then(|| *scores.select_nth_unstable_by(rank, f64::total_cmp).1);
    let half_width = |(scale, variance): (&f64, &f32)| {
        let own = quantile.map_or(1.0, |quantile| (quantile * scale) as f32);
        own.hypot(NORMAL_QUANTILE * variance.sqrt()).min(1.0)
    };
    scales.iter().zip(variances).map(half_width).collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn each_readout_gets_the_quantile_of_its_own_noise() {
        let mut rng = tbn_core::seeded(2);
        let draw = |at: usize| (at % 2, [0.1, 0.4][at % 2] * rng.random_range(-1.0..1.0));
        let residuals: Vec<(usize, f64)> = (0..4000).map(draw).collect();
        let widths = half_widths(&residuals, &[0.0; 2]);
        assert!((widths[0] - 0.09).abs() < 0.004 && (widths[1] - 0.36).abs() < 0.016, "{widths:?}");
        assert!((half_widths(&residuals, &[0.04, 0.0])[0] - 0.341).abs() < 0.002);
        assert_eq!(half_widths(&residuals[..8], &[0.0; 2]), [1.0; 2]);
    }
}
