//! The JSON of the levels that a fit predicts, for `predict` and for `control`.

use serde::Serialize;
use tbn_core::Gene;

use super::object::{Entries, each, object};
use crate::SteadyLevels;

/// An object from each gene to its value, which is null if there are no `values`.
pub(super) fn by_gene<T: Serialize>(genes: &[String], values: Option<&[T]>) -> impl Serialize {
    Entries(genes.iter().enumerate().map(move |(at, gene)| (gene, values.map(|all| &all[at]))))
}

fn intervals(genes: &[String], readouts: &[Gene], ends: &[[f32; 2]]) -> Option<impl Serialize> {
    ends.first().map(|_| Entries(readouts.iter().map(|&gene| &genes[gene]).zip(ends)))
}

/// The keys of a condition. They are null if the work did not come to its `levels`.
pub(super) fn of_condition(
    genes: &[String],
    readouts: &[Gene],
    levels: Option<&SteadyLevels>,
) -> impl Serialize {
    let course = each(levels.into_iter().flat_map(|it| &it.course), |point| {
        object()
            .with("time", point.time)
            .with("levels", by_gene(genes, Some(&point.mean)))
            .with("interval", intervals(genes, readouts, &point.interval))
    });
    object()
        .with("levels", by_gene(genes, levels.map(|it| &it.mean[..])))
        .with("spread", by_gene(genes, levels.map(|it| &it.spread[..])))
        .with("interval", levels.and_then(|it| intervals(genes, readouts, &it.interval)))
        .with_any("course", Some(course).filter(|it| !it.is_empty()))
        .with("network_share", levels.map(|it| it.network_share))
        .with("beyond_data", levels.map(|it| it.is_beyond_data))
        .with("unsteady", levels.map(|it| it.unsteady))
        .with("interaction", levels.and_then(|it| it.interaction))
}

/// The keys of a control, which has only the readouts.
pub(super) fn of_control(
    genes: &[String],
    readouts: &[Gene],
    levels: &SteadyLevels,
) -> impl Serialize {
    object()
        .with("levels", Entries(readouts.iter().map(|&gene| (&genes[gene], levels.mean[gene]))))
        .with("interval", intervals(genes, readouts, &levels.interval))
        .with("beyond_data", levels.is_beyond_data)
}
