//! Controls in words.

use tbn_core::internal::count;
use tbn_report::percent;

use super::{ONE_NETWORK, STOPPED_FIT};
use crate::{Controls, SupportedControl};

impl Controls {
    /// The wanted values or levels, as in `A=1 B=0`.
    pub fn want(&self) -> String {
        self.wanted_levels.spell(&self.genes)
    }

    /// The held genes of `control`, for people.
    pub fn label(&self, control: &SupportedControl) -> String {
        if control.mutant.is_wild_type() {
            "hold nothing".into()
        } else {
            control.doses.spell(&self.genes)
        }
    }

    /// Headings, and a row for each of the first `most` of `controls`: what to hold, after a fit the
    /// level of each wanted readout, and the support if there are several networks.
    #[doc(hidden)]
    pub fn table(&self, controls: &[SupportedControl], most: usize) -> Vec<Vec<String>> {
        let wanted = || self.wanted_levels.held().iter().filter(|_| !self.readouts.is_empty());
        let row = |control: &SupportedControl| {
            let levels = wanted().filter_map(|wanted| {
                let (levels, at) = (
                    control.levels.as_ref()?,
                    self.readouts.iter().position(|&it| it == wanted.gene)?,
                );
                let interval =
                    levels.interval.get(at).map(|[low, high]| format!(" ({low:.2} to {high:.2})"));
                Some(format!("{:.2}{}", levels.mean[wanted.gene], interval.unwrap_or_default()))
            });
            let support = (self.networks > 1).then(|| percent(control.support));
            [self.label(control)].into_iter().chain(levels).chain(support).collect()
        };
        let headings =
            ["hold".into()].into_iter().chain(wanted().map(|it| self.genes[it.gene].clone()));
        let headings = headings.chain((self.networks > 1).then(|| "support".into())).collect();
        [headings].into_iter().chain(controls.iter().take(most).map(row)).collect()
    }

    /// What the table of its controls lists.
    #[doc(hidden)]
    pub fn legend(&self) -> String {
        let (list, support) = match self.readouts.is_empty() {
            true => ("What to hold", "in which it works"),
            false => (
                "Tested treatments, from the nearest on, with the predicted levels and their 90% intervals",
                "in which it helps",
            ),
        };
        match self.networks {
            1 => list.into(),
            _ => format!("{list}; support is the share of the networks {support}"),
        }
    }

    /// What was found and how sure that is, in a sentence.
    pub fn sentence(&self) -> String {
        let context = match self.context.is_wild_type() {
            true => String::new(),
            false => format!(" under {}", self.context_doses.spell(&self.genes)),
        };
        let found = if self.readouts.is_empty() {
            self.of_networks(&context)
        } else {
            self.of_fit(&context)
        };
        let has_none =
            self.controls.iter().all(|it| it.levels.is_some() && it.mutant.is_wild_type());
        match has_none && self.bars_wanted {
            true => {
                found
                    + " No wanted gene was held; to let them be, pass the option `hold_wanted = true`."
            }
            false => found,
        }
    }

    fn of_networks(&self, context: &str) -> String {
        let start = format!("from {}{context}", self.from.as_deref().unwrap_or("any state"));
        let (size, networks) =
            (count(self.max_size as u64, "gene"), count(self.networks as u64, "network"));
        let listed = count(self.controls.len() as u64, "minimal control");
        let found = match (self.controls.is_empty(), self.complete) {
            (true, true) if !self.escapes.is_empty() => {
                format!("No control of up to {size} {start} was found in {networks}.")
            }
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
        match self.escapes.len() as u64 {
            0 => found,
            escapes => format!(
                "{found} Cells escape {}, into an attractor outside the trap spaces that lacks the wanted values; larger sets that include such a one were not tried.",
                count(escapes, "other set")
            ),
        }
    }

    fn of_fit(&self, context: &str) -> String {
        let (size, want) = (count(self.max_size as u64, "treatment"), self.want());
        let Some(best) = self.controls.first() else {
            return "The search was cut off before any treatment was predicted.".into();
        };
        let found = match best.mutant.is_wild_type() {
            true => format!(
                "No set of up to {size} of the data is shown to come nearer to {want}{context} than none."
            ),
            false => format!(
                "Among sets of up to {size} of the data, {} comes nearest to {want}{context}.",
                self.label(best)
            ),
        };
        let intervals =
            best.levels.iter().flat_map(|levels| self.readouts.iter().zip(&levels.interval));
        let is_short = |(&gene, &[low, high]): (_, &[f32; 2])| {
            self.wanted_levels.level(gene).is_some_and(|wanted| !(low..=high).contains(&wanted))
        };
        match intervals.into_iter().any(is_short) {
            true => found + " That falls short: the wanted level lies outside the interval.",
            false => found,
        }
    }

    /// What a reader must know to weigh them, in sentences.
    pub fn caveats(&self) -> Vec<String> {
        let missing = match self.complete_up_to {
            Some(size) => {
                format!("controls of more than {} may be missing", count(size as u64, "gene"))
            }
            None => "controls may be missing".into(),
        };
        let cause = match (self.stopped, self.without_start) {
            (true, _) => "The work was stopped".into(),
            (_, 0) => "There are too many controls to list".into(),
            (_, networks) => {
                format!("The start is no fixed point of {}", count(networks as u64, "network"))
            }
        };
        let bounds = if self.readouts.is_empty() && self.networks > 1 {
            ", and supports are lower bounds"
        } else {
            ""
        };
        let is_beyond = self.controls.iter().flat_map(|it| &it.levels).any(|it| it.is_beyond_data);
        let caveats = [
            self.violates_evidence.then(|| "This result is not proven to fit its own evidence, so its controls deserve little trust.".into()),
            self.fit_was_stopped.then(|| STOPPED_FIT.into()),
            is_beyond.then(|| "Some conditions are beyond the data, since the context or an untreated stimulus lies outside the fitted doses, so judge them by their intervals alone.".into()),
            (self.networks == 1 && self.has_table).then(|| ONE_NETWORK.into()),
            (!self.complete).then(|| format!("{cause}, so {missing}{bounds}.")),
        ];
        caveats.into_iter().flatten().collect()
    }
}
