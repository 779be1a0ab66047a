//! Figures as SVG, and HTML pages that hold them and need nothing else.
//!
//! Colours are from the palette of Okabe and Ito, which suits colour-blind readers, and no figure
//! relies on colour alone to tell activation from inhibition.

mod content;
mod control_page;
mod evidence_section;
mod figures;
mod html;
mod level_pages;
mod network_page;
mod network_sections;
mod prediction_page;
mod rules;
mod scores_page;
mod svg;
mod text;

pub use content::{Epoch, Group, NetworkPage, Training};
pub use html::Page;
pub use rules::readable_rule;
pub use scores_page::ScoresPage;
pub use text::percent;

/// What the other crates of this workspace need of this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::content::Changes;
    pub use crate::control_page::ControlPage;
    pub use crate::figures::chances::{ChanceRow, Chances};
    pub use crate::figures::fates::{FATES, FateCell, FateRow};
    pub use crate::figures::levels::{Comparison, LevelGrid};
    pub use crate::figures::responses::{ResponsePoint, Responses, Series};
    pub use crate::level_pages::{FitPage, LevelsPage};
    pub use crate::prediction_page::{Hit, PredictionPage, SupportedStates};
}
