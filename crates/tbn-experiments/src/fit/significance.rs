//! The paired t-test by which one prediction is said to beat another.
//!
//! The levels of one condition share its noise, so the pairs are whole conditions.

/// Whether errors that are lower by these `gains`, one for each condition, are better than noise
/// would give: a one-sided test at 2.5%.
pub(super) fn is_significant(gains: &[f64]) -> bool {
    let (count, freedom) = (gains.len() as f64, gains.len() as f64 - 1.0);
    let mean = gains.iter().sum::<f64>() / count;
    let variance = gains.iter().map(|gain| (gain - mean).powi(2)).sum::<f64>() / freedom;
    // The Cornish–Fisher expansion of Student's quantile, which is within 1% from four conditions
    // on.
    let critical = 1.96 + (2.372 + (2.823 + 2.556 / freedom) / freedom) / freedom;
    gains.len() > 2 && mean > critical * (variance / count).sqrt()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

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
