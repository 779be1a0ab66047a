//! How does another tool write the best network?

use tbn_formats::{ExportFormat, export};

use crate::{Context, Ensemble, Error, Question};

/// Asks for the text of the best network in another tool's format.
#[derive(Debug, Clone, Copy)]
pub struct Export {
    format: ExportFormat,
}

impl Export {
    /// The network in `format`.
    pub fn to(format: ExportFormat) -> Self {
        Self { format }
    }
}

impl Question for Export {
    type Answer = String;

    fn answer(&self, ensemble: &Ensemble, _: &Context) -> Result<String, Error> {
        Ok(export(ensemble.best(), self.format)?)
    }
}
