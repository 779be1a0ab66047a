//! The document of `analyze`, whose sections that of `learn` has too.

use std::collections::HashMap;
use std::rc::Rc;

use tbn_core::{
    Attractor, Gene, Judgement, Mutant, Sign, SignedEdge, Spurious, State, TrapSpace, count,
    first_of,
};
use tbn_report::figures::cells::Line;
use tbn_report::figures::{grid, starts, transitions};
use tbn_report::{Cell, Document, Table, edge_name, row, states};

use super::evidence::Judged;
use super::parts::{LISTED_GENES, LISTED_NAMES, condition_name, drawings, rules};
use super::verdict::evidence_size;
use crate::Analysis;
use crate::save::Documented;

/// The most states of a cycle that are spelled.
const CYCLE_STATES: usize = 4;

impl Documented for Analysis {
    fn document(&self) -> Document<'_> {
        let title = format!("The threshold network {}", self.record.subject);
        let (mut doc, genes) = (self.opening(title.trim().into()), self.network.genes());
        let evidence = self.judged.as_ref().map(|(problem, _)| evidence_size(problem));
        doc.inputs([("network", Some(count(genes.len(), "gene"))), ("evidence", evidence)]);
        self.states(&mut doc, Vec::new());
        drawings(doc.section("Network"), self.effective_network(), &[], 1);
        self.reference(&mut doc);
        self.dynamics(&mut doc);
        self.rules(&mut doc, |_| None);
        doc
    }
}

