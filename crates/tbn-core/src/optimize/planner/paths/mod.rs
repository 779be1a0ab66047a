//! Most permissive reachability as clauses: an order of moves for each end that is reached, and a
//! trap space that excludes each of the others.

mod cube;
mod endpoint;
mod moves;

use self::endpoint::Endpoint;
use super::encoding::{Assumption, Encoding};
use crate::problem::completion::Completion;
use crate::problem::path_source::PathSource;
use crate::{Budget, Rng};

/// The most entries of all states in the clauses, which take 256 MB.
const MOST_ENTRIES: usize = 1 << 26;

impl<'a> Encoding<'a> {
    /// None if `budget` runs out.
    pub(super) fn add_paths(
        &mut self,
        guess: &Completion,
        rng: &mut Rng,
        budget: &mut Budget,
    ) -> Option<()> {
        let problem = self.problem;
        let is_transient = |row: usize| problem.evidence().rows()[row].is_transient;
        for start in PathSource::all_of(problem) {
            let from = self.end(start.row, guess)?;
            let (mut fixed_ends, mut excluded) = (Vec::new(), Vec::new());
            for &(at, path) in &start.paths {
                match (path.arrives(), is_transient(path.to)) {
                    (true, true) => {
                        let ends =
                            [(self.selector(Assumption::Path(at)), self.end(path.to, guess)?)];
                        self.add_moves(&from, &ends, true, rng, budget)?;
                    }
                    (true, false) => fixed_ends
                        .push((self.selector(Assumption::Path(at)), self.end(path.to, guess)?)),
                    (false, _) => excluded.push((at, path.to)),
                }
            }
            // A fixed point draws back every gene that moved, so all of them can share their moves.
            if !fixed_ends.is_empty() {
                self.add_moves(&from, &fixed_ends, false, rng, budget)?;
            }
            let only = start.only().next().map(|path| path.0);
            excluded.extend(
                only.into_iter().flat_map(|at| start.excluded(problem).map(move |row| (at, row))),
            );
            if only.is_none() && excluded.is_empty() {
                continue;
            }
            let cube = self.add_cube(&from, &[]);
            self.paths.ranges.extend(only.map(|at| (start.condition, at, cube)));
            for (at, row) in excluded {
                let mut exemptions = vec![!self.selector(Assumption::Path(at))];
                match is_transient(row) {
                    true => exemptions.push(self.add_unreachable([start.row, row], cube)),
                    false => exemptions.push(!self.selector(Assumption::Row(row))),
                }
                let outside = self.outside(cube, self.rows[row]?);
                self.sat.add(outside.into_iter().map(|reason| reason.1).chain(exemptions));
                self.pay(budget)?;
            }
        }
        Some(())
    }

    fn end(&self, row: usize, guess: &Completion) -> Option<Endpoint<'a>> {
        let entries = self.states[self.rows[row]?].clone();
        let mutant = &self.problem.evidence().rows()[row].mutant;
        Some(Endpoint { entries, first: guess.rows[row].clone()?, mutant })
    }

    /// Whether there is room for the states that further rounds and corners need.
    pub(super) fn has_room(&self) -> bool {
        self.paths.cubes.is_empty() || self.states.len() * self.functions.len() <= MOST_ENTRIES
    }

    /// Whether the moves of the last model can come in some order. If not, that is ruled out.
    pub(super) fn check_moves(&mut self) -> bool {
        let cycles: usize =
            self.paths.moves.iter().map(|moves| moves.forbid_cycles(&mut self.sat)).sum();
        cycles == 0
    }
}
