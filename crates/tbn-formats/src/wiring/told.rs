//! The columns of a table of edges that the user names, as in `source=TF,target=gene,sign=effect`.

use super::roles::plain;
use crate::error::{Fault, Result, examples, refuse};
use crate::sheet::SheetRow;

/// Each is a heading, or a number from 1.
#[derive(Default)]
pub(super) struct NamedColumns<'a> {
    pub source: Option<&'a str>,
    pub target: Option<&'a str>,
    /// `none` says that there are no signs.
    pub sign: Option<&'a str>,
}

impl<'a> NamedColumns<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut told = Self::default();
        for part in text.split(',') {
            let (role, column) = part.split_once('=').unwrap_or_default();
            let slot = match plain(role).as_str() {
                "source" => &mut told.source,
                "target" => &mut told.target,
                "sign" => &mut told.sign,
                _ => &mut Some(""),
            };
            if slot.replace(column.trim()).is_some() || column.trim().is_empty() {
                return refuse(
                    format!("`{part}` in the option `edge_columns` is not understood"),
                    "Give source, target or sign once each, with a heading or a number, as in `source=TF,target=2,sign=none`",
                );
            }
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
pub(super) fn column(name: &str, first: &SheetRow) -> Result<usize> {
    let alike = || first.cells().position(|cell| plain(cell) == plain(name));
    let by_heading = || first.cells().position(|cell| cell == name).or_else(alike);
    let by_number = |number: usize| number.checked_sub(1).filter(|&at| at < first.width());
    number(name).map_or_else(by_heading, by_number).ok_or_else(|| {
        let cause = format!("the option `edge_columns` names the column `{name}`, which it lacks");
        let (last, headings) = (first.width(), examples(first.cells()));
        let remedy = format!("Give a number from 1 to {last}, or one of {headings}");
        Fault::new(cause, remedy).on_line(first.line)
    })
}
