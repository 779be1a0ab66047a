//! Edge lists as the databases and the inference tools give them. Every edge is invented.

use tbn_formats::{Error, GeneSet, Parts, Reader};

use crate::{assert_refused, file};

/// The edges between the genes Ab, Cd and Ef, as `Ab+Cd`, and the notes.
fn told(name: &str, text: &str, columns: Option<&str>) -> Result<(String, String), Error> {
    let (genes, mut reader) = (["Ab", "Cd", "Ef"].map(String::from), Reader::default());
    reader.edge_columns = columns.map(String::from);
    let wiring = reader.edges_among(&file(name, text), &genes)?;
    let spell = |(source, target, sign): (tbn_core::Gene, tbn_core::Gene, tbn_core::Sign)| {
        format!("{}{}{}", genes[source], sign.symbol(), genes[target])
    };
    Ok((wiring.edges().map(spell).collect::<Vec<_>>().join(" "), crate::notes(&reader)))
}

#[track_caller]
fn assert_read(text: &str, expected: &str, note: &str) {
    let name = if text.starts_with("# sif") { "e.sif" } else { "e.txt" };
    let (edges, notes) = told(name, text, None).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert!(edges == expected && notes.contains(note), "{text}\n{edges}\n{notes}");
}

#[test]
fn signed_layouts_read_alike() {
    for (text, note) in [
        ("Cd\tAb\tRepression\t12;13\nAb\tCd\tActivation\t1234567e\n", "column 3 for the sign"),
        (
            "1)regulatorId\t2)regulatorName\t3)RegulatorGeneName\t4)regulatedId\t5)regulatedName\t6)function\nR1\tCdP\tCd\tG1\tAb\t-\nR2\tAb\t\tG2\tCd\t+\nR3\tX\tx\tG3\ty\t-+\nR3\tX\tx\tG4\tz\t\n",
            "`3)RegulatorGeneName` for the source",
        ),
        (
            "TF,target,importance,regulation,rho\nCd,Ab,9,-1,-.4\nAb,Cd,8,1,.3\nX,Y,1,0,0\n",
            "1 row with",
        ),
        (
            ",source,target,coef_mean,coef_abs,p\n0,Cd,Ab,-.4,.4,0\n1,Ab,Cd,.3,.3,0\n2,Ab,Ef,0,0,1\n",
            "weight of 0",
        ),
        (
            "# sif\nCd\tinhibition\tAb\nAb\tstimulation\tCd\nX\tbimodal\tY\nY\tform_complex\tX\nX\tundefined\tX\n",
            "",
        ),
        (
            "SUID,name,interaction\n7,Cd (inhibits) Ab,inhibits\n8,Ab (activates) Cd,activates\n",
            "`name`",
        ),
        ("TF\tDST\tUnknown\t1\nCd\tAb\tRepression\t2\nAb\tCd\tActivation\t3\n", "no header"),
        ("SUID,shared name\n7,Cd (-1) Ab\n8,Ab (1) Cd\n", ""),
        ("source,target,type,effect\nCd,Ab,binding,-\nAb,Cd,binding,+\n", "`effect`"),
        ("source,target,sign\nCD,ab,-\nAB,cd,+\n", "letter case"),
        ("source,target,sign\nCd,AB,-\nAb,Cd,+\n", "letter case"),
        ("source\ttarget\teffect\tsentence\nCd\tAb\t-\t\"it binds\t\nAb\tCd\t+\tand so\"\t\n", ""),
        ("source\ttarget\teffect\tsentence\nCd\tAb\t-\t\"two\nlines\"\nAb\tCd\t+\t\n", ""),
    ] {
        assert_read(text, "Cd-Ab Ab+Cd", note);
    }
}

#[test]
fn no_sign_is_made_up() {
    for (text, note) in [
        ("target,reg\nCd,Ab\nEf,Cd\n", "`reg` for the source"),
        ("target,driver\nCd,Ab\nEf,Cd\n", "`driver` for the source"),
        ("regulatoryGene\ttargetGene\tweight\nAb\tCd\t0.5\nCd\tEf\tNaN\n", "scores"),
        ("Ab\tCd\t31.2\nCd\tEf\t0.4\n", "scores"),
        ("Ab\tCd\t1\nCd\tEf\t1\n", "if all activate"),
        ("Ab\tCd\t1\nCd\tEf\t1\nEf\tAb\t0\n", "1 row with a weight of 0"),
        ("source,target,sign\nAb,Cd,\nCd,Ef,NA\n", "2 rows with an empty"),
    ] {
        assert_read(text, "Ab?Cd Cd?Ef", note);
    }
    assert_read("source,target,weight\nAb,Cd,-2\nCd,Ef,NaN\n", "Ab-Cd Cd?Ef", "1 row with");
    assert_read("node1,node2,weight\nAb,Cd,-0.8\n", "Cd?Ab Ab?Cd", "no direction");
    assert_read("Source,Target,Type,Weight\nAb,Cd,Undirected,1\n", "Cd?Ab Ab?Cd", "both ways");
    assert_refused(
        told("e.csv", "source,target,sign\nAb,Cd,1\nCd,Ab,0\n", None),
        Some(3),
        &["`0`"],
    );
}

