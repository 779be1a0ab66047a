//! The levels that a fit predicts of one condition.

/// What a fit predicts at one time.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TimePoint {
    /// In the unit of the fitted table.
    pub time: f64,
    /// Each gene's level from 0 to 1.
    pub mean: Vec<f32>,
    /// Its standard deviation over the networks.
    pub spread: Vec<f32>,
    /// For each readout, where 90% of new measurements should fall. It is empty if the fit held no
    /// condition out.
    pub interval: Vec<[f32; 2]>,
    /// Whether the time, or a treatment or its dose, lies outside those that were fitted.
    pub is_beyond_data: bool,
    /// Each readout's level by the networks alone.
    pub(crate) of_networks: Vec<f32>,
}

/// What a fit predicts of one condition: where it settles, or where its time course ends.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SteadyLevels {
    /// Each gene's level from 0 to 1: the mean over the networks, which for a readout may be mixed
    /// with ridge regression.
    pub mean: Vec<f32>,
    /// Its standard deviation over the networks.
    pub spread: Vec<f32>,
    /// For each readout, where 90% of new measurements should fall. It is empty if the fit held no
    /// condition out.
    pub interval: Vec<[f32; 2]>,
    /// After a fit to a time course, the same at each time.
    pub course: Vec<TimePoint>,
    /// The share of a readout's level that is the networks'. The rest is ridge regression's.
    pub network_share: f32,
    /// Whether it has a treatment that no fitted condition had, or a dose or a time outside theirs.
    pub is_beyond_data: bool,
    /// The share of networks that keep moving. Each of those gives its mean over time.
    pub unsteady: f64,
    /// For two held genes that were each asked alone too: how far the readouts are, on average,
    /// from the sum of the two effects.
    pub interaction: Option<f64>,
}

impl TimePoint {
    /// Linear interpolation between this and a `later` one.
    pub(super) fn toward(&self, later: &Self, time: f64) -> Self {
        let span = later.time - self.time;
        let share = if span > 0.0 { ((time - self.time) / span) as f32 } else { 0.0 };
        let mix = |from: f32, to: f32| from * (1.0 - share) + to * share;
        let list =
            |from: &[f32], to: &[f32]| from.iter().zip(to).map(|(&a, &b)| mix(a, b)).collect();
        let ends = self.interval.iter().zip(&later.interval);
        Self {
            time,
            mean: list(&self.mean, &later.mean),
            spread: list(&self.spread, &later.spread),
            interval: ends.map(|(from, to)| [0, 1].map(|end| mix(from[end], to[end]))).collect(),
            is_beyond_data: self.is_beyond_data || later.is_beyond_data,
            of_networks: list(&self.of_networks, &later.of_networks),
        }
    }
}
