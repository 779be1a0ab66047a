//! The document of `compare` and `sweep`.

use std::collections::BTreeSet;

use tbn_core::{count, first_of};
use tbn_report::figures::{Figure, charts};
use tbn_report::{Cell, Document, Table, row, three_digits};

use super::parts::{LISTED_NAMES, edge_facts, fields, term_facts};
use super::verdict::evidence_size;
use crate::save::Documented;
use crate::scores::term_spreads;
use crate::store::point_file;
use crate::{Point, ScoredRun, Scores, Spread, Summary};

const HEADINGS: [&str; 8] = [
    "exact",
    "95% interval",
    "fixed points",
    "matched",
    "spurious",
    "limit cycles",
    "in-degree",
    "s per run",
];
const RUN_COLUMNS: [&str; 9] = [
    "run",
    "matched",
    "spurious",
    "complete",
    "exact",
    "diverged",
    "in_degree",
    "seconds",
    "has_cycles",
];

/// The interval of the exact runs, with enough decimals for one run's share, so never as 0–0%.
fn interval(summary: &Summary) -> String {
    let [low, high] = summary.exact_interval.map(|share| 100.0 * share);
    let decimals = summary.runs.saturating_sub(1).max(10).ilog10() as usize - 1;
    format!("{low:.decimals$}–{high:.decimals$}%")
}

fn row<'a>((label, it): (String, Summary)) -> Vec<Cell<'a>> {
    let spread = |Spread { mean, sd }| format!("{mean:.2} ± {sd:.2}");
    let [cut, unknown] =
        [it.cut_off, it.cycles_unknown].map(|runs| if runs > 0 { "≥ " } else { "" });
    row![
        label,
        format!("{}/{}", it.exact, it.runs),
        interval(&it),
        format!("{cut}{}", spread(it.fixed_points)),
        spread(it.matched),
        format!("{cut}{}", spread(it.spurious)),
        format!("{unknown}{}/{}", it.with_cycles, it.runs),
        it.in_degree.map_or("–".into(), spread),
        format!("{:.5}", it.seconds),
    ]
}

/// The most terms that get a panel of the figure.
const DRAWN_TERMS: usize = 6;

/// A term's name, and its values in each group of runs.
type TermSpreads = (String, Vec<Option<Spread>>);

fn chart(heading: &str, groups: &[(String, Summary)], terms: &[TermSpreads]) -> Figure {
    let exact = |it: &Summary| {
        let [low, high] = it.exact_interval.map(|share| share * it.runs as f64);
        Some([low, it.exact as f64, high])
    };
    let range = |Spread { mean, sd }| [mean - sd, mean, mean + sd];
    let in_degree = |it: &Summary| it.in_degree.map(|it| range(it).map(|end| end.max(0.0)));
    let mut measures = vec![
        ("exact runs".into(), groups.iter().map(|it| exact(&it.1)).collect()),
        ("mean in-degree".into(), groups.iter().map(|it| in_degree(&it.1)).collect()),
    ];
    let of_term = |(name, spreads): &TermSpreads| {
        (name.clone(), spreads.iter().map(|it| it.map(range)).collect())
    };
    measures.extend(terms.iter().take(DRAWN_TERMS).map(of_term));
    let labels = Vec::from_iter(groups.iter().map(|it| it.0.clone()));
    let caption = "Above, the runs that are proven exact, with a 95% interval. Below, their mean in-degree ± sd.";
    let more = if terms.is_empty() {
        ""
    } else {
        " Last, your terms over all runs, without their weights."
    };
    (charts::scores(heading, &labels, &measures), format!("{caption}{more}"))
}

impl Documented for Scores {
    fn document(&self) -> Document<'_> {
        let (subject, parameter) = (&self.record.subject, &*self.config.sweep.parameter);
        let (title, heading, figure) = match self.is_sweep {
            true => (format!("A sweep of {parameter} on {subject}"), parameter, "sweep"),
            false => (format!("Methods compared on {subject}"), "method", "comparison"),
        };
        let groups =
            Vec::from_iter(self.labelled_runs().map(|(label, runs)| (label, Summary::of(runs))));
        let verdict = match groups.iter().max_by_key(|it| it.1.exact) {
            None => "There are no scores, since the first set of runs had not finished.".into(),
            Some((_, best)) if best.exact == 0 => "No run is exact.".into(),
            Some((_, best)) => {
                let labels = groups.iter().filter(|it| it.1.exact == best.exact).map(|it| &it.0);
                format!(
                    "The most exact runs, {} of {}, are with {heading} {}.",
                    best.exact,
                    best.runs,
                    first_of(labels, LISTED_NAMES)
                )
            }
        };
        let stopped = (!self.is_finished()).then(|| "The work was stopped early.".into());
        let mut doc = Document::new(title, [verdict].into_iter().chain(stopped));
        let table = format!(
            "{subject}: {}, {}",
            count(self.problem.genes().len(), "gene"),
            evidence_size(&self.problem)
        );
        doc.inputs(
            [("table", Some(table))]
                .into_iter()
                .chain(edge_facts(&self.problem))
                .chain(term_facts(&self.config, self.is_sweep.then_some(parameter))),
        );

