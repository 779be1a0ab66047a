use tbn::evidence::Sign;
use tbn::loss::{LossTerm, Pass, Sum, Tensor, Weights, check_gradient};
use tbn::settings::MarginLoss;
use tbn::{Gene, Inputs, Learner, Network, Outcome, Save};

use crate::{assert_refused, edges, quick, switch};

/// A term that sums what a function makes of the pass.
struct Term(fn(&Pass) -> Option<Tensor<3>>);

impl LossTerm for Term {
    fn name(&self) -> &str {
        "own"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        self.0(pass).map(Sum::of)
    }
}

#[test]
fn finishing_keeps_what_a_term_asked_for_and_still_rounds_the_rest() {
    let mut config = quick();
    config.margin.sparsity = 0.01;
    let cells =
        tbn::Frame::new("cells", ["A", "B", "C"]).with_row("x", [1, 0, 1]).with_row("y", [0, 1, 1]);
    let learner = Learner::from(config).runs(3);
    let wished = |network: &Network| {
        network.edge(Gene::new(0), Gene::new(2)).map_or(0.0, |edge| edge.weight.to_f64())
    };
    assert_eq!(wished(learner.learn(cells.clone()).unwrap().ensemble().unwrap().best()), 0.0);

    // No integer is 0.37.
    let wish = Term(|pass| Some((pass.weight(pass.gene("A")?, pass.gene("C")?) - 0.37).square()));
    let learned = learner.with_term(0.5, wish).learn(cells).unwrap();
    assert_eq!(learned.outcome, Outcome::Exact);
    for network in learned.ensemble().unwrap().networks() {
        assert!((wished(network) - 0.37).abs() < 0.1, "{}", wished(network));
        assert!(network.edges_into(Gene::new(0)).all(|edge| edge.weight.to_f64().fract() == 0.0));
    }
    let folder = tempfile::tempdir().unwrap();
    let history = learned.save(folder.path()).unwrap().join("history.csv");
    assert!(std::fs::read_to_string(history).unwrap().contains("loss_own"));
}

#[test]
fn a_term_bears_on_the_likelihood_too() {
    let mut config = quick();
    config.margin.loss = MarginLoss::Likelihood;
    let wish = Term(|pass| Some((pass.weight(pass.gene("B")?, pass.gene("C")?) - 0.37).square()));
    let learned = Learner::from(config).runs(1).with_term(5.0, wish).learn(switch()).unwrap();
    assert_eq!(learned.outcome, Outcome::Exact);
    let wished = learned
        .ensemble()
        .unwrap()
        .best()
        .edge(Gene::new(1), Gene::new(2))
        .unwrap()
        .weight
        .to_f64();
    assert!((wished - 0.37).abs() < 0.1, "{wished}");
}

#[test]
fn a_term_sees_the_saved_numbers_the_prior_and_the_cell_types() {
    let inputs = Inputs::new(switch()).with_prior(edges(&["A - B", "B - A", "A + C"]));
    let problem = Learner::new().read(inputs).unwrap();
    let weights =
        Weights::new((1..=9).map(|weight| weight as f32).collect(), vec![-1.0, -2.0, -4.0]);
    let cases: [(Term, f32); 5] = [
        (Term(|pass| Some(pass.saved_biases())), -7.0),
        // The mean target is ½ for each gene, which adds half of all the weights.
        (Term(|pass| Some(pass.centred_biases())), -7.0 + 22.5),
        (Term(|pass| Some(pass.weights() * pass.prior(Sign::Inhibits)?)), 2.0 + 4.0),
        (Term(|pass| Some(pass.weights() * pass.prior(Sign::Activates)?)), 3.0),
        // In x, A and C are on.
        (Term(|pass| Some(pass.sums(pass.cell_type("x")?))), 6.0 + 24.0 - 7.0),
    ];
    for (term, expected) in cases {
        let check = check_gradient(&term, &problem, &weights).unwrap();
        assert!((check.value - expected).abs() < 1e-4 && check.largest_error < 1e-2, "{check:?}");
    }
}

#[test]
fn the_check_finds_a_part_that_autodiff_cannot_see() {
    let half_hidden = Term(|pass| Some(pass.weights() + pass.weights().detach()));
    let (problem, zeros) =
        (Learner::new().read(switch()).unwrap(), Weights::new(vec![0.0; 9], vec![0.0; 3]));
    let check = check_gradient(&half_hidden, &problem, &zeros).unwrap();
    assert!((check.largest_error - 1.0).abs() < 1e-3, "{check:?}");
}

#[test]
fn a_wrong_name_or_weight_is_refused_before_training() {
    let learn = |weight, term| Learner::new().with_term(weight, term).learn(switch());
    let misspelled = Term(|pass| pass.gene("Z").map(|gene| pass.weight(gene, gene)));
    assert_refused(learn(1.0, misspelled), "`own` names `Z`, which is not one of the genes");
    assert_refused(learn(1.0, Term(|pass| Some(pass.sums(pass.cell_type("petal")?)))), "`petal`");
    assert_refused(learn(f64::NAN, Term(|pass| Some(pass.weights()))), "weight");
}

#[test]
fn the_margin_methods_term_on_the_targets_has_a_weight_too() {
    let first_loss = |weight| {
        let mut config = quick();
        (config.margin.targets, config.margin.epochs, config.margin.attempts) = (weight, 1, 1);
        config.margin.loss = MarginLoss::Hinge;
        Learner::from(config).learn(switch()).unwrap().history[0].terms[0]
    };
    // At W = 0 each of the three genes falls short of its margin by 1.
    assert_eq!([0.0, 1.0, 2.0].map(first_loss), [0.0, 3.0, 6.0]);
}
