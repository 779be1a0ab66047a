//! K-fold cross-validation splits, for the mutants of `learn` and the conditions of `fit`.

use rand::seq::SliceRandom;
use tbn_core::seeded;

use crate::Error;

/// What one fold trains on, and what it then predicts.
pub(crate) struct Fold<T> {
    pub training: Vec<T>,
    pub held_out: Vec<T>,
}

/// Shuffles `items` and deals them into this many `folds`, each of which is held out in turn.
pub(crate) fn deal<T: Copy>(items: &[T], folds: usize, seed: u64) -> Vec<Fold<T>> {
    let mut order = items.to_vec();
    order.shuffle(&mut seeded(seed));
    let fold = |fold: usize| {
        let others = (0..order.len()).filter(|at| at % folds != fold);
        let held_out = order.iter().copied().skip(fold).step_by(folds).collect();
        Fold { training: others.map(|at| order[at]).collect(), held_out }
    };
    (0..folds).map(fold).collect()
}

/// Refuses more `folds` than the table has `items`, each of which is a `noun`.
pub(crate) fn check(folds: Option<usize>, items: usize, noun: &str) -> Result<(), Error> {
    let Some(folds) = folds.filter(|&folds| folds > items) else { return Ok(()) };
    let cause = format!(
        "is {folds}, but each fold needs a {noun} and the table has {items}; use fewer folds, or add {noun}s"
    );
    Err(Error::Setting { key: "cross_validate", cause })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_held_out_once_and_never_trained_on_then() {
        let items = [2, 3, 5, 7, 11, 13, 17];
        let folds = deal(&items, 3, 1);
        let mut held_out: Vec<usize> =
            folds.iter().flat_map(|fold| fold.held_out.clone()).collect();
        held_out.sort_unstable();
        assert_eq!(held_out, items);
        for Fold { training, held_out } in folds {
            assert!(
                training.len() + held_out.len() == 7
                    && !training.iter().any(|at| held_out.contains(at))
            );
        }
    }
}
