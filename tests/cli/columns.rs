//! The schema of a table on the command line, and the roles that the user gives.

use crate::{Desk, assert_mentions};

#[test]
fn the_manual_opens_with_what_the_program_prints() {
    let (page, table) =
        (include_str!("../../docs/formats.md"), include_str!("../../docs/data/organs.csv"));
    let desk = Desk::with(&[("organs.csv", table)]);
    let (schema, targets) =
        (desk.run("targets organs.csv --schema"), desk.run("targets organs.csv"));
    for block in [table, &schema.stdout, &targets.stdout] {
        assert!(block.lines().count() > 3 && page.contains(&format!("\n{block}```")), "{block}");
    }
    assert_mentions(&targets.stderr, &Vec::from_iter(schema.stdout.lines()));
}

#[test]
fn an_offered_flag_is_one_word_for_a_shell() {
    let desk = Desk::with(&[("t.csv", "state,time (h),A\nx,1,1\ny,2,0\n")]);
    desk.assert_refuses("learn t.csv", &["`--columns 'ignore=time (h)'`"]);
}

#[test]
fn the_flag_overrules_the_config_and_a_result_repeats_from_its_folder() {
    let desk = Desk::with(&[
        ("t.csv", "Platte,Ansatz,time,B\n1,skin,1,0\n0,gut,0,1\n"),
        ("c.toml", "runs = 2\ncolumns = \"ignore=Platte,time\"\n"),
    ]);
    let saved = |folder: &str| desk.read(&format!("{folder}/inputs/targets.csv"));
    desk.json(
        "learn t.csv --config c.toml --columns ignore=1 --columns label=2,gene=time --out a",
        0,
    );
    assert_eq!(saved("a"), "state,time,B\nskin,1,0\ngut,0,1\n");
    desk.json("learn a/inputs/targets.csv --config a/config.toml --out b", 0);
    assert_eq!(desk.read("a/network.json"), desk.read("b/network.json"));
    assert_eq!(desk.json("analyze a", 0), desk.json("analyze b", 0));
    desk.json("learn t.csv --config c.toml --out c", 0);
    assert_eq!(saved("c"), "state,B\nskin,0\ngut,1\n");
}

#[test]
fn a_named_encoding_is_not_that_of_a_saved_folder() {
    let desk = Desk::with(&[]);
    std::fs::write(desk.path("t.csv"), b"state,TGF\xe2,B\nx,1,0\ny,0,1\n").unwrap();
    desk.assert_refuses("learn t.csv", &["line 1", "--encoding"]);
    desk.json("learn t.csv --encoding windows-1253 --runs 1 --out a", 0);
    let analysis = desk.json("analyze a --targets t.csv --encoding windows-1253", 0);
    assert_eq!(analysis["genes"][0], "TGFβ");
}
