//! What must be said of a table that `tbn` has saved, for it to be read again as it was.

use tbn_core::Problem;

use crate::Reader;
use crate::schema::{Kind, KnownGenes, Purpose, Role, Schema, Word};
use crate::sheet::Sheet;

/// The headings and the labels of a table of states show in this many lines what needs saying.
const STATE_LINES: usize = 1000;

/// The option `columns` under which the `saved` table of `problem` has its genes and its labels,
/// if it needs any. A gene may be called `time`, and a readout may look like a treatment.
pub fn columns_of_saved(problem: &Problem, saved: &str) -> Option<String> {
    let (genes, edges) = (problem.genes(), problem.wiring().or(problem.prior()));
    let ends = edges.into_iter().flat_map(|it| it.edges()).map(|it| [&genes[it.0], &genes[it.1]]);
    let ends: Vec<[&String; 2]> = ends.collect();
    let known = KnownGenes::new(ends.concat(), ends.iter().map(|it| it.map(String::as_str)));
    let (kind, measured, lines) = match problem.measurements() {
        Some(levels) => (Kind::Levels, levels.readouts().len(), usize::MAX),
        None => (Kind::States, genes.len(), STATE_LINES),
    };
    let sheet =
        Sheet::of_text(&saved.split_inclusive('\n').take(lines).collect::<String>()).ok()?;
    // Unless its label is said to be one, a last row `Total` is skipped.
    let last = saved.lines().last().and_then(|line| line.split(',').next());
    let total = last.filter(|label| Word::of(label) == Word::Total);
    let mut entries = Vec::from_iter(total.map(|_| "label=state".to_string()));
    // A role that is given may change what another column looks like.
    loop {
        let reader = Reader::with_columns(Some(&entries.join(",")));
        let Ok(schema) = Schema::infer(&sheet, Purpose::new(kind, &reader, &known)) else { break };
        let (labels, genes) = schema.fields.split_at(schema.fields.len().saturating_sub(measured));
        let labels = labels.iter().take(1).map(|field| (field, Role::Label));
        let wanted = labels.chain(genes.iter().map(|field| (field, Role::Gene)));
        let misread = wanted.filter(|(it, role)| it.role != *role || it.doubt.is_some());
        let new: Vec<String> = misread.map(|(field, role)| field.entry(role)).collect();
        if new.iter().all(|entry| entries.contains(entry)) {
            break;
        }
        entries.extend(new);
    }
    (!entries.is_empty()).then(|| entries.join(","))
}
