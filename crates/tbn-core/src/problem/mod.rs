//! What is asked of a network. Training, finishing, the planner and the report all ask here.
//!
//! | question | answered in |
//! | --- | --- |
//! | What is demanded of each gene, given a completion? | `completion` |
//! | What does a network violate? | `crate::verify`, as a `judgement` |
//! | How good is a network? | `score` |

pub(crate) mod completion;
pub(crate) mod correction;
pub(crate) mod demand;
pub(crate) mod evidence;
pub(crate) mod judgement;
pub(crate) mod obstacle;
pub(crate) mod path_source;
pub(crate) mod prior_rules;
pub(crate) mod score;
pub(crate) mod wild_type;
pub(crate) mod witness;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

use self::evidence::condition::Condition;
use crate::error::check_length;
use crate::model::regulators::{Graph, Regulators};
use crate::{
    Array, Budget, Error, Evidence, Gene, Measurements, Mutant, Network, Pattern, Sign, SignedEdge,
    Wiring,
};

/// A wiring or a prior is dense beyond this mean in-degree.
const DENSE_IN_DEGREE: usize = 6;
/// With no more genes than this, any search is quick.
const QUICK_GENES: usize = 24;

/// Where fixed points may exist that no row stands for.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Spurious {
    /// Nowhere.
    #[default]
    Forbid,
    /// In mutants.
    AllowInMutants,
    /// Anywhere.
    Allow,
}

/// What to do about the wild type's limit cycles, besides those of a series.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Cycles {
    /// Remove them where possible, and report those that remain.
    Avoid,
    /// Fail unless their absence is proven.
    Forbid,
    /// Spend no work on them.
    Allow,
}

/// Evidence or measured levels, with the edges that may be used and those that are believed.
///
/// ```
/// # use tbn_core::*;
/// let rows = vec![Row::new("skin", "10".parse()?), Row::new("nerve", "0?".parse()?)];
/// let mut prior = Wiring::default();
/// prior.add(Gene::new(0), Gene::new(1), Sign::Inhibits);
/// let evidence = Evidence::new(vec!["A".into(), "B".into()], rows)?;
/// let problem = Problem::new(evidence).with_prior(Some(prior))?;
/// assert_eq!(problem.spurious(), Spurious::Forbid);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Problem {
    evidence: Evidence,
    measurements: Option<Arc<Measurements>>,
    spurious: Spurious,
    pub(crate) cycles: Cycles,
    wiring: Option<Wiring>,
    prior: Option<Wiring>,
    arrays: Arc<BTreeMap<String, Array>>,
    /// The conditions that have a row, in the order of their first.
    pub(crate) conditions: Vec<Condition>,
    /// Each row's pattern, with its held genes filled in.
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) permitted: Graph,
    /// With a prior, its permitted edges and the required ones.
    pub(crate) believed: Option<Graph>,
}

impl Problem {
    /// The problem that forbids spurious states, and allows every edge and any cycle.
    pub fn new(evidence: Evidence) -> Self {
        Self {
            conditions: Condition::of(evidence.rows()),
            patterns: evidence.rows().iter().map(|row| row.pattern.under(&row.mutant)).collect(),
            permitted: Regulators::graph(None, evidence.genes().len()),
            evidence,
            measurements: None,
            spurious: Spurious::Forbid,
            cycles: Cycles::Allow,
            wiring: None,
            prior: None,
            arrays: Arc::default(),
            believed: None,
        }
    }

    /// The problem of a fit to `measurements`. Its evidence has their genes, and no row.
    ///
    /// # Errors
    /// If the genes have a name twice, or none.
    pub fn of_levels(measurements: Measurements) -> Result<Self, Error> {
        let problem = Self::new(Evidence::without_rows(measurements.genes().to_vec())?);
        Ok(Self { measurements: Some(measurements.into()), spurious: Spurious::Allow, ..problem })
    }

    /// This problem as a loss term may see it, with only its genes and edges.
    pub fn without_measurements(&self) -> Self {
        Self { measurements: None, ..self.clone() }
    }

