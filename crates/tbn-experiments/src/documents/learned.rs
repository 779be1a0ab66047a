//! The document of `learn`.

use std::collections::HashMap;

use tbn_core::{Correction, Gene, Network, Outcome, SignedEdge, count, first_of};
use tbn_report::figures::cells::{self, Line, Value};
use tbn_report::figures::frequencies;
use tbn_report::{Cell, Document, Table, edge_name, percent, row, three_digits};

use super::advice::known_values;
use super::evidence::row_name;
use super::parts::{counted, drawings, edge_facts, fields, prior_changes, term_facts, training};
use super::verdict::evidence_size;
use crate::save::Documented;
use crate::{Analysis, CrossValidation, Learned, Method, RunSummary};

/// The most edges that are named beside one rule, of each kind.
const DISPUTED_EDGES: usize = 3;

impl Documented for Learned {
    fn document(&self) -> Document<'_> {
        let title = format!("A threshold network for {}", self.record.subject);
        let mut doc = self.analysis.as_ref().map_or_else(Document::default, |it| it.opening(title));
        if self.outcome == Outcome::Impossible {
            doc.verdict.insert(0, "Impossible: it is proven that no network fits.".into());
        }
        doc.verdict.extend(self.stopped.then(|| "The work was stopped early.".into()));
        doc.verdict.extend(self.cross_validation.iter().map(CrossValidation::sentence));
        doc.inputs(self.facts());
        self.corrections(&mut doc);
        if let Some(analysis) = &self.analysis {
            self.answer(&mut doc, analysis);
        }
        doc
    }
}

impl Learned {
    fn facts(&self) -> Vec<(&str, Option<String>)> {
        let (evidence, config) = (self.given.evidence(), &self.config);
        let present = evidence.rows().iter().filter(|row| !row.is_absent);
        let unknown = present.flat_map(|row| {
            row.pattern.unknown_genes().filter(|&it| row.mutant.value(it).is_none())
        });
        let size = counted(&[(evidence.genes().len(), "gene"), (unknown.count(), "unknown value")]);
        let fits = if self.runs.iter().any(|it| it.outcome == Outcome::Consistent) {
            "fit"
        } else {
            "exact"
        };
        let runs = self.best_run.map(|best| {
            let method = config.method.unwrap_or(Method::Margin);
            let distinct = count(self.exact_networks.len(), "distinct network");
            let (fitting, all) = (self.judgements.len(), self.runs.len());
            format!("{fitting} of {all} {fits}, with {distinct}; run {best} is shown ({method} method, seed {})", config.seed)
        });
        let table = [
            ("table", Some(format!("{}: {size}", self.record.subject))),
            ("evidence", Some(evidence_size(&self.given))),
        ];
        table
            .into_iter()
            .chain(edge_facts(&self.problem))
            .chain(term_facts(config, None))
            .chain([("runs", runs)])
            .collect()
    }

