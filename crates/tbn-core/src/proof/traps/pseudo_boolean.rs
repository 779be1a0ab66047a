//! The rules as pseudo-Boolean constraints: a gene takes a value when Σ weight × term ≥ bound.
//!
//! The constraints are normalised, so that every weight is positive and every term is a gene with a
//! value. "A is on" is a term of its target's being on if A activates it, and of its being off if A
//! inhibits it. A question about a whole cube of states then comes down to one sum.

use std::ops::{Index, IndexMut, Not};

use crate::model::dynamics::Dynamics;
use crate::model::rule::Rule;
use crate::{Gene, Mutant, Pattern, State};

/// The bound of the other value of a held gene. It is beyond any sum, and cannot overflow with one.
const UNATTAINABLE: i64 = 1 << 62;

/// A gene with one of its two values, packed as a SAT solver packs a literal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GeneValue(pub u32);

impl GeneValue {
    pub fn new(gene: Gene, on: bool) -> Self {
        Self(2 * gene.0 as u32 + u32::from(on))
    }

    /// Both values of each of `genes` genes.
    pub fn all(genes: usize) -> impl Iterator<Item = Self> + Clone {
        (0..2 * genes as u32).map(Self)
    }

    /// The values that `pattern` knows.
    pub fn known_in(pattern: &Pattern) -> impl Iterator<Item = Self> + '_ {
        Gene::all(pattern.genes()).filter_map(|gene| Some(Self::new(gene, pattern.value(gene)?)))
    }

    /// The values that `goal` has and `start` has not.
    pub fn new_in<'a>(goal: &'a State, start: &'a State) -> impl Iterator<Item = Self> {
        goal.differences(start).map(|at| Self::new(Gene(at), goal.get(at)))
    }

    /// The values at which `mutant` holds its genes.
    pub fn held_by(mutant: &Mutant) -> impl Iterator<Item = Self> + Clone {
        mutant.held().iter().map(|&(gene, on)| Self::new(gene, on))
    }

    /// The cube of `genes` genes that fixes these `values`.
    pub fn cube(genes: usize, values: impl Iterator<Item = Self>) -> Pattern {
        let mut cube = Pattern::unknown_for(genes);
        values.for_each(|value| cube.set(value.gene(), Some(value.is_on())));
        cube
    }

    pub fn gene(self) -> Gene {
        Gene(self.0 as usize / 2)
    }

    pub fn is_on(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn is_in(self, state: &State) -> bool {
        state.is_on(self.gene()) == self.is_on()
    }
}

impl Not for GeneValue {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl<T> Index<GeneValue> for Vec<T> {
    type Output = T;

    #[inline]
    fn index(&self, value: GeneValue) -> &T {
        &self[value.0 as usize]
    }
}

impl<T> IndexMut<GeneValue> for Vec<T> {
    #[inline]
    fn index_mut(&mut self, value: GeneValue) -> &mut T {
        &mut self[value.0 as usize]
    }
}

#[derive(Clone, Default)]
pub(crate) struct PbConstraint {
    /// The values that count toward this one, from the heaviest down.
    pub terms: Vec<(GeneValue, i64)>,
    /// The values of whose constraints this one is a term.
    pub occurrences: Vec<(GeneValue, i64)>,
    pub bound: i64,
    /// A sum that is nearer than this to the bound is settled in big integers.
    pub tolerance: i64,
    /// The weight of all terms together.
    pub total: i64,
    /// The bound while the gene is not held.
    free_bound: i64,
}

/// The constraint of every value.
pub(crate) struct PbConstraints<'a> {
    /// What settles a sum within the tolerance, unless no rule was rounded.
    dynamics: Option<&'a Dynamics>,
    constraints: Vec<PbConstraint>,
    /// The work of one pass over them.
    pub size: u64,
}

impl<'a> PbConstraints<'a> {
    /// The genes of `mutant` are constants here, which [`hold`](Self::hold) can override.
    pub fn new(dynamics: &'a Dynamics, mutant: &Mutant) -> Self {
        let mut this = Self { dynamics: Some(dynamics), ..Self::empty(dynamics.rules.len()) };
        for (gene, rule) in Gene::all(dynamics.rules.len()).zip(&dynamics.rules) {
            match mutant.value(gene) {
                Some(on) => this.set_rule(gene, &Rule::constant(on)),
                None => this.put(gene, dynamics.signed_inputs(gene), rule),
            }
        }
        this
    }

