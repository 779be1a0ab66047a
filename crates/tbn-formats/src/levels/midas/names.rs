//! What the name in a heading of MIDAS stands for.

use crate::sheet::keyword;
use crate::table::known::KnownGenes;

/// Treatments that say only that there is none, by their letters.
const CONTROLS: [&str; 3] = ["nocyto", "noinhib", "nolig"];
/// What tags start with, by their letters.
const STIMULUS_TAGS: [&str; 5] = ["stimul", "cytokine", "ligand", "growthfactor", "cue"];
const INHIBITOR_TAGS: [&str; 6] = ["inhib", "sirna", "shrna", "knockdown", "knockout", "ko"];
/// What joins the ligands of a mix.
const JOINERS: [char; 4] = ['/', '+', '&', '.'];

/// What a `TR:` column says.
pub(super) enum Treated {
    /// The cell line that a 1 stands for, or none if the cells are names.
    CellLine(Option<String>),
    Nothing,
    /// With whether its tag is known.
    Genes {
        names: Vec<String>,
        inhibits: bool,
        is_sure: bool,
    },
}

fn letters(text: &str) -> String {
    keyword(text).replace(' ', "")
}

pub(super) fn is_cell_line(word: &str) -> bool {
    ["cellline", "celltype"].contains(&letters(word).trim_end_matches('s'))
}

/// Whether a `tag` marks an inhibitor or a stimulus, if it is known.
fn inhibits(tag: &str) -> Option<bool> {
    let has = |starts: &[&str]| starts.iter().any(|start| letters(tag).starts_with(start));
    (has(&INHIBITOR_TAGS) || has(&STIMULUS_TAGS)).then(|| has(&INHIBITOR_TAGS))
}

/// `name` as the edges spell it, if R may have turned its punctuation into dots.
fn undotted<'a>(name: &'a str, known: &'a KnownGenes) -> &'a str {
    known.spelled_like(name).filter(|_| name.contains('.') && !known.has(name)).unwrap_or(name)
}

/// The gene of a readout such as `p-AKT (75)`, in which the prefix and the bead's number are no
/// part of it, unless the edges say so.
pub(super) fn readout<'a>(name: &'a str, known: &'a KnownGenes) -> &'a str {
    let bead = name.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    let bead = bead.or_else(|| name.strip_suffix('.')?.rsplit_once(".."));
    let bare = bead.filter(|bead| bead.1.parse::<u32>().is_ok()).map_or(name, |bead| bead.0.trim());
    let plain = bare.strip_prefix("p-").or(bare.strip_prefix("p.")).filter(|it| !it.is_empty());
    let spellings = [name, bare, plain.unwrap_or(bare)].map(|it| undotted(it, known));
    let fallback = Some(spellings[2]).filter(|it| !it.is_empty()).unwrap_or(name);
    spellings.into_iter().find(|it| known.has(it)).unwrap_or(fallback)
}

/// The gene that `name` inhibits, if it ends in the `i` of an inhibitor.
fn without_i<'a>(name: &'a str, known: &'a KnownGenes) -> Option<&'a str> {
    // A heading in capitals has lost the case that marks an inhibitor, so the genes must tell.
    let in_capitals = name.strip_suffix('I').filter(|gene| known.has(gene) && !known.has(name));
    let gene = name.strip_suffix('i').filter(|gene| !gene.is_empty()).or(in_capitals)?;
    Some(undotted(gene, known))
}

/// The name and the tag of what follows `TR:`.
fn split_tag<'a>(heading: &'a str, known: &KnownGenes) -> (&'a str, &'a str) {
    let is_gene = |name: &str| {
        known.has(undotted(name, known)) || without_i(name, known).is_some_and(|it| known.has(it))
    };
    let is_tagged = |&(name, tag): &(&str, &str)| {
        !is_gene(tag) && (is_cell_line(tag) || inhibits(tag).is_some() || is_gene(name))
    };
    let split =
        heading.rsplit_once(':').or_else(|| heading.rsplit_once(['.', '_']).filter(is_tagged));
    split.filter(|_| !is_gene(heading)).map_or((heading, ""), |(name, tag)| (name.trim(), tag))
}

/// What the `heading` after `TR:` says. A mix is of genes of the edges, or of names among `others`.
pub(super) fn treated(heading: &str, known: &KnownGenes, others: &[&str]) -> Treated {
    let (name, tag) = split_tag(heading, known);
    let name = undotted(name, known);
    if is_cell_line(tag) || is_cell_line(name) {
        return Treated::CellLine(is_cell_line(tag).then(|| name.into()));
    }
    if CONTROLS.contains(&&*letters(name)) {
        return Treated::Nothing;
    }
    let gene = |name: &'_ str| -> (String, bool) {
        match (inhibits(tag), without_i(name, known)) {
            (Some(true), Some(gene)) if known.has(gene) || !known.has(name) => (gene.into(), true),
            (Some(inhibits), _) => (name.into(), inhibits),
            (None, gene) => (gene.unwrap_or(name).into(), gene.is_some()),
        }
    };
    let whole = gene(name);
    let parts: Vec<(String, bool)> = name.split(JOINERS).map(|part| gene(part.trim())).collect();
    let is_part = |(part, inhibits): &(String, bool)| {
        *inhibits == whole.1
            && (known.has(part) || others.iter().any(|it| split_tag(it, known).0 == part))
    };
    let is_mix = !known.has(&whole.0) && parts.iter().all(is_part);
    Treated::Genes {
        inhibits: whole.1,
        is_sure: tag.is_empty() || inhibits(tag).is_some() || whole.1,
        names: if is_mix { parts.into_iter().map(|part| part.0).collect() } else { vec![whole.0] },
    }
}
