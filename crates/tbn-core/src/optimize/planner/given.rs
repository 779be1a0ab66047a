//! Completes rows for a network whose rules are given, so that the SAT solver chooses only entries.

use super::encoding::Assumption;
use super::planning::Planner;
use crate::problem::completion::Completion;
use crate::{Budget, Evidence, Gene, Network, Problem, Sign, Spurious, State, Wiring, seeded};

/// The `rows` with those of the condition at this position completed anew, so that `network` meets
/// all their paths if it can, and otherwise most. A row without a state gets none. It is none if
/// `budget` runs out.
pub(crate) fn complete_for(
    whole: &Problem,
    network: &Network,
    condition: usize,
    rows: &[Option<State>],
    budget: &mut Budget,
) -> Option<Vec<Option<State>>> {
    let (mutant, dynamics) = (&whole.conditions[condition].mutant, network.dynamics());
    let is_kept = |&at: &usize| rows[at].is_some() && whole.evidence().rows()[at].mutant == *mutant;
    let evidence: Evidence = whole.evidence().clone().with_series(Vec::new()).ok()?;
    let evidence = evidence.map_rows(|at, row| is_kept(&at).then(|| row.clone())).ok()?;
    let mut wiring = Wiring::default();
    for target in Gene::all(whole.genes().len()) {
        for (source, activates, _) in dynamics.signed_inputs(target) {
            wiring.add(source, target, if activates { Sign::Activates } else { Sign::Inhibits });
        }
    }
    let problem =
        Problem::new(evidence).with_spurious(Spurious::Allow).with_wiring(Some(wiring)).ok()?;
    let kept: Vec<usize> = (0..rows.len()).filter(is_kept).collect();
    let guess =
        Completion::new(&problem, kept.iter().map(|&at| rows[at].clone()).collect(), Vec::new());

    let mut rng = seeded(0);
    let mut planner = Planner::new(&problem, guess, &mut rng, budget);
    planner.given = Some(dynamics);
    let mut cegar = planner.start(
        &problem.permitted,
        |assumption| matches!(assumption, Assumption::Path(_)),
        true,
    )?;
    let mut paths = cegar.assumptions();
    let completion = loop {
        match cegar.plan(&paths, planner.rng, planner.budget).ok()? {
            Some(completion) => break completion,
            None => {
                let last = cegar.unsat_core(&paths).pop()?;
                paths.retain(|&path| path != last);
            }
        }
    };
    let mut rows = rows.to_vec();
    kept.into_iter().zip(completion.rows).for_each(|(at, state)| rows[at] = state);
    Some(rows)
}
