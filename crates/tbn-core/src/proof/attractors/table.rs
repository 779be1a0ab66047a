//! The state transition graph as a table with one entry for each state.

use multiversion::multiversion;

use crate::model::dynamics::Dynamics;
use crate::{Gene, State, Stop};

/// States are filled in blocks that differ in this many genes, so that a block stays in cache.
const BLOCK_GENES: usize = 8;
/// Marks an entry that holds its attractor's label instead of its successor.
const LABELLED: u32 = 1 << 31;
/// Marks a state on the trajectory being followed.
const ON_PATH: u32 = 1 << 30;

/// The index of each state's successor; gene `j` is bit `j` of an index. None after a stop.
pub(crate) fn successors(dynamics: &Dynamics, stop: &Stop) -> Option<Vec<u32>> {
    let genes = dynamics.rules.len();
    let low_genes = genes.min(BLOCK_GENES);
    let low_sums: Vec<Vec<i64>> = (dynamics.rules.iter())
        .map(|rule| {
            let mut sums = vec![0];
            for weight in Gene::all(low_genes).map(|source| rule.weight_of(source)) {
                sums.extend_from_within(..);
                let half = sums.len() / 2;
                sums[half..].iter_mut().for_each(|sum| *sum += weight);
            }
            sums
        })
        .collect();
    let mut table = vec![0; 1 << genes];
    for (number, block) in table.chunks_mut(1 << low_genes).enumerate() {
        let first = (number << low_genes) as u64;
        if is_stopped(first as usize, stop) {
            return None;
        }
        let first_state = State::from_index(first, genes);
        for (gene, (rule, sums)) in dynamics.rules.iter().zip(&low_sums).enumerate() {
            let needed = -rule.excess(&first_state);
            mark_reached(block, sums, needed, 1 << gene);
            if rule.error == 0 {
                continue;
            }
            for offset in (0..block.len()).filter(|&at| (sums[at] - needed).abs() <= rule.error) {
                let on =
                    dynamics.is_on(Gene(gene), &State::from_index(first + offset as u64, genes));
                block[offset] = block[offset] & !(1 << gene) | u32::from(on) << gene;
            }
        }
    }
    Some(table)
}

/// Looks at the clock once in a million states, so a small table is always finished.
fn is_stopped(state: usize, stop: &Stop) -> bool {
    state > 0 && state.is_multiple_of(1 << 20) && stop.is_due()
}

#[multiversion(targets("x86_64+avx2+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn mark_reached(block: &mut [u32], sums: &[i64], needed: i64, bit: u32) {
    for (entry, &sum) in block.iter_mut().zip(sums) {
        *entry |= if sum >= needed { bit } else { 0 };
    }
}

/// Replaces each successor with the label of the state's attractor. `name` is given each
/// attractor's states once, and returns its label, or none to end the walk. Tells whether every
/// state was labelled.
pub(crate) fn walk(
    table: &mut [u32],
    stop: &Stop,
    mut name: impl FnMut(&[u32]) -> Option<u32>,
) -> bool {
    let mut path = Vec::new();
    for start in 0..table.len() {
        if is_stopped(start, stop) {
            return false;
        }
        let mut state = start as u32;
        while table[state as usize] & (LABELLED | ON_PATH) == 0 {
            path.push(state);
            state = std::mem::replace(&mut table[state as usize], ON_PATH);
        }
        let mut entry = table[state as usize];
        if entry == ON_PATH {
            let first = path.iter().rposition(|&visited| visited == state).unwrap_or(0);
            let Some(label) = name(&path[first..]) else { return false };
            entry = label | LABELLED;
        }
        for visited in path.drain(..) {
            table[visited as usize] = entry;
        }
    }
    true
}

/// The label in an entry that [`walk`] has replaced.
pub(super) fn label(entry: u32) -> usize {
    (entry & !LABELLED) as usize
}
