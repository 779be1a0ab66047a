//! The judge and the planner against brute force, on small problems with every kind of evidence.

use std::collections::HashSet;

use rand::RngExt;

use crate::testing::{Plain, genes, reachable};
use crate::*;
use crate::{Finishing, Planned, plain_obstacles};

const GENES: usize = 3;
const STATES: u64 = 1 << GENES;

/// Each gene's next value in each state, as bits.
type Tables = [u8; GENES];

fn state(index: u64) -> State {
    State::from_index(index, GENES)
}

fn step(tables: &Tables, index: u64, mutant: &Mutant) -> u64 {
    let next = |gene: usize| mutant.value(Gene(gene)).unwrap_or(tables[gene] >> index & 1 == 1);
    (0..GENES).map(|gene| u64::from(next(gene)) << gene).sum()
}

fn tables_of(network: &Network) -> Tables {
    std::array::from_fn(|gene| {
        (0..STATES).map(|at| u8::from(network.step(&state(at)).get(gene)) << at).sum()
    })
}

fn can_match(rows: &[&Row], states: &[u64]) -> bool {
    let Some((row, rest)) = rows.split_first() else { return true };
    states.iter().filter(|&&at| row.pattern.matches(&state(at))).any(|taken| {
        can_match(rest, &states.iter().copied().filter(|at| at != taken).collect::<Vec<_>>())
    })
}

/// Whether the paths hold if the first rows have these `states`, and the others some that they may.
fn can_complete(problem: &Problem, tables: &Tables, states: &[u64]) -> bool {
    let rows = problem.evidence().rows();
    let Some(row) = rows.get(states.len()) else { return paths_hold(problem, tables, states) };
    let is_taken = |at: u64| {
        rows.iter()
            .zip(states)
            .any(|(other, &own)| other.is_wanted() && other.mutant == row.mutant && own == at)
    };
    let may_be = |&at: &u64| {
        row.pattern.under(&row.mutant).matches(&state(at))
            && (!row.is_wanted() || step(tables, at, &row.mutant) == at && !is_taken(at))
    };
    let options: Vec<u64> = (0..STATES).filter(may_be).collect();
    options.into_iter().any(|at| can_complete(problem, tables, &[states, &[at]].concat()))
}

fn paths_hold(problem: &Problem, tables: &Tables, states: &[u64]) -> bool {
    let paths = problem.evidence().paths();
    paths.iter().all(|path| {
        let mutant = &problem.evidence().rows()[path.from].mutant;
        let table: Vec<usize> = (0..STATES).map(|at| step(tables, at, mutant) as usize).collect();
        let reached = reachable(&table, states[path.from] as usize);
        let is_listed = |at: usize| {
            paths.iter().any(|other| {
                (other.from, other.expect, states[other.to])
                    == (path.from, Reachable::Only, at as u64)
            })
        };
        reached.contains(&(states[path.to] as usize)) == path.arrives()
            && (path.expect != Reachable::Only
                || reached.iter().all(|&at| table[at] != at || is_listed(at)))
    })
}

/// The contract, written out with no search.
fn outcome(problem: &Problem, tables: &Tables) -> Outcome {
    let (rows, mut has_spurious) = (problem.evidence().rows(), false);
    for mutant in rows.iter().map(|row| &row.mutant) {
        let fixed: Vec<u64> = (0..STATES).filter(|&at| step(tables, at, mutant) == at).collect();
        let (absent, wanted): (Vec<&Row>, Vec<&Row>) = rows
            .iter()
            .filter(|row| row.mutant == *mutant && !row.is_transient)
            .partition(|row| row.is_absent);
        let is_open = problem.spurious() == Spurious::Allow
            || wanted.len() + absent.len() == 0
            || problem.spurious() == Spurious::AllowInMutants && !mutant.is_wild_type();
        has_spurious |= fixed.len() > wanted.len();
        if !can_match(&wanted, &fixed)
            || absent.iter().any(|row| can_match(&[row], &fixed))
            || !is_open && fixed.len() > wanted.len()
        {
            return Outcome::NotFound;
        }
    }
    let is_followed = |series: &Series| {
        (0..STATES).any(|start| {
            let path = std::iter::successors(Some(start), |&at| {
                Some(step(tables, at, &Mutant::default()))
            });
            series.steps.iter().zip(path).all(|(pattern, at)| pattern.matches(&state(at)))
        })
    };
    let has_effect = |(source, target): (Gene, Gene)| {
        (0..STATES)
            .any(|at| tables[target.0] >> at & 1 != tables[target.0] >> (at ^ 1 << source.0) & 1)
    };
    match problem.evidence().series().iter().all(is_followed)
        && problem.required().all(has_effect)
        && (problem.evidence().paths().is_empty() || can_complete(problem, tables, &[]))
    {
        true if has_spurious => Outcome::Consistent,
        true => Outcome::Exact,
        false => Outcome::NotFound,
    }
}

