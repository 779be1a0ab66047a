//! What a heading suggests. That is one piece of evidence, which the cells under it must bear out.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::sheet::keyword;
use crate::values::time_unit;

/// What a heading is a word for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Word {
    Genes,
    States,
    /// Labels of some kind, or no heading at all.
    Index,
    Remarks,
    Total,
    Mutant,
    /// What was done, which may be spelled as a mutant or only be named.
    Condition,
    Expect,
    Time,
    Series,
    CellLine,
    Replicate,
    Group,
    Dose,
    /// A figure that was computed of each sample or cell.
    Figure,
    Other,
}

const WORDS: [(Word, &str); 13] = [
    (
        Word::Genes,
        "gene, node, protein, variable, component, species, marker, tf, transcription factor, \
         symbol, readout, analyte, observable, phosphoprotein, geneid",
    ),
    (
        Word::States,
        "state, attractor, phenotype, cell type, celltype, cell, cell state, cell fate, fate, \
         fixed point, fixedpoint, steady state, stable state, lineage, cluster, seurat cluster, \
         leiden, louvain",
    ),
    (Word::Index, "id, index, name, label, row, rn, rowname, no, number, unnamed 0, x, x 1, v1, 1"),
    (Word::Remarks, "remark, note, comment, description, annotation, reference, basin, basin size"),
    (Word::Total, "total, grand total"),
    (
        Word::Mutant,
        "mutant, mutation, genotype, perturbation, perturbed gene, intervention, knockout, \
         knock out, ko, knockdown, knock down, overexpression",
    ),
    (
        Word::Condition,
        "condition, treatment, strain, background, line, sample, group, stimulus, stimuli, \
         stimulation, ligand, inhibitor, drug, cue",
    ),
    (Word::Expect, "expect, expected, expectation, wanted"),
    (
        Word::Time,
        "time, timepoint, time point, duration, incubation time, treatment time, \
         stimulation time, hour, minute, day",
    ),
    (Word::Series, "series, time series, course, time course, timecourse, trajectory"),
    (Word::CellLine, "cell line, cellline"),
    (
        Word::Replicate,
        "replicate, rep, repeat, biological replicate, technical replicate, bio rep, tech rep, \
         biorep, techrep, batch, plate, well, run, lane, gel, blot, experiment, date, barcode, \
         donor, patient, subject, individual, animal, mouse",
    ),
    (Word::Group, "ident, orig ident, tissue, stage, phase, age, sex"),
];
/// What may follow a word and leave its meaning.
const SUFFIXES: &str = "name names id symbol label no nr number";
/// What the heading of an amount has, perhaps beside its unit.
pub(super) const DOSE_WORDS: &str = "dose dosage concentration conc";
/// A heading with one of these among its words is of quality control, a score or a clustering.
const FIGURE_WORDS: &str = "score pseudotime count reads umi depth genes cells size pct percent \
    fraction ratio log1p leiden louvain snn umap tsne pca sizefactor ncount nfeature numi \
    ngene sum detected feature aligned alignment ambiguous aqual unmapped multimapping unassigned";
/// Each cell's total count, as Seurat and scanpy head it, from the surest down.
const DEPTHS: [&str; 5] = ["ncount rna", "total counts", "n counts", "numi", "ncount spatial"];
const STEP_WORDS: &str = "step time timestep timepoint pseudotime t tick iteration generation";
/// What may stand beside a readout's name in the heading of its error, or alone.
const STATISTICS: &str = "sd, se, sem, std, stdev, stddev, stderr, error, err, variance, cv, ci, \
    pval, p value, pvalue, padj";

static MEANINGS: LazyLock<HashMap<&str, Word>> = LazyLock::new(|| {
    WORDS.iter().flat_map(|&(word, all)| all.split(", ").map(move |it| (it, word))).collect()
});

/// Whether `word` or its singular is among the `words`, which have spaces between.
pub(crate) fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|own| own == word || word.strip_suffix('s') == Some(own))
}

/// The words of a heading such as `prediction.score` or `nReads`, in lower case.
pub(super) fn words_of(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in heading.chars() {
        let starts_word = c.is_uppercase() && spaced.ends_with(char::is_lowercase);
        spaced.extend(starts_word.then_some(' ').into_iter().chain([c]));
    }
    keyword(&spaced).split(' ').map(String::from).collect()
}

fn listed(words: &str) -> Option<Word> {
    let singular = || words.strip_suffix('s').filter(|it| it.len() > 2 || *it == "tf");
    MEANINGS.get(words).or_else(|| MEANINGS.get(singular()?)).copied()
}