    /// The constraints of rules that were never rounded.
    pub fn of_rules(rules: &[Rule]) -> Self {
        let mut this = Self::empty(rules.len());
        Gene::all(rules.len()).zip(rules).for_each(|(gene, rule)| this.set_rule(gene, rule));
        this
    }

    fn empty(genes: usize) -> Self {
        Self {
            dynamics: None,
            constraints: vec![PbConstraint::default(); 2 * genes],
            size: 2 * genes as u64,
        }
    }

    /// Gives `gene` a `rule` that was never rounded.
    pub fn set_rule(&mut self, gene: Gene, rule: &Rule) {
        let on = GeneValue::new(gene, true);
        for at in 0..self.constraints[on].terms.len() {
            let term = self.constraints[on].terms[at].0;
            for value in [term, !term] {
                self.constraints[value].occurrences.retain(|target| target.0.gene() != gene);
            }
            self.size -= 2;
        }
        self.put(gene, rule.signed_inputs(), rule);
    }

    fn put(
        &mut self,
        gene: Gene,
        inputs: impl IntoIterator<Item = (Gene, bool, i64)>,
        rule: &Rule,
    ) {
        let on = GeneValue::new(gene, true);
        let [mut terms, mut opposed] =
            [on, !on].map(|value| std::mem::take(&mut self.constraints[value].terms));
        terms.clear();
        terms.extend(
            inputs
                .into_iter()
                .map(|(source, activates, size)| (GeneValue::new(source, activates), size)),
        );
        terms.sort_by_key(|term| -term.1);
        opposed.clear();
        opposed.extend(terms.iter().map(|&(term, weight)| (!term, weight)));
        self.size += 2 * terms.len() as u64;
        let (total, tolerance) =
            (rule.total_weight(), if rule.error > 0 { rule.error + 2 } else { 0 });
        let bound = rule.threshold - rule.inputs.iter().map(|input| input.1.min(0)).sum::<i64>();
        for (value, terms, bound) in [(on, terms, bound), (!on, opposed, total - bound + 1)] {
            terms.iter().for_each(|&(term, weight)| {
                self.constraints[term].occurrences.push((value, weight))
            });
            let occurrences = std::mem::take(&mut self.constraints[value].occurrences);
            self.constraints[value] =
                PbConstraint { terms, occurrences, bound, tolerance, total, free_bound: bound };
        }
    }

    /// The genes that read `gene`.
    pub fn readers(&self, gene: Gene) -> impl Iterator<Item = Gene> + '_ {
        self.constraints[GeneValue::new(gene, true)]
            .occurrences
            .iter()
            .map(|target| target.0.gene())
    }

    pub fn genes(&self) -> usize {
        self.constraints.len() / 2
    }

    pub fn hold(&mut self, value: GeneValue) {
        (self.constraints[value].bound, self.constraints[!value].bound) =
            (-UNATTAINABLE, UNATTAINABLE);
    }

    pub fn release(&mut self, value: GeneValue) {
        for value in [value, !value] {
            self.constraints[value].bound = self.constraints[value].free_bound;
        }
    }

    pub fn is_held(&self, value: GeneValue) -> bool {
        self.constraints[value].bound == -UNATTAINABLE
    }

    /// Whether the terms that count, whose weights make `sum`, meet the constraint of `value`.
    #[inline]
    pub fn is_met(&self, value: GeneValue, sum: i64, counts: impl Fn(GeneValue) -> bool) -> bool {
        let PbConstraint { bound, tolerance, .. } = self.constraints[value];
        if (sum - bound).abs() < tolerance {
            self.is_met_exactly(value, &counts)
        } else {
            sum >= bound
        }
    }

    #[cold]
    fn is_met_exactly(&self, value: GeneValue, counts: &dyn Fn(GeneValue) -> bool) -> bool {
        let mut corner = State::all_off(self.genes());
        for &(term, _) in &self.constraints[value].terms {
            corner.set(term.gene(), term.is_on() == counts(term));
        }
        self.dynamics.is_some_and(|dynamics| dynamics.is_on(value.gene(), &corner) == value.is_on())
    }

    /// Whether the constraint holds, with its sum worked out here.
    #[inline]
    pub fn holds_over(&self, value: GeneValue, counts: impl Fn(GeneValue) -> bool) -> bool {
        let terms = self.constraints[value].terms.iter();
        let sum = terms.map(|&(term, weight)| weight * i64::from(counts(term))).sum();
        self.is_met(value, sum, counts)
    }
}

impl Index<GeneValue> for PbConstraints<'_> {
    type Output = PbConstraint;

    #[inline]
    fn index(&self, value: GeneValue) -> &PbConstraint {
        &self.constraints[value]
    }
}