    /// Says where spurious states may exist.
    pub fn with_spurious(mut self, spurious: Spurious) -> Self {
        for condition in &mut self.conditions {
            let is_forbidden = match spurious {
                Spurious::Forbid => true,
                Spurious::AllowInMutants => condition.mutant.is_wild_type(),
                Spurious::Allow => false,
            };
            condition.is_closed = is_forbidden && condition.tells_of_fixed_points();
        }
        Self { spurious, ..self }
    }

    /// Says what is asked about limit cycles.
    pub fn with_cycles(self, cycles: Cycles) -> Self {
        Self { cycles, ..self }
    }

    /// Allows only the edges of `wiring`, or every edge without one.
    ///
    /// # Errors
    /// If an edge has a gene that the problem lacks.
    pub fn with_wiring(mut self, wiring: Option<Wiring>) -> Result<Self, Error> {
        self.check_edges(wiring.as_ref())?;
        self.permitted = Regulators::graph(wiring.as_ref(), self.genes().len());
        let prior = self.prior.take();
        Self { wiring, ..self }.with_prior(prior)
    }

    /// Believes the edges of `prior`: the fewer others a network has, the better it is.
    ///
    /// # Errors
    /// If an edge has a gene that the problem lacks.
    pub fn with_prior(self, prior: Option<Wiring>) -> Result<Self, Error> {
        self.check_edges(prior.as_ref())?;
        let believed = prior.as_ref().map(|prior| {
            let believed = |(target, permitted): (Gene, &Arc<Regulators>)| {
                let sign = |&(source, limit): &(Gene, Sign)| match prior.sign(source, target) {
                    Some(belief) if limit.allows(belief) => Some((source, belief)),
                    Some(Sign::Either) => Some((source, limit)),
                    _ => self.is_required(source, target).then_some((source, limit)),
                };
                let list = permitted.list.iter().filter_map(sign).collect();
                Arc::new(Regulators::new(list, self.genes().len()))
            };
            Gene::all(self.genes().len()).zip(&self.permitted).map(believed).collect()
        });
        Ok(Self { prior, believed, ..self })
    }

    /// Gives loss terms an `array` to read under this `name`.
    ///
    /// # Errors
    /// If it is not over the problem's genes.
    pub fn with_array(mut self, name: impl Into<String>, array: Array) -> Result<Self, Error> {
        check_length(
            "an array",
            array.values().len(),
            self.genes().len().pow(array.rank() as u32),
        )?;
        Arc::make_mut(&mut self.arrays).insert(name.into(), array);
        Ok(self)
    }

    /// This problem's settings, edges and arrays, for other evidence over the same genes.
    ///
    /// # Errors
    /// If an edge has a gene that `evidence` lacks.
    pub fn with_evidence(&self, evidence: Evidence) -> Result<Self, Error> {
        let problem = Self::new(evidence).with_spurious(self.spurious).with_cycles(self.cycles);
        let problem = Self { arrays: self.arrays.clone(), ..problem };
        problem.with_wiring(self.wiring.clone())?.with_prior(self.prior.clone())
    }

    fn check_edges(&self, wiring: Option<&Wiring>) -> Result<(), Error> {
        let mut edges = wiring.into_iter().flat_map(Wiring::edges);
        let outside = edges.find(|edge| edge.0.max(edge.1).0 >= self.genes().len());
        outside.map_or(Ok(()), |(source, target, _)| Err(Error::BadEdge(source.0, target.0)))
    }

    /// The evidence.
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// The levels, if it is the problem of a fit.
    pub fn measurements(&self) -> Option<&Measurements> {
        self.measurements.as_deref()
    }

    /// The genes' names.
    pub fn genes(&self) -> &[String] {
        self.evidence.genes()
    }

    /// The edges that may be used, unless all may.
    pub fn wiring(&self) -> Option<&Wiring> {
        self.wiring.as_ref()
    }

    /// The arrays that loss terms may read, by name.
    pub fn arrays(&self) -> &BTreeMap<String, Array> {
        &self.arrays
    }

    /// The edges that are believed.
    pub fn prior(&self) -> Option<&Wiring> {
        self.prior.as_ref()
    }

    /// Where spurious states may exist.
    pub fn spurious(&self) -> Spurious {
        self.spurious
    }

    /// What is asked about limit cycles.
    pub fn cycles(&self) -> Cycles {
        self.cycles
    }

