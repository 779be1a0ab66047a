//! The columns that say something of each record and are no genes, and how they are headed.

use super::metadata::{Metadata, names_samples};
use super::words::{self, Heading};
use crate::error::{Fault, excerpt};
use crate::mutant::holds_genes;
use crate::sheet::keyword;

/// What such a column says.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Topic {
    Mutant,
    Expect,
    Series,
    Time,
    CellLine,
}

/// Headings that may only name the records, and are about mutants if a cell is one.
const LOOSE_MUTANT_WORDS: [&str; 15] = [
    "condition",
    "treatment",
    "strain",
    "background",
    "line",
    "sample",
    "group",
    "experiment",
    "stimulus",
    "stimuli",
    "stimulation",
    "ligand",
    "inhibitor",
    "drug",
    "cue",
];

const TIME_UNITS: [&str; 12] =
    ["s", "sec", "second", "m", "min", "minute", "h", "hr", "hour", "d", "day", "week"];

fn is_among(words: &[&str], heading: &str) -> bool {
    let word = keyword(heading);
    words.contains(&word.as_str()) || word.strip_suffix('s').is_some_and(|it| words.contains(&it))
}

impl Topic {
    /// Its own heading first.
    fn headings(self) -> &'static [&'static str] {
        match self {
            Self::Mutant => &[
                "mutant",
                "mutation",
                "genotype",
                "perturbation",
                "perturbed gene",
                "intervention",
                "knockout",
                "knock out",
                "ko",
                "knockdown",
                "knock down",
                "overexpression",
            ],
            Self::Expect => &["expect", "expected", "expectation", "wanted"],
            Self::Time => &[
                "time",
                "timepoint",
                "time point",
                "duration",
                "incubation time",
                "treatment time",
                "stimulation time",
                "hour",
                "minute",
                "day",
            ],
            Self::CellLine => &["cell line", "cellline", "cell line name", "cell line id"],
            Self::Series => &[
                "series",
                "time series",
                "course",
                "time course",
                "timecourse",
                "trajectory",
                "replicate",
                "rep",
                "run",
                "experiment",
            ],
        }
    }

    pub fn name(self) -> &'static str {
        self.headings()[0]
    }

    pub fn is_headed(self, heading: &str) -> bool {
        // A time may have its unit, as in `Time (min)`.
        let has_unit = || {
            keyword(heading).rsplit_once(' ').is_some_and(|(word, unit)| {
                (word == "t" || is_among(self.headings(), word)) && is_among(&TIME_UNITS, unit)
            })
        };
        let is_since = || {
            let words = keyword(heading);
            let mut words = words.split(' ');
            words.next().is_some_and(|word| is_among(self.headings(), word))
                && words.next().is_some_and(|word| ["after", "since", "post"].contains(&word))
        };
        // In capitals these may be genes.
        let is_unit = ["hr", "hrs", "min", "mins"].contains(&heading);
        is_among(self.headings(), heading)
            || self == Self::Time && (is_unit || has_unit() || is_since())
    }

    /// Whether `cells` under this `heading` are about it, unless they are a gene's values.
    pub fn may_be<'a>(self, heading: &str, mut cells: impl Iterator<Item = &'a str>) -> bool {
        self.is_headed(heading)
            || self == Self::Mutant
                && is_among(&LOOSE_MUTANT_WORDS, heading)
                && cells.any(holds_genes)
    }
}

/// Whether a column with this heading says something of each row, and so does not name the rows.
/// More do in a table that `has_levels`.
pub fn heads_annotation(heading: &str, has_levels: bool) -> bool {
    let describes = || {
        [Topic::Time, Topic::CellLine].iter().any(|topic| topic.is_headed(heading))
            || Metadata::of(heading) == Some(Metadata::Replicate) && !names_samples(heading)
    };
    [Topic::Mutant, Topic::Expect].iter().any(|topic| topic.is_headed(heading))
        || keyword(heading) == Topic::Series.name()
        || has_levels && describes()
}

/// Whether a heading such as `condition` may stand over mutants.
pub(crate) fn may_head_mutants(heading: &str) -> bool {
    is_among(&LOOSE_MUTANT_WORDS, heading)
}

/// Whether a heading says which record a row is, in any way.
pub(super) fn describes_records(heading: &str) -> bool {
    heads_annotation(heading, true)
        || may_head_mutants(heading)
        || words::heading(heading) != Heading::Other
        || Metadata::of(heading).is_some()
}

/// Whether a heading such as `is_expected` or `forbidden` is about which rows are wanted, though it
/// is not sure in which sense.
pub(super) fn hints_at_expectation(heading: &str) -> bool {
    let heading = keyword(heading);
    let is_sure = |word| Topic::Expect.is_headed(word) || ["unwanted", "forbidden"].contains(&word);
    // A gene may be called `eyes absent`.
    heading.split(' ').any(is_sure)
        || ["absent", "transient"].contains(&heading.trim_start_matches("is "))
}

/// A cell with text about a record. Where the table has no such cells, it is empty and on line 0.
#[derive(Clone, Default)]
pub(crate) struct Annotation {
    pub line: usize,
    pub column: usize,
    pub text: String,
}

impl Annotation {
    /// `fault`, as one of this cell.
    pub fn blame(&self, fault: Fault) -> Fault {
        Fault { line: Some(self.line), ..fault }.in_column(self.column)
    }
}

/// What a row is asked to be.
pub(super) enum Expectation {
    Wanted,
    Absent,
    Transient,
}

impl Expectation {
    /// That of the row called `name`.
    pub fn read(cell: &Annotation, name: &str) -> Result<Self, Fault> {
        let text = cell.text.as_str();
        match keyword(text).as_str() {
            _ if words::is_blank(text) => Ok(Self::Wanted),
            "transient" => Ok(Self::Transient),
            "absent" | "forbidden" | "no" | "n" | "false" | "f" => Ok(Self::Absent),
            "present" | "wanted" | "yes" | "y" | "true" | "t" => Ok(Self::Wanted),
            _ => {
                let rename = words::value(text).map_or("", |_| ". If it is a gene, rename it");
                Err(cell.blame(Fault::new(
                    format!("`expect` is `{}` for the row `{}`", excerpt(text), excerpt(name)),
                    format!("Write `absent` for a state that must not be stable, `transient` for one that need not be, or leave the cell empty{rename}"),
                )))
            }
        }
    }
}
