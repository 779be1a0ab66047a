//! Keeps samples that are no replicates from being averaged: blank wells, and those of different
//! groups, such as two tissues or cell lines.

use std::collections::{HashMap, HashSet};

use tbn_core::first_of;

use super::choose::LISTED;
use super::raw::Sample;
use crate::error::{Fault, Result, refuse};
use crate::mutant::{holds_genes, is_control_word};
use crate::schema::{Evidence, Role, Schema, is_among};
use crate::sheet::keyword;
use crate::values;

/// What may stand before the number of a replicate.
const REPLICATE_WORDS: &str =
    "rep replicate repeat exp experiment run batch sample well mouse donor bio";

/// The records of the `wanted` cell line, or of the only one. Where no column is headed so, any
/// group may be wanted.
pub(super) fn of_one_cell_line(schema: &Schema, wanted: Option<&str>) -> Result<Vec<usize>> {
    let (grid, is_wanted) =
        (&schema.grid, |line: &str| wanted.is_none_or(|it| line.eq_ignore_ascii_case(it)));
    let mut fields = Vec::from_iter(schema.with_role(Role::CellLine));
    if fields.is_empty() && wanted.is_some() {
        let mut groups = schema.with_role(Role::Group).chain(schema.with_role(Role::Label));
        let with_it = groups.find(|&at| grid.cells(at).any(is_wanted));
        fields.extend(with_it.or(schema.with_role(Role::Group).next()));
    }
    // A column of MIDAS may mark the rows of the cell line in its heading.
    let name = |record, at: usize| match (schema.fields[at].others.first(), grid.cell(record, at)) {
        (Some(name), cell) => values::amount(cell).filter(|&mark| mark > 0.0).map(|_| &**name),
        (None, cell) => Some(cell),
    };
    let line =
        |record| Vec::from_iter(fields.iter().filter_map(|&at| name(record, at))).join(" and ");
    let (lines, mut seen) = (Vec::from_iter((0..grid.records()).map(line)), HashSet::new());
    let distinct = lines.iter().filter(|line| seen.insert(line.to_lowercase()));
    let listed = first_of(distinct.map(|line| format!("`{line}`")), LISTED);
    let kept = Vec::from_iter((0..lines.len()).filter(|&record| is_wanted(&lines[record])));
    schema.notes().left_out(lines.len() - kept.len(), "row", "of other cell lines");
    let cause = match wanted {
        None if seen.len() > 1 => format!("it has several cell lines: {listed}"),
        Some(_) if lines.iter().all(String::is_empty) => {
            return refuse("it names no cell line", "Leave out the option `cell_line`");
        }
        Some(it) if kept.is_empty() => format!("it has no cell line `{it}`, but {listed}"),
        _ => return Ok(kept),
    };
    refuse(cause, "Choose one with the option `cell_line`")
}

/// The field in which `record` is marked as a well without cells, and whether the mark is only
/// `blank`, which a control may be called too. A format that declares its columns has no such marks.
pub(super) fn blank_mark(schema: &Schema, record: usize) -> Option<(usize, bool)> {
    let mark = |at: usize| {
        let words = keyword(schema.grid.cell(record, at));
        match words.trim_end_matches(char::is_numeric).trim_end() {
            "blank" | "blanks" => Some((at, true)),
            "blank well" | "no cells" | "cell free" | "empty well" => Some((at, false)),
            _ => None,
        }
    };
    let mut texts = schema.those(|it| it.cells.texts > 0 && it.evidence != Evidence::Told);
    texts.find_map(mark).filter(|_| schema.grid.genes_from.is_none())
}

