//! What the pages show of a network and of its runs. The figures and the pages both read it.

use tbn_core::internal::WildType;
use tbn_core::{
    Agreement, Attractors, Correction, Evidence, Judgement, Mutant, Network, Sign, TrapSpaces,
};

/// An edge as (source, target, sign).
pub(crate) type SignedEdge = (usize, usize, Sign);

/// The edges outside a prior and the prior's unused ones, each with its support if there are
/// several networks.
pub type Changes = [Vec<(SignedEdge, Option<f64>)>; 2];

/// One epoch of training.
#[derive(Debug, Clone, Copy)]
pub struct Epoch<'a> {
    /// The steps taken so far.
    pub epoch: usize,
    /// The value of each loss term.
    pub terms: &'a [f32],
    /// The targets that were fixed points.
    pub matched: usize,
    /// The spurious states found.
    pub spurious: usize,
}

/// How a network was trained.
#[derive(Debug, Clone)]
pub struct Training<'a> {
    /// The names of the loss terms.
    pub term_names: &'a [String],
    /// The epochs in order.
    pub epochs: Vec<Epoch<'a>>,
}

/// What the page about a network shows. Each part that is set adds a section.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NetworkPage<'a> {
    pub(crate) title: &'a str,
    pub(crate) sentences: Vec<String>,
    pub(crate) network: &'a Network,
    pub(crate) attractors: &'a Attractors,
    /// The edges against a reference wiring.
    pub agreement: Option<&'a Agreement>,
    /// The history of training.
    pub training: Option<Training<'a>>,
    /// The number of networks in the ensemble, and the support of each edge.
    pub edge_frequencies: Option<(usize, Vec<(SignedEdge, f64)>)>,
    /// The evidence, and the network against it.
    pub evidence: Option<(&'a Evidence, &'a Judgement)>,
    /// What was found of each network of the ensemble, for the support of the filled-in cells.
    pub judgements: &'a [Judgement],
    /// The edges outside a prior and the prior's unused ones, each with its support.
    pub prior: Option<Changes>,
    /// The cells of the evidence that were corrected, in order.
    pub corrected: &'a [Correction],
    /// A condition, and its minimal trap spaces.
    pub trap_spaces: Option<(&'a Mutant, &'a TrapSpaces)>,
}

impl<'a> NetworkPage<'a> {
    /// A page that opens with `sentences`, of which the first is the verdict.
    pub fn new(
        title: &'a str,
        sentences: Vec<String>,
        network: &'a Network,
        attractors: &'a Attractors,
    ) -> Self {
        Self {
            title,
            sentences,
            network,
            attractors,
            agreement: None,
            training: None,
            edge_frequencies: None,
            evidence: None,
            judgements: &[],
            prior: None,
            corrected: &[],
            trap_spaces: None,
        }
    }

    /// The cell types and the other fixed points, if the network was judged.
    pub(crate) fn wild_type(&self) -> Option<WildType<'a>> {
        self.evidence.and_then(|(evidence, judgement)| WildType::of(evidence, judgement))
    }

    /// Whether the network is proven to fit, if it was judged.
    pub(crate) fn fits(&self) -> Option<bool> {
        self.evidence.map(|(_, judgement)| judgement.outcome.fits())
    }

    /// What follows the heading of a list that is the wild type's, if a mutant's stands beside it.
    pub(crate) fn of_wild_type(&self) -> &'static str {
        let has_mutant = self.trap_spaces.is_some_and(|(mutant, _)| !mutant.is_wild_type());
        if has_mutant { " of the wild type" } else { "" }
    }

    /// What a basin's share is a share of.
    pub(crate) fn starts(&self) -> String {
        let kind = if self.attractors.exhaustive { "all" } else { "a sample of" };
        format!("{kind} {} states", self.attractors.starts)
    }
}

/// The runs of one method, or of one value of a setting.
#[derive(Debug, Clone)]
pub struct Group {
    /// The method or the value.
    pub label: String,
    /// Its row of the table.
    pub cells: Vec<String>,
    /// (exact runs, all runs).
    pub exact: (usize, usize),
    /// The 95% interval for the share of exact runs.
    pub interval: [f64; 2],
    /// (mean, sd) of the exact runs' in-degree.
    pub in_degree: Option<(f64, f64)>,
}
