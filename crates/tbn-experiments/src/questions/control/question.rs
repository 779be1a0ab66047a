//! What `control` is asked.

use tbn_core::{Doses, Gene};
use tbn_formats::internal::parse_genes;

use super::found::Controls;
use crate::save::Record;
use crate::{Ensemble, Error};

/// Asks for every minimal set of held genes under which cells can end only with the wanted values.
/// After a fit, it asks for the tested treatments that bring some readouts nearest to the wanted
/// levels.
///
/// ```
/// # use tbn_experiments::*;
/// # use tbn_formats::Input;
/// # let matrix = "gene,A,B\nA,0,-1\nB,-1,0\nthreshold,0,0\n";
/// # let toggle_switch = Ensemble::open(Input::text("switch.csv", matrix))?;
/// let found = toggle_switch.ask(Control::wanting("A=1"))?;
/// assert_eq!(found.label(&found.controls[0]), "B=0");
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Control {
    pub(super) want: String,
    pub(super) from: Option<String>,
    pub(super) context: String,
    pub(super) max_size: usize,
    pub(super) excepted: Vec<String>,
    pub(super) holds_wanted: bool,
    pub(super) time_limit: Option<f64>,
}

impl Control {
    /// Controls of up to two genes that give these values from anywhere. They are written as in
    /// `A=1 B=0` or `10*`, or as the name of a row. After a fit they are levels, as in `erk=0.2`.
    pub fn wanting(values: impl Into<String>) -> Self {
        Self {
            want: values.into(),
            from: None,
            context: String::new(),
            max_size: 2,
            excepted: Vec::new(),
            holds_wanted: false,
            time_limit: None,
        }
    }

    /// Only what this state can reach counts. It is written as the wanted values are, and a
    /// control must work for either value of a gene that it leaves open.
    pub fn starting_from(self, state: impl Into<String>) -> Self {
        Self { from: Some(state.into()), ..self }
    }

    /// Holds the genes of this `mutant` throughout, as a context. They are in no control.
    pub fn under(self, mutant: impl Into<String>) -> Self {
        Self { context: mutant.into(), ..self }
    }

    /// Holds at most this many genes.
    pub fn max_size(self, genes: usize) -> Self {
        Self { max_size: genes, ..self }
    }

    /// Never holds these `genes`. Each text is one name, or several with spaces between.
    pub fn except(self, genes: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { excepted: genes.into_iter().map(Into::into).collect(), ..self }
    }

    /// Says whether a wanted gene may itself be held, at its wanted value.
    pub fn hold_wanted(self, holds_wanted: bool) -> Self {
        Self { holds_wanted, ..self }
    }

    /// Gives what has been found after this long.
    pub fn time_limit(self, seconds: f64) -> Self {
        Self { time_limit: Some(seconds), ..self }
    }

    /// For each gene, whether it is excepted or is one of the `held`.
    pub(super) fn barred(
        &self,
        genes: &[String],
        held: impl Iterator<Item = Gene>,
    ) -> Result<Vec<bool>, Error> {
        let mut is_barred = vec![false; genes.len()];
        held.for_each(|gene| is_barred[gene] = true);
        for text in &self.excepted {
            parse_genes(text, genes, "the option `except`")?
                .into_iter()
                .for_each(|gene| is_barred[gene] = true);
        }
        Ok(is_barred)
    }

    /// The answer before any search, for these `wanted` values in this `context`.
    pub(super) fn unanswered(
        &self,
        ensemble: &Ensemble,
        wanted: Doses,
        context: Doses,
    ) -> Controls {
        let (genes, rounded) = (ensemble.genes(), wanted.rounded());
        let subject = ensemble.name.as_deref().unwrap_or("the ensemble");
        Controls {
            genes: genes.to_vec(),
            networks: ensemble.networks().len(),
            wanted: Gene::all(genes.len()).map(|gene| rounded.value(gene)).collect(),
            from: self.from.clone(),
            context: context.rounded(),
            max_size: self.max_size,
            controls: Vec::new(),
            escapes: Vec::new(),
            complete: false,
            complete_up_to: None,
            stopped: false,
            readouts: Vec::new(),
            wanted_levels: wanted,
            context_doses: context,
            is_exhausted: false,
            bars_wanted: false,
            without_start: 0,
            has_table: ensemble.table.is_some(),
            violates_evidence: ensemble.violates_evidence,
            fit_was_stopped: false,
            record: Record::titled(format!(
                "What to hold in {subject} to get {}",
                self.want.trim()
            )),
        }
    }
}
