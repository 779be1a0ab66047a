//! Tables that are made from a known network, with known wrong values.

use super::*;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::problem::obstacle::plain_obstacles;
use crate::testing::{genes, network};
use crate::{Evidence, Mutant, Network, Pattern, Row, Spurious, Tie, Wiring};

/// Two inputs that keep their values, their conjunction and their disjunction, and the opposite of
/// the first of those.
fn truth() -> Network {
    let weights: [&[&str]; 5] = [
        &["1", "0", "1", "1", "0"],
        &["0", "1", "1", "1", "0"],
        &["0", "0", "0", "0", "-1"],
        &["0"; 5],
        &["0"; 5],
    ];
    network(&weights, &["1", "1", "2", "1", "0"], Tie::On)
}

/// Every fixed point of the wild type and of each single mutant, with these entries flipped.
fn table(wrong: &[(usize, usize)]) -> Problem {
    let singles =
        Gene::all(5).flat_map(|gene| [false, true].map(|on| Mutant::default().with(gene, on)));
    let mut rows = Vec::new();
    for mutant in [Mutant::default()].into_iter().chain(singles) {
        let mut states = truth().fixed_points_under(&mutant, 32, &mut Budget::unlimited()).states;
        states.sort();
        rows.extend(
            states.into_iter().map(|state| Row::new("", state.into()).under(mutant.clone())),
        );
    }
    for &(row, gene) in wrong {
        let flipped = rows[row].pattern.get(gene).map(|on| !on);
        rows[row].pattern.set(Gene(gene), flipped);
    }
    let mut prior = Wiring::default();
    truth().edges().for_each(|edge| prior.add(edge.source, edge.target, edge.sign()));
    Problem::new(Evidence::new(genes(5), rows).unwrap()).with_prior(Some(prior)).unwrap()
}

fn corrected_cells(problem: &Problem) -> Vec<(usize, usize)> {
    let found = denoise(problem, 0.02, 0, &Stop::default()).unwrap();
    assert_eq!(found.faults, 0);
    let judgement =
        corrected(problem, &found.corrected).unwrap().judge(&truth(), &mut Budget::unlimited());
    assert!(judgement.outcome.fits());
    found.corrected.iter().map(|entry| (entry.row, entry.gene.0)).collect()
}

#[test]
fn a_clean_table_is_left_as_it_is() {
    assert_eq!(corrected_cells(&table(&[])), []);
}

#[test]
fn the_flipped_cells_are_found_with_a_prior_or_without_and_among_allowed_states() {
    let wrong = [(0, 2), (7, 4), (14, 3)];
    let problem = table(&wrong);
    assert_eq!(corrected_cells(&problem), wrong);
    assert_eq!(corrected_cells(&problem.clone().with_spurious(Spurious::Allow)), wrong);
    assert_eq!(corrected_cells(&problem.with_prior(None).unwrap()), wrong);
}

#[test]
fn an_unknown_cell_is_never_a_correction() {
    let problem = table(&[(3, 4)]);
    let mut rows = problem.evidence().rows().to_vec();
    rows[1].pattern = "?1???".parse::<Pattern>().unwrap();
    rows[3].pattern.set(Gene(3), None);
    let masked = problem.with_evidence(Evidence::new(genes(5), rows).unwrap()).unwrap();
    assert_eq!(corrected_cells(&masked), [(3, 4)]);
}

#[test]
fn any_one_wrong_cell_is_repaired_by_at_most_one_correction() {
    let clean = table(&[]);
    let repair =
        |problem: &Problem| repair::repair(problem, &[], 0, &mut Budget::unlimited()).unwrap();
    assert_eq!(repair(&clean), []);
    for (at, row) in clean.evidence().rows().iter().enumerate() {
        for gene in Gene::all(5).filter(|&gene| row.mutant.value(gene).is_none()) {
            let wrong = table(&[(at, gene.0)]);
            let entries = repair(&wrong);
            let repaired = corrected(&wrong, &entries).unwrap();
            assert!(
                entries.len() <= 1
                    && plain_obstacles(&repaired, &mut Budget::unlimited()).is_empty()
            );
            // Each row of the wild type is in five mutants too, which outvote it.
            assert!(repaired.evidence() == clean.evidence() || !row.mutant.is_wild_type());
        }
    }
}

/// Two inputs and a third gene that could copy either; and a network in which it is their
/// conjunction.
fn with_an_edge_to_spare() -> (Problem, Network) {
    let rows = ["000", "10?", "01?", "111"].map(|row| Row::new("", row.parse().unwrap()));
    let keeps = |gene| Rule::new([(Gene(gene), 1)], 1);
    let rules = [keeps(0), keeps(1), Rule::new([(Gene(0), 1), (Gene(1), 1)], 2)];
    let problem = Problem::new(Evidence::new(genes(3), rows.into()).unwrap());
    (problem, Network::from_rules(&genes(3), &rules))
}

#[test]
fn reimputing_drops_the_edge_that_only_an_imputed_value_needs() {
    let (problem, conjunction) = with_an_edge_to_spare();
    let reimputed = |network| {
        reimputation::reimpute(&problem, network, &mut seeded(0), &mut Budget::new(1 << 24))
    };
    let (completion, start) = reimputed(&conjunction).unwrap();
    let copy = Network::from_rules(problem.genes(), &start.rules);
    assert_eq!(copy.edges().count(), 3);
    assert!(completion.rows.iter().flatten().all(|state| copy.step(state) == *state));
    assert!(reimputed(&copy).is_none());
}

#[test]
fn a_fixed_point_that_training_could_not_break_takes_the_row_that_it_matches() {
    let (problem, conjunction) = with_an_edge_to_spare();
    let rows = |states: [&str; 4]| Vec::from(states.map(|state| state.parse().ok()));
    let imputed = Completion::new(&problem, rows(["000", "101", "010", "111"]), Vec::new());
    let judgement = problem.judge(&conjunction, &mut Budget::unlimited());
    let rematched = imputed.rematched(&problem, &judgement, &mut seeded(0));
    assert_eq!(rematched.rows, rows(["000", "100", "010", "111"]));
}

#[test]
fn a_stop_leaves_no_solution() {
    let stop = Stop::default();
    stop.request();
    assert!(denoise(&table(&[]), 0.02, 0, &stop).is_none());
}
