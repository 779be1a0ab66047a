//! A loss term on named edges: `cargo run --release -p tbn-examples --example named_edges`.
//!
//! Many networks have the flower's ten cell types. This term steers learning toward those that also
//! have some regulations from the literature, and lets the evidence overrule any of them.

use tbn::loss::burn::tensor::activation::relu;
use tbn::loss::{LossTerm, Pass, Sum, Tensor};
use tbn::{Error, Example, Gene, Learner, Network, Outcome};

/// Source, target, and 1 for activation or -1 for inhibition. From the flower model of
/// Espinosa-Soto, Padilla-Longoria and Alvarez-Buylla (2004).
const EDGES: [(&str, &str, f32); 5] = [
    ("LFY", "AP1", 1.0),
    ("AG", "AP1", -1.0),
    ("TFL1", "LFY", -1.0),
    ("LFY", "AG", 1.0),
    ("UFO", "AP3", 1.0),
];

/// Σ max(0, 1 − sign · w): each named edge should have its sign, and a size of at least 1.
struct NamedEdges;

impl LossTerm for NamedEdges {
    fn name(&self) -> &str {
        "named_edges"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let shortfall = |&(source, target, sign): &(&str, &str, f32)| {
            let weight = pass.weight(pass.gene(source)?, pass.gene(target)?);
            Some(relu(weight * -sign + 1.0))
        };
        let shortfalls = EDGES.iter().map(shortfall).collect::<Option<Vec<Tensor<3>>>>()?;
        shortfalls.into_iter().reduce(|sum, next| sum + next).map(Sum::of)
    }
}

/// How many of the named edges `network` has, each with its sign.
fn found_in(network: &Network) -> usize {
    let has = |&&(source, target, sign): &&(&str, &str, f32)| {
        let [source, target] = [source, target].map(|name| Gene::named(name, network.genes()));
        let edge = source.zip(target).and_then(|(source, target)| network.edge(source, target));
        edge.is_some_and(|edge| edge.weight.is_negative() == (sign < 0.0))
    };
    EDGES.iter().filter(has).count()
}

fn learn(weight: f64) -> Result<(Outcome, usize), Error> {
    let learned = Learner::new().with_term(weight, NamedEdges).learn(Example::FosGrn)?;
    Ok((learned.outcome, found_in(learned.ensemble()?.best())))
}

fn main() -> Result<(), Error> {
    for weight in [0.0, 1.0] {
        let (outcome, found) = learn(weight)?;
        println!(
            "term weight {weight}: {}, with {found} of {} named edges",
            outcome.name(),
            EDGES.len()
        );
    }
    Ok(())
}

#[test]
fn the_network_gains_the_named_edges_and_stays_exact() -> Result<(), Error> {
    assert!(learn(0.0)?.1 < EDGES.len());
    assert_eq!(learn(1.0)?, (Outcome::Exact, EDGES.len()));
    Ok(())
}

#[test]
fn its_gradient_matches_finite_differences() -> Result<(), Error> {
    let problem = Learner::new().read(Example::FosGrn)?;
    let weights = tbn::loss::Weights::new(vec![0.25; 13 * 13], vec![0.0; 13]);
    let check = tbn::loss::check_gradient(&NamedEdges, &problem, &weights)?;
    // Three activations fall short by 0.75, and two inhibitions by 1.25.
    assert_eq!((check.value, check.largest_slope), (4.75, 1.0));
    assert!(check.largest_error < 1e-3, "{check:?}");
    Ok(())
}
