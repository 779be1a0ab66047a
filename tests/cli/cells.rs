//! From single cells to a screen, fates by cell type, and a control in a context.

use serde_json::{Value, json};

use crate::{Desk, assert_mentions, list};

const CELLS: &str = include_str!("../../docs/data/cells.csv");
const EDGES: &str = include_str!("../../docs/data/edges.sif");
const LINEAGE: &str = include_str!("../../docs/data/lineage.csv");

fn blood() -> Desk {
    Desk::with(&[("cells.csv", CELLS), ("edges.sif", EDGES), ("lineage.csv", LINEAGE)])
}

/// A and B inhibit each other, with ties on. C needs A, or else `c` is its weight on itself.
fn switch(a_on_c: i32, c: i32) -> String {
    let weights = json!([[0, -1, a_on_c], [-1, 0, 0], [0, 0, c]]);
    json!({"format": "tbn-network", "version": 1, "genes": ["A", "B", "C"], "weights": weights, "thresholds": [0, 0, 1]}).to_string()
}

#[test]
fn the_simulated_cells_give_back_the_genes_that_were_on() {
    let printed = blood().run("cells cells.csv --by cell_type --prior edges.sif");
    let rows: Vec<Vec<&str>> = printed.stdout.lines().map(|it| it.split(',').collect()).collect();
    let genes_on = |row: &Vec<&str>| {
        let mut on: Vec<_> =
            rows[0].iter().zip(row).filter(|it| *it.1 == "1").map(|it| *it.0).collect();
        on.sort_unstable();
        format!("{}: {}", row[0], on.join(" "))
    };
    assert_eq!(
        rows[1..].iter().map(genes_on).collect::<Vec<_>>(),
        [
            "erythrocyte: Eklf Fog1 Gata1 Scl",
            "granulocyte: Cebpa Gfi1 Pu1",
            "megakaryocyte: Fli1 Fog1 Gata1 Scl",
            "monocyte: Cebpa EgrNab Pu1 cJun",
            "progenitor: Cebpa Gata2 Pu1"
        ]
    );
    assert_mentions(&printed.stderr, &["300 cells of 5 types", "raw counts", "chose 11 genes"]);
}

#[test]
fn an_alias_and_small_types_are_named_and_one_type_is_refused() {
    let desk = blood();
    let renamed = CELLS.replace("Pu1", "Sfpi1").replace("c1,progenitor", "c1,stray");
    desk.write("alias.csv", &renamed);
    let notes = desk.run("cells alias.csv --by cell_type --prior edges.sif").stderr;
    assert_mentions(&notes, &["lacks", "Sfpi1", "too few cells", "stray (1)"]);
    desk.write("types.csv", &desk.run("cells alias.csv --by cell_type --top 11").stdout);
    assert_mentions(
        &desk.run("wiring edges.sif --targets types.csv").stderr,
        &["no edge to Sfpi1"],
    );
    desk.write("one.csv", &("type,A,B\n".to_string() + &"x,1,2\n".repeat(9)));
    desk.assert_refuses("cells one.csv --by type", &["single type `x`", "--by"]);
    desk.assert_refuses("cells cells.csv --by cell_type --top 0", &["--top"]);
}

#[test]
fn learn_points_to_cells_when_it_is_given_counts_or_binarised_cells() {
    let desk = blood();
    desk.assert_refuses("learn cells.csv", &["single cells", "tbn cells", "--by cell_type"]);
    let row = |cell: usize| format!("c{cell},t{},{},{}\n", cell % 2, cell % 2, cell % 3 % 2);
    desk.write(
        "bits.csv",
        &("cell,cell_type,A,B\n".to_string() + &String::from_iter((0..60).map(row))),
    );
    desk.assert_refuses("learn bits.csv", &["60 rows look like single cells", "tbn cells"]);
}

