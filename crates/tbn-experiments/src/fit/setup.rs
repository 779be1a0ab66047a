//! A fit whose size and settings are checked.

use tbn_core::Measurements;
use tbn_model::Trainer;
use tbn_model::internal::{LevelsMethod, VARIANTS};

use crate::setup::Setup;
use crate::{Config, Error, folds};

const DEFAULT_RUNS: usize = 12;
/// The most conditions × genes, which bounds memory, and the most conditions × genes², which keeps
/// an epoch of one run to about a second.
const MOST_LEVELS: usize = 1 << 21;
const MOST_PRODUCTS: usize = 1 << 30;
/// The most weights of all the runs that are kept at once.
pub(super) const MOST_WEIGHTS: usize = 1 << 27;

pub(crate) struct FitSetup<'a> {
    pub setup: Setup<'a>,
    pub measured: &'a Measurements,
}

impl<'a> FitSetup<'a> {
    /// `setup` has the problem of the `measured` levels.
    pub fn new(setup: Setup<'a>, measured: &'a Measurements) -> Result<Self, Error> {
        let runs = setup.config.runs.or(Some(DEFAULT_RUNS));
        let config = Config { runs, spurious: None, ..setup.config.clone() };
        let fit = Self { setup: Setup { config, ..setup }, measured };
        fit.check_size()?;
        folds::check(fit.setup.config.cross_validate, measured.conditions().len(), "condition")?;
        fit.trainer()?.check_fit_terms()?;
        Ok(fit)
    }

    pub fn runs(&self) -> usize {
        self.setup.config.runs.unwrap_or(DEFAULT_RUNS)
    }

    pub fn inner_runs(&self) -> usize {
        VARIANTS.len() * self.setup.config.fit.inner_folds
    }

    pub fn batch_capacity(&self) -> usize {
        self.setup.batch_capacity(self.measured.conditions().len())
    }

    pub fn trainer(&self) -> Result<Trainer<'_, LevelsMethod<'_>>, Error> {
        let Setup { problem, config, compute, .. } = &self.setup;
        Ok(self.setup.with_terms(Trainer::levels(problem, self.measured, &config.fit, compute)?))
    }

    fn check_size(&self) -> Result<(), Error> {
        let (conditions, genes) = (self.measured.conditions().len(), self.measured.genes().len());
        let most = (MOST_LEVELS / genes).min(MOST_PRODUCTS / genes.pow(2));
        if conditions > most {
            let cause = format!(
                "has {conditions} conditions, but a fit of {genes} genes takes at most {most}; use fewer of either, as with the option `gene_set = table`"
            );
            return Err(Error::Setting { key: "table", cause });
        }
        let (runs, most) = (self.runs().max(self.inner_runs()), MOST_WEIGHTS / genes.pow(2));
        let key = if self.runs() == runs { "runs" } else { "fit.inner_folds" };
        let cause =
            format!("makes {runs} runs, but a fit of {genes} genes keeps at most {most}; lower it");
        if runs > most { Err(Error::Setting { key, cause }) } else { Ok(()) }
    }
}
