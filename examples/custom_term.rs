//! Adds a loss term and trains with it: `cargo run --release --example custom_term`.

use tbn_core::{Budget, Stop, Targets, Verdict};
use tbn_model::burn::tensor::activation::relu;
use tbn_model::{Backend, Compute, LossTerm, PaperSettings, Pass, Sum, Trainer};

/// Prefers activation: the sum of the sizes of the negative weights.
struct Inhibition;

impl LossTerm for Inhibition {
    fn name(&self) -> &str {
        "inhibition"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        Some(Sum::of(relu(-pass.weights())))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let genes = ["A", "B", "C", "D"].map(String::from).into();
    let targets = Targets::unnamed(genes, vec!["1100".parse()?, "0011".parse()?, "0000".parse()?])?;
    let (settings, compute) = (PaperSettings::default(), Compute::open(Backend::Flex)?);

    let mut inhibition = Vec::new();
    for weight in [0.0, 0.02] {
        let trainer = Trainer::paper(&targets, &settings, &compute)?.with_term(weight, Inhibition);
        let weights = trainer.train(&[0], &Stop::default()).remove(0).weights;
        let network = weights.to_network(targets.genes()).ok_or("the run diverged")?;
        let verdict = Verdict::of(&network, &targets, &mut Budget::unlimited());
        let total: f32 = weights.matrix().iter().map(|weight| (-weight).max(0.0)).sum();
        println!("term weight {weight}: inhibition {total:.2}, exact: {}", verdict.is_exact());
        inhibition.push(total);
    }
    assert!(inhibition[1] < inhibition[0], "the term should lower the inhibition");
    Ok(())
}
