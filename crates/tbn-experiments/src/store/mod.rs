//! Results on disk: one JSON summary, which lists the networks, the inputs and all else beside it.

mod analysis;
mod bundle;
mod contents;
mod controls;
mod fitted;
mod folder;
pub(crate) mod kind;
mod learned;
mod levels;
mod object;
mod prediction;
mod scores;
mod transaction;

pub(crate) use self::bundle::listed_files;
pub use self::bundle::{Bundle, Files};
pub(crate) use self::contents::inputs_and_config;
pub use self::folder::Destination;
pub(crate) use self::folder::ResultFolder;
pub(crate) use self::kind::Kind;
pub(crate) use self::scores::{point_file, resume};
