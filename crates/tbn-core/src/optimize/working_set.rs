//! Constraint generation over the conditions of a table with many mutants.
//!
//! A few dozen mutants settle most of a network. So it is learned on a working set of them, which
//! then gains conditions that the network violates. The set grows by a share of its size, so all
//! rounds together cost a few times the last.

use rand::seq::SliceRandom;

use crate::{Judgement, Mutant, Obstacle, Problem, Rng, Row};

/// Up to this many conditions, a table is learned whole.
const FEW_CONDITIONS: usize = 64;
/// The mutants of the first working set.
const FIRST_MUTANTS: usize = 32;

/// The conditions of a problem that are learned from.
pub struct WorkingSet<'a> {
    whole: &'a Problem,
    is_member: Vec<bool>,
    rng: Rng,
}

impl<'a> WorkingSet<'a> {
    /// The wild type, the conditions that have a path, and some mutants at random. None if `whole`
    /// has few conditions.
    pub fn first(whole: &'a Problem, rng: Rng) -> Option<Self> {
        (whole.conditions.len() > FEW_CONDITIONS).then_some(())?;
        let (rows, paths) = (whole.evidence().rows(), whole.evidence().paths());
        let is_needed =
            |mutant: &Mutant| paths.iter().any(|path| rows[path.from].mutant == *mutant);
        let mutants = whole.conditions.iter().map(|condition| &condition.mutant);
        let is_member = mutants.map(|mutant| mutant.is_wild_type() || is_needed(mutant)).collect();
        let mut set = Self { whole, is_member, rng };
        set.add(|_| true, FIRST_MUTANTS);
        Some(set)
    }

    /// Adds up to `most` of the conditions that are `wanted`, and tells whether there were any.
    fn add(&mut self, wanted: impl Fn(usize) -> bool, most: usize) -> bool {
        let all = 0..self.is_member.len();
        let mut others: Vec<usize> = all.filter(|&at| !self.is_member[at] && wanted(at)).collect();
        others.shuffle(&mut self.rng);
        others.iter().take(most).for_each(|&at| self.is_member[at] = true);
        !others.is_empty()
    }

    /// Adds conditions in which the `judgement` of a network against the whole problem has a fault,
    /// and tells whether there were any.
    pub fn grow(&mut self, judgement: &Judgement) -> bool {
        let mut is_faulty = vec![false; self.whole.patterns.len()];
        let present = judgement.not_absent.iter().map(|(row, _)| row);
        judgement.missing.iter().chain(present).for_each(|&row| is_faulty[row] = true);
        let whole = self.whole;
        let is_violated = |at: usize| {
            let (condition, findings) = (&whole.conditions[at], &judgement.conditions[at]);
            condition.is_closed && findings.spurious > 0
                || condition.wanted.iter().chain(&condition.absent).any(|&row| is_faulty[row])
        };
        let members = self.is_member.iter().filter(|&&is_member| is_member).count();
        self.add(is_violated, members / 2)
    }

    /// The positions in the whole table of the members' rows, in order.
    fn rows(&self) -> Vec<usize> {
        let members = self.whole.conditions.iter().zip(&self.is_member).filter(|pair| *pair.1);
        let rows = members.flat_map(|(it, _)| [&it.wanted, &it.absent, &it.transient]).flatten();
        let mut rows: Vec<usize> = rows.copied().collect();
        rows.sort_unstable();
        rows
    }

    /// The whole problem without the rows of the other conditions.
    pub fn problem(&self) -> Problem {
        let rows = self.rows();
        let kept = |at, row: &Row| rows.binary_search(&at).is_ok().then(|| row.clone());
        let evidence = self.whole.evidence().map_rows(kept);
        let problem = evidence.and_then(|evidence| self.whole.with_evidence(evidence));
        problem.expect("a part of valid evidence is valid")
    }

    /// An `obstacle` of the [problem](Self::problem), as one of the whole.
    pub fn in_whole(&self, obstacle: Obstacle) -> Obstacle {
        let rows = self.rows();
        Obstacle { rows: obstacle.rows.iter().map(|&row| rows[row]).collect(), ..obstacle }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::rule::Rule;
    use crate::problem::obstacle::plain_obstacles;
    use crate::testing::genes;
    use crate::{Budget, Evidence, Gene, Network, State, seeded};

    /// 100 genes that are off unless held: the wild type, and each gene's mutant that is on.
    fn all_off() -> Vec<Row> {
        let row = |held: Option<usize>| {
            let mutant = held.into_iter().fold(Mutant::default(), |it, at| it.with(Gene(at), true));
            Row::new("", State::from_fn(100, |gene| Some(gene) == held).into()).under(mutant)
        };
        [None].into_iter().chain((0..100).map(Some)).map(row).collect()
    }

    #[test]
    fn a_set_gains_only_the_conditions_that_a_network_violates() {
        let whole = Problem::new(Evidence::new(genes(100), all_off()).unwrap());
        let mut set = WorkingSet::first(&whole, seeded(1)).unwrap();
        let mut expected = set.rows();
        assert_eq!((expected[0], set.problem().conditions.len()), (0, 1 + FIRST_MUTANTS));

        // The next gene follows one whose mutant is outside the set.
        let row = (1..100).find(|row| !expected.contains(row)).unwrap();
        let mut rules = vec![Rule::new([], 1); 100];
        rules[row] = Rule::new([(Gene(row - 1), 1)], 1);
        let network = Network::from_rules(whole.genes(), &rules);
        let judge = |problem: &Problem| problem.judge(&network, &mut Budget::unlimited());
        assert!(judge(&set.problem()).outcome.fits());
        assert!(set.grow(&judge(&whole)) && !set.grow(&judge(&whole)));
        expected.push(row);
        expected.sort_unstable();
        assert_eq!(set.rows(), expected);
    }

    #[test]
    fn an_obstacle_of_a_set_names_the_rows_of_the_whole_table() {
        let mut rows = all_off();
        // The last gene's mutant does not list this state, though it leaves it alone.
        rows.push(Row::new("both", State::from_fn(100, |gene| gene >= 98).into()));
        let whole = Problem::new(Evidence::new(genes(100), rows).unwrap());
        let mut set = WorkingSet::first(&whole, seeded(1)).unwrap();
        set.add(|at| whole.conditions[at].wanted == [100], 1);
        let first = |it: &Problem| plain_obstacles(it, &mut Budget::unlimited()).remove(0);
        let of_set = first(&set.problem());
        assert!(!of_set.rows.contains(&101) && set.in_whole(of_set).rows.contains(&101));
    }
}
