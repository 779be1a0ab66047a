//! Selects genes by the F statistic of a one-way ANOVA, and binarises their means.
//!
//! A 0 and a 1 must stand for a real difference: at least a fold change, and one that a t-test with
//! Bonferroni's correction tells from noise.

use super::expression::{Expression, ExpressionScale, Moments};

/// A type is on in this top part of the range of the types' means, and off in the bottom one.
const OUTER_PART: f64 = 1.0 / 3.0;
/// Its mean must also be this many standard errors from the middle of that range.
const STANDARD_ERRORS: f64 = 2.0;
/// A type that is on has at least this many times the expression of the lowest, and the highest as
/// many times that of one that is off.
const LEAST_FOLD_CHANGE: f64 = 2.0;
/// Scaled values have no fold change, so their means must be this many standard deviations apart.
const LEAST_DEVIATIONS: f64 = 1.5;
/// The chance that any gene of a table passes by noise alone.
const FAMILY_WISE_ERROR: f64 = 0.01;
/// The total of fewer genes than this is a poor depth, since it rises with their own markers. So
/// without the cells' depths, their counts must also differ as given, by this fold change.
const PANEL_GENES: usize = 500;
const LEAST_FOLD_CHANGE_AS_GIVEN: f64 = 1.4;

/// A gene that is on in some cell type and off in another.
#[derive(Debug, Clone, PartialEq)]
pub struct Marker {
    /// Its position among the genes.
    pub gene: usize,
    /// The variance between the types over that within them.
    pub f_statistic: f64,
    /// Its value in each type, unless the cells leave doubt.
    pub values: Vec<Option<bool>>,
}

/// What makes a difference between two types real, in one table.
struct Criteria {
    scale: ExpressionScale,
    is_panel: bool,
    /// The greatest p-value of one test.
    significance: f64,
}

impl Criteria {
    /// Whether `high` is enough above `low`, given the variance `within` the types.
    fn is_large(&self, high: &Moments, low: &Moments, within: f64) -> bool {
        let is_fold = |high: f64, low: f64, fold: f64| high > 0.0 && high >= fold * low;
        match self.scale {
            ExpressionScale::Scaled => {
                high.mean - low.mean >= LEAST_FOLD_CHANGE.ln().max(LEAST_DEVIATIONS * within.sqrt())
            }
            ExpressionScale::Binary => is_fold(high.mean, low.mean, LEAST_FOLD_CHANGE),
            _ => {
                is_fold(high.mean.exp_m1(), low.mean.exp_m1(), LEAST_FOLD_CHANGE)
                    && (!self.is_panel
                        || is_fold(high.as_given, low.as_given, LEAST_FOLD_CHANGE_AS_GIVEN))
            }
        }
    }
}

/// An upper bound on the two-sided p-value of Student's `t`: Wallace's normal approximation, and
/// Mills's ratio for the tail.
pub(super) fn p_value(t: f64, freedom: f64) -> f64 {
    let z = (freedom * (t * t / freedom).ln_1p()).sqrt() * (8.0 * freedom + 1.0)
        / (8.0 * freedom + 3.0);
    (2.0 / std::f64::consts::PI).sqrt() * (-z * z / 2.0).exp() / z
}

impl Marker {
    fn of(gene: usize, types: &[Option<Moments>], criteria: &Criteria) -> Option<Self> {
        let known = || types.iter().flatten();
        let (groups, cells) = (known().count() as f64, known().map(|it| it.cells).sum::<f64>());
        let overall = known().map(|it| it.cells * it.mean).sum::<f64>() / cells;
        let between = known().map(|it| it.cells * (it.mean - overall).powi(2)).sum::<f64>();
        let within =
            known().map(|it| (it.cells - 1.0) * it.variance).sum::<f64>() / (cells - groups);
        let by_mean = |a: &&Moments, b: &&Moments| a.mean.total_cmp(&b.mean);
        let (low, high) = (known().min_by(by_mean)?, known().max_by(by_mean)?);
        // A few cells may all be 0 by chance, so the pooled variance is a floor.
        let error = |it: &Moments| (it.variance.max(within) / it.cells).sqrt();
        let value = |it: &Moments| {
            let from_middle = it.mean - low.mean.midpoint(high.mean);
            let least =
                ((0.5 - OUTER_PART) * (high.mean - low.mean)).max(STANDARD_ERRORS * error(it));
            let (above, below) = if from_middle > 0.0 { (it, low) } else { (high, it) };
            (from_middle.abs() >= least && criteria.is_large(above, below, within))
                .then_some(from_middle > 0.0)
        };
        let values: Vec<_> = types.iter().map(|it| it.as_ref().and_then(value)).collect();
        let with = |on: bool| {
            types.iter().zip(&values).filter_map(move |it| it.0.filter(|_| *it.1 == Some(on)))
        };
        let differ = |on: Moments, off: Moments| {
            let t = (on.mean - off.mean) / error(&on).hypot(error(&off));
            p_value(t, on.cells + off.cells - 2.0) <= criteria.significance
        };
        let is_marker = with(true).any(|on| with(false).any(|off| differ(on, off)));
        is_marker.then_some(Self { gene, f_statistic: between / (groups - 1.0) / within, values })
    }

    fn separates(&self, [one, other]: [usize; 2]) -> bool {
        self.values[one].zip(self.values[other]).is_some_and(|(one, other)| one != other)
    }
}

impl Expression {
    /// The markers of `types` among the first `genes` genes, from the highest F down.
    pub fn markers(&self, genes: usize, types: &[usize]) -> Vec<Marker> {
        let (depth, scale) = (self.mean_depth(), self.scale());
        let tests = genes * types.len() * types.len().saturating_sub(1) / 2;
        let criteria = Criteria {
            scale,
            is_panel: scale == ExpressionScale::Counts && !self.has_depths && genes < PANEL_GENES,
            significance: FAMILY_WISE_ERROR / tests as f64,
        };
        let marker = |gene| Marker::of(gene, &self.moments(gene, types, depth), &criteria);
        let mut markers: Vec<Marker> = (0..genes).filter_map(marker).collect();
        markers.sort_by(|a, b| b.f_statistic.total_cmp(&a.f_statistic));
        markers
    }
}

/// The `top` of `ranked` markers, in their order, and the pairs of types that those leave alike.
///
/// Large types dominate F. So the best gene for each pair of types that no better one separates is
/// taken first, as in greedy set cover.
pub fn select_markers<'a>(ranked: &[&'a Marker], top: usize) -> (Vec<&'a Marker>, Vec<[usize; 2]>) {
    let types = ranked.first().map_or(0, |marker| marker.values.len());
    let mut alike: Vec<[usize; 2]> =
        (0..types).flat_map(|one| (one + 1..types).map(move |other| [one, other])).collect();
    let (mut is_taken, mut room) = (vec![false; ranked.len()], top);
    for (marker, is_taken) in ranked.iter().zip(&mut is_taken) {
        if room > 0 && alike.iter().any(|&pair| marker.separates(pair)) {
            alike.retain(|&pair| !marker.separates(pair));
            (*is_taken, room) = (true, room - 1);
        }
    }
    is_taken.iter_mut().filter(|it| !**it).take(room).for_each(|is_taken| *is_taken = true);
    let taken = ranked.iter().zip(is_taken).filter_map(|(&it, is_taken)| is_taken.then_some(it));
    (taken.collect(), alike)
}
