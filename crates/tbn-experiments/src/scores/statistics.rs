//! Summary statistics of many runs: means, standard deviations, and Wilson intervals.

use std::collections::BTreeMap;

use serde::Serialize;

use super::runs::ScoredRun;

/// The 97.5th percentile of the normal distribution.
const Z: f64 = 1.959_963_984_540_054;

/// A mean and a sample standard deviation.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Spread {
    /// The mean.
    pub mean: f64,
    /// The standard deviation, with n − 1 in the denominator; 0 for a single value.
    pub sd: f64,
}

impl Spread {
    fn of(values: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        let count = values.clone().count() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
        (count > 0.0).then(|| Self { mean, sd: (squares / (count - 1.0).max(1.0)).sqrt() })
    }
}

/// One row of the paper's table, or one point of its sweep.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Summary {
    /// The number of runs.
    pub runs: usize,
    /// The runs that are proven exact.
    pub exact: usize,
    /// Wilson's 95% interval for the share of exact runs.
    pub exact_interval: [f64; 2],
    /// Fixed points, matched or spurious.
    pub fixed_points: Spread,
    /// Targets that are fixed points.
    pub matched: Spread,
    /// Fixed points outside the targets.
    pub spurious: Spread,
    /// The mean in-degree of the exact runs, if there are any.
    pub in_degree: Option<Spread>,
    /// The mean seconds of one thread for a run.
    pub seconds: f64,
    /// The runs whose fixed points were too many to count, which makes `spurious` a lower bound.
    pub cut_off: usize,
    /// The runs that diverged.
    pub diverged: usize,
    /// The runs that fit but are not exact.
    pub consistent: usize,
    /// The runs that are proven to have a limit cycle.
    pub with_cycles: usize,
    /// The runs in which no limit cycle was found, though there may be one.
    pub cycles_unknown: usize,
}

impl Summary {
    /// The figures of `scores`.
    pub fn of(scores: &[ScoredRun]) -> Self {
        let spread = |value: fn(&ScoredRun) -> f64| {
            Spread::of(scores.iter().map(value)).unwrap_or(Spread { mean: 0.0, sd: 0.0 })
        };
        let exact = || scores.iter().filter(|score| score.exact);
        Self {
            consistent: scores.iter().filter(|score| score.consistent).count(),
            with_cycles: scores.iter().filter(|score| score.has_cycles == Some(true)).count(),
            cycles_unknown: scores.iter().filter(|score| score.has_cycles.is_none()).count(),
            runs: scores.len(),
            exact: exact().count(),
            exact_interval: wilson_interval(exact().count(), scores.len()),
            fixed_points: spread(|score| score.matched as f64 + score.spurious as f64),
            matched: spread(|score| score.matched as f64),
            spurious: spread(|score| score.spurious as f64),
            in_degree: Spread::of(exact().map(|score| score.in_degree)),
            seconds: spread(|score| score.seconds).mean,
            cut_off: scores.iter().filter(|score| !score.complete).count(),
            diverged: scores.iter().filter(|score| score.diverged).count(),
        }
    }
}

/// The values of each of the user's own terms over `runs`; none if one of them is not finite.
pub(crate) fn term_spreads(runs: &[ScoredRun]) -> BTreeMap<&str, Option<Spread>> {
    let mut values = BTreeMap::<&str, Vec<_>>::new();
    for (name, value) in runs.iter().flat_map(|run| &run.terms) {
        values.entry(name).or_default().push(value.map(f64::from));
    }
    let spread =
        |values: Vec<_>| Spread::of(values.into_iter().collect::<Option<Vec<_>>>()?.into_iter());
    values.into_iter().map(|(name, values)| (name, spread(values))).collect()
}

fn wilson_interval(successes: usize, trials: usize) -> [f64; 2] {
    let (k, n) = (successes as f64, trials.max(1) as f64);
    let reach = Z * (k * (n - k) / n + Z * Z / 4.0).sqrt();
    [-reach, reach].map(|reach| ((k + Z * Z / 2.0 + reach) / (n + Z * Z)).clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_solves_wilsons_equation() {
        // Each end p is the share at which the observed one is Z standard errors away.
        for p in wilson_interval(5, 30) {
            assert!(((5.0 / 30.0 - p).abs() - Z * (p * (1.0 - p) / 30.0).sqrt()).abs() < 1e-12);
        }
        assert!(wilson_interval(0, 30)[0] < 1e-12);
    }

    #[test]
    fn the_deviation_is_the_sample_one() {
        assert_eq!(Spread::of([1.0, 3.0, 5.0].into_iter()), Some(Spread { mean: 3.0, sd: 2.0 }));
        assert_eq!(Spread::of([].into_iter()), None);
    }
}
