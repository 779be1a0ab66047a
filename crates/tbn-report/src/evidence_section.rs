//! The part of a network's page that shows corrected cells, partial rows, mutants, series and
//! paths.

use tbn_core::{Correction, Evidence, Gene, Judgement, Mutant, Pattern, Row, State};

use crate::content::NetworkPage;
use crate::figures::cells::{self, Cell, Line};
use crate::figures::lineage;
use crate::html::Html;

/// The most spurious states of one mutant that are drawn.
const DRAWN_SPURIOUS: usize = 6;
const LISTED_CORRECTIONS: usize = 40;

/// The cells of `pattern` as `state` completes it, with the agreement of the `others`' completions.
fn cells_of(
    pattern: &Pattern,
    mutant: &Mutant,
    state: Option<&State>,
    others: &[&State],
) -> Vec<Cell> {
    let cell = |gene: Gene| match (mutant.value(gene), pattern.value(gene), state) {
        (Some(on), ..) => Cell::Held(on),
        (_, Some(on), _) => Cell::Given(on),
        (_, _, Some(state)) => {
            let agreeing =
                others.iter().filter(|other| other.is_on(gene) == state.is_on(gene)).count();
            Cell::Filled(
                state.is_on(gene),
                (others.len() > 1).then(|| agreeing as f64 / others.len() as f64),
            )
        }
        _ => Cell::Unknown,
    };
    Gene::all(pattern.genes()).map(cell).collect()
}

