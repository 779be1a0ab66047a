//! MIDAS, the format of CellNOpt, whose headings give the roles of its columns and name their genes.

use std::collections::HashSet;

use super::Schema;
use super::field::{Effect, Evidence, Role, Unit};
use super::known::KnownGenes;
use super::treatments::without_unit;
use super::vocabulary::{is_among, split_midas};
use crate::error::{Fault, Result, check_limit, examples};
use crate::limits;
use crate::sheet::{clean, keyword};

/// Treatments that say only that there is none, by their letters.
const CONTROLS: [&str; 3] = ["nocyto", "noinhib", "nolig"];
/// What tags start with, by their letters.
const STIMULUS_TAGS: [&str; 5] = ["stimul", "cytokine", "ligand", "growthfactor", "cue"];
const INHIBITOR_TAGS: [&str; 6] = ["inhib", "sirna", "shrna", "knockdown", "knockout", "ko"];
/// What joins the ligands of a mix.
const JOINERS: [char; 4] = ['/', '+', '&', '.'];

fn is_cell_line(word: &str) -> bool {
    is_among("cellline celltype", &letters(word))
}

fn letters(text: &str) -> String {
    keyword(text).replace(' ', "")
}

/// Whether a `tag` marks an inhibitor or a stimulus, if it is known.
fn inhibits(tag: &str) -> Option<bool> {
    let has = |starts: &[&str]| starts.iter().any(|start| letters(tag).starts_with(start));
    (has(&INHIBITOR_TAGS) || has(&STIMULUS_TAGS)).then(|| has(&INHIBITOR_TAGS))
}

/// `name` as the edges spell it, if R may have turned its punctuation into dots.
fn undotted<'a>(name: &'a str, known: &'a KnownGenes) -> &'a str {
    known.spelling(name).filter(|_| name.contains('.') && !known.has_exactly(name)).unwrap_or(name)
}

/// The gene of a readout such as `p-AKT (75)`, in which the prefix and the bead's number are no
/// part of it, unless the edges say so.
fn readout<'a>(name: &'a str, known: &'a KnownGenes) -> &'a str {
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
    let gene = name
        .strip_suffix('i')
        .map(str::trim_end)
        .filter(|gene| !gene.is_empty())
        .or(in_capitals)?;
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

/// The genes that a treatment with this `name` and `tag` gives, and whether it inhibits them. A mix
/// is of genes of the edges, or of names among `others`.
fn treated(name: &str, tag: &str, known: &KnownGenes, others: &[String]) -> (Vec<String>, bool) {
    let gene = |name: &'_ str| -> (String, bool) {
        match (inhibits(tag), without_i(name, known)) {
            (Some(true), Some(gene)) if known.has(gene) || !known.has(name) => (gene.into(), true),
            (Some(inhibits), _) => (name.into(), inhibits),
            (None, gene) => (gene.unwrap_or(name).into(), gene.is_some()),
        }
    };
    let (whole, parts) =
        (gene(name), Vec::from_iter(name.split(JOINERS).map(|it| gene(it.trim()))));
    let is_part = |(part, inhibits): &(String, bool)| {
        *inhibits == whole.1
            && (known.has(part) || others.iter().any(|it| split_tag(it, known).0 == part))
    };
    let is_mix = !known.has(&whole.0) && parts.iter().all(is_part);
    (if is_mix { parts.into_iter().map(|part| part.0).collect() } else { vec![whole.0] }, whole.1)
}

