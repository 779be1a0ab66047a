//! The paired t-test by which one prediction is said to beat another.
//!
//! The levels of one condition share its noise, so the pairs are whole conditions.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The level of the one-sided test.
pub(crate) const SIGNIFICANCE: f64 = 0.025;

/// The chance that noise alone would lower the errors by as much as these `gains`, one for each
/// condition. It is 1 for under three conditions, which show too little of the noise.
pub(super) fn p_value(gains: &[f64]) -> f64 {
    let count = gains.len() as f64;
    let mean = gains.iter().sum::<f64>() / count;
    let variance = gains.iter().map(|gain| (gain - mean).powi(2)).sum::<f64>() / (count - 1.0);
    let t = mean / (variance / count).sqrt();
    match StudentsT::new(0.0, 1.0, count - 1.0) {
        Ok(distribution) if gains.len() > 2 && !t.is_nan() => distribution.sf(t),
        _ => 1.0,
    }
}

/// Whether these `gains` are better than noise would give.
pub(super) fn is_significant(gains: &[f64]) -> bool {
    p_value(gains) < SIGNIFICANCE
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn three_conditions_need_the_tabulated_quantile() {
        // The gains have a standard error of 1/√3, and Student's table has 4.303 for two degrees.
        let with_t = |t: f64| [-1.0, 0.0, 1.0].map(|gain| gain + t / 3f64.sqrt());
        assert!(is_significant(&with_t(4.31)) && !is_significant(&with_t(4.29)));
        assert!(is_significant(&[1.0; 3]) && !is_significant(&[-1.0; 3]));
    }

    #[test]
    fn noise_passes_one_time_in_forty() {
        let mut rng = tbn_core::seeded(1);
        for count in [4, 10, 60] {
            let mut normal = || (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
            let passes = (0..4000)
                .filter(|_| is_significant(&(0..count).map(|_| normal()).collect::<Vec<_>>()));
            assert!((70..135).contains(&passes.count()), "{count}");
        }
        assert!(
            is_significant(&[1.0, 1.1, 0.9])
                && !is_significant(&[1.0, 1.0])
                && !is_significant(&[0.0; 9])
        );
    }
}
