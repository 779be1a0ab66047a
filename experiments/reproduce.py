"""Measures every figure in the docs, and writes it there.

Each experiment fills the Markdown between `<!-- NAME -->` and `<!-- /NAME -->`. All use the default
seed. The environment variable TBN names the program, which should be a release build with all
features. Run it on a machine that is otherwise idle.
"""

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import cells
import evidence
import hard_tables
import lineage
import measured
import planted
import studies
from benchmark import TBN, Measurement, measure, measure_folder, run_process
from lab import ROOT, Lab, markdown, printed_json

FLOWER = ["--example", "fos-grn"]
ONE_RUN = ["--runs", "1"]
NOTEBOOK = "[paper]\nbinary = 1.3"
STAGES = {
    "training": "[margin]\nfinish = false",
    "and rounding": "[margin]\nfinish_effort = 0",
    "and annealing (the default)": "",
}
# From Ruz's table: exact, fixed points, matched, spurious, seconds a run.
PUBLISHED = {
    "paper": ["5/30", "8.53 ± 0.90", "8.53 ± 0.90", "0", "19.68"],
    "perceptron": ["0/30", "26.50 ± 5.72", "9.83 ± 0.38", "16.67 ± 5.65", "0.0045"],
    "logistic-l2": ["0/30", "18", "10", "8", "0.0118"],
    "logistic-l1": ["0/30", "38.47 ± 20.39", "7.47 ± 1.04", "31.00 ± 20.37", "0.0047"],
}


def spread(figure: dict[str, float] | None) -> str:
    return f"{figure['mean']:.2f} ± {figure['sd']:.2f}" if figure else "–"


def exact(summary: dict[str, Any]) -> str:
    low, high = (100 * share for share in summary["exact_interval"])
    decimals = 1 if summary["runs"] > 100 else 0
    return f"{summary['exact']}/{summary['runs']} ({low:.{decimals}f}–{high:.{decimals}f}%)"


def comparison(lab: Lab) -> str:
    def row(method: dict[str, Any], source: str) -> list[str]:
        summary = method["summary"]
        counts = [spread(summary[key]) for key in ("fixed_points", "matched", "spurious")]
        return ["", source, exact(summary), *counts, f"{summary['seconds']:.5f}"]

    few, many = (lab.run("compare", *FLOWER, "--runs", runs)["methods"] for runs in ("30", "1000"))
    notebook = lab.run("compare", *FLOWER, "--methods", "paper", "--runs", "1000", config=NOTEBOOK)
    rows = []
    for method, larger in zip(few, many, strict=True):
        rows.append([f"`{method['name']}`", "published", *PUBLISHED[method["name"]]])
        rows += [row(method, "tbn"), row(larger, "tbn")]
        if method["name"] == "paper":
            rows.append(row(notebook["methods"][0], "tbn, `binary = 1.3`"))
    header = ["method", "source", "exact", "fixed points", "matched", "spurious", "s per run"]
    return markdown(header, rows)


def sweep(lab: Lab) -> str:
    def published(value: float) -> str:
        return "8, the most" if value == 0.001 else "some" if value <= 0.01 else "none"

    notebook = lab.run("sweep", *FLOWER, config=NOTEBOOK)["points"]
    finer = lab.run("sweep", *FLOWER, config="edge_cutoff = 1e-6")["points"]
    points = lab.run("sweep", *FLOWER)["points"]
    lab.keep_figure("sweep.svg")
    rows = [
        [f"{ours['value']:g}", published(ours["value"]), exact(ours["summary"])]
        + [exact(theirs["summary"])]
        + [spread(point["summary"]["in_degree"]) for point in (ours, fine)]
        for ours, theirs, fine in zip(points, notebook, finer, strict=True)
    ]
    header = ["L1 weight", "published", "tbn", "tbn, `binary = 1.3`"]
    return markdown([*header, "in-degree above 0.01", "above 10⁻⁶"], rows)


