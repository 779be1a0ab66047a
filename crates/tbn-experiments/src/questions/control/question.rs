//! What `control` is asked.

use tbn_core::{Doses, Gene};
use tbn_formats::parse_genes;

use super::found::Controls;
use crate::{Ensemble, Error};

const MAX_SIZE: usize = 2;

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
#[derive(Debug, Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Control {
    /// The values that cells must end with, such as "A=1 B=0" or "10*", or a row's name; after a
    /// fit, levels of readouts, such as "erk=0.2"
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true)]
    pub(super) want: String,
    /// Where cells start, written as the wanted values are [default: anywhere]
    #[arg(long, value_name = "STATE", allow_hyphen_values = true)]
    pub(super) from: Option<String>,
    /// Genes that are held throughout and are in no control, such as "EGF=1"
    #[arg(
        long,
        value_name = "MUTANT",
        allow_hyphen_values = true,
        default_value = "",
        hide_default_value = true
    )]
    pub(super) set: String,
    /// The most genes to hold
    #[arg(long, value_name = "K", default_value_t = MAX_SIZE)]
    pub(super) max_size: usize,
    /// Genes that cannot be held, such as "C D"
    #[arg(long, value_name = "GENES", allow_hyphen_values = true)]
    except: Vec<String>,
    /// Let a wanted gene be held too, at its wanted value
    #[arg(long)]
    hold_wanted: bool,
    /// Give what has been found after this long
    #[arg(long, value_name = "SECONDS")]
    pub(crate) time_limit: Option<f64>,
}

impl Control {
    /// Controls of up to two genes that give these values from anywhere. They are written as in
    /// `A=1 B=0` or `10*`, or as the name of a row. After a fit they are levels, as in `erk=0.2`.
    pub fn wanting(values: impl Into<String>) -> Self {
        Self {
            want: values.into(),
            from: None,
            set: String::new(),
            max_size: MAX_SIZE,
            except: Vec::new(),
            hold_wanted: false,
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
        Self { set: mutant.into(), ..self }
    }

    /// Holds at most this many genes.
    pub fn max_size(self, genes: usize) -> Self {
        Self { max_size: genes, ..self }
    }

    /// Never holds these `genes`. Each text is one name, or several with spaces between.
    pub fn except(self, genes: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { except: genes.into_iter().map(Into::into).collect(), ..self }
    }

    /// Says whether a wanted gene may itself be held, at its wanted value.
    pub fn hold_wanted(self, hold_wanted: bool) -> Self {
        Self { hold_wanted, ..self }
    }

    /// Gives what has been found after this long.
    pub fn time_limit(self, seconds: f64) -> Self {
        Self { time_limit: Some(seconds), ..self }
    }

    /// Whether a gene may not be held because it is wanted.
    pub(super) fn bars_wanted(&self) -> bool {
        !self.hold_wanted
    }

    /// For each gene, whether it is excepted or is one of the `held`.
    pub(super) fn barred(
        &self,
        genes: &[String],
        held: impl Iterator<Item = Gene>,
    ) -> Result<Vec<bool>, Error> {
        let mut is_barred = vec![false; genes.len()];
        held.for_each(|gene| is_barred[gene] = true);
        for text in &self.except {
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
            asked: self.want.trim().into(),
            record: ensemble.record(),
        }
    }
}
