//! Experiments as labs lay them out: each means what its clean twin means, or is refused.

use tbn_formats::{Error, LevelChoices, Parts, Reader, evidence_to_csv, paths_to_csv};

use crate::workbooks::{cells, named_workbook};
use crate::{assert_refused, file};

const PRIOR: &str = "egf 1 mek akt\nmek 1 erk\ntnf -1 akt\nNF-kB 1 NF-kB\n";
const CROSS: [&str; 4] =
    ["egf=0,0.1,0.2", "egf=0 mek=0,0.05,0.25", "egf=1,0.9,0.8", "egf=1 mek=0,0.15,0.7"];

/// The conditions as they are fitted, in order: the levels of their doses, any time, and their
/// averaged levels.
fn levels_with(
    table: impl AsRef<[u8]>,
    prior: Option<&str>,
    choices: LevelChoices,
) -> Result<Vec<String>, Error> {
    let mut parts = Parts::new(file("levels.csv", &table));
    parts.prior = prior.map(|text| file("prior.sif", text));
    let levels = Reader::default().levels(&parts, choices)?;
    let (measured, mut rows) = (levels.measurements().unwrap(), Vec::new());
    for condition in measured.conditions() {
        let doses = condition.doses.held().iter();
        let mut held: Vec<_> =
            doses.map(|it| format!("{}={}", measured.genes()[it.gene], it.level)).collect();
        held.sort_unstable();
        for (at, levels) in
            condition.by_time().iter().enumerate().filter(|it| it.1.iter().any(Option::is_some))
        {
            let time = measured.times().get(at).map(f64::to_string);
            let levels = levels.iter().map(|it| it.map_or("?".into(), |it| it.to_string()));
            rows.push(
                Vec::from_iter([held.join(" ")].into_iter().chain(time).chain(levels)).join(","),
            );
        }
    }
    rows.sort_by_key(|row| row.replace(',', " "));
    Ok(rows)
}

fn levels(table: impl AsRef<[u8]>) -> Result<Vec<String>, Error> {
    levels_with(table, Some(PRIOR), LevelChoices::default())
}

/// `header`, and under it the four rows of the cross, each after its own of `starts`.
fn cross(header: &str, starts: [&str; 4]) -> String {
    let row = |(start, row): (&str, &str)| format!("{start},{}\n", row.split_once(',').unwrap().1);
    format!("{header},erk,akt\n") + &starts.into_iter().zip(CROSS).map(row).collect::<String>()
}

fn states(table: &str, paths: Option<&str>) -> Result<String, Error> {
    let mut parts = Parts::new(file("states.csv", table));
    parts.paths = paths.map(|text| file("paths.csv", text));
    let problem = Reader::default().problem(&parts)?;
    let paths = paths.map(|_| paths_to_csv(problem.evidence())).unwrap_or_default();
    Ok(evidence_to_csv(problem.evidence()) + &paths)
}

#[test]
fn treatments_are_found_in_any_columns_with_or_without_edges() {
    for table in [
        cross("genotype,egf", ["WT,0", "mek KO,0", "WT,1", "mek KO,1"]),
        cross("treatment,genotype", ["egf=0,WT", "egf=0,mek KO", "egf=1,WT", "egf=1,mek KO"]),
        cross("genotype,ligand", ["WT,egf=0", "mek KO,egf=0", "WT,egf=1", "mek KO,egf=1"]),
        cross("medium,genotype", ["egf=0,WT", "egf=0,mek KO", "egf=1,WT", "egf=1,mek KO"]),
        cross("condition,egf,mek_inh", ["none,0,0", "mek,0,1", "egf,1,0", "both,1,1"]),
        cross("egf,mek inhibitor", ["-,-", "-,+", "+,-", "+,+"]),
        cross("state,egf (ng/ml),mek_KO", ["a,0,", "b,0,yes", "c,50,", "d,50,yes"]),
        cross("condition", CROSS.map(|row| row.split_once(',').unwrap().0)),
    ] {
        assert_eq!(levels(&table).unwrap(), CROSS, "{table}");
        let choices = LevelChoices::default();
        assert_eq!(levels_with(&table, None, choices).unwrap(), CROSS, "{table}");
    }
    assert_eq!(
        levels(cross("well,egf,meki", ["A1,0,0", "A2,0,1", "B1,1,0", "B2,1,1"])).unwrap(),
        CROSS
    );
}