def speed(lab: Lab) -> str:
    table = ["compare", *FLOWER, "--methods", "paper", "--search"]
    every_epoch = "[paper]\nreuse_search = false"
    formulas = (ROOT / "configs/paper-formulas.toml").read_text()
    jobs = [
        ("30 runs, `--search pruned`", [*table, "pruned"], ""),
        ("the same with the loss as four formulas", [*table, "pruned"], formulas),
        ("the first with `reuse_search = false`", [*table, "pruned"], every_epoch),
        ("30 runs, `--search tensor`", [*table, "tensor"], ""),
        ("the same with `reuse_search = false`", [*table, "tensor"], every_epoch),
        ("the whole sweep, 300 runs", ["sweep", *FLOWER], ""),
    ]
    rows = []
    for name, args, config in jobs:
        costs = [run_process(lab.command(*args, config=config)) for _ in range(3)]
        seconds = median(cost.seconds for cost in costs)
        rows.append([name, f"{seconds:.2f}", max(cost.megabytes for cost in costs)])
    return markdown(["job", "seconds", "MB"], rows)


def backends(_: Lab) -> str:
    def row(timing: dict[str, Any]) -> list[object]:
        times = [timing[job] for job in ("step", "fit", "tensor", "pruned", "sampled")]
        device = "software adapter" if timing["software"] else timing["adapter"]
        labels = [timing["backend"], device, timing["genes"], timing["batch"]]
        return labels + ["–" if seconds is None else f"{1e6 * seconds:.1f}" for seconds in times]

    header = ["backend", "device", "genes", "batch", "step", "fit", "tensor", "pruned", "sampled"]
    return markdown(header, map(row, printed_json([TBN, "bench", "--json"])["timings"]))


def flower(lab: Lab) -> str:
    rows = []
    for stage, config in STAGES.items():
        runs = lab.run("learn", *FLOWER, "--runs", "64", config=config)["runs"]
        edges = [run["edges"] for run in runs]
        counts = [sum(run["status"] == "exact" for run in runs)]
        counts.append(sum(run["cycle_share"] == 0 for run in runs))
        seconds = median(run["seconds"] for run in runs)
        rows.append([stage, *counts, f"{median(edges):g}", min(edges), f"{seconds:.2f}"])
    lab.keep_figure("network.svg")
    return markdown(["stages", "exact", "cycle-free", "median edges", "fewest", "median s"], rows)


def costs(rows: list[Measurement]) -> list[object]:
    times = [row.seconds for row in rows]
    return [f"{median(times):.2f}", f"{max(times):.2f}", max(row.megabytes for row in rows)]


def corpus(lab: Lab) -> str | None:
    if lab.corpus is None:
        return None
    rows = []
    for stage, config in STAGES.items():
        flags = [*lab.config(config), *ONE_RUN, "--time-limit", "10"]
        found = list(measure_folder(lab.corpus, flags))
        wirings = (lab.corpus / f"{row.table}.wiring.csv" for row in found)
        published = (len(path.read_text().splitlines()) - 1 for path in wirings)
        density = median((row.edges or 0) / n for row, n in zip(found, published, strict=True))
        exact_count = f"{sum(row.status == 'exact' for row in found)}/{len(found)}"
        cycle_free = sum(row.cycle_free is True for row in found)
        rows.append([stage, exact_count, cycle_free, f"{density:.2f}", *costs(found)])
    header = ["stages", "exact", "proven cycle-free", "median edges over published"]
    return markdown([*header, "median s", "worst s", "most MB"], rows)


def wirings(lab: Lab) -> str | None:
    if lab.corpus is None:
        return None
    flags = [*ONE_RUN, "--cycles", "allow", "--time-limit", "10"]
    found = list(measure_folder(lab.corpus, flags, with_wirings=True))
    statuses = sorted({row.status for row in found})
    groups = ((status, [row for row in found if row.status == status]) for status in statuses)
    rows = [[f"`{status}`", len(group), *costs(group)] for status, group in groups]
    return markdown(["status", "models", "median s", "worst s", "most MB"], rows)


