//! What the terminal and the report both say.

use serde_json::Value;

use crate::{Desk, assert_mentions, list, number};

/// The words of the line of `text` that starts with these words.
fn line<'a>(text: &'a str, start: &[&str]) -> Vec<&'a str> {
    let mut lines = text.lines().map(|line| Vec::from_iter(line.split_whitespace()));
    lines.find(|words| words.starts_with(start)).unwrap_or_else(|| panic!("{start:?} in {text}"))
}

#[test]
fn every_sentence_of_a_verdict_is_in_the_report_and_comes_first() {
    let desk = Desk::with(&[]);
    for (command, out) in [
        ("learn --example flower-abc --runs 4", "o"),
        ("analyze o --trap-spaces", "a"),
        ("predict o --screen", "p"),
        ("control o --want carpel --from sepal", "c"),
        ("compare --example fos-grn --methods perceptron --runs 2", "s"),
        ("fit --example liver --runs 2", "f"),
    ] {
        let printed = desk.run(&format!("{command} --out {out}")).stdout;
        let (verdict, _) = printed.split_once("\n\nWhat went in\n").expect(command);
        let page = desk.read(&format!("{out}/report.html")).replace("&apos;", "'");
        let on_page = page.split_once("class=\"verdict").unwrap().1.split_once("</div>").unwrap().0;
        // An option is spelled as a flag only in the terminal.
        let sentences = verdict.lines().map(|it| it.split("Pass ").next().unwrap());
        assert_mentions(on_page, &Vec::from_iter(sentences));
    }
}

#[test]
fn what_most_networks_disagree_with_is_said_beside_it() {
    let desk = Desk::with(&[]);
    let printed = desk.run("learn --example flower-abc --runs 16 --out o").stdout;
    let json =
        |name: &str| serde_json::from_str::<Value>(&desk.read(&format!("o/{name}"))).unwrap();
    let summary = json("learn.json");
    let best = json("network.json");
    let page = desk.read("o/report.html");
    let files = list(&summary["files"]).iter().filter_map(Value::as_str);
    let networks = Vec::from_iter(files.filter(|it| it.starts_with("networks/")).map(json));
    let genes = Vec::from_iter(list(&best["genes"]).iter().filter_map(Value::as_str));
    let rules = printed.split_once("\nRules\n").unwrap().1;
    let mut disputed = 0;
    for (target, name) in genes.iter().enumerate() {
        let has =
            |network: &Value, source: usize| number(&network["weights"][source][target]) != 0.0;
        let against =
            |source| networks.iter().filter(|it| has(it, source) != has(&best, source)).count();
        let is_disputed = (0..genes.len()).any(|source| 2 * against(source) > networks.len());
        assert_eq!(line(rules, &[name]).concat().ends_with("%)"), is_disputed, "{name} in {rules}");
        disputed += usize::from(is_disputed);
    }
    assert!(disputed > 0 && page.contains("<th>but most networks</th>"), "{rules}");
    // The table leaves AP2 open in the inflorescence, and gives all else.
    let marks = line(&printed, &["inflorescence"]).into_iter().skip(2).take(genes.len());
    let filled = genes.iter().zip(marks).filter(|it| it.1.starts_with('(')).map(|it| *it.0);
    assert_eq!(Vec::from_iter(filled), ["AP2"]);
}

#[test]
fn a_fit_says_why_a_lower_error_is_no_win_and_its_screen_leads_with_the_largest_changes() {
    let desk = Desk::with(&[]);
    let printed = desk.run("fit --example liver --cross-validate 3 --runs 3 --out o").stdout;
    let summary: Value = serde_json::from_str(&desk.read("o/fit.json")).unwrap();
    let mut explained = 0;
    for readout in list(&summary["cross_validation"]["readouts"]) {
        let baselines =
            ["ridge_error", "mean_error", "nearest_error"].map(|it| number(&readout[it]));
        let is_ahead = baselines.iter().all(|&it| it > number(&readout["error"]));
        let words = line(&printed, &[readout["gene"].as_str().unwrap()]).join(" ");
        let is_doubted = is_ahead && readout["beats_baselines"] == false;
        assert_eq!(words.contains("may be chance (p = "), is_doubted, "{words}");
        explained += usize::from(is_doubted);
    }
    assert!(explained > 0);

    let screen = desk.run("predict o --screen").stdout;
    let asked = desk.json("predict o --set= --set il1a=1", 0);
    let level = |at: usize, gene: &str| number(&asked["conditions"][at]["levels"][gene]);
    let singles = screen.split_once("Single treatments").unwrap().1;
    let words = line(singles, &["il1a=1"]);
    let changes = Vec::from_iter(
        words[3..]
            .chunks(2)
            .take(4)
            .map(|it| (it[0], it[1].trim_end_matches(',').parse::<f64>().unwrap())),
    );
    assert!(changes.iter().all(|&(gene, by)| (level(1, gene) - level(0, gene) - by).abs() < 0.006));
    assert!(
        changes.is_sorted_by(|a, b| a.1 >= b.1)
            && singles.lines().nth(2).unwrap().contains("il1a=1")
    );
}

#[test]
fn only_values_that_no_mutant_holds_count_as_unknown() {
    let desk = Desk::with(&[("t.csv", "state,mutant,A,B\nx,,1,?\ny,,0,1\nz,A=0,?,1\n")]);
    assert_mentions(
        &desk.run("learn t.csv --runs 1 --out o").stdout,
        &["t.csv: 2 genes, 1 unknown value\n"],
    );
}
