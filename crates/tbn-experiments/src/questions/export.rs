//! `export`: the best network in another tool's format.

use tbn_formats::{ExportFormat, export};

use crate::job::Job;
use crate::{Context, Ensemble, Error, Question};

/// Asks for the text of the best network in another tool's format. Of a fit that is the sharp
/// network, which is refused unless it follows the data.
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

    fn answer(&self, ensemble: &Ensemble, context: &Context) -> Result<String, Error> {
        ensemble.vouch_for_best(&mut Job::new(context))?;
        Ok(export(ensemble.best(), self.format)?)
    }
}
