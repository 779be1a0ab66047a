//! The fit to measured levels: maximum a posteriori estimation of soft or graded networks, by Adam.

mod batch;
mod graded;
#[cfg(test)]
mod graded_tests;
mod initialization;
mod method;
pub(crate) mod run_spec;
pub(crate) mod settings;
pub(crate) mod sparsity;
mod steady;
#[cfg(test)]
mod tests;

pub use self::method::LevelsMethod;
