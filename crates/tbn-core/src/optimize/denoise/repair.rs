//! The few corrections that end a table's plain contradictions, by the min-conflicts heuristic.
//!
//! Whatever the rules, a fixed point that has a mutant's held values is one of that mutant too, and
//! two rows of one condition are two states. Without a prior, little else can show an entry wrong.

use crate::{Budget, Correction, Gene, Pattern, Problem};

/// The table, as the corrections so far have left it.
struct Repair<'a> {
    problem: &'a Problem,
    patterns: Vec<Pattern>,
    /// For each condition, the others that hold all that it does, and may have no unlisted state.
    extensions: Vec<Vec<usize>>,
}

/// A wanted row, with the position of its condition.
type Place = (usize, usize);

impl Repair<'_> {
    fn rows(&self, condition: usize) -> impl Iterator<Item = (usize, &Pattern)> {
        self.problem.conditions[condition].wanted.iter().map(|&row| (row, &self.patterns[row]))
    }

    /// Whether `pattern` has the held values of `condition`, which no row but `except` lists.
    fn is_unlisted(&self, pattern: &Pattern, condition: usize, except: Option<usize>) -> bool {
        let held = self.problem.conditions[condition].mutant.held();
        held.iter().all(|&(gene, on)| pattern.value(gene) == Some(on))
            && !self.rows(condition).any(|(row, own)| Some(row) != except && own.overlaps(pattern))
    }

    /// The rows of other conditions that only the row at `place` could list in its own.
    fn dependants(&self, (condition, row): Place) -> Vec<&Pattern> {
        let parents =
            (0..self.extensions.len()).filter(|&at| self.extensions[at].contains(&condition));
        let rows = parents.flat_map(|parent| self.rows(parent)).map(|(_, pattern)| pattern);
        rows.filter(|pattern| self.is_unlisted(pattern, condition, Some(row))).collect()
    }

    /// The contradictions that the row at `place` has a part in, if it is `pattern`.
    fn conflicts(
        &self,
        (condition, row): Place,
        pattern: &Pattern,
        dependants: &[&Pattern],
    ) -> usize {
        let others = self.extensions[condition].iter();
        let is_repeat = |&(at, other): &(usize, &Pattern)| at != row && other == pattern;
        others.filter(|&&other| self.is_unlisted(pattern, other, None)).count()
            + self.rows(condition).filter(is_repeat).filter(|_| pattern.unknown() == 0).count()
            + dependants.iter().filter(|other| !other.overlaps(pattern)).count()
    }

    /// The rows in conflict, and those that one entry keeps from listing such a row.
    fn suspects(&self) -> Vec<Place> {
        let mut suspects = Vec::new();
        for (condition, others) in self.extensions.iter().enumerate() {
            for (row, pattern) in self.rows(condition) {
                let has_conflict = self.conflicts((condition, row), pattern, &[]) > 0;
                suspects.extend(has_conflict.then_some((condition, row)));
                for &other in others.iter().filter(|&&it| self.is_unlisted(pattern, it, None)) {
                    let near = self.rows(other).filter(|(_, own)| own.disagreements(pattern) == 1);
                    suspects.extend(near.map(|(row, _)| (other, row)));
                }
            }
        }
        suspects.sort_unstable();
        suspects.dedup();
        suspects
    }

    /// How far `pattern` is from the nearest row of each condition but its own, in all.
    fn distance(&self, own: usize, pattern: &Pattern) -> u32 {
        let nearest = |at| self.rows(at).map(|(_, other)| other.disagreements(pattern)).min();
        (0..self.extensions.len()).filter(|&at| at != own).filter_map(nearest).sum()
    }

    /// The corrections that lessen the conflicts, from the best down. Of equal ones those that are
    /// `likely` come first, and then those that bring the row nearest to the other conditions'.
    fn moves(
        &self,
        suspects: &[Place],
        likely: &[Correction],
        budget: &mut Budget,
    ) -> Option<Vec<Correction>> {
        let mut moves = Vec::new();
        for &place @ (condition, row) in suspects {
            let (mut pattern, dependants) = (self.patterns[row].clone(), self.dependants(place));
            let (conflicts, distance) =
                (self.conflicts(place, &pattern, &dependants), self.distance(condition, &pattern));
            let (mutant, rows) = (&self.problem.conditions[condition].mutant, self.patterns.len());
            budget
                .spend((rows * (pattern.genes() + self.rows(condition).count())) as u64)
                .then_some(())?;
            for gene in Gene::all(pattern.genes()).filter(|&gene| mutant.value(gene).is_none()) {
                let Some(given) = pattern.value(gene) else { continue };
                pattern.set(gene, Some(!given));
                let gain = conflicts.saturating_sub(self.conflicts(place, &pattern, &dependants));
                if gain > 0 {
                    let entry = Correction { row, gene, value: !given };
                    let further =
                        i64::from(self.distance(condition, &pattern)) - i64::from(distance);
                    moves.push((std::cmp::Reverse(gain), !likely.contains(&entry), further, entry));
                }
                pattern.set(gene, Some(given));
            }
        }
        moves.sort_unstable();
        Some(moves.into_iter().map(|ranked| ranked.3).collect())
    }
}

/// Few corrections after which `problem` has no plain contradiction; none if greedy steps find no
/// such, or `budget` runs out. The first step is the one of this `rank`, so that each rank gives
/// another answer. Ties go to the entries that are `likely`.
pub fn repair(
    problem: &Problem,
    likely: &[Correction],
    mut rank: usize,
    budget: &mut Budget,
) -> Option<Vec<Correction>> {
    let mut extensions = Vec::new();
    for condition in 0..problem.conditions.len() {
        let others = problem.extensions(condition, budget)?;
        extensions.push(others.filter(|&other| problem.conditions[other].is_closed).collect());
    }
    let mut table = Repair { problem, patterns: problem.patterns.clone(), extensions };
    let rows_of = |condition: &usize| problem.conditions[*condition].wanted.len();
    let pairs = |(at, others): (usize, &Vec<usize>)| {
        rows_of(&at) * (rows_of(&at) + others.iter().map(rows_of).sum::<usize>())
    };
    let pairs = table.extensions.iter().enumerate().map(pairs).sum::<usize>();
    let mut entries = Vec::new();
    while budget.spend(4 * pairs as u64) {
        let suspects = table.suspects();
        if suspects.is_empty() {
            entries.sort_unstable();
            return (rank == 0).then_some(entries);
        }
        let moves = table.moves(&suspects, likely, budget)?;
        let is_new =
            |entry: &Correction| !entries.contains(&Correction { value: !entry.value, ..*entry });
        let entry = moves.into_iter().filter(is_new).nth(std::mem::take(&mut rank))?;
        table.patterns[entry.row].set(entry.gene, Some(entry.value));
        entries.push(entry);
    }
    None
}
