//! The planner's queries: a completion, one near a prior, and an unsatisfiable core.
//!
//! A plan near a prior comes from disjoint cores, each of which frees one gene, as in core-guided
//! MaxSAT. A core is minimised by deletion, so that a proof names little.

use std::sync::Arc;

use rand::seq::IndexedRandom;

use super::cegar::Cegar;
use super::encoding::{Assumption, Encoding};
use super::evidence::EncodingOptions;
use super::feedback_set::FeedbackVertexSet;
use crate::model::dynamics::Dynamics;
use crate::model::regulators::Graph;
use crate::model::rule::Rule;
use crate::problem::completion::Completion;
use crate::problem::prior_rules::PriorRules;
use crate::{Budget, Gene, Obstacle, Problem, Rng, State};

/// The work of making a proof small: about a second.
const CORE_STEPS: u64 = 1 << 29;

/// What the planner has found.
#[derive(Debug, Clone)]
pub enum Planned {
    /// A completion to train on. It is guided if the planner saw a way to fit it.
    Try(Completion),
    /// No completion works.
    Impossible(Obstacle),
}

/// One use of the planner.
pub(super) struct Planner<'a> {
    pub problem: &'a Problem,
    pub guess: Completion,
    pub keeps_guess: bool,
    pub rules: Vec<Rule>,
    /// The rules, if they are not to be chosen.
    pub given: Option<&'a Dynamics>,
    pub rng: &'a mut Rng,
    pub budget: &'a mut Budget,
}

impl<'a> Planner<'a> {
    pub fn new(
        problem: &'a Problem,
        guess: Completion,
        rng: &'a mut Rng,
        budget: &'a mut Budget,
    ) -> Self {
        let rules = match PriorRules::draw(problem, &guess, rng) {
            Some(prior_rules) => prior_rules.rules,
            None => vec![Rule::constant(false); problem.genes().len()],
        };
        Self { problem, guess, keeps_guess: false, rules, given: None, rng, budget }
    }

