//! Imputes the unknown values of the wanted rows from the other rows, by structural EM.
//!
//! One wrongly imputed row costs a sparse network dozens of edges, or leaves it none that fits. So
//! a model of the table is learned from the completion so far, and gives each row its likeliest
//! states. Rows stand for distinct states, so a minimum-cost assignment chooses among those.

mod bayesian_network;

use std::collections::HashMap;

use rand::seq::SliceRandom;

use self::bayesian_network::{BaggedNetworks, Sample, Trial};
use super::assignment::{AssignmentSolver, Choice};
use super::guess::guess;
use crate::problem::completion::Completion;
use crate::{Budget, Gene, Problem, Rng, State};

/// With fewer rows than this, the greedy guess stands.
const FEWEST_ROWS: usize = 8;
/// The rounds of learning and imputing, and the work that they may take: about a second.
const ROUNDS: usize = 6;
const STEPS: u64 = 1 << 28;
/// The unknown values of a row of which every combination is tried at once, and the states that the
/// row keeps of each such block.
const BLOCK: usize = 7;
const KEPT: usize = 12;
/// The assignment counts in hundredths of a nat, and a row without a state of its own costs this.
const UNASSIGNED: i32 = 20_000;

/// A first completion of `problem`, which may well be infeasible.
pub(super) fn impute(problem: &Problem, rng: &mut Rng, budget: &mut Budget) -> Completion {
    let Completion { mut rows, series, .. } = guess(problem, rng);
    let wanted: Vec<usize> = problem.conditions.iter().flat_map(|it| it.wanted.clone()).collect();
    let sample = |&row: &usize| {
        let (pattern, mutant) = (&problem.patterns[row], &problem.evidence().rows()[row].mutant);
        let is_measured = |gene| pattern.value(gene).is_some() && mutant.value(gene).is_none();
        let measured = State::by_gene(pattern.genes(), is_measured);
        Some(Sample { state: rows[row].clone()?, measured })
    };
    let mut samples: Vec<Sample> = wanted.iter().filter_map(sample).collect();
    if wanted.len() >= FEWEST_ROWS && wanted.iter().any(|&row| problem.patterns[row].unknown() > 0)
    {
        budget.part(STEPS, |budget| {
            (0..ROUNDS).try_for_each(|_| improve(problem, &mut samples, rng, budget))
        });
    }
    wanted.into_iter().zip(samples).for_each(|(row, sample)| rows[row] = Some(sample.state));
    Completion::new(problem, rows, series)
}

/// One round on the `samples` of the wanted rows, which are in the order of the conditions. It is
/// none if `budget` runs out.
fn improve(
    problem: &Problem,
    mut samples: &mut [Sample],
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<()> {
    let mut networks = BaggedNetworks::learn(samples, rng, budget)?;
    for condition in &problem.conditions {
        let own = samples.split_off_mut(..condition.wanted.len())?;
        let (mut positions, mut states, mut choices) = (HashMap::new(), Vec::new(), Vec::new());
        for (&row, sample) in condition.wanted.iter().zip(&*own) {
            let pattern = &problem.patterns[row];
            let mut unknown: Vec<Gene> = pattern.unknown_genes().collect();
            unknown.shuffle(rng);
            let likely =
                networks.leaving_out(sample, |trial| likeliest(trial, &unknown, budget))?;
            let least = likely.iter().map(|it| it.0).fold(0.0, f64::min);
            let choice = |(surprisal, state): (f64, State)| -> Choice {
                let at = *positions.entry(state.clone()).or_insert(states.len());
                states.extend((at == states.len()).then_some(state));
                (at as u32, (100.0 * (surprisal - least)) as i32)
            };
            choices.push(likely.into_iter().map(choice).collect());
        }
        let mut assignment = AssignmentSolver::within(budget.left());
        assignment.solve(&choices, &vec![true; states.len()], |_| UNASSIGNED);
        budget.spend(assignment.steps).then_some(())?;
        for (sample, taken) in own.iter_mut().zip(assignment.taken(states.len())) {
            taken.inspect(|&at| sample.state = states[at].clone());
        }
    }
    Some(())
}

/// The likeliest values of the `unknown` genes, by block coordinate descent: each state with its
/// surprisal. None if `budget` runs out.
fn likeliest(mut trial: Trial, unknown: &[Gene], budget: &mut Budget) -> Option<Vec<(f64, State)>> {
    let mut found = vec![(0.0, trial.state.clone())];
    for block in unknown.chunks(BLOCK) {
        let mut tried = vec![(trial.surprisal, trial.state.clone())];
        // A Gray code visits every combination with one flip each.
        for step in 1..1usize << block.len() {
            budget.spend(trial.flip(block[step.trailing_zeros() as usize])).then_some(())?;
            tried.push((trial.surprisal, trial.state.clone()));
        }
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        tried.truncate(KEPT);
        for &gene in block {
            if trial.state.is_on(gene) != tried[0].1.is_on(gene) {
                trial.flip(gene);
            }
        }
        found.extend(tried);
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::genes;
    use crate::{Evidence, Pattern, Row, seeded};

    /// Every combination of six inputs, followed by the conjunction and the disjunction of each two
    /// neighbours; and the problem in which a tenth of those values are unknown.
    fn masked(rng: &mut Rng) -> (Vec<State>, Problem) {
        let state = |inputs: usize| {
            let pair = |at: usize| inputs >> at & 3;
            let gates = (0..5).flat_map(|at| [pair(at) == 3, pair(at) != 0]);
            (0..6).map(|at| inputs >> at & 1 == 1).chain(gates).collect::<State>()
        };
        let states: Vec<State> = (0..64).map(state).collect();
        let mut row = |state: &State| {
            let values = state.values().map(|on| rng.random_bool(0.9).then_some(on));
            Row::new("", values.collect::<Pattern>())
        };
        let evidence = Evidence::new(genes(16), states.iter().map(&mut row).collect()).unwrap();
        (states, Problem::new(evidence))
    }

    #[test]
    fn values_that_follow_from_others_are_imputed_rightly_where_the_guess_errs() {
        let mut rng = seeded(1);
        for _ in 0..5 {
            let (truth, problem) = masked(&mut rng);
            let lacking = |completion: Completion| {
                truth.iter().filter(|state| !completion.is_wanted(0, state)).count()
            };
            assert!(lacking(guess(&problem, &mut rng)) > 10);
            assert_eq!(lacking(impute(&problem, &mut rng, &mut Budget::unlimited())), 0);
        }
    }

    #[test]
    fn a_budget_that_runs_out_leaves_a_completion_of_the_rows() {
        let problem = masked(&mut seeded(1)).1;
        for steps in (0..24).map(|power| 1 << power) {
            let rows = impute(&problem, &mut seeded(2), &mut Budget::new(steps)).rows;
            let mut pairs = problem.patterns.iter().zip(&rows);
            assert!(pairs.all(|(pattern, state)| pattern.matches(state.as_ref().unwrap())));
        }
    }
}
