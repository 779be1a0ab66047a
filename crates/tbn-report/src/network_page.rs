//! The page about one network.

use tbn_core::internal::count;
use tbn_core::{Agreement, State};

use crate::content::{NetworkPage, SignedEdge};
use crate::figures::{self, charts};
use crate::html::{Html, Page};
use crate::rules::{inequality, logic};
use crate::text::percent;

/// The most cycles, states of a cycle, and edges of one kind that a table lists.
const LISTED_CYCLES: usize = 12;
const LISTED_CYCLE_STATES: usize = 6;
const LISTED_EDGES: usize = 200;
const LISTED_CHANGES: usize = 40;

impl NetworkPage<'_> {
    /// Draws the figures and writes the page.
    pub fn render(&self) -> Page {
        let mut html = Html::default();
        html.verdict(&self.sentences, self.fits());
        self.evidence(&mut html);
        self.states(&mut html);
        self.weights(&mut html);
        self.prior(&mut html);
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
        html.heading("Rules");
        let rule = |(gene, name): (usize, &String)| {
            vec![
                name.clone(),
                inequality(self.network, gene),
                logic(self.network, gene).unwrap_or("(too long to read)".into()),
            ]
        };
        html.table(
            &["gene", "turns on when", "as logic"],
            self.network.genes().iter().enumerate().map(rule),
        );
        html.note("A gene counts as 1 when on and 0 when off. Numbers are rounded here; the logic is that of the saved numbers.");
        html.finish(self.title)
    }

    fn states(&self, html: &mut Html) {
        html.heading(if self.wild_type().is_some() {
            "Targets and their basins"
        } else {
            "Fixed points"
        });
        match figures::grid::draw(self) {
            Some((svg, caption)) => html.figure("states", svg, &caption),
            None => html.note("No fixed point was found."),
        }
    }

    fn weights(&self, html: &mut Html) {
        html.heading("Network");
        if let Some((svg, caption)) = figures::graph::draw(self.network, self.added()) {
            html.figure("network", svg, &caption);
        }
        let (svg, caption) = figures::heatmap::draw(self.network);
        html.figure("weights", svg, &caption);
    }

    fn added(&self) -> &[(SignedEdge, f64)] {
        self.prior.as_ref().map_or(&[], |[added, _]| added)
    }

    fn prior(&self, html: &mut Html) {
        let Some([added, dropped]) = &self.prior else { return };
        html.heading("Against the prior");
        let networks = self.judgements.len().max(1);
        for (edges, heading, none) in [
            (added, "added edge", "No edge had to be added to the prior."),
            (dropped, "dropped edge", "Every edge of the prior is used."),
        ] {
            let row = |&(edge, share): &(SignedEdge, f64)| {
                vec![figures::edge_name(self.network, edge), percent(share)]
            };
            match edges.len() {
                0 => html.note(none),
                _ => html.table(
                    &[heading, &format!("support among {}", count(networks as u64, "network"))],
                    edges.iter().take(LISTED_CHANGES).map(row),
                ),
            }
            if edges.len() > LISTED_CHANGES {
                html.note(&format!(
                    "These are the {LISTED_CHANGES} with the most support, of {}.",
                    edges.len()
                ));
            }
        }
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
        html.heading("State transitions");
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