impl Analysis {
    /// A document that has only the verdict.
    pub(super) fn opening(&self, title: String) -> Document<'_> {
        let verdict = [self.verdict_sentence(), self.cycles_sentence()].into_iter();
        let mut doc = Document::new(
            title,
            verdict.chain(self.paths_sentence()).chain(self.trap_spaces_sentence()),
        );
        doc.holds = self.judged.as_ref().map(|(_, judgement)| judgement.outcome.fits());
        doc
    }

    /// The faults, the fixed points and the trap spaces. A value that is filled in has its support
    /// among the judgements of an `ensemble`.
    pub(super) fn states<'a>(&'a self, doc: &mut Document<'a>, ensemble: Vec<&'a Judgement>) {
        let (genes, found) = (self.network.genes(), &self.attractors);
        let judged = self.judged.as_ref().map(|(problem, judgement)| Judged {
            problem,
            judgement,
            ensemble: ensemble.into(),
        });
        if let Some(judged) = &judged {
            doc.section("Faults").table(judged.faults());
        }
        self.fixed_points(doc, judged.as_ref());
        if let Some(judged) = judged.filter(|it| it.problem.evidence().plain_states().is_none()) {
            judged.sections(doc);
        }
        doc.section(format!("Fixed points and basins{}", self.of_wild_type()));
        doc.figure("states", || grid::draw(genes, found, self.wild_type()));
        if let Some((mutant, found)) = &self.trap_spaces {
            let line = |(at, space): (usize, &TrapSpace)| {
                Line::new(at + 1, states::values(space.pattern(), mutant))
            };
            let caption = "No update leads out of a trap space. ∗ is a gene that keeps changing, and × one that is held.";
            doc.section(format!("Minimal trap spaces of {}", condition_name(mutant, genes)));
            doc.states("trap-spaces", genes, found.spaces.iter().enumerate().map(line), caption);
        }
    }

    /// The wild type's rows and then its other fixed points, with their basins.
    fn fixed_points<'a>(&'a self, doc: &mut Document<'a>, judged: Option<&Judged<'a>>) {
        let (genes, found, wild_type) = (self.network.genes(), &self.attractors, Mutant::default());
        let basins = found.fixed_points.iter().map(|it| (&it.states[0], found.share(it.basin)));
        let basins = Rc::new(HashMap::<_, _>::from_iter(basins));
        let basin = move |state: Option<&State>| {
            state.and_then(|it| basins.get(it)).copied().map(Cell::Share)
        };
        let heading = self.of_wild_type();
        let legend = format!("A basin is a share of {}.", starts(found));
        doc.section(format!("Fixed points{heading}"));
        if let Some(judged) = judged.cloned() {
            let (rows, basin) = (judged.rows_of(&wild_type), basin.clone());
            let row = move |at: usize| {
                let line = judged.line(at);
                (row![line.label, basin(judged.judgement.completed[at].as_ref())], line.values)
            };
            doc.table(
                states::table(&["", "basin"], genes, rows.into_iter().map(row)).legend([&legend]),
            );
        }
        let row = move |(name, state): (Option<String>, &State)| {
            (row![name, basin(Some(state))], states::values(&state.clone().into(), &wild_type))
        };
        match self.wild_type().zip(judged) {
            Some((others, judged)) => {
                let are_allowed = judged.problem.spurious() == Spurious::Allow;
                let rows = others.spurious_states.iter().map(|state| (None, state)).map(row);
                doc.section(format!(
                    "{}{heading}",
                    if are_allowed { "Other fixed points" } else { "Spurious states" }
                ));
                doc.table(states::table(&["", "basin"], genes, rows).first_of(others.spurious));
            }
            None => {
                let named = found
                    .fixed_point_names()
                    .into_iter()
                    .map(Some)
                    .zip(found.fixed_points.iter().map(|it| &it.states[0]));
                doc.table(states::table(&["", "basin"], genes, named.map(row)).legend([legend]));
            }
        }
    }

    pub(super) fn reference<'a>(&'a self, doc: &mut Document<'a>) {
        let Some(it) = &self.agreement else { return };
        let row = |(kind, edges): (&'a str, &Vec<SignedEdge>)| {
            let names = edges.iter().map(|&edge| edge_name(self.network.genes(), edge));
            row![kind, edges.len(), first_of(names, LISTED_GENES)]
        };
        let kinds = [
            ("agree", &it.agree),
            ("contradict", &it.contradict),
            ("are new", &it.new),
            ("are unused", &it.unused),
        ];
        doc.section("Against the reference")
            .table(Table::new(["edges that", "count", ""], kinds.map(row)));
    }

    pub(super) fn dynamics<'a>(&'a self, doc: &mut Document<'a>) {
        let (genes, found, whose) = (self.network.genes(), &self.attractors, self.of_wild_type());
        doc.section(format!("State transitions{whose}"));
        doc.figure("transitions", || {
            transitions::draw(self.effective_network(), found, self.wild_type())
        });
        let row = |(at, Attractor { states, basin, .. }): (usize, &Attractor)| {
            let changes =
                |&gene: &Gene| states.iter().any(|it| it.is_on(gene) != states[0].is_on(gene));
            let changing =
                first_of(Gene::all(genes.len()).filter(changes).map(|it| &genes[it]), LISTED_NAMES);
            let spelled = states::have_columns(genes)
                .then(|| first_of(states.iter().map(State::to_string), CYCLE_STATES));
            row![
                format!("cycle {}", at + 1),
                states.len(),
                Cell::Share(found.share(*basin)),
                changing,
                spelled
            ]
        };
        let headings = ["", "length", "basin", "genes that change", "states, in gene order"];
        let cycles = Table::new(headings, found.cycles.iter().enumerate().map(row));
        doc.section(format!("Limit cycles{whose}")).table(cycles.with_details(1).listing(10, 20));
    }

    pub(super) fn rules<'a>(
        &'a self,
        doc: &mut Document<'a>,
        dispute: impl Fn(Gene) -> Option<String> + 'a,
    ) {
        let network = self.effective_network();
        let all = network.edges().count();
        let inhibiting = network.edges().filter(|it| it.sign() == Sign::Inhibits).count();
        let legend = format!(
            "{}: {} activating, {inhibiting} inhibiting.",
            count(all, "edge"),
            all - inhibiting
        );
        doc.section("Rules")
            .table(rules(network, dispute).listing(LISTED_GENES, usize::MAX).legend([legend]));
    }
}