/// Every threshold function that `gene` may have. Three inputs need no weight above 2.
fn functions(problem: &Problem, gene: usize) -> HashSet<u8> {
    let weights = (0..125).map(|code| [code % 5 - 2, code / 5 % 5 - 2, code / 25 - 2]);
    let permitted = weights.filter(|w: &[i64; 3]| {
        (0..GENES).all(|j| w[j] == 0 || problem.permits(Gene(j), Gene(gene), w[j] > 0))
    });
    let table = |w: [i64; 3], threshold| {
        (0..STATES)
            .map(|at| {
                u8::from((0..GENES).map(|j| w[j] * (at >> j & 1) as i64).sum::<i64>() >= threshold)
                    << at
            })
            .sum()
    };
    permitted.flat_map(|w| (-6..=7).map(move |threshold| table(w, threshold))).collect()
}

fn random_problem(rng: &mut Rng) -> Option<Problem> {
    let pattern = |rng: &mut Rng| {
        (0..GENES).map(|_| rng.random_bool(0.65).then(|| rng.random())).collect::<Pattern>()
    };
    let mutant = Mutant::default().with(Gene(rng.random_range(0..GENES)), rng.random());
    let has_paths = rng.random_bool(0.7);
    let row = |rng: &mut Rng| {
        let row = Row::new("", pattern(rng));
        let row = if rng.random_bool(0.4) { row.under(mutant.clone()) } else { row };
        match rng.random_range(0..10) {
            0..2 => row.absent(),
            2..6 if has_paths => row.transient(),
            _ => row,
        }
    };
    let rows = (0..rng.random_range(1..=4)).map(|_| row(rng)).collect();
    let series =
        rng.random_bool(0.3).then(|| Series::new("", (0..3).map(|_| pattern(rng)).collect()));
    let evidence =
        Evidence::new(genes(GENES), rows).ok()?.with_series(series.into_iter().collect()).ok()?;
    let path = |_| {
        let [from, to] = [(); 2].map(|()| rng.random_range(0..evidence.rows().len()));
        Path::new(
            from,
            to,
            [Reachable::Yes, Reachable::No, Reachable::Only][rng.random_range(0..3)],
        )
    };
    let mut paths: Vec<Path> = (0..6 * usize::from(has_paths)).map(path).collect();
    paths.retain(|path| path.from != path.to && evidence.clone().with_paths(vec![*path]).is_ok());
    paths.truncate(rng.random_range(1..=3));
    let evidence = evidence.with_paths(paths).ok()?;
    let mut wiring = Wiring::default();
    for (source, target) in (0..GENES * GENES).map(|edge| (edge / GENES, edge % GENES)) {
        let sign = [Sign::Activates, Sign::Inhibits, Sign::Either][rng.random_range(0..3)];
        match rng.random_range(0..10) {
            0 => wiring.require(Gene(source), Gene(target), sign),
            1..7 => wiring.add(Gene(source), Gene(target), sign),
            _ => {}
        }
    }
    let spurious =
        [Spurious::Forbid, Spurious::AllowInMutants, Spurious::Allow][rng.random_range(0..3)];
    Problem::new(evidence).with_spurious(spurious).with_wiring(Some(wiring)).ok()
}

