//! Builders and brute-force answers for the tests.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use rand::RngExt;

use crate::{Decimal, Evidence, Mutant, Network, Problem, Rng, State, Tie};

pub fn genes(count: usize) -> Vec<String> {
    (0..count).map(|gene| format!("g{gene}")).collect()
}

pub fn problem(states: &[&str]) -> Problem {
    let parsed = states.iter().map(|state| state.parse().unwrap()).collect();
    Problem::new(Evidence::of_states(genes(states[0].len()), parsed).unwrap())
}

pub fn network(weights: &[&[&str]], thresholds: &[&str], tie: Tie) -> Network {
    let parse = |row: &[&str]| row.iter().map(|number| number.parse().unwrap()).collect::<Vec<_>>();
    let rows = weights.iter().map(|row| parse(row));
    Network::new(genes(thresholds.len()), rows, parse(thresholds), tie).unwrap()
}

/// A network of small integers, rich in ties, with an update that shares no code with the crate.
pub struct Plain {
    pub weights: Vec<Vec<i64>>,
    pub thresholds: Vec<i64>,
    pub tie: Tie,
}

impl Plain {
    pub fn random(rng: &mut Rng) -> Self {
        let genes = rng.random_range(1..=10);
        let density = rng.random_range(0.1..1.0);
        let mut weight = || if rng.random_bool(density) { rng.random_range(-2..=3) } else { 0 };
        Self {
            weights: (0..genes).map(|_| (0..genes).map(|_| weight()).collect()).collect(),
            thresholds: (0..genes).map(|_| rng.random_range(-1..=2)).collect(),
            tie: [Tie::On, Tie::Off, Tie::Keep][rng.random_range(0..3)],
        }
    }

    /// This network with every number multiplied by `factor`, given by digits and exponent.
    pub fn scaled(&self, digits: i128, exponent: i32) -> Network {
        let scale = |row: &Vec<i64>| -> Vec<Decimal> {
            let spell = |&number| format!("{}e{exponent}", i128::from(number) * digits);
            row.iter().map(|number| spell(number).parse().unwrap()).collect()
        };
        let names = genes(self.thresholds.len());
        Network::new(names, self.weights.iter().map(scale), scale(&self.thresholds), self.tie)
            .unwrap()
    }

    /// The network in tenths, and in numbers too long for machine integers.
    pub fn networks(&self) -> [Network; 2] {
        [self.scaled(1, -1), self.scaled(123_456_789_123_456_789_123_456_789, -20)]
    }

    pub fn states(&self) -> impl Iterator<Item = State> + use<> {
        let genes = self.thresholds.len();
        (0..1 << genes).map(move |index| State::from_index(index, genes))
    }

    pub fn step(&self, state: &State) -> State {
        let next = |gene: usize| {
            let on = self.weights.iter().zip(state.values()).filter(|(_, on)| *on);
            match on.map(|(row, _)| row[gene]).sum::<i64>().cmp(&self.thresholds[gene]) {
                Ordering::Equal => self.tie == Tie::On || self.tie == Tie::Keep && state.get(gene),
                order => order == Ordering::Greater,
            }
        };
        (0..state.genes()).map(next).collect()
    }

    pub fn fixed_points(&self) -> Vec<State> {
        let mut fixed: Vec<_> = self.states().filter(|state| self.step(state) == *state).collect();
        fixed.sort();
        fixed
    }

    /// The sorted states of the attractor that `start` ends in.
    pub fn attractor_of(&self, start: State) -> Vec<State> {
        let mut path = vec![start];
        loop {
            let next = self.step(&path[path.len() - 1]);
            if let Some(entry) = path.iter().position(|state| *state == next) {
                let mut attractor = path.split_off(entry);
                attractor.sort();
                return attractor;
            }
            path.push(next);
        }
    }
}

/// Trap spaces and reachability by their definitions, over every state. A cube is spelled with `*`.
impl Plain {
    /// Two or three regulators a gene, and few constants, so that much keeps moving.
    pub fn sparse(genes: usize, rng: &mut Rng) -> Self {
        let (mut weights, mut thresholds) = (vec![vec![0; genes]; genes], Vec::new());
        for target in 0..genes {
            for _ in 0..rng.random_range(2..=3) {
                weights[rng.random_range(0..genes)][target] =
                    [-2, -1, 1, 1, 2][rng.random_range(0..5)];
            }
            let sum = |part: fn(i64, i64) -> i64| {
                weights.iter().map(|row| part(row[target], 0)).sum::<i64>()
            };
            thresholds.push(rng.random_range(sum(i64::min) + 1..=sum(i64::max)));
        }
        Self { weights, thresholds, tie: [Tie::On, Tie::On, Tie::Keep][rng.random_range(0..3)] }
    }

