//! `export`: the best network in another tool's format.

use strum::VariantArray;
use tbn_formats::{ExportFormat, export};

use crate::job::Job;
use crate::options::one_of;
use crate::{Context, Ensemble, Error, Question};

/// Asks for the text of the best network in another tool's format. Of a fit that is the sharp
/// network, which is refused unless it follows the data.
#[derive(Debug, Clone, Copy, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Export {
    /// The format; `names` maps each gene to its identifier in bnet, aeon and sbml
    #[arg(long, value_parser = one_of(ExportFormat::VARIANTS))]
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
