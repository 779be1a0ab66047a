//! Controls in words.

use tbn_core::internal::count;
use tbn_core::{Gene, Mutant};

use crate::{Controls, SupportedControl};

impl Controls {
    /// The wanted values, as in `A=1 B=0`.
    pub fn want(&self) -> String {
        let known =
            Gene::all(self.genes.len()).filter_map(|gene| Some((gene, self.wanted.value(gene)?)));
        known.fold(Mutant::default(), |all, (gene, on)| all.with(gene, on)).spell(&self.genes)
    }

    /// The held genes of `control`, for people.
    pub fn label(&self, control: &SupportedControl) -> String {
        if control.mutant.is_wild_type() {
            "hold nothing".into()
        } else {
            control.mutant.spell(&self.genes)
        }
    }

    /// What was found and how sure that is, in a sentence.
    pub fn sentence(&self) -> String {
        let mut start = format!("from {}", self.from.as_deref().unwrap_or("any state"));
        if !self.context.is_wild_type() {
            start += &format!(" under {}", self.context.spell(&self.genes));
        }
        let (size, networks) =
            (count(self.max_size as u64, "gene"), count(self.networks as u64, "network"));
        let listed = count(self.controls.len() as u64, "minimal control");
        let found = match (self.controls.is_empty(), self.complete) {
            (true, true) if self.is_exhausted => {
                format!(
                    "No set of held genes, of any size, gives the wanted values {start}, by a complete search of {networks}."
                )
            }
            (true, true) => format!(
                "No set of up to {size} gives the wanted values {start}, by a complete search of {networks}; raise the option `max_size`."
            ),
            (true, false) => format!(
                "No control of up to {size} {start} was found before the search was cut off."
            ),
            (false, true) => {
                format!("{listed} of up to {size} {start}, by a complete search of {networks}.")
            }
            (false, false) => format!(
                "{listed} of up to {size} {start}, in {networks}. The list is not complete."
            ),
        };
        match self.controls.is_empty() && self.bars_wanted {
            true => {
                found
                    + " No wanted gene was held; to let them be, pass the option `hold_wanted = true`."
            }
            false => found,
        }
    }

    /// What a reader must know to weigh them, in sentences.
    pub fn caveats(&self) -> Vec<String> {
        let whole = match self.complete_up_to {
            Some(size) if size < self.max_size => {
                format!("controls of more than {} may be missing, and ", count(size as u64, "gene"))
            }
            Some(_) => String::new(),
            None => "controls may be missing, and ".into(),
        };
        let cause = match (self.stopped, self.without_start) {
            (true, _) => "The work was stopped".into(),
            (_, 0) => "There are too many controls to list".into(),
            (_, networks) => {
                format!("The start is no fixed point of {}", count(networks as u64, "network"))
            }
        };
        let caveats = [
            self.violates_evidence.then(|| "This result is not proven to fit its own evidence, so its controls deserve little trust.".into()),
            self.has_levels.then(|| "These are the controls of the fit's one sharp network, with other stimuli untreated, so support means nothing; check them with `tbn predict`.".into()),
            (self.networks == 1 && !self.has_levels && !self.controls.is_empty()).then(|| "With one network, support means nothing; learn an ensemble with the option `runs = 16`.".into()),
            (!self.complete).then(|| format!("{cause}, so {whole}supports are lower bounds.")),
        ];
        caveats.into_iter().flatten().collect()
    }
}
