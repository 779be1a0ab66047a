//! Paths: which row turns into which, under most permissive updates.

use std::collections::HashMap;

use serde::Serialize;
use strum::IntoStaticStr;

use crate::{Error, PathFlaw, Row};

/// What a path says of its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Reachable {
    /// Some order and speed of updates leads there.
    Yes,
    /// None does.
    No,
    /// One does, and the start reaches no fixed point but the ends of its `Only` paths.
    Only,
}

impl Reachable {
    /// The word for it in a file.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The claim that one row can, or cannot, turn into another of the same condition.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Path {
    /// The position of the row at its start.
    pub from: usize,
    /// The position of the row at its end.
    pub to: usize,
    /// Whether the end is reached.
    pub expect: Reachable,
}

impl Path {
    /// The path between the rows at these positions.
    pub fn new(from: usize, to: usize, expect: Reachable) -> Self {
        Self { from, to, expect }
    }

    /// Whether its end must be reached.
    pub fn arrives(&self) -> bool {
        self.expect != Reachable::No
    }
}

pub(super) fn check(paths: &[Path], rows: &[Row]) -> Result<(), Error> {
    let mut firsts = HashMap::new();
    for (at, path) in paths.iter().enumerate() {
        let first = *firsts.entry((path.from, path.to)).or_insert(at);
        let flaw = match rows.get(path.from).zip(rows.get(path.to)) {
            None => PathFlaw::UnknownRow,
            Some((from, to)) if from.is_absent || to.is_absent => PathFlaw::AbsentRow,
            Some((from, to)) if from.mutant != to.mutant => PathFlaw::TwoConditions,
            Some((_, to)) if to.is_transient && path.expect == Reachable::Only => {
                PathFlaw::TransientEnd
            }
            _ if path.from == path.to && !path.arrives() => PathFlaw::NotToItself,
            _ if paths[first].arrives() != path.arrives() => PathFlaw::Opposes(first),
            _ => continue,
        };
        return Err(Error::BadPath { path: at, flaw });
    }
    Ok(())
}
