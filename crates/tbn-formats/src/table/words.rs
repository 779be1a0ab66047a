//! What the cells of a table of targets may say.

use std::collections::HashSet;

use crate::sheet::{folded, is_remarks, keyword};

const ON: [&str; 12] =
    ["true", "t", "on", "yes", "y", "high", "active", "present", "wahr", "vrai", "verdadero", "+"];
const OFF: [&str; 12] =
    ["false", "f", "off", "no", "n", "low", "inactive", "absent", "falsch", "faux", "falso", "-"];

const GENE_WORDS: [&str; 10] = [
    "gene",
    "node",
    "protein",
    "variable",
    "component",
    "species",
    "marker",
    "tf",
    "transcription factor",
    "symbol",
];
const STATE_WORDS: [&str; 18] = [
    "state",
    "attractor",
    "phenotype",
    "cell type",
    "celltype",
    "cell",
    "cell state",
    "cell fate",
    "fate",
    "fixed point",
    "fixedpoint",
    "steady state",
    "stable state",
    "lineage",
    "cluster",
    "seurat cluster",
    "leiden",
    "louvain",
];
/// What may follow a readout's name in the heading of its error, or stand alone.
const STATISTICS: [&str; 16] = [
    "sd", "se", "sem", "std", "stdev", "stddev", "stderr", "error", "err", "variance", "cv", "ci",
    "pval", "p value", "pvalue", "padj",
];
const INDEX_WORDS: [&str; 9] =
    ["", "id", "index", "name", "label", "row", "no", "number", "unnamed 0"];

const TIME_WORDS: [&str; 16] = [
    "step",
    "time",
    "timestep",
    "timepoint",
    "pseudotime",
    "t",
    "tick",
    "iteration",
    "generation",
    "day",
    "hour",
    "h",
    "hr",
    "minute",
    "min",
    "week",
];

/// Whether a heading such as `step` or `Time (h)` is that of a series' labels.
pub(super) fn heads_steps(cell: &str) -> bool {
    let is_time = |word: &str| TIME_WORDS.contains(&word);
    keyword(cell)
        .split(' ')
        .any(|word| is_time(word) || word.strip_suffix('s').is_some_and(is_time))
}

/// What a heading says of the cells below it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heading {
    Genes,
    States,
    /// Labels of some kind, or no heading at all.
    Index,
    Remarks,
    Other,
}

pub(crate) fn heading(cell: &str) -> Heading {
    let full = keyword(cell);
    let suffixes = [" name", " names", " id", " symbol", " label"];
    let word = suffixes.iter().find_map(|suffix| full.strip_suffix(suffix)).unwrap_or(&full);
    let is_in = |words: &[&str]| {
        words.contains(&word)
            || word.strip_suffix('s').is_some_and(|w| !w.is_empty() && words.contains(&w))
    };
    match () {
        () if is_in(&GENE_WORDS) => Heading::Genes,
        () if is_in(&STATE_WORDS) => Heading::States,
        () if is_in(&INDEX_WORDS) => Heading::Index,
        () if is_remarks(cell) => Heading::Remarks,
        () => Heading::Other,
    }
}

/// Whether a heading such as `cell type` is that of labels even over numbers, as `TF` and
/// `Phenotype` need not be.
pub(super) fn surely_heads_labels(cell: &str) -> bool {
    let word = keyword(cell);
    let marks =
        ["state", "attractor", "type", "point", "cluster", "leiden", "louvain", " id", " name"];
    marks.iter().any(|mark| word.contains(mark)) && !word.starts_with("phenotype")
}

/// If a heading such as `erk SD` or `sem_erk` is that of a statistic, what that is of, in plain
/// words. That is empty for `SD` or `n` alone.
pub(super) fn statistic_of(cell: &str) -> Option<String> {
    let words = format!(" {} ", keyword(cell));
    let rest = |mark: &&str| {
        let mark = format!(" {mark} ");
        words.strip_suffix(&mark).or(words.strip_prefix(&mark)).map(|rest| rest.trim().to_string())
    };
    STATISTICS.iter().find_map(rest).or((cell == "n").then(String::new))
}

/// Whether labels under this heading are genes.
pub(crate) fn heads_genes(cell: &str) -> bool {
    heading(cell) == Heading::Genes
}

fn plain(cell: &str) -> String {
    folded(cell).replace(['−', '–'], "-")
}

/// The number in `cell`, which may have a decimal comma or be a percentage.
pub(crate) fn number(cell: &str) -> Option<f64> {
    if let [byte] = cell.as_bytes() {
        return char::from(*byte).to_digit(10).map(f64::from);
    }
    let respelled = || {
        let text = plain(cell).replacen(',', ".", 1);
        let percent =
            text.strip_suffix('%').map(|it| it.trim_end().parse().map(|it: f64| it / 100.0));
        percent.unwrap_or_else(|| text.parse()).ok()
    };
    cell.parse().ok().or_else(respelled).filter(|number: &f64| number.is_finite())
}