impl NetworkPage<'_> {
    /// The rows that had wrong cells, as they are now.
    pub(crate) fn corrections(&self, html: &mut Html) {
        let Some((evidence, _)) = self.evidence.filter(|_| !self.corrected.is_empty()) else {
            return;
        };
        let (genes, rows) = (evidence.genes(), evidence.rows());
        let name = |row: &Row| match row.mutant.is_wild_type() {
            true => row.name.clone(),
            false => format!("{}: {}", row.mutant.spell(genes), row.name),
        };
        let line = |wrong: &[Correction]| {
            let row = &rows[wrong[0].row];
            let mut cells = cells_of(&row.pattern, &row.mutant, None, &[]);
            wrong.iter().for_each(|cell| cells[cell.gene] = Cell::Corrected(cell.value));
            Line { label: name(row), cells, is_fault: false, starts_group: false }
        };
        let lines = self.corrected.chunk_by(|a, b| a.row == b.row).map(line);
        let (svg, cut) = cells::draw(genes, lines, "Corrected cells");
        html.heading("Corrected cells");
        let caption = "The rows that were corrected, as they are now. A dark cell is on, and ! marks one that the table had the other way.";
        html.figure("corrected", svg, &format!("{caption}{cut}"));
        let cell = |cell: &Correction| {
            let values = [!cell.value, cell.value].map(|on| u8::from(on).to_string());
            [name(&rows[cell.row]), genes[cell.gene].clone()].into_iter().chain(values).collect()
        };
        html.table(
            &["row", "gene", "given", "corrected"],
            self.corrected.iter().take(LISTED_CORRECTIONS).map(cell),
        );
        if self.corrected.len() > LISTED_CORRECTIONS {
            html.note(&format!(
                "These are the first {LISTED_CORRECTIONS} of {}; learn.json lists all.",
                self.corrected.len()
            ));
        }
    }

    pub(crate) fn evidence(&self, html: &mut Html) {
        let Some((evidence, judgement)) =
            self.evidence.filter(|(evidence, _)| evidence.to_targets().is_none())
        else {
            return;
        };
        let legend = match self.judgements.len() {
            0 | 1 => "A dark cell is on. One with an orange frame was unknown and is filled in by the network.".into(),
            networks => format!(
                "A dark cell is on. One with an orange frame was unknown and is filled in by the network; its number \
                 is its support, the percentage of the {networks} networks that agree, and in a narrow cell a dot means that some do not."
            ),
        };
        let mut figure =
            |heading: &str, name: &str, lines: &mut dyn Iterator<Item = Line>, caption: &str| {
                let mut lines = lines.peekable();
                if lines.peek().is_some() {
                    let (svg, cut) = cells::draw(evidence.genes(), lines, heading);
                    html.heading(heading);
                    html.figure(name, svg, &format!("{caption}{cut}"));
                }
            };
        let wild_type = self.condition(evidence, judgement, &Mutant::default());
        figure("The table, completed", "completed", &mut wild_type.into_iter(), &legend);
        let mutants =
            judgement.conditions.iter().filter(|findings| !findings.mutant.is_wild_type());
        let mut lines =
            mutants.flat_map(|findings| self.condition(evidence, judgement, &findings.mutant));
        figure(
            "The mutants' fixed points",
            "mutants",
            &mut lines,
            &format!("{legend} × is a held gene."),
        );
        figure(
            "Series",
            "series",
            &mut self.series(evidence, judgement).into_iter(),
            &format!("One synchronous step a row. {legend}"),
        );
        if !evidence.paths().is_empty() {
            html.heading("Lineage");
            let (svg, caption) = lineage::draw(evidence, judgement);
            html.figure("lineage", svg, &caption);
        }
    }

    /// The rows of one condition, and for a mutant its other fixed points.
    fn condition(&self, evidence: &Evidence, judgement: &Judgement, mutant: &Mutant) -> Vec<Line> {
        let prefix = if mutant.is_wild_type() {
            String::new()
        } else {
            mutant.spell(evidence.genes()) + ": "
        };
        let line = |(at, row): (usize, &Row)| {
            let others: Vec<&State> =
                self.judgements.iter().filter_map(|other| other.completed[at].as_ref()).collect();
            let is_fault = judgement.missing.contains(&at)
                || judgement.not_absent.iter().any(|found| found.0 == at);
            let remark = match (row.is_absent, is_fault) {
                (true, true) => " (not absent)",
                (true, false) => " (absent)",
                (false, true) => " (missing)",
                (false, false) if row.is_transient => " (transient)",
                (false, false) => "",
            };
            let cells = cells_of(&row.pattern, mutant, judgement.completed[at].as_ref(), &others);
            Line {
                label: format!("{prefix}{}{remark}", crate::text::shorten(&row.name, 22)),
                cells,
                is_fault,
                starts_group: false,
            }
        };
        let rows = evidence.rows().iter().enumerate().filter(|(_, row)| row.mutant == *mutant);
        let mut lines: Vec<Line> = rows.take(cells::MOST_ROWS + 1).map(line).collect();
        for findings in judgement
            .conditions
            .iter()
            .filter(|findings| findings.mutant == *mutant && !mutant.is_wild_type())
        {
            let bound = if findings.complete { "" } else { "≥" };
            lines.extend((1..).zip(findings.spurious_states.iter().take(DRAWN_SPURIOUS)).map(
                |(number, state)| Line {
                    label: format!("{prefix}other {number} of {bound}{}", findings.spurious),
                    cells: cells_of(&state.clone().into(), mutant, None, &[]),
                    is_fault: !findings.are_allowed,
                    starts_group: false,
                },
            ));
        }
        lines.iter_mut().take(1).for_each(|line| line.starts_group = true);
        lines
    }

    fn series(&self, evidence: &Evidence, judgement: &Judgement) -> Vec<Line> {
        let mut lines = Vec::new();
        for (number, series) in evidence.series().iter().enumerate() {
            let is_fault = judgement.broken_series.contains(&number);
            for (at, step) in series
                .steps
                .iter()
                .enumerate()
                .take((cells::MOST_ROWS + 1).saturating_sub(lines.len()))
            {
                let state = |judgement: &'_ Judgement| {
                    judgement.trajectories[number].as_ref().map(|states| states[at].clone())
                };
                let others: Vec<State> = self.judgements.iter().filter_map(state).collect();
                let name = if evidence.series().len() > 1 {
                    format!("{}: ", series.name)
                } else {
                    String::new()
                };
                lines.push(Line {
                    label: format!(
                        "{name}step {at}{}",
                        if is_fault && at == 0 { " (not followed)" } else { "" }
                    ),
                    cells: cells_of(
                        step,
                        &Mutant::default(),
                        state(judgement).as_ref(),
                        &others.iter().collect::<Vec<_>>(),
                    ),
                    is_fault,
                    starts_group: at == 0,
                });
            }
        }
        lines
    }
}