impl Word {
    pub fn of(heading: &str) -> Self {
        let full = keyword(heading);
        let (start, last) = full.rsplit_once(' ').unwrap_or_default();
        let mut words = full.split(' ');
        let (first, second) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
        let is_time = |words: &str| words == "t" || listed(words) == Some(Self::Time);
        let axis = full.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_figure = |word: &str| is_among(FIGURE_WORDS, word);
        match listed(&full).or_else(|| listed(start).filter(|_| is_among(SUFFIXES, last))) {
            Some(word) => word,
            None if full.is_empty() => Self::Index,
            // In capitals these may be genes.
            None if ["hr", "hrs", "min", "mins"].contains(&heading) => Self::Time,
            None if is_time(start) && time_unit(last).is_some() => Self::Time,
            None if is_time(first) && is_among("after since post", second) => Self::Time,
            None if is_among(DOSE_WORDS, first) => Self::Dose,
            // htseq-count marks its summary so.
            None if heading.starts_with("__") => Self::Figure,
            None if axis.len() < full.len() && is_among("pc umap tsne pca", axis.trim_end()) => {
                Self::Figure
            }
            None if full.split(' ').any(is_figure) => Self::Figure,
            None if words_of(heading).iter().any(|it| is_figure(it)) => Self::Figure,
            None => Self::Other,
        }
    }

    pub fn names_an_axis(self) -> bool {
        matches!(self, Self::Genes | Self::States)
    }
}

/// Whether a heading is so short that it may be a gene's symbol, as Tf, run and PC1 are.
pub(super) fn may_be_symbol(heading: &str) -> bool {
    (1..=4).contains(&heading.chars().count()) && heading.chars().all(char::is_alphanumeric)
}

/// Whether a heading such as `cell type` is that of labels even over numbers, as `TF` and
/// `Phenotype` need not be.
pub(super) fn surely_heads_labels(heading: &str) -> bool {
    let word = keyword(heading);
    let marks =
        ["state", "attractor", "type", "point", "cluster", "leiden", "louvain", " id", " name"];
    Word::of(heading).names_an_axis()
        && marks.iter().any(|mark| word.contains(mark))
        && !word.starts_with("phenotype")
}

/// Whether a heading such as `step` or `Time (h)` is that of a series' labels.
pub(super) fn heads_steps(heading: &str) -> bool {
    let is_unit = |word: &str| time_unit(word).is_some() && (word.len() > 1 || word == "h");
    keyword(heading).split(' ').any(|word| is_among(STEP_WORDS, word) || is_unit(word))
}

/// How surely a heading is that of each cell's depth, if it is one; the least is the surest.
pub(super) fn depth_rank(heading: &str) -> Option<usize> {
    let words = keyword(heading);
    DEPTHS.iter().position(|depth| *depth == words)
}

/// If a heading such as `erk SD` or `sem_erk` is that of a statistic, the keyword of what that is
/// of, which is empty for `SD` or `n` alone.
pub(super) fn statistic_of(heading: &str) -> Option<String> {
    let words = format!(" {} ", keyword(heading));
    let rest = |mark: &str| {
        let mark = format!(" {mark} ");
        words.strip_suffix(&mark).or(words.strip_prefix(&mark)).map(|rest| rest.trim().to_string())
    };
    STATISTICS.split(", ").find_map(rest).or((heading == "n").then(String::new))
}

/// Whether a heading such as `is_expected` or `forbidden` is about which rows are wanted, though it
/// is not sure in which sense.
pub(super) fn hints_at_expectation(heading: &str) -> bool {
    let words = keyword(heading);
    let is_sure = |it| listed(it) == Some(Word::Expect) || is_among("unwanted forbidden", it);
    // A gene may be called `eyes absent`.
    words.split(' ').any(is_sure) || is_among("absent transient", words.trim_start_matches("is "))
}

/// The prefix of a heading of MIDAS in upper case, and the rest. R turns the colon into a dot or an
/// underscore.
pub(super) fn split_midas(heading: &str) -> Option<(&'static str, &str)> {
    let dotted =
        || heading.split_once(['.', '_']).filter(|parts| !parts.0.contains(char::is_lowercase));
    let (prefix, rest) = heading.split_once(':').or_else(dotted)?;
    let known =
        ["TR", "DA", "DV", "ID"].into_iter().find(|it| prefix.trim().eq_ignore_ascii_case(it));
    Some((known?, rest.trim()))
}
