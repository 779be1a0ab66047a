//! Measured levels, as plain tables and as MIDAS.

use tbn_core::Problem;
use tbn_formats::{Error, GeneSet, LevelChoices, Parts, Reader, measurements_to_csv};

use crate::{assert_refused, file};

/// With tabs and spaces mixed, as some of CellNOpt's own files have them.
const PRIOR: &str = "egf\t1\tmek\nmek 1 erk\negf 1\takt\ntnf -1 akt\n";
const PLAIN: &str =
    "state,mutant,erk,akt\nuntreated,egf=0,0,0.25\negf,egf=1,0.9,1\negf + meki,egf=1 mek=0,0.1,?\n";

fn read_with(
    table: &str,
    choices: LevelChoices,
    change: fn(&mut Parts),
) -> Result<(Problem, String), Error> {
    let reader = Reader::default();
    let mut parts = Parts::new(file("levels.csv", table));
    parts.prior = Some(file("prior.sif", PRIOR));
    change(&mut parts);
    Ok((reader.levels(&parts, choices)?, crate::notes(&reader)))
}

fn read(table: &str) -> Result<(Problem, String), Error> {
    read_with(table, LevelChoices::default(), |_| {})
}

/// The table as it is understood.
fn understood(read: Result<(Problem, String), Error>) -> String {
    measurements_to_csv(read.unwrap().0.measurements().unwrap())
}

#[test]
fn every_layout_of_a_plain_table_reads_alike() {
    for table in [
        PLAIN,
        "gene,untreated,egf,egf + meki\nmutant,egf=0,egf=1,egf=1 mek=0\nerk,0,0.9,0.1\nakt,0.25,1,NA\n",
        "Phosphoproteins\nstate;mutant;erk;akt\nuntreated;egf=0;0,0;0,25\negf;egf=1;0,9;1,0\negf + meki;egf=1 mek=0;1e-1;\n",
        "state\tERK\tAkt\tnotes\tmutant\nuntreated\toff\t.25\t\tEGF=0\negf\t0.90\ton\tstrong\tegf=1\negf + meki\t0.1\tNaN\t\tegf=1, mek=0\n",
        "mutant,erk,akt\nuntreated,egf=0,0,0.25\negf,egf=1,0.9,1\negf + meki,egf=1 mek=0,0.1,?\n",
    ] {
        assert_eq!(understood(read(table)), PLAIN, "{table}");
    }
    assert_eq!(read(PLAIN).unwrap().0.genes(), ["egf", "mek", "erk", "akt", "tnf"]);
}

#[test]
fn midas_is_read_as_cellnopt_reads_it() {
    for table in [
        "TR:c:CellLine,TR:egf,TR:meki,DA:erk,DA:akt,DV:erk,DV:akt\n1,0,0,0,0,0,0\n1,1,1,0,0,0,0\n\
         1,0,0,30,30,0,0.25\n1,1,0,30,30,0.9,1\n1,1,1,30,30,0.1,NaN\n",
        "ID:well, TR:c:CellType ,TR:NO-LIG,TR:egf:Stimuli,TR:NOINHIB,TR:meki:Inhibitors,DA:ALL,DV:p-erk,DV:AKT (75)\n\
         A1,1,1, ,1, ,10,0,0.25\nA2,1, ,1,1, ,10,0.9,1\nA3,1,,1,,1,10,0.1,NA\n",
        "TR:C:CELL LINE,TR:egf,TR:mekI,DA:ALL,DV:ERK,DV:AKT\n1,0,0,5,0,0.25\n1,1,0,5,0.9,1\n1,1,1,5,0.1,\n",
    ] {
        assert_eq!(understood(read(table)), PLAIN, "{table}");
    }
    let own_times = "TR:egf,TR:mek:Inhibitors,DA:akt,DA:erk,DV:erk,DV:akt\n0,0,5,5,0,0.25\n1,0,0,5,0.8,0\n1,0,5,5,1,1\n1,1,0,5,0.1,0\n";
    assert_eq!(understood(read(own_times)), PLAIN.replace("0.9,1", "0.8,?\negf,egf=1,1,1"));
}

#[test]
fn a_single_dose_keeps_its_number_and_is_fully_on() {
    for dose in ["0.1", "100"] {
        let table = format!("TR:egf,DA:ALL,DV:erk\n0,5,0.1\n{dose},5,0.9\n");
        assert!(understood(read(&table)).ends_with(&format!("egf={dose},0.9\n")));
        let problem = read(&table).unwrap().0;
        assert_eq!(problem.measurements().unwrap().conditions()[1].doses.held()[0].level, 1.0);
    }
}

