//! Predicted levels beside the measured ones, and their mean squared errors.

use serde::Serialize;
use tbn_core::{Gene, Measurements, SquaredError};

use super::significance::{SIGNIFICANCE, p_value};

/// One measured level, and what was predicted of it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PredictedLevel {
    /// The position of its condition.
    pub condition: usize,
    /// Its readout.
    pub gene: Gene,
    /// Its time, in a course.
    pub time: Option<f64>,
    /// What was measured.
    pub measured: f32,
    /// The prediction.
    pub level: f32,
    /// The standard deviation over the ensemble.
    pub spread: f32,
    /// Where 90% of measurements should fall, if inner folds were scored.
    pub interval: Option<[f32; 2]>,
    /// Whether the interval holds what was measured. None without one, or if its time, a treatment
    /// or a dose lies outside those of the training conditions.
    pub is_covered: Option<bool>,
    /// The mean of the networks alone, without ridge regression.
    pub networks: f32,
    /// What the sharp network predicts: the mean of the training levels that are off, or of those
    /// that are on.
    pub sharp: f32,
    /// For a held-out condition, the readout's mean over the training conditions, and over the most
    /// similar of them.
    pub baselines: Option<[f32; 2]>,
    /// For a held-out condition, what ridge regression predicts, unless the data are too large.
    pub ridge: Option<f32>,
}

/// Mean squared errors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct LevelErrors {
    /// The number of levels that they are over.
    pub levels: usize,
    /// The error of the ensemble.
    pub error: f64,
    /// The error of the sharp network.
    pub sharp_error: f64,
    /// On held-out conditions, the error of the readout's mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_error: Option<f64>,
    /// On held-out conditions, the error of the most similar conditions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nearest_error: Option<f64>,
    /// On held-out conditions, the error of ridge regression on the treatments.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ridge_error: Option<f64>,
    /// The error of the networks alone.
    pub network_error: f64,
    /// On held-out conditions within the data, the share of the levels that lie in their 90%
    /// intervals. An interval beyond the data may be the whole range, which would flatter this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coverage: Option<f64>,
    /// On held-out conditions, the baseline that is least clearly beaten, with the p-value of that.
    #[serde(skip)]
    pub(crate) closest: Option<(&'static str, f64)>,
}

/// One way to predict a level, if it was tried.
type Source = fn(&PredictedLevel) -> Option<f32>;

const BASELINES: [(&str, Source); 3] = [
    ("mean", |it| Some(it.baselines?[0])),
    ("most similar", |it| Some(it.baselines?[1])),
    ("ridge", |it| it.ridge),
];

fn squared_error(cells: &[&PredictedLevel], source: Source) -> SquaredError {
    let mut sum = SquaredError::default();
    cells
        .iter()
        .for_each(|cell| source(cell).into_iter().for_each(|it| sum.add(cell.measured, it)));
    sum
}

impl LevelErrors {
    /// `cells` are in the order of their conditions.
    fn of(cells: &[&PredictedLevel]) -> Option<Self> {
        let (error, own): (_, Source) =
            (|source| squared_error(cells, source).mean(), |it| Some(it.level));
        let doubt = |baseline: Source| {
            let gain =
                |cells| squared_error(cells, baseline).total - squared_error(cells, own).total;
            p_value(
                &cells.chunk_by(|a, b| a.condition == b.condition).map(gain).collect::<Vec<_>>(),
            )
        };
        let [mean_error, nearest_error, ridge_error] = BASELINES.map(|it| error(it.1));
        let tried = BASELINES.into_iter().filter(|it| mean_error.and(error(it.1)).is_some());
        let covered: Vec<bool> = cells.iter().filter_map(|it| it.is_covered).collect();
        Some(Self {
            levels: cells.len(),
            error: error(own)?,
            sharp_error: error(|it| Some(it.sharp))?,
            network_error: error(|it| Some(it.networks))?,
            coverage: mean_error
                .filter(|_| !covered.is_empty())
                .map(|_| covered.iter().filter(|&&it| it).count() as f64 / covered.len() as f64),
            closest: tried.map(|(name, it)| (name, doubt(it))).max_by(|a, b| a.1.total_cmp(&b.1)),
            mean_error,
            nearest_error,
            ridge_error,
        })
    }

