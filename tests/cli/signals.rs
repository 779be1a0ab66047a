//! Ctrl-C.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::{Desk, Outcome, assert_mentions, list, scores};

/// Starts `line`, and interrupts it as soon as it `is_ready`.
fn interrupt(desk: &Desk, line: &str, is_ready: impl Fn() -> bool) -> Outcome {
    let mut child =
        desk.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while !is_ready() {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it could be interrupted");
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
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
