//! The role that a field shows by itself: by its heading, its entries, and the known genes.

use std::collections::HashMap;

use super::field::Evidence::{self, Cells, Edges, Heading};
use super::field::Role::{self, Group, Ignore, Label, Replicate};
use super::field::{Field, GENE, GENE_OR_NOT, Verdict};
use super::treatments::without_unit;
use super::vocabulary::{self, Word, may_be_symbol, surely_heads_labels};
use super::{Kind, Schema};
use crate::error::{Result, refuse};
use crate::sheet::{is_spreadsheet_damage, keyword};
use crate::values;

/// The words of a heading such as `erk_rep2` or `erk 5 min` before that ending, if it has one.
fn without_replicate_or_time(heading: &str) -> Option<String> {
    let words = keyword(heading);
    let (number, unit) = values::split_unit(&words);
    let start =
        Some(number.trim_end_matches(char::is_numeric)).filter(|it| it.len() < number.len())?;
    let (readout, mark) = start.trim_end().rsplit_once(' ').unwrap_or_default();
    match unit {
        "" => ["rep", "replicate"].contains(&mark).then(|| readout.into()),
        _ => start.strip_suffix(' ').filter(|_| ["min", "h", "hr"].contains(&unit)).map(Into::into),
    }
}

impl Schema<'_> {
    /// Gives a role to each field of states, steps or levels.
    pub(super) fn assign_roles(&mut self) -> Result<()> {
        for at in 0..self.fields.len() {
            let verdict = match &self.fields[at] {
                field if field.is_declared() => Ok((self.as_told(field)?, field.evidence)),
                field if self.labels == Some(at) => Ok((self.of_labels(field), Cells)),
                _ => self.by_itself(at),
            };
            self.fields[at].take(verdict);
        }
        self.labels = self.labels.or(self.fields.iter().position(|field| field.role == Label));
        for role in [Role::Expect, Role::Time, Role::CellLine, Role::Series] {
            let mut alike = Vec::from_iter(self.fields.iter_mut().filter(|it| it.role == role));
            alike.sort_by_key(|field| !field.is_declared());
            if let [first, second, ..] = &mut alike[..] {
                let [one, other] = [first.title(), second.title()];
                let cause = format!("{one} and {other} both stand for `{}`", role.words()[0]);
                second.doubt = Some((cause, &[Ignore]));
            }
        }
        match self.purpose.kind {
            Kind::States => self.doubt_words(),
            Kind::Levels => self.doubt_split_readouts(),
            _ => {}
        }
        Ok(())
    }

    /// What the role that the user gave to `field` is in a table of this kind.
    fn as_told(&self, field: &Field) -> Result<Role> {
        let has_text = field.cells.texts > field.cells.amounts;
        match (field.role, self.purpose.kind) {
            (Replicate | Group, Kind::Steps) => Ok(Role::Series),
            (Role::Time, Kind::Steps) => Ok(Label),
            (Role::Treatment(_), Kind::States | Kind::Levels) if has_text => Ok(Role::Mutant),
            (Role::Treatment(_) | Role::Time, Kind::States)
            | (Role::Treatment(_) | Role::Mutant | Role::Expect, Kind::Steps)
            | (Role::Expect, Kind::Levels) => refuse(
                format!(
                    "{} cannot be a `{}` in this kind of table",
                    field.title(),
                    field.role.words()[0]
                ),
                "Give doses and times to `tbn fit`, and mutants and `expect` in the table of `tbn learn`",
            ),
            (role, _) => Ok(role),
        }
    }

    /// The labels may say more than the records' names.
    fn of_labels(&self, Field { heading, word, .. }: &Field) -> Role {
        match (word, self.purpose.kind) {
            (Word::Mutant, Kind::States | Kind::Levels) => Role::Mutant,
            (Word::Replicate, Kind::Levels) => Replicate,
            (Word::Time, Kind::Levels) => Role::Time,
            (Word::Group | Word::Dose | Word::CellLine, Kind::Levels) => Group,
            (Word::States, Kind::Levels) if surely_heads_labels(heading) && heading != "state" => {
                Group
            }
            _ => Label,
        }
    }

    fn by_itself(&self, at: usize) -> Verdict {
        let field @ Field { heading, cells, word, .. } = &self.fields[at];
        let (are_values, kind) = (self.has_values(field), self.purpose.kind);
        let is_known = self.purpose.known.has_exactly(heading);
        let is_distinct = cells.texts > 0 && self.grid.are_distinct(at);
        match (word, kind) {
            _ if heading.is_empty() && cells.is_empty() => Ok((Ignore, Evidence::Format)),
            (Word::Mutant | Word::Expect, _) if is_known && are_values => Ok((Role::Gene, Edges)),
            (Word::Mutant, Kind::States | Kind::Levels) if !cells.is_numeric() => {
                Ok((Role::Mutant, Heading))
            }
            (Word::Expect, Kind::States) => Ok((Role::Expect, Heading)),
            _ if is_known => Ok((Role::Gene, Edges)),
            _ if is_spreadsheet_damage(heading) => GENE,
            // `#A` over values alone is a gene.
            _ if heading.starts_with('#') && !are_values => Ok((Ignore, Evidence::Format)),
            (Word::Remarks, _) if !cells.is_boolean() => Ok((Ignore, Heading)),
            (Word::Total, _) if at + 1 == self.fields.len() => Ok((Ignore, Heading)),
            (Word::Series, Kind::Steps) => Ok((Role::Series, Heading)),
            (Word::Replicate, Kind::Steps) if !is_distinct => Ok((Role::Series, Heading)),
            (Word::Other, Kind::Steps) if !cells.is_text() && !vocabulary::heads_steps(heading) => {
                GENE
            }
            (_, Kind::Steps) => {
                if are_values {
                    GENE
                } else {
                    Ok((Ignore, Cells))
                }
            }
            (Word::Condition | Word::Other, _) if cells.has_only_mutants() => {
                Ok((Role::Mutant, Cells))
            }
            _ if heading.is_empty() && field.column.is_some() && cells.is_numbered() => {
                Ok((Ignore, Cells))
            }
            (Word::Index | Word::Genes, _) if cells.is_text() => Ok((Label, Heading)),
            (_, Kind::Levels) => self.among_levels(field, is_distinct),
            _ => self.among_states(at, is_distinct),
        }
    }

    fn among_states(&self, at: usize, is_distinct: bool) -> Verdict {
        let Field { heading, cells, word, .. } = &self.fields[at];
        let is_constant = || self.grid.cells(at).all(|cell| cell == self.grid.cell(0, at));
        let is_boolean = cells.is_boolean();
        let is_group = matches!(word, Word::Condition | Word::Group | Word::CellLine);
        let doubt = |cause| Err((cause, GENE_OR_NOT));
        match word {
            _ if vocabulary::hints_at_expectation(heading) => doubt(
                "seems to say which rows are wanted; head it `expect` if so, with yes for a wanted row and no for an absent one",
            ),
            Word::Mutant => {
                doubt("has only values, and does not name a held gene, as `AG=0` would")
            }
            Word::Time | Word::Dose | Word::Series if is_constant() => Ok((Ignore, Heading)),
            Word::Time | Word::Dose | Word::Series => doubt(
                "differs between the rows, each of which would be read as a stable state; consecutive steps go to the option `series`, and levels at doses and times to `tbn fit`",
            ),
            _ if is_boolean && may_be_symbol(heading) => GENE,
            Word::Replicate => Ok((Replicate, Heading)),
            Word::States if !is_boolean || surely_heads_labels(heading) => Ok((Group, Heading)),
            _ if is_group && is_boolean => {
                doubt("has 0 and 1, under a heading that describes samples")
            }
            Word::Condition if (1..cells.texts).contains(&cells.controls) => Err((
                "has a control, but does not name the others' held genes, as `AG=0` would",
                &[Ignore],
            )),
            _ if is_group => Ok((Group, Heading)),
            _ if is_boolean || cells.is_empty() => GENE,
            Word::Figure | Word::Index if cells.fractions == 0 => Ok((Ignore, Heading)),
            _ if cells.counts_rows() => Ok((Ignore, Cells)),
            _ if !cells.is_text() || cells.words > 0 => GENE,
            _ if is_distinct && cells.texts > 1 => Ok((Label, Cells)),
            _ if self.grid.cells(at).all(|cell| cell.is_empty() || values::is_tick(cell)) => GENE,
            _ => Err(("has text, and no values", &[Ignore])),
        }
    }

    fn among_levels(
        &self,
        Field { heading, cells, word, .. }: &Field,
        is_distinct: bool,
    ) -> Verdict {
        let (are_whole, is_sample) = (cells.fractions == 0, keyword(heading).starts_with("sample"));
        let is_readout =
            |it: String| it.is_empty() || self.fields.iter().any(|own| keyword(&own.heading) == it);
        let names_a_gene = || without_unit(heading).is_some_and(|it| Word::of(it) != Word::Dose);
        let role = match word {
            Word::Time => Role::Time,
            Word::CellLine => Role::CellLine,
            _ if self.purpose.known.has(heading) => return Ok((Role::Gene, Edges)),
            _ if cells.times > 0 && cells.times == cells.texts => return Ok((Role::Time, Cells)),
            _ if vocabulary::statistic_of(heading).is_some_and(is_readout) => Ignore,
            // These say that something was done, but not with which gene.
            Word::Dose if !names_a_gene() => Group,
            Word::Mutant if are_whole => Group,
            Word::Condition if cells.is_text() && (is_sample || is_distinct) => Label,
            Word::Condition if is_sample && are_whole => Replicate,
            Word::Condition if !cells.is_boolean() => Group,
            Word::States if cells.is_numeric() && !surely_heads_labels(heading) => return GENE,
            Word::States | Word::Group | Word::Series if are_whole => Group,
            Word::Replicate if are_whole => Replicate,
            Word::Replicate if !may_be_symbol(heading) => {
                return Err(("has fractions, under a heading that describes samples", GENE_OR_NOT));
            }
            // NO is nitric oxide.
            Word::Index if are_whole && (heading.len() > 2 || keyword(heading) == "id") => {
                Replicate
            }
            _ if !cells.is_text() || cells.amounts == cells.texts => return GENE,
            _ => return Ok((if is_distinct && cells.texts > 1 { Label } else { Group }, Cells)),
        };
        Ok((role, Heading))
    }

    /// The only field that says yes and no, where the others have numbers, may be meant as `expect`.
    fn doubt_words(&mut self) {
        let genes = Vec::from_iter(self.with_role(Role::Gene));
        let has_words = |&at: &usize| self.fields[at].cells.words + self.fields[at].cells.texts > 0;
        let &[at] = &*Vec::from_iter(genes.iter().copied().filter(has_words)) else { return };
        let answers = "yes no y n true false present absent transient forbidden";
        let is_answer =
            |it: &str| values::is_unknown(it) || vocabulary::is_among(answers, &keyword(it));
        // `PI` and `Gata1` are no words.
        let Field { heading, evidence, .. } = &self.fields[at];
        let is_word = heading.contains(char::is_lowercase) && !heading.contains(char::is_numeric);
        if is_word
            && genes.len() > 1
            && *evidence == Evidence::None
            && self.grid.cells(at).all(is_answer)
        {
            let readings = &[Role::Expect, Role::Gene, Ignore];
            self.fields[at].take(Err(("has words where the genes have numbers", readings)));
        }
    }

    /// Doubts `erk rep2` beside `erk rep1`, and `erk 30 min` beside `erk 5 min`.
    fn doubt_split_readouts(&mut self) {
        let mut firsts = HashMap::new();
        for field in self.fields.iter_mut().filter(|it| it.is_open() && it.evidence != Edges) {
            let (readout, own) = (without_replicate_or_time(&field.heading), field.title());
            if let Some(first) = readout.and_then(|it| firsts.insert(it, own.clone())) {
                let cause = format!(
                    "{first} and {own} seem to be one readout, which needs one column, and a row for each replicate or `time`"
                );
                field.doubt = Some((cause, &[Role::Gene]));
            }
        }
    }
}
