//! Gives every field of a table one role. Only what has no other is a gene.

use std::collections::{HashMap, HashSet};

use super::annotation::Topic;
use super::grid::Grid;
use super::metadata::{Metadata, names_samples};
use super::purpose::Purpose;
use super::treatment_columns::{Effect, TreatmentSearch, numbered};
use super::words::{self, Heading};
use crate::error::{Fault, examples, excerpt};
use crate::mutant::{held_amounts, holds_genes};
use crate::sheet::keyword;

pub(super) const HEAD_AS_MUTANT: &str =
    "If it gives each row's mutant, head it `mutant` and write each as in `AG=0`";
/// Headings that no gene has, so that they count even over 0 and 1 alone.
const NEVER_GENES: [&str; 10] = [
    "replicate",
    "batch",
    "cluster",
    "leiden",
    "louvain",
    "sample",
    "donor",
    "time",
    "timepoint",
    "experiment",
];

/// What a field says of each record.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Role {
    /// The value of a gene.
    Gene,
    About(Topic),
    /// In a table of levels, the amount of one treatment.
    Treatment(Effect),
    /// The group that it belongs to, such as a tissue. Records of different ones are no replicates.
    Group,
    /// Nothing that counts: which replicate it is, or the error of a level.
    Skipped,
}

fn fields_with(roles: &[Role], test: fn(&Role) -> bool) -> Vec<usize> {
    (0..roles.len()).filter(|&field| test(&roles[field])).collect()
}

/// Finds the role of each of the fields of `grid`, which have these `headings`.
pub(super) struct RoleSearch<'a> {
    pub grid: &'a Grid<'a>,
    pub headings: &'a [&'a str],
    pub purpose: Purpose<'a>,
    /// Whether the corner cell is the file's own.
    pub has_own_corner: bool,
}

impl<'a> RoleSearch<'a> {
    pub fn roles(&self, notes: &mut Vec<String>) -> Result<Vec<Role>, Fault> {
        let roles = (0..self.headings.len()).map(|field| self.role(field, notes));
        let mut roles: Vec<Role> = roles.collect::<Result<_, _>>()?;
        self.refuse_repeated_topics(&roles)?;
        self.refuse_split_readouts()?;
        for (field, effect) in self.treatments(&roles) {
            roles[field] = Role::Treatment(effect);
        }
        if let Some(field) = self.crossed_factor(&roles) {
            let is_time = words::heads_steps(self.headings[field])
                && !roles.contains(&Role::About(Topic::Time));
            notes.extend(
                is_time.then(|| format!("`{}` was read as `time`", excerpt(self.headings[field]))),
            );
            roles[field] = if is_time { Role::About(Topic::Time) } else { Role::Group };
        }
        let named = |test| {
            let quoted = |field: usize| format!("`{}`", excerpt(self.headings[field]));
            let names: Vec<String> = fields_with(&roles, test).into_iter().map(quoted).collect();
            (!names.is_empty()).then(|| examples(names))
        };
        notes.extend(named(|role| matches!(role, Role::Treatment(_))).map(|names| {
            format!("read as treatments, and not as readouts: {names}; to say otherwise, write every treatment under `mutant`")
        }));
        notes.extend(named(|role| matches!(role, Role::Group | Role::Skipped)).map(|names| {
            format!("read as descriptions of the samples, and not as genes: {names}; rename any that is one")
        }));
        Ok(roles)
    }

    fn cells(&self, field: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.grid.cells(field)
    }

    fn has_values(&self, field: usize) -> bool {
        self.cells(field).all(|cell| self.purpose.is_value(cell) || words::is_unknown(cell))
            && self.cells(field).any(|cell| !words::is_blank(cell) && !words::is_dash(cell))
    }

    fn has_fractions(&self, field: usize) -> bool {
        self.cells(field).filter_map(words::number).any(|number| number.fract() != 0.0)
    }

