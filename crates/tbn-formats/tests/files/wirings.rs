use tbn_formats::{Error, Reader};

use crate::{assert_refused, file};

/// The edges over the genes A, B and miR-21, as `A+B`.
pub fn edges(name: &str, text: &str) -> Result<String, Error> {
    let genes = ["A", "B", "miR-21"].map(String::from);
    let wiring = Reader::default().wiring(file(name, text))?.resolve(&genes)?;
    let spell = |(source, target, sign): (usize, usize, tbn_core::Sign)| {
        format!("{}{}{}", genes[source], sign.symbol(), genes[target])
    };
    Ok(wiring.edges().map(spell).collect::<Vec<_>>().join(" "))
}

#[test]
fn every_ordinary_layout_reads_alike() {
    for (name, text) in [
        ("w.csv", "source,target,sign\nB,A,-\nA,B,+\nA,miR-21,?\n"),
        (
            "w.csv",
            "Edges;;\r\nEffect;To;From;PMID\r\nrepression;A;B;1\r\nActivates;B;A;2\r\nunknown;miR-21;A;3\r\n",
        ),
        ("w.tsv", "B\tA\t-1\nA\tB\t1\nA\tmiR-21\t+\nA\tmiR-21\t−\n"),
        ("w.txt", "B -| A\nA -> B\nA -? miR_21\n"),
        ("w.SIF", "B inhibits A\nA activates B\nA pp miR-21\nB\n"),
    ] {
        assert_eq!(edges(name, text).as_deref(), Ok("B-A A+B A?miR-21"), "{text}");
    }
    assert_eq!(edges("w.sif", "A\t+\tB\tmiR-21\n").as_deref(), Ok("A+B A+miR-21"));
}

#[test]
fn a_fault_is_named_with_its_line() {
    assert_refused(
        edges("w.csv", "source,target,sign\nA,B,+\nmir21,B,-\n"),
        Some(3),
        &["`mir21`", "Did you mean `miR-21`"],
    );
    assert_refused(edges("w.csv", "source,target,sign\nA,B,\n"), Some(2), &["no sign"]);
    assert_refused(edges("w.csv", "source,target,sign\nA,B,0.3\n"), Some(2), &["`0.3`"]);
    assert_refused(edges("w.csv", "source,target,weight\nA,B,-1\n"), Some(1), &["`sign`"]);
    assert_refused(edges("w.csv", "A,B\nB,A\nA,A,-\n"), Some(3), &["header"]);
    assert_refused(edges("w.csv", "source,target,sign\n"), None, &["no edges"]);
    assert_refused(edges("w.sif", "A\t+\tB\nB - A\n"), Some(2), &["no SIF edge"]);
}
