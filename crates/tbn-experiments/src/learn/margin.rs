//! A run of the margin method, with random restarts: each attempt is planned, trained and finished,
//! until one is good enough.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use tbn_core::internal::{
    Completion, FewestAdded, Finished, Finishing, Layers, Penalty, Planned, PriorRules, guess,
};
use tbn_core::{Budget, CyclePolicy, Obstacle, Problem, Rng, Weights, derive_seed, seeded};
use tbn_model::Trainer;
use tbn_model::internal::TrainingData;

use super::candidate::{Candidate, Found, RunSummary, best_of, candidate, judge};
use crate::setup::Setup;
use crate::threads;
use crate::{Error, Method};

/// Attempts that may fit but have cycles, or paths without a route, before a run settles for that:
/// more where they are cheap and the absence of cycles is sure to be provable.
const CYCLING_ATTEMPTS: usize = 2;
const CYCLING_ATTEMPTS_WHEN_SMALL: usize = 8;
const SMALL_GENES: usize = 24;
/// Attempts whose proof may be cut off, each after tens of seconds, before a run settles for that.
const UNPROVEN_ATTEMPTS: usize = 2;
/// The planner's work in a first attempt, about a second. Its time varies widely with its seed, so
/// fresh starts beat one long search; every other attempt gets twice as much, up to a limit.
const PLAN_STEPS: u64 = 1 << 30;
const MOST_DOUBLINGS: usize = 4;
/// The work of looking for fewer added edges: tenths of a second, and more where it should finish.
const FEWEST_STEPS: u64 = 1 << 25;
const TINY_FEWEST_STEPS: u64 = 1 << 29;
const TINY_GENES: usize = 8;
/// Attempts that split a wide table, each with a larger core, before it is trained whole.
const LAYERED_ATTEMPTS: usize = 4;
/// Attempts at one part. A core that keeps failing is better grown than tried again.
const PART_ATTEMPTS: usize = 3;

/// The work of an epoch: this much overhead, and a step for so many products of its tensors.
const EPOCH_STEPS: u64 = 40_000;
const PRODUCTS_A_STEP: u64 = 4;

/// Makes the `runs` of these numbers, and passes what each finds through `keep`. With
/// `ends_at_proof`, none is begun once the problem is proven impossible.
pub(crate) fn learn_by_margin<T: Send>(
    setup: &Setup,
    stage: &str,
    runs: Range<usize>,
    ends_at_proof: bool,
    keep: impl Fn(usize, Found) -> T + Sync,
) -> Result<Vec<T>, Error> {
    let (trainer, is_refuted) = (setup.trainer(Method::Margin)?, AtomicBool::new(false));
    setup.progress.begin(stage, runs.len() as u64);
    // Runs differ too much in length, and in the states they remember, to share a batch.
    let make = |at: usize| {
        let run = runs.start + at;
        (!ends_at_proof || !is_refuted.load(Ordering::Relaxed)).then_some(())?;
        let found = margin_run(setup, &trainer, run, setup.run_seed(run), true);
        is_refuted.fetch_or(found.obstacle.is_some(), Ordering::Relaxed);
        setup.progress.advance(1);
        Some(keep(run, found))
    };
    Ok(threads::map(runs.len(), setup.threads(), &setup.stop, make).into_iter().flatten().collect())
}

