//! The paths of a problem, grouped by the row that they leave.

use std::collections::HashMap;

use crate::{Path, Problem, Reachable};

/// A row with all the paths that leave it.
pub(crate) struct PathSource {
    pub row: usize,
    /// The position of its condition.
    pub condition: usize,
    /// Each path with its position.
    pub paths: Vec<(usize, Path)>,
}

impl PathSource {
    /// In the order of the conditions.
    pub fn all_of(problem: &Problem) -> Vec<Self> {
        let mut leaving: HashMap<usize, Vec<(usize, Path)>> = HashMap::new();
        for (at, &path) in problem.evidence().paths().iter().enumerate() {
            leaving.entry(path.from).or_default().push((at, path));
        }
        let conditions = problem.conditions.iter().enumerate();
        let rows = conditions.flat_map(|(at, own)| {
            own.transient.iter().chain(&own.wanted).map(move |&row| (at, row))
        });
        rows.filter_map(|(condition, row)| {
            Some(Self { row, condition, paths: leaving.remove(&row)? })
        })
        .collect()
    }

    /// Its `yes` and `only` paths.
    pub fn arriving(&self) -> impl Iterator<Item = &(usize, Path)> {
        self.paths.iter().filter(|path| path.1.arrives())
    }

    /// Its `only` paths.
    pub fn only(&self) -> impl Iterator<Item = &(usize, Path)> {
        self.paths.iter().filter(|path| path.1.expect == Reachable::Only)
    }

    /// If it has `only` paths, the other wanted rows of its condition, which it must not reach.
    pub fn excluded<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = usize> + 'a {
        let wanted = self.only().take(1).flat_map(|_| &problem.conditions[self.condition].wanted);
        wanted.copied().filter(|&row| self.only().all(|path| path.1.to != row))
    }

    /// Each row that it must reach or must not, and which of the two.
    pub fn ends<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = (usize, bool)> + 'a {
        let named = self.paths.iter().map(|(_, path)| (path.to, path.arrives()));
        named.chain(self.excluded(problem).map(|row| (row, false)))
    }
}
