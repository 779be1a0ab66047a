use tbn::loss::{LossTerm, Pass, Sum, Weights, check_gradient};
use tbn::{Config, Ensemble, Frame, Gene, Inputs, Learner, Predict, Save, Value};

use crate::{assert_refused, edges, switch};

/// R follows the stimulus S through M, which nobody measured.
fn inputs() -> Inputs {
    let row = |held: &str, level: f64| [Value::from(held), level.into()];
    let levels = Frame::new("levels", ["mutant", "R"])
        .with_row("off", row("S=0", 0.1))
        .with_row("on", row("S=1", 0.9));
    Inputs::new(levels).with_prior(edges(&["S + M", "M + R", "S + Z"]))
}

/// The square of one gene's steady level, in every condition.
struct Quiet(&'static str);

impl LossTerm for Quiet {
    fn name(&self) -> &str {
        "quiet"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        Some(Sum::of(pass.levels()?.narrow(2, pass.gene(self.0)?.index(), 1).square()))
    }
}

fn level(ensemble: &Ensemble, gene: &str) -> f32 {
    let prediction = ensemble.ask(Predict::mutants(["S=1"])).unwrap();
    prediction.conditions[0].levels.as_ref().unwrap().mean
        [Gene::named(gene, ensemble.genes()).unwrap()]
}

#[test]
fn a_fit_predicts_the_same_from_memory_and_from_its_folder() {
    let (fitted, folder) = (Learner::new().fit(inputs()).unwrap(), tempfile::tempdir().unwrap());
    let opened = Ensemble::open(fitted.save(folder.path()).unwrap()).unwrap();
    assert_eq!(level(&opened, "R"), level(&fitted.ensemble(), "R"));
    assert!((level(&opened, "R") - 0.9).abs() < 0.1);
    assert_eq!(opened.best(), &fitted.network);
}

#[test]
fn a_term_of_ones_own_sees_the_steady_levels() {
    let fit = |weight, gene| Learner::new().with_term(weight, Quiet(gene)).fit(inputs());
    assert!(level(&fit(0.0, "Z").unwrap().ensemble(), "Z") > 0.8);
    assert!(level(&fit(5.0, "Z").unwrap().ensemble(), "Z") < 0.3);
    assert_refused(fit(1.0, "Y"), "`quiet` names `Y`");
}

#[test]
fn an_error_in_a_frame_of_levels_names_the_row_and_the_column() {
    let levels =
        Frame::new("levels", ["mutant", "R"]).with_row("on", [Value::from("S=1"), 7.into()]);
    assert_refused(
        Learner::new().fit(levels),
        "levels, row `on`, column `R`: the level of `R` is 7",
    );
}

#[test]
fn the_gradient_of_a_term_on_levels_is_checked_on_a_fit_and_refused_elsewhere() {
    let fitted = Learner::new().runs(1).fit(inputs()).unwrap();
    let uneven = |count: usize| (0..count).map(|at| (at as f32).sin()).collect();
    let check = check_gradient(&Quiet("R"), fitted.problem(), &Weights::new(uneven(16), uneven(4)))
        .unwrap();
    assert!(check.largest_slope > 0.05 && check.largest_error < 1e-3, "{check:?}");

    let boolean = Learner::new().read(switch()).unwrap();
    let vacuous = check_gradient(&Quiet("A"), &boolean, &Weights::new(uneven(9), uneven(3)));
    assert_refused(vacuous.map_err(Into::into), "`quiet` has no value for this problem");
}

#[test]
fn the_problem_of_a_fit_repeats_it_and_asks_for_no_state() {
    let fitted = Learner::new().runs(2).fit(inputs()).unwrap();
    assert_eq!(Learner::new().runs(2).fit(fitted.problem()).unwrap().networks, fitted.networks);
    assert!(fitted.problem().evidence().rows().is_empty());
    let learned = Learner::new().learn(fitted.problem()).unwrap();
    assert!(learned.outcome.fits() && learned.added.is_empty());
    learned.save(tempfile::tempdir().unwrap().path()).unwrap();
}

/// Pulls what is predicted at time 5 toward 1.
struct Early;

impl LossTerm for Early {
    fn name(&self) -> &str {
        "early"
    }

    fn value(&self, pass: &Pass) -> Option<Sum> {
        let levels = pass.observations()?;
        let early = levels.times().iter().position(|&time| time == Some(5.0))?;
        Some(Sum::of((levels.predicted().narrow(2, early, 1) - 1.0).square()))
    }
}

#[test]
fn a_term_of_ones_own_applies_to_a_course() {
    let rows = [("S=0", 5, 0.1), ("S=0", 60, 0.1), ("S=10", 5, 0.3), ("S=10", 60, 0.9)];
    let table =
        rows.into_iter().fold(Frame::new("levels", ["mutant", "time", "R"]), |table, row| {
            table.with_row("", [Value::from(row.0), row.1.into(), row.2.into()])
        });
    let untreated = |weight: f64| {
        let mut config = Config::default();
        config.fit.variants = vec!["graded".into()];
        let fitted = Learner::from(config).runs(2).with_term(weight, Early).fit(table.clone());
        let mut asked =
            fitted.unwrap().ensemble().ask(Predict::mutants([""]).at_times([5.0])).unwrap();
        asked.conditions.remove(0).levels.unwrap().course[0].mean[asked.readouts[0]]
    };
    assert!(untreated(0.0) < 0.3 && untreated(100.0) > 0.8);
}
