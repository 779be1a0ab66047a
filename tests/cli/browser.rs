//! The report in a real browser.

use std::process::Command;

use crate::{Desk, Outcome, assert_mentions};

/// Counts the figures that take up room, and the labels that stick out of theirs.
const PROBE: &str = r#"<script>
const figures = [...document.querySelectorAll("figure > svg")];
const drawn = figures.filter(svg => svg.getBoundingClientRect().height > 20).length;
const clipped = figures.flatMap(svg => [...svg.querySelectorAll("text")].filter(text => {
  const inner = text.getBoundingClientRect(), outer = svg.getBoundingClientRect();
  return inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
})).map(text => text.textContent);
const overflow = document.documentElement.scrollWidth > innerWidth;
document.body.textContent = `drawn=${drawn} clipped=[${clipped}] images=${document.images.length} overflow=${overflow}`;
</script>"#;

#[test]
#[ignore = "needs `chromium` on the PATH"]
fn the_report_lays_out_in_chromium_and_names_stay_text() {
    let wide = (0..100)
        .map(|gene| format!("Gene number {gene},{},{},1\n", gene % 2, gene / 2 % 2))
        .collect::<String>();
    let level = |(dose, time): (f64, f64)| {
        format!("A_stimulus_with_a_long_name={dose},{time},{}\n", dose * time / 2e3)
    };
    let course: String = [0.0, 0.0125, 1.0]
        .iter()
        .flat_map(|&dose| [0.5, 30.0, 1440.0].map(|time| level((dose, time))))
        .collect();
    let desk = Desk::with(&[
        ("odd.csv", "state,<img src=x>,B\n<img src=y>,1,0\nz,0,1\n"),
        ("wide.csv", &wide),
        ("course.csv", &format!("mutant,time,A_readout_with_a_long_name\n{course}")),
        ("levels.csv", "state,mutant,<img src=x>,B\na,<i>=0,0.1,0\nb,<i>=1,0.9,?\n"),
    ]);
    for (line, figures) in [
        ("learn --example fos-grn --out o", 7),
        ("learn odd.csv --out o", 7),
        ("learn wide.csv --out o", 6),
        ("learn --example flower-abc --runs 4 --out o", 9),
        ("predict o --screen --out o", 2),
        ("fit --example liver --cross-validate 2 --runs 2 --out o", 3),
        ("predict o --screen --out o", 1),
        ("control o --want erk12=1 --out o", 0),
        ("fit levels.csv --out o", 4),
        ("fit course.csv --out o", 4),
        ("predict o --screen --out o", 2),
        ("sweep --example fos-grn --values 0,1 --runs 2 --out o", 1),
    ] {
        desk.json(&format!("{line} --force"), 0);
        // The page forbids scripts, so the probe runs in a copy without that rule.
        desk.write(
            "probe.html",
            &(desk.read("o/report.html").replace("Content-Security-Policy", "") + PROBE),
        );
        let mut chromium = Command::new("chromium");
        chromium.args([
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
        ]);
        chromium.args(["--disable-component-update", "--disable-sync", "--dump-dom"]);
        chromium
            .arg(format!("--user-data-dir={}", desk.path("profile").display()))
            .arg(desk.path("probe.html"));
        // Chromium's sandbox cannot start as root.
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::uid(&desk.path("probe.html").metadata().unwrap()) == 0 {
            chromium.arg("--no-sandbox");
        }
        let outcome: Outcome = chromium.output().unwrap().into();
        assert_mentions(
            &outcome.stdout,
            &[&format!("drawn={figures} clipped=[] images=0 overflow=false")],
        );
    }
}