#[test]
fn an_inhibitor_beats_a_stimulus_of_the_same_gene() {
    let table = "TR:egf,TR:egfi,DA:ALL,DV:erk\n1,0,5,1\n1,1,5,0\n";
    assert_eq!(understood(read(table)), "state,mutant,erk\negf,egf=1,1\negf + egfi,egf=0,0\n");
}

#[test]
fn a_flag_chooses_among_times_and_cell_lines() {
    let table = "TR:a:CellLine,TR:b:CellLine,TR:egf,DA:ALL,DV:erk\n1,0,0,5,0.1\n1,0,1,5,0.2\n0,1,0,5,0.3\n0,1,1,5,0.4\n0,1,0,60,0.5\n0,1,1,60,0.6\n";
    let choose = |time, cell_line| {
        read_with(table, LevelChoices { time, cell_line, ..Default::default() }, |_| {})
    };
    assert_refused(choose(None, None), None, &["`a`, `b`", "the option `cell_line"]);
    assert_refused(choose(None, Some("c")), None, &["no cell line `c`"]);
    assert_eq!(
        understood(choose(None, Some("B"))),
        "state,mutant,time,erk\nuntreated,egf=0,5,0.3\negf,egf=1,5,0.4\nuntreated,egf=0,60,0.5\negf,egf=1,60,0.6\n"
    );
    assert_refused(choose(Some(60.0), Some("a")), None, &["no value at time 60"]);
    assert_eq!(
        understood(choose(Some(60.0), Some("b"))),
        "state,mutant,erk\nuntreated,egf=0,0.5\negf,egf=1,0.6\n"
    );
}

#[test]
fn what_cannot_be_settled_is_refused_with_its_cause() {
    let cases: [(&str, Option<usize>, &[&str]); 11] = [
        ("TR:egf,TR:a=b,DA:ALL,DV:erk\n0,0,5,0\n1,1,5,1\n", Some(1), &["`a=b` cannot be the name"]),
        (
            "state,mutant,erk\na,egf=0,0\nb,egf=1,2.5\n",
            Some(3),
            &["`erk` is 2.5", "the option `scale"],
        ),
        ("state,mutant,erk\na,egf=0,0\nb,egff=1,1\n", Some(3), &["`egff`", "Did you mean `egf`"]),
        ("state,mutant,erk\na,egf=0,0\nb,egf=1,high-ish\n", Some(3), &["not a number"]),
        ("state,mutant,erk\na,egf=0,0\nb,egf=1,\"1,250\"\n", Some(3), &["thousands"]),
        ("state,erk,akt\nrest,0,0.1\nwith egf,1,0.9\n", None, &["one condition", "`mutant`"]),
        ("state,mutant,x,y\na,egf=0,0,0\nb,egf=1,1,1\n", None, &["none of its readouts"]),
        ("TR:egf,TR:rafi,DA:ALL,DV:erk\n0,0,5,0\n1,1,5,1\n", Some(1), &["`raf`", ":Stimuli"]),
        ("TR:egf,DA:ALL,DV:erk\n1,5,0\n-10,5,1\n", Some(3), &["`-10` is no dose"]),
        ("TR:egf,DA:ALL,DV:erk\n0,0,NaN\n1,0,\n", None, &["has no value"]),
        ("TR:egf,DA:ALL,DV:erk\n0,5,0\n1,5\n", Some(3), &["2 entries"]),
    ];
    for (table, line, words) in cases {
        assert_refused(read(table), line, words);
    }
}

#[test]
fn scaling_maps_each_readout_onto_the_range_before_replicates_are_averaged() {
    let table = "state,mutant,erk,akt\na,egf=0,100,-2\nb,egf=1,500,-2\nc,egf=1,300,?\n";
    let (levels, notes) =
        read_with(table, LevelChoices { scales: true, ..Default::default() }, |_| {}).unwrap();
    let measured = levels.measurements().unwrap();
    assert_eq!(measured.conditions()[1].levels, [Some(0.75), Some(0.0)]);
    assert_eq!(measurements_to_csv(measured), table.replace("c,", "b,"));
    assert_eq!(measured.ranges().unwrap(), [[100.0, 500.0], [-2.0, -2.0]]);
    assert!(notes.contains("never change") && notes.contains("replicates"), "{notes}");
}

