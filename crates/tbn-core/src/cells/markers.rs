//! Selects genes by the F statistic of a one-way ANOVA, and binarises their means.

use super::expression::{Expression, Moments};

/// A type is on in this top part of the range of the types' means, and off in the bottom one.
const OUTER_PART: f64 = 1.0 / 3.0;
/// Its mean must also be this many standard errors from the middle of that range.
const STANDARD_ERRORS: f64 = 2.0;
/// Means that differ by less than this share of their size differ only by rounding.
const ROUNDING: f64 = 1e-9;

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

impl Marker {
    fn of(gene: usize, types: &[Option<Moments>]) -> Option<Self> {
        let known = || types.iter().flatten();
        let (groups, cells) = (known().count() as f64, known().map(|it| it.cells).sum::<f64>());
        let overall = known().map(|it| it.cells * it.mean).sum::<f64>() / cells;
        let between = known().map(|it| it.cells * (it.mean - overall).powi(2)).sum::<f64>();
        let within =
            known().map(|it| (it.cells - 1.0) * it.variance).sum::<f64>() / (cells - groups);
        let low = known().map(|it| it.mean).reduce(f64::min)?;
        let high = known().map(|it| it.mean).reduce(f64::max)?;
        if high - low <= ROUNDING * high.abs() {
            return None;
        }
        let value = |it: &Moments| {
            // A few cells may all be 0 by chance, so the pooled variance is a floor.
            let error = (it.variance.max(within) / it.cells).sqrt();
            let from_middle = it.mean - (low + high) / 2.0;
            let least = ((0.5 - OUTER_PART) * (high - low)).max(STANDARD_ERRORS * error);
            (from_middle.abs() >= least).then_some(from_middle > 0.0)
        };
        let values: Vec<_> = types.iter().map(|it| it.as_ref().and_then(value)).collect();
        let f_statistic = between / (groups - 1.0) / within;
        let has_both = values.contains(&Some(true)) && values.contains(&Some(false));
        has_both.then_some(Self { gene, f_statistic, values })
    }

    fn separates(&self, [one, other]: [usize; 2]) -> bool {
        self.values[one].zip(self.values[other]).is_some_and(|(one, other)| one != other)
    }
}

impl Expression {
    /// Those of the first `genes` genes that are markers among `types`, from the highest F down.
    pub fn markers(&self, genes: usize, types: &[usize]) -> Vec<Marker> {
        let depth = self.mean_depth();
        let marker = |gene| Marker::of(gene, &self.moments(gene, types, depth));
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
