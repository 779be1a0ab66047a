//! The roles of columns: what is inferred, what is asked, and what the user can say.

use tbn_formats::{
    Error, LevelChoices, Parts, Reader, columns_of_saved, evidence_to_csv, measurements_to_csv,
};

use crate::{assert_refused, file, notes};

const PRIOR: &str = "egf 1 mek akt\nmek 1 erk\ntnf -1 akt\n";

type Read = fn(&str, Option<&str>) -> Result<String, Error>;

fn states(table: &str, columns: Option<&str>) -> Result<String, Error> {
    let problem = Reader::with_columns(columns).problem(&Parts::new(file("t.csv", table)))?;
    Ok(evidence_to_csv(problem.evidence()))
}

fn levels(table: &str, columns: Option<&str>) -> Result<String, Error> {
    let parts = Parts { prior: Some(file("p.sif", PRIOR)), ..Parts::new(file("t.csv", table)) };
    let problem = Reader::with_columns(columns).levels(&parts, LevelChoices::default())?;
    let saved = measurements_to_csv(problem.measurements().unwrap());
    Ok(saved.lines().map(|line| line.split_once(',').unwrap().1).collect::<Vec<_>>().join("/"))
}

/// The values of the option `columns` that a refusal offers.
#[track_caller]
pub fn offers<T: std::fmt::Debug>(result: Result<T, Error>) -> Vec<String> {
    let remedy = result.unwrap_err().remedy;
    let quoted = remedy.split('`').filter_map(|part| part.strip_prefix("columns = "));
    quoted.map(String::from).collect()
}

#[test]
fn every_role_can_be_given_by_heading_or_by_number() {
    let table = "Platte,Ansatz,Stamm,Soll,A,B\n1,x,,,1,0\n0,y,A=0,absent,0,1\n";
    for columns in [
        "ignore=Platte,label=Ansatz,mutant=Stamm,expect=Soll",
        "Ignore = 1, label=2,mutant=stamm,expect=4",
    ] {
        let clean = "state,mutant,expect,A,B\nx,,,1,0\ny,A=0,absent,0,1\n";
        assert_eq!(states(table, Some(columns)).unwrap(), clean);
    }
    let table = "Lauf,Zeit,egf,Ort,erk\n1,5,0,a,0.1\n2,5,0,a,0.3\n1,9,1,a,0.9\n";
    let read = levels(table, Some("replicate=Lauf,time=Zeit,treatment=egf,group=Ort,gene=erk"));
    assert_eq!(read.unwrap(), "mutant,time,erk/egf=0,5,0.1/egf=0,5,0.3/egf=1,9,0.9");
    assert_eq!(states("state,A,B,C\nx,1,0,1\n", Some("ignore=A,C")).unwrap(), "state,B\nx,0\n");
}

#[test]
fn a_role_or_a_column_that_is_not_there_is_refused() {
    let refused =
        |columns, words| assert_refused(states("state,A\nx,1\n", Some(columns)), None, words);
    refused("colour=A", &["unknown role `colour`", "label, mutant"]);
    refused("ignore=Z", &["`Z`, which it lacks", "state, A"]);
    refused("ignore=3", &["`3`, which it lacks"]);
    refused("ignore=0", &["`0`, which it lacks"]);
    refused("time=A", &["cannot be a `time`", "tbn fit"]);
    assert_refused(
        states("gene,rule\nA,not B\nB,not A\n", Some("ignore=A")),
        None,
        &["no columns"],
    );
}