fn margin_run(
    setup: &Setup,
    trainer: &Trainer,
    run: usize,
    run_seed: u64,
    may_split: bool,
) -> Found {
    let (start, problem) = (Instant::now(), &setup.problem);
    let patience = match problem.genes().len() <= SMALL_GENES {
        true if problem.cycles() == CyclePolicy::Forbid => usize::MAX,
        true if problem.prior().is_none() => CYCLING_ATTEMPTS_WHEN_SMALL,
        _ => CYCLING_ATTEMPTS,
    };
    let is_known = Completion::known(problem).is_some();
    let (mut attempts, mut cycling, mut unproven, mut failed) = (0, 0, 0, 0);
    let mut found = Found::default();
    loop {
        let seed = derive_seed(run_seed, attempts as u64);
        let mut rng = seeded(derive_seed(seed, 0));
        let steps = PLAN_STEPS << (failed / 2).min(MOST_DOUBLINGS);
        let is_thorough = failed > 0 && (!is_known || failed % 2 == 0);
        let mut budget = Budget::new(steps).until(&setup.stop);
        let planned = Planned::first(problem, is_thorough, &mut rng, &mut budget);
        found.steps += budget.spent();
        let completion = match planned {
            Planned::Try(completion) => completion,
            Planned::Impossible(obstacle) => {
                found.obstacle = Some(obstacle);
                if !setup.wants_closest() || found.best.is_some() {
                    break;
                }
                guess(problem, &mut rng)
            }
        };
        let layered = (may_split && attempts < LAYERED_ATTEMPTS)
            .then(|| layered_attempt(setup, &completion, run, attempts, &mut rng));
        let (candidate, obstacle) = match layered.flatten() {
            Some(candidate) => (candidate, None),
            None => attempt(setup, trainer, (&completion, None), run, seed, &mut rng),
        };
        // With unknown cells, an obstacle rules out only the completion that was tried.
        found.obstacle = found.obstacle.or(obstacle.filter(|_| is_known));
        found.steps += candidate.steps;
        let judgement = &candidate.judgement;
        attempts += 1;
        cycling += usize::from(judgement.outcome_besides_cycles().fits());
        unproven += usize::from(judgement.faults() == 0 && !judgement.complete);
        failed += usize::from(judgement.faults() > 0);
        let best = found
            .best
            .take()
            .filter(|earlier| earlier.rank() <= candidate.rank())
            .unwrap_or(candidate);
        let is_good = best.summary.outcome.fits()
            && !has_cycles(&best)
            && best.judgement.permissive_paths.is_empty();
        let is_spent = attempts >= setup.config.margin.attempts
            || cycling >= patience
            || unproven >= UNPROVEN_ATTEMPTS;
        found.best = Some(best);
        if is_good || is_spent || found.obstacle.is_some() || setup.stop.is_due() {
            break;
        }
    }
    if problem.prior().is_some() && found.obstacle.is_none() {
        for replan in [with_fewer_edges, without_cycles] {
            let seed = derive_seed(run_seed, attempts as u64);
            let mut rng = seeded(derive_seed(seed, 0));
            let is_tiny = problem.genes().len() <= TINY_GENES;
            let steps = if is_tiny { TINY_FEWEST_STEPS } else { FEWEST_STEPS };
            let mut budget = Budget::new(steps).until(&setup.stop);
            if let Some((completion, start)) = replan(problem, &mut found, &mut rng, &mut budget) {
                let plan = (&completion, Some(&start));
                let (candidate, _) = attempt(setup, trainer, plan, run, seed, &mut rng);
                (attempts, found.steps) = (attempts + 1, found.steps + candidate.steps);
                found.best = best_of(found.best.take().into_iter().chain([candidate]).collect());
            }
            found.steps += budget.spent();
        }
    }
    if let Some(Candidate { summary, .. }) = &mut found.best {
        (summary.attempts, summary.seconds) = (attempts, start.elapsed().as_secs_f64());
    }
    found
}

fn has_cycles(candidate: &Candidate) -> bool {
    candidate.judgement.has_other_cycles == Some(true)
        || candidate.summary.cycle_share.is_some_and(|share| share > 0.0)
}