    pub fn under(&self, mutant: &Mutant) -> Self {
        let (mut weights, mut thresholds) = (self.weights.clone(), self.thresholds.clone());
        for &(gene, on) in mutant.held() {
            weights.iter_mut().for_each(|row| row[gene] = 0);
            thresholds[gene] = if on { -1 } else { 1 };
        }
        Self { weights, thresholds, tie: self.tie }
    }

    /// Each state's successor, both as indices.
    fn table(&self) -> Vec<usize> {
        self.states().map(|state| self.step(&state).words()[0] as usize).collect()
    }

    /// For each state by index, the genes that change in its smallest trap space.
    fn changing(&self) -> Vec<usize> {
        let table = self.table();
        let widen = |state: usize| {
            let mut free = 0;
            loop {
                let inside = (0..table.len()).filter(|other| (other ^ state) & !free == 0);
                match inside.fold(free, |free, other| free | (table[other] ^ state)) {
                    wider if wider == free => return free,
                    wider => free = wider,
                }
            }
        };
        (0..table.len()).map(widen).collect()
    }

    /// The minimal trap spaces, or with a `start` those in its smallest trap space.
    pub fn trap_spaces(&self, start: Option<&State>) -> BTreeSet<String> {
        let changing = self.changing();
        let around = |state: usize| {
            let free = changing[state];
            (0..changing.len()).filter(move |other| (other ^ state) & !free == 0)
        };
        let spell = |state: usize| -> String {
            let symbol = |gene: usize| {
                ['0', '1', '*', '*'][(state >> gene & 1) + 2 * (changing[state] >> gene & 1)]
            };
            (0..self.thresholds.len()).map(symbol).collect()
        };
        let states: Vec<usize> = start.map_or((0..changing.len()).collect(), |start| {
            around(start.words()[0] as usize).collect()
        });
        let is_minimal =
            |&state: &usize| around(state).all(|other| changing[other] == changing[state]);
        states.into_iter().filter(is_minimal).map(spell).collect()
    }

    /// The states that follow `state` when one unstable gene flips.
    pub fn flips(&self, state: &State) -> Vec<State> {
        let flip = |gene: usize| State::from_index(state.words()[0] ^ 1 << gene, state.genes());
        state.differences(&self.step(state)).map(flip).collect()
    }

    /// The states that `start` reaches when one gene flips at a time.
    pub fn asynchronous_future(&self, start: &State) -> BTreeSet<State> {
        let (mut todo, mut seen) = (vec![start.clone()], BTreeSet::from([start.clone()]));
        while let Some(state) = todo.pop() {
            todo.extend(self.flips(&state).into_iter().filter(|next| seen.insert(next.clone())));
        }
        seen
    }

    /// The states that `start` reaches under most permissive updates.
    pub fn reachable(&self, start: &State) -> BTreeSet<State> {
        let indices = reachable(&self.table(), start.words()[0] as usize);
        indices.into_iter().map(|index| State::from_index(index as u64, start.genes())).collect()
    }
}

/// The states that `start` reaches when a gene may be rising or falling, and is then read as either
/// value: the definition of most permissive updates. `table` has each state's successor, by index.
pub fn reachable(table: &[usize], start: usize) -> BTreeSet<usize> {
    // Each gene's value or heading, and the genes that are on their way.
    let (mut todo, mut seen) = (vec![(start, 0)], BTreeSet::from([(start, 0)]));
    while let Some((values, moving)) = todo.pop() {
        let readings = (0..table.len()).filter(|state| (state ^ values) & !moving == 0);
        let may_turn = readings.fold(0, |turning, state| turning | (table[state] ^ values));
        for bit in (0..table.len().ilog2()).map(|gene| 1 << gene) {
            let turned = (may_turn & bit != 0).then_some((values ^ bit, moving | bit));
            let next = turned.into_iter().chain([(values, moving & !bit)]);
            todo.extend(next.filter(|&next| seen.insert(next)));
        }
    }
    seen.into_iter().filter(|&(_, moving)| moving == 0).map(|(values, _)| values).collect()
}
