//! What the pages of `learn` and of `fit` both show.

use tbn_core::Problem;
use tbn_model::EpochRecord;
use tbn_report::internal::Changes;
use tbn_report::{Epoch, Training};

use crate::EdgeSupport;

/// The added and the dropped edges of an ensemble of so many `networks`, as a page takes them; none
/// without a prior.
pub(super) fn drawn_changes(
    problem: &Problem,
    changes: [&[EdgeSupport]; 2],
    networks: usize,
) -> Option<Changes> {
    let with_share = |edge: &EdgeSupport| {
        (
            (edge.source.index(), edge.target.index(), edge.sign),
            (networks > 1).then_some(edge.support),
        )
    };
    problem.prior().map(|_| changes.map(|edges| edges.iter().map(with_share).collect()))
}

/// The `history` of one run as a page takes it.
pub(super) fn drawn_training<'a>(
    term_names: &'a [String],
    history: &'a [EpochRecord],
) -> Training<'a> {
    let epoch = |record: &'a EpochRecord| Epoch {
        epoch: record.epoch,
        terms: &record.terms,
        matched: record.matched,
        spurious: record.spurious,
    };
    Training { term_names, epochs: history.iter().map(epoch).collect() }
}