impl Schema<'_> {
    pub(super) fn assign_midas(&mut self) -> Result<()> {
        check_limit(self.fields.len(), 4 * limits::GENES, "columns")?;
        check_limit(self.grid.records(), limits::STATES, "rows")?;
        for field in &mut self.fields {
            let (prefix, name) = split_midas(&field.heading).unwrap_or(("", &field.heading));
            let role = match prefix {
                _ if field.is_declared() => field.role,
                "TR" => Role::TREATMENT,
                "DA" => Role::Time,
                "DV" => Role::Gene,
                _ if is_cell_line(name) => Role::CellLine,
                "ID" => Role::Replicate,
                _ => Role::Ignore,
            };
            field.name = name.into();
            field.set(role, Evidence::Heading);
        }
        let others =
            Vec::from_iter(self.with_role(Role::TREATMENT).map(|at| self.fields[at].name.clone()));
        let (mut single, mut renamed, mut readouts) = (HashSet::new(), Vec::new(), 0);
        for at in 0..self.fields.len() {
            let (name, role) = (self.fields[at].name.clone(), self.fields[at].role);
            let flaw = match role {
                Role::Treatment(_) | Role::Time | Role::Gene if name.is_empty() => {
                    Some(("has no name", "Write the gene after the colon"))
                }
                Role::Treatment(_) => self.name_treatment(at, &others, &mut single),
                Role::Gene => {
                    let gene = readout(&name, self.purpose.known);
                    renamed.extend((gene != name).then(|| format!("`{name}` as `{gene}`")));
                    (self.fields[at].name, self.fields[at].clock) =
                        (clean(gene), self.clock(&name, readouts));
                    readouts += 1;
                    let flaw =
                        ("has no column with its time", "Add a `DA:` column for it, or `DA:ALL`");
                    self.fields[at].clock.is_none().then_some(flaw)
                }
                _ => None,
            };
            if let Some((cause, remedy)) = flaw {
                let cause = format!("the column {} {cause}", self.fields[at].title());
                return Err(self.grid.blame_heading(at, Fault::new(cause, remedy)));
            }
        }
        self.notes().list("read these readouts under other names", renamed);
        Ok(())
    }

    /// The field with the times of the readout that has this `name` and `place` among the readouts.
    fn clock(&self, name: &str, place: usize) -> Option<usize> {
        let clocks = self.with_role(Role::Time);
        let named =
            |name| clocks.clone().find(|&at| self.fields[at].name.eq_ignore_ascii_case(name));
        let are_paired = clocks.clone().count() == self.with_role(Role::Gene).count();
        let told = clocks.clone().find(|&at| self.fields[at].is_declared());
        named(name).or(named("ALL")).or(told).or(clocks.clone().nth(place).filter(|_| are_paired))
    }

    /// Reads the name of a `TR:` column, which may have a flaw. `single` gathers those of one gene.
    fn name_treatment(
        &mut self,
        at: usize,
        others: &[String],
        single: &mut HashSet<(String, bool)>,
    ) -> Option<(&'static str, &'static str)> {
        let (known, notes, field) = (self.purpose.known, self.notes(), &mut self.fields[at]);
        let (name, tag) = split_tag(&field.name, known);
        let bare = without_unit(name).filter(|_| !known.has(name));
        let name = undotted(bare.unwrap_or(name), known);
        if is_cell_line(tag) || is_cell_line(name) {
            (field.role, field.others) =
                (Role::CellLine, Vec::from_iter(is_cell_line(tag).then(|| name.into())));
            return None;
        } else if CONTROLS.contains(&&*letters(name)) {
            field.role = Role::Ignore;
            return None;
        }
        let (mut genes, is_inhibitor) = treated(name, tag, known, others);
        // A drug that is named by its target would more likely inhibit it.
        let is_sure = tag.is_empty() || inhibits(tag).is_some() || is_inhibitor;
        if !is_sure && genes.iter().any(|gene| known.is_regulated(gene)) {
            let cause = "has a tag that does not say whether it stimulates or inhibits";
            return Some((cause, "Use `:Stimuli` or `:Inhibitors`"));
        } else if genes.len() == 1 && !single.insert((genes[0].clone(), is_inhibitor)) {
            return Some(("repeats an earlier one", "Remove one of the two"));
        } else if !is_sure || genes.len() > 1 {
            let kind = if is_inhibitor { "inhibiting" } else { "stimulating" };
            notes.push(format!("{} was read as {kind} {}", field.title(), examples(&genes)));
        }
        field.unit = bare.map(|_| Unit::Amount);
        field.role =
            Role::Treatment(if is_inhibitor { Effect::Inhibits } else { Effect::Stimulates });
        (field.name, field.others) = (genes.remove(0), genes);
        None
    }
}
