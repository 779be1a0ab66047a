//! Deprecated entry points that take targets and a wiring. Each asks a [`Problem`].
#![expect(deprecated, reason = "they are defined and tested here")]

#[cfg(test)]
mod tests;
pub(crate) mod verdict;

use crate::optimize::finish::Finishing;
use crate::optimize::planner::break_only;
use crate::problem::completion::Completion;
use crate::problem::obstacle::block;
use crate::{
    Budget, Conflict, CyclePolicy, Gene, Network, Obstacle, Problem, Rng, State, Stop, Targets,
    Weights, Wiring,
};

/// The work of one call of [`Planner::plan`].
const PLAN_STEPS: u64 = 1 << 32;

fn problem_of(targets: &Targets, wiring: Option<&Wiring>) -> Problem {
    Problem::from(targets)
        .with_wiring(wiring.cloned())
        .expect("the wiring is over the targets' genes")
}

/// For each gene that cannot hold all targets inside `wiring`, a set of targets that shows it.
#[deprecated(note = "a step of learning; read `Learned::obstacles` instead")]
pub fn conflicts(targets: &Targets, wiring: &Wiring) -> Vec<Conflict> {
    let problem = problem_of(targets, Some(wiring));
    let blocked = Gene::all(targets.genes().len())
        .filter_map(|gene| block(&problem, gene, &mut Budget::unlimited()));
    blocked.collect::<Vec<_>>().iter().flat_map(Obstacle::conflicts).collect()
}

/// Whether it is proven that `state` is a fixed point of every network that holds the targets,
/// because no gene can both hold them and change in `state`.
#[deprecated(note = "a step of learning; read `Learned::obstacles` instead")]
pub fn is_forced(state: &State, targets: &Targets, wiring: Option<&Wiring>, stop: &Stop) -> bool {
    let states = std::slice::from_ref(state);
    let plan =
        || break_only(&problem_of(targets, wiring), states, &mut Budget::unlimited().until(stop));
    !stop.is_due() && (targets.position(state).is_some() || matches!(plan(), Some(Err(_))))
}

/// The genes that cannot change in `state` while they hold the targets, for a reason that needs
/// no linear program: some target gives the gene the same value on inputs no more favourable to it.
#[deprecated(note = "a step of training, which was never meant for users")]
pub fn pinned_genes(state: &State, targets: &Targets, wiring: &Wiring) -> State {
    let problem = problem_of(targets, Some(wiring));
    Completion::known(&problem).expect("targets are complete").pinned(state, &problem.permitted)
}

/// The answer of a [`Planner`].
#[deprecated(note = "a step of training, which was never meant for users")]
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Plan {
    /// Weights exist that hold the targets and change each of these genes in its state. Doing so
    /// breaks every state added.
    Tasks(Vec<(State, usize)>),
    /// It is proven that every network which holds the targets keeps one of these states fixed.
    Impossible(Vec<State>),
    /// The work allowed for one call ran out. The next call is allowed twice as much.
    Undecided,
}

/// Plans how to break a growing set of spurious states inside a wiring.
#[deprecated(note = "a step of training, which was never meant for users")]
pub struct Planner<'a> {
    targets: &'a Targets,
    wiring: &'a Wiring,
    spurious: Vec<State>,
    tasks: Vec<(State, usize)>,
    steps: u64,
}

impl<'a> Planner<'a> {
    /// A planner with no states to break.
    pub fn new(targets: &'a Targets, wiring: &'a Wiring) -> Self {
        Self { targets, wiring, spurious: Vec::new(), tasks: Vec::new(), steps: PLAN_STEPS }
    }

    /// Whether the last plan asks some gene to change in `state`.
    pub fn covers(&self, state: &State) -> bool {
        self.tasks.iter().any(|(other, gene)| {
            let mut seen =
                self.wiring.regulators(Gene(*gene)).map(|input| input.0.0).chain([*gene]);
            seen.all(|source| state.get(source) == other.get(source))
        })
    }

    /// Requires later plans to break `state`.
    pub fn add(&mut self, state: &State) {
        if !self.spurious.contains(state) {
            self.spurious.push(state.clone());
        }
    }

    /// Looks for a plan that breaks every state added.
    pub fn plan(&mut self) -> Plan {
        if let Some(target) =
            self.spurious.iter().find(|state| self.targets.position(state).is_some())
        {
            return Plan::Impossible(vec![target.clone()]);
        }
        match break_only(
            &problem_of(self.targets, Some(self.wiring)),
            &self.spurious,
            &mut Budget::new(self.steps),
        ) {
            Some(Ok(rules)) => {
                let task = |state: &State| {
                    let gene = (0..rules.len())
                        .find(|&gene| rules[gene].is_on(state) != state.get(gene))?;
                    Some((state.clone(), gene))
                };
                self.tasks = self.spurious.iter().filter_map(task).collect();
                Plan::Tasks(self.tasks.clone())
            }
            Some(Err(obstacle)) => Plan::Impossible(obstacle.forced_states),
            None => {
                self.steps = self.steps.saturating_mul(2);
                Plan::Undecided
            }
        }
    }
}

/// Rounds an exact network to small integers, then anneals one gene's rule at a time toward
/// fewer edges. Every network on the way is exact.
#[deprecated(note = "`tbn::Learner` finishes each run, for any problem and loss")]
#[derive(Debug, Clone)]
pub struct Finisher<'a> {
    targets: &'a Targets,
    wiring: Option<&'a Wiring>,
    avoid_cycles: bool,
    effort: f64,
}

/// What the finishing stage made.
#[deprecated(note = "`tbn::Learner` finishes each run, for any problem and loss")]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Finished {
    /// The network with the least cycling, and among those the fewest edges.
    pub network: Network,
    /// The number of edges after rounding and before annealing.
    pub rounded_edges: usize,
}

impl<'a> Finisher<'a> {
    /// A finisher that stays inside `wiring`. With `avoid_cycles` it first removes limit cycles
    /// and then lets none in. `effort` scales its fixed budget of work.
    pub fn new(
        targets: &'a Targets,
        wiring: Option<&'a Wiring>,
        avoid_cycles: bool,
        effort: f64,
    ) -> Self {
        Self { targets, wiring, avoid_cycles, effort }
    }

    /// Finishes `weights`; none if they cannot be proven exact. The result depends on `seed`
    /// alone unless `stop` cuts in.
    pub fn finish(&self, weights: &Weights, seed: u64, stop: &Stop) -> Option<Finished> {
        let cycles = if self.avoid_cycles { CyclePolicy::Avoid } else { CyclePolicy::Allow };
        let problem = &problem_of(self.targets, self.wiring).with_cycles(cycles);
        let completion = &Completion::known(problem)?;
        let finishing = Finishing {
            problem,
            completion,
            prior_rules: None,
            penalty: None,
            effort: self.effort,
        };
        let (network, rounded_edges) = finishing.finish(weights, seed, stop)?;
        Some(Finished { network, rounded_edges })
    }
}

impl Weights {
    /// Some limit cycles, to guide training, with the share of a sample of states that ends in one.
    /// If the sample shows none, all states are visited where at most 20 genes feed a loop.
    #[deprecated(since = "0.2.0", note = "a step of training; use `Network::check_cycles`")]
    pub fn find_cycles(&self, rng: &mut Rng) -> (Vec<Vec<State>>, f32) {
        self.find_cycles_besides(&[], rng)
    }
}
