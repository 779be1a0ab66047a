use tbn_formats::{Error, Parts, Reader};

use crate::{assert_refused, file};

/// The edges over the genes A, B and miR-21, as `A+B`.
pub fn edges(name: &str, text: &str) -> Result<String, Error> {
    // In one state no gene varies, so none gets a self-loop.
    let mut parts = Parts::new(file("t.csv", "state,A,B,miR-21\nx,0,0,0\n"));
    parts.wiring = Some(file(name, text));
    let problem = Reader::default().problem(&parts)?;
    let (genes, wiring) = (problem.genes(), problem.wiring().unwrap());
    let spell = |(source, target, sign): (tbn_core::Gene, tbn_core::Gene, tbn_core::Sign)| {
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
    assert_refused(edges("w.csv", "source,target,sign\nA,,+\n"), Some(2), &["lacks"]);
    assert_refused(edges("w.csv", "source,target,sign\nA,B,0.3\n"), Some(2), &["`0.3`"]);
    assert_refused(edges("w.csv", "source,target,direction\nA,B,-1\n"), Some(1), &["`sign`"]);
    assert_refused(edges("w.csv", "A,B\nB,A\nA,A,-\n"), Some(3), &["header"]);
    assert!(
        !edges("w.csv", "source,target,sign\nA,Xyz,+\n")
            .unwrap_err()
            .remedy
            .contains("Did you mean")
    );
    assert_refused(edges("w.csv", "source,target,sign\n"), None, &["no edges"]);
    assert_refused(edges("w.sif", "A\t+\tB\nB - A\n"), Some(2), &["no SIF edge"]);
}

#[test]
fn every_database_layout_reads_alike() {
    for (name, text) in [
        ("collectri.csv", "source,target,weight,PMID\nB,A,-1.0,1;2\nA,B,1.0,3\n"),
        ("dorothea.csv", "tf,confidence,target,mor\nb,A,a,-0.5\na,C,b,0.33\n"),
        (
            "omnipath.tsv",
            "source\ttarget\tsource_genesymbol\ttarget_genesymbol\tis_directed\tis_stimulation\tis_inhibition\nP2\tP1\tB\tA\t1\t0\t1\nP1\tP2\tA\tB\t1\t1\t0\n",
        ),
        ("trrust.tsv", "B\tA\tRepression\t11;12;13\nA\tB\tActivation\t14\n"),
        (
            "signor.tsv",
            "ENTITYA\tTYPEA\tENTITYB\tEFFECT\tSENTENCE\nB\tprotein\tA\tdown-regulates quantity by repression\t\"We show\nA\tprotein\tB\tup-regulates activity\tit does\n",
        ),
        ("beeline.csv", "Gene1,Gene2,Type\nB,A,-\nA,B,+\n"),
        ("racipe.topo", "Source Target Type\nB A 2\nA B 1\n"),
        ("cellnopt.sif", "B -1 and1\nand1 1 A\nA 1 B\n"),
        ("m.aeon", "B -| A\nA -> B\n$A: f(B) | p\n"),
        ("phrases.sif", "B\tpromotes degradation of\tA\nB\tis activated by\tA\n"),
    ] {
        assert_eq!(edges(name, text).as_deref(), Ok("B-A A+B"), "{name}");
    }
    for (name, text) in [
        ("links.txt", "protein1 protein2 combined_score\nA B 900\n"),
        ("string.tsv", "#node1\tnode2\tnode1_string_id\tcombined_score\nA\tB\t9606.1\t0.9\n"),
        ("w.csv", "source,target,sign\nA,B,activation/inhibition\nB,A,regulates\n"),
        ("genie3.csv", "source,target,weight\nA,B,0.3\nB,A,0.02\n"),
    ] {
        assert_eq!(edges(name, text).as_deref(), Ok("B?A A?B"), "{name}");
    }
    for phrase in ["activates nothing", "does not activate", "inhibition by phosphorylation"] {
        let result = edges("w.csv", &format!("source,target,sign\nA,B,{phrase}\n"));
        assert_refused(result, Some(2), &[phrase]);
    }
}
