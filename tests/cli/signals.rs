//! Ctrl-C, hang-ups, rival writers and full disks.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::{Desk, Outcome, assert_mentions, list, scores};

/// Starts `line`, and interrupts it as soon as it `is_ready`.
fn interrupt(desk: &Desk, line: &str, is_ready: impl Fn() -> bool) -> Outcome {
    signal(desk.command(line), "INT", is_ready)
}

fn signal(mut command: Command, name: &str, is_ready: impl Fn() -> bool) -> Outcome {
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !is_ready() {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it could be interrupted");
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    child.wait_with_output().unwrap().into()
}

#[test]
fn an_interrupted_learn_saves_its_best_network() {
    let desk = Desk::with(&[("c.toml", "[paper]\nepochs = 10000000\nl1 = 1")]);
    let outcome =
        interrupt(&desk, "learn --example fos-grn --method paper --config c.toml --out o", || {
            desk.path("o").exists()
        });
    assert_eq!(outcome.code, 1);
    assert_mentions(&outcome.stderr, &["stopped early"]);
    assert_mentions(&outcome.stdout, &["Not exact"]);
    desk.json("analyze o/network.json", 0);
}

#[test]
fn an_interrupted_fit_saves_the_networks_so_far() {
    let desk = Desk::with(&[("c.toml", "[fit]\nepochs = 10000000")]);
    let outcome =
        interrupt(&desk, "fit --example liver --config c.toml --out o", || desk.path("o").exists());
    assert_eq!(outcome.code, 130);
    assert_mentions(&outcome.stderr, &["stopped early"]);
    assert!(desk.json("predict o", 0)["conditions"][0]["levels"]["akt"].is_number());
}

#[test]
fn an_interrupted_sweep_resumes_to_the_same_result() {
    let (desk, line) =
        (Desk::with(&[]), "sweep --example fos-grn --parameter epochs --values 5,20000,6 --runs 2");
    let has_a_point = || {
        std::fs::read_to_string(desk.path("o/sweep.json"))
            .is_ok_and(|saved| saved.contains("\"value\""))
    };
    assert_eq!(interrupt(&desk, &format!("{line} --out o"), has_a_point).code, 130);
    let saved: serde_json::Value = serde_json::from_str(&desk.read("o/sweep.json")).unwrap();
    assert_eq!(saved["finished"], false);

    desk.assert_refuses(&format!("{line} --out o --seed 1"), &["unfinished sweep"]);
    let resumed = desk.json(&format!("{line} --out o --threads 1"), 0);
    assert_eq!(
        resumed["points"][0],
        list(&saved["points"])[0],
        "a finished value, with its times, is kept"
    );
    assert_eq!(scores(&resumed["points"]), scores(&desk.json(line, 0)["points"]));
}

/// `line` in a shell that has first run `setup`.
fn after(setup: &str, desk: &Desk, line: &str) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("{setup}; exec \"$0\" {line}"), env!("CARGO_BIN_EXE_tbn")])
        .current_dir(desk.path(""));
    shell
}

#[test]
fn a_hang_up_that_was_ignored_stays_ignored() {
    let desk = Desk::with(&[]);
    let command =
        after("trap '' HUP", &desk, "learn --example fos-grn --runs 4 --threads 1 --out o --json");
    assert_mentions(
        &signal(command, "HUP", || desk.path("o").exists()).stdout,
        &["\"stopped\": false"],
    );
}

#[test]
fn a_second_writer_is_refused_even_with_force() {
    let desk = Desk::with(&[("c.toml", "[paper]\nepochs = 10000000")]);
    let is_refused = || {
        let has_begun = desk.path("o/.tbn-new").exists();
        if has_begun {
            desk.assert_refuses(
                "compare --example fos-grn --out o --force",
                &["another tbn command"],
            );
        }
        has_begun
    };
    interrupt(&desk, "learn --example fos-grn --method paper --config c.toml --out o", is_refused);
    assert!(desk.path("o/learn.json").exists());
}

#[test]
fn a_full_disk_leaves_the_earlier_result_and_is_found_before_the_work() {
    let desk = Desk::with(&[("c.toml", "[paper]\nepochs = 10000000")]);
    desk.json("learn --example fos-grn --out o", 0);
    let contents = || {
        ["learn.json", "network.json", "config.toml"].map(|name| desk.read(&format!("o/{name}")))
    };
    let before = contents();
    for (blocks, flags) in [(16, "--seed 1"), (0, "--method paper --config c.toml")] {
        let line = format!("learn --example fos-grn {flags} --out o --force");
        let outcome: Outcome = after(&format!("trap '' XFSZ; ulimit -f {blocks}"), &desk, &line)
            .output()
            .unwrap()
            .into();
        assert_eq!((outcome.code, &contents()), (2, &before), "{}", outcome.stderr);
    }
}

#[test]
fn an_interrupt_ends_the_search_for_conflicts() {
    let mut rng = tbn_core::seeded(1);
    let mut row = |gene| {
        format!(
            "g{gene}{}\n",
            tbn_core::State::random(400, &mut rng)
                .values()
                .map(|on| if on { ",1" } else { ",0" })
                .collect::<String>()
        )
    };
    let others = |gene| {
        (0..200)
            .filter(|&other| other != gene)
            .map(|other| format!(" g{other}"))
            .collect::<String>()
    };
    let edges: String = (0..200).map(|gene| format!("g{gene} ?{}\n", others(gene))).collect();
    let desk =
        Desk::with(&[("t.csv", &(0..200).map(&mut row).collect::<String>()), ("w.sif", &edges)]);
    let outcome =
        interrupt(&desk, "learn t.csv --wiring w.sif --out o --json", || desk.path("o").exists());
    assert_mentions(&outcome.stdout, &["\"stopped\": true", "network.json"]);
}

#[test]
fn an_interrupted_control_says_that_its_list_is_not_complete() {
    // The last gene needs 30 of 60 inputs, so a great many smaller sets are tried in vain.
    let genes: Vec<String> = (0..=60).map(|gene| format!("g{gene}")).collect();
    let row = |source: usize| {
        (0..=60).map(move |target| u8::from(source < 60 && [source, 60].contains(&target)))
    };
    let weights: Vec<Vec<u8>> = (0..=60).map(|source| row(source).collect()).collect();
    let thresholds: Vec<u8> = (0..=60).map(|gene| if gene < 60 { 1 } else { 30 }).collect();
    let network = serde_json::json!({"format": "tbn-network", "version": 1, "genes": genes, "weights": weights, "thresholds": thresholds});
    let desk = Desk::with(&[("n.json", &network.to_string())]);
    let outcome = interrupt(&desk, "control n.json --want g60=1 --max-size 20 --out o", || {
        desk.path("o").exists()
    });
    assert_eq!(outcome.code, 130);
    assert_mentions(&outcome.stdout, &["cut off"]);
    assert_mentions(&desk.read("o/control.json"), &["\"complete\": false", "\"stopped\": true"]);
    assert_eq!(
        desk.json("control n.json --want g60=1 --max-size 20 --time-limit 0.2", 0)["complete"],
        false
    );
}
