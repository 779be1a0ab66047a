//! Mutants as people spell them, and text that may speak of one.

use std::collections::HashSet;

use crate::error::{Fault, Result};
use crate::sheet::keyword;
use crate::values::{self, amount_unit, level};

const WILD_TYPE: [&str; 3] = ["wt", "wild type", "wildtype"];
/// Words that mean the wild type only where a mutant is expected.
const NOTHING_HELD: &str = "none control ctrl ctl untreated unstimulated unstim basal baseline \
    blank mock vehicle veh solvent dmso pbs bsa water h2o ethanol etoh methanol saline medium media";
/// Words that hold a gene at a value. A knock-down or a heterozygote leaves it in doubt.
const MARKS: [(&str, bool); 12] = [
    ("ko", false),
    ("knockout", false),
    ("knock-out", false),
    ("null", false),
    ("deletion", false),
    ("lof", false),
    ("-/-", false),
    ("−/−", false),
    ("oe", true),
    ("overexpression", true),
    ("over-expression", true),
    ("overexpressed", true),
];
/// What may stand between two held genes.
const JOINERS: [&str; 3] = ["+", "&", "and"];
/// The Greek letter and the sign of an increment look alike.
const DELTAS: [char; 2] = ['Δ', '∆'];
/// What is written against a gene's name for a guide or an interfering RNA, and for an allele.
const GUIDES: [&str; 3] = ["sg", "sh", "si"];
const ALLELES: [&str; 8] = ["ko", "cko", "kd", "oe", "fl", "flox", "null", "mut"];
/// The least dose above 0 that a 32-bit float tells from it.
pub(crate) const LEAST_AMOUNT: f64 = 1e-30;
/// The most words in a gene's name that is looked for in text.
const NAME_WORDS: usize = 4;

pub(crate) fn bad_mutant(text: &str, cause: &str) -> Fault {
    let remedy =
        "Write each held gene with its value, as in `AG=0 AP3=1`, and nothing for the wild type";
    Fault::new(format!("the mutant `{text}` {cause}"), remedy)
}

pub(crate) fn names_wild_type(text: &str) -> bool {
    WILD_TYPE.contains(&keyword(text).as_str())
}

/// Whether a `word` in lower case stands for no treatment, as `untreated` and `dmso` do.
pub(crate) fn is_control_word(word: &str) -> bool {
    WILD_TYPE.contains(&word) || NOTHING_HELD.split(' ').any(|own| own == word)
}

/// Whether `text` says only that nothing was given, as in `vehicle control` or `0.1% DMSO`.
fn names_control(text: &str) -> bool {
    let plain = keyword(text).replace("wild type", "wt").replace("no treatment", "none");
    let mut words =
        plain.split(' ').filter(|it| it.parse::<u32>().is_err() && *it != "only").peekable();
    words.peek().is_some() && words.all(is_control_word)
}

/// The names and values of a mutant that is written as in `AG=0 AP3=1` or `AG KO, AP3 OE`.
pub(crate) fn held_names(text: &str) -> Result<Vec<(&str, bool)>> {
    let refusal = || {
        let fault = bad_mutant(text, "holds a gene at a value other than 0 or 1");
        Fault { remedy: format!("{}. Only `tbn fit` takes doses", fault.remedy), ..fault }
    };
    let on_or_off = |(name, amount)| match amount {
        0.0 | 1.0 => Ok((name, amount == 1.0)),
        _ => Err(refusal()),
    };
    held_with(text, |_| refusal())?.into_iter().map(on_or_off).collect()
}

/// The held genes with their doses, as in `egf=0.3 mek=0` or `egf=10`.
pub(crate) fn held_amounts(text: &str) -> Result<Vec<(&str, f64)>> {
    held_with(text, |value| {
        let cause = format!("`{value}` in `{text}` is no dose");
        Fault::new(cause, "Write a number of 0 or more without its unit, as in `egf=0.3 mek=0`")
    })
}

/// The value that `text` starts with, and what follows it. A comma between digits may be a decimal
/// one, as in `0,3`.
fn split_value(text: &str) -> (&str, &str) {
    let end = |from: usize| text[from..].find(is_separator).map_or(text.len(), |at| from + at);
    let first = end(0);
    let decimals = text[first..].starts_with(',').then(|| &text[first + 1..end(first + 1)]);
    let is_decimal = |digits: &&str| {
        digits.parse::<u64>().is_ok() && !text[end(first + 1)..].trim_start().starts_with('=')
    };
    text.split_at(decimals.filter(is_decimal).map_or(first, |_| end(first + 1)))
}

/// `refuse` gives the fault of a value that is no amount.
fn held_with(text: &str, refuse: impl Fn(&str) -> Fault) -> Result<Vec<(&str, f64)>> {
    let (mut held, mut rest) = (Vec::new(), text.trim_matches(is_separator));
    if values::is_blank(rest) || values::is_dash(rest) {
        return Ok(held);
    }
    let unclear = || bad_mutant(text, "names no gene with a value");
    if !rest.contains('=') {
        if !names_control(rest) {
            let marked = in_words(rest).ok_or_else(unclear)?;
            held.extend(marked.into_iter().map(|(name, on)| (name, on.into())));
        }
        return Ok(held);
    }
    while !rest.is_empty() {
        // A gene's own name may start with `=`.
        let split = rest.char_indices().skip(1).find(|(_, c)| *c == '=');
        let (name, after) = rest.split_at(split.ok_or_else(unclear)?.0);
        let (value, after) = split_value(after[1..].trim_start());
        let word = values::value(value).filter(|_| !value.contains(','));
        let amount = level(value, false).ok().or(word.map(f64::from));
        let amount = amount.filter(|&amount| amount == 0.0 || amount >= LEAST_AMOUNT);
        held.push((name.trim(), amount.ok_or_else(|| refuse(value))?));
        rest = after.trim_start_matches(is_separator);
        // A unit would join the next name, and so would a word between two genes.
        let (next, beyond) = rest.split_once(is_separator).unwrap_or((rest, ""));
        let is_name = next.contains('=') || beyond.trim_start().starts_with('=');
        if !is_name && (amount_unit(next).is_some() || ["M", "%"].contains(&next)) {
            return Err(refuse(&format!("{value} {next}")));
        } else if !is_name && JOINERS.contains(&next) {
            rest = beyond.trim_start_matches(is_separator);
        }
    }
    Ok(held)
}