#[test]
fn a_readout_of_only_0_and_1_stays_one_unless_it_parts_replicates() {
    let table = "mutant,erk,akt\negf=0,0,0.2\negf=1,1,0.8\n";
    assert_eq!(levels(table).unwrap(), ["egf=0,0,0.2", "egf=1,1,0.8"]);
    let noisy = "mutant,erk,akt\negf=0,0,0.2\negf=1,1,0.75\negf=1,0,0.25\n";
    assert_eq!(levels(noisy).unwrap(), ["egf=0,0,0.2", "egf=1,0.5,0.5"]);
    let crossed = noisy.replace("erk", "mek") + "egf=0,1,0.3\n";
    assert_eq!(levels(crossed).unwrap().len(), 4);
}

#[test]
fn replicates_errors_and_blank_wells_are_no_levels() {
    let averaged = ["egf=0,0.25", "egf=1,0.75"];
    for table in [
        "mutant,replicate,erk\negf=0,1,0.2\negf=0,2,0.3\negf=1,1,0.75\n",
        "rep,plate,mutant,erk,erk SD,n\nr1,7,egf=0,0.2,0.1,3\nr2,8,egf=0,0.3,0.1,3\nr1,7,egf=1,0.75,0.2,3\n",
        "sample,mutant,erk (%)\nblank 1,egf=0,1\nu,egf=0,25\nt,egf=1,75\n",
        "mutant,tissue,erk,Notes\negf=0,lung,25%,weak erk band\negf=1,lung,75 %,\n",
        "mutant,erk,Notes\negf=0,0.25,\negf=0,0.01,no cells\negf=1,0.75,\n",
        "mutant,id,erk\negf=0,noEGF_1,0.25\negf=1,EGF_1,0.75\n",
    ] {
        assert_eq!(levels(table).unwrap(), averaged, "{table}");
    }
}

#[test]
fn a_readout_that_is_split_over_columns_is_refused() {
    for headings in ["erk_rep1,erk_rep2", "erk 5 min,erk_30min"] {
        let table = format!("mutant,{headings}\negf=0,0.1,0.2\negf=1,0.8,0.9\n");
        assert_refused(levels(table), Some(1), &["seem to be one readout"]);
    }
}

#[test]
fn groups_are_never_averaged_and_one_may_be_chosen() {
    for (header, [one, other]) in [
        ("tissue,mutant", ["lung", "liver"]),
        ("state,mutant", ["unstimulated", "stimulated"]),
        ("name,mutant,cell type", ["HeLa", "MCF7"]),
        ("cell type,mutant", ["B", "T"]),
        ("sample,mutant", ["A375", "H1299"]),
        ("name,mutant,passage", ["3", "12"]),
        ("name,mutant,medium", ["DMEM", "RPMI"]),
        ("name,mutant,dose (nM)", ["0.5", "10"]),
    ] {
        let row = |(number, (group, row)): (usize, (&str, &str))| match row.split_once(',') {
            Some((held, level)) if header.starts_with("name") => {
                format!("n{number},{held},{group},{level}\n")
            }
            _ => format!("{group},{row}\n"),
        };
        let rows =
            [(one, "egf=0,0.1"), (one, "egf=1,0.9"), (other, "egf=0,0.5"), (other, "egf=1,0.6")];
        let table =
            format!("{header},erk\n") + &rows.into_iter().enumerate().map(row).collect::<String>();
        assert_refused(levels(&table), Some(4), &[one, other, "no replicates", "cell line"]);
        let choices = LevelChoices { cell_line: Some(other), ..Default::default() };
        assert_eq!(levels_with(&table, Some(PRIOR), choices).unwrap(), ["egf=0,0.5", "egf=1,0.6"]);
    }
}

#[test]
fn a_time_is_found_under_any_likely_heading() {
    for heading in ["t", "hrs", "Time after stimulation", "duration (min)"] {
        let table =
            format!("mutant,{heading},erk\negf=0,0,0.1\negf=0,20,0.2\negf=1,0,0.1\negf=1,20,0.9\n");
        let choices = LevelChoices { time: Some(20.0), ..Default::default() };
        assert_eq!(levels_with(table, None, choices).unwrap(), ["egf=0,0.2", "egf=1,0.9"]);
    }
}

