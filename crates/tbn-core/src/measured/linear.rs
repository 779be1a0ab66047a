//! A linear model of the readouts in the treatments.

use serde::{Deserialize, Serialize};

use super::design::ExperimentalDesign;
use super::doses::Doses;

/// For each readout and then each time, an intercept and a slope for each treatment.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Linear(pub Vec<Vec<f32>>);

impl Linear {
    /// Its value for each readout and then each time, at these `features`.
    pub fn at(&self, features: &[f32]) -> Vec<f32> {
        let given: Vec<(usize, f32)> =
            (1..).zip(features.iter().copied()).filter(|feature| feature.1 != 0.0).collect();
        let value = |row: &Vec<f32>| given.iter().fold(row[0], |sum, &(at, x)| sum + row[at] * x);
        self.0.iter().map(value).collect()
    }

    /// Its prediction under `doses` as a function of the time and the readout, clipped to a level.
    pub fn levels(
        &self,
        design: &ExperimentalDesign,
        doses: &Doses,
    ) -> impl Fn(usize, usize) -> f32 + use<> {
        let (values, times) = (self.at(&design.features(doses)), design.time_points());
        move |time, readout| values[readout * times + time].clamp(0.0, 1.0)
    }

    /// Whether it has the shape that `design` asks for, and finite numbers.
    pub fn suits(&self, design: &ExperimentalDesign) -> bool {
        self.0.len() == design.readouts.len() * design.time_points()
            && self.0.iter().all(|row| row.len() == 1 + design.treatments.len())
            && self.0.iter().flatten().all(|number| number.abs() < 1e30)
    }
}
