//! The arrays that formulas read.

use tbn_core::Array;
use tbn_formats::{Error, Reader, array_to_csv};

use crate::{assert_refused, file, notes};

fn genes() -> [String; 2] {
    ["A", "B"].map(String::from)
}

fn array(name: &str, content: &str) -> Result<Array, Error> {
    Reader::default().array(&file(name, content), &genes())
}

#[test]
fn a_matrix_is_matched_by_its_labels_in_any_order_and_direction() {
    let json = r#"{"format": "tbn-network", "version": 1, "genes": ["B", "X", "A"],
        "weights": [[4, 9, 0], [9, 9, 9], [-2.5, 9, 1]], "thresholds": [0, 0, 0]}"#;
    for (name, content) in [
        ("m.csv", "source,A,B\nA,1,-2.5\nB,0,4\n"),
        ("m.csv", "target,B,A\nA,0,1\nB,4,−2.5\n"),
        ("m.csv", "Published weights\n;a;b\nb;0;4\na;1;-2,5\n"),
        ("m.tsv", "A\tB\nA\t1\t-2.5\nB\tFALSE\t4\n"),
        ("m.csv", "source,A,B\nA,1,-2.5\nB,0,4\nthreshold,1,1\ntie,off,off\n"),
        ("m.json", json),
    ] {
        assert_eq!(array(name, content), Ok(Array::Matrix(vec![1.0, -2.5, 0.0, 4.0])), "{content}");
    }
    let reader = Reader::default();
    reader.array(&file("m.json", json), &genes()).unwrap();
    assert!(notes(&reader).ends_with("left out: X"));
}

#[test]
fn a_vector_is_a_column_or_a_row_with_or_without_headings() {
    for content in [
        "gene,cost\nB,2\nA,0.5\n",
        "B,2\nA,0.5\nC,7\n",
        ",0\nA,0.5\nB,2\n",
        "B,A\n2,0.5\n",
        "name,B,A\ncost,2,0.5\n",
    ] {
        assert_eq!(array("v.csv", content), Ok(Array::Vector(vec![0.5, 2.0])), "{content}");
    }
}

#[test]
fn a_saved_array_reads_back_to_the_same_numbers() {
    let numbers = [1.125, -1e-30, 3e38, 0.1];
    for genes in [&["=A", "#B"][..], &["source", "value"], &["1", "2"], &["A"]] {
        let genes = Vec::from_iter(genes.iter().map(|&it| String::from(it)));
        let (vector, matrix) =
            (numbers[..genes.len()].into(), numbers[..genes.len().pow(2)].into());
        for saved in [Array::Vector(vector), Array::Matrix(matrix)] {
            let read =
                Reader::default().array(&file("a.csv", &array_to_csv(&saved, &genes)), &genes);
            assert_eq!(read, Ok(saved), "{genes:?}");
        }
    }
}

#[test]
fn nothing_is_filled_in_or_guessed() {
    for (content, line, words) in [
        ("source,A,B\nA,1,2\nC,3,4\n", None, "have no row: B"),
        ("source,A,C\nA,1,2\nB,3,4\n", Some(1), "have no column: B"),
        ("source,A,B\nA,1,2\n", None, "have no row: B"),
        ("source,A,B\nA,1,2\nB,3,4\nB,5,6\n", None, "`B` has a second row"),
        ("source,A,B\nA,1,\nB,3,4\n", Some(2), "with 0 for none"),
        ("source,A,B\nA,1,2\nB,NaN,4\n", Some(3), "`NaN`"),
        ("source,A,B\nA,1,2\nB,1e39,4\n", Some(3), "`1e39`"),
        ("source,target,weight\nA,B,1\nB,A,2\n", Some(1), "source,GENE"),
        ("1,2\n3,4\n", None, "have no column: A, B"),
    ] {
        assert_refused(array("m.csv", content), line, &[words]);
    }
}
