use tbn_formats::{Error, Frame, Input, Parts, Reader, Value, evidence_to_csv};

use crate::file;

fn switch() -> Frame {
    Frame::new("cells", ["A", "B"]).with_row("x", [1, 0]).with_row("y", [0, 1])
}

fn read(table: Frame, series: Option<Frame>, wiring: Option<Frame>) -> Result<String, Error> {
    let (series, wiring) = (series.map(Input::from), wiring.map(Input::from));
    let parts = Parts { series, wiring, ..Parts::new(table.into()) };
    Ok(evidence_to_csv(Reader::default().problem(&parts)?.evidence()))
}

#[track_caller]
fn assert_at<T: std::fmt::Debug>(result: Result<T, Error>, row: &str, column: Option<&str>) {
    let error = result.unwrap_err();
    assert_eq!((error.row(), error.column(), error.line), (Some(row), column, None), "{error}");
    let message = error.to_string();
    assert!(message.contains(&format!("row `{row}`")) && !message.contains("line"), "{message}");
}

#[test]
fn a_frame_reads_as_its_file_does_in_either_orientation() {
    let text = "state,mutant,A,B\nx,,1,?\ny,A=0,0,1\nz,,?,?\n";
    let expected = Reader::default().problem(&Parts::new(file("t.csv", text))).unwrap();
    let by_state = Frame::new("cells", ["Mutant", "A", "B"])
        .with_row("x", [Value::Missing, true.into(), f64::NAN.into()])
        .with_row("y", [Value::from("A=0"), 0.0.into(), 1.into()])
        .with_row("z", [None::<bool>; 3]);
    let by_gene = Frame::new("cells", ["x", "y", "z"])
        .with_corner("gene")
        .with_row("mutant", [None, Some("A=0"), None])
        .with_row("A", [Some(1), Some(0), None])
        .with_row("B", [None, Some(1), None]);
    for frame in [by_state, by_gene] {
        assert_eq!(read(frame, None, None).unwrap(), evidence_to_csv(expected.evidence()));
    }
}

#[test]
fn an_error_in_a_table_or_a_series_names_the_label_and_the_column() {
    assert_at(read(switch().with_row("z", [1.0, 2.5]), None, None), "z", Some("B"));
    assert_at(read(switch().with_row("z", [1]), None, None), "z", None);
    let mutants = Frame::new("cells", ["A", "mutant"]).with_row("x", ["1", "Z=0"]);
    assert_at(read(mutants, None, None), "x", Some("mutant"));
    let by_gene = switch().with_corner("gene").with_row("z", [7, 0]);
    assert_at(read(by_gene, None, None), "z", Some("A"));
    let leaves = Frame::new("course", ["A", "B"]).with_row("5", [1, 0]).with_row("6", [1, 1]);
    assert_at(read(switch(), Some(leaves), None), "5", None);
}

#[test]
fn an_error_in_edges_or_weights_names_the_label_and_the_column() {
    let edges = |second| {
        let first = Frame::new("edges", ["from", "to", "effect"]).with_row("e1", ["A", "B", "-"]);
        read(switch(), None, Some(first.with_row("e2", second)))
    };
    assert_at(edges(["B", "A", "perhaps"]), "e2", Some("effect"));
    assert_at(edges(["B", "Z", "-"]), "e2", Some("to"));
    assert_at(edges(["", "A", "-"]), "e2", Some("from"));
    let weights = Frame::new("weights", ["A"]).with_row("A", ["much"]).with_row("threshold", [0]);
    assert_at(Reader::default().network(&weights.into()), "A", Some("A"));
}
