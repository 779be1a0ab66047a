//! Seeded mutation of valid files. Set `TBN_FUZZ_ROUNDS` for a longer search.

use rand::RngExt;
use rand::seq::IndexedRandom;
use tbn_core::{Rng, seeded};
use tbn_formats::{
    Error, ExportFormat, LevelChoices, Parts, Reader, columns_of_saved, evidence_to_csv, export,
    measurements_to_csv, network_to_json,
};

use crate::sbml::{model, terms};
use crate::workbooks::{cells, workbook};
use crate::{file, network};

const PIECES: [&str; 38] = [
    "%",
    "i",
    ".",
    "value",
    "time",
    "mutant",
    ",",
    ";",
    "\t",
    " ",
    "|",
    "\n",
    "\r",
    "\"",
    "'",
    "#",
    "0",
    "1",
    "-",
    "=",
    "!",
    "(",
    ")",
    "&",
    "$",
    "<",
    "state",
    "gene",
    "threshold",
    "tie",
    "Total",
    "é",
    "\u{feff}",
    "\0",
    "1e400",
    "sep=",
    "```",
    "\u{301}",
];

fn mutate(original: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.random_range(1..=4) {
        let start = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(start + [0, 0, 1, 3, 20, 120].choose(rng).unwrap());
        let replacement = match rng.random_range(0..8) {
            0 => vec![rng.random()],
            1 | 2 => Vec::new(),
            3 => original
                .iter()
                .copied()
                .skip(rng.random_range(0..original.len()))
                .take(30)
                .collect(),
            _ => PIECES.choose(rng).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

#[test]
fn no_damage_makes_a_reader_panic_and_what_is_read_can_be_saved() {
    let example = crate::exports::random_network(&mut seeded(5));
    let exported = |format| export(&example, format).unwrap().into_bytes();
    let samples: [(&str, Vec<u8>); 22] = [
("l.csv", "sample,genotype,A,Bi,time,rep,B (%),B sd\na,WT,0,0,5,1,10,1\nb,B KO,1,+,5 h,2,90%,2\nblank,,0,,5,1,0,0\n".into()),
("l.csv", "tissue,mutant,dose,B\nlung,A=0,0,0.1\nlung,A=10,10,0.9\nliver,A=3,3,0.5\n".into()),
("l.csv", "condition,time,readout,value,sem\nA=0,5,B,0.1,0.01\nA=1,5,B,0.9,0.02\nA=1,9,A,1,0.03\n".into()),
("t.csv", "cluster,gene,value\nx,A,1\nx,B,0\ny,A,0\ny,B,1\n".into()),
("l.csv", "ID:type,TR.A.Cytokine,TR:A/B:Stimuli,TR:Bi,DA:ALL,DV.p.B..7.\nblank,0,0,0,5,0\nc,0,0,0,0,0.1\nt,1,0,2,5,0.9\nt,0,1,3,9,0.5\n".into()),
("c.csv", "cell,type,A,B,nCount_RNA\na,x,9,0,9\nb,x,7,1,8\nc,y,0,6,6\nd,y,,9,9\n".into()),
("c.csv", "a b c d\ntype x x y y\nA 9 7 0 1\nB 0 1 6 9\n".into()),
("t.csv", "state,mutant,expect,A,B\nx,,,1,?\ny,A=0 B=1,absent,,1\n".into()),
("w.tsv", "tf\ttarget\tmor\trequired\nA\tB\t-0.5\tyes\n".into()),
("m.txt", "Gene\tRule\nA\tnot B\nB\tA or B\n".into()),
("m.sbml", model(r#"q:constant="true" q:initialLevel="1""#, r#"<q:input q:id="t" q:qualitativeSpecies="A" q:thresholdLevel="1"/>"#,
&terms(1, &[(0, "<apply><xor/><ci>B</ci><apply><leq/><cn>0.5</cn><ci>C</ci><ci>t</ci></apply></apply>")])).into()),
        ("t.csv", "state,A,B,Notes\nx,1,0,a\ny,0,1,b\n".into()),
        ("t.csv", "Title;;\n# c\ngene;x;y\nA;1,0;0\nB;on;off\n".into()),
        ("t.txt", "A B\n1 1 0\n2 0 1\n".into()),
        ("w.csv", "source,target,sign\nA,B,+\nB,A,-\n".into()),
        ("w.sif", "A + B\nB inhibits A A\n".into()),
        ("n.json", crate::networks::VERSION_1.into()),
        ("n.csv", exported(ExportFormat::Csv)),
        ("m.bnet", exported(ExportFormat::Bnet)),
        ("m.aeon", exported(ExportFormat::Aeon)),
        ("m.sbml", exported(ExportFormat::Sbml)),
        ("t.xlsx", cells("state,A,B/x,1,0/y,TRUE,1").into()),
    ];
    let rounds = std::env::var("TBN_FUZZ_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    let (mut rng, mut accepted, mut failures) = (seeded(1), 0, Vec::new());
    for (name, sample) in samples.iter().cycle().take(rounds * samples.len()) {
        let text = mutate(sample, &mut rng);
        let shown = String::from_utf8_lossy(&text).into_owned();
        let bytes = if *name == "t.xlsx" { workbook(std::slice::from_ref(&shown)) } else { text };
        let read_every_way = || {
            let (reader, source) = (Reader::default(), file(name, &bytes));
            let problem = reader.problem(&Parts::new(source.clone()));
            let wiring = reader.edges(&source);
            let read = reader.network(&source);
            if let Ok(problem) = &problem {
                let saved = evidence_to_csv(problem.evidence());
                let second = Reader::with_columns(columns_of_saved(problem, &saved).as_deref());
                let again = second.problem(&Parts::new(file("t.csv", &saved)));
                assert_eq!(again.map(|it| evidence_to_csv(it.evidence())), Ok(saved));
            }
            read.iter().for_each(|read| {
                assert_eq!(&network("n.json", &network_to_json(read)).unwrap(), read)
            });
            let mut parts = Parts::new(file("t.csv", "state,A,B\nx,0,0\n"));
            let _ = reader.problem(&Parts { series: Some(source.clone()), ..parts.clone() });
            let _ = reader.problem(&Parts { paths: Some(source.clone()), ..parts.clone() });
            // This is how a panic in the thread that reads a logical model is reported.
            let is_broken = |error: &Error| error.cause.contains("structure is broken");
            assert!(
                !problem.as_ref().is_err_and(is_broken) && !wiring.as_ref().is_err_and(is_broken)
            );
            parts.table = source;
            for prior in [None, Some(file("w.sif", "A 1 B\n"))] {
                parts.prior = prior;
                let Ok(levels) = reader.levels(&parts, LevelChoices::default()) else {
                    continue;
                };
                assert!(levels.measurements().unwrap().conditions().len() > 1);
                let saved = measurements_to_csv(levels.measurements().unwrap());
                let second = Reader::with_columns(columns_of_saved(&levels, &saved).as_deref());
                let parts = Parts { table: file("l.csv", &saved), ..parts.clone() };
                let choices = LevelChoices { gene_order: levels.genes(), ..Default::default() };
                let again = second.levels(&parts, choices);
                assert_eq!(
                    again.map(|it| measurements_to_csv(it.measurements().unwrap())),
                    Ok(saved)
                );
            }
            if let Ok(sums) = crate::cells::read(&bytes, None) {
                let types = Vec::from_iter(0..sums.types.len());
                let markers = sums.expression.markers(sums.genes.len(), &types);
                assert!(markers.iter().all(|marker| !marker.f_statistic.is_nan()));
            }
            usize::from(problem.is_ok() || wiring.is_ok() || read.is_ok())
        };
        match std::panic::catch_unwind(read_every_way) {
            Ok(read) => accepted += read,
            Err(_) => failures.push(format!("{name}: {shown:?}")),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(accepted > rounds, "the damage must often leave a readable file");
}