/// The value that a cell spells, if it is 0 or 1.
pub(crate) fn value(cell: &str) -> Option<bool> {
    match cell {
        "0" => Some(false),
        "1" => Some(true),
        "0.0" => Some(false),
        "1.0" => Some(true),
        "" | "?" | "-1" => None,
        _ if cell.len() > 40 => None,
        _ => match number(cell) {
            Some(number) => (number == 0.0 || number == 1.0).then_some(number == 1.0),
            None => {
                let word = plain(cell);
                ON.contains(&word.as_str())
                    .then_some(true)
                    .or(OFF.contains(&word.as_str()).then_some(false))
            }
        },
    }
}

/// Whether a cell is empty, or is what R and pandas write for that.
pub(crate) fn is_blank(cell: &str) -> bool {
    ["", "NA", "NaN", "N/A", "<NA>"].iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

pub(crate) fn is_unknown(cell: &str) -> bool {
    matches!(cell, "?" | "*" | "？") || is_blank(cell)
}

/// Whether a cell is text, and no value, number or mark of an unknown one.
pub(crate) fn is_text(cell: &str) -> bool {
    number(cell).is_none() && !is_unknown(cell) && value(cell).is_none()
}

/// Whether the labels are the distinct row numbers that a subset keeps in R and pandas. Numbers
/// far above their count are more likely the identifiers of genes.
pub(super) fn are_row_numbers(labels: &[&str]) -> bool {
    let is_small = |number: &usize| *number <= 100 + 20 * labels.len();
    let numbers: Option<HashSet<usize>> =
        labels.iter().map(|label| label.parse().ok().filter(is_small)).collect();
    numbers.is_some_and(|numbers| {
        numbers.len() == labels.len() && numbers.iter().any(|&number| number > 1)
    })
}

/// Whether the labels are row numbers, or read like `Observation1`, `sample 2` or `state_3`.
pub(super) fn are_observations(labels: &[&str]) -> bool {
    let is_observation = |label: &&str| {
        let word = label.trim_end_matches(|c: char| c.is_ascii_digit());
        let kinds =
            ["observation", "obs", "sample", "experiment", "exp", "condition", "cluster", "fp"];
        word.len() < label.len()
            && (heading(word) == Heading::States || kinds.contains(&keyword(word).as_str()))
    };
    labels.iter().all(is_observation) || are_row_numbers(labels)
}

/// A dash means off in a table of + and -, but elsewhere it usually means "not known".
pub(crate) fn is_dash(cell: &str) -> bool {
    matches!(cell, "-" | "−" | "–")
}

/// Whether the labels count up from 0 or 1, as the default ones of pandas and R do.
pub(super) fn is_numbered<'a>(labels: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<f64>> = labels.map(number).collect();
    numbers.is_some_and(|numbers| {
        matches!(numbers.first(), Some(0.0 | 1.0))
            && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    })
}

pub(super) fn is_total(label: &str) -> bool {
    matches!(keyword(label).as_str(), "total" | "totals" | "grand total")
}

/// Whether a name reads like `2-Sep`, which is what Excel makes of SEPT2.
pub(super) fn looks_like_date(name: &str) -> bool {
    name.split_once('-').is_some_and(|(day, month)| {
        day.parse::<u8>().is_ok()
            && ["Mar", "Sep", "Oct", "Dec", "Nov", "Feb", "Apr"].contains(&month)
    })
}

/// The words of a heading such as `erk_rep2` or `erk 5 min` before that ending, if it has one.
pub(super) fn without_replicate_or_time(cell: &str) -> Option<String> {
    let (words, is_digit) = (keyword(cell), |c: char| c.is_ascii_digit());
    let unnumbered = Some(words.trim_end_matches(is_digit)).filter(|it| it.len() < words.len());
    let of_replicate = unnumbered.and_then(|it| {
        [" rep", " replicate"].iter().find_map(|mark| it.trim_end().strip_suffix(mark))
    });
    let timed =
        ["min", "h", "hr"].iter().find_map(|unit| words.strip_suffix(unit)).map(str::trim_end);
    let of_time = timed
        .filter(|it| it.ends_with(is_digit))
        .and_then(|it| it.trim_end_matches(is_digit).strip_suffix(' '));
    of_replicate.or(of_time).map(String::from)
}

/// Whether `cell` marks a well without cells, as in `blank` or `Blank 2`.
pub(crate) fn marks_blank_well(cell: &str) -> bool {
    if !cell.starts_with(char::is_alphabetic) {
        return false;
    }
    let word = keyword(cell);
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end();
    ["blank", "blanks", "blank well", "no cells", "cell free", "empty well"].contains(&word)
}
