//! Results as data on disk: one JSON summary, which lists the networks, tables and inputs beside
//! it.

mod analysis;
mod bundle;
mod contents;
mod controls;
mod fitted;
mod folder;
mod four_places;
pub(crate) mod kind;
mod learned;
mod prediction;
mod prediction_tables;
mod scores;
mod transaction;

pub use self::bundle::{Bundle, Files};
pub(crate) use self::contents::inputs_and_config;
pub use self::folder::{Destination, ResultFolder};
pub use self::kind::Kind;
pub(crate) use self::scores::resume;
