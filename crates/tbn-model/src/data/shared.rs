//! What a batch of runs has under any method, for the terms of users.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use burn::tensor::Tensor;
use tbn_core::Sign;
use tbn_formula::Input;

/// What a formula computes with.
#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "most values are tensors")]
pub(crate) enum Value {
    /// The same number for every run.
    Number(f64),
    /// `[runs, rows, columns]`
    Matrices(Tensor<3>),
}

/// A tensor that does not change in training.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    Input(Input),
    /// The prior's edges of one sign.
    Edges(Sign),
}

#[derive(Default)]
pub(crate) struct Shared {
    /// Each run's seed. Networks that are only judged have none.
    pub seeds: Vec<u64>,
    /// Each is uploaded once a term has asked for it.
    constants: Mutex<HashMap<Constant, Tensor<3>>>,
}

impl Shared {
    pub fn new(seeds: Vec<u64>) -> Self {
        Self { seeds, ..Self::default() }
    }

    /// The tensor of `key`, which `make` is asked for only once.
    pub fn constant(
        &self,
        key: Constant,
        make: impl FnOnce() -> Option<Tensor<3>>,
    ) -> Option<Tensor<3>> {
        let all = || self.constants.lock().unwrap_or_else(PoisonError::into_inner);
        let known = all().get(&key).cloned();
        known.or_else(|| make().inspect(|made| drop(all().insert(key, made.clone()))))
    }
}
