//! The columns of a table of edges that the user names, as in `source=TF,target=gene,sign=effect`.

use super::roles::plain;
use crate::error::{Fault, examples, excerpt};
use crate::sheet::SheetRow;

pub(super) const EXAMPLE: &str = "the option `edge_columns = source=…,target=…,sign=…`";

/// Each is a heading, or a number from 1.
#[derive(Default)]
pub(super) struct NamedColumns<'a> {
    pub source: Option<&'a str>,
    pub target: Option<&'a str>,
    /// `none` says that there are no signs.
    pub sign: Option<&'a str>,
}

impl<'a> NamedColumns<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Fault> {
        let mut told = Self::default();
        for part in text.split(',') {
            let (role, column) = part.split_once('=').unwrap_or_default();
            let slot = match plain(role).as_str() {
                "source" => Some(&mut told.source),
                "target" => Some(&mut told.target),
                "sign" => Some(&mut told.sign),
                _ => None,
            };
            let Some(slot) = slot.filter(|slot| slot.is_none() && !column.trim().is_empty()) else {
                return Err(Fault::new(
                    format!("`{}` in the option `edge_columns` is not understood", excerpt(part)),
                    "Give source, target or sign once each, with a heading or a number, as in `source=TF,target=2,sign=none`",
                ));
            };
            *slot = Some(column.trim());
        }
        Ok(told)
    }

    pub fn has_no_signs(&self) -> bool {
        self.sign.is_some_and(|sign| sign.eq_ignore_ascii_case("none"))
    }

    /// The headings that the header must have.
    pub fn headings(&self) -> impl Iterator<Item = &'a str> {
        let sign = self.sign.filter(|_| !self.has_no_signs());
        [self.source, self.target, sign].into_iter().flatten().filter(|name| number(name).is_none())
    }
}

fn number(name: &str) -> Option<usize> {
    name.parse().ok()
}

/// The column that `name` stands for, in a table whose first row is `first`.
pub(super) fn column(name: &str, first: &SheetRow) -> Result<usize, Fault> {
    let by_heading = || {
        let alike = || first.cells().position(|cell| plain(cell) == plain(name));
        first.cells().position(|cell| cell == name).or_else(alike)
    };
    let by_number = |number: usize| number.checked_sub(1).filter(|&at| at < first.width());
    number(name).map_or_else(by_heading, by_number).ok_or_else(|| {
        Fault::at(
            first.line,
            format!(
                "the option `edge_columns` names the column `{}`, which it lacks",
                excerpt(name)
            ),
            format!(
                "Give a number from 1 to {}, or one of {}",
                first.width(),
                examples(first.cells())
            ),
        )
    })
}
