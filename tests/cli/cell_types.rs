//! What counts as a cell type, what it is called, and when a mutant disrupts it.

use serde_json::{Value, json};

use crate::{Desk, lettered, list, number};

fn fates(predicted: &Value) -> Vec<(&str, &str)> {
    let all = list(&predicted["conditions"][0]["cell_types"]).iter();
    all.map(|it| (it["name"].as_str().unwrap(), it["fate"].as_str().unwrap())).collect()
}

#[test]
fn a_type_that_the_held_gene_turns_into_another_is_lost() {
    let desk = Desk::with(&[("t.csv", "state,MyoD,Col1\nfibroblast,0,1\nmuscle,1,1\n")]);
    desk.json("learn t.csv --out o", 0);
    let predicted = desk.json("predict o --set MyoD=0", 0);
    assert_eq!(fates(&predicted), [("fibroblast", "kept"), ("muscle", "lost")]);
    assert_eq!(predicted["conditions"][0]["effect"], 0.5);
}

/// Each of these `genes` keeps its value, so every state is a fixed point.
fn memories(genes: usize) -> String {
    let row = |row| Vec::from_iter((0..genes).map(|column| u8::from(row == column)));
    lettered(json!(Vec::from_iter((0..genes).map(row))), json!(vec![1; genes]))
}

#[test]
fn every_fixed_point_of_a_lone_network_is_a_type_under_the_name_that_analyze_gives() {
    let desk = Desk::with(&[("n.json", &memories(8))]);
    let analysis = desk.json("analyze n.json", 0);
    for gene in [0, 7] {
        let predicted =
            desk.json(&format!("predict n.json --set {}=0", char::from(b'A' + gene)), 0);
        let fates = fates(&predicted);
        assert_eq!(fates.len(), 256);
        for point in list(&analysis["fixed_points"]) {
            let has_it_on = point["state"].as_str().unwrap().as_bytes()[usize::from(gene)] == b'1';
            let fate = if has_it_on { "lost" } else { "kept" };
            assert!(fates.contains(&(point["name"].as_str().unwrap(), fate)), "{point}");
        }
    }
    let controls = &desk.json("control n.json --from FP1 --want FP2", 0)["controls"];
    assert_eq!((list(controls).len(), number(&controls[0]["support"])), (1, 1.0));
}

#[test]
fn a_list_that_is_cut_off_gives_no_effect_and_no_types() {
    let desk = Desk::with(&[("n.json", &memories(20))]);
    let predicted = desk.json("predict n.json --set A=0", 0);
    let condition = &predicted["conditions"][0];
    assert!(condition["effect"].is_null() && condition["activity"]["B"].is_null());
    assert!(fates(&predicted).is_empty());
}
