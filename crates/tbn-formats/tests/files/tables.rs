use tbn_core::Evidence;
use tbn_formats::{Error, Orientation, Parts, Reader};

use crate::{assert_refused, essence, file, round_trip, targets, targets_by};

const MEANT: &str = "Oct4,Nanog,Cdx2 110 001";

#[test]
fn every_ordinary_layout_reads_alike() {
    for text in [
        "state,Oct4,Nanog,Cdx2\nICM,1,1,0\nTE,0,0,1\n",
        "Gene symbol\tICM\tTE\r\nOct4\t1\t0\r\nNanog\t1\t0\r\nCdx2\t0\t1",
        "\u{feff}Blastocyst, day 4;;;\r;;;\rCell type;Oct4;Nanog;Cdx2\rICM;1,0;1,0;0,0\rTE;0,0;0,0;1,0\r;;;\r",
        "Oct4,Nanog,Cdx2\n1,1,0\n0,0,1\n",
        "Oct4,1,0\nNanog,1,0\nCdx2,0,1\n",
        ",Oct4,Nanog,Cdx2\n0,True,True,False\n1,False,False,True\n",
        ",0,1\nOct4,1,0\nNanog,1,0\nCdx2,0,1\n",
        "\"Oct4\" \"Nanog\" \"Cdx2\"\n\"1\" 1 1 0\n\"2\" 0 0 1\n",
        "attractor   Oct4  Nanog  Cdx2\n  ICM       on    ON     off\n  TE        off   off    On\n",
        "# Oct4 Nanog Cdx2\n1.000e+00 1.000e+00 0.000e+00\n0.000e+00 0.000e+00 1.000e+00\n",
        "# from \"the lab\n\nphenotype, \"Oct4\", Nanog , Cdx2,\nICM, +, +, -,\n   \nTE, -, -, +,\n",
        "sep=;\nOct4;Nanog;Cdx2;state\nyes;yes;no;ICM\nno;no;yes;TE\n",
        "```\n| state | Oct4 | Nanog | Cdx2 |\n|---|:-:|-------|--:|\n| ICM | 1 | 1 | 0 |\n| TE | 0 | 0 | 1 |\n```\n",
        "Cells,Markers,,\nstate,Oct4,Nanog,Cdx2,Notes\nICM,1,1,0,inner\nTE,0,0,１,\nTotal,1,1,1\n",
        "state,Oct4,Nanog,Cdx2\n\"inner\nmass\",1,1,0\nTE,0,0,1\nICM again,1,1,0\n",
    ] {
        assert_eq!(
            targets("t.csv", text).map(|read| essence(&read)).as_deref(),
            Ok(MEANT),
            "{text}"
        );
    }
}

#[test]
fn only_a_last_column_is_taken_for_totals() {
    assert_eq!(essence(&targets("t.csv", "state,Total,B,Total\nx,1,1,2\n").unwrap()), "Total,B 11");
}

#[test]
fn a_row_that_merely_starts_like_a_code_fence_is_kept() {
    assert_eq!(essence(&targets("t.csv", "state,A\nx,1\n```y,0\n").unwrap()), "A 1 0");
}

#[test]
fn text_is_decoded_from_what_marks_it() {
    let text = "state,NF-κB,B\nx,1,0\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    for bytes in [utf16("\u{feff}", u16::to_le_bytes), utf16("\u{feff}", u16::to_be_bytes)] {
        assert_eq!(essence(&targets("t.txt", &bytes).unwrap()), "NF-κB,B 10");
        assert_eq!(essence(&decoded(&bytes, "windows-1252").unwrap()), "NF-κB,B 10");
    }
    let unmarked = utf16("", u16::to_le_bytes);
    assert_refused(targets("t.txt", &unmarked), Some(1), &["the option `encoding`"]);
    assert_eq!(essence(&decoded(&unmarked, "utf-16le").unwrap()), "NF-κB,B 10");
}

fn decoded(bytes: &[u8], encoding: &str) -> Result<Evidence, Error> {
    let mut reader = Reader::default();
    reader.encoding = Some(encoding.into());
    targets_by(&reader, file("t.csv", bytes))
}

#[test]
fn a_code_page_is_named_and_never_guessed() {
    let greek = b"state,A\nTGF\xe2,1\n";
    assert_refused(targets("t.csv", greek), Some(2), &["UTF-8", "the option `encoding`"]);
    assert_eq!(decoded(greek, "cp1253").unwrap().rows()[0].name, "TGFβ");
    assert_refused(decoded(greek, "shift_jis"), Some(2), &["not valid Shift_JIS"]);
    assert_refused(decoded(greek, "klingon"), None, &["`klingon` is no known encoding"]);
}