    /// Its role, as far as the field shows that by itself.
    fn role(&self, field: usize, notes: &mut Vec<String>) -> Result<Role, Fault> {
        let name = self.headings[field];
        let is_known = self.purpose.known.contains(name);
        let mut topics = self.purpose.annotations.iter().copied();
        match topics.find(|topic| topic.may_be(name, self.cells(field))) {
            Some(Topic::Series | Topic::Time | Topic::CellLine) if is_known => Ok(Role::Gene),
            Some(_) if is_known && self.has_values(field) => Ok(Role::Gene),
            // It says that something was done, but not to which gene.
            Some(Topic::Mutant)
                if self.has_values(field)
                    && self.purpose.levels.is_some()
                    && !self.has_fractions(field) =>
            {
                Ok(Role::Group)
            }
            Some(Topic::Mutant) if self.has_values(field) => {
                notes.push(format!(
                    "`{name}` has only values, so it was read as a gene. {HEAD_AS_MUTANT}"
                ));
                Ok(Role::Gene)
            }
            Some(topic) => {
                if !name.eq_ignore_ascii_case(topic.name()) {
                    notes.push(format!("`{name}` was read as `{}`", topic.name()));
                }
                Ok(Role::About(topic))
            }
            None if is_known || self.purpose.has_steps() => Ok(Role::Gene),
            None if self.purpose.levels.is_some() => Ok(self.among_levels(field)),
            None => self.among_states(field),
        }
    }

    fn among_levels(&self, field: usize) -> Role {
        let (name, cells) = (self.headings[field], self.cells(field));
        let is_text = cells.clone().any(words::is_text)
            && cells.clone().all(|cell| {
                words::is_text(cell) || words::is_unknown(cell) || words::is_dash(cell)
            });
        let has_doses = cells.clone().any(|cell| cell.contains('='))
            && cells.clone().all(|cell| held_amounts(cell).is_ok());
        let has_fractions = self.has_fractions(field);
        let is_readout = |name: &str| self.headings.iter().any(|other| keyword(other) == name);
        // NO is nitric oxide.
        let is_index = words::heading(name) == Heading::Index && !["", "NO"].contains(&name);
        match Metadata::of(name) {
            _ if self.purpose.levels.is_some_and(|known| known.has(name)) => Role::Gene,
            _ if words::statistic_of(name).is_some_and(|it| it.is_empty() || is_readout(&it)) => {
                Role::Skipped
            }
            Some(Metadata::Dose) => Role::Group,
            _ if is_text && names_samples(name) => Role::Group,
            Some(Metadata::Replicate) if !has_fractions => Role::Skipped,
            Some(Metadata::Group) if !has_fractions => Role::Group,
            None if is_index && !has_fractions => Role::Skipped,
            _ if is_text && has_doses => Role::About(Topic::Mutant),
            _ if is_text => Role::Group,
            _ => Role::Gene,
        }
    }

    fn among_states(&self, field: usize) -> Result<Role, Fault> {
        let name = self.headings[field];
        let is_never_a_gene =
            keyword(name).split(' ').any(|it| NEVER_GENES.contains(&it.trim_end_matches('s')));
        let is_time = Topic::Time.is_headed(name);
        let describes = is_time
            || Topic::CellLine.is_headed(name)
            || Metadata::of(name).is_some_and(|it| it != Metadata::Figure);
        if !describes
            || self.has_values(field) && !is_never_a_gene
            || self.cells(field).all(words::is_unknown)
        {
            return Ok(Role::Gene);
        }
        let other = self.cells(field).position(|cell| cell != self.grid.cell(0, field));
        match other.filter(|_| is_time || Metadata::of(name) == Some(Metadata::Dose)) {
            Some(record) => Err(self.grid.annotation(record, field).blame(Fault::new(
                format!("its rows differ in `{}`, but each would be read as a stable state", excerpt(name)),
                "Give consecutive steps as the option `series`, and levels at doses and times to `tbn fit`; or remove the column. If it is a gene, rename it",
            ))),
            None => Ok(Role::Skipped),
        }
    }

