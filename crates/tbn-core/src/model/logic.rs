//! A gene's threshold rule in disjunctive normal form: all its prime implicants.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::model::dynamics::BigRule;
use crate::{Gene, Network};

/// The condition that a gene is on, or that it is off.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    /// The gene.
    pub gene: usize,
    /// The value that it must have.
    pub on: bool,
}

impl Network {
    /// The rule of `gene` as a disjunction of conjunctions; none if that takes more than
    /// `max_literals` literals. No terms means never, and one empty term means always.
    ///
    /// The terms are the least sets of conditions that reach the threshold. A threshold function
    /// needs every one of them, so no shorter disjunction exists.
    pub fn minimal_disjunction(
        &self,
        gene: Gene,
        max_literals: usize,
    ) -> Option<Vec<Vec<Literal>>> {
        let BigRule { mut inputs, threshold } = self.exact_rule(gene);
        inputs.retain(|input| !input.1.is_zero());
        inputs.sort_by(|a, b| b.1.magnitude().cmp(a.1.magnitude()));
        // An inhibitor that is off counts as a gain over its being on.
        let inhibition: BigInt =
            inputs.iter().map(|input| &input.1).filter(|w| w.is_negative()).sum();
        let gains: Vec<BigInt> = inputs.iter().map(|input| input.1.abs()).collect();
        let mut gain_from = vec![BigInt::ZERO; gains.len() + 1];
        for at in (0..gains.len()).rev() {
            gain_from[at] = &gain_from[at + 1] + &gains[at];
        }

        let (mut terms, mut literals) = (Vec::new(), 0);
        let (mut chosen, mut next, mut needed) = (Vec::new(), 0, threshold - inhibition);
        loop {
            if !needed.is_positive() {
                literals += chosen.len();
                if literals > max_literals {
                    return None;
                }
                let literal =
                    |&at: &usize| Literal { gene: inputs[at].0.0, on: inputs[at].1.is_positive() };
                let mut term: Vec<Literal> = chosen.iter().map(literal).collect();
                term.sort();
                terms.push(term);
            } else if gain_from[next] >= needed {
                needed -= &gains[next];
                chosen.push(next);
                next += 1;
                continue;
            }
            let Some(last) = chosen.pop() else { break };
            needed += &gains[last];
            next = last + 1;
        }
        terms.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
        Some(terms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Plain;
    use crate::{State, seeded};

    #[test]
    fn the_disjunction_is_the_rule_and_no_literal_can_go() {
        let mut rng = seeded(8);
        for _ in 0..100 {
            let plain = Plain::random(&mut rng);
            let terms = plain.scaled(1, -1).minimal_disjunction(Gene(0), usize::MAX).unwrap();
            let meets =
                |state: &State, term: &[Literal]| term.iter().all(|l| state.get(l.gene) == l.on);
            let off: Vec<State> =
                plain.states().filter(|state| !plain.step(state).get(0)).collect();
            assert!(
                plain.states().filter(|s| !terms.iter().any(|term| meets(s, term))).eq(off.clone())
            );
            for term in &terms {
                for left_out in 0..term.len() {
                    let shorter = [&term[..left_out], &term[left_out + 1..]].concat();
                    assert!(off.iter().any(|state| meets(state, &shorter)));
                }
            }
        }
    }
}
