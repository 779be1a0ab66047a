//! Maximum bipartite matching of rows with fixed points, by breadth-first augmenting paths.

use std::collections::VecDeque;

use crate::Budget;

/// For each row, one of its `options` that no other row has; as many rows as possible get one,
/// unless `budget` runs out.
pub(super) fn maximum(
    options: &[Vec<usize>],
    states: usize,
    budget: &mut Budget,
) -> Vec<Option<usize>> {
    let (mut chosen, mut owners) = (vec![None; options.len()], vec![None; states]);
    // For each state, the last search that reached it, and from which row.
    let mut reached = vec![(usize::MAX, 0); states];
    for start in 0..options.len() {
        let (mut waiting, mut free) = (VecDeque::from([start]), None);
        while let Some(row) = waiting.pop_front().filter(|_| free.is_none()) {
            if !budget.spend(options[row].len() as u64) && row != start {
                break;
            }
            for &state in &options[row] {
                if reached[state].0 != start {
                    reached[state] = (start, row);
                    waiting.extend(owners[state]);
                    free = free.or(owners[state].is_none().then_some(state));
                }
            }
        }
        while let Some(state) = free {
            let row = reached[state].1;
            owners[state] = Some(row);
            free = chosen[row].replace(state);
        }
    }
    chosen
}
