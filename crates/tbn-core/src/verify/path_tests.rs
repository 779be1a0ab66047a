//! Lineages that are too large for brute force over all networks.

use rand::RngExt;

use crate::Planned;
use crate::testing::{Plain, genes};
use crate::*;

/// A lineage that is true of `plain`, with some entries unknown. None if its start has no choice.
fn planted_lineage(plain: &Plain, rng: &mut Rng) -> Option<Evidence> {
    let (genes, fixed) = (plain.thresholds.len(), plain.fixed_points());
    let start = State::random(genes, rng);
    let reached = plain.reachable(&start);
    (fixed.iter().filter(|state| reached.contains(state)).count() >= 2 && fixed.len() <= 5)
        .then_some(())?;
    let waypoint = reached.iter().nth(rng.random_range(0..reached.len()))?.clone();
    let states: Vec<State> =
        [start, waypoint, State::random(genes, rng)].into_iter().chain(fixed).collect();
    let mut paths = Vec::new();
    for (from, reached) in [reached, plain.reachable(&states[1])].iter().enumerate() {
        let expect = |to: usize| match reached.contains(&states[to]) {
            true if from == 0 && to > 2 => Reachable::Only,
            true => Reachable::Yes,
            false => Reachable::No,
        };
        paths.extend((from + 1..states.len()).map(|to| Path::new(from, to, expect(to))));
    }
    let row = |(at, state): (usize, &State)| {
        let row =
            Row::new("", state.values().map(|on| rng.random_bool(0.7).then_some(on)).collect());
        if at < 3 { row.transient() } else { row }
    };
    Evidence::new(self::genes(genes), states.iter().enumerate().map(row).collect())
        .ok()?
        .with_paths(paths)
        .ok()
}

#[test]
fn planted_lineages_are_judged_to_hold_and_are_planned() {
    let (mut rng, mut planned) = (seeded(4), 0);
    while planned < 12 {
        let mut plain = Plain::sparse(6, &mut rng);
        // Three more genes read all, so that some rules are too long for a truth table.
        plain.weights.resize(9, vec![0; 6]);
        plain
            .weights
            .iter_mut()
            .for_each(|row| row.extend([(); 3].map(|()| [-1, 1, 2][rng.random_range(0..3)])));
        plain.thresholds.extend([2, 3, 4]);
        if !(2..=5).contains(&plain.fixed_points().len()) {
            continue;
        }
        let Some(evidence) = planted_lineage(&plain, &mut rng) else { continue };
        let problem =
            Problem::new(evidence).with_spurious([Spurious::Forbid, Spurious::Allow][planned % 2]);
        let fits =
            |network: &Network| problem.judge(network, &mut Budget::unlimited()).outcome.fits();
        assert!(plain.networks().iter().all(fits), "{problem:?}");
        let Planned::Try(completion) =
            Planned::first(&problem, true, &mut rng, &mut Budget::unlimited())
        else {
            panic!("{problem:?}")
        };
        assert!(fits(&Network::from_rules(problem.genes(), &completion.guide.unwrap())));
        planned += 1;
    }
}

#[test]
fn a_way_is_found_to_ends_that_differ_from_the_start_in_many_genes() {
    let mut rng = seeded(5);
    let mut row = || Row::new("", State::random(60, &mut rng).into());
    let evidence = Evidence::new(genes(60), vec![row().transient(), row(), row()]).unwrap();
    let paths = [1, 2].map(|to| Path::new(0, to, Reachable::Only));
    let problem = Problem::new(evidence.with_paths(paths.into()).unwrap());
    let planned = Planned::first(&problem, false, &mut rng, &mut Budget::new(1 << 28));
    assert!(matches!(planned, Planned::Try(completion) if completion.is_guided()));
}
