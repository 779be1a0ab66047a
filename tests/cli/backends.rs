use crate::{Desk, SWITCH, assert_mentions};

/// Each backend, and whether it is built in.
const BACKENDS: [(&str, bool); 3] = [
    ("flex", cfg!(feature = "flex")),
    ("ndarray", cfg!(feature = "ndarray")),
    ("wgpu", cfg!(feature = "wgpu")),
];

#[test]
fn each_backend_trains_or_says_how_to_get_it() {
    let desk =
        Desk::with(&[("t.csv", SWITCH), ("c.toml", "[margin]\nepochs = 40\nfinish_effort = 0.01")]);
    for (backend, is_built_in) in BACKENDS {
        for method in ["paper --early-stop --runs 2", "margin"] {
            let line = format!(
                "learn t.csv --config c.toml --method {method} --search tensor --backend {backend}"
            );
            if is_built_in {
                assert_eq!(desk.json(&line, 0)["status"], "exact");
            } else {
                desk.assert_refuses(&line, &[&format!("--features {backend}")]);
            }
        }
    }
}

#[test]
fn each_backend_takes_every_kind_of_evidence() {
    let desk = Desk::with(&[
        (
            "t.csv",
            "state,mutant,expect,A,B,C\nx,,,1,0,?\ny,,,0,1,0\nz,A=0,,0,?,0\nw,B=1,absent,1,1,1\n",
        ),
        ("s.csv", "step,A,B,C\n0,0,1,1\n1,0,?,0\n"),
        ("p.sif", "A - B\nB - A\nA + C\n"),
        ("c.toml", "[margin]\nepochs = 30\nfinish_effort = 0.01"),
    ]);
    for (backend, _) in BACKENDS.into_iter().filter(|backend| backend.1) {
        let flags = format!(
            "--series s.csv --prior p.sif --spurious allow-in-mutants --cycles allow --backend {backend}"
        );
        assert_eq!(
            desk.json(&format!("learn t.csv --config c.toml --search tensor {flags}"), 0)["consistent"],
            true
        );
    }
}

#[test]
fn each_backend_fits_levels_and_is_timed_on_that() {
    let desk = Desk::with(&[
        ("t.csv", "state,mutant,B\noff,A=0,0.3\non,A=1,0.6\n"),
        ("p.sif", "A + B\n"),
        ("c.toml", "runs = 3\n[fit]\nepochs = 30\nsteps = 2\ninner_folds = 0"),
    ]);
    for (backend, _) in BACKENDS.into_iter().filter(|backend| backend.1) {
        let fitted =
            desk.json(&format!("fit t.csv --prior p.sif --config c.toml --backend {backend}"), 0);
        assert!(fitted["error"].as_f64().unwrap() < 0.01, "{fitted}");
        let bench =
            desk.json(&format!("bench --backend {backend} --sizes 3 --batches 2 --seconds 0"), 0);
        assert!(bench["timings"][0]["fit"].is_number());
    }
}

#[test]
fn the_tensor_search_refuses_what_it_could_never_finish() {
    let desk =
        Desk::with(&[("t.csv", &(0..31).map(|gene| format!("g{gene},1,0\n")).collect::<String>())]);
    assert_mentions(
        &desk.run("learn t.csv --search tensor").stderr,
        &["at most 30 genes", "--search pruned"],
    );
}

#[cfg(all(feature = "wgpu", target_os = "linux"))]
#[test]
fn wgpu_names_its_adapter_and_says_what_to_do_without_one() {
    let desk = Desk::with(&[("t.csv", SWITCH)]);
    let line = "learn t.csv --backend wgpu --method paper --early-stop";
    let stderr = desk.run(line).stderr;
    assert_mentions(&stderr, &["uses the adapter"]);
    assert_eq!(stderr.contains("llvmpipe"), stderr.contains("software on the CPU"));

    let no_drivers = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES", "__EGL_VENDOR_LIBRARY_FILENAMES"]
        .map(|name| (name, "/none.json"));
    let outcome: crate::Outcome = desk.command(line).envs(no_drivers).output().unwrap().into();
    assert_eq!(outcome.code, 2, "{}", outcome.stderr);
    assert_mentions(&outcome.stderr, &["found no device", "--backend flex"]);
}
