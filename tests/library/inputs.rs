use std::sync::Mutex;

use tbn::{Context, Error, Frame, Inputs, Learner, Note, NoteKind, Outcome, Progress, Save, Value};

use crate::{assert_refused, edges, quick, switch};

#[test]
fn an_error_in_a_frame_names_the_label_and_the_column() {
    let cells = switch().with_row("sepal", [1.0, 2.5, 0.0]);
    let Err(Error::File(error)) = Learner::new().learn(cells) else { panic!("2.5 was taken") };
    assert_eq!((error.row(), error.column(), error.line), (Some("sepal"), Some("B"), None));
}

#[derive(Default)]
struct Listener(Mutex<Vec<Note>>);

impl Progress for Listener {
    fn begin(&self, _: &str, _: u64) {}
    fn advance(&self, _: u64) {}

    fn note(&self, note: &Note) {
        self.0.lock().unwrap().push(note.clone());
    }
}

#[test]
fn what_was_assumed_reaches_the_listener_and_stays_with_the_result() {
    let (cells, listener) =
        (switch().with_row("z", [1.into(), 1.into(), Value::Missing]), Listener::default());
    let learner = Learner::from(quick()).with_context(Context::default().with_progress(&listener));
    let learned = learner.learn(cells).unwrap();
    assert!(
        learned.notes().iter().any(|note| note.text.contains("unknown")),
        "{:?}",
        learned.notes()
    );
    assert_eq!(learned.notes(), *listener.0.lock().unwrap());
}

#[test]
fn an_impossible_problem_is_a_result_that_says_why_and_has_no_ensemble() {
    let cells = Frame::new("cells", ["A", "B"]).with_row("x", [1, 0]).with_row("y", [0, 1]);
    let learned =
        Learner::new().learn(Inputs::new(cells).with_wiring(edges(&["A + B", "B + A"]))).unwrap();
    assert_eq!(learned.outcome, Outcome::Impossible);
    assert!(learned.notes().iter().any(|note| note.kind == NoteKind::Impossible));
    assert_refused(learned.ensemble(), "impossible");
}

#[test]
fn bad_input_is_refused_before_the_folder_is_made() {
    let folder = tempfile::tempdir().unwrap();
    let context = Context::default().with_destination(Some(folder.path().join("out").into()));
    assert_refused(Learner::new().runs(0).with_context(context).learn(switch()), "`runs` is 0");
    assert!(!folder.path().join("out").exists());
}

#[test]
fn columns_get_their_roles_unless_the_problem_is_already_made() {
    let problem = Learner::new().read(Inputs::new(switch()).with_columns("ignore=B")).unwrap();
    assert_eq!(problem.genes(), ["A", "C"]);
    let again = Learner::new().read(Inputs::from(problem).with_columns("ignore=A"));
    assert!(matches!(again, Err(Error::Setting { key: "columns", .. })));
}
