//! A user's own terms outside of training: their checks before it, and their values on any network.

use std::collections::BTreeMap;

use tbn_core::{State, Stop, Weights};
use tbn_formula::Cost;

use crate::data::{BooleanTensors, Goal, LabelledState};
use crate::gradient::gradient;
use crate::model::{ThresholdModel, tensor};
use crate::pass::Data;
use crate::training_loop::TrainingLoop;
use crate::{Error, Pass};

/// The most that one run's formulas may take. Their values are 256 MB, and either keeps an epoch,
/// and so the wait after a stop, to about a second.
const MOST_VALUES: u64 = 1 << 26;
const MOST_PRODUCTS: u64 = 1 << 32;

/// The counted work of judging a network by any terms, of one more operation on tensors, and the
/// products that take as long as one value.
const JUDGING_STEPS: u64 = 10_000;
const OPERATION_STEPS: u64 = 300;
const PRODUCTS_A_STEP: u64 = 16;

/// The counted work of a forward pass that has this cost.
pub(crate) fn steps_of(Cost { operations, values, products }: Cost) -> u64 {
    operations * OPERATION_STEPS + values + products / PRODUCTS_A_STEP
}

impl TrainingLoop<'_> {
    /// What the formulas take in a run with so many `spurious` states, but for those with a weight
    /// of 0.
    pub fn cost_of_formulas(&self, spurious: usize) -> Cost {
        self.program.as_ref().map_or_else(Cost::default, |program| {
            let terms = program.terms().iter().zip(self.all_own_terms());
            program.cost(terms.filter(|it| it.1.0 != 0.0).map(|it| it.0), spurious)
        })
    }

    /// The most runs whose formulas fit in memory together, and do not change each other's rounding.
    pub fn most_runs(&self) -> usize {
        if self.program.as_ref().is_some_and(|it| it.feels_padding()) {
            return 1;
        }
        (MOST_VALUES / self.cost_of_formulas(self.most_spurious).values.max(1)).max(1) as usize
    }

    /// Refuses a term that is too large, names what the problem lacks, or is not finite on `model`,
    /// where training starts. A formula is checked even at a weight of 0, which a sweep may raise.
    pub fn check_own_terms(
        &self,
        model: &ThresholdModel,
        data: Data,
        stop: &Stop,
    ) -> Result<(), Error> {
        let formulas = self.program.as_ref().map_or(&[][..], |it| it.terms());
        for (position, term) in self.all_own_terms().iter().enumerate() {
            let refuse = |cause: String| Err(Error::Term { term: term.1.name().into(), cause });
            let Some((program, formulas)) = self.program.as_ref().zip(formulas.get(..=position))
            else {
                let pass = Pass::new(model, data);
                term.value(&pass);
                pass.check_names(&*term.1)?;
                continue;
            };
            let Cost { values, products, .. } = program.cost(formulas, self.most_spurious);
            if values > MOST_VALUES || products > MOST_PRODUCTS {
                return refuse(format!(
                    "brings the formulas to {values} values and {products} products in an epoch, \
                     where the most are {MOST_VALUES} and {MOST_PRODUCTS}; take fewer steps, or sum before you multiply"
                ));
            }
            let checked = (!stop.is_due()).then(|| gradient(&*term.1, model, data).ok());
            let Some((value, slopes)) = checked.flatten() else { continue };
            if !slopes.iter().chain([&value]).all(|it| it.is_finite()) {
                let what = if value.is_finite() {
                    "has no finite gradient".into()
                } else {
                    format!("is {value}")
                };
                return refuse(format!(
                    "{what} at the start of training, where W and b may be 0 or negative; \
                     keep logarithms, roots and divisors away from those, as in log(abs(W) + 1e-3)"
                ));
            }
        }
        Ok(())
    }
}

/// Each run's weighted total of the user's own terms, as a property of its network alone. A total
/// that is no number counts as the worst.
pub(crate) fn penalties(training: &TrainingLoop, pass: Pass) -> Vec<f32> {
    let (mut totals, pass) = (vec![0.0; pass.runs()], pass.without_counterexamples());
    for term in training.own_terms().filter_map(|term| term.value(&pass)) {
        totals.iter_mut().zip(term.by_run()).for_each(|(total, value)| *total += value);
    }
    totals.into_iter().map(|it: f32| if it.is_nan() { f32::INFINITY } else { it }).collect()
}

/// Judges single networks by a user's own terms.
pub struct OwnTerms<'a> {
    pub(crate) training: &'a TrainingLoop<'a>,
    pub(crate) tensors: BooleanTensors<'a>,
}

impl OwnTerms<'_> {
    /// The counted work of one [`penalty`](Self::penalty); none if every weight is 0.
    pub fn steps(&self) -> Option<u64> {
        self.training.own_terms().next()?;
        Some(JUDGING_STEPS + steps_of(self.training.cost_of_formulas(0)))
    }

    /// Their weighted total on a network, without spurious states.
    pub fn penalty(&self, weights: &Weights) -> f32 {
        self.on(weights, |pass| penalties(self.training, pass)[0])
    }

    /// Each one's value without its weight, on a network that has these `spurious` states.
    pub fn values<'s>(
        mut self,
        weights: &Weights,
        spurious: impl Iterator<Item = &'s State>,
    ) -> BTreeMap<String, f32> {
        let unlabelled = |state: &State| LabelledState { state: state.clone(), goal: Goal::None };
        let spurious = Vec::from_iter(spurious.take(self.training.most_spurious).map(unlabelled));
        self.tensors.spurious = self.tensors.upload(&[&spurious]);
        self.on(weights, |pass| {
            let terms = self.training.all_own_terms().iter().map(|term| &term.1);
            terms
                .map(|it| (it.name().into(), it.value(&pass).map_or(0.0, |sum| sum.by_run()[0])))
                .collect()
        })
    }

    fn on<T>(&self, weights: &Weights, work: impl FnOnce(Pass) -> T) -> T {
        let model = self.tensors.model_of(std::slice::from_ref(weights));
        let pass = Pass::new(&model, Data::Boolean(&self.tensors));
        // Centring and its inverse would round the biases.
        let biases = tensor(weights.biases().into(), [1, 1, weights.genes()], &self.tensors.device);
        pass.saved_biases.get_or_init(|| biases);
        work(pass)
    }
}
