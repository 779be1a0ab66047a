use std::collections::BTreeSet;

use tbn::settings::{Cycles, Spurious};
use tbn::{
    Analyze, Destination, Ensemble, Export, ExportFormat, Inputs, Learner, Outcome, Predict, Save,
};

use crate::{assert_refused, edges, quick, switch};

#[test]
fn a_saved_folder_answers_every_question_as_the_result_does() {
    let (folder, mut config) = (tempfile::tempdir().unwrap(), quick());
    config.spurious = Some(Spurious::Allow);
    let inputs = Inputs::new(switch()).with_wiring(edges(&["A + A", "B + B", "A + C", "B - C"]));
    let learned = Learner::from(config).runs(6).learn(inputs).unwrap();
    learned.save(folder.path()).unwrap();

    let answers = |ensemble: Ensemble| {
        let analysis = ensemble.ask(Analyze::new()).unwrap();
        // Two self-loops have four fixed points, so this holds only with the result's own settings.
        assert_eq!(analysis.judged.as_ref().unwrap().1.outcome, Outcome::Consistent);
        assert_eq!(ensemble.best(), &learned.analysis.as_ref().unwrap().network);
        let prediction = ensemble.ask(Predict::screen()).unwrap();
        [
            prediction.to_json(),
            analysis.to_json(),
            ensemble.ask(Export::to(ExportFormat::Bnet)).unwrap(),
        ]
    };
    assert_eq!(
        answers(learned.ensemble().unwrap()),
        answers(Ensemble::open(folder.path()).unwrap())
    );

    assert_refused(learned.save(folder.path()), "already holds");
    learned.save(Destination::from(folder.path()).replacing(true)).unwrap();
}

#[test]
fn the_support_of_an_added_edge_is_its_share_of_the_distinct_networks() {
    let mut config = quick();
    config.cycles = Cycles::Allow;
    // Either A or B can explain C.
    let inputs = Inputs::new(switch()).with_prior(edges(&["A - B", "B - A"]));
    let learned = Learner::from(config).runs(15).learn(inputs).unwrap();
    let (ensemble, added) = (learned.ensemble().unwrap(), learned.added[0]);
    let distinct: BTreeSet<String> =
        ensemble.networks().iter().map(|network| format!("{network:?}")).collect();
    let agreeing = ensemble
        .networks()
        .iter()
        .filter(|network| network.edge(added.source, added.target).is_some())
        .count();
    assert!(
        agreeing < distinct.len() && distinct.len() < 15,
        "some runs must differ, and some repeat"
    );
    assert_eq!(added.support, agreeing as f64 / distinct.len() as f64);
}

#[test]
fn a_prediction_from_a_network_that_does_not_fit_says_so() {
    let mut config = quick();
    (config.method, config.paper.epochs) = (Some(tbn::settings::Method::Paper), 1);
    let learned = Learner::from(config).learn(switch()).unwrap();
    assert_eq!(learned.outcome, Outcome::NotFound);
    let prediction = learned.ensemble().unwrap().ask(Predict::mutants(["A=0"])).unwrap();
    assert!(prediction.notes().iter().any(|note| note.text.contains("not proven to fit")));
}
