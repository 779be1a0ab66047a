//! Which gene should break which spurious state, when a wiring leaves little choice.
//!
//! A task asks one gene to change on one pattern of its regulators. A SAT solver gives every state
//! a task that breaks it, and a linear program checks that each gene can do all its tasks while it
//! holds the targets. Tasks that clash are forbidden together, and the solver tries again.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

use crate::feasibility::{is_infeasible, pinned_genes, shrink_by_deletion};
use crate::wiring::permitted;
use crate::{Sign, State, Targets, Wiring};

/// The rounds of solving and checking, and the solver's polls, that one call may take.
const ROUNDS: usize = 100;
const SOLVER_POLLS: u32 = 100_000;

/// The answer of a [`Planner`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Plan {
    /// Weights exist that hold the targets and change each of these genes in its state. Doing so
    /// breaks every state added.
    Tasks(Vec<(State, usize)>),
    /// It is proven that every network which holds the targets keeps one of these states fixed.
    Impossible(Vec<State>),
    /// The work allowed for one call ran out. The next call goes on from there.
    Undecided,
}

struct Task {
    gene: usize,
    /// A state with the pattern, and with the value that the gene must leave.
    state: State,
    literal: Lit,
}

struct Spurious {
    state: State,
    /// Assumed true, so that a proof of impossibility names the states that it needs.
    is_broken: Lit,
    tasks: Vec<usize>,
}

/// Plans how to break a growing set of spurious states inside a wiring.
pub struct Planner<'a> {
    targets: &'a Targets,
    wiring: &'a Wiring,
    regulators: Vec<Vec<(usize, Sign)>>,
    /// For each gene, one target for each pattern of its regulators.
    held: Vec<Vec<&'a State>>,
    solver: BasicSolver,
    polls: Rc<Cell<u32>>,
    spurious: Vec<Spurious>,
    tasks: Vec<Task>,
    /// The task for a gene and a pattern; none if the targets alone rule it out.
    known_tasks: HashMap<(usize, State), Option<usize>>,
    /// Sets of one gene's tasks that passed the check.
    feasible: HashSet<Vec<usize>>,
    chosen: BTreeSet<usize>,
}

/// The values of a gene and its regulators in `state`.
fn pattern(state: &State, gene: usize, regulators: &[(usize, Sign)]) -> State {
    regulators
        .iter()
        .map(|regulator| regulator.0)
        .chain([gene])
        .map(|source| state.get(source))
        .collect()
}

impl<'a> Planner<'a> {
    /// A planner with no states to break.
    pub fn new(targets: &'a Targets, wiring: &'a Wiring) -> Self {
        let genes = targets.genes().len();
        let regulators: Vec<_> =
            (0..genes).map(|gene| permitted(Some(wiring), gene, genes)).collect();
        let held = |gene: usize| {
            let mut seen = HashSet::new();
            targets
                .states()
                .iter()
                .filter(|state| seen.insert(pattern(state, gene, &regulators[gene])))
                .collect()
        };
        let (mut solver, polls) = (BasicSolver::default(), Rc::new(Cell::new(0)));
        let counter = polls.clone();
        solver.cb_mut().set_stop(move || counter.replace(counter.get() + 1) > SOLVER_POLLS);
        Self {
            targets,
            wiring,
            held: (0..genes).map(held).collect(),
            regulators,
            solver,
            polls,
            spurious: Vec::new(),
            tasks: Vec::new(),
            known_tasks: HashMap::new(),
            feasible: HashSet::new(),
            chosen: BTreeSet::new(),
        }
    }

    /// Whether the last plan asks some gene to change in `state`.
    pub fn covers(&self, state: &State) -> bool {
        let task_of = |gene: usize| {
            self.known_tasks.get(&(gene, pattern(state, gene, &self.regulators[gene])))
        };
        (0..state.genes()).any(|gene| {
            task_of(gene).copied().flatten().is_some_and(|task| self.chosen.contains(&task))
        })
    }

    /// Requires later plans to break `state`.
    pub fn add(&mut self, state: &State) {
        if self.spurious.iter().any(|known| known.state == *state) {
            return;
        }
        let pinned = pinned_genes(state, self.targets, self.wiring);
        let free = (0..state.genes()).filter(|&gene| !pinned.get(gene));
        let tasks: Vec<usize> = free.filter_map(|gene| self.task(state, gene)).collect();
        let is_broken = Lit::new(self.solver.new_var_default(), true);
        let mut clause =
            tasks.iter().map(|&task| self.tasks[task].literal).chain([!is_broken]).collect();
        self.solver.add_clause_reuse(&mut clause);
        self.spurious.push(Spurious { state: state.clone(), is_broken, tasks });
    }

