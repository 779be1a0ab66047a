//! The on-and-off reading of measured levels, which a Boolean network is fitted to and judged by.
//!
//! Each readout is binarised at the middle of its own range, since a rise from 0.1 to 0.4 is as
//! much a response as one from 0.1 to 0.9. In a course, a condition counts by its last levels.

use super::steady_state::SteadyState;
use super::{Measurements, SquaredError};
use crate::{Doses, Gene};

/// A readout whose levels differ by less than this does not respond, and is cut at a half.
const LEAST_RANGE: f32 = 0.1;

/// How one readout is binarised.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cut {
    /// The least and the greatest level, or 0 and 1 if it does not respond.
    pub(super) range: [f32; 2],
    /// The mean of the levels that are off, and of those that are on.
    means: [f32; 2],
}

impl Cut {
    fn of(levels: impl Iterator<Item = f32> + Clone) -> Self {
        let ends = levels.clone().reduce(f32::min).zip(levels.clone().reduce(f32::max));
        let range =
            ends.filter(|(low, high)| high - low >= LEAST_RANGE).map_or([0.0, 1.0], Into::into);
        let cut = Self { range, means: range };
        let mean = |on: bool| {
            let own = levels.clone().filter(|&level| (level >= cut.threshold()) == on);
            let count = Some(own.clone().count()).filter(|&count| count > 0);
            count.map_or(f32::from(on), |count| own.sum::<f32>() / count as f32)
        };
        Self { means: [false, true].map(mean), ..cut }
    }

    /// The level from which the readout is on.
    pub fn threshold(self) -> f32 {
        self.range[0].midpoint(self.range[1])
    }

    /// The level that a Boolean network predicts, if it has the readout on for this `share` of the
    /// time.
    pub fn level(self, share: f32) -> f32 {
        self.means[0] + share * (self.means[1] - self.means[0])
    }
}

/// The conditions and the levels of a fit, as on and off.
#[derive(Debug, Clone)]
pub struct OnOff {
    /// For each readout.
    pub cuts: Vec<Cut>,
    /// Each condition, with its doses rounded.
    pub conditions: Vec<Doses>,
    readouts: Vec<Gene>,
    /// For each readout, its value in each condition that measured it.
    values: Vec<Vec<Option<bool>>>,
}

impl OnOff {
    /// The reading of `measured`.
    pub fn of(measured: &Measurements) -> Self {
        let (design, conditions) = (measured.design(), measured.conditions());
        let of_readout = |readout: usize| {
            let courses = conditions.iter().map(|condition| condition.by_time());
            let last: Vec<_> =
                courses.map(|it| it.iter().rev().find_map(|all| all[readout])).collect();
            let cut = Cut::of(last.iter().flatten().copied());
            (cut, last.into_iter().map(|level| Some(level? >= cut.threshold())).collect())
        };
        let (cuts, values) = (0..design.readouts.len()).map(of_readout).unzip();
        let conditions = conditions.iter().map(|it| (&design.rounded(&it.doses)).into()).collect();
        Self { cuts, conditions, readouts: design.readouts.clone(), values }
    }

    /// The error of a network whose conditions have these `ends`.
    pub fn error(&self, ends: &[SteadyState]) -> SquaredError {
        let mut error = SquaredError::default();
        for (&gene, values) in self.readouts.iter().zip(&self.values) {
            for (value, end) in values.iter().zip(ends) {
                // The damped iteration only nears 0 and 1, which would break a tie with the means.
                let level = if end.is_steady { end.levels[gene].round() } else { end.levels[gene] };
                value.iter().for_each(|&on| error.add(on.into(), level));
            }
        }
        error
    }

    /// The error of each readout's mean.
    pub fn error_of_means(&self) -> SquaredError {
        let mut error = SquaredError::default();
        for values in &self.values {
            let known = || values.iter().flatten().map(|&on| f32::from(on));
            let mean = known().sum::<f32>() / known().count() as f32;
            known().for_each(|value| error.add(value, mean));
        }
        error
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measured::tests::measurements;

    #[test]
    fn a_readout_is_cut_in_its_own_range_unless_it_hardly_moves() {
        let read = |levels: [f32; 3]| {
            let rows: Vec<_> = ["00", "01", "10"].into_iter().zip(levels.map(Some)).collect();
            OnOff::of(&measurements(&rows))
        };
        let low = read([0.125, 0.1875, 0.375]);
        assert_eq!(
            (low.cuts[0].threshold(), &low.values[0][..]),
            (0.25, &[false, false, true].map(Some)[..])
        );
        assert_eq!([0.0, 1.0].map(|share| low.cuts[0].level(share)), [0.15625, 0.375]);
        assert!((low.error_of_means().total - 2.0 / 3.0).abs() < 1e-6);
        assert_eq!(read([0.84, 0.85, 0.86]).values[0], [Some(true); 3]);
    }
}