#[test]
fn a_doubt_offers_each_reading_and_the_right_one_gives_the_clean_table() {
    let cases: [(Read, &str, &str, &str); 8] = [
        (
            states,
            "state,AG,PI\nAG KO,0,1\n",
            "mutant=state",
            "state,mutant,AG,PI\nAG KO,AG=0,0,1\n",
        ),
        (states, "state,AG,PI\nAG KO,0,1\n", "label=state", "state,AG,PI\nAG KO,0,1\n"),
        (states, "state,mutant,PI\nx,0,1\n", "gene=mutant", "state,mutant,PI\nx,0,1\n"),
        (
            states,
            "state,stable,PI\nx,yes,1\ny,no,0\n",
            "expect=stable",
            "state,expect,PI\nx,,1\ny,absent,0\n",
        ),
        (states, "state,tissue,PI\nx,0,1\ny,1,0\n", "ignore=tissue", "state,PI\nx,1\ny,0\n"),
        (
            levels,
            "egf,tnf stock,erk\n0,0,0.13\n1,0,0.92\n1,10,0.47\n1,30,0.31\n",
            "treatment=tnf stock",
            "mutant,erk/egf=0 tnf=0,0.13/egf=1 tnf=0,0.92/egf=1 tnf=10,0.47/egf=1 tnf=30,0.31",
        ),
        (
            levels,
            "name,egf,erk\nlung,0,0.1\nliver,0,0.2\nskin,1,0.9\n",
            "replicate=name",
            "mutant,erk/egf=0,0.1/egf=0,0.2/egf=1,0.9",
        ),
        (
            levels,
            "sample,egf,erk\nblank,0,0.1\ntreated,1,0.9\n",
            "label=sample",
            "mutant,erk/egf=0,0.1/egf=1,0.9",
        ),
    ];
    for (read, table, flag, clean) in cases {
        let offered = offers(read(table, None));
        assert!(offered.iter().any(|offer| offer == flag), "{table}: {offered:?}");
        assert_eq!(read(table, Some(flag)).unwrap(), clean, "{table}");
    }
}

#[test]
fn an_offer_keeps_what_was_said_before() {
    let table = "state,day,tissue,\"A, total\",B\nx,1,0,5,1\ny,2,1,7,0\n";
    let mut said: Option<String> = None;
    while states(table, said.as_deref()).is_err() {
        let offer = offers(states(table, said.as_deref())).remove(0);
        assert!(offer.len() > said.as_ref().map_or(0, String::len), "{offer}");
        said = Some(offer);
    }
    assert_eq!(states(table, said.as_deref()).unwrap(), "state,B\nx,1\ny,0\n");
}

#[test]
fn a_drug_is_never_averaged_into_the_control() {
    for table in [
        "condition,erk\nDMSO,0.1\nU0126,0.2\negf=1,0.9\n",
        "treatment,egf,erk\nvehicle,0,0.1\nU0126,0,0.2\nvehicle,1,0.9\n",
        "egf,b2camp,erk\n0,0,0.11\n0,5,0.23\n1,0,0.92\n",
        "egf,b2camp,erk\n0,0,0.1\n0,5,0.2\n1,0,0.9\n",
        "sample,erk\n0.1% DMSO,0.1\nmek KO,0.2\nU0126,0.3\n",
    ] {
        assert!(!offers(levels(table, None)).is_empty(), "{table}");
    }
}

#[test]
fn doses_are_read_with_their_units_in_the_heading_or_the_cells() {
    for table in ["egf (ng/ml),erk\n1,0.1\n10,0.9\n", "egf,erk\n1 ng/ml,0.1\n10 ng/mL,0.9\n"] {
        assert_eq!(levels(table, None).unwrap(), "mutant,erk/egf=1,0.1/egf=10,0.9", "{table}");
    }
    assert_refused(levels("egf,erk\n500 nM,0.1\n1 µM,0.9\n", None), Some(3), &["another unit"]);
}

