//! Fitting levels: the soft network runs toward its steady state, and autodiff follows the last
//! steps.

mod class;
pub(crate) mod scene;
mod settings;
#[cfg(test)]
mod tests;
mod trial;

pub(crate) use self::class::FitClass;
pub use self::settings::FitSettings;
pub use self::trial::{Trial, VARIANTS, Variant};
