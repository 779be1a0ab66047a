//! Minimum-cost assignment by shortest augmenting paths, as in the Hungarian method.
//!
//! Rows have few choices each, so the lists are sparse, and a row may stay unmatched at a cost.

/// A state that a row may take, by position, and what that costs.
pub(super) type Choice = (u32, i32);

const NONE: u32 = u32::MAX;

/// The buffers of the search, with the dual potentials of the states.
#[derive(Default)]
pub(super) struct AssignmentSolver {
    /// Each state's row, and each row's choice. A row that does without has its own extra state.
    owners: Vec<u32>,
    taken: Vec<Choice>,
    potentials: Vec<i32>,
    /// The states that the search has reached, each with its distance, the row that reached it, and
    /// what that row would pay for it.
    frontier: Vec<(u32, i32, u32, i32)>,
    settled: Vec<(u32, i32, u32, i32)>,
    pub steps: u64,
    /// After so many steps no more room is made for a row, so the result need not be the cheapest.
    most_steps: Option<u64>,
}

impl AssignmentSolver {
    /// A solver that settles for less after `most_steps` of work.
    pub fn within(most_steps: u64) -> Self {
        Self { most_steps: Some(most_steps), ..Self::default() }
    }

    /// The least total cost when each row takes one of its `choices` that is `open`, or stays
    /// `unmatched` at that cost, and no two rows take the same.
    pub fn solve(
        &mut self,
        choices: &[Vec<Choice>],
        open: &[bool],
        unmatched: impl Fn(usize) -> i32,
    ) -> i32 {
        let states = open.len() + choices.len();
        self.owners.clear();
        self.owners.resize(states, NONE);
        self.potentials.clear();
        self.potentials.resize(states, 0);
        self.taken.clear();
        let options = |row: usize| {
            let open_choices =
                choices[row].iter().copied().filter(|choice| open[choice.0 as usize]);
            open_choices.chain([((open.len() + row) as u32, unmatched(row))])
        };
        for (row, own) in choices.iter().enumerate() {
            let cheapest =
                options(row).min_by_key(|&(state, cost)| cost + self.potentials[state as usize]);
            let cheapest = cheapest.expect("a row can always do without");
            self.taken.push(cheapest);
            self.steps += 4 + own.len() as u64;
            match self.owners[cheapest.0 as usize] {
                NONE => self.owners[cheapest.0 as usize] = row as u32,
                _ if self.most_steps.is_some_and(|most| self.steps > most) => {
                    self.taken[row] = ((open.len() + row) as u32, unmatched(row));
                }
                _ => self.augment(row, options),
            }
        }
        self.taken.iter().map(|choice| choice.1).sum()
    }

    /// Finds the cheapest chain of moves that makes room for `start`, and makes them.
    fn augment<I: Iterator<Item = Choice>>(&mut self, start: usize, options: impl Fn(usize) -> I) {
        self.frontier.clear();
        self.settled.clear();
        let (mut row, mut base) = (start, 0);
        let total = loop {
            for (state, cost) in
                options(row).filter(|option| self.settled.iter().all(|known| known.0 != option.0))
            {
                let reached =
                    (state, base + cost + self.potentials[state as usize], row as u32, cost);
                match self.frontier.iter_mut().find(|known| known.0 == state) {
                    Some(known) if reached.1 < known.1 => *known = reached,
                    Some(_) => {}
                    None => self.frontier.push(reached),
                }
                self.steps += (self.frontier.len() + self.settled.len()) as u64;
            }
            // Among equals a free state ends the search soonest.
            let key = |&at: &usize| {
                (self.frontier[at].1, self.owners[self.frontier[at].0 as usize] != NONE)
            };
            let nearest = (0..self.frontier.len())
                .min_by_key(key)
                .expect("the first row's extra state is free");
            let (state, distance, ..) = self.frontier[nearest];
            self.settled.push(self.frontier.swap_remove(nearest));
            match self.owners[state as usize] {
                NONE => break distance,
                owner => row = owner as usize,
            }
            base = distance - self.taken[row].1 - self.potentials[state as usize];
        };
        let mut freed = self.settled.last().map(|last| last.0);
        for &(state, distance, row, cost) in self.settled.iter().rev() {
            self.potentials[state as usize] += total - distance;
            if freed == Some(state) {
                self.owners[state as usize] = row;
                let (given_up, _) = std::mem::replace(&mut self.taken[row as usize], (state, cost));
                freed = (row as usize != start).then_some(given_up);
            }
        }
    }

    /// After [`solve`](Self::solve) over this many `states`, the one that each row took.
    pub fn taken(&self, states: usize) -> impl Iterator<Item = Option<usize>> + '_ {
        self.taken.iter().map(move |choice| Some(choice.0 as usize).filter(|&state| state < states))
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    fn brute_force(choices: &[Vec<Choice>], open: &mut [bool], without: &[i32]) -> i32 {
        let Some((own, rest)) = choices.split_first() else { return 0 };
        let mut least = without[0] + brute_force(rest, open, &without[1..]);
        for &(state, cost) in own {
            if std::mem::replace(&mut open[state as usize], false) {
                least = least.min(cost + brute_force(rest, open, &without[1..]));
                open[state as usize] = true;
            }
        }
        least
    }

    #[test]
    fn the_cost_is_the_least_that_brute_force_finds() {
        let (mut rng, mut assignment) = (crate::seeded(4), AssignmentSolver::default());
        for _ in 0..2000 {
            let (rows, states) = (rng.random_range(0..7), rng.random_range(0..6));
            let mut choice = |state| rng.random_bool(0.7).then(|| (state, rng.random_range(-5..5)));
            let choices: Vec<Vec<Choice>> =
                (0..rows).map(|_| (0..states).filter_map(&mut choice).collect()).collect();
            let mut open: Vec<bool> = (0..states).map(|_| rng.random_bool(0.8)).collect();
            let without: Vec<i32> = (0..rows).map(|_| rng.random_range(0..9)).collect();
            let cost = assignment.solve(&choices, &open, |row| without[row]);
            assert_eq!(cost, brute_force(&choices, &mut open, &without));
            let taken: Vec<usize> = assignment.taken(open.len()).flatten().collect();
            assert!(
                taken
                    .iter()
                    .enumerate()
                    .all(|(at, state)| open[*state] && !taken[..at].contains(state))
            );
        }
    }
}