        let table =
            Table::new([heading].into_iter().chain(HEADINGS), groups.clone().into_iter().map(row));
        doc.section("Scores").table(table.listing(usize::MAX, usize::MAX).legend([
            "Figures are mean ± sd, and limit cycles are the runs that have any.".into(),
            format!("In-degree is over the exact runs, with weights up to {} in size counted as no edge.", self.config.edge_cutoff),
        ]));
        let total =
            |count: fn(&Summary) -> usize| groups.iter().map(|it| count(&it.1)).sum::<usize>();
        let footnotes = [
            (
                total(|it| it.cut_off),
                "runs had their search cut off, so their fixed points are lower bounds (≥).",
            ),
            (
                total(|it| it.cycles_unknown),
                "more runs may have limit cycles: none was found, but that is no proof.",
            ),
            (
                total(|it| it.consistent),
                "more runs are consistent: they fit, with spurious states only where those are allowed.",
            ),
            (
                total(|it| it.diverged),
                "runs diverged; each is scored by its best network before that.",
            ),
        ];
        doc.text(
            footnotes.iter().filter(|it| it.0 > 0).map(|(runs, rest)| format!("{runs} {rest}")),
        );
        let terms = self.term_spreads();
        self.terms_and_networks(&mut doc, heading, &terms);
        let names = Vec::from_iter(terms.iter().map(|it| it.0.clone()));
        let term_columns = Vec::from_iter(names.iter().map(|name| format!("term_{name}")));
        doc.figure(figure, move || groups.first().map(|_| chart(heading, &groups, &terms)));
        let runs = self
            .labelled_runs()
            .flat_map(|(label, runs)| runs.iter().map(move |run| (label.clone(), run)));
        let rows = runs.map(move |(label, run)| {
            let terms = names
                .iter()
                .map(|it| run.terms.get(it).copied().flatten().map(Cell::number).into());
            [row![label], fields(run, &RUN_COLUMNS), terms.collect()].concat()
        });
        let headings =
            [heading].into_iter().chain(RUN_COLUMNS).map(String::from).chain(term_columns);
        doc.data("runs.csv", Table::new(headings, rows));
        doc
    }
}

impl Scores {
    fn term_spreads(&self) -> Vec<TermSpreads> {
        let groups = Vec::from_iter(self.labelled_runs().map(|it| term_spreads(it.1)));
        let names = BTreeSet::from_iter(groups.iter().flat_map(|it| it.keys().copied()));
        let of = |name: &str| groups.iter().map(|it| it.get(name).copied().flatten()).collect();
        names.into_iter().map(|name| (name.into(), of(name))).collect()
    }

    /// What the user's own `terms` came to in each group, and the best network of each point.
    fn terms_and_networks<'a>(
        &'a self,
        doc: &mut Document<'a>,
        heading: &str,
        terms: &[TermSpreads],
    ) {
        let spread = |Spread { mean, sd }| format!("{} ± {}", three_digits(mean), three_digits(sd));
        let row = |(place, (label, _))| {
            let values =
                terms.iter().map(|it: &TermSpreads| Cell::from(Option::map(it.1[place], spread)));
            let network = self.points.get(place).and_then(|it: &Point| it.network.as_ref());
            let edges = network.map(|it| it.without_idle_weights().edges().count());
            [row![label], values.collect(), row![network.map(|_| point_file(place)), edges]]
                .concat()
        };
        let headings = [heading]
            .into_iter()
            .chain(terms.iter().map(|it| &*it.0))
            .chain(["best network", "its edges"]);
        let table = Table::new(headings, Vec::from_iter(self.labelled_runs().enumerate().map(row)));
        if !terms.is_empty() {
            let legend = ["Each term is without its weight, as mean ± sd over all runs."];
            doc.section("Your terms").table(table.listing(usize::MAX, usize::MAX).legend(legend));
        } else if self.is_sweep {
            doc.section("Best networks").table(table.listing(0, usize::MAX));
        }
    }

    /// The runs of each method or value, with its label.
    fn labelled_runs(&self) -> impl Iterator<Item = (String, &[ScoredRun])> {
        let methods = self.methods.iter().map(|row| (row.method.to_string(), &row.runs[..]));
        methods.chain(self.points.iter().map(|point| (point.value.to_string(), &point.runs[..])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_interval_is_not_rounded_to_nothing() {
        // With no successes, Wilson's upper end is Z² / (runs + Z²).
        for (runs, expected) in [(1, "0–79%"), (100, "0–4%"), (1000, "0.0–0.4%")] {
            let exact_interval = [0.0, 3.8415 / (runs as f64 + 3.8415)];
            assert_eq!(interval(&Summary { runs, exact_interval, ..Summary::of(&[]) }), expected);
        }
    }
}
