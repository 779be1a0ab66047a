//! Which edges a network may have, and how its edges compare with a published set.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Gene, Network, Sign, SignedEdge};

/// Signed edges between genes, which are given by position.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Wiring {
    /// Keyed by (target, source), so that a gene's regulators stand together.
    signs: BTreeMap<(Gene, Gene), Sign>,
    /// As (source, target).
    required: BTreeSet<(Gene, Gene)>,
}

/// A network's edges against a reference wiring, each as (source, target, sign).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Agreement {
    /// Edges that the reference lists with the same sign, or with `?`.
    pub agree: Vec<SignedEdge>,
    /// Edges that the reference lists with the opposite sign.
    pub contradict: Vec<SignedEdge>,
    /// Edges that the reference lacks.
    pub new: Vec<SignedEdge>,
    /// Edges of the reference that the network lacks.
    pub unused: Vec<SignedEdge>,
}

impl Wiring {
    /// Lists an edge. One that is listed with both signs may have either.
    pub fn add(&mut self, source: Gene, target: Gene, sign: Sign) {
        let listed = self.signs.entry((target, source)).or_insert(sign);
        if *listed != sign {
            *listed = Sign::Either;
        }
    }

    /// Lists an edge that must change its target's next value in some state.
    pub fn require(&mut self, source: Gene, target: Gene, sign: Sign) {
        self.add(source, target, sign);
        self.required.insert((source, target));
    }

    /// The required edges, as (source, target).
    pub fn required(&self) -> impl ExactSizeIterator<Item = (Gene, Gene)> + '_ {
        self.required.iter().copied()
    }

    /// Whether an edge is required.
    pub fn is_required(&self, source: Gene, target: Gene) -> bool {
        self.required.contains(&(source, target))
    }

    /// The sign of the edge between the genes at these positions, if it is listed.
    pub fn sign(&self, source: Gene, target: Gene) -> Option<Sign> {
        self.signs.get(&(target, source)).copied()
    }

    /// Each edge, by target and then by source.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = SignedEdge> + '_ {
        self.signs.iter().map(|(&(target, source), &sign)| (source, target, sign))
    }

    pub(crate) fn regulators(&self, target: Gene) -> impl Iterator<Item = (Gene, Sign)> + '_ {
        let signs = self.signs.range((target, Gene(0))..(Gene(target.0 + 1), Gene(0)));
        signs.map(|(&(_, source), &sign)| (source, sign))
    }

    /// Gives a self-loop to each gene that `varies` and has no regulator, and returns those genes.
    pub(crate) fn add_loops(&mut self, genes: usize, varies: impl Fn(Gene) -> bool) -> Vec<Gene> {
        let inputs: Vec<Gene> = Gene::all(genes)
            .filter(|&gene| self.regulators(gene).next().is_none() && varies(gene))
            .collect();
        for &gene in &inputs {
            self.add(gene, gene, Sign::Activates);
        }
        inputs
    }

    /// Sorts the edges of `network` by what this wiring says of them.
    pub fn compare(&self, network: &Network) -> Agreement {
        let mut agreement = Agreement::default();
        let mut unused = self.clone();
        for edge in network.edges() {
            let list = match unused.signs.remove(&(edge.target, edge.source)) {
                Some(listed) if listed.allows(edge.sign()) => &mut agreement.agree,
                Some(_) => &mut agreement.contradict,
                None => &mut agreement.new,
            };
            list.push(edge.signed());
        }
        agreement.unused = unused.edges().collect();
        agreement
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::network;

    #[test]
    fn edges_are_sorted_by_what_the_reference_says() {
        let learned = network(&[&["1", "-1"], &["2", "0"]], &["0", "0"], crate::Tie::On);
        let mut reference = Wiring::default();
        reference.add(Gene(0), Gene(0), Sign::Either);
        reference.add(Gene(0), Gene(1), Sign::Activates);
        reference.add(Gene(1), Gene(1), Sign::Inhibits);
        let agreement = reference.compare(&learned);
        assert_eq!(agreement.agree, [(Gene(0), Gene(0), Sign::Activates)]);
        assert_eq!(agreement.contradict, [(Gene(0), Gene(1), Sign::Inhibits)]);
        assert_eq!(agreement.new, [(Gene(1), Gene(0), Sign::Activates)]);
        assert_eq!(agreement.unused, [(Gene(1), Gene(1), Sign::Inhibits)]);
    }

    #[test]
    fn only_varying_genes_without_regulators_are_inputs() {
        let mut wiring = Wiring::default();
        wiring.add(Gene(0), Gene(1), Sign::Activates);
        assert_eq!(wiring.add_loops(3, |gene| gene.0 < 2), [Gene(0)]);
        assert_eq!(wiring.sign(Gene(0), Gene(0)), Some(Sign::Activates));
    }
}
