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

    pub fn fixed_points(&self) -> BTreeSet<String> {
        let spell = |state: usize| {
            (0..self.weights.len()).map(|gene| (state >> gene & 1).to_string()).collect()
        };
        (0..self.next.len()).filter(|&state| self.next[state] == state).map(spell).collect()
    }

    pub fn is_cycle_free(&self) -> bool {
        let doubled = |ends: Vec<usize>, _| ends.iter().map(|&end| ends[end]).collect();
        let ends = (0..self.weights.len()).fold(self.next.clone(), doubled);
        ends.into_iter().all(|end| self.next[end] == end)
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

/// The states of a table with one state a row.
pub fn states_of(table: &str) -> BTreeSet<String> {
    table.lines().skip(1).map(|line| line.split(',').skip(1).collect()).collect()
}
