//! Why no network fits: an unsatisfiable core of the evidence.
//!
//! The cores here need no SAT solver. One comes from a gene's linear program, and one from
//! comparing a mutant's rows with the wild type's.

use super::Problem;
use crate::model::rule::Case;
use crate::proof::separation::conflict;
use crate::{Budget, Gene, Mutant, Pattern, State};

/// The work spent on more blocked genes once one is proven, and on pairs of conditions: about a
/// second.
const FURTHER_STEPS: u64 = 1 << 30;

/// A part of the evidence that no network fits, under any completion. It is proven in exact
/// arithmetic, and as small as a bounded search could make it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Obstacle {
    /// The genes whose rules cannot do what the rest asks of them.
    pub genes: Vec<Gene>,
    /// The positions of the rows.
    pub rows: Vec<usize>,
    /// The steps that must lead to the next, each as (series, position in it).
    pub steps: Vec<(usize, usize)>,
    /// The positions of the paths.
    pub paths: Vec<usize>,
    /// The required edges, as (source, target).
    pub required: Vec<(Gene, Gene)>,
    /// The conditions in which all this forces a fixed point that is spurious or absent.
    pub forced_in: Vec<Mutant>,
    /// Where every value is known, the states of which one is that fixed point.
    pub forced_states: Vec<State>,
}

/// The obstacles that need no search over completions: each gene that cannot meet those demands
/// whose inputs are known, or else a row that is bound to be a mutant's unwanted fixed point.
pub fn plain_obstacles(problem: &Problem, budget: &mut Budget) -> Vec<Obstacle> {
    let (mut obstacles, mut further) = (Vec::new(), budget.sibling(FURTHER_STEPS));
    for gene in Gene::all(problem.genes().len()) {
        let budget = if obstacles.is_empty() { &mut *budget } else { &mut further };
        if !budget.spend(problem.patterns.len() as u64) {
            break;
        }
        obstacles.extend(block(problem, gene, budget));
    }
    if obstacles.is_empty() {
        obstacles.extend(budget.part(FURTHER_STEPS, |part| unlisted_in_a_mutant(problem, part)));
    }
    obstacles
}

/// A row that a mutant leaves as it is, and that is spurious or absent there.
fn unlisted_in_a_mutant(problem: &Problem, budget: &mut Budget) -> Option<Obstacle> {
    for (at, own) in problem.conditions.iter().enumerate() {
        let others = problem.extensions(at, budget)?.map(|other| &problem.conditions[other]);
        for (other, &row) in others.flat_map(|other| own.wanted.iter().map(move |row| (other, row)))
        {
            budget.spend(4).then_some(())?;
            let pattern = &problem.patterns[row];
            if !other.mutant.held().iter().all(|&(gene, on)| pattern.value(gene) == Some(on)) {
                continue;
            }
            budget.spend((other.wanted.len() + other.absent.len()) as u64).then_some(())?;
            let absent = other
                .absent
                .iter()
                .copied()
                .find(|&absent| problem.patterns[absent].covers(pattern));
            if absent.is_some()
                || other.is_closed
                    && !other.wanted.iter().any(|&at| problem.patterns[at].overlaps(pattern))
            {
                return Some(Obstacle {
                    rows: [row].into_iter().chain(absent).collect(),
                    forced_in: vec![other.mutant.clone()],
                    forced_states: pattern.as_state().cloned().into_iter().collect(),
                    ..Obstacle::default()
                });
            }
        }
    }
    None
}

/// The known demands that `gene` cannot meet together, if there are such.
pub(crate) fn block(problem: &Problem, gene: Gene, budget: &mut Budget) -> Option<Obstacle> {
    let regulators = &problem.permitted[gene];
    if problem.can_hold_anything(gene, regulators) {
        return None;
    }
    fn case<'a>(state: &'a Pattern, next: Option<bool>, inputs: &State) -> Option<Case<'a>> {
        Some((state.knows(inputs).then_some(state.lowest())?, next?))
    }
    let (mut cases, mut rows, mut steps) = (Vec::new(), Vec::new(), Vec::new());
    for (at, (row, pattern)) in problem.evidence().rows().iter().zip(&problem.patterns).enumerate()
    {
        let next =
            pattern.value(gene).filter(|_| row.is_wanted() && row.mutant.value(gene).is_none());
        cases.extend(case(pattern, next, &regulators.all).inspect(|_| rows.push(at)));
    }
    for (number, series) in problem.evidence().series().iter().enumerate() {
        for (at, pair) in series.steps.windows(2).enumerate() {
            let known = case(&pair[0], pair[1].value(gene), &regulators.all);
            cases.extend(known.inspect(|_| steps.push((number, at))));
        }
    }
    let found = conflict(regulators, &cases, budget)?;
    Some(Obstacle {
        genes: vec![gene],
        rows: found.iter().filter_map(|&at| rows.get(at).copied()).collect(),
        steps: found.iter().filter_map(|at| Some(steps[at.checked_sub(rows.len())?])).collect(),
        ..Obstacle::default()
    })
}
