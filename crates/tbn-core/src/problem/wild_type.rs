//! The wild type's part of a judgement, as summaries and figures show it.

use std::collections::HashMap;

use crate::{Evidence, Judgement, State};

/// A wanted row of the wild type, with every value known.
#[derive(Debug, Clone, Copy)]
pub struct CellType<'a> {
    /// The row's label.
    pub name: &'a str,
    /// Its completion, or else the row as given.
    pub state: &'a State,
    /// Whether that is a fixed point.
    pub is_fixed: bool,
}

/// The wild type's cell types, and its other fixed points.
#[derive(Debug, Clone)]
pub struct WildType<'a> {
    /// In the order of the rows. One with unknown values is left out unless a fixed point completes
    /// it.
    pub cell_types: Vec<CellType<'a>>,
    /// The number of other fixed points: a lower bound unless `complete`.
    pub spurious: u64,
    /// Some of them, in order.
    pub spurious_states: &'a [State],
    /// Whether the search covered every state.
    pub complete: bool,
}

impl<'a> WildType<'a> {
    /// None if there is no cell type to show.
    pub fn of(evidence: &'a Evidence, judgement: &'a Judgement) -> Option<Self> {
        let findings =
            judgement.conditions.iter().find(|findings| findings.mutant.is_wild_type())?;
        let rows = evidence.rows().iter().zip(&judgement.completed);
        let cell_types: Vec<CellType> = (rows.filter(|(row, _)| row.is_cell_type()))
            .filter_map(|(row, completed)| {
                let state = completed.as_ref().or(row.pattern.as_state())?;
                Some(CellType { name: &row.name, state, is_fixed: completed.is_some() })
            })
            .collect();
        (!cell_types.is_empty()).then_some(Self {
            cell_types,
            spurious: findings.spurious,
            spurious_states: &findings.spurious_states,
            complete: findings.complete,
        })
    }

    /// The cell types that are fixed points, or else those that are not.
    pub fn with_fixed(&self, is_fixed: bool) -> impl Iterator<Item = &CellType<'a>> + Clone {
        self.cell_types.iter().filter(move |cell_type| cell_type.is_fixed == is_fixed)
    }

    /// The name of each cell type's state. Of rows with one state, the first names it.
    pub fn names(&self) -> HashMap<&'a State, &'a str> {
        self.cell_types.iter().rev().map(|cell_type| (cell_type.state, cell_type.name)).collect()
    }
}
