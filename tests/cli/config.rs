use crate::{Desk, SWITCH, assert_mentions};

#[test]
fn a_flag_overrides_the_config_which_overrides_the_default() {
    let json =
        r#"{"method": "paper", "seed": 5, "runs": 2, "paper": {"epochs": 3, "optimizer": "adam"}}"#;
    let desk = Desk::with(&[("t.csv", SWITCH), ("c.json", json)]);
    desk.run("learn t.csv --config c.json --seed 9 --out o");
    assert_mentions(
        &desk.read("o/config.toml"),
        &["seed = 9", "runs = 2", "epochs = 3\n", "\"adam\"", "l1 = 0.01"],
    );
}

#[test]
fn a_bad_setting_is_named_with_its_file_and_line() {
    let desk = Desk::with(&[("t.csv", SWITCH)]);
    for (name, text, words) in [
        ("c.toml", "seed = 1\n[paper]\nl2 = 1\n", ["c.toml, line 3", "`l2`"]),
        (
            "c.toml",
            "[paper]\nepochs = 5\n[margin]\nepochs = 0\n",
            ["line 4", "`margin.epochs` is 0"],
        ),
        ("c.toml", "[paper]\nlearning_rate = nan\n", ["line 2", "`paper.learning_rate`"]),
        ("c.toml", "[paper]\nl1 = \"small\"\n", ["line 2", "`paper.l1`"]),
        ("c.toml", "backend = \"cuda\"\n", ["line 1", "wgpu"]),
        ("c.toml", "method = \"perceptron\"\n", ["line 1", "compare"]),
        ("c.toml", "version = 2\n", ["line 1", "version 1"]),
        ("c.json", "{\n\"paper\": {\"epochs\": -1}}", ["c.json, line 2", "`paper.epochs`"]),
        ("c.json", "{\n\"runs\": 0}", ["line 2", "`runs` is 0"]),
    ] {
        desk.write(name, text);
        desk.assert_refuses(&format!("learn t.csv --config {name}"), &words);
    }
    desk.assert_refuses("learn t.csv --threads 0", &["`--threads` is 0"]);
    assert!(!desk.path("runs").exists());
}

#[test]
fn a_choice_is_taken_in_any_letter_case() {
    let config = "method = \"MARGIN\"\nmethods = [\"Paper\"]\nspurious = \"Allow\"\n[paper]\noptimizer = \"Adam\"\n";
    let desk = Desk::with(&[("t.csv", SWITCH), ("c.toml", config)]);
    desk.json("learn t.csv --config c.toml --cycles ALLOW --out o", 0);
    assert_mentions(
        &desk.read("o/config.toml"),
        &["\"margin\"", "\"adam\"", "spurious = \"allow\"", "cycles = \"allow\""],
    );
}
