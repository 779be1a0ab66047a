use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};
use tbn::{Config, Inputs, Learner};

use crate::{assert_refused, edges, switch};

#[test]
fn the_files_of_a_config_are_read_from_its_folder_unless_the_inputs_have_their_own() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("c.toml", "prior = 'p.sif'\nwiring = 'w.sif'\nseries = 's.csv'\nspurious = 'allow'"),
        ("p.sif", "A - B\n"),
        ("w.sif", "A - B\nB - A\nA + C\n"),
        ("s.csv", "step,A,B,C\n0,1,0,0\n1,1,0,1\n"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let learner = Learner::from(Config::read(folder.path().join("c.toml")).unwrap());
    let sizes = |problem: &tbn::Problem| {
        let [prior, wiring] =
            [problem.prior(), problem.wiring()].map(|edges| edges.unwrap().edges().count());
        (prior, wiring, problem.evidence().series().len())
    };
    assert_eq!(sizes(learner.learn(switch()).unwrap().problem()), (1, 3, 1));
    let problem =
        learner.read(Inputs::new(switch()).with_prior(edges(&["A - B", "B - A"]))).unwrap();
    assert_eq!((sizes(&problem), problem.spurious()), ((2, 3, 1), tbn::settings::Spurious::Allow));

    assert!(learner.learn(problem).unwrap().outcome.fits());
    let bare = Learner::new().read(switch()).unwrap();
    assert_refused(learner.learn(bare), "`series` cannot be added");
}

#[test]
fn the_shipped_configs_spell_out_the_defaults() {
    for name in ["paper", "margin"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../configs/{name}.toml"));
        let config = Config::read(path).unwrap();
        assert_eq!(config.method.unwrap().to_string(), name);
        assert_eq!((config.paper, config.margin), Default::default());
    }
}

#[test]
fn the_manual_lists_each_key_in_its_section_with_its_default() {
    let (mut listed, mut section) = (BTreeMap::new(), String::new());
    for line in include_str!("../../docs/config.md").replace('`', "").lines() {
        if let Some(heading) = line.strip_prefix("## [") {
            section = heading.replace(']', ".");
        }
        if let ["", key, default, ..] = line.split('|').map(str::trim).collect::<Vec<_>>()[..] {
            listed.insert(format!("{section}{key}"), default.to_string());
        }
    }
    listed.retain(|key, _| !key.ends_with("key") && !key.ends_with("---"));
    // The keys of a term and of an array have the user's own names.
    listed.retain(|key, _| !key.contains(".NAME"));

    let mut defaults = BTreeMap::new();
    for (key, value) in json!(Config::default()).as_object().unwrap() {
        match value.as_object() {
            Some(section) => defaults.extend(
                section.iter().map(|(name, value)| (format!("{key}.{name}"), value.clone())),
            ),
            None => drop(defaults.insert(key.clone(), value.clone())),
        }
    }
    assert_eq!(Vec::from_iter(listed.keys()), Vec::from_iter(defaults.keys()));
    for (key, default) in defaults {
        match default {
            Value::Number(number) => {
                assert_eq!(listed[&key].parse().ok(), number.as_f64(), "{key}")
            }
            Value::String(word) => assert_eq!(listed[&key], word, "{key}"),
            Value::Bool(flag) => assert_eq!(listed[&key], flag.to_string(), "{key}"),
            // The manual describes these in words.
            _ => {}
        }
    }
}
