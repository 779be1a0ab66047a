use std::collections::BTreeSet;

use rand::RngExt;

use super::*;
use crate::testing::{Plain, genes};
use crate::{Gene, State, seeded};

fn works(plain: &Plain, goal: &ControlGoal, start: Option<&Pattern>, control: &Mutant) -> bool {
    let held =
        control.held().iter().fold(goal.background.clone(), |all, &(gene, on)| all.with(gene, on));
    let (plain, genes) = (plain.under(&held), goal.wanted.genes());
    let works_from = |start: Option<State>| {
        let spaces = plain.trap_spaces(start.map(|start| held.impose(&start)).as_ref());
        spaces.iter().all(|space| goal.wanted.covers(&space.replace('*', "?").parse().unwrap()))
    };
    let Some(start) = start else { return works_from(None) };
    let states = (0..1 << genes).map(|index| State::from_index(index, genes));
    states.filter(|state| start.matches(state)).map(Some).all(works_from)
}

/// Every set of up to `size` holdable values, from the smallest up.
fn candidates(goal: &ControlGoal, size: usize) -> Vec<Mutant> {
    let mut all = vec![Mutant::default()];
    for &(gene, on) in &goal.holdable {
        let smaller = all.iter().filter(|set| set.held().len() < size && set.value(gene).is_none());
        all.extend(smaller.map(|set| set.clone().with(gene, on)).collect::<Vec<_>>());
    }
    all.sort_by_key(|set| set.held().len());
    all
}

#[test]
fn controls_agree_with_brute_force() {
    let (mut rng, mut sizes) = (seeded(4), [0; 4]);
    for case in 0..450 {
        let count = 4 + case % 3;
        let (plain, names) = (Plain::sparse(count, &mut rng), genes(count));
        let wanted: Pattern =
            (0..count).map(|gene| (gene <= case % 4 / 2).then(|| rng.random())).collect();
        let may_hold = |&(gene, on): &(Gene, bool)| {
            wanted.value(gene).is_none_or(|own| own == on && case % 7 == 0)
        };
        let holdable = GeneValue::all(count)
            .map(|value| (value.gene(), value.is_on()))
            .filter(may_hold)
            .collect();
        let background =
            if case % 5 == 0 { Mutant::default().with(Gene(3), false) } else { Mutant::default() };
        let (goal, start) = (
            ControlGoal { wanted, holdable, background },
            (case % 2 == 0).then(|| {
                let state = State::random(count, &mut rng);
                let is_given = |gene: usize| case % 8 != 0 || gene % 3 != case % 3;
                Pattern::from_iter((0..count).map(|gene| is_given(gene).then(|| state.get(gene))))
            }),
        );
        let working: Vec<Mutant> = candidates(&goal, 3)
            .into_iter()
            .filter(|set| works(&plain, &goal, start.as_ref(), set))
            .collect();
        let is_within = |part: &Mutant, set: &Mutant| {
            part != set && part.held().iter().all(|held| set.held().contains(held))
        };
        let minimal = working.iter().filter(|set| !working.iter().any(|part| is_within(part, set)));
        let expected: BTreeSet<String> = minimal
            .inspect(|set| sizes[set.held().len()] += 1)
            .map(|set| set.spell(&names))
            .collect();

        for network in plain.networks() {
            let mut search = ControlSearch::new(&network, &goal, start.as_ref(), usize::MAX);
            let budget = &mut Budget::unlimited();
            assert!((0..=3).all(|size| search.find(size, budget, &mut |_| ())));
            let mut found: Vec<String> =
                search.controls().map(|control| control.spell(&names)).collect();
            found.sort();
            assert_eq!(found, Vec::from_iter(expected.clone()), "case {case}");
            for set in candidates(&goal, 3) {
                assert_eq!(search.works(&set, budget), Some(working.contains(&set)));
            }
        }
    }
    assert!(sizes.iter().all(|&count| count >= 5), "{sizes:?}");
}
