//! The discrete searches around training: imputation, denoising, decomposition and finishing.

mod assignment;
pub(crate) mod denoise;
pub(crate) mod finish;
pub(crate) mod guess;
mod imputation;
pub(crate) mod layers;
mod path_annealing;
pub(crate) mod planner;
pub(crate) mod working_set;
