//! The discrete searches around training: imputation, denoising, decomposition and finishing.

pub(crate) mod denoise;
pub(crate) mod finish;
pub(crate) mod guess;
pub(crate) mod layers;
mod path_annealing;
pub(crate) mod planner;
