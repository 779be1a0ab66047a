//! The folders that earlier releases stored, in `tests/stored`, open and repeat.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Desk, list};

fn folders_in(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.is_dir()).collect()
}

/// Each stored result of `command` with its summary, of which there must be at least `least`.
fn stored(command: &str, least: usize) -> Vec<(PathBuf, Value)> {
    let releases = folders_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored"));
    let with_summary = |folder: PathBuf| {
        let summary = std::fs::read(folder.join(format!("{command}.json"))).ok()?;
        Some((folder, serde_json::from_slice(&summary).unwrap()))
    };
    let all =
        Vec::from_iter(releases.iter().flat_map(|it| folders_in(it)).filter_map(with_summary));
    assert!(all.len() >= least, "{command}");
    all
}

/// A desk with a copy of the result `folder` as `old`.
fn desk_with(folder: &Path) -> Desk {
    fn copy(from: &Path, to: &Path) {
        std::fs::create_dir(to).unwrap();
        for entry in from.read_dir().unwrap().map(Result::unwrap) {
            match entry.path().is_dir() {
                true => copy(&entry.path(), &to.join(entry.file_name())),
                false => drop(std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
            }
        }
    }
    let desk = Desk::with(&[]);
    copy(folder, &desk.path("old"));
    desk
}

/// Whether `now` has all that `then` has, with numbers up to rounding.
fn includes(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (_, Value::Object(then)) => then.iter().all(|(key, then)| includes(&now[key], then)),
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| includes(now, then))
        }
        _ => now
            .as_f64()
            .zip(then.as_f64())
            .map_or(now == then, |(now, then)| (now - then).abs() < 1e-4),
    }
}

#[track_caller]
fn assert_same(folder: &Path, [now, then]: [&Value; 2], keys: &[&str]) {
    for key in keys.iter().filter(|&key| !then[key].is_null()) {
        assert!(
            includes(&now[key], &then[key]),
            "{folder:?}, {key}: {} for {}",
            now[key],
            then[key]
        );
    }
}

#[track_caller]
fn assert_keeps_keys(folder: &Path, [now, then]: [&Value; 2]) {
    let lost = then.as_object().unwrap().keys().find(|key| now.get(key).is_none());
    assert_eq!(lost, None, "{folder:?}");
}

#[test]
fn a_learned_network_is_judged_as_it_was_and_its_folder_repeats() {
    for (folder, then) in stored("learn", 11) {
        let desk = desk_with(&folder);
        let keys = ["genes", "exact", "matched", "fixed_points", "cycles", "completed"];
        assert_same(&folder, [&desk.json("analyze old", 0), &then], &keys);
        let again = desk.json("learn old/inputs/targets.csv --config old/config.toml", 0);
        assert_same(&folder, [&again, &then], &["status", "corrected"]);
        assert_keeps_keys(&folder, [&again, &then]);
    }
}

#[test]
fn a_fit_repeats_and_is_exported() {
    for (folder, then) in stored("fit", 3) {
        let desk = desk_with(&folder);
        let again = desk.json("fit old/inputs/levels.csv --config old/config.toml", 0);
        assert_same(
            &folder,
            [&again, &then],
            &["genes", "conditions", "levels", "treatments", "times"],
        );
        assert_keeps_keys(&folder, [&again, &then]);
        assert_eq!(desk.run("export old --format json").stdout, desk.read("old/network.json"));
    }
}

#[test]
fn an_ensemble_predicts_what_it_did() {
    for (folder, then) in stored("predict", 6) {
        let desk = desk_with(&folder.with_extension(""));
        for then in list(&then["conditions"]) {
            let mutant = then["mutant"].as_str().unwrap().replace(' ', ",");
            let now = &desk.json(&format!("predict old --set {mutant}"), 0)["conditions"][0];
            assert_same(
                &folder,
                [now, then],
                &["mutant", "states", "levels", "interval", "course"],
            );
            assert_keeps_keys(&folder, [now, then]);
        }
    }
}

#[test]
fn an_ensemble_has_the_controls_that_it_had() {
    for (folder, then) in stored("control", 2) {
        let now = desk_with(&folder.with_extension("")).json("control old --want C=1", 0);
        assert_same(&folder, [&now, &then], &["controls", "complete"]);
        assert_keeps_keys(&folder, [&now, &then]);
    }
}

#[test]
fn a_sweep_that_was_cut_short_resumes_with_its_first_point() {
    for (folder, then) in stored("sweep", 4) {
        let (desk, mut cut) = (desk_with(&folder), then.clone());
        cut["points"].as_array_mut().unwrap().pop();
        cut["finished"] = false.into();
        desk.write("old/sweep.json", &cut.to_string());
        let now = desk.json("sweep old/inputs/targets.csv --config old/config.toml --out old", 0);
        for key in ["value", "runs"] {
            assert_eq!(now["points"][0][key], then["points"][0][key], "{folder:?}");
        }
        assert_eq!(list(&now["points"]).len(), 2);
    }
}
