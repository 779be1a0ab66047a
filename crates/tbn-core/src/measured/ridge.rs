//! Ridge regression of each readout at each time on the treatments.
//!
//! With few conditions the best penalty of a readout is mostly luck, so the penalties are averaged
//! by the likelihood of their leave-one-out errors, half of which is pooled over the readouts.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use nalgebra::DMatrix;

use super::Measurements;
use super::baselines::Baselines;
use super::linear::Linear;
use super::penalty_path::{Components, PENALTIES, PenaltyPath, penalty};
use crate::Stop;

/// The power of the likelihood. Residuals are correlated, so a full one would be too sure.
const TEMPERING: f64 = 0.3;
/// A readout's variance is shrunk toward the pooled one, as if by this many more levels.
const POOLED_LEVELS: f64 = 4.0;
/// What is taken for a level and a variance of which nothing is known, and the least variance.
const UNKNOWN_LEVEL: f64 = 0.5;
const UNKNOWN_VARIANCE: f64 = 0.05;
const LEAST_VARIANCE: f64 = 1e-4;
/// The largest matrix that is decomposed, which takes about a second, and the most coefficients.
const MOST_RANK: usize = 512;
const MOST_COEFFICIENTS: usize = 1 << 20;

/// What the training levels say of one readout.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ReadoutStatistics {
    /// Its mean.
    pub mean: f32,
    /// Its standard deviation.
    pub deviation: f32,
    /// The mean square of its leave-one-out residuals, shrunk toward that of all readouts.
    pub noise: f32,
}

/// The regression on one set of training conditions.
#[derive(Debug, Clone, PartialEq)]
pub struct Ridge {
    /// Its coefficients.
    pub linear: Linear,
    /// For each treatment, whether a training condition has it.
    pub tried: Vec<bool>,
    /// For each readout.
    pub readouts: Vec<ReadoutStatistics>,
    /// The penalty that is best for all readouts together.
    pub penalty: f32,
    /// The mean square of all leave-one-out residuals.
    pub error: f64,
}

/// The path of each of the `outputs`, given its `level` in each row of `features`.
fn paths(
    features: &[Vec<f32>],
    outputs: usize,
    level: impl Fn(usize, usize) -> Option<f64>,
    stop: &Stop,
) -> Vec<PenaltyPath> {
    let (all, treatments): (Vec<usize>, _) =
        ((0..features.len()).collect(), features.first().map_or(0, Vec::len));
    let mut by_missing = BTreeMap::<Vec<usize>, Vec<usize>>::new();
    for output in 0..outputs {
        let missing = all.iter().copied().filter(|&row| level(row, output).is_none());
        by_missing.entry(missing.collect()).or_default().push(output);
    }
    by_missing.retain(|missing, _| missing.len() + 1 < all.len() && treatments > 0);
    let components = |rows: &[usize]| {
        Components::of(DMatrix::from_fn(rows.len(), treatments, |row, at| {
            features[rows[row]][at].into()
        }))
    };
    let (mut paths, shared) =
        (vec![PenaltyPath::default(); outputs], LazyCell::new(|| components(&all)));
    for (missing, outputs) in by_missing.iter().take_while(|_| !stop.is_due()) {
        let levels = |rows: &[usize]| {
            DMatrix::from_fn(rows.len(), outputs.len(), |row, at| {
                level(rows[row], outputs[at]).unwrap_or(0.0)
            })
        };
        // Imputing under each penalty is faster than a decomposition only for a few rows.
        let own = if PENALTIES * missing.len() <= 2 * all.len().min(treatments) {
            shared.paths(&levels(&all), missing)
        } else {
            let known: Vec<usize> =
                all.iter().copied().filter(|it| missing.binary_search(it).is_err()).collect();
            components(&known).paths(&levels(&known), &[])
        };
        outputs.iter().zip(own).for_each(|(&output, path)| paths[output] = path);
    }
    paths
}

/// The mean and the variance of `levels`, if there are any.
fn moments(levels: impl Iterator<Item = f64> + Clone) -> Option<[f64; 2]> {
    let count = Some(levels.clone().count() as f64).filter(|&count| count > 0.0)?;
    let mean = levels.clone().sum::<f64>() / count;
    Some([mean, levels.map(|level| (level - mean).powi(2)).sum::<f64>() / count])
}

/// For each readout, the weight of each penalty, from its `errors` over this many `conditions`.
fn penalty_weights(errors: &[[f64; PENALTIES]], conditions: &[usize]) -> Vec<[f64; PENALTIES]> {
    let likelihood = |(errors, &count): (&[f64; PENALTIES], &usize)| {
        errors.map(|error| -0.5 * count as f64 * (error + 1e-9).ln())
    };
    let own: Vec<_> = errors.iter().zip(conditions).map(likelihood).collect();
    let pooled: [f64; PENALTIES] =
        std::array::from_fn(|at| own.iter().map(|own| own[at]).sum::<f64>() / own.len() as f64);
    let softmax = |own: &[f64; PENALTIES]| {
        let logs: [f64; PENALTIES] = std::array::from_fn(|at| TEMPERING * (own[at] + pooled[at]));
        let greatest = logs.into_iter().fold(f64::MIN, f64::max);
        let weights = logs.map(|log| (log - greatest).exp());
        weights.map(|weight| weight / weights.iter().sum::<f64>())
    };
    own.iter().map(softmax).collect()
}