#[test]
fn one_note_and_the_listing_say_how_each_column_was_read() {
    let (reader, parts) =
        (Reader::default(), Parts::new(file("t.csv", "cluster,batch,A,Notes\nx,b1,1,ok\n")));
    reader.problem(&parts).unwrap();
    let note =
        "t.csv: read the columns as: label `cluster`; replicate `batch`; gene `A`; ignore `Notes`";
    assert_eq!(notes(&reader), note);
    let roles = |table: &str, by| {
        let listing = reader.schema(&Parts::new(file("t.csv", table)), by).unwrap();
        Vec::from_iter(listing.into_iter().map(|[_, _, role, _]| role)).join(",")
    };
    assert_eq!(roles("state,day,A\nx,1,0\ny,2,1\n", None), "label,in doubt,gene");
    assert_eq!(roles("meki,day,erk\n0,1,0.9\n1,1,0.2\n", None), "treatment,time,gene");
    assert_eq!(
        roles("cell,kind,nCount_RNA,A,B\nc,x,9,3,6\nd,y,5,4,1\n", Some("kind")),
        "label,cell type,depth,gene,gene"
    );
}

#[test]
fn a_saved_table_reads_again_whatever_its_genes_are_called() {
    let table = "state,time,Notes,mutant,Total\nA KO,1,0,1,0\nTotal,0,1,1,1\n";
    let reader = Reader::with_columns(Some("label=1,gene=2,3,4,5"));
    let problem = reader.problem(&Parts::new(file("t.csv", table))).unwrap();
    assert_eq!(states(table, columns_of_saved(&problem, table).as_deref()).unwrap(), table);
    let twice = "state,A,state\nx,1,0\n";
    let problem = Reader::with_columns(Some("gene=3")).problem(&Parts::new(file("t.csv", twice)));
    assert_eq!(columns_of_saved(&problem.unwrap(), twice).as_deref(), Some("gene=3"));
    let plain = Reader::default().problem(&Parts::new(file("t.csv", "state,A\nx,1\n"))).unwrap();
    assert_eq!(columns_of_saved(&plain, "state,A\nx,1\n"), None);
}

#[test]
fn a_gene_is_matched_with_its_dotted_spelling_unless_two_share_that() {
    let edges = |table: &str, edges: &str| {
        let table = Some(file("t.csv", table));
        Reader::default().edges_as_csv(&file("e.sif", edges), table)
    };
    let dotted = "state,HLA.A,X7SK,B\nx,1,0,1\n";
    let all = "source,target,sign\nHLA.A,X7SK,+\nB,B,-\n";
    assert_eq!(edges(dotted, "HLA-A + 7SK\nB - B\n").unwrap(), all);
    let only_b = "source,target,sign\nB,B,-\n";
    assert_eq!(edges(dotted, "HLA-A + B\nHLA/A - B\nB - B\n").unwrap(), only_b);
    assert_eq!(edges("state,A/B,B\nx,1,0\n", "A-B + B\nB - B\n").unwrap(), only_b);
}

#[test]
fn a_file_of_another_kind_is_told_by_its_extension() {
    for (name, word) in [
        ("t.h5ad", "tbn.cell_types("),
        ("t.csv.bz2", "Unpack"),
        ("t.RDS", "write.csv"),
        ("m.cnet", ".bnet"),
    ] {
        assert_refused(crate::targets(name, "state,A\nx,1\n"), None, &["not read", word]);
    }
}

#[test]
fn names_are_labels_wherever_they_stand_even_if_one_reads_as_a_value() {
    assert_eq!(states(",name,mutant,A\n0,B,WT,1\n1,T,,0\n", None).unwrap(), "state,A\nB,1\nT,0\n");
    assert_eq!(
        states("plate,Art,A\n7,skin,1\n7,gut,0\n", None).unwrap(),
        "state,A\nskin,1\ngut,0\n"
    );
}

#[test]
fn a_mark_for_thousands_is_never_taken_for_the_decimal_one() {
    for table in [
        "egf (nM),erk\n0,0.1\n\"1,000\",0.9\n",
        "egf (nM);erk\n0;0,1\n1.000;0,9\n",
        "egf\terk\n0\t0\n1\t1,000\n",
    ] {
        assert_refused(levels(table, None), Some(3), &["thousands"]);
    }
    assert_eq!(
        levels("egf;erk\n0;1,000\n1;0,125\n", None).unwrap(),
        "mutant,erk/egf=0,1/egf=1,0.125"
    );
}
