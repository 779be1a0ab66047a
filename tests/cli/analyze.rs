use serde_json::json;

use crate::{Desk, assert_mentions, list};

/// A ring of `genes` in which each copies the one before.
fn ring(genes: usize) -> String {
    let weights: Vec<Vec<u8>> = (0..genes)
        .map(|source| (0..genes).map(|target| u8::from(target == (source + 1) % genes)).collect())
        .collect();
    let names: Vec<String> = (0..genes).map(|gene| format!("g{gene}")).collect();
    json!({"format": "tbn-network", "version": 1, "genes": names, "weights": weights, "thresholds": vec![1; genes]}).to_string()
}

#[test]
fn a_ring_has_as_many_attractors_as_there_are_necklaces() {
    // There are 108 binary necklaces of length 10 (OEIS A000031).
    let result = Desk::with(&[("n.json", &ring(10))]).json("analyze n.json", 0);
    assert_eq!(
        result["fixed_points"],
        json!([
            {"name": "FP1", "state": "0000000000", "basin": 1},
            {"name": "FP2", "state": "1111111111", "basin": 1}
        ])
    );
    assert_eq!(list(&result["cycles"]).len(), 106);
    assert!(
        list(&result["cycles"]).iter().all(|cycle| cycle["basin"] == list(&cycle["states"]).len())
    );
}

#[test]
fn a_large_network_has_exact_fixed_points_and_sampled_basins() {
    let desk = Desk::with(&[("n.json", &ring(70))]);
    let outcome = desk.run("analyze n.json --out o");
    assert_mentions(
        &outcome.stdout,
        &["2 fixed points, found by a complete search", "10000 sampled states"],
    );
    assert_mentions(&desk.read("o/report.html"), &["a sample of 10000 states"]);
}

#[test]
fn each_tie_rule_gives_its_own_fixed_points() {
    for (tie, expected) in [("on", vec!["1"]), ("off", vec!["0"]), ("keep", vec!["0", "1"])] {
        let desk = Desk::with(&[("n.csv", &format!("source,A\nA,0\nthreshold,0\ntie,{tie}\n"))]);
        let result = desk.json("analyze n.csv", 0);
        assert_eq!(
            list(&result["fixed_points"]).iter().map(|point| &point["state"]).collect::<Vec<_>>(),
            expected
        );
    }
}

#[test]
fn targets_in_another_gene_order_are_matched_missing_or_leave_spurious_states() {
    let desk = Desk::with(&[("n.json", &ring(2)), ("t.csv", "state,g1,g0\nboth,1,1\nfirst,0,1\n")]);
    let result = desk.json("analyze n.json --targets t.csv", 0);
    assert_eq!(
        (&result["matched"], &result["missing_states"], &result["spurious_states"]),
        (&json!(1), &json!(["10"]), &json!(["00"]))
    );
}

#[test]
fn a_search_that_is_cut_off_says_so() {
    // A dense network of 150 genes is far beyond a complete search.
    let mut rng = tbn_core::seeded(1);
    let mut file: serde_json::Value = serde_json::from_str(&ring(150)).unwrap();
    let mut row =
        |_| (0..150).map(|_| rand::RngExt::random_range(&mut rng, -9..=9)).collect::<Vec<i32>>();
    file["weights"] = json!((0..150).map(&mut row).collect::<Vec<_>>());
    let outcome =
        Desk::with(&[("n.json", &file.to_string())]).run("analyze n.json --time-limit 0.01");
    assert_mentions(&outcome.stdout, &["cut off"]);
    assert!(!outcome.stdout.contains("complete search"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let desk = Desk::with(&[("n.json", &ring(14))]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let outcome: crate::Outcome =
        desk.command("analyze n.json --json").stdout(writer).output().unwrap().into();
    assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""));
}

#[test]
fn a_logical_model_is_a_network_whose_fixed_points_are_among_its_trap_spaces() {
    // A toggle switch, a cascade too long to visit every state, and a gene that oscillates under A.
    let cascade: String = (1..30).map(|at| format!("g{at}, g{}\n", at - 1)).collect();
    let desk = Desk::with(&[("m.bnet", &format!("A, !B\nB, !A\nC, A & !C\ng0, B\n{cascade}"))]);
    let (plain, with_spaces) =
        (desk.json("analyze m.bnet", 0), desk.json("analyze m.bnet --trap-spaces", 0));
    let fixed = format!("010{}", "1".repeat(30));
    for analysis in [&plain, &with_spaces] {
        assert_eq!(analysis["fixed_points_complete"], true);
        assert_eq!(
            Vec::from_iter(list(&analysis["fixed_points"]).iter().map(|it| &it["state"])),
            [&fixed]
        );
    }
    assert_eq!(list(&with_spaces["trap_spaces"]).len(), 2);
}
