//! The hyperparameters of a fit, and their ranges.

use serde::{Deserialize, Serialize};

use super::run_spec::{RIDGE, VARIANTS, Variant};
use crate::Error;
use crate::error::{LARGEST, LEAST_RATE, MOST_EPOCHS, check_ranges};

/// Fitting levels. What differs from one data set to the next is not set here, but weighed by inner
/// cross-validation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FitSettings {
    /// The number of gradient steps. A graded network takes three fifths of them.
    pub epochs: usize,
    /// The size of a step. A graded network's is two thirds of it, in its priors' deviations.
    pub learning_rate: f64,
    /// The soft steps of each epoch, which autodiff follows. A graded network takes three times as
    /// many.
    pub steps: usize,
    /// The folds in which the variants are scored; at 0 they are weighed equally.
    pub inner_folds: usize,
    /// The weight of the data loss. At 0, a term of your own can take its place.
    pub levels: f64,
    /// The weight of the L2 regularisation toward the prior.
    pub prior: f64,
    /// The weight of the L1 penalty on edges outside the prior.
    pub sparsity: f64,
    /// The names of the variants to weigh; if there are none, all that suit the data.
    pub variants: Vec<String>,
}

impl Default for FitSettings {
    fn default() -> Self {
        Self {
            epochs: 100,
            learning_rate: 0.22,
            steps: 4,
            inner_folds: 3,
            levels: 1.0,
            prior: 1.0,
            sparsity: 1.0,
            variants: Vec::new(),
        }
    }
}

impl FitSettings {
    /// The gradient steps of a run of `variant`.
    pub fn epochs_of(&self, variant: &Variant) -> usize {
        if variant.is_graded() { (3 * self.epochs).div_ceil(5) } else { self.epochs }
    }

    pub(super) fn learning_rate_of(&self, variant: &Variant) -> f64 {
        self.learning_rate * if variant.is_graded() { 2.0 / 3.0 } else { 1.0 }
    }

    /// The updates of the levels in one epoch of `variant`.
    pub fn steps_of(&self, variant: &Variant) -> usize {
        self.steps * if variant.is_graded() { 3 } else { 1 }
    }

    /// Names the first setting that is out of range.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn check(&self) -> Result<(), Error> {
        if self.inner_folds == 1 {
            let expected = "0, or from 2 to 100".into();
            return Err(Error::OutOfRange { key: "fit.inner_folds", value: 1.0, expected });
        }
        let names: Vec<&str> = VARIANTS.iter().map(|variant| variant.name).chain([RIDGE]).collect();
        if let Some(name) = self.variants.iter().find(|name| !names.contains(&name.as_str())) {
            return Err(Error::UnknownChoice {
                key: "fit.variants",
                name: name.clone(),
                choices: names.join(", "),
            });
        }
        check_ranges(&[
            ("fit.epochs", self.epochs as f64, 1.0, MOST_EPOCHS),
            ("fit.learning_rate", self.learning_rate, LEAST_RATE, LARGEST),
            ("fit.steps", self.steps as f64, 1.0, 50.0),
            ("fit.inner_folds", self.inner_folds as f64, 0.0, 100.0),
            ("fit.levels", self.levels, 0.0, LARGEST),
            ("fit.prior", self.prior, 0.0, LARGEST),
            ("fit.sparsity", self.sparsity, 0.0, LARGEST),
        ])
    }
}