fn is_solvable(problem: &Problem) -> bool {
    let [a, b, c] = [0, 1, 2].map(|gene| functions(problem, gene));
    a.iter().any(|&a| b.iter().any(|&b| c.iter().any(|&c| outcome(problem, &[a, b, c]).fits())))
}

#[test]
fn the_judge_agrees_with_brute_force() {
    let (mut rng, mut seen) = (seeded(1), [0; 3]);
    while seen.iter().any(|&count| count < 50) {
        let (Some(problem), plain) = (random_problem(&mut rng), Plain::random(&mut rng)) else {
            continue;
        };
        for network in plain.networks().iter().filter(|_| plain.thresholds.len() == GENES) {
            let tables = tables_of(network);
            let is_edge = |edge: &crate::Edge| {
                let next = |at: u64| tables[edge.target] >> at & 1;
                edge.source == edge.target && network.tie() == crate::Tie::Keep
                    || (0..STATES).any(|at| next(at) != next(at ^ 1 << edge.source.0))
            };
            let is_inside = network
                .edges()
                .filter(is_edge)
                .all(|e| problem.permits(e.ends().0, e.ends().1, e.sign() == Sign::Activates));
            let expected = if is_inside { outcome(&problem, &tables) } else { Outcome::NotFound };
            assert_eq!(
                problem.judge(network, &mut Budget::unlimited()).outcome,
                expected,
                "{problem:?}"
            );
            seen[(expected as usize).min(2)] += 1;
        }
    }
}

#[test]
fn a_row_that_a_search_did_not_reach_is_neither_matched_nor_missing() {
    let rows = vec![Row::new("", [Some(true), None, None].into_iter().collect::<Pattern>())];
    let problem = Problem::new(Evidence::new(genes(GENES), rows).unwrap());
    let network = Plain::sparse(GENES, &mut seeded(0)).scaled(1, 0);
    let [cut, whole] = [0, u64::MAX].map(|steps| problem.judge(&network, &mut Budget::new(steps)));
    assert_eq!((cut.matched_of_all(), cut.unjudged(), cut.missing.len()), (None, 1, 0));
    assert_eq!(whole.matched_of_all(), Some(1 - whole.missing.len()));
}

#[test]
fn the_planner_finds_rules_or_a_proof_exactly_when_brute_force_does() {
    let (mut rng, mut seen) = (seeded(2), [0; 2]);
    while seen.iter().any(|&count| count < 600) {
        let Some(problem) = random_problem(&mut rng) else { continue };
        let is_blocked = !plain_obstacles(&problem, &mut Budget::unlimited()).is_empty();
        match Planned::first(&problem, true, &mut rng, &mut Budget::unlimited()) {
            Planned::Try(completion) => {
                let network =
                    Network::from_rules(problem.genes(), completion.guide.as_ref().unwrap());
                assert!(
                    outcome(&problem, &tables_of(&network)).fits() && !is_blocked,
                    "{problem:?}"
                );
                let weights =
                    crate::PriorRules { rules: completion.guide.clone().unwrap() }.weights();
                let finishing = Finishing {
                    problem: &problem,
                    completion: &completion,
                    prior_rules: None,
                    penalty: None,
                    effort: 0.001,
                };
                let finished = finishing.finish(&weights, 0, &Stop::default()).unwrap().network;
                assert!(outcome(&problem, &tables_of(&finished)).fits(), "{problem:?}");
                seen[0] += 1;
            }
            Planned::Impossible(obstacle) => {
                assert!(!is_solvable(&problem), "{problem:?}");
                // With no fixed point forced, the named rows must conflict without the others.
                let evidence = problem.evidence();
                let paths: Vec<Path> =
                    obstacle.paths.iter().map(|&at| evidence.paths()[at]).collect();
                // What `only` says rests on the start's other `only` paths, and a path on its rows'
                // values.
                let is_only = |path: &&Path| path.expect == Reachable::Only;
                let paths =
                    paths.iter().chain(evidence.paths().iter().filter(is_only)).copied().collect();
                let keep = |at, row: &Row| match obstacle.rows.contains(&at) {
                    true => Some(row.clone()),
                    false if evidence.paths().iter().filter(is_only).any(|path| path.to == at) => {
                        Some(row.clone())
                    }
                    false => (!row.is_absent).then(|| row.clone().transient()),
                };
                if let Ok(part) = evidence.clone().with_paths(paths).unwrap().map_rows(keep)
                    && obstacle.forced_in.is_empty()
                {
                    assert!(
                        !is_solvable(
                            &problem.with_evidence(part).unwrap().with_spurious(Spurious::Allow)
                        ),
                        "{problem:?} {obstacle:?}"
                    );
                }
                seen[1] += 1;
            }
        }
    }
}