    /// With `uses_fvs`, rows are told apart and unwanted states grouped by a feedback vertex set of
    /// `graph`. Where every value is known they are not grouped, so that a proof names whole states.
    pub fn start(
        &mut self,
        graph: &Graph,
        is_optional: fn(Assumption) -> bool,
        uses_fvs: bool,
    ) -> Option<Cegar<'a>> {
        let fvs = if uses_fvs && !self.keeps_guess {
            FeedbackVertexSet::of(graph)
        } else {
            FeedbackVertexSet::everything(graph.len())
        };
        let options = EncodingOptions {
            given: self.given,
            graph,
            guess: &self.guess,
            rules: self.rules.clone(),
            keeps_guess: self.keeps_guess,
            is_optional,
            fvs,
        };
        Encoding::new(self.problem, options, self.rng, self.budget).map(Cegar::new)
    }

    fn give_up(&self, last: Option<Box<Completion>>) -> Planned {
        Planned::Try(last.map_or_else(|| self.guess.clone(), |last| *last))
    }

    /// A completion whose demands can be met, with no regard for spurious states.
    pub fn complete(&mut self) -> Planned {
        let Some(mut cegar) = self.start(&self.problem.permitted, |_| false, false) else {
            return self.give_up(None);
        };
        match cegar.solve(&[], self.budget) {
            Some(true) => Planned::Try(cegar.encoding.completion(self.budget)),
            Some(false) => Planned::Impossible(self.minimal_core(&cegar)),
            None => self.give_up(None),
        }
    }

    pub fn plan(&mut self) -> Planned {
        self.plan_with(&[])
    }

    pub fn plan_with(&mut self, unwanted: &[(usize, &State)]) -> Planned {
        let Some(mut cegar) = self.start(&self.problem.permitted, |_| false, true) else {
            return self.give_up(None);
        };
        for (condition, state) in unwanted {
            cegar.forbid(*condition, state);
        }
        match cegar.plan(&[], self.rng, self.budget) {
            Ok(Some(completion)) => Planned::Try(completion),
            Ok(None) => Planned::Impossible(self.minimal_core(&cegar)),
            Err(last) => self.give_up(last),
        }
    }

    /// A completion in which few genes need an edge that is not `believed`.
    pub fn near(&mut self, believed: &Graph) -> Option<Completion> {
        let mut cegar =
            self.start(believed, |assumption| matches!(assumption, Assumption::Gene(_)), false)?;
        let (mut kept, mut freed, mut conflicts) = (cegar.assumptions(), Vec::new(), Vec::new());
        // Conflicts that share no gene are gathered first, and each then frees one of its genes.
        while !cegar.solve(&kept, self.budget)? {
            let conflict = cegar.unsat_core(&kept);
            conflict.first()?;
            kept.retain(|gene| !conflict.contains(gene));
            conflicts.push(conflict);
        }
        let mut completion = cegar.encoding.completion(self.budget);
        for mut conflict in conflicts {
            while let Some(&gene) = conflict.choose(self.rng) {
                conflict.retain(|&other| other != gene);
                let at = kept.partition_point(|&other| other < gene);
                kept.insert(at, gene);
                if cegar.solve(&kept, self.budget) == Some(true) {
                    completion = cegar.encoding.completion(self.budget);
                } else {
                    freed.push(kept.remove(at));
                }
            }
        }
        let regulators = |gene: Gene| {
            Arc::clone(
                &if freed.contains(&Assumption::Gene(gene)) {
                    &self.problem.permitted
                } else {
                    believed
                }[gene],
            )
        };
        let graph: Graph = Gene::all(believed.len()).map(regulators).collect();
        self.guess = completion;
        // Half of the work is left for a plan with every edge open.
        let mut half = self.budget.sibling(self.budget.left() / 2);
        let planned = self
            .start(&graph, |_| false, true)
            .map(|mut cegar| cegar.plan(&[], self.rng, &mut half));
        match planned {
            Some(Ok(Some(completion))) => Some(completion),
            _ => Some(self.guess.clone()),
        }
    }

    /// Refutes the same clauses again with every assumption optional, and drops those that it can.
    pub fn minimal_core(&mut self, refuted: &Cegar) -> Obstacle {
        *self.budget = self.budget.sibling(CORE_STEPS + 4 * self.budget.spent());
        let unwanted = &refuted.unwanted;
        let assumptions = self
            .start(&self.problem.permitted, |_| true, !unwanted.is_empty())
            .and_then(|mut again| {
                unwanted.iter().for_each(|state| again.forbid(state.condition, &state.example));
                let all = again.assumptions();
                let mut needed =
                    (!again.solve(&all, self.budget)?).then(|| again.unsat_core(&all))?;
                // States go first, with all the evidence in force, so that as few as possible are
                // named.
                let is_state =
                    |assumption: &Assumption| matches!(assumption, Assumption::NotFixed(_));
                let evidence: Vec<Assumption> =
                    all.iter().copied().filter(|assumption| !is_state(assumption)).collect();
                for doubted in all {
                    let mut rest: Vec<Assumption> =
                        needed.iter().copied().filter(|&other| other != doubted).collect();
                    if rest.len() == needed.len() {
                        continue;
                    }
                    if is_state(&doubted) {
                        rest.retain(is_state);
                        rest.extend(&evidence);
                    }
                    if again.solve(&rest, self.budget) == Some(false) {
                        needed = again.unsat_core(&rest);
                    }
                }
                Some(needed)
            });
        let evidence = self.problem.evidence();
        let assumptions = assumptions.unwrap_or_else(|| {
            let steps = evidence.series().iter().enumerate();
            let steps = steps.flat_map(|(number, series)| {
                (1..series.steps.len()).map(move |at| Assumption::Step(number, at - 1))
            });
            ((0..evidence.rows().len()).map(Assumption::Row).chain(steps))
                .chain((0..evidence.paths().len()).map(Assumption::Path))
                .chain(
                    self.problem
                        .required()
                        .map(|(source, target)| Assumption::Required(source, target)),
                )
                .chain((0..unwanted.len()).map(Assumption::NotFixed))
                .collect()
        });
        let mut obstacle = Obstacle::default();
        let force = |obstacle: &mut Obstacle, condition: usize| {
            let mutant = &self.problem.conditions[condition].mutant;
            if !obstacle.forced_in.contains(mutant) {
                obstacle.forced_in.push(mutant.clone());
            }
        };
        for assumption in assumptions {
            match assumption {
                Assumption::Row(row) => obstacle.rows.push(row),
                Assumption::Path(path) => obstacle.paths.push(path),
                Assumption::Step(series, at) => obstacle.steps.push((series, at)),
                Assumption::Required(source, target) => obstacle.required.push((source, target)),
                Assumption::Gene(gene) => obstacle.genes.push(gene),
                Assumption::Closed(at) => force(&mut obstacle, at),
                Assumption::NotFixed(at) => {
                    force(&mut obstacle, unwanted[at].condition);
                    obstacle
                        .forced_states
                        .extend(self.keeps_guess.then(|| unwanted[at].example.clone()));
                }
            }
        }
        obstacle
    }
}
