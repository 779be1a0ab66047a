use tbn_core::{Gene, Tie};
use tbn_formats::network_to_json;

use crate::{assert_refused, network};

/// A file of format version 1, which every release must open.
pub const VERSION_1: &str = r#"{"format": "tbn-network", "version": 1, "genes": ["A", "B"],
"weights": [[0.1, -2.5], [1e-30, 0]],
"thresholds": [0.30000000000000000001, -1], "tie": "keep"}"#;

#[test]
fn numbers_are_kept_as_written() {
    let read = network("n.json", VERSION_1).unwrap();
    assert_eq!(read.thresholds()[0].to_string(), "0.30000000000000000001");
    assert_eq!(
        (
            read.edge(Gene::new(0), Gene::new(1)).unwrap().weight.to_string().as_str(),
            read.edge(Gene::new(1), Gene::new(1)),
            read.tie()
        ),
        ("-2.5", None, Tie::Keep)
    );
    assert_eq!(network("n.json", &network_to_json(&read)).unwrap(), read);
}

#[test]
fn a_fault_in_a_network_file_is_named_with_its_line() {
    let with = |old: &str, new: &str| network("n.json", &VERSION_1.replace(old, new));
    assert_refused(with("\"version\": 1", "\"version\": 2"), Some(1), &["version 2"]);
    assert_refused(with("tbn-network", "other"), Some(1), &["not a network file"]);
    assert_refused(with("1e-30", "null"), Some(2), &["`null`"]);
    assert_refused(with("1e-30", "1e9999"), Some(2), &["outside"]);
    assert_refused(with("1e-30, ", ""), Some(2), &["row 2"]);
    assert_refused(with(", -1]", "]"), Some(3), &["`thresholds`"]);
    assert_refused(with("\"B\"", "\"A\""), Some(1), &["twice"]);
    assert_refused(with("\"tie\"", "\"Ties\""), Some(3), &["`Ties`"]);
    assert_refused(with("keep", "stay"), Some(3), &["stay"]);
}

#[test]
fn a_matrix_reads_in_either_orientation_once_that_is_said() {
    let expected = network("n.csv", "source,A,B\nA,1,-0.5\nB,0,2\nthreshold,1,0.25\n").unwrap();
    assert_eq!(expected.edge(Gene::new(0), Gene::new(1)).unwrap().weight.to_string(), "-0.5");
    for text in [
        ";A;B\nB;0;2\nA;1;−0,5\nThreshold;1;0,25\n",
        "source,A,B,Notes\nA,1,-0.5,x\nB,0,2,\nthreshold,1,0.25,\n",
        "target,A,B,theta\nA,1,0,1\nB,-0.5,2,0.25\n",
    ] {
        assert_eq!(network("n.csv", text).unwrap(), expected);
    }
    assert_refused(network("n.csv", ",A,B,threshold\nA,1,0,1\nB,0,2,1\n"), Some(1), &["corner"]);
    assert_refused(network("n.csv", "source,A,B\nA,1,0\nB,0,2\n"), None, &["threshold"]);
    assert_refused(network("n.csv", "source,A,B\nA,1,\nB,0,2\nthreshold,1,1\n"), Some(2), &["`B`"]);
}