fn mark(word: &str) -> Option<bool> {
    let word = word.trim_matches(['(', ')']);
    MARKS.iter().find(|mark| mark.0.eq_ignore_ascii_case(word)).map(|mark| mark.1)
}

/// One word that has both a gene and its mark, as `AG-KO`, `ag-/-`, `Δag` and `35S::AG` do.
fn marked(word: &str) -> Option<(&str, bool)> {
    let word = word.strip_suffix(')').unwrap_or(word);
    let by_suffix = |&(mark, on): &(&str, bool)| {
        let (name, end) = word.split_at_checked(word.len().checked_sub(mark.len())?)?;
        let bare =
            name.strip_suffix(['-', '_', '^', '(']).or(mark.contains('/').then_some(name))?;
        end.eq_ignore_ascii_case(mark).then_some((bare, on))
    };
    let deleted = word.strip_prefix(DELTAS).or(word.strip_suffix(DELTAS));
    let driven = word.strip_prefix("35S:").map(|name| (name.trim_start_matches(':'), true));
    let found = deleted.map(|name| (name, false)).or(driven).or(MARKS.iter().find_map(by_suffix));
    found.filter(|(name, _)| !name.is_empty())
}

/// None unless every gene of `text` has a mark of its own.
fn in_words(text: &str) -> Option<Vec<(&str, bool)>> {
    let is_word = |word: &&str| !word.is_empty() && !JOINERS.contains(word);
    let (mut words, mut held) = (text.split(is_separator).filter(is_word), Vec::new());
    while let Some(word) = words.next() {
        held.push(match (mark(word), marked(word)) {
            (Some(on), _) => (words.next().filter(|name| mark(name).is_none())?, on),
            (None, Some(both)) => both,
            (None, None) => (word, mark(words.next()?)?),
        });
    }
    (!held.is_empty()).then_some(held)
}

/// Whether `text` is a mutant that holds some gene.
pub(crate) fn holds_genes(text: &str) -> bool {
    held_amounts(text).is_ok_and(|held| !held.is_empty())
}

/// The gene of `sgAG`. Its capital tells it from a word such as `ship`.
fn gene_of_guide(word: &str) -> Option<&str> {
    let name = GUIDES.iter().find_map(|guide| word.strip_prefix(guide))?;
    name.starts_with(char::is_uppercase).then_some(name)
}

/// What may be the gene of `agko`, `gata1fl` or the targeted allele `gata1tm1sho`.
fn genes_of_allele(word: &str) -> impl Iterator<Item = &str> {
    let targeted = word.rsplit_once("tm").filter(|parts| parts.1.starts_with(char::is_numeric));
    ALLELES.iter().filter_map(move |mark| word.strip_suffix(mark)).chain(targeted.map(|it| it.0))
}

/// Finds genes in free text, in any letter case.
pub(crate) struct Mentions<'a> {
    /// A letter alone is a gene only in its own case, since `a` is a word.
    letters: HashSet<&'a str>,
    names: HashSet<String>,
}

impl<'a> Mentions<'a> {
    pub fn of(genes: impl Iterator<Item = &'a str>) -> Self {
        let named = genes.filter(|gene| gene.contains(char::is_alphabetic));
        let (letters, longer): (HashSet<_>, HashSet<_>) =
            named.partition(|gene| gene.chars().nth(1).is_none());
        Self { letters, names: longer.into_iter().map(keyword).collect() }
    }

    pub fn is_gene(&self, name: &str) -> bool {
        self.letters.contains(name) || self.names.contains(&keyword(name))
    }

    /// Whether `text` has the name of a gene.
    pub fn are_in(&self, text: &str) -> bool {
        let text = text.replace(DELTAS, " ");
        let folded = keyword(&text);
        let words: Vec<&str> = folded.split(' ').collect();
        let is_name = |words: &[&str]| {
            let name = words.join(" ");
            self.names.contains(&name) || genes_of_allele(&name).any(|it| self.names.contains(it))
        };
        let is_named = |word: &str| {
            self.letters.contains(word) || gene_of_guide(word).is_some_and(|it| self.is_gene(it))
        };
        text.split(|c: char| !c.is_alphanumeric()).any(is_named)
            || (1..=NAME_WORDS).any(|length| words.windows(length).any(is_name))
    }

    /// Whether `text` has the name of a gene, and a word for changing one.
    pub fn suggest_mutant(&self, text: &str) -> bool {
        let lower = text.to_lowercase();
        let stems = ["mutant", "knock", "delet", "overexpr", "rnai", "/-", "=0", "=1", "δ"];
        let has_mark = stems.iter().any(|stem| lower.contains(stem))
            || lower
                .split(|c: char| !c.is_alphanumeric())
                .any(|it| it == "kd" || mark(it).is_some());
        has_mark && self.are_in(text)
    }
}

/// Whether `c` stands between the genes of a list.
pub(crate) fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';')
}
