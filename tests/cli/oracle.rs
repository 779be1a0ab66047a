//! Brute force on a saved network of whole numbers, sharing no code with the program.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::list;

pub struct Oracle {
    weights: Vec<Vec<i64>>,
    /// The next state of each state, where gene j is bit j.
    next: Vec<usize>,
}

impl Oracle {
    pub fn of(json: &str) -> Self {
        let file: Value = serde_json::from_str(json).unwrap();
        assert_eq!(file["tie"], "on");
        let numbers = |row: &Value| {
            list(row).iter().map(|number| number.as_i64().unwrap()).collect::<Vec<_>>()
        };
        let (weights, thresholds): (Vec<_>, _) =
            (list(&file["weights"]).iter().map(numbers).collect(), numbers(&file["thresholds"]));
        let genes = 0..thresholds.len();
        let sum = |state: usize, gene: usize| {
            genes
                .clone()
                .map(|source| weights[source][gene] * (state >> source & 1) as i64)
                .sum::<i64>()
        };
        let step = |state| {
            genes
                .clone()
                .map(|gene| usize::from(sum(state, gene) >= thresholds[gene]) << gene)
                .sum()
        };
        Self { next: (0..1 << genes.len()).map(step).collect(), weights }
    }

    fn spell(&self, state: usize) -> String {
        (0..self.weights.len()).map(|gene| (state >> gene & 1).to_string()).collect()
    }

    pub fn fixed_points(&self) -> BTreeSet<String> {
        self.fixed_points_holding(&[])
    }

    /// `held` lists genes with their values.
    pub fn fixed_points_holding(&self, held: &[(usize, usize)]) -> BTreeSet<String> {
        let next = |state: usize| {
            held.iter().fold(self.next[state], |next, &(gene, on)| next & !(1 << gene) | on << gene)
        };
        (0..self.next.len())
            .filter(|&state| next(state) == state)
            .map(|state| self.spell(state))
            .collect()
    }

    pub fn step(&self, state: &str) -> String {
        self.spell(self.next[index_of(state)])
    }

    /// The states that updates of one gene at a time can lead to from `start`.
    pub fn future(&self, start: &str) -> BTreeSet<String> {
        let (mut seen, mut todo) = (BTreeSet::new(), vec![index_of(start)]);
        while let Some(state) = todo.pop() {
            if seen.insert(self.spell(state)) {
                let flips =
                    (0..self.weights.len()).map(|gene| (state ^ self.next[state]) & 1 << gene);
                todo.extend(flips.map(|flip| state ^ flip));
            }
        }
        seen
    }

    /// The states that lie on limit cycles.
    pub fn cycle_states(&self) -> BTreeSet<String> {
        let doubled = |ends: Vec<usize>, _| ends.iter().map(|&end| ends[end]).collect();
        let ends = (0..self.weights.len()).fold(self.next.clone(), doubled);
        ends.into_iter().filter(|&end| self.next[end] != end).map(|end| self.spell(end)).collect()
    }

    pub fn is_cycle_free(&self) -> bool {
        self.cycle_states().is_empty()
    }

    /// Each edge as (source, target, whether it activates).
    pub fn edges(&self) -> Vec<(usize, usize, bool)> {
        let row = |(source, row): (usize, &Vec<i64>)| {
            row.iter()
                .enumerate()
                .filter(|(_, weight)| **weight != 0)
                .map(|(target, &weight)| (source, target, weight > 0))
                .collect::<Vec<_>>()
        };
        self.weights.iter().enumerate().flat_map(row).collect()
    }
}

fn index_of(state: &str) -> usize {
    usize::from_str_radix(&state.chars().rev().collect::<String>(), 2).unwrap()
}

/// The states of a table with one state a row.
pub fn states_of(table: &str) -> BTreeSet<String> {
    table.lines().skip(1).map(|line| line.split(',').skip(1).collect()).collect()
}
