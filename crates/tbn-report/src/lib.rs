//! The [`Document`] in which a result is told, and its renderers: text for a terminal, an HTML page
//! that needs no other file, and CSV. None of them knows any command.
//!
//! Colours are from the palette of Okabe and Ito, which suits colour-blind readers, and no figure
//! relies on colour alone to tell activation from inhibition.

mod document;
pub mod figures;
mod html;
mod rules;
pub mod states;
mod svg;
mod table;
mod terminal;
mod text;

pub use document::Document;
pub use rules::{inequality, logic};
pub use table::{Cell, Table};
pub use text::{edge_name, percent, signed, three_digits};
