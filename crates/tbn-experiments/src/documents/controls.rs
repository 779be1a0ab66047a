//! The document of `control`.

use std::collections::BTreeSet;

use tbn_core::{Gene, count};
use tbn_report::figures::Figure;
use tbn_report::figures::cells::{self, Line, Value};
use tbn_report::{Cell, Document, Table, row};

use super::parts::{LISTED_GENES, ONE_NETWORK, STOPPED_FIT, support, with_interval};
use crate::save::Documented;
use crate::{Controls, SupportedControl};

impl Documented for Controls {
    fn document(&self) -> Document<'_> {
        let subject = &self.record.subject;
        let mut doc = Document::new(
            format!("What to hold in {subject} to get {}", self.asked),
            [self.sentence()],
        );
        let ensemble = format!("{subject}: {}", count(self.networks, "network"));
        doc.inputs([("ensemble", Some(ensemble)), ("wanted", Some(self.want()))]);
        let (meaning, works) = match self.readouts.is_empty() {
            true => (
                "Under a control, cells can reach only minimal trap spaces with the wanted values, and no escape is found.",
                "works",
            ),
            false => (
                "Levels are predicted, with 90% intervals. Each set beats its parts, and has its best tested doses.",
                "helps",
            ),
        };
        let support = (self.networks > 1)
            .then(|| format!("Support is the share of the networks in which it {works}."));
        doc.section("Controls").table(
            self.table(&self.controls).legend([meaning]).legend(support).whole_in("controls.csv"),
        );
        doc.figure("controls", || self.readouts.is_empty().then(|| self.figure()).flatten());
        let legend = "Every minimal trap space has the wanted values, but random updates can end in another attractor. These are no controls.";
        doc.section("Sets that cells escape")
            .table(self.table(&self.escapes).legend([legend]).whole_in("escapes.csv"));
        doc.data("controls.csv", self.data(&self.controls));
        if !self.escapes.is_empty() {
            doc.data("escapes.csv", self.data(&self.escapes));
        }
        doc
    }
}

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

    /// After a fit, each wanted readout with its position among the readouts.
    fn wanted_readouts(&self) -> impl Iterator<Item = (usize, Gene)> {
        self.readouts
            .iter()
            .copied()
            .enumerate()
            .filter(|it| self.wanted_levels.level(it.1).is_some())
    }

    fn table<'a>(&'a self, controls: &'a [SupportedControl]) -> Table<'a> {
        let row = |(rank, control): (usize, &SupportedControl)| {
            let levels = control.levels.as_ref();
            let level = |(at, gene): (usize, Gene)| {
                levels.map(|it| with_interval(it.mean[gene], it.interval.get(at))).into()
            };
            let levels = self.wanted_readouts().map(level).collect();
            [
                row![rank + 1, self.label(control)],
                levels,
                row![support(control.support, self.networks)],
            ]
            .concat()
        };
        let readouts = self.wanted_readouts().map(|it| &*self.genes[it.1]);
        let headings = ["", "hold"].into_iter().chain(readouts).chain(["support"]);
        Table::new(headings, controls.iter().enumerate().map(row)).listing(LISTED_GENES, 200)
    }

    fn data<'a>(&'a self, controls: &'a [SupportedControl]) -> Table<'a> {
        let row = |SupportedControl { doses, support, levels, .. }: &SupportedControl| {
            let figures = self.wanted_readouts().flat_map(|(at, gene)| {
                let end = |end: usize| Some(levels.as_ref()?.interval.get(at)?[end]);
                row![levels.as_ref().map(|it| it.mean[gene]), end(0), end(1)]
            });
            [
                row![doses.spell(&self.genes), doses.held().len(), Cell::number(support)],
                figures.collect(),
            ]
            .concat()
        };
        let names = self
            .wanted_readouts()
            .flat_map(|it| ["", "_low", "_high"].map(|end| self.genes[it.1].clone() + end));
        let headings = ["mutant", "size", "support"].map(String::from).into_iter().chain(names);
        Table::new(headings, controls.iter().map(row))
    }

    /// The first controls, over the genes that any of them holds.
    fn figure(&self) -> Option<Figure> {
        let drawn = self.controls.iter().take(LISTED_GENES).map(|it| &it.mutant);
        let used: BTreeSet<Gene> = drawn.clone().flat_map(|it| it.held()).map(|it| it.0).collect();
        let lines = drawn.zip(1..).map(|(mutant, rank): (_, usize)| {
            Line::new(
                rank,
                used.iter()
                    .map(|&gene| mutant.value(gene).map_or(Value::Blank, Value::Held))
                    .collect(),
            )
        });
        let names = Vec::from_iter(used.iter().map(|&gene| self.genes[gene].clone()));
        used.first().and_then(|_| {
            cells::draw(&names, lines, "× marks the genes that each of the first controls holds.")
        })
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
        let (size, networks) = (count(self.max_size, "gene"), count(self.networks, "network"));
        let listed = count(self.controls.len(), "minimal control");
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
        let (size, want) = (count(self.max_size, "treatment"), self.want());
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
                format!("controls of more than {} may be missing", count(size, "gene"))
            }
            None => "controls may be missing".into(),
        };
        let cause = match (self.stopped, self.without_start) {
            (true, _) => "The work was stopped".into(),
            (_, 0) => "There are too many controls to list".into(),
            (_, networks) => {
                format!("The start is no fixed point of {}", count(networks, "network"))
            }
        };
        let bounds = if self.readouts.is_empty() && self.networks > 1 {
            ", and supports are lower bounds"
        } else {
            ""
        };
        let caveats = [
            self.violates_evidence.then(|| "This result is not proven to fit its own evidence, so its controls deserve little trust.".into()),
            self.fit_was_stopped.then(|| STOPPED_FIT.into()),
            self.extrapolation(),
            (self.networks == 1 && self.has_table).then(|| ONE_NETWORK.into()),
            (!self.complete).then(|| format!("{cause}, so {missing}{bounds}.")),
        ];
        caveats.into_iter().flatten().collect()
    }
}