    fn task(&mut self, state: &State, gene: usize) -> Option<usize> {
        let key = (gene, pattern(state, gene, &self.regulators[gene]));
        if let Some(&known) = self.known_tasks.get(&key) {
            return known;
        }
        let task = (!self.cannot_change(gene, [state].into_iter())).then(|| {
            let literal = Lit::new(self.solver.new_var_default(), true);
            self.tasks.push(Task { gene, state: state.clone(), literal });
            self.tasks.len() - 1
        });
        self.known_tasks.insert(key, task);
        task
    }

    /// Whether it is proven that `gene` cannot hold the targets and change in all of `states`.
    fn cannot_change<'s>(&'s self, gene: usize, states: impl Iterator<Item = &'s State>) -> bool {
        let held = self.held[gene].iter().map(|&target| (target, target.get(gene)));
        is_infeasible(
            &self.regulators[gene],
            held.chain(states.map(|state| (state, !state.get(gene)))),
        )
    }

    /// Looks for a plan that breaks every state added.
    pub fn plan(&mut self) -> Plan {
        let assumptions: Vec<Lit> =
            self.spurious.iter().map(|spurious| spurious.is_broken).collect();
        self.polls.set(0);
        for _ in 0..ROUNDS {
            let answer = self.solver.solve_limited(&assumptions);
            if answer == lbool::FALSE {
                let needed = self
                    .spurious
                    .iter()
                    .filter(|s| self.solver.unsat_core_contains_var(s.is_broken.var()));
                return Plan::Impossible(needed.map(|spurious| spurious.state.clone()).collect());
            }
            if answer != lbool::TRUE {
                break;
            }
            let chosen = self.choose();
            if self.forbid_clashes(&chosen) == 0 {
                self.chosen = chosen;
                let spell = |&task: &usize| (self.tasks[task].state.clone(), self.tasks[task].gene);
                return Plan::Tasks(self.chosen.iter().map(spell).collect());
            }
        }
        Plan::Undecided
    }

    /// One of the solver's tasks for each state: few in all, and those of the last plan if it can.
    fn choose(&self) -> BTreeSet<usize> {
        let mut chosen = BTreeSet::new();
        for spurious in &self.spurious {
            let offered = spurious
                .tasks
                .iter()
                .filter(|&&task| self.solver.value_lit(self.tasks[task].literal) == lbool::TRUE);
            let best =
                offered.max_by_key(|task| (chosen.contains(*task), self.chosen.contains(task)));
            chosen.extend(best);
        }
        chosen
    }

    /// Forbids a smallest clashing set of each gene's tasks, and counts the genes that had one.
    fn forbid_clashes(&mut self, chosen: &BTreeSet<usize>) -> usize {
        let mut by_gene: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        chosen
            .iter()
            .for_each(|&task| by_gene.entry(self.tasks[task].gene).or_default().push(task));
        let mut clashes = 0;
        for (gene, tasks) in by_gene {
            let clash = |tasks: &[usize]| {
                tasks.len() > 1
                    && self.cannot_change(gene, tasks.iter().map(|&task| &self.tasks[task].state))
            };
            if self.feasible.contains(&tasks) || !clash(&tasks) {
                self.feasible.insert(tasks);
                continue;
            }
            let mut clause = shrink_by_deletion(tasks, clash)
                .into_iter()
                .map(|task| !self.tasks[task].literal)
                .collect();
            self.solver.add_clause_reuse(&mut clause);
            clashes += 1;
        }
        clashes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::targets;

    #[test]
    fn a_plan_names_a_gene_for_each_state_until_one_cannot_be_broken() {
        // The first two genes are free inputs, and the third reads them but not itself.
        let (wanted, mut wiring) = (targets(&["000", "011", "101"]), Wiring::default());
        for input in [0, 1] {
            wiring.add(input, input, Sign::Activates);
            wiring.add(input, 2, Sign::Either);
        }
        let [other, off, on] = ["001", "110", "111"].map(|state| state.parse::<State>().unwrap());
        let mut planner = Planner::new(&wanted, &wiring);
        planner.add(&other);
        planner.add(&off);
        assert_eq!(planner.plan(), Plan::Tasks(vec![(other, 2), (off.clone(), 2)]));
        assert!(planner.covers(&off) && !planner.covers(&on));
        // With weights of either sign, on at 01 and 10 and off at 00 means on at 11.
        planner.add(&on);
        assert_eq!(planner.plan(), Plan::Impossible(vec![on]));
    }

    #[test]
    fn states_that_can_each_be_broken_may_still_not_all_be() {
        // The last gene is free to take either value at 10, but must take one.
        let (wanted, mut wiring) = (targets(&["000", "111"]), Wiring::default());
        for input in [0, 1] {
            wiring.add(input, input, Sign::Activates);
            wiring.add(input, 2, Sign::Activates);
        }
        let both = ["100", "101"].map(|state| state.parse::<State>().unwrap());
        let mut planner = Planner::new(&wanted, &wiring);
        planner.add(&both[0]);
        assert!(matches!(planner.plan(), Plan::Tasks(_)));
        planner.add(&both[1]);
        assert_eq!(planner.plan(), Plan::Impossible(both.into()));
    }
}
