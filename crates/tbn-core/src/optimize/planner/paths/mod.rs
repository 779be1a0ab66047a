//! The paths as clauses: moves that lead to each end that is reached, and cubes that keep the others out.

mod cube;
mod endpoint;
mod moves;

use self::endpoint::End;
use super::encoding::{Encoding, Premise};
use crate::problem::completion::Completion;
use crate::problem::path_source::Start;
use crate::{Budget, Rng};

/// The most cells of all states in the clauses, which take 256 MB.
const MOST_CELLS: usize = 1 << 26;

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
        for start in Start::all_of(problem) {
            let from = self.end(start.row, guess)?;
            let (mut fixed_ends, mut barred) = (Vec::new(), Vec::new());
            for &(at, path) in &start.paths {
                match (path.arrives(), is_transient(path.to)) {
                    (true, true) => {
                        let ends = [(self.guard(Premise::Path(at)), self.end(path.to, guess)?)];
                        self.add_moves(&from, &ends, true, rng, budget)?;
                    }
                    (true, false) => {
                        fixed_ends.push((self.guard(Premise::Path(at)), self.end(path.to, guess)?))
                    }
                    (false, _) => barred.push((at, path.to)),
                }
            }
            // A fixed point draws back every gene that moved, so all of them can share their moves.
            if !fixed_ends.is_empty() {
                self.add_moves(&from, &fixed_ends, false, rng, budget)?;
            }
            let only = start.only().next().map(|path| path.0);
            barred.extend(
                only.into_iter().flat_map(|at| start.barred(problem).map(move |row| (at, row))),
            );
            if only.is_none() && barred.is_empty() {
                continue;
            }
            let cube = self.add_cube(&from, &[]);
            self.paths.ranges.extend(only.map(|at| (start.condition, at, cube)));
            for (at, row) in barred {
                let mut excuses = vec![!self.guard(Premise::Path(at))];
                match is_transient(row) {
                    true => excuses.push(self.add_barrier([start.row, row], cube)),
                    false => excuses.push(!self.guard(Premise::Row(row))),
                }
                let outside = self.outside(cube, self.rows[row]?);
                self.sat.add(outside.into_iter().map(|reason| reason.1).chain(excuses));
                self.pay(budget)?;
            }
        }
        Some(())
    }

    fn end(&self, row: usize, guess: &Completion) -> Option<End<'a>> {
        let (cells, mutant) =
            (self.states[self.rows[row]?].clone(), &self.problem.evidence().rows()[row].mutant);
        Some(End { cells, first: guess.rows[row].clone()?, mutant })
    }

    /// Whether there is room for the states that further rounds and corners need.
    pub(super) fn has_room(&self) -> bool {
        self.paths.cubes.is_empty() || self.states.len() * self.functions.len() <= MOST_CELLS
    }

    /// Whether the moves of the last model can come in some order. If not, that is ruled out.
    pub(super) fn check_moves(&mut self) -> bool {
        let rings: usize =
            self.paths.moves.iter().map(|moves| moves.forbid_rings(&mut self.sat)).sum();
        rings == 0
    }
}