impl Ridge {
    /// Whether `measured` is small enough.
    pub fn takes(measured: &Measurements) -> bool {
        let design = measured.design();
        let outputs = design.readouts.len() * design.time_points();
        measured.conditions().len().min(design.treatments.len()) <= MOST_RANK
            && outputs * (1 + design.treatments.len()) <= MOST_COEFFICIENTS
    }

    /// Fits the conditions at the positions `training`. What a `stop` leaves out gets its mean.
    pub fn fit(measured: &Measurements, training: &[usize], stop: &Stop) -> Self {
        let (design, conditions) = (measured.design(), measured.conditions());
        let (times, treatments) = (design.time_points(), design.treatments.len());
        let features: Vec<_> =
            training.iter().map(|&at| design.features(&conditions[at].doses)).collect();
        let filled = Baselines::new(measured, training).levels;
        let level = |row: usize, output: usize| filled[output][row].map(f64::from);
        let rows = 0..training.len();

        let paths = paths(&features, design.readouts.len() * times, level, stop);

        let of_readout = |paths: &[PenaltyPath]| -> ([f64; PENALTIES], usize) {
            let error = |at: usize| paths.iter().map(|path| path.squared_errors[at]).sum();
            (std::array::from_fn(error), paths.iter().map(|it| it.residuals).max().unwrap_or(0))
        };
        let (errors, counts): (Vec<_>, Vec<_>) = paths.chunks(times).map(of_readout).unzip();
        let weights = penalty_weights(&errors, &counts);
        let averaged = |readout: usize| -> f64 {
            errors[readout].iter().zip(weights[readout]).map(|(error, weight)| error * weight).sum()
        };
        let residuals =
            |paths: &[PenaltyPath]| paths.iter().map(|it| it.residuals).sum::<usize>() as f64;
        let error = match residuals(&paths) {
            0.0 => UNKNOWN_VARIANCE,
            all => (0..errors.len()).map(averaged).sum::<f64>() / all,
        };
        let levels_of = |output: usize| rows.clone().filter_map(move |row| level(row, output));
        let statistics = |(readout, paths): (usize, &[PenaltyPath])| {
            let levels = (readout * times..(readout + 1) * times).flat_map(levels_of);
            let [mean, variance] = moments(levels).unwrap_or([UNKNOWN_LEVEL, UNKNOWN_VARIANCE]);
            let own =
                (averaged(readout) + POOLED_LEVELS * error) / (residuals(paths) + POOLED_LEVELS);
            let noise = (own * error).sqrt().max(LEAST_VARIANCE) as f32;
            ReadoutStatistics { mean: mean as f32, deviation: variance.sqrt() as f32, noise }
        };
        let readouts: Vec<_> = paths.chunks(times).enumerate().map(statistics).collect();
        let coefficients = |(output, path): (usize, &PenaltyPath)| {
            let mut row = vec![0.0; 1 + treatments];
            if path.coefficients.is_empty() {
                row[0] = moments(levels_of(output))
                    .map_or(readouts[output / times].mean, |it| it[0] as f32);
            }
            for (own, weight) in path.coefficients.iter().zip(weights[output / times]) {
                row.iter_mut().zip(own).for_each(|(sum, own)| *sum += weight as f32 * own);
            }
            row
        };
        let total = |at: &usize| errors.iter().map(|errors| errors[*at]).sum::<f64>();
        let best = (0..PENALTIES).rev().min_by(|a, b| total(a).total_cmp(&total(b)));
        Self {
            linear: Linear(paths.iter().enumerate().map(coefficients).collect()),
            tried: (0..treatments).map(|at| features.iter().any(|row| row[at] > 0.0)).collect(),
            penalty: penalty(best.unwrap_or_default()) as f32,
            readouts,
            error,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measured::tests::measurements;

    #[test]
    fn additive_effects_are_recovered_from_the_training_conditions_alone() {
        let rows = [("00", 0.1), ("10", 0.4), ("01", 0.6), ("11", 0.9), ("110", 0.0)];
        let measured = measurements(&rows.map(|(held, level)| (held, Some(level))));
        let ridge = Ridge::fit(&measured, &[0, 1, 2, 3], &Stop::default());
        let mut pairs = ridge.linear.0[0].iter().zip([0.1, 0.3, 0.5, 0.0]);
        assert!(pairs.all(|(own, expected)| (own - expected).abs() < 0.01), "{ridge:?}");
        assert_eq!(ridge.tried, [true, true, false]);
        assert_eq!(Ridge::fit(&measured, &[1], &Stop::default()).linear.0, [[0.4, 0.0, 0.0, 0.0]]);
    }
}