#[test]
fn a_stated_sign_beats_none_and_two_make_either() {
    for signs in [["Activation", "Unknown"], ["?", "+"], ["regulates", "1"]] {
        assert_read(
            &signs.map(|sign| format!("Ab\tCd\t{sign}\n")).concat(),
            "Ab+Cd",
            "kept the sign",
        );
    }
    for signs in [["+", "-", "+"], ["+", "Unknown", "-"], ["dual", "+", "?"]] {
        assert_read(&signs.map(|sign| format!("Ab\tCd\t{sign}\n")).concat(), "Ab?Cd", "both signs");
    }
}

#[test]
fn the_consensus_of_omnipath_decides() {
    let header = "source,target,is_stimulation,is_inhibition,consensus_direction,consensus_stimulation,consensus_inhibition";
    let rows = "Ab,Cd,1,1,1,0,1\nCd,Ab,1,0,0,0,0\nCd,Ef,1,0,0,0,0";
    assert_read(&format!("{header}\n{rows}\n"), "Ab-Cd Cd+Ef", "1 row whose reverse");
}

#[test]
fn a_complex_acts_through_its_members_or_is_named() {
    assert_read("source,target,sign\nAb_Cd,Ef,-\n", "Ab-Ef Cd-Ef", "`Ab_Cd` became");
    assert_read(
        "source,target,sign\nAb,Ab,+\nAb_Zz,Ef,-\nEf,Ab_Cd,+\n",
        "Ab+Ab",
        "2 edges of complexes such as `Ab_Zz`",
    );
}

#[test]
fn spellings_are_one_gene_unless_the_edges_tell_them_apart() {
    assert_read("source,target,sign\nCd,ab,+\nab,Ab,+\nAb,Cd,-\n", "Ab-Cd", "`ab` like `Ab`");
    let mut parts = Parts::new(file("t.csv", "state,Ab\nx,1\n"));
    parts.prior = Some(file("p.csv", "source,target,sign\nAB,cd,+\nCD,ab,-\n"));
    parts.gene_set = Some(GeneSet::Wiring);
    let problem = Reader::default().problem(&parts).unwrap();
    assert_eq!(
        (problem.genes().join(" "), problem.prior().unwrap().edges().len()),
        ("Ab cd".into(), 2)
    );
}

#[test]
fn a_rare_odd_row_is_counted_in_a_prior_and_refused_in_a_wiring() {
    let text = format!("source,target,sign\n{}Cd,Ab,maybe\n", "Ab,Cd,+\n".repeat(20));
    assert_read(&text, "Ab+Cd", "1 row that cannot be read");
    let mut parts = Parts::new(file("t.csv", "state,Ab,Cd\nx,0,0\n"));
    parts.wiring = Some(file("e.csv", &text));
    assert_refused(Reader::default().problem(&parts), Some(22), &["`maybe`"]);
}

#[test]
fn a_quote_that_takes_in_rows_is_refused() {
    for end in ["", "\""] {
        let text = format!("source,target,sign,note\nAb,Cd,+,\"it binds\nCd,Ab,-,seen{end}\n");
        assert_refused(told("e.csv", &text, None), Some(2), &["quote"]);
    }
}

#[test]
fn a_flag_names_the_columns_where_the_guess_is_not_sure() {
    let text = "gene,driver,slope\nCd,Ab,-0.5\nEf,Cd,2\n";
    assert_refused(told("e.csv", text, None), Some(1), &["the option `edge_columns"]);
    assert_refused(told("e.csv", text, Some("source=driver")), Some(1), &["sign=3"]);
    for (columns, edges) in [
        ("source=driver,target=gene,sign=slope", "Ab-Cd Cd+Ef"),
        ("Source = 2, target=1, sign=none", "Ab?Cd Cd?Ef"),
    ] {
        assert_eq!(told("e.csv", text, Some(columns)).unwrap().0, edges);
    }
    assert_eq!(told("e.csv", "Ab,Cd,1\n", Some("sign=3")).unwrap().0, "Ab+Cd");
    assert_refused(
        told("e.csv", text, Some("source=tf,target=gene")),
        Some(1),
        &["`tf`", "driver"],
    );
    assert_refused(told("e.csv", text, Some("from=driver")), None, &["not understood"]);
}

#[test]
fn a_header_of_two_columns_is_no_edge() {
    for header in ["gene,tf", "gene_to,gene_from"] {
        assert_read(&format!("{header}\nCd,Ab\nEf,Cd\n"), "Ab?Cd Cd?Ef", "for the source");
    }
    assert_refused(
        told("e.txt", "gene,partner\nCd,Ab\n", None),
        Some(1),
        &["the option `edge_columns"],
    );
}

#[test]
fn an_arrow_between_the_ends_is_the_sign_whatever_its_heading() {
    for header in ["source,Kante,target,weight", "Von,Art,Nach,n", "Input,how,Output,type"] {
        assert_read(&format!("{header}\nAb,->,Cd,1\nCd,-|,Ef,2\n"), "Ab+Cd Cd-Ef", "for the sign");
    }
    assert_read("source,way,target,sign\nAb,->,Cd,+\nCd,->,Ef,-\n", "Ab+Cd Cd-Ef", "");
}

#[test]
fn a_matrix_is_no_list_of_edges() {
    for text in [",Ab,Cd\nAb,0,1\nCd,-1,0\n", "Ab,Cd,Ef\n0,1,1\n1,0,1\n"] {
        assert_refused(told("e.csv", text, None), None, &["matrix"]);
    }
    assert_refused(told("e.txt", ".v 2\n.n 1 1 2\n0 1\n", None), None, &["truth tables"]);
}