    /// Beside a `series`, a `replicate` might part it further. Only mutants add up.
    fn refuse_repeated_topics(&self, roles: &[Role]) -> Result<(), Fault> {
        for &topic in self.purpose.annotations.iter().filter(|&&it| it != Topic::Mutant) {
            let mut fields = (0..roles.len()).filter(|&field| roles[field] == Role::About(topic));
            if let Some((first, second)) = fields.next().zip(fields.next()) {
                let [first, other] = [first, second].map(|field| excerpt(self.headings[field]));
                let cause = format!("`{first}` and `{other}` both stand for `{}`", topic.name());
                let fault = Fault::new(cause, "Put what they say into one");
                return Err(self.grid.annotation(0, second).blame(fault));
            }
        }
        Ok(())
    }

    /// Refuses `erk rep1` beside `erk rep2`, and `erk 5 min` beside `erk 30 min`.
    fn refuse_split_readouts(&self) -> Result<(), Fault> {
        let Some(known) = self.purpose.levels else { return Ok(()) };
        let mut firsts = HashMap::new();
        for (field, &name) in self.headings.iter().enumerate().filter(|it| !known.has(it.1)) {
            let Some(first) =
                words::without_replicate_or_time(name).and_then(|it| firsts.insert(it, name))
            else {
                continue;
            };
            let cause =
                format!("`{}` and `{}` seem to be one readout", excerpt(first), excerpt(name));
            let remedy =
                "Give it one column, and each replicate or time a row, with a column headed `time`";
            return Err(self.grid.annotation(0, field).blame(Fault::new(cause, remedy)));
        }
        Ok(())
    }

    /// Numbers the records that are alike in their mutants, times, cell lines and treatments.
    fn conditions(&self, roles: &[Role]) -> Vec<usize> {
        let described =
            fields_with(roles, |role| matches!(role, Role::About(_) | Role::Treatment(_)));
        let labels = self.grid.labels().1.unwrap_or_default();
        let condition = |record: usize| {
            let mutant = labels.get(record).filter(|label| held_amounts(label).is_ok());
            (mutant, Vec::from_iter(described.iter().map(|&it| self.grid.cell(record, it))))
        };
        numbered((0..self.grid.records()).map(condition))
    }

    fn treatments(&self, roles: &[Role]) -> Vec<(usize, Effect)> {
        let Some(known) = self.purpose.levels else { return Vec::new() };
        let search = TreatmentSearch {
            grid: self.grid,
            headings: self.headings,
            known,
            has_mutants: roles.contains(&Role::About(Topic::Mutant))
                || self.grid.labels().1.into_iter().flatten().any(holds_genes),
            is_own: self.has_own_corner
                && self.grid.layout.corner() == "state"
                && self.headings[0] == "mutant",
        };
        search.among(&fields_with(roles, |role| *role == Role::Gene), self.conditions(roles))
    }

    /// Among levels, a field that has the same few numbers in every condition. Measurements do not
    /// repeat so, whatever the heading.
    fn crossed_factor(&self, roles: &[Role]) -> Option<usize> {
        let (known, conditions) = (self.purpose.levels?, self.conditions(roles));
        let count = Some(conditions.iter().max()? + 1)
            .filter(|&it| it > 1 && 2 * it <= conditions.len())?;
        let is_crossed = |&field: &usize| {
            let values: HashSet<&str> = self.cells(field).collect();
            let pairs = || conditions.iter().zip(self.cells(field)).collect::<HashSet<_>>().len();
            !known.has(self.headings[field])
                && values.len() > 1
                && values.iter().any(|it| words::number(it).is_some_and(|number| number > 1.0))
                && pairs() == count * values.len()
        };
        let genes = fields_with(roles, |role| *role == Role::Gene);
        genes.iter().copied().filter(|_| genes.len() > 1).find(is_crossed)
    }
}
