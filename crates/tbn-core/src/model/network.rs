//! A network as it is saved.

use crate::error::{check_genes, check_length};
use crate::model::dynamics::{BigRule, Dynamics};
use crate::model::rule::Rule;
use crate::{Decimal, Error, Gene, Sign, State, Tie};

/// An edge as (source, target, sign).
pub type SignedEdge = (Gene, Gene, Sign);

/// A weight that is not zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Edge<'a> {
    /// The regulator.
    pub source: Gene,
    /// The regulated gene.
    pub target: Gene,
    /// The effect of `source` on `target`.
    pub weight: &'a Decimal,
}

impl Edge<'_> {
    /// Whether the edge activates or inhibits.
    pub fn sign(&self) -> Sign {
        if self.weight.is_negative() { Sign::Inhibits } else { Sign::Activates }
    }

    /// Its source and its target.
    pub fn ends(&self) -> (Gene, Gene) {
        (self.source, self.target)
    }

    /// The edge without the size of its weight.
    pub fn signed(&self) -> SignedEdge {
        (self.source, self.target, self.sign())
    }
}

/// A threshold Boolean network: all genes update at once, each comparing the weights of its
/// regulators that are on with its threshold.
///
/// ```
/// # use tbn_core::*;
/// // A toggle switch: each gene is on unless the other is.
/// let edges = [(0, 1, (-1).into()), (1, 0, (-1).into())];
/// let network = Network::from_edges(vec!["A".into(), "B".into()], edges, vec![0.into(); 2], Tie::On)?;
/// assert_eq!(network.step(&"00".parse()?), "11".parse()?);
/// assert_eq!(network.fixed_points(10, &mut Budget::unlimited()).states.len(), 2);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Network {
    genes: Vec<String>,
    /// For each gene, its (source, weight) pairs by ascending source.
    inputs: Vec<Vec<(usize, Decimal)>>,
    thresholds: Vec<Decimal>,
    tie: Tie,
    dynamics: Dynamics,
}

impl Network {
    /// A network from its matrix, `weights[source][target]`.
    ///
    /// # Errors
    /// If there is no gene, a name is empty or repeated, or the lengths do not agree.
    pub fn new(
        genes: Vec<String>,
        weights: impl IntoIterator<Item = Vec<Decimal>>,
        thresholds: Vec<Decimal>,
        tie: Tie,
    ) -> Result<Self, Error> {
        let (mut edges, mut rows) = (Vec::new(), 0);
        for (source, row) in weights.into_iter().enumerate() {
            rows += 1;
            check_length(&format!("row {rows} of `weights`"), row.len(), genes.len())?;
            let present = row.into_iter().enumerate().filter(|(_, weight)| !weight.is_zero());
            edges.extend(present.map(|(target, weight)| (source, target, weight)));
        }
        check_length("`weights`", rows, genes.len())?;
        Self::from_edges(genes, edges, thresholds, tie)
    }

    /// A network from its edges, each as (source, target, weight).
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if an edge is listed twice or lies outside the network.
    pub fn from_edges(
        genes: Vec<String>,
        edges: impl IntoIterator<Item = (usize, usize, Decimal)>,
        thresholds: Vec<Decimal>,
        tie: Tie,
    ) -> Result<Self, Error> {
        check_genes(&genes)?;
        check_length("`thresholds`", thresholds.len(), genes.len())?;
        let mut inputs = vec![Vec::new(); genes.len()];
        for (source, target, weight) in edges.into_iter().filter(|edge| !edge.2.is_zero()) {
            if source.max(target) >= genes.len() {
                return Err(Error::BadEdge(source, target));
            }
            inputs[target].push((source, weight));
        }
        for (target, inputs) in inputs.iter_mut().enumerate() {
            inputs.sort_by_key(|input| input.0);
            if let Some(pair) = inputs.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(Error::BadEdge(pair[0].0, target));
            }
        }
        let dynamics = Dynamics::new(&inputs, &thresholds, tie);
        Ok(Self { genes, inputs, thresholds, tie, dynamics })
    }

    pub(crate) fn from_rules(genes: &[String], rules: &[Rule]) -> Self {
        let edges = rules.iter().enumerate().flat_map(|(target, rule)| {
            rule.inputs.iter().map(move |&(source, weight)| (source.0, target, weight.into()))
        });
        let thresholds = rules.iter().map(|rule| rule.threshold.into()).collect();
        Self::from_edges(genes.to_vec(), edges, thresholds, Tie::On).expect("one rule a gene")
    }

    /// The genes' names.
    pub fn genes(&self) -> &[String] {
        &self.genes
    }

    /// The edge from `source` to `target`, unless its weight is zero.
    pub fn edge(&self, source: Gene, target: Gene) -> Option<Edge<'_>> {
        let inputs = &self.inputs[target];
        let at = inputs.binary_search_by_key(&source.0, |input| input.0).ok()?;
        Some(Edge { source, target, weight: &inputs[at].1 })
    }

    /// The edges into `target`, by ascending source.
    pub fn edges_into(&self, target: Gene) -> impl ExactSizeIterator<Item = Edge<'_>> {
        self.inputs[target].iter().map(move |(j, weight)| Edge { source: Gene(*j), target, weight })
    }

    /// Every edge, by target and then by source.
    pub fn edges(&self) -> impl Iterator<Item = Edge<'_>> {
        Gene::all(self.genes.len()).flat_map(|target| self.edges_into(target))
    }

    /// Each gene's threshold.
    pub fn thresholds(&self) -> &[Decimal] {
        &self.thresholds
    }

    /// The tie rule.
    pub fn tie(&self) -> Tie {
        self.tie
    }

    /// The state that follows `state`.
    pub fn step(&self, state: &State) -> State {
        self.dynamics.step(state)
    }

    /// The rule of `gene` in integers of any size.
    pub(crate) fn exact_rule(&self, gene: Gene) -> BigRule {
        BigRule::new(gene, &self.inputs[gene], &self.thresholds[gene], self.tie)
    }

    pub(crate) fn dynamics(&self) -> &Dynamics {
        &self.dynamics
    }
}

impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        (&self.genes, &self.inputs, &self.thresholds, self.tie)
            == (&other.genes, &other.inputs, &other.thresholds, other.tie)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::network;

    fn third_gene_after(state: &str, weights: [&str; 2], threshold: &str, tie: Tie) -> bool {
        let rows: [&[&str]; 3] = [&["0", "0", weights[0]], &["0", "0", weights[1]], &["0"; 3]];
        network(&rows, &["1", "1", threshold], tie).step(&state.parse().unwrap()).get(2)
    }

    #[test]
    fn a_decimal_tie_follows_the_tie_rule() {
        let after = |state, tie| third_gene_after(state, ["0.1", "0.7"], "0.8", tie);
        assert!(after("110", Tie::On));
        assert!(!after("111", Tie::Off));
        assert!(after("111", Tie::Keep) && !after("110", Tie::Keep));
    }

    #[test]
    fn a_tiny_weight_beside_a_huge_one_still_counts() {
        for huge in ["1e200", "123456789123456789123456789e-200"] {
            let after = |state| third_gene_after(state, [huge, "-1e-200"], huge, Tie::On);
            assert!(after("100") && !after("110"));
        }
    }

    #[test]
    fn a_tiny_weight_needs_no_big_integers() {
        let network = network(&[&["2", "1e-30"], &["-1e-30", "1"]], &["2", "1"], Tie::On);
        assert!(!network.dynamics().is_rounded());
        assert_eq!(network.step(&"11".parse().unwrap()).to_string(), "01");
    }
}
