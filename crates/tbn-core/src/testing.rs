//! Builders and brute-force answers for the tests.

use std::cmp::Ordering;

use rand::RngExt;

use crate::{Decimal, Network, Rng, State, Targets, Tie};

pub fn genes(count: usize) -> Vec<String> {
    (0..count).map(|gene| format!("g{gene}")).collect()
}

pub fn targets(states: &[&str]) -> Targets {
    let parsed = states.iter().map(|state| state.parse().unwrap()).collect();
    Targets::unnamed(genes(states[0].len()), parsed).unwrap()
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

    /// The same dynamics with every number multiplied by `factor`, given by digits and exponent.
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