    fn corrections<'a>(&'a self, doc: &mut Document<'a>) {
        let (genes, rows) = (self.problem.genes(), self.problem.evidence().rows());
        let values = format!("{} of {}", count(self.corrected.len(), "value"), known_values(self));
        let sentence = match self.corrected.len() {
            0 => "No value was corrected.".into(),
            1 => format!(
                "{values} was corrected. It is not proven to be wrong: another value, or none, may do."
            ),
            _ => format!(
                "{values} were corrected. They are not proven to be wrong: fewer or other values may do."
            ),
        };
        let row = |it: &Correction| {
            row![
                row_name(&rows[it.row], genes),
                &genes[it.gene],
                usize::from(!it.value),
                usize::from(it.value)
            ]
        };
        let line = |wrong: &[Correction]| {
            let row = &rows[wrong[0].row];
            let mut values = Vec::from_iter(
                row.pattern.values().map(|it| it.map_or(Value::Unknown, Value::Given)),
            );
            row.mutant.held().iter().for_each(|&(gene, on)| values[gene] = Value::Held(on));
            wrong.iter().for_each(|it| values[it.gene] = Value::Corrected(it.value));
            Line::new(row_name(row, genes), values)
        };
        let lines = self.corrected.chunk_by(|a, b| a.row == b.row).map(line);
        let table =
            Table::new(["row", "gene", "given", "corrected"], self.corrected.iter().map(row));
        doc.section("Corrected values").text(self.config.wrong_share().map(|_| sentence));
        doc.figure("corrected", || {
            cells::draw(genes, lines, "! marks a value that the table had the other way.")
        });
        doc.table(table.whole_in("learn.json"));
    }

    /// Each of the user's own terms on the best network, and on those of all runs.
    fn terms(&self) -> Table<'_> {
        let best =
            self.runs.iter().filter(|it| Some(it.run) == self.best_run).flat_map(|it| &it.terms);
        let rows = best.map(|(name, &value)| {
            let all =
                || self.runs.iter().filter_map(|it| it.terms.get(name)).map(|&it| f64::from(it));
            let range = [f64::min, f64::max].map(|end| three_digits(all().fold(value.into(), end)));
            row![
                name,
                three_digits(value.into()),
                (self.runs.len() > 1).then(|| range.join(" to "))
            ]
        });
        Table::new(["term", "this network", "all runs"], rows)
            .legend(["Each is without its weight."])
    }

    fn answer<'a>(&'a self, doc: &mut Document<'a>, analysis: &'a Analysis) {
        let (genes, networks) = (self.problem.genes(), self.exact_networks.len());
        let counts = self.edge_frequencies();
        let shares = Vec::from_iter(
            counts.iter().map(|&(edge, count)| (edge, count as f64 / networks as f64)),
        );
        let disputes = disputes(analysis.effective_network(), &shares);

        analysis.states(doc, self.distinct_judgements());
        drawings(doc.section("Network"), analysis.effective_network(), &self.added, networks);
        if self.problem.prior().is_some() {
            prior_changes(doc, genes, [&self.added, &self.dropped], networks);
            let proof = match self.added_is_fewest {
                true => {
                    "It is proven that no network which fits adds fewer edges, though others may add as few."
                }
                false => "It is not proven that fewer added edges would not do.",
            };
            doc.text((self.outcome.fits() && !self.added.is_empty()).then_some(proof));
        }
        doc.section("Your terms").table(self.terms());
        analysis.reference(doc);
        doc.section("Which edges matter").figure("edge-frequencies", move || {
            (networks > 1 && !shares.is_empty())
                .then(|| frequencies::draw(genes, networks, &shares))
        });
        analysis.dynamics(doc);
        training(doc.section("Training"), &self.term_names, &self.history, true);
        analysis.rules(doc, move |gene| disputes.get(&gene).cloned());

        let first = serde_json::json!(self.runs.first());
        let keys = first.as_object().into_iter().flat_map(|it| it.keys().cloned());
        let keys = Vec::from_iter(keys.filter(|key| key != "terms"));
        let terms =
            self.runs.iter().take(1).flat_map(|it| it.terms.keys()).map(|it| format!("term_{it}"));
        let headings = Vec::from_iter(keys.iter().cloned().chain(terms));
        let row = move |run: &RunSummary| {
            [fields(run, &keys), run.terms.values().map(Cell::number).collect()].concat()
        };
        doc.data("runs.csv", Table::new(headings, self.runs.iter().map(row)));
        if self.runs.len() > 1 && networks > 0 {
            let row = move |((source, target, sign), count): (SignedEdge, usize)| {
                row![
                    &genes[source],
                    &genes[target],
                    sign.symbol(),
                    count,
                    Cell::Share(count as f64 / networks as f64)
                ]
            };
            let headings = ["source", "target", "sign", "networks", "frequency"];
            doc.data("edges.csv", Table::new(headings, counts.into_iter().map(row)));
        }
    }
}

/// For each gene whose rule in `best` most networks disagree with, the edges that they lack and
/// those that they have, given the `shares` of the networks that have each edge.
fn disputes(best: &Network, shares: &[(SignedEdge, f64)]) -> HashMap<Gene, String> {
    let mut edges = HashMap::<Gene, [Vec<String>; 2]>::new();
    for &(edge @ (source, target, sign), share) in shares {
        let is_own = best.edge(source, target).is_some_and(|it| it.sign() == sign);
        let against = if is_own { 1.0 - share } else { share };
        if against > 0.5 {
            let name = format!("{} ({})", edge_name(best.genes(), edge), percent(against));
            edges.entry(target).or_default()[usize::from(!is_own)].push(name);
        }
    }
    let spell = |(gene, lists): (Gene, [Vec<String>; 2])| {
        let present = ["lack", "have"].into_iter().zip(lists).filter(|it| !it.1.is_empty());
        let clauses =
            present.map(|(verb, names)| format!("{verb} {}", first_of(names, DISPUTED_EDGES)));
        (gene, Vec::from_iter(clauses).join("; "))
    };
    edges.into_iter().map(spell).collect()
}

impl CrossValidation {
    /// How well the held-out mutants were predicted, in a sentence.
    pub fn sentence(&self) -> String {
        let Some((score, unchanged)) = self.score.zip(self.unchanged) else {
            return match self.complete {
                true => "Cross-validation has nothing to score: no state that most networks share, and none of the wild type, is like a held-out row. Where few genes are measured, cross-validating `tbn fit` scores each one.",
                false => "Cross-validation finished no fold.",
            }.into();
        };
        let cut = if self.complete { "" } else { " Some folds or searches did not finish." };
        format!(
            "Cross-validation in {} folds: {} scored {score:.2} of 1, where \"nothing else changes\" scores {unchanged:.2}.{cut}",
            self.folds,
            count(self.mutants.len(), "held-out mutant"),
        )
    }
}