    /// The edges of `network` outside the prior, as (source, target, sign); none without a prior.
    pub fn added_edges(&self, network: &Network) -> Vec<SignedEdge> {
        let Some(prior) = self.prior() else { return Vec::new() };
        let is_added = |&(source, target, effect): &SignedEdge| {
            !prior.sign(source, target).is_some_and(|sign| sign.allows(effect))
        };
        network.without_idle_weights().edges().map(|edge| edge.signed()).filter(is_added).collect()
    }

    /// The edges of the prior that `network` lacks, or has with the opposite sign or without
    /// effect.
    pub fn dropped_edges(&self, network: &Network) -> Vec<SignedEdge> {
        let Some(prior) = self.prior() else { return Vec::new() };
        let network = network.without_idle_weights();
        let is_dropped = |&(source, target, sign): &SignedEdge| {
            !network.edge(source, target).is_some_and(|edge| sign.allows(edge.sign()))
        };
        prior.edges().filter(is_dropped).collect()
    }

    /// The wild type and each mutant, with their rows.
    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    /// Whether `source` may activate, or else inhibit, `target`.
    pub fn permits(&self, source: Gene, target: Gene, activates: bool) -> bool {
        self.permitted[target].allows(source, activates)
    }

    /// Whether a prior believes that it does.
    pub fn believes(&self, source: Gene, target: Gene, activates: bool) -> bool {
        self.believed.as_ref().is_some_and(|graph| graph[target].allows(source, activates))
    }

    /// Whether fixed points must be listed, and a network with all the believed edges would make
    /// that search slow.
    pub fn has_dense_prior(&self) -> bool {
        let genes = self.genes().len();
        let edges: usize = self.believed.iter().flatten().map(|it| it.list.len()).sum();
        genes > QUICK_GENES
            && edges > DENSE_IN_DEGREE * genes
            && self.conditions.iter().any(|condition| condition.is_closed)
    }

    /// Whether a wiring leaves too few edges for dense rules.
    pub fn has_sparse_wiring(&self) -> bool {
        self.wiring().is_some_and(|it| it.edges().len() <= DENSE_IN_DEGREE * self.genes().len())
    }

    /// The regulators that cost nothing: a prior's or, without one, a wiring's.
    fn expected_graph(&self) -> Option<&Graph> {
        self.believed.as_ref().or(self.wiring().map(|_| &self.permitted))
    }

    /// The regulators that the prior or the wiring expects of `gene`.
    pub(crate) fn expected(&self, gene: Gene) -> &[(Gene, Sign)] {
        self.expected_graph().map_or(&[], |graph| &graph[gene].list)
    }

    /// Whether `source` is expected to activate, or else to inhibit, `target`.
    pub fn expects(&self, source: Gene, target: Gene, activates: bool) -> bool {
        self.expected_graph().is_some_and(|graph| graph[target].allows(source, activates))
    }

    pub(crate) fn required(&self) -> impl Iterator<Item = (Gene, Gene)> + '_ {
        self.wiring.iter().flat_map(Wiring::required)
    }

    pub(crate) fn is_required(&self, source: Gene, target: Gene) -> bool {
        self.wiring.as_ref().is_some_and(|wiring| wiring.is_required(source, target))
    }

    /// The positions of the other conditions that hold all that the one at this position does. A
    /// fixed point of this one is also theirs, if it has their held values. None if `budget` runs
    /// out.
    pub(crate) fn extensions<'a>(
        &'a self,
        condition: usize,
        budget: &mut Budget,
    ) -> Option<impl Iterator<Item = usize> + use<'a>> {
        budget.spend(4 * self.conditions.len() as u64).then_some(())?;
        let own = self.conditions[condition].mutant.held();
        let extends =
            move |other: &Mutant| own.iter().all(|&(gene, on)| other.value(gene) == Some(on));
        let all = 0..self.conditions.len();
        Some(
            all.filter(move |&other| other != condition && extends(&self.conditions[other].mutant)),
        )
    }

    /// Whether a self-loop alone lets `gene` meet its demands among `regulators`.
    pub(crate) fn can_hold_anything(&self, gene: Gene, regulators: &Regulators) -> bool {
        regulators.allows(gene, true)
            && self.evidence.series().is_empty()
            && self.evidence.paths().is_empty()
            && self.required().all(|edge| edge.1 != gene)
    }
}