#[test]
fn a_tidy_table_is_its_wide_twin_and_its_errors_name_its_own_lines() {
    let lines = CROSS.iter().flat_map(|row| {
        let [held, erk, akt] = row.split(',').collect::<Vec<_>>()[..] else { panic!() };
        [(held, "erk", erk), (held, "akt", akt)]
    });
    let line = |(at, (held, gene, level))| format!("{at},{held},{gene},P-{gene},{level},0.0{at}\n");
    let tidy = ",condition,protein,antibody,level,sem\n".to_string()
        + &(1..).zip(lines).map(line).collect::<String>();
    assert_eq!(levels(&tidy).unwrap(), CROSS);
    assert_eq!(levels_with(&tidy, None, LevelChoices::default()).unwrap(), CROSS);
    assert_refused(levels(tidy.replace("0.8", "8")), Some(7), &["`akt` is 8"]);
    assert_refused(levels(tidy.replace("0.25", "n.d.")), Some(5), &["`n.d.`"]);
    assert_eq!(levels(tidy.replace("protein,antibody", "what,# antibody")).unwrap(), CROSS);
    let course = "egf,time,readout,MFI\n0,5,erk,0.1\n1,5,erk,0.5\n1,5,erk,1\n1,9,akt,0.3\n";
    assert_eq!(levels(course).unwrap(), ["egf=0,5,0.1,?", "egf=1,5,0.75,?", "egf=1,9,?,0.3"]);

    let wide = "state,A,B\nx,1,0\ny,0,?\n";
    assert_eq!(states("cluster,gene,value\nx,A,1\nx,B,0\ny,A,0\n", None).unwrap(), wide);
    assert_eq!(
        states("gene,cell type,state\nA,x,on\nA,y,off\nB,x,off\nB,y,\n", None).unwrap(),
        wide
    );
    assert_refused(states("state,gene,value\nx,A,1\nx,A,0\n", None), Some(3), &["two values"]);
}

#[test]
fn a_falcon_workbook_is_joined_row_by_row() {
    let sheets = |inputs: &str| {
        let [inputs, outputs] = [inputs, "erk,akt/0.1,0.2/0.9,NaN"].map(cells);
        named_workbook(&[("Input", inputs), ("output", outputs.clone()), ("error", outputs)])
    };
    assert_eq!(
        levels(sheets("Annotation,egf,mek/a,0,NaN/b,1,0")).unwrap(),
        ["egf=0,0.1,0.2", "egf=1 mek=0,0.9,?"]
    );
    assert_refused(levels(sheets("egf/0")), Some(4), &["`output`", "`Input`"]);
}

#[test]
fn midas_dialects_read_alike() {
    let rows = |start: &str, time: &str| {
        ["0,0", "0,1", "1,0", "1,1"].map(|it| format!("{start}{it},{time}"))
    };
    let midas =
        |header: &str, rows: &[String; 4]| cross(header, rows.each_ref().map(String::as_str));
    let tagged = |table: String| table.replace(",erk,akt", ",DV:erk,DV:akt");
    let mut early = rows("c,", "15");
    early[0] = "c,0,0,0".into();
    for table in [
        tagged(midas("TR:egf:Cytokine,TR:meki:Drug,DA:ALL", &rows("", "15"))),
        tagged(midas("TR:egf,TR:meki,DA:ALL", &rows("", "0"))),
        tagged(midas("ID:type,TR:egf,TR:meki,DA:ALL", &early)),
        tagged(midas("ID:type,TR:egf,TR:meki,DA:ALL", &rows("t,", "15"))) + "blank,0,0,15,0,0\n",
        midas("TR.c.CellLine,TR.egf.Stimuli,TR.meki,DA.ALL", &rows("1,", "15"))
            .replace(",erk,akt", ",DV.p.erk,DV.akt..75."),
    ] {
        assert_eq!(levels(&table).unwrap(), CROSS, "{table}");
    }
    let mixed = "TR:egf,TR:egf/tnf:Stimuli,TR.NF.kB,DA:ALL,DV:akt\n1,,,5,0.9\n,1,1,5,0.4\n";
    assert_eq!(levels(mixed).unwrap(), ["NF-kB=0 egf=1 tnf=0,0.9", "NF-kB=1 egf=1 tnf=1,0.4"]);
    assert_refused(levels("TR:mek:Drug,DA:ALL,DV:erk\n0,5,1\n1,5,0\n"), Some(1), &["or inhibits"]);
}

