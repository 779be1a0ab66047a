//! Programs that were written against release 0.1.
#![expect(deprecated)]

use tbn::{Ensemble, Learner, Predict, Save, Stop};
use tbn_core::Targets;
use tbn_experiments::{Analysis, Experiment, Kind, ResultFolder, Row, Score, Status};

use crate::{quick, switch};

#[test]
fn an_experiment_learns_judges_predicts_and_saves_as_the_learner_does() {
    let (folder, new) =
        (tempfile::tempdir().unwrap(), Learner::from(quick()).learn(switch()).unwrap());
    let targets: Targets = new.problem().evidence().to_targets().unwrap();
    let experiment = Experiment::new(&targets, &quick()).unwrap();
    let learned = experiment.learn().unwrap();
    assert_eq!((learned.status, &learned.exact_networks), (Status::Exact, &new.exact_networks));

    let place = ResultFolder::create(Some(folder.path()), Kind::Learn, false).unwrap();
    place.save_learned(&experiment, &learned, "My title").unwrap();
    assert!(
        std::fs::read_to_string(folder.path().join("report.html")).unwrap().contains("My title")
    );
    let ensemble = Ensemble::open(folder.path()).unwrap();
    let prediction = ensemble.predict(&ensemble.screen(), &Stop::default(), &());
    assert_eq!(prediction.summary(), ensemble.ask(Predict::screen()).unwrap().to_json());

    let analysis = Analysis::of(ensemble.best().clone(), 3, &mut tbn_core::Budget::unlimited());
    assert!(analysis.with_targets(targets).verdict.unwrap().1.is_exact());
}

#[test]
fn a_sweep_is_saved_and_resumed_and_a_comparison_has_rows_of_scores() {
    let (folder, mut config) = (tempfile::tempdir().unwrap(), quick());
    (config.runs, config.paper.epochs, config.sweep.values) = (Some(2), 5, Some(vec![0.0, 0.1]));
    let experiment = Experiment::of(Learner::new().read(switch()).unwrap(), &config).unwrap();
    let points = experiment.sweep(Vec::new(), |_| Ok(())).unwrap();
    let place = ResultFolder::create(Some(folder.path()), Kind::Sweep, false).unwrap();
    place.save_sweep(&experiment, &points[..1], "").unwrap();
    assert_eq!(
        ResultFolder::resume_sweep(folder.path(), &experiment).unwrap().unwrap().1,
        points[..1]
    );

    let rows: Vec<Row> = experiment.compare().unwrap();
    let runs: Vec<usize> =
        rows.iter().flat_map(|Row { runs, .. }| runs).map(|Score { run, .. }| *run).collect();
    assert_eq!(runs, [0, 1].repeat(4));
}
