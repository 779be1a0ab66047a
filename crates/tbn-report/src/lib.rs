//! Figures as SVG, and HTML pages that hold them and need nothing else.
//!
//! Colours are from the palette of Okabe and Ito, which suits colour-blind readers, and no figure
//! relies on colour alone to tell activation from inhibition.

mod figures;
mod html;
mod network_page;
mod rules;
mod scores_page;
mod svg;
mod text;

pub use html::Page;
pub use network_page::{Epoch, NetworkPage, Training};
pub use rules::readable_rule;
pub use scores_page::{Group, ScoresPage};
pub use text::percent;
