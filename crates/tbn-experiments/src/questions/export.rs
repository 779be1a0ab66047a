//! `export`: the best network in another tool's format.

use tbn_formats::{ExportFormat, export};

use crate::job::Job;
use crate::wording::fit::sharpening_cost;
use crate::{Context, Ensemble, Error, NoteKind, Question};

/// Asks for the text of the best network in another tool's format. Of a fit that is the sharp
/// network, and a note says what the sharpening cost.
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
        if let Some(errors) = ensemble.predictor.as_ref().and_then(|predictor| predictor.errors) {
            Job::new(context).say(NoteKind::Note, sharpening_cost(errors));
        }
        Ok(export(ensemble.best(), self.format)?)
    }
}
