//! Random restarts of the margin method: each attempt is planned, trained and finished, until one
//! is good enough.

use tbn_core::{
    Budget, Completion, Cycles, FewestAdded, Layers, Planned, PriorRules, Problem, Rng,
    derive_seed, guess, reimpute, seeded,
};
use tbn_model::MarginLoss;

use super::attempt::{Attempt, Descent, LIKELIHOOD_GENES, descents};
use super::candidate::{Candidate, Found, RunSummary, candidate};
use crate::Error;
use crate::setup::Setup;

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
/// The work of looking for a completion that needs fewer edges: about half a second.
const REIMPUTING_STEPS: u64 = 1 << 28;
/// From this many genes on, one dense matrix is slower than layers.
const LAYERED_GENES: usize = 128;
/// Attempts that split a wide table, each with a larger core, before it is trained whole.
const LAYERED_ATTEMPTS: usize = 4;
/// Attempts at one part. A core that keeps failing is better grown than tried again.
const PART_ATTEMPTS: usize = 3;
/// Once the likelihood has come closer than the hinge, so many attempts take it alone.
const LIKELIHOOD_RESTARTS: usize = 5;

/// A search for one network.
#[derive(Clone, Copy)]
pub(super) struct Restarts<'a> {
    pub setup: &'a Setup<'a>,
    pub run: usize,
    pub seed: u64,
    /// The rules that the first attempt trains from, if not the usual ones.
    pub start: Option<&'a PriorRules>,
    /// Whether a wide table is learned in layers.
    pub may_split: bool,
}

impl Restarts<'_> {
    /// The best network of all attempts, and what is proven on the way.
    pub fn make(self) -> Result<Found, Error> {
        let descents = descents(self.setup)?;
        let (mut found, mut attempts) = self.until_good(&descents)?;
        let is_tiny = self.setup.problem.genes().len() <= TINY_GENES;
        let steps = if is_tiny { TINY_FEWEST_STEPS } else { FEWEST_STEPS };
        let replans: &[(Replan, u64)] = match &self.setup.problem {
            _ if found.obstacle.is_some() => &[],
            problem if problem.prior().is_some() => {
                &[(with_fewer_edges, steps), (without_cycles, steps)]
            }
            problem if has_free_completion(problem) => &[(reimputed, REIMPUTING_STEPS)],
            _ => &[],
        };
        for &replan in replans {
            attempts += usize::from(self.improve(&mut found, replan, &descents, attempts));
        }
        if let Some(best) = &mut found.best {
            best.summary.attempts = attempts;
        }
        Ok(found)
    }

    /// The seed of the attempt of this `number`, and the stream of its plan.
    fn streams(self, number: usize) -> (u64, Rng) {
        let seed = derive_seed(self.seed, number as u64);
        (seed, seeded(derive_seed(seed, 0)))
    }

    /// How many attempts may fit but have cycles, or paths without a route.
    fn cycling_attempts(self) -> usize {
        let problem = &self.setup.problem;
        match problem.genes().len() <= SMALL_GENES {
            true if problem.cycles() == Cycles::Forbid => usize::MAX,
            true if problem.prior().is_none() => CYCLING_ATTEMPTS_WHEN_SMALL,
            _ => CYCLING_ATTEMPTS,
        }
    }

    /// Makes attempts until one is good enough or no more are worthwhile, and counts them.
    fn until_good(self, descents: &[Descent]) -> Result<(Found, usize), Error> {
        let (Self { setup, run, .. }, problem) = (self, &self.setup.problem);
        let is_known = Completion::known(problem).is_some();
        let (mut attempts, mut cycling, mut unproven, mut failed) = (0, 0, 0, 0);
        let (mut found, mut likelihood_restarts) = (Found::default(), 0);
        let mut rematched = None;
        loop {
            let (seed, mut rng) = self.streams(attempts);
            let steps = PLAN_STEPS << (failed / 2).min(MOST_DOUBLINGS);
            let is_thorough =
                failed > 0 && (!is_known || failed % 2 == 0 && likelihood_restarts == 0);
            let mut budget = Budget::new(steps).until(&setup.stop);
            let planned = match rematched.take() {
                Some(completion) => Planned::Try(completion),
                None => Planned::first(problem, is_thorough, &mut rng, &mut budget),
            };
            found.steps += budget.spent();
            let completion = &match planned {
                Planned::Try(completion) => completion,
                Planned::Impossible(obstacle) => {
                    found.obstacle = Some(obstacle);
                    if !setup.wants_closest() || found.best.is_some() {
                        break;
                    }
                    guess(problem, &mut rng)
                }
            };
            // A guide shows that the hinge has a solution.
            let skips_hinge = likelihood_restarts > 0 && !completion.is_guided();
            let losses = &descents[if skips_hinge { descents.len() - 1 } else { 0 }..];
            let start = self.start.filter(|_| attempts == 0);
            let growth = self.core_growth(attempts, failed);
            let layered = growth.map(|growth| self.layered(completion, growth, &mut rng));
            let (candidate, obstacle) = match layered.transpose()?.flatten() {
                Some(candidate) => (candidate, None),
                None => Attempt { setup, completion, start, run, seed }.make(losses, &mut rng),
            };
            // With unknown values, an obstacle rules out only the completion that was tried.
            found.obstacle = found.obstacle.or(obstacle.filter(|_| is_known));
            let judgement = &candidate.judgement;
            let has_faults = judgement.faults() > 0;
            attempts += 1;
            cycling += usize::from(judgement.outcome_besides_cycles().fits());
            unproven += usize::from(!has_faults && !judgement.complete);
            failed += usize::from(has_faults && !skips_hinge);
            likelihood_restarts = match candidate.summary.loss {
                _ if skips_hinge => likelihood_restarts - usize::from(has_faults),
                Some(MarginLoss::Likelihood) => LIKELIHOOD_RESTARTS,
                _ => 0,
            };
            if has_faults && likelihood_restarts > 0 && has_free_completion(problem) {
                rematched = Some(completion.rematched(problem, judgement, &mut rng));
            }
            let best = found.offer(candidate);
            let is_good = best.summary.outcome.fits()
                && !has_cycles(best)
                && best.judgement.permissive_paths.is_empty();
            let is_spent = attempts >= setup.config.margin.attempts
                || cycling >= self.cycling_attempts()
                || unproven >= UNPROVEN_ATTEMPTS;
            if is_good || is_spent || found.obstacle.is_some() || setup.stop.is_due() {
                break;
            }
        }
        Ok((found, attempts))
    }

    /// Makes the attempt of this `number` from any plan that `replan` finds in so many `steps`, and
    /// tells whether there was one.
    fn improve(
        self,
        found: &mut Found,
        (replan, steps): (Replan, u64),
        descents: &[Descent],
        number: usize,
    ) -> bool {
        let (Self { setup, run, .. }, (seed, mut rng)) = (self, self.streams(number));
        let mut budget = Budget::new(steps).until(&setup.stop);
        let plan = replan(&setup.problem, found, &mut rng, &mut budget);
        found.steps += budget.spent();
        let Some((completion, start)) = &plan else { return false };
        let attempt = Attempt { setup, completion, start: Some(start), run, seed };
        found.offer(attempt.make(&descents[..1], &mut rng).0);
        true
    }

    /// How often the core has grown, if the next attempt may split the table after so many
    /// `attempts`, of which some `failed`. A user's own loss terms must see the whole matrix.
    fn core_growth(self, attempts: usize, failed: usize) -> Option<usize> {
        let growth = match self.setup.problem.genes().len() {
            ..=LIKELIHOOD_GENES => None,
            LAYERED_GENES.. => Some(attempts),
            _ => failed.checked_sub(1),
        };
        growth.filter(|&it| it < LAYERED_ATTEMPTS && self.may_split && !self.setup.has_own_terms())
    }

    /// Learns the core of a wide table and then each layer, as problems of their own. None if the
    /// table is not wide.
    fn layered(
        self,
        completion: &Completion,
        growth: usize,
        rng: &mut Rng,
    ) -> Result<Option<Candidate>, Error> {
        let (setup, mut budget) = (self.setup, Budget::unlimited().until(&self.setup.stop));
        let layers = Layers::of(&setup.problem, completion, growth, rng, &mut budget);
        let Some(layers) = layers else { return Ok(None) };
        let mut parts: Vec<Candidate> = Vec::new();
        for (number, part) in layers.parts.iter().enumerate() {
            let mut of_part = Setup { problem: part.problem.clone().into(), ..setup.clone() };
            of_part.config.margin.attempts = setup.config.margin.attempts.min(PART_ATTEMPTS);
            let seed = derive_seed(self.seed, ((growth + 1) << 32 | number) as u64);
            let restarts =
                Restarts { setup: &of_part, seed, start: None, may_split: false, ..self };
            let Found { best: Some(best), steps, .. } = restarts.make()? else { return Ok(None) };
            parts.push(Candidate { steps, ..best });
            if parts[number].judgement.faults() > 0 || setup.stop.is_due() {
                break;
            }
        }
        Ok(Some(assembled(setup, &layers, parts)))
    }
}

