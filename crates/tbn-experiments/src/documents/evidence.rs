//! A network against its evidence: the faults, and each row and step as the network completes it.

use std::rc::Rc;

use tbn_core::{Findings, Gene, Judgement, Mutant, Pattern, Problem, Row, State};
use tbn_report::figures::cells::{self, Line, Value};
use tbn_report::figures::lineage;
use tbn_report::{Document, Table, row, states};

use super::parts::condition_name;

/// The most spurious states of one mutant that are shown.
const SHOWN_SPURIOUS: usize = 6;

/// A network's judgement, beside those of the other networks of its ensemble.
#[derive(Clone)]
pub(super) struct Judged<'a> {
    pub problem: &'a Problem,
    pub judgement: &'a Judgement,
    pub ensemble: Rc<[&'a Judgement]>,
}

/// A row's name, after its mutant if it has one.
pub(super) fn row_name(row: &Row, genes: &[String]) -> String {
    match row.mutant.is_wild_type() {
        true => row.name.clone(),
        false => format!("{}: {}", row.mutant.spell(genes), row.name),
    }
}

impl<'a> Judged<'a> {
    /// The values of `pattern` as the network's `completion` fills them in, each with its support.
    fn values(
        &self,
        pattern: &Pattern,
        mutant: &Mutant,
        completion: impl Fn(&Judgement) -> Option<&State>,
    ) -> Vec<Value> {
        let others: Vec<&State> = self.ensemble.iter().filter_map(|it| completion(it)).collect();
        let value = |gene: Gene| match (
            mutant.value(gene),
            pattern.value(gene),
            completion(self.judgement),
        ) {
            (Some(on), ..) => Value::Held(on),
            (_, Some(on), _) => Value::Given(on),
            (_, _, Some(state)) => {
                let agreeing =
                    others.iter().filter(|it| it.is_on(gene) == state.is_on(gene)).count();
                let share = agreeing as f64 / others.len() as f64;
                Value::Filled(state.is_on(gene), (others.len() > 1).then_some(share))
            }
            _ => Value::Unknown,
        };
        Gene::all(pattern.genes()).map(value).collect()
    }

    /// The row at this position.
    pub fn line(&self, at: usize) -> Line {
        let (row, judgement) = (&self.problem.evidence().rows()[at], self.judgement);
        let is_fault =
            judgement.missing.contains(&at) || judgement.not_absent.iter().any(|it| it.0 == at);
        let remark = match (row.is_absent, is_fault) {
            (true, true) => " (not absent)",
            (true, false) => " (absent)",
            (false, true) => " (missing)",
            (false, false) if row.is_transient => " (transient)",
            (false, false) => "",
        };
        let values = self.values(&row.pattern, &row.mutant, |it| it.completed[at].as_ref());
        Line { is_fault, ..Line::new(row_name(row, self.problem.genes()) + remark, values) }
    }

    /// The positions of the rows of `mutant`.
    pub fn rows_of(&self, mutant: &Mutant) -> Vec<usize> {
        let rows = self.problem.evidence().rows();
        (0..rows.len()).filter(|&at| rows[at].mutant == *mutant).collect()
    }

    /// The rows of a mutant, and then some of its other fixed points.
    fn lines_of(self, findings: &'a Findings) -> impl Iterator<Item = Line> + Clone + 'a {
        let name = findings.mutant.spell(self.problem.genes());
        let bound = if findings.complete { "" } else { "≥" };
        let other = move |(number, state): (usize, &State)| {
            let label = format!("{name}: other {number} of {bound}{}", findings.spurious);
            let values = states::values(&state.clone().into(), &findings.mutant);
            Line { is_fault: !findings.are_allowed, ..Line::new(label, values) }
        };
        let rows = self.rows_of(&findings.mutant).into_iter().enumerate();
        let rows = rows.map(move |(rank, at)| Line { starts_group: rank == 0, ..self.line(at) });
        rows.chain((1..=SHOWN_SPURIOUS).zip(&findings.spurious_states).map(other))
    }

    fn step(&self, number: usize, at: usize) -> Line {
        let all = self.problem.evidence().series();
        let is_fault = self.judgement.broken_series.contains(&number);
        let name = if all.len() > 1 { format!("{}: ", all[number].name) } else { String::new() };
        let remark = if is_fault && at == 0 { " (not followed)" } else { "" };
        let values = self.values(&all[number].steps[at], &Mutant::default(), |it| {
            Some(&it.trajectories[number].as_ref()?[at])
        });
        Line { label: format!("{name}step {at}{remark}"), values, is_fault, starts_group: at == 0 }
    }

    pub fn faults(&self) -> Table<'a> {
        let evidence = self.problem.evidence();
        let genes = self.problem.genes();
        let found = self.judgement;
        let name = |at: usize| row_name(&evidence.rows()[at], genes);
        let ends = |edge: &(Gene, Gene)| format!("{} to {}", genes[edge.0], genes[edge.1]);
        let closed = found.conditions.iter().filter(|it| !it.are_allowed && it.spurious > 0);
        let mut faults =
            Vec::from_iter(found.missing.iter().map(|&at| row!["missing row", name(at)]));
        faults.extend(found.not_absent.iter().map(|it| row!["not absent", name(it.0)]));
        faults.extend(closed.map(|it| {
            row![
                "spurious states",
                format!("{} in {}", it.spurious, condition_name(&it.mutant, genes))
            ]
        }));
        faults.extend(
            found
                .broken_series
                .iter()
                .map(|&at| row!["series not followed", &evidence.series()[at].name]),
        );
        faults.extend(
            found
                .broken_paths
                .iter()
                .map(|&at| row!["broken path", evidence.paths()[at].spell(evidence)]),
        );
        faults.extend(found.idle_edges.iter().map(|it| row!["required but idle", ends(it)]));
        faults.extend(found.forbidden_edges.iter().map(|it| row!["outside the wiring", ends(it)]));
        Table::new(["", ""], faults)
    }

    /// The sections on a table that has more than plain fixed points of the wild type.
    pub fn sections(self, doc: &mut Document<'a>) {
        let evidence = self.problem.evidence();
        let genes = self.problem.genes();
        let judgement = self.judgement;
        let legend = match self.ensemble.len() {
            0 | 1 => "One with an orange frame was unknown and is filled in by the network.".into(),
            networks => format!(
                "One with an orange frame was unknown and is filled in by the network; its number is the percentage \
                 of the {networks} networks that agree, and in a narrow square a dot means that some do not."
            ),
        };
        let (own, caption) = (self.clone(), legend.clone());
        doc.section("The table, completed").figure("completed", move || {
            let lines = own.rows_of(&Mutant::default()).into_iter().map(|at| own.line(at));
            cells::draw(genes, lines, &caption)
        });
        let own = self.clone();
        let mutants = judgement.conditions.iter().filter(|it| !it.mutant.is_wild_type());
        let lines = mutants.flat_map(move |findings| own.clone().lines_of(findings));
        doc.section("Fixed points of the mutants").states(
            "mutants",
            genes,
            lines,
            format!("{legend} × is a held gene."),
        );
        let steps = evidence
            .series()
            .iter()
            .enumerate()
            .flat_map(|(number, it)| (0..it.steps.len()).map(move |at| (number, at)));
        let lines = steps.map(move |(number, at)| self.step(number, at));
        doc.section("Series, by synchronous steps").states("series", genes, lines, legend);
        doc.section("Lineage").figure("lineage", || {
            evidence.paths().first().map(|_| lineage::draw(evidence, judgement))
        });
    }
}