#[test]
fn the_screen_leads_with_what_disrupts_each_type_and_fates_are_totalled() {
    let desk = blood();
    desk.write("types.csv", &desk.run("cells cells.csv --by cell_type --prior edges.sif").stdout);
    let learned =
        desk.run("learn types.csv --prior edges.sif --paths lineage.csv --runs 4 --out o");
    assert_eq!(learned.code, 0, "{}", learned.stderr);
    assert_mentions(&learned.stderr, &["read as transient", "`progenitor`"]);

    let printed = desk.run("predict o --screen --from Progenitor --walks 400 --out s").stdout;
    let place = |words| printed.find(words).unwrap_or_else(|| panic!("{words} in {printed}"));
    assert!(printed.starts_with("Gata1=1 has the largest effect of 22 conditions"), "{printed}");
    assert!(
        place("What went in") < place("Knock-outs that")
            && place("Knock-outs that") < place("Where cells go")
    );
    let summary: Value = serde_json::from_str(&desk.read("s/predict.json")).unwrap();
    let gata1 = list(&summary["conditions"]).iter().find(|it| it["mutant"] == "Gata1=0").unwrap();
    let [erythrocyte, granulocyte, ..] = list(&gata1["cell_types"]) else { panic!("{gata1}") };
    assert_eq!((&erythrocyte["disrupted"], &erythrocyte["marker"]), (&json!(1.0), &json!(true)));
    assert_eq!((&granulocyte["disrupted"], &granulocyte["marker"]), (&json!(0.0), &json!(false)));
    assert_mentions(&desk.read("s/disruptions.csv"), &["erythrocyte,Gata1=0,1.0000"]);
    let page = desk.read("s/report.html");
    assert!(page.find("Knock-outs that disrupt").unwrap() < page.find("Where cells go").unwrap());

    let totals = list(&summary["wild_type"]["cell_fates"]);
    let sum: f64 = totals.iter().map(|fate| fate["probability"].as_f64().unwrap()).sum();
    assert!(totals.len() == 5 && totals[4]["name"].is_null() && (sum - 1.0).abs() < 1e-9);
    assert_mentions(&desk.read("s/cell_fates.csv"), &["\n,monocyte,"]);
}

#[test]
fn networks_that_only_fill_in_a_cell_differently_agree() {
    // C follows A in one network, and is always off in the other.
    let desk = Desk::with(&[]);
    std::fs::create_dir_all(desk.path("o/inputs")).unwrap();
    std::fs::create_dir_all(desk.path("o/networks")).unwrap();
    desk.write("o/networks/0.json", &switch(1, 0));
    desk.write("o/networks/1.json", &switch(0, 0));
    desk.write("o/inputs/targets.csv", "state,A,B,C\nx,1,0,?\ny,0,1,0\n");
    let summary = desk.json("predict o --set C=0 --screen --from A=1 --walks 4000", 0);
    let conditions = list(&summary["conditions"]);
    assert_eq!(conditions.len(), 6, "C=0 is asked once");
    assert!(conditions.iter().all(|it| it["disagreement"] == 0.0), "{summary}");
    // B starts off and x follows, or on and either does: ½ + ¼.
    let x = &summary["wild_type"]["cell_fates"][0];
    assert!(x["name"] == "x" && (x["probability"].as_f64().unwrap() - 0.75).abs() < 0.03, "{x}");
}

#[test]
fn a_control_takes_a_context_and_typed_states_and_names_the_way_on() {
    let desk = Desk::with(&[("n.json", &switch(1, 0))]);
    let controls = |line: &str| {
        let found = desk.json(&format!("control n.json {line}"), 0);
        list(&found["controls"]).iter().map(|it| it["mutant"].to_string()).collect::<String>()
    };
    assert_eq!(controls("--want **1"), r#""A=1""B=0""#);
    assert_eq!(controls("--want C=1 --from 10*"), r#""""#);
    assert_eq!(controls("--want C=1 --from A=1"), r#""A=1""B=0""#);
    assert_eq!(controls("--want C=1 --set B=1"), r#""A=1""#);
    let barred = desk.run("control n.json --want A=1 --set B=1").stdout;
    assert_mentions(&barred, &["No set", "under B=1", "--hold-wanted"]);
    desk.assert_refuses("control n.json --want A=1 --set A=0", &["--set", "opposite"]);
}