#[test]
fn the_gene_set_decides_what_becomes_of_a_readout_outside_the_edges() {
    let table = "state,mutant,erk,p53\na,egf=0,0,0.5\nb,egf=1 erk=0,0.7,1\nc,egf=1,1,1\n";
    let genes = |change| {
        let (levels, notes) = read_with(table, LevelChoices::default(), change)?;
        assert!(
            notes.contains("left out 1 level of genes that their own condition holds"),
            "{notes}"
        );
        Ok::<_, Error>((levels.genes().join(" "), notes.contains("prior.sif")))
    };
    assert_eq!(genes(|_| {}).unwrap(), ("egf mek erk akt tnf p53".into(), true));
    assert_eq!(
        genes(|parts| parts.gene_set = Some(GeneSet::Wiring)).unwrap(),
        ("egf mek erk akt tnf".into(), true)
    );
    assert_eq!(genes(|parts| parts.prior = None).unwrap(), ("erk p53 egf".into(), false));
    assert_refused(
        genes(|parts| parts.wiring = parts.prior.clone()),
        Some(1),
        &["nothing may regulate", "p53"],
    );
}

const COURSE: &str =
    "state,mutant,time,erk\na,egf=0,0.5,0.1\na,egf=0,30,0.2\nc,egf=2.5,30,0.6\nd,egf=10,0.5,0.9\n";

#[test]
fn every_layout_of_a_course_with_doses_reads_alike() {
    for table in [
        COURSE,
        "state;Time (min);mutant;erk\na;0,5;egf=0;0,1\nb;30;egf=0;0,2\nc;30;egf=2,5;0,6\nd;0,5;egf=1e1;0,9\n",
        "gene,a,b,c,d\nmutant,egf=0,egf=0,egf=2.5,egf=10\ntimepoint,0.5 h,30h,30 H,.5h\nerk,0.1,0.2,0.6,0.9\n",
        "time,state,cell_line,mutant,erk\n0.5,a,MCF7,egf=0,0.1\n30,b,mcf7,egf=0,0.2\n30,c,MCF7,egf=2.5,0.6\n0.5,d,MCF7,egf=10,0.9\n",
    ] {
        assert_eq!(understood(read(table)), COURSE, "{table}");
    }
    let (levels, notes) = read(COURSE).unwrap();
    let measured = levels.measurements().unwrap();
    // ln(1 + 2.5 / 2.5) over ln(1 + 10 / 2.5).
    assert!((measured.conditions()[1].doses.held()[0].level - 0.43068).abs() < 1e-5);
    assert!(notes.contains("logarithmic") && notes.contains("egf=10"), "{notes}");
}

#[test]
fn a_plain_table_has_its_time_and_its_cell_line_chosen_as_midas_does() {
    let table = "state,mutant,time,cell line,erk\na,egf=0,5,A,0\nb,egf=1,5,A,1\nc,egf=1,9,A,0.5\nd,egf=1,5,B,0.2\n";
    let choose = |time, cell_line| {
        read_with(table, LevelChoices { time, cell_line, ..Default::default() }, |_| {})
    };
    assert_refused(choose(None, None), None, &["several cell lines: `A`, `B`"]);
    assert!(choose(Some(5.0), Some("a")).unwrap().1.contains("left out 1 row at other times"));
    assert_eq!(
        understood(choose(Some(5.0), Some("a"))),
        "state,mutant,erk\na,egf=0,0\nb,egf=1,1\n"
    );
}

#[test]
fn an_inhibitor_with_several_doses_becomes_a_gene_that_inhibits_its_target() {
    let table = "TR:egf,TR:meki,DA:ALL,DV:erk\n1,0,5,0.9\n1,0.1,5,0.6\n1,10,5,0.1\n0,0,5,0\n";
    let (levels, notes) = read(table).unwrap();
    let gene = |name| tbn_core::Gene::named(name, levels.genes()).unwrap();
    let sign = levels.prior().unwrap().sign(gene("meki"), gene("mek"));
    assert!(sign == Some(tbn_core::Sign::Inhibits) && notes.contains("several doses"));
    assert!(understood(read(table)).contains("egf + meki 0.1,egf=1 meki=0.1,0.6\n"));
}

#[test]
fn a_bad_dose_or_time_is_refused_on_its_line() {
    for (cells, words) in [
        ("egf=-1,5", "no dose"),
        ("egf=10ng,5", "without its unit"),
        ("egf=inf,5", "no dose"),
        ("\"egf=1,000\",5", "no dose"),
        ("egf=1 egf=2,5", "both values"),
        ("egf=1,", "no time"),
        ("egf=1,late", "not a number"),
        ("egf=1,-5", "below 0"),
        ("egf=1,5 h", "another unit"),
    ] {
        let table = format!("state,mutant,time,erk\na,egf=0,5,0\nb,{cells},1\n");
        assert_refused(read(&table), Some(3), &[words]);
    }
}
