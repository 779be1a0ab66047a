//! Greedy imputation: a first value for every unknown value, from one column at a time.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::problem::completion::Completion;
use crate::{Gene, Pattern, Problem, Rng, State};

/// A completion that may well be infeasible, but has few distinct columns: a gene that can be a
/// constant, or the copy or the opposite of another, needs at most one edge.
pub fn guess(problem: &Problem, rng: &mut Rng) -> Completion {
    let (evidence, genes) = (problem.evidence(), problem.genes().len());
    let wanted = evidence.rows().iter().zip(&problem.patterns).filter(|(row, _)| !row.is_absent);
    let steps = evidence.series().iter().flat_map(|series| &series.steps);
    let patterns: Vec<&Pattern> = wanted.map(|(_, pattern)| pattern).chain(steps).collect();
    let column = |gene| patterns.iter().map(|pattern| pattern.value(gene)).collect::<Pattern>();
    let columns: Vec<Pattern> = Gene::all(genes).map(column).collect();

    let mut order: Vec<Gene> = Gene::all(genes).collect();
    order.shuffle(rng);
    order.sort_by_cached_key(|&gene| columns[gene].unknown());
    let constant = |on| State::from_fn(patterns.len(), |_| on);
    let (mut models, mut filled) = (vec![constant(false), constant(true)], vec![0; genes]);
    for gene in order {
        let column = &columns[gene];
        filled[gene] = models.iter().position(|model| column.matches(model)).unwrap_or_else(|| {
            let known = column.genes() - column.unknown();
            let share = column.lowest().count_on() as f64 / known as f64;
            let model: State = column
                .values()
                .map(|entry| entry.unwrap_or_else(|| rng.random_bool(share)))
                .collect();
            models.extend([model.clone(), model.values().map(|on| !on).collect()]);
            models.len() - 2
        });
    }

    let mut states =
        (0..patterns.len()).map(|at| State::by_gene(genes, |gene| models[filled[gene]].get(at)));
    let rows = evidence
        .rows()
        .iter()
        .map(|row| if row.is_absent { None } else { states.next() })
        .collect();
    let series =
        evidence.series().iter().map(|series| states.by_ref().take(series.steps.len()).collect());
    Completion::new(problem, rows, series.collect())
}
