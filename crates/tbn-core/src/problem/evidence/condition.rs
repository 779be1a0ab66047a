//! The rows of a table, grouped by condition: the wild type or one mutant.

use std::collections::HashMap;

use crate::{Mutant, Row};

/// The wild type or a mutant, with the positions of its rows.
#[derive(Debug, Clone)]
pub struct Condition {
    /// Its held genes.
    pub mutant: Mutant,
    /// The rows that stand for fixed points.
    pub wanted: Vec<usize>,
    /// The rows that no fixed point may match.
    pub absent: Vec<usize>,
    /// The rows that need not be fixed.
    pub transient: Vec<usize>,
    /// Whether the wanted rows must be all its fixed points.
    pub is_closed: bool,
}

impl Condition {
    /// The conditions that have a row, in the order of their first.
    pub(crate) fn of(rows: &[Row]) -> Vec<Self> {
        let (mut conditions, mut positions) = (Vec::new(), HashMap::new());
        for (position, row) in rows.iter().enumerate() {
            let at = *positions.entry(&row.mutant).or_insert(conditions.len());
            if at == conditions.len() {
                let mutant = row.mutant.clone();
                let [wanted, absent, transient] = Default::default();
                conditions.push(Self { mutant, wanted, absent, transient, is_closed: false });
            }
            let condition = &mut conditions[at];
            match (row.is_absent, row.is_transient) {
                (true, _) => condition.absent.push(position),
                (_, true) => condition.transient.push(position),
                _ => condition.wanted.push(position),
            }
            condition.is_closed = condition.tells_of_fixed_points();
        }
        conditions
    }

    /// Whether it has a row that is not transient. Without one it may have any fixed points.
    pub fn tells_of_fixed_points(&self) -> bool {
        !self.wanted.is_empty() || !self.absent.is_empty()
    }
}
