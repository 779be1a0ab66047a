//! Programs that were written against earlier releases.
#![expect(deprecated)]

use tbn::{Ensemble, Example, Learner, Predict, Save, Stop};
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

#[test]
fn the_released_names_of_predictions_and_scores_still_work() {
    use tbn::results::{Forecast, ForetoldLevel, HiddenScores, LeftOut};

    let fitted = Learner::new().runs(1).cross_validate(2).fit(Example::Liver).unwrap();
    let HiddenScores { scores, .. } = fitted.cross_validation.as_ref().unwrap();
    assert_eq!((fitted.hidden(), &fitted.shown), (Some(scores), fitted.training()));
    let ForetoldLevel { baselines, .. } = scores.levels[0];
    assert!(baselines.is_some());
    let prediction = fitted.ensemble().ask(Predict::mutants([""])).unwrap();
    let Forecast { levels, .. } = &prediction.conditions[0];
    assert!(levels.is_some());

    let folder = tempfile::tempdir().unwrap();
    let table =
        std::fs::read_to_string(fitted.save(folder.path()).unwrap().join("fitted.csv")).unwrap();
    assert!(table.starts_with("state,mutant,gene,measured,level,spread,sharp,hidden,held_out,"));

    let learned = Learner::from(quick()).cross_validate(2).learn(Example::FlowerAbc).unwrap();
    let LeftOut { fold, .. } = learned.cross_validation.unwrap().mutants[0];
    assert_eq!(fold, 0);
}
