//! Ordinary ways to write evidence, each of which must be read rightly or refused with its cause.

use tbn_core::Evidence;
use tbn_formats::{Frame, Parts, Reader, evidence_to_csv, parse_mutant};

use crate::assert_refused;
use crate::evidence::{read, with_series};
use crate::workbooks::{cells, workbook};

/// Each row as its mutant, `!` if it is absent, and its values.
fn rows(evidence: &Evidence) -> Vec<String> {
    let spell = |row: &tbn_core::Row| {
        let mark = if row.is_absent { "!" } else { ":" };
        format!("{}{mark}{}", row.mutant.spell(evidence.genes()), row.pattern)
    };
    evidence.rows().iter().map(spell).collect()
}

#[track_caller]
fn rows_of(content: impl AsRef<[u8]>) -> Vec<String> {
    rows(&read("t.csv", content).unwrap_or_else(|error| panic!("{error}")).0)
}

const MUTANTS: [&str; 3] = [":11", "AG=0:01", "AG=0:00"];

#[test]
fn mutants_are_found_wherever_they_stand() {
    for text in [
        "mutant,AG,PI\nWT,1,1\nAG KO,0,1\nAG KO,0,0\n",
        "Genotype,name,AG,PI\nwild type,x,1,1\nag-/-,y,0,1\nag-/-,z,0,0\n",
        "state,perturbation,AG,PI\nx,,1,1\ny,AG=0,0,1\nz,Δag,0,0\n",
        "state,AG,PI,treatment\nx,1,1,control\ny,0,1,AG knockout\nz,0,0,AG-KO\n",
        "condition,AG,PI\nWT,1,1\nAG KO,0,1\nAG KO,0,0\n",
        "gene,WT,AG KO,ag null\nAG,1,0,0\nPI,1,1,0\n",
        "genotype,WT,AG KO,AG_KO\nAG,1,0,0\nPI,1,1,0\n",
        "gene,x,y,z\ngenotype,WT,AG KO,AG KO\nAG,1,0,0\nPI,1,1,0\n",
        ",AG,PI\nWild type,1,1\nAG KO,0,1\nag null,0,0\n",
    ] {
        assert_eq!(rows_of(text), MUTANTS, "{text}");
    }
    let frame = Frame::new("cells", ["Genotype", "AG", "PI"])
        .with_row("x", [None, Some("1"), Some("1")])
        .with_row("y", ["AG KO", "0", "1"])
        .with_row("z", ["AG KO", "0", "0"]);
    let problem = Reader::default().problem(&Parts::new(frame.into())).unwrap();
    assert_eq!(rows(problem.evidence()), MUTANTS);
}