#[test]
fn orientation_is_never_guessed() {
    let (mut parts, mut reader) =
        (Parts::new(file("t.csv", ",A,B\nx,1,0\ny,1,1\n")), Reader::default());
    assert_refused(reader.problem(&parts), Some(1), &["the option `genes"]);
    parts.prior = Some(file("w.csv", "source,target,sign\nx,y,+\n"));
    assert_eq!(reader.problem(&parts).unwrap().genes(), ["x", "y"]);
    reader.genes = Some(Orientation::Columns);
    assert_eq!(essence(&targets_by(&reader, parts.table).unwrap()), "A,B 10 11");
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, line, words) in [
        ("state,A,B\n\n# note\nx,1,0\ny,0,0.5\n", Some(5), &["`B`", "`y`", "0.5"][..]),
        ("state,A,B\nx,x,\ny,,x\n", None, &["only marks and empty entries"]),
        ("state,A,B\nx,1,0\ny,1\n", Some(3), &["ends", "`y`"]),
        ("state,A,B\nx,1,0\ny,1,0,1\n", Some(3), &["4 entries"]),
        ("state,A,A\nx,1,0\n", Some(1), &["`A`", "twice"]),
        ("gene,x,y\nA,1,0\n,0,1\n", Some(3), &["no name"]),
        ("state,A,B\nx,1,-\ny,0,1\n", Some(2), &["`-`"]),
        ("state,A,B\nx,1,-1\ny,0,1\n", Some(2), &["-1"]),
        ("A,B,C\n2.5,3.1,0.2\n1,0,1\n", Some(2), &["2.5"]),
        ("A,B,C\n2.5,1,0\n3.5,0,1\n", Some(2), &["2.5"]),
        ("A,B,C\n1,0\n0,1,1\n", Some(2), &["ends"]),
        ("A,B,C\n#DIV/0!,1,0\n0,1,1\n1,1,1\n", Some(2), &["#DIV/0!"]),
        ("gene,x,y\nA,1,0\n#NAME?,1,1\n", Some(3), &["spreadsheet"]),
        ("1,0\n0,1\n", Some(1), &["no gene names"]),
        ("state,A,B\n", None, &["no rows"]),
        (" \n", None, &["empty"]),
        ("targets, factors\nA, B\n", None, &[".bnet"]),
    ] {
        assert_refused(targets("t.csv", text), line, words);
    }
}

#[test]
fn what_is_left_out_is_noted() {
    let reader = Reader::default();
    targets_by(&reader, file("t.csv", "Title\nstate,A,B\nx,1,0\n#y,0,1\nz,1,0\n")).unwrap();
    let notes = crate::notes(&reader);
    assert!(
        ["line 1 was skipped", "line 4 looks like values", "`z` repeats `x`"]
            .iter()
            .all(|note| notes.contains(note)),
        "{notes}"
    );
}

#[test]
fn names_stay_text_in_a_spreadsheet_and_read_back() {
    let read =
        targets("t.csv", "state,=1+1,\"a,\"\"b\",@x,true\n\"#1\",1,0,1,1\n-x,0,0,1,0\n").unwrap();
    assert!(
        crate::evidence_to_csv(&read)
            .starts_with("state,'=1+1,\"a,\"\"b\",'@x,true\n\"#1\",1,0,1,1\n'-x,")
    );
    assert_eq!(round_trip(&read), read);
}

#[test]
fn targets_follow_a_networks_gene_order() {
    let read = |genes: &[&str]| {
        let genes: Vec<String> = genes.iter().map(|gene| gene.to_string()).collect();
        let table = Parts::new(file("t.csv", ",A,B\nx,1,0\n"));
        Reader::default().evidence(&table, &genes)
    };
    assert_eq!(essence(&read(&["B", "A"]).unwrap()), "B,A 01");
    assert_refused(read(&["B", "A", "C"]), None, &["`C`"]);
    assert_eq!(essence(&read(&["A", "b"]).unwrap()), "A,b 10");
    assert_refused(read(&["A", "B_"]), None, &["Did you mean `B_`"]);
}

#[test]
fn row_numbers_before_two_genes_are_no_state() {
    assert_eq!(essence(&targets("t.csv", ",gene,x\n0,A,1\n1,B,1\n").unwrap()), "A,B 11");
}
