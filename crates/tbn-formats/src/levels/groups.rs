//! Keeps samples that are no replicates from being averaged: blank wells, and those of different
//! groups, such as two tissues.

use std::collections::{HashMap, HashSet};

use tbn_core::internal::count;

use super::choose;
use super::raw::Sample;
use crate::error::{Fault, examples, excerpt};
use crate::sheet::keyword;

/// What may stand before the number of a replicate.
const REPLICATE_WORDS: [&str; 12] = [
    "rep",
    "replicate",
    "repeat",
    "exp",
    "experiment",
    "run",
    "batch",
    "sample",
    "well",
    "mouse",
    "donor",
    "bio",
];

/// A column that may put the samples into groups. Each has its cell in [`Sample::groups`].
pub(super) struct Grouping {
    pub heading: String,
    pub kind: GroupKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum GroupKind {
    CellLines,
    /// The samples' names, which are groups only if they recur under other treatments, and do not
    /// just number the replicates.
    Labels,
    Other,
}

pub(super) fn note_blank_wells(wells: usize, notes: &mut Vec<String>) {
    notes.extend((wells > 0).then(|| {
        format!(
            "left out {}, as without cells; rename any that is an untreated control",
            count(wells as u64, "blank well")
        )
    }));
}

/// Whether `label` is such as `2`, `b`, `A1` or `rep 2`.
fn numbers_replicate(label: &str) -> bool {
    let label = keyword(label);
    let word = label.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end();
    word.is_empty() || word.len() == 1 && label.len() <= 3 || REPLICATE_WORDS.contains(&word)
}

/// What the samples of one condition share.
fn condition(sample: &Sample) -> (Vec<(usize, u64)>, Vec<u64>) {
    let mut held: Vec<_> =
        sample.held.iter().map(|&(gene, amount)| (gene, amount.to_bits())).collect();
    held.sort_unstable();
    held.dedup();
    (held, sample.doses.iter().map(|dose| dose.to_bits()).collect())
}

impl Grouping {
    /// Two samples that would be averaged, though they differ in this column, which is at `at`.
    fn parted<'a>(&self, at: usize, samples: &'a [Sample]) -> Option<[&'a Sample; 2]> {
        if self.kind == GroupKind::Labels {
            let mut conditions: HashMap<&str, HashSet<_>> = HashMap::new();
            for sample in samples.iter().filter(|sample| !numbers_replicate(&sample.groups[at])) {
                conditions.entry(&sample.groups[at]).or_default().insert(condition(sample));
            }
            conditions.values().any(|own| own.len() > 1).then_some(())?;
        }
        let mut firsts = HashMap::new();
        let mut pairs = samples
            .iter()
            .map(|it| [*firsts.entry((condition(it), it.time.to_bits())).or_insert(it), it]);
        pairs.find(|[first, other]| !first.groups[at].eq_ignore_ascii_case(&other.groups[at]))
    }
}

/// Keeps the `samples` of the `wanted` cell line, or of the only one. Where no column is headed so,
/// any group may be wanted.
pub(super) fn keep_one_cell_line(
    samples: Vec<Sample>,
    groupings: &[Grouping],
    wanted: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Vec<Sample>, Fault> {
    let is_wanted = |cell: &str| wanted.is_some_and(|wanted| cell.eq_ignore_ascii_case(wanted));
    let has_wanted = |&at: &usize| samples.iter().any(|sample| is_wanted(&sample.groups[at]));
    let column = (groupings.iter().position(|it| it.kind == GroupKind::CellLines))
        .or_else(|| (0..groupings.len()).find(has_wanted))
        .or_else(|| {
            (0..groupings.len())
                .find(|&at| wanted.is_some() && groupings[at].parted(at, &samples).is_some())
        });
    let line = |sample: &Sample| column.map(|at| sample.groups[at].clone()).unwrap_or_default();
    let lines: Vec<String> = samples.iter().map(line).collect();
    choose::cell_line(samples, &lines, wanted, notes)
}

/// Refuses `samples` of one condition and time that belong to different groups.
pub(super) fn refuse_mixed(samples: &[Sample], groupings: &[Grouping]) -> Result<(), Fault> {
    for (at, grouping) in groupings.iter().enumerate() {
        let Some(pair) = grouping.parted(at, samples) else { continue };
        let heading = match grouping.heading.as_str() {
            "" => "their labels".into(),
            heading => format!("`{}`", excerpt(heading)),
        };
        let cells = examples(pair.map(|sample| format!("`{}`", sample.groups[at])));
        return Err(Fault::at(
            pair[1].line,
            format!(
                "rows with the same treatments differ in {heading} ({cells}), so they are no replicates"
            ),
            "Write a treatment or its dose under `mutant`, as in `egf=10`; choose one group, as a cell line, with the option `cell_line`; or head the column `replicate` to average them",
        ));
    }
    Ok(())
}
