//! The page about one network.

use tbn_core::{Agreement, Gene, State, TrapSpace};

use crate::content::{NetworkPage, SignedEdge};
use crate::figures::cells::{self, Cell, Line};
use crate::figures::{self, charts};
use crate::html::{Html, Page};
use crate::network_sections;
use crate::text::percent;

/// The most cycles, states of a cycle, and edges of one kind that a table lists.
const LISTED_CYCLES: usize = 12;
const LISTED_CYCLE_STATES: usize = 6;
const LISTED_EDGES: usize = 200;

impl NetworkPage<'_> {
    /// Draws the figures and writes the page.
    pub fn render(&self) -> Page {
        let mut html = Html::default();
        html.verdict(&self.sentences, self.fits());
        self.corrections(&mut html);
        self.evidence(&mut html);
        self.states(&mut html);
        self.trap_spaces(&mut html);
        html.heading("Network");
        network_sections::drawings(&mut html, self.network, self.prior.as_ref());
        if let Some(changes) = &self.prior {
            network_sections::changes(
                &mut html,
                self.network,
                changes,
                self.judgements.len().max(1),
            );
        }
        self.reference(&mut html);
        if let Some((networks, frequencies)) =
            self.edge_frequencies.as_ref().filter(|(_, edges)| !edges.is_empty())
        {
            html.heading("Which edges matter");
            let (svg, caption) = figures::frequencies::draw(self.network, *networks, frequencies);
            html.figure("edge-frequencies", svg, &caption);
        }
        self.dynamics(&mut html);
        if let Some(training) = self.training.as_ref().filter(|training| training.epochs.len() > 1)
        {
            html.heading("Training");
            html.figure(
                "loss",
                charts::loss(training),
                "Each term of the loss, times its weight. A term is not drawn where it is 0.",
            );
            let caption = "The targets that were fixed points, and the spurious states that the search listed.";
            html.figure("counts", charts::counts(training), caption);
        }
        network_sections::rules(&mut html, self.network);
        html.finish(self.title)
    }

    fn states(&self, html: &mut Html) {
        let heading =
            if self.wild_type().is_some() { "Targets and basins" } else { "Fixed points" };
        html.heading(&format!("{heading}{}", self.of_wild_type()));
        match figures::grid::draw(self) {
            Some((svg, caption)) => html.figure("states", svg, &caption),
            None => html.note("No fixed point was found."),
        }
    }

    fn trap_spaces(&self, html: &mut Html) {
        let Some((mutant, found)) = self.trap_spaces else { return };
        let held: Vec<Gene> = mutant.held().iter().map(|held| held.0).collect();
        let line = |(number, space): (usize, &TrapSpace)| Line {
            label: number.to_string(),
            cells: Cell::of_trap_space(space, &held),
            is_fault: false,
            starts_group: false,
        };
        html.heading(&match mutant.is_wild_type() {
            true => "Minimal trap spaces".into(),
            false => format!("Minimal trap spaces of {}", mutant.spell(self.network.genes())),
        });
        let (svg, cut) = cells::draw(
            self.network.genes(),
            (1..).zip(&found.spaces).map(line),
            "Minimal trap spaces",
        );
        let caption = "No update leads out of one. A dark cell is a gene that stays on, ∗ one that keeps changing, and × one that is held.";
        html.figure("trap-spaces", svg, &format!("{caption}{cut}"));
    }

    fn reference(&self, html: &mut Html) {
        let Some(agreement) = self.agreement else { return };
        let row = |(kind, edges): (&str, &Vec<SignedEdge>)| {
            let mut names: Vec<_> = edges
                .iter()
                .take(LISTED_EDGES)
                .map(|&edge| figures::edge_name(self.network, edge))
                .collect();
            names.extend((edges.len() > LISTED_EDGES).then(|| "…".into()));
            vec![kind.into(), edges.len().to_string(), names.join(", ")]
        };
        let Agreement { agree, contradict, new, unused, .. } = agreement;
        html.heading("Against the reference wiring");
        html.table(
            &["edges that", "count", ""],
            [
                ("agree", agree),
                ("contradict", contradict),
                ("are new", new),
                ("are unused", unused),
            ]
            .map(row),
        );
    }

    fn dynamics(&self, html: &mut Html) {
        html.heading(&format!("State transitions{}", self.of_wild_type()));
        if let Some((svg, caption)) = figures::transitions::draw(self) {
            html.figure("transitions", svg, &caption);
        }
        let cycles = &self.attractors.cycles;
        if cycles.is_empty() {
            return;
        }
        let row = |(number, cycle): (usize, &tbn_core::Attractor)| {
            let mut states: Vec<_> =
                cycle.states.iter().take(LISTED_CYCLE_STATES).map(State::to_string).collect();
            states.extend((cycle.states.len() > LISTED_CYCLE_STATES).then(|| "…".into()));
            vec![
                format!("cycle {number}"),
                cycle.states.len().to_string(),
                percent(self.attractors.share(cycle.basin)),
                states.join(" → "),
            ]
        };
        html.table(
            &["limit cycle", "length", "basin", "states"],
            (1..).zip(cycles).take(LISTED_CYCLES).map(row),
        );
        if cycles.len() > LISTED_CYCLES {
            html.note(&format!(
                "These are the {LISTED_CYCLES} with the largest basins, of {} found.",
                cycles.len()
            ));
        }
    }
}