#[test]
fn planted_problems_with_many_regulators_are_never_called_impossible() {
    let (mut rng, mut planned) = (seeded(3), 0);
    while planned < 60 {
        let plain = Plain { tie: Tie::On, ..Plain::random(&mut rng) };
        let (network, fixed) = (plain.scaled(1, 0), plain.fixed_points());
        let mut masked =
            |state: &State| state.values().map(|on| rng.random_bool(0.6).then_some(on)).collect();
        let rows = fixed.iter().take(13).map(|state| Row::new("", masked(state))).collect();
        let Ok(evidence) = Evidence::new(network.genes().to_vec(), rows) else { continue };
        if network.genes().len() < 9 || fixed.len() > 12 {
            continue;
        }
        let mut wiring = Wiring::default();
        network.edges().for_each(|edge| wiring.add(edge.source, edge.target, edge.sign()));
        let problem = Problem::new(evidence).with_wiring(Some(wiring)).unwrap();
        let Planned::Try(completion) =
            Planned::first(&problem, true, &mut rng, &mut Budget::unlimited())
        else {
            panic!("{problem:?}")
        };
        let guide = Network::from_rules(problem.genes(), &completion.guide.unwrap());
        assert_eq!(problem.judge(&guide, &mut Budget::unlimited()).outcome, Outcome::Exact);
        planned += 1;
    }
}

#[test]
fn a_cycle_that_a_series_closes_is_wanted_and_others_are_not() {
    // The first two genes swap their values, and the third keeps its own.
    let rows: [&[&str]; 3] = [&["0", "1", "0"], &["1", "0", "0"], &["0", "0", "1"]];
    let network = crate::testing::network(&rows, &["1", "1", "1"], Tie::On);
    let judge = |series: &[[&str; 3]]| {
        let series = series
            .iter()
            .map(|steps| Series::new("", steps.map(|step| step.parse().unwrap()).into()));
        let evidence = Evidence::new(genes(3), vec![Row::new("", "000".parse().unwrap())]).unwrap();
        let problem = Problem::new(evidence.with_series(series.collect()).unwrap());
        problem
            .with_spurious(Spurious::Allow)
            .with_cycles(Cycles::Forbid)
            .judge(&network, &mut Budget::unlimited())
    };
    let one = judge(&[["100", "010", "100"]]);
    assert_eq!((one.outcome, one.cycle_share), (Outcome::NotFound, Some(0.25)));
    assert_eq!(judge(&[["100", "010", "100"], ["1?1", "0??", "???"]]).outcome, Outcome::Consistent);
}

#[test]
fn an_edge_without_effect_is_dropped() {
    // Gene 0 is on when gene 1 is, whatever its own value.
    let network = crate::testing::network(&[&["1", "0"], &["5", "1"]], &["3", "1"], crate::Tie::On);
    let mut prior = crate::Wiring::default();
    (0..2).for_each(|source| prior.add(Gene(source), Gene(0), crate::Sign::Activates));
    let problem = crate::testing::problem(&["11"]).with_prior(Some(prior)).unwrap();
    assert_eq!(problem.dropped_edges(&network), [(Gene(0), Gene(0), crate::Sign::Activates)]);
}