/// A plan with fewer added edges than the run has `found`, which learns of any proof that there is
/// none.
fn with_fewer_edges(
    problem: &Problem,
    found: &mut Found,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<(Completion, PriorRules)> {
    let consistent = found.best.as_ref().filter(|best| best.summary.outcome.fits());
    let FewestAdded { plan, lower_bound } =
        FewestAdded::search(problem, consistent.map(|best| &best.network), rng, budget);
    found.lower_bound = lower_bound;
    plan
}

/// A plan without the cycles of the network that the run has `found`, and with no more added edges.
fn without_cycles(
    problem: &Problem,
    found: &mut Found,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<(Completion, PriorRules)> {
    let best =
        found.best.as_ref().filter(|best| best.summary.outcome.fits() && has_cycles(best))?;
    FewestAdded::without_cycles(problem, &best.network, rng, budget)
}

/// Trains on `completion`, from the rules at `start` or else from those that the prior suggests.
fn attempt(
    setup: &Setup,
    trainer: &Trainer,
    (completion, start): (&Completion, Option<&PriorRules>),
    run: usize,
    seed: u64,
    rng: &mut Rng,
) -> (Candidate, Option<Obstacle>) {
    let (problem, settings) = (&*setup.problem, &setup.config.margin);
    let prior_rules = PriorRules::draw(problem, completion, rng);
    let data =
        TrainingData { problem, completion, prior_rules: prior_rules.as_ref(), stop: &setup.stop };
    let mut trained = trainer
        .train_on(TrainingData { prior_rules: start.or(data.prior_rules), ..data }, &[seed])
        .remove(0);
    let own_terms = trainer.penalty(data);
    let penalty = own_terms.as_ref().map(|penalty| penalty as Penalty);
    let finishing = Finishing {
        problem,
        completion,
        prior_rules: data.prior_rules,
        penalty,
        effort: settings.finish_effort,
    };
    let products = (completion.demands().len() * problem.genes().len().pow(2)) as u64;
    let training_steps = trained.epochs as u64 * (EPOCH_STEPS + products / PRODUCTS_A_STEP);
    let finished = settings.finish.then(|| finishing.finish(&trained.weights, seed, &setup.stop));
    let (network, rounded_edges, finishing_steps) = match finished.flatten() {
        Some(Finished { network, rounded_edges, steps }) => (network, Some(rounded_edges), steps),
        None => (setup.network_of(&trained.weights), None, 0),
    };
    let (penalty, obstacle) =
        (penalty.map_or(0.0, |penalty| penalty(&Weights::near(&network))), trained.obstacle.take());
    let mut candidate = judge(setup, run, network, trained, penalty);
    candidate.summary.rounded_edges = rounded_edges;
    candidate.steps += training_steps + finishing_steps;
    (candidate, obstacle)
}

/// Learns the core of a wide table and then each layer, as problems of their own. None if the
/// table is not wide, or a user's own loss terms must see the whole matrix.
fn layered_attempt(
    setup: &Setup,
    completion: &Completion,
    run: usize,
    growth: usize,
    rng: &mut Rng,
) -> Option<Candidate> {
    let mut budget = Budget::unlimited().until(&setup.stop);
    let layers = setup
        .terms
        .is_empty()
        .then(|| Layers::of(&setup.problem, completion, growth, rng, &mut budget))??;
    let mut parts: Vec<Candidate> = Vec::new();
    for (number, part) in layers.parts.iter().enumerate() {
        let mut of_part = Setup { problem: part.problem.clone().into(), ..setup.clone() };
        of_part.config.margin.attempts = setup.config.margin.attempts.min(PART_ATTEMPTS);
        let trainer = of_part.trainer(Method::Margin).ok()?;
        let seed = derive_seed(setup.run_seed(run), ((growth + 1) << 32 | number) as u64);
        let Found { best, steps, .. } = margin_run(&of_part, &trainer, run, seed, false);
        parts.push(Candidate { steps, ..best? });
        if parts[number].judgement.faults() > 0 || setup.stop.is_due() {
            break;
        }
    }
    let network =
        layers.assemble(&parts.iter().map(|part| part.network.clone()).collect::<Vec<_>>());
    let final_edges: usize = parts.iter().map(|part| part.summary.edges).sum();
    let edges_at = |stage: fn(&RunSummary) -> Option<usize>| {
        let edges: Option<usize> = parts.iter().map(|part| stage(&part.summary)).sum();
        Some((edges? + network.edges().count()).saturating_sub(final_edges))
    };
    let (trained_edges, rounded_edges) =
        (edges_at(|part| Some(part.trained_edges))?, edges_at(|part| part.rounded_edges));
    let steps: u64 = parts.iter().map(|part| part.steps).sum();
    let Candidate { summary, history, .. } = parts.swap_remove(0);
    let summary = RunSummary { trained_edges, rounded_edges, ..summary };
    let whole = candidate(setup, network, summary, history, 0.0);
    Some(Candidate { steps: steps + whole.steps, ..whole })
}