#[test]
fn a_merged_cell_stands_in_each_that_it_covers() {
    let merged = |table: &str, ranges: [&str; 2]| {
        let ranges = ranges.map(|range| format!(r#"<mergeCell ref="{range}"/>"#)).concat();
        workbook(&[format!("{}<mergeCells>{ranges}</mergeCells>", cells(table))])
    };
    let down = "Table 1/state,mutant,AG,PI/x,,1,1/y,AG=0,0,1/z,,0,0";
    assert_eq!(rows_of(merged(down, ["B2:E2", "C5:C6"])), MUTANTS);
    let across = "gene,x,y,z/mutant,,AG=0/AG,1,0,0/PI,1,,0";
    assert_eq!(rows_of(merged(across, ["D3:E3", "C5:D5"])), MUTANTS);
}

#[test]
fn only_spellings_whose_meaning_is_sure_are_mutants() {
    let genes = ["AG", "AP3"].map(String::from);
    let spell = |text| parse_mutant(text, &genes, "mutant").map(|mutant| mutant.spell(&genes));
    for text in
        ["AG KO, AP3 OE", "KO AG + 35S::AP3", "ag(-/-); AP3 overexpression", "AG (KO) AP3_OE"]
    {
        assert_eq!(spell(text).as_deref(), Ok("AG=0 AP3=1"), "{text}");
    }
    for text in ["ag", "ag-1", "AG+/-", "AG KD", "AG AP3 KO", "KO", "AG KO AP3"] {
        assert_refused(spell(text), None, &[text, "AG=0"]);
    }
}

#[test]
fn text_about_genes_is_never_passed_over() {
    for (text, words) in [
        ("state,plant,AG,PI\nx,Col,1,1\ny,ag-1,0,1\n", ["`ag-1`", "`mutant`"]),
        ("state,AG,PI,notes\nx,1,1,\ny,0,1,AG KO\n", ["`notes`", "`mutant`"]),
        ("state,batch,AG,PI\nx,,1,1\ny,AG KO,0,1\n", ["`batch`", "`mutant`"]),
        ("state,guide,AG,PI\nx,sgCtrl,1,1\ny,sgAG_1,0,1\n", ["`sgAG_1`", "`mutant`"]),
        ("state,mouse,AG,PI\nx,B6,1,1\ny,Agfl/fl,0,1\n", ["`mouse`", "`mutant`"]),
        ("state,mouse,AG,PI\nx,B6,1,1\ny,Pitm1Abc,1,0\n", ["`mouse`", "`mutant`"]),
        ("genotype,AG,PI\nWT,1,1\nm2,0,1\n", ["`m2`", "AG=0"]),
        (",AG,PI\nWT,1,1\nag-1,0,1\n", ["`ag-1`", "AG=0"]),
        ("sample,AG,PI\nAG KO,0,1\npi-1,1,0\n", ["`pi-1`", "AG=0"]),
    ] {
        assert_refused(read("t.csv", text), Some(3), &words);
    }
    let both = "state,genotype,treatment,AG,PI\nx,AG KO,PI=1,0,1\n";
    assert_eq!(rows_of(both), ["AG=0 PI=1:01"]);
    assert_refused(read("t.csv", both.replace("PI=1", "AG=1")), Some(2), &["both values"]);
    assert_eq!(rows_of("state,AG,PI,notes\nx,1,1,shag\n"), [":11"]);
    assert_eq!(rows_of("state,AG,PI,# notes\nx,1,1,high AG\n"), [":11"]);
    assert_eq!(rows_of("gene,x,y,description\nAG,1,0,represses PI\nPI,0,1,\n"), [":10", ":01"]);
}

#[test]
fn a_remark_that_mentions_a_gene_gets_a_note() {
    let (evidence, notes) = read("t.csv", "state,AG,PI,notes\nx,0,1,lacks AG\n").unwrap();
    assert!(rows(&evidence) == [":01"] && notes.contains("`lacks AG` mentions a gene"), "{notes}");
}

#[test]
fn a_forbidden_row_never_becomes_wanted() {
    for text in [
        "state,expect,A,B\nx,yes,1,0\ny,no,0,1\n",
        "state,A,B,Expected\nx,1,0,present\ny,0,1,absent\n",
        "state,expect,A,B\nx,TRUE,TRUE,FALSE\ny,FALSE,FALSE,TRUE\n",
        "gene,x,y\nA,1,0\nB,0,1\nexpected,,no\n",
    ] {
        assert_eq!(rows_of(text), [":10", "!01"], "{text}");
    }
    assert_refused(
        read("t.csv", "state,expect,A\nx,1,1\ny,0,0\n"),
        Some(2),
        &["`absent`", "the option `columns`"],
    );
    assert_refused(
        read("t.csv", "state,status,A\nx,,1\ny,absent,0\n"),
        Some(1),
        &["expect=status"],
    );
    for heading in ["is_expected", "Forbidden", "absent"] {
        let text = format!("state,A,{heading}\nx,1,1\ny,0,0\n");
        assert_refused(read("t.csv", text), Some(1), &[heading, "`expect`"]);
    }
    assert_eq!(rows_of("state,A,eyes absent\nx,1,0\n"), [":10"]);
}

#[test]
fn a_gene_of_a_network_keeps_a_name_that_is_also_a_heading() {
    let (text, genes) =
        ("state,expected,genotype\nx,1,?\n", ["expected", "genotype"].map(String::from));
    let parts = Parts::new(crate::file("t.csv", text));
    assert_eq!(evidence_to_csv(&Reader::default().evidence(&parts, &genes).unwrap()), text);
}

const TABLE: &str = "state,Ab,Cd,Ef\nx,0,0,0\n";

fn lengths(series: &str) -> Vec<usize> {
    let evidence = with_series(TABLE, series).unwrap_or_else(|error| panic!("{series}: {error}"));
    evidence.series().iter().map(|series| series.steps.len()).collect()
}

#[test]
fn time_courses_are_parted_where_one_ends() {
    for series in [
        "Ab,Cd\n1,0\n0,1\n\n1,1\n0,0\n",
        "time,Ab,Cd\n0,1,0\n1,0,1\n0,1,1\n1,0,0\n",
        "time,Ab,Cd\n0 h,1,0\n2 h,0,1\n0 h,1,1\n2 h,0,0\n",
        "step,Ab,Cd\nearly,1,0\nlate,0,1\n# the second\nearly,1,1\nlate,0,0\n",
        "replicate,day,Ab,Cd\n1,0,1,0\n1,1,0,1\n2,0,1,1\n2,1,0,0\n",
        "Time (h),Ab,Cd\n0,1,0\n1,0,1\nTime (h),Ab,Cd\n0,1,1\n1,0,0\n",
        "Ab,Cd\n1,0\n0,1\nAb,Cd\n1,1\n0,0\n",
        "gene,a,b,,c,d\nAb,1,0,,1,0\nCd,0,1,,1,0\n",
    ] {
        assert_eq!(lengths(series), [2, 2], "{series}");
    }
    for series in ["Ab,Cd\n\n1,0\n\n0,1\n\n1,1\n", "t,Ab,Cd\n0,1,0\n1,0,1\n\n2,1,1\n"] {
        assert_eq!(lengths(series), [3], "{series}");
    }
    let labelled = |labels: &str| {
        labels.split('/').fold("step,Ab,Cd\n".into(), |text: String, it| text + it + ",1,0\n")
    };
    for labels in ["early/late/early/late", "r1_t0/r1_t1/r2_t0/r2_t1", "0h a/2h a/0h b/2h b"] {
        let series = with_series(TABLE, &labelled(labels));
        assert_refused(series, Some(4), &["start again", "`series`"]);
    }
    assert_eq!(lengths(&labelled("E9.5/E18.5/P0/P7")), [4]);
    assert_eq!(lengths(&labelled("early G1/late G1/early S/late S")), [4]);
}

#[test]
fn any_corner_may_head_the_steps() {
    for header in ["Time (h),Ab,Cd", "day,Ab,Cd", "pseudotime,Ab,Cd", "TIME,AB,CD", "Zeit,Ab,Cd"] {
        let evidence = with_series(TABLE, &format!("{header}\n0,1,0\n2,0,1\n4,1,1\n")).unwrap();
        let steps: Vec<String> =
            evidence.series()[0].steps.iter().map(|it| it.to_string()).collect();
        assert_eq!(steps, ["10?", "01?", "11?"], "{header}");
    }
    assert_eq!(lengths("step,hours,Ab,Cd\n0,0,1,0\n1,12,0,1\n"), [2]);
}

#[test]
fn a_repeated_partial_row_is_said_to_be_another_state() {
    let (evidence, notes) = read("t.csv", "cell,A,B\nc1,1,\nc2,1,\nc3,1,\nc4,0,\n").unwrap();
    assert_eq!(evidence.rows().len(), 4);
    assert!(notes.contains("`c2` repeats `c1` (2 such rows in all)"), "{notes}");
}

#[test]
fn labels_that_repeat_suggest_single_cells_unless_mutants_explain_them() {
    let row = |at: usize| format!("t{},A={},{},{}\n", at % 2, at / 2 % 2, at / 2 % 2, at % 2);
    let table = "state,mutant,A,B\n".to_string() + &(0..60).map(row).collect::<String>();
    let suggests = |table: &str| read("t.csv", table).unwrap().1.contains("single cells");
    assert!(!suggests(&table));
    assert!(suggests(&table.replace("mutant,", "").replace("A=0,", "").replace("A=1,", "")));
}