/// The network of all `layers`, with the figures of their `parts` summed and the core's history.
fn assembled(setup: &Setup, layers: &Layers, mut parts: Vec<Candidate>) -> Candidate {
    let network =
        layers.assemble(&parts.iter().map(|part| part.network.clone()).collect::<Vec<_>>());
    let final_edges: usize = parts.iter().map(|part| part.summary.edges).sum();
    let with_copies = |edges: usize| (edges + network.edges().count()).saturating_sub(final_edges);
    let summaries = || parts.iter().map(|part| &part.summary);
    let trained_edges = with_copies(summaries().map(|it| it.trained_edges).sum());
    let rounded_edges = summaries().map(|it| it.rounded_edges).sum::<Option<_>>().map(with_copies);
    let steps: u64 = parts.iter().map(|part| part.steps).sum();
    let Candidate { summary, history, .. } = parts.swap_remove(0);
    let summary = RunSummary { trained_edges, rounded_edges, ..summary };
    let whole = candidate(setup, network, summary, history, 0.0);
    Candidate { steps: steps + whole.steps, ..whole }
}

/// Whether `problem` has unknown values, and neither edges nor paths that the planner must heed in
/// choosing them.
fn has_free_completion(problem: &Problem) -> bool {
    let is_free = problem.wiring().or(problem.prior()).is_none();
    is_free && problem.evidence().paths().is_empty() && Completion::known(problem).is_none()
}

fn has_cycles(candidate: &Candidate) -> bool {
    candidate.judgement.has_other_cycles == Some(true)
        || candidate.summary.cycle_share.is_some_and(|share| share > 0.0)
}

/// A search for a plan that is better than what a run has found, with the rules to train from.
type Replan = fn(&Problem, &mut Found, &mut Rng, &mut Budget) -> Option<(Completion, PriorRules)>;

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

/// A plan with other values for the unknown values, and fewer edges than the run has `found`.
fn reimputed(
    problem: &Problem,
    found: &mut Found,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<(Completion, PriorRules)> {
    let best = found.best.as_ref().filter(|best| best.summary.outcome.fits())?;
    reimpute(problem, &best.network, rng, budget)
}