#[test]
fn a_stimulus_with_regulators_is_free_where_it_is_not_given() {
    let expected = ["egf=0,0.1", "egf=0 mek=1,0.8", "egf=1,0.9"];
    assert_eq!(
        levels("TR:egf,TR:mek,DA:ALL,DV:erk\n0,0,5,0.1\n1,0,5,0.9\n0,1,5,0.8\n").unwrap(),
        expected
    );
    assert_eq!(levels("egf,mek,erk\n0,0,0.1\n1,0,0.9\n0,1,0.8\n").unwrap(), expected);
}

#[test]
fn a_level_that_is_left_out_sets_no_scale() {
    let table = "mutant,erk,akt\negf=0,100,1\negf=1,500,3\negf=1 erk=0,5000,2\n";
    let scaled =
        levels_with(table, Some(PRIOR), LevelChoices { scales: true, ..Default::default() });
    assert_eq!(scaled.unwrap(), ["egf=0,0,0", "egf=1,1,1", "egf=1 erk=0,?,0.5"]);
}

#[test]
fn only_genes_become_genes_and_every_gene_does() {
    assert_eq!(
        states("mutant,Node,Cell\n,1,1\nNode=0,0,0\n", None).unwrap(),
        "state,mutant,Node,Cell\ns1,,1,1\ns2,Node=0,0,0\n"
    );
    let wide = "state,A,B\n0,1,0\n1,0,1\n";
    for table in
        ["cluster,A,B\n0,1,0\n1,0,1\n", "state,replicate,A,B,time\n0,1,1,0,24\n1,1,0,1,24\n"]
    {
        assert_eq!(states(table, None).unwrap(), wide, "{table}");
    }
    assert_refused(states("state,time,A\nx,0,1\ny,1,0\n", None), Some(1), &["`time`", "tbn fit"]);
    assert_eq!(
        states("mutant,A,TF\n,1,1\nA=0,0,0\n", None).unwrap(),
        "state,mutant,A,TF\ns1,,1,1\ns2,A=0,0,0\n"
    );
    assert_eq!(
        states("state,run,Phenotype\nx,1,0\n", None).unwrap(),
        "state,run,Phenotype\nx,1,0\n"
    );
    assert_eq!(
        levels("mutant,erk,Phenotype\negf=0,0.1,0.2\negf=1,0.9,0.7\n").unwrap(),
        ["egf=0,0.1,0.2", "egf=1,0.9,0.7"]
    );
}

#[test]
fn paths_take_extra_columns_any_case_and_an_unmarked_start() {
    let table = "state,A,B\nStem,0,0\nred,1,0\n";
    let expected = "state,expect,A,B\nStem,transient,0,0\nred,,1,0\nfrom,to,expect\nStem,red,yes\n";
    for paths in ["from,to,length,directed\nStem,red,0.7,TRUE\n", "from,to,branch\nstem,RED,B1\n"] {
        assert_eq!(states(table, Some(paths)).unwrap(), expected, "{paths}");
    }
    assert_refused(
        states(table, Some("from,to,directed\nStem,red,FALSE\n")),
        Some(2),
        &["not directed"],
    );
    // Saved and read again, a start that must be fixed still is.
    let wanted = "state,expect,A,B\nStem,wanted,0,0\nred,,1,0\n";
    assert!(states(wanted, Some("from,to\nStem,red\n")).unwrap().starts_with(wanted));
}

#[test]
fn edge_lists_of_other_tools_have_their_signs() {
    let edges = |name, text: &str| Reader::default().edges_as_csv(&file(name, text), None).unwrap();
    let expected = "source,target,sign\nA,C,+\nB,C,-\n";
    let sorted = |text: String| {
        let mut lines: Vec<&str> = text.lines().collect();
        lines.sort_unstable();
        lines.join("\n")
    };
    for (name, text) in [
        (
            "w.tsv",
            "source\ttarget\tdirection\tstimulation\tinhibition\nA\tC\t1\t1\t0\nB\tC\t1\t0\t1\n",
        ),
        ("w.csv", "Input,Reaction,Output,parameter,gate\nA,->,C,ka,N\nB,-|,C,kb,N\n"),
        ("w.sif", "A 1 C # from a review\t(2009)\nB -1 C#weak\n"),
        ("w.sif", "B 1 and1\nand1 -1 and2\nA 1 and2\nand2 1 and3 C\nand3 1 and2\n"),
    ] {
        assert_eq!(sorted(edges(name, text)), sorted(expected.into()), "{text}");
    }
}
