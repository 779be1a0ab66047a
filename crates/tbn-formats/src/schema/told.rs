//! The roles that the user gives, as in `label=Ansatz,time=3,ignore=Platte`.

use std::cell::Cell;

use super::field::Role::{self, Expect, Gene, Group, Ignore, Label, Mutant, Replicate, Time};
use super::field::{Evidence, Field};
use crate::error::{Result, examples, refuse};
use crate::sheet::keyword;

const ROLES: [Role; 9] =
    [Label, Mutant, Expect, Time, Role::TREATMENT, Replicate, Group, Gene, Ignore];

/// The option `columns`. A heading applies to whichever of a command's tables has it, and a number
/// from 1 to the main one.
#[derive(Debug, Default)]
pub(crate) struct Told {
    /// Each with the name of its role, its column, and whether some table has had that.
    entries: Vec<(String, String, Cell<bool>)>,
}

/// The position among `fields` of the heading `name`, if need be in another case or punctuation.
pub(super) fn position(name: &str, fields: &[Field]) -> Option<usize> {
    let words = keyword(name);
    let alike = || fields.iter().position(|it| !words.is_empty() && keyword(&it.heading) == words);
    fields.iter().position(|field| field.heading == name).or_else(alike)
}

impl Field {
    /// The entry of the option that gives it this `role`, by its heading if the option can hold that.
    pub fn entry(&self, role: Role) -> String {
        let is_plain = !self.heading.contains([',', '=', '`', '\'', '"']);
        let name = if is_plain { self.heading.clone() } else { keyword(&self.heading) };
        let is_unclear = self.is_namesake || name.is_empty() || name.parse::<usize>().is_ok();
        let number = self.column.filter(|_| is_unclear);
        format!("{}={}", role.words()[0], number.map_or(name, |at| (at + 1).to_string()))
    }
}

impl Told {
    /// A column without a role has that of the one before, as in `ignore=a,b`.
    pub fn parse(text: &str) -> Self {
        let (mut entries, mut last) = (Vec::new(), "");
        for part in text.split(',').filter(|part| !part.trim().is_empty()) {
            let (role, column) = part.split_once('=').unwrap_or((last, part));
            entries.push((keyword(role), column.trim().into(), Cell::new(false)));
            last = role;
        }
        Self { entries }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.entries.iter().any(|entry| entry.0 == role.words()[0])
    }

    /// Gives those of the `fields` that it names their roles. The last word on a field counts.
    pub(super) fn apply(&self, fields: &mut [Field], takes_numbers: bool) -> Result<()> {
        for (name, column, is_used) in &self.entries {
            let Some(role) = ROLES.into_iter().find(|role| role.words()[0] == name) else {
                let roles = ROLES.map(|role| role.words()[0]).join(", ");
                let cause =
                    format!("the option `columns` gives `{column}` the unknown role `{name}`");
                return refuse(
                    cause,
                    format!("Write it as in `label=name,ignore=3`; the roles are {roles}"),
                );
            };
            let found = match column.parse::<usize>().map(|number| number.wrapping_sub(1)) {
                Ok(at) => fields.iter().position(|it| takes_numbers && it.column == Some(at)),
                Err(_) => position(column, fields),
            };
            if let Some(field) = found.map(|at| &mut fields[at]) {
                let has_names = role == Gene && field.cells.is_mostly_text();
                field.role = if has_names { Role::GeneNames } else { role };
                field.evidence = Evidence::Told;
                is_used.set(true);
            }
        }
        Ok(())
    }

    /// Refuses a column that no table has had. The remedy lists some of the `fields`.
    pub(super) fn check_used<'a>(&self, fields: impl Iterator<Item = &'a Field>) -> Result<()> {
        let Some((_, name, _)) = self.entries.iter().find(|it| !it.2.get()) else { return Ok(()) };
        let cause = format!("the option `columns` names the column `{name}`, which it lacks");
        let headings = examples(fields.map(|it| &it.heading).filter(|it| !it.is_empty()));
        refuse(cause, format!("Give a number from 1, or a heading; it has {headings}"))
    }

    /// The option to paste that adds the `role` of these `fields` to what was said already.
    pub fn offer(&self, role: Role, fields: &[&Field]) -> String {
        let said = self.entries.iter().map(|(role, column, _)| format!("{role}={column}"));
        let entries = Vec::from_iter(said.chain(fields.iter().map(|field| field.entry(role))));
        format!("the option `columns = {}`", entries.join(","))
    }

    /// A remedy that offers each of the `readings` of these `fields`.
    pub fn ask(&self, readings: &[Role], fields: &[&Field]) -> String {
        let subject = if fields.len() > 1 { "each" } else { "it" };
        let offer =
            |&role| format!("{} if {subject} {}", self.offer(role, fields), role.words()[1]);
        format!("Pass {}", Vec::from_iter(readings.iter().map(offer)).join(", or "))
    }
}
