use tbn_core::{Evidence, Problem};
use tbn_formats::{Error, GeneSet, Parts, Reader, evidence_to_csv, series_to_csv, wiring_to_csv};

use crate::workbooks::{cells, workbook};
use crate::{assert_refused, essence, file, targets};

const TABLE: &str = "state,mutant,expect,A,B\nx,,,1,?\ny,A=0 B=1,,?,1\nz,B=0,absent,1,0\n";

pub fn read(name: &str, content: impl AsRef<[u8]>) -> Result<(Evidence, String), Error> {
    let reader = Reader::default();
    let problem = reader.problem(&Parts::new(file(name, &content)))?;
    Ok((problem.evidence().clone(), crate::notes(&reader)))
}

pub fn with_series(table: &str, series: &str) -> Result<Evidence, Error> {
    let mut parts = Parts::new(file("t.csv", table));
    parts.series = Some(file("s.csv", series));
    Ok(Reader::default().problem(&parts)?.evidence().clone())
}

#[test]
fn every_spelling_of_partial_rows_and_mutants_reads_alike() {
    for text in [
        TABLE,
        "state,A,B,Mutant,Expect\nx,1,NA,WT,present\ny,,1,\"A=0, B=1\",present\nz,1,0,b = off,Absent\n",
        "gene\tx\ty\tz\nmutant\tNA\tA=0;B=1\tB=0\nexpect\t\t\tabsent\nA\t1\tNaN\t1\nB\t*\t1\t0\n",
        "mutant,expect,cell type,A,B\n,,x,1,\nA=0 B=1,,y,?,1\nB=0,absent,z,1,0\n",
        "\"\",\"mutant\",\"expect\",\"A\",\"B\"\nx,NA,NA,1,NA\ny,A=0 B=1,NA,NA,1\nz,B=0,absent,1,0\n",
    ] {
        let (evidence, notes) =
            read("t.csv", text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(evidence_to_csv(&evidence), TABLE, "{text}");
        assert!(notes.contains("2 values are unknown"), "{notes}");
    }
    let (evidence, _) = read("t.xlsx", workbook(&[cells("state,A,B/x,1/y,0,1")])).unwrap();
    assert_eq!(evidence_to_csv(&evidence), "state,A,B\nx,1,?\ny,0,1\n");
}

#[test]
fn only_a_fully_known_repeat_in_one_condition_is_dropped() {
    let (evidence, notes) =
        read("t.csv", "state,mutant,A,B\na,,1,?\nb,,1,?\nc,,0,0\nd,,0,0\nc,A=0,0,0\na,,0,1\n")
            .unwrap();
    let names: Vec<&str> = evidence.rows().iter().map(|row| row.name.as_str()).collect();
    assert_eq!(names, ["a", "b", "c", "c", "a (2)"]);
    assert!(
        notes.contains("`d` repeats `c`") && notes.contains("which were numbered: a"),
        "{notes}"
    );
}

#[test]
fn evidence_that_contradicts_itself_is_named_with_its_line() {
    let refused = |rows: &str, line, words: &[&str]| {
        assert_refused(
            read("t.csv", format!("state,mutant,expect,AP1,B\nx,,,1,0\n{rows}\n")),
            Some(line),
            words,
        );
    };
    refused("y,AP2=0,,1,0", 3, &["`AP2` is not one of the genes", "Did you mean `AP1`"]);
    refused("y,knock-out,,1,0", 3, &["names no gene", "AG=0"]);
    refused("y,B=2,,1,0", 3, &["0 or 1"]);
    refused("y,B=0 B=1,,1,?", 3, &["both values"]);
    refused("y,B=1,,1,0", 3, &["`B`", "contradicts its mutant"]);
    refused("y,,absent,1,?", 3, &["`x` is wanted", "`y`"]);
    refused("y,,maybe,0,0", 3, &["`expect` is `maybe`"]);
    refused("y,,,1", 3, &["the row ends"]);
    refused("Source: our lab,,,,", 3, &["has no values"]);
}

#[test]
fn series_are_read_in_any_layout_and_saved_as_read() {
    let table = "state,A,B,C\nx,0,0,0\n";
    let saved = "step,series,A,B,C\n0,1,1,?,?\n1,1,0,1,?\n0,2,1,1,?\n1,2,0,0,?\n";
    for series in [
        saved,
        "series,time,B,A\n1,0,,1\n1,10,1,0\n2,0,1,1\n2,10,0,0\n",
        "gene,a,b,c,d\nseries,1,,2,\nA,1,0,1,0\nB,?,1,1,0\n",
    ] {
        assert_eq!(series_to_csv(&with_series(table, series).unwrap()), saved, "{series}");
    }
    let refused = |steps: &str, line, words: &[&str]| {
        assert_refused(with_series(table, &format!("step,A,B,C\n{steps}")), line, words)
    };
    refused("0,1,0,0\n1,0,1,0\n2,1,0,0\n3,?,0,1\n", Some(4), &["`0` on line 2", "different ones"]);
    refused("0,0,0,0\n1,1,?,?\n", Some(2), &["fixed point `x`"]);
    refused("0,1,0,0\n2,0,1,0\n1,1,1,1\n", Some(4), &["in order"]);
    refused("0,1,0,0\n", Some(2), &["only one step"]);
}

fn over(gene_set: Option<GeneSet>, is_prior: bool, table: &str) -> Result<Problem, Error> {
    let mut parts = Parts::new(file("t.csv", table));
    *(if is_prior { &mut parts.prior } else { &mut parts.wiring }) =
        Some(file("e.sif", "a + B\nB - Z\n"));
    parts.gene_set = gene_set;
    Reader::default().problem(&parts)
}

#[test]
fn the_gene_set_decides_between_the_table_and_the_edges() {
    let table = "state,A,B,C\nx,1,1,0\ny,0,0,0\nz,0,0,1\n";
    for (gene_set, rows, edges) in [
        (None, table, "A,B,+\n"),
        (Some(GeneSet::Shared), "state,A,B\nx,1,1\ny,0,0\n", "A,B,+\n"),
        (Some(GeneSet::Wiring), "state,A,B,Z\nx,1,1,?\ny,0,0,?\nz,0,0,?\n", "A,B,+\nB,Z,-\n"),
    ] {
        let problem = over(gene_set, true, table).unwrap();
        assert_eq!(evidence_to_csv(problem.evidence()), rows);
        assert_eq!(
            wiring_to_csv(problem.prior().unwrap(), problem.genes()),
            format!("source,target,sign\n{edges}")
        );
    }
    assert_refused(over(None, false, table), Some(2), &["`Z`", "the option `gene_set"]);
    assert_refused(
        over(None, true, "state,Gata1,Spi1\nx,1,0\n"),
        None,
        &["none of its genes", "a, B, Z", "Gata1, Spi1"],
    );
    assert_refused(
        over(Some(GeneSet::Shared), true, "state,mutant,A,B,C\nx,C=0,1,1,0\n"),
        Some(2),
        &["`C`", "leaves out"],
    );
}

#[test]
fn the_limit_on_genes_applies_after_the_choice() {
    let table = format!(
        "gene,x,y\nA,1,0\nB,1,0\n{}",
        (0..3000).map(|gene| format!("g{gene},0,1\n")).collect::<String>()
    );
    assert_eq!(over(Some(GeneSet::Shared), true, &table).unwrap().genes(), ["A", "B"]);
    assert_refused(
        over(None, true, &table),
        None,
        &["2000 genes", "the option `gene_set = shared"],
    );
}

#[test]
fn ordinary_tables_of_other_tools_are_read() {
    for (text, note) in [
        ("state,A,B\nx,1,-1\ny,-1,1\n", "-1 was read as off"),
        ("gene,alias,x,y\nA,Alx1,1,0\nB,,0,1\n", "ignore `alias`"),
        ("ID,A,B\nsample 1,1,0\nsample 2,0,1\n", ""),
        ("\"A\" \"B\"\n\"7\" 1 0\n\"2\" 0 1\n", ""),
        (",A,B\n3,1,0\n8,0,1\n", ""),
    ] {
        let (evidence, notes) =
            read("t.txt", text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(essence(&evidence), "A,B 10 01", "{text}");
        assert!(notes.contains(note), "{notes}");
    }
    assert_refused(read("t.csv", "state,A,B\nx,1,-1\ny,0,1\n"), Some(2), &["also has 0"]);
    assert_refused(read("t.csv", "state,A\nx,2.7\n"), Some(2), &["scBoolSeq"]);
    assert_refused(read("t.csv", "TR:cue,DA:A,DV:A\n1,30,1\n"), None, &["MIDAS", "`tbn fit`"]);
    assert_refused(read("m.bnd", "Node A {\n logic = !B;\n}\n"), None, &["MaBoSS", ".bnet"]);
    assert_refused(read("m.ginml", "<?xml version=\"1.0\"?>\n<gxl/>\n"), None, &["GINsim", "SBML"]);
}

#[test]
fn a_workbook_tells_of_formulas_without_a_result_and_of_hidden_cells() {
    let sheet = |cell: &str| workbook(&[cells("state,A,B/x,1,0/y,0,7").replace("<v>7</v>", cell)]);
    assert_refused(
        read("t.xlsx", sheet("<f>1-C4</f><v/>")),
        Some(4),
        &["formula in cell D4", "save it"],
    );
    assert_eq!(essence(&targets("t.xlsx", &sheet("<f>1-C4</f><v>1</v>")).unwrap()), "A,B 10 01");
    let hidden = cells("state,A/x,1/y,0").replace("<row r=\"4\"", "<row hidden=\"1\" r=\"4\"");
    assert!(read("t.xlsx", workbook(&[hidden])).unwrap().1.contains("hidden rows"));
}

#[test]
fn a_name_left_out_of_a_prior_is_pointed_out_if_it_looks_like_a_gene() {
    for (name, is_alike) in [("ag", false), ("AG.", true), ("ＡＧ", true), ("AGL", false)] {
        let edges = format!("source,target,sign\nAG,PI,+\n{name},AG,-\n");
        let mut parts = Parts::new(file("t.csv", "state,AG,PI\nx,1,1\n"));
        parts.prior = Some(file("p.csv", &edges));
        let reader = Reader::default();
        reader.problem(&parts).unwrap();
        let notes = crate::notes(&reader);
        assert_eq!(notes.contains(&format!("`{name}` like `AG`")), is_alike, "{notes}");
    }
}
