//! The screen by cell type: which mutants disrupt each, and which of those only remove a marker.

use tbn_core::{Gene, Mutant, Row};

use super::condition::ConditionPrediction;
use super::fate::Fate;
use super::prediction::Prediction;

/// A condition in which some networks lose or change a cell type.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Disruption<'a> {
    /// The condition.
    pub condition: &'a ConditionPrediction,
    /// The shares of the networks that keep, change and lose the type.
    pub fate: Fate,
    /// Whether the condition knocks out only markers of the type: genes that the table has on in
    /// it, and off in more of the other types than on. Differential expression finds those too.
    pub is_marker: bool,
}

impl Disruption<'_> {
    /// Whether the condition holds genes only at 0.
    pub fn is_knock_out(&self) -> bool {
        is_knock_out(&self.condition.mutant)
    }
}

fn is_knock_out(mutant: &Mutant) -> bool {
    !mutant.is_wild_type() && mutant.held().iter().all(|held| !held.1)
}

/// For each gene, whether it is a marker of each cell type in which it is on.
pub(super) fn specific_genes(cell_types: &[Row], genes: usize) -> Vec<bool> {
    let is_specific = |gene| {
        let with = |on| cell_types.iter().filter(|row| row.pattern.value(gene) == Some(on)).count();
        with(false) + 1 > with(true)
    };
    Gene::all(genes).map(is_specific).collect()
}

impl Prediction {
    /// The conditions that disrupt the cell type at this position in some network: the knock-outs
    /// and then the others, each from the highest share of networks down.
    pub fn disruptions(&self, cell_type: usize) -> Vec<Disruption<'_>> {
        let mut hits = Vec::new();
        for condition in &self.conditions {
            let fate = condition.fates.get(cell_type).filter(|fate| fate.disrupted > 0.0);
            hits.extend(fate.map(|&fate| Disruption {
                condition,
                fate,
                is_marker: self.knocks_out_markers(&condition.mutant, cell_type),
            }));
        }
        hits.sort_by(|a, b| {
            let by_share = b.fate.disrupted.total_cmp(&a.fate.disrupted);
            b.is_knock_out().cmp(&a.is_knock_out()).then(by_share)
        });
        hits
    }

    pub(crate) fn knocks_out_markers(&self, mutant: &Mutant, cell_type: usize) -> bool {
        let is_marker = |&(gene, _): &(Gene, bool)| {
            self.is_specific[gene] && self.rows[cell_type].pattern.value(gene) == Some(true)
        };
        is_knock_out(mutant) && mutant.held().iter().all(is_marker)
    }
}