/// The `samples` that had cells. A `blank` that is the only untreated one is in doubt.
pub(super) fn without_blank_wells(samples: Vec<Sample>, schema: &Schema) -> Result<Vec<Sample>> {
    let (blanks, kept): (Vec<_>, Vec<_>) =
        samples.into_iter().partition(|it| blank_mark(schema, it.record).is_some());
    // Held at 0, a stimulus is absent, but any other gene is inhibited.
    let given = kept.iter().flat_map(|it| &it.held).filter(|held| held.1 > 0.0);
    let stimuli: HashSet<usize> = given.map(|held| held.0).collect();
    let is_untreated = |it: &Sample| {
        it.doses.iter().all(|&dose| dose == 0.0)
            && it.held.iter().all(|(gene, amount)| *amount == 0.0 && stimuli.contains(gene))
    };
    let has_control = kept.iter().any(is_untreated);
    for &Sample { record, .. } in blanks.iter().filter(|it| !has_control && is_untreated(it)) {
        let Some((at, true)) = blank_mark(schema, record) else { continue };
        let offer = schema.told().offer(schema.fields[at].role, &[&schema.fields[at]]);
        let cause = "the only untreated row is called `blank`, and may be a well without cells";
        let remedy = format!("Pass {offer} if it is the control, or else remove the row");
        return Err(schema.grid.blame(record, at, Fault::new(cause, remedy)));
    }
    schema.notes().left_out(blanks.len(), "blank well", "without cells");
    Ok(kept)
}

/// What the samples of one condition share.
fn condition(sample: &Sample) -> (Vec<(usize, u64)>, Vec<u64>) {
    let mut held = Vec::from_iter(sample.held.iter().map(|&(gene, it)| (gene, it.to_bits())));
    held.sort_unstable();
    held.dedup();
    (held, sample.doses.iter().map(|dose| dose.to_bits()).collect())
}

/// Whether `label` is such as `2`, `b`, `A1` or `rep 2`.
fn numbers_replicate(label: &str) -> bool {
    let label = keyword(label);
    let word = label.trim_end_matches(char::is_numeric).trim_end();
    word.is_empty() || word.len() == 1 && label.len() <= 3 || is_among(REPLICATE_WORDS, word)
}

/// The words of `label` besides those that number a replicate, or name a control or held genes.
fn stem(label: &str) -> String {
    let words = keyword(&label.replace(char::is_numeric, " "));
    let is_telling = |word: &&str| !is_among(REPLICATE_WORDS, word) && !is_control_word(word);
    let stem = String::from_iter(words.split(' ').filter(is_telling));
    if stem.len() > 1 && !holds_genes(label) { stem } else { String::new() }
}

/// Refuses `samples` of one condition and time that belong to different groups. Names are groups if
/// they recur under other treatments, or differ in more than the numbers of replicates.
pub(super) fn refuse_mixed(samples: &[Sample], schema: &Schema) -> Result<()> {
    let is_treated = samples.iter().any(|it| !it.held.is_empty() || !it.doses.is_empty());
    for (at, field) in schema.fields.iter().enumerate() {
        let cell = |sample: &Sample| schema.grid.cell(sample.record, at);
        let recurs = || {
            let (mut firsts, mut named) =
                (HashMap::new(), samples.iter().filter(|it| !numbers_replicate(cell(it))));
            named.any(|it| *firsts.entry(cell(it)).or_insert(condition(it)) != condition(it))
        };
        let is_name =
            matches!(field.role, Role::Label | Role::LabelOrMutant) && !field.is_declared();
        let key = match field.role == Role::Group || is_name && recurs() {
            true => str::to_lowercase,
            false if is_name && is_treated && !schema.is_own() => stem,
            false => continue,
        };
        let mut firsts = HashMap::new();
        let mut first = |it| *firsts.entry((condition(it), it.time.to_bits())).or_insert(it);
        let mut pairs = samples.iter().map(|it| [first(it), it]);
        let Some(pair) = pairs.find(|it| key(cell(it[0])) != key(cell(it[1]))) else { continue };
        let readings = &[Role::Replicate, Role::TREATMENT, Role::Time];
        let offers =
            schema.told().ask(&readings[..if field.cells.is_text() { 1 } else { 3 }], &[field]);
        let ([one, other], title) = (pair.map(cell), field.title());
        return Err(schema.grid.blame(pair[1].record, at, Fault::new(
            format!("rows with the same treatments have `{one}` and `{other}` under {title}, so they may be no replicates"),
            format!("{offers}; or write a treatment under `mutant`, as in `egf=10`; or choose one group, as a cell line, with the option `cell_line`"),
        )));
    }
    Ok(())
}
