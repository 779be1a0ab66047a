//! The interface of a loss term: a value, whose gradient comes from autodiff.

use std::ops::Div;
use std::sync::Arc;

use burn::tensor::Tensor;

use crate::model::values;
use crate::{Error, Pass};

/// One term of the loss. Burn's autodiff gives its gradient.
///
/// ```
/// # use tbn_model::*;
/// /// Weight decay: the sum of the squared weights.
/// struct Decay;
///
/// impl LossTerm for Decay {
///     fn name(&self) -> &str {
///         "decay"
///     }
///
///     fn value(&self, pass: &Pass) -> Option<Sum> {
///         Some(Sum::of(pass.weights().square()))
///     }
/// }
///
/// # use tbn_core::{Evidence, Problem, Weights};
/// # let problem = Problem::new(Evidence::of_states(vec!["A".into()], vec!["1".parse()?])?);
/// let check = check_gradient(&Decay, &problem, &Weights::new(vec![3.0], vec![0.0]))?;
/// assert!(check.largest_slope == 6.0 && check.largest_error < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait LossTerm: Send + Sync {
    /// The term's name in the loss history.
    fn name(&self) -> &str;

    /// The term's value for each run, or none when it is 0 for all. A run's value must depend on
    /// that run alone.
    fn value(&self, pass: &Pass) -> Option<Sum>;
}

/// For each run, the sum of its part of a tensor. Divide it by a count to make it a mean.
///
/// Leaving the sum and the division to the trainer saves it several passes over the tensor.
#[derive(Debug, Clone)]
pub struct Sum {
    parts: Tensor<3>,
    factor: f32,
}

impl Sum {
    /// # Shapes
    ///
    /// - parts: `[runs, any, any]`
    pub fn of(parts: Tensor<3>) -> Self {
        Self { parts, factor: 1.0 }
    }

    pub(crate) fn times(self, weight: f32) -> Self {
        Self { factor: self.factor * weight, ..self }
    }

    /// The sum over all runs, whose gradient for each run is that of its own value.
    pub(crate) fn total(self) -> Tensor<1> {
        if self.factor == 1.0 { self.parts.sum() } else { self.parts.sum() * self.factor }
    }

    pub(crate) fn by_run(&self) -> Vec<f32> {
        let [_, rows, columns] = self.parts.dims();
        let parts = values(self.parts.clone());
        parts.chunks(rows * columns).map(|run| self.factor * run.iter().sum::<f32>()).collect()
    }
}

impl Div<usize> for Sum {
    type Output = Self;

    fn div(self, count: usize) -> Self {
        self.times((count as f32).recip())
    }
}

/// A loss term with its weight.
#[derive(Clone)]
pub(crate) struct WeightedTerm(pub f32, pub Arc<dyn LossTerm>);

impl WeightedTerm {
    pub fn new(weight: f64, term: impl LossTerm + 'static) -> Self {
        Self(weight as f32, Arc::new(term))
    }

    /// Its value times its weight. At a weight of 0 the term is not evaluated.
    pub fn value(&self, pass: &Pass) -> Option<Sum> {
        Some((self.0 != 0.0).then(|| self.1.value(pass))??.times(self.0))
    }
}

impl Pass<'_> {
    /// Refuses `term`, which has just been evaluated, if it asked for a name that the problem
    /// lacks.
    pub(crate) fn check_names(&self, term: &dyn LossTerm) -> Result<(), Error> {
        let error = |(name, kind)| Err(Error::UnknownName { term: term.name().into(), name, kind });
        self.unknown_name.get().cloned().map_or(Ok(()), error)
    }
}
