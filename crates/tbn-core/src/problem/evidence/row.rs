//! The rows of a table: each is a fixed point that a condition has or must not have, or a passing
//! state.

use std::collections::HashMap;

use crate::error::check_length;
use crate::{Error, Mutant, Pattern};

/// A fixed point that one condition has or must not have, or a state that its cells pass through.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    /// Its label, such as a cell type.
    pub name: String,
    /// Its condition.
    pub mutant: Mutant,
    /// Whether no fixed point of the condition may match it.
    pub is_absent: bool,
    /// Whether it is a state that need not be fixed: a start or a waypoint of paths.
    pub is_transient: bool,
    /// Its values.
    pub pattern: Pattern,
}

impl Row {
    /// A fixed point of the wild type.
    pub fn new(name: impl Into<String>, pattern: Pattern) -> Self {
        Self {
            name: name.into(),
            mutant: Mutant::default(),
            is_absent: false,
            is_transient: false,
            pattern,
        }
    }

    /// This row, in another condition.
    pub fn under(self, mutant: Mutant) -> Self {
        Self { mutant, ..self }
    }

    /// This row, as one that no fixed point may match.
    pub fn absent(self) -> Self {
        Self { is_absent: true, is_transient: false, ..self }
    }

    /// This row, as a state that need not be fixed.
    pub fn transient(self) -> Self {
        Self { is_absent: false, is_transient: true, ..self }
    }

    /// Whether it stands for a fixed point.
    pub fn is_wanted(&self) -> bool {
        !self.is_absent && !self.is_transient
    }

    /// Whether it is a wanted row of the wild type.
    pub fn is_cell_type(&self) -> bool {
        self.is_wanted() && self.mutant.is_wild_type()
    }
}

/// Checks that each row has every gene and agrees with its mutant, and that none is both wanted
/// and absent.
pub(super) fn check(rows: &[Row], genes: usize) -> Result<(), Error> {
    let mut absent_rows: HashMap<&Mutant, Vec<usize>> = HashMap::new();
    for (position, row) in rows.iter().enumerate() {
        check_length("a state", row.pattern.genes(), genes)?;
        for &(gene, on) in row.mutant.held() {
            if gene.0 >= genes {
                return Err(Error::UnknownGene(position));
            }
            if row.pattern.value(gene) == Some(!on) {
                return Err(Error::ContradictsMutant { row: position, gene });
            }
        }
        if row.is_absent {
            absent_rows.entry(&row.mutant).or_default().push(position);
        }
    }
    for (wanted, row) in rows.iter().enumerate().filter(|(_, row)| row.is_wanted()) {
        let Some(rivals) = absent_rows.get(&row.mutant) else { continue };
        let pattern = row.pattern.under(&row.mutant);
        if let Some(&absent) = rivals.iter().find(|&&at| rows[at].pattern.covers(&pattern)) {
            return Err(Error::WantedAndAbsent { wanted, absent });
        }
    }
    Ok(())
}