def scale(lab: Lab) -> str:
    tables = planted.write_tables(lab.scratch / "planted", [100, 300, 1000], count=2, regulators=3)
    rows = []
    for found in filter(None, (measure(table, ONE_RUN) for table in tables)):
        cycles = {True: "none, proven", None: "none in the sample", False: "some"}[found.cycle_free]
        outcome = (found.genes, found.targets, found.status, cycles, found.edges)
        rows.append((*outcome, found.seconds, found.megabytes))
    return markdown(["genes", "targets", "status", "cycles", "edges", "seconds", "MB"], rows)


def proofs(lab: Lab) -> str:
    def is_proven(network: dict[str, object]) -> bool:
        path = lab.scratch / "network.json"
        path.write_text(json.dumps(network))
        result = printed_json([TBN, "analyze", str(path), "--time-limit", "10", "--json"])
        return bool(result["fixed_points_complete"])

    def reach(regulators: int, balanced: bool) -> str:
        proven = "none"
        for size in [30, 50, 70, 100, 150, 200, 300, 500, 1000, 2000]:
            if not is_proven(planted.random_network(size, regulators, 0, balanced)):
                return f"{proven} (not {size})"
            proven = str(size)
        return proven

    rows = [[f"1 to {most}", reach(most, False), reach(most, True)] for most in (3, 6, 12, 30)]
    return markdown(["regulators of a gene", "random thresholds", "balanced thresholds"], rows)


def build(lab: Lab) -> str:
    """Each step starts from what those before it left in one build folder, which begins empty."""
    steps = {
        "the program": "cargo build",
        "then the tests, without running them": "cargo test --no-run",
        "then the wheel": "maturin build",
        "then the program with all three backends": "cargo build --features ndarray,wgpu",
    }
    environment = os.environ | {"CARGO_TARGET_DIR": str(lab.scratch / "build")}
    rows = []
    for name, step in steps.items():
        command = [*step.split(), "-q", "--release", "--locked"]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, cwd=ROOT, env=environment, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        rows.append([name, f"{cpu / 60:.1f}"])
    return markdown(["build", "CPU-minutes"], rows)


EXPERIMENTS: list[Callable[[Lab], str | None]] = [
    *(comparison, sweep, speed, backends),
    *(flower, corpus, wirings, scale, proofs, build),
    *(evidence.problems, evidence.masked, evidence.series, evidence.growth),
    *(hard_tables.dense, hard_tables.unknown, hard_tables.tenfold),
    *(evidence.prediction, evidence.example),
    *(studies.levels, measured.yardstick, measured.larger, measured.noise, measured.liver),
    *(lineage.paths, lineage.control, lineage.dynamics, cells.knockouts),
]


def publish(name: str, text: str) -> None:
    block = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
    (page,) = (page for page in (ROOT / "docs").glob("*.md") if block.search(page.read_text()))
    draft = page.with_suffix(".tmp")
    draft.write_text(block.sub(lambda old: f"{old[1]}{text}\n{old[2]}", page.read_text()))
    draft.replace(page)


def main() -> None:
    known = {experiment.__name__: experiment for experiment in EXPERIMENTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(known)} (default: all)")
    parser.add_argument("--corpus", type=Path, help="a folder of NAME.csv and NAME.wiring.csv")
    parser.add_argument("--problems", type=Path, help="a folder of problems, with an index.csv")
    parser.add_argument("--measured", type=Path, help="a folder of data sets of measured levels")
    parser.add_argument("--paths", type=Path, help="a folder of problems with paths, and networks")
    parser.add_argument("--cells", type=Path, help="a folder of data sets of single cells")
    args = parser.parse_args()
    if unknown := set(args.names) - set(known):
        parser.error(f"there is no experiment called {', '.join(sorted(unknown))}")
    for name in args.names or known:
        with tempfile.TemporaryDirectory() as scratch:
            folders = args.corpus, args.problems, args.measured, args.paths, args.cells
            text = known[name](Lab(Path(scratch), *folders))
        if text is None:
            print(f"{name}: left as it is, since it needs its folder", file=sys.stderr)
            continue
        publish(name, text)
        print(f"{name}\n{text}\n", flush=True)


if __name__ == "__main__":
    main()