    /// On held-out conditions, whether the error is below every baseline's by more than noise would
    /// give.
    pub fn beats_baselines(&self) -> Option<bool> {
        self.closest.map(|(_, p)| p < SIGNIFICANCE)
    }

    /// On held-out conditions, the least error of any baseline.
    pub fn best_baseline(&self) -> Option<f64> {
        [self.mean_error, self.nearest_error, self.ridge_error]
            .into_iter()
            .flatten()
            .reduce(f64::min)
    }
}

/// How well some conditions were predicted.
#[derive(Debug, Clone, PartialEq)]
pub struct LevelScores {
    /// The errors over all their levels; none if the work stopped before any was scored.
    pub overall: Option<LevelErrors>,
    /// The errors of each readout that has any level.
    pub readouts: Vec<(Gene, LevelErrors)>,
    /// Each level, in the order of the conditions.
    pub levels: Vec<PredictedLevel>,
}

impl LevelScores {
    pub(super) fn of(mut levels: Vec<PredictedLevel>, measured: &Measurements) -> Self {
        levels.sort_by_key(|level| level.condition);
        let mut by_gene = vec![Vec::new(); measured.genes().len()];
        levels.iter().for_each(|level| by_gene[level.gene].push(level));
        let of_readout = |&gene: &Gene| Some((gene, LevelErrors::of(&by_gene[gene])?));
        let readouts = measured.readouts().iter().filter_map(of_readout).collect();
        Self { overall: LevelErrors::of(&levels.iter().collect::<Vec<_>>()), readouts, levels }
    }

    /// The errors of the readout `gene`, if it has any level.
    pub fn of_readout(&self, gene: Gene) -> Option<LevelErrors> {
        self.readouts.iter().find(|readout| readout.0 == gene).map(|readout| readout.1)
    }

    /// The `most` levels that were predicted worst, from the worst down.
    pub fn worst(&self, most: usize) -> Vec<&PredictedLevel> {
        let gap = |cell: &PredictedLevel| (cell.measured - cell.level).abs();
        let order = |a: &usize, b: &usize| {
            gap(&self.levels[*b]).total_cmp(&gap(&self.levels[*a])).then(a.cmp(b))
        };
        let mut worst: Vec<usize> = (0..self.levels.len()).collect();
        if most < worst.len() {
            worst.select_nth_unstable_by(most, order);
            worst.truncate(most);
        }
        worst.sort_unstable_by(order);
        worst.into_iter().map(|at| &self.levels[at]).collect()
    }
}

/// The scores of the conditions that were held out in turn.
#[derive(Debug, Clone, PartialEq)]
pub struct HeldOutScores {
    /// The number of folds.
    pub folds: usize,
    /// Whether every fold finished. Only those that did are scored.
    pub complete: bool,
    /// The errors, beside those of the baselines.
    pub scores: LevelScores,
}

/// How one kind of network did, or ridge regression.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct VariantScore {
    /// Its name.
    pub name: &'static str,
    /// Its mean squared error in the inner cross-validation, if that was made.
    pub error: Option<f64>,
    /// The runs of the ensemble that it got.
    pub runs: usize,
    /// Its share of a readout's prediction.
    pub share: f64,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worst_levels_come_first_and_equal_ones_in_their_order() {
        let level = |(condition, level)| PredictedLevel {
            condition,
            gene: Gene::new(0),
            time: None,
            interval: None,
            is_covered: None,
            networks: level,
            ridge: None,
            measured: 0.5,
            level,
            spread: 0.0,
            sharp: 0.0,
            baselines: None,
        };
        let levels = [0.5, 0.75, 0.0, 0.25, 1.0].into_iter().enumerate().map(level).collect();
        let scores = LevelScores { overall: None, readouts: Vec::new(), levels };
        let worst = |most| scores.worst(most).iter().map(|it| it.condition).collect::<Vec<_>>();
        assert_eq!([worst(0), worst(3), worst(9)], [vec![], vec![2, 4, 1], vec![2, 4, 1, 3, 0]]);
    }
}
