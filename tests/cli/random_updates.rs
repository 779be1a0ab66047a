//! Lineages and controls hold under updates of one gene at a time, which `predict --from` makes.

use rand::RngExt;
use serde_json::json;

use crate::oracle::Oracle;
use crate::{Desk, assert_mentions, lettered, list};

const GENES: usize = 5;

#[test]
fn the_fates_of_a_planted_lineage_are_reached_in_the_learned_network() {
    let (mut rng, mut lineages) = (tbn_core::seeded(4), 0);
    while lineages < 12 {
        let mut row = || Vec::from_iter((0..GENES).map(|_| rng.random_range(-2..=2)));
        let weights = Vec::from_iter((0..GENES).map(|_| row()));
        let planted = Oracle::of(&lettered(json!(weights), json!(row())));
        let start: String = row().iter().map(|&it| if it > 0 { '1' } else { '0' }).collect();
        let fates = &planted.fixed_points() & &planted.future(&start);
        if fates.len() < 3 {
            continue;
        }
        lineages += 1;
        let line =
            |state: &String| format!("s{state}{}\n", state.replace('0', ",0").replace('1', ",1"));
        let rows: String = planted.fixed_points().iter().chain([&start]).map(line).collect();
        let paths: String = fates.iter().map(|fate| format!("s{start},s{fate}\n")).collect();
        let desk = Desk::with(&[
            ("t.csv", &format!("state,A,B,C,D,E\n{rows}")),
            ("p.csv", &format!("from,to\n{paths}")),
        ]);
        let learned = desk.json("learn t.csv --paths p.csv --runs 1 --out o", 0);
        assert_eq!(learned["permissive_paths"], json!([]));
        assert!(
            fates.is_subset(&Oracle::of(&desk.read("o/network.json")).future(&start)),
            "{rows}"
        );
    }
}

#[test]
fn a_path_that_only_most_permissive_updates_take_is_named() {
    // B follows A, and C keeps itself or is turned on by B without A, which A never allows.
    let network = lettered(json!([[0, 1, -1], [0, 0, 1], [0, 0, 3]]), json!([0, 1, 1]));
    let desk = Desk::with(&[
        ("n.json", &network),
        ("t.csv", "state,A,B,C\nstart,0,0,0\nlow,1,1,0\nhigh,1,1,1\n"),
        ("p.csv", "from,to\nstart,low\nstart,high\n"),
    ]);
    assert!(!Oracle::of(&network).future("000").contains("111"));
    let line = "analyze n.json --targets t.csv --paths p.csv";
    let judged = desk.json(line, 0);
    assert_eq!(judged["exact"], true);
    assert_eq!(
        judged["permissive_paths"],
        json!([{"from": "start", "to": "high", "expect": "yes", "mutant": ""}])
    );
    assert_mentions(&desk.run(line).stdout, &["most permissive"]);
}

#[test]
fn a_set_that_an_attractor_escapes_is_no_control() {
    // The one minimal trap space is 001, but cells can circle for ever with A on.
    let network = lettered(json!([[2, 2, -2], [-1, -2, -2], [-2, -2, -2]]), json!([0, 1, -2]));
    assert!(Oracle::of(&network).future("100").iter().all(|state| state.starts_with('1')));
    let desk = Desk::with(&[("n.json", &network)]);
    let found = desk.json("control n.json --want A=0 --out o", 0);
    assert!(list(&found["controls"]).is_empty());
    assert_eq!(found["escapes"], json!([{"mutant": "", "support": 1.0}]));
    assert_eq!(desk.read("o/escapes.csv"), "mutant,size,support\n,0,1\n");
    let from_the_end = desk.json("control n.json --want A=0 --from 001", 0);
    assert_eq!(from_the_end["controls"], json!([{"mutant": "", "support": 1.0}]));
}
