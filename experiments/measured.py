"""Experiments on measured levels and on wrong values. docs/benchmarks.md has the folders."""

import json
import math
import os
import random
import subprocess
import sys
from pathlib import Path
from statistics import mean, median
from typing import Any

from benchmark import TBN, run_process
from evidence import Rows, learn, mutant_table, overlap, read, write
from lab import Lab, markdown, printed_json

WRONG_SHARE = 0.02
STIMULI = 8
NEARLY_BOOLEAN = "aba", "ext-liver", "liver-dream"
SOFT_NETWORKS = '[fit]\ninner_folds = 0\nvariants = ["cautious", "feedback", "free"]'


def data_sets(folder: Path) -> list[tuple[str, list[str]]]:
    tables = sorted(folder.glob("*/experiments.csv"))
    return [(t.parent.name, [str(t), "--prior", str(t.with_name("prior.csv"))]) for t in tables]


def fit(lab: Lab, *args: str, config: str = "") -> tuple[dict[str, Any], float, int]:
    """The summary of a fit, with the seconds and megabytes of its process."""
    cost = run_process(lab.command("fit", *args, config=config))
    return json.loads((lab.out / "fit.json").read_text()), cost.seconds, cost.megabytes


def yardstick(lab: Lab) -> str | None:
    if lab.measured is None:
        return None
    rows, script = [], str(Path(__file__).with_name("numpy_fit.py"))
    for name, args in data_sets(lab.measured):
        if name not in NEARLY_BOOLEAN:
            continue
        ours, theirs = [], []
        for _ in range(3):
            ours.append(lab.run("fit", *args, "--threads", "1", config=SOFT_NETWORKS))
            command = [sys.executable, script, str(lab.out / "inputs")]
            one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
            theirs.append(json.loads(subprocess.check_output(command, env=one_thread)))
        own, other = (median(found["seconds"] for found in side) for side in (ours, theirs))
        errors = (f"{side[0]['error']:.4f}" for side in (ours, theirs))
        rows.append([name, f"{own:.2f}", f"{other:.2f}", f"{other / own:.2f}", *errors])
    header = ["data", "tbn s", "NumPy s", "times NumPy's speed", "tbn's error", "NumPy's error"]
    return markdown(header, rows)


def planted_levels(genes: int, conditions: int, times: int) -> tuple[Rows, Rows]:
    """The levels of a fifth of the genes of a random cascade at these `times`, and its edges."""
    draw = random.Random(0)
    inputs = [
        [(source, draw.choice((6, 6, 6, -6))) for source in draw.sample(range(gene), 2)]
        for gene in range(STIMULI, genes)
    ]
    readouts = draw.sample(range(STIMULI, genes), genes // 5)
    table = [["state", "mutant", "time", *(f"g{gene}" for gene in readouts)]]
    for number in range(conditions):
        level = [float(draw.random() < 0.3) for _ in range(STIMULI)]
        held = [f"g{gene}={value:.0f}" for gene, value in enumerate(level)]
        inhibited = draw.randrange(STIMULI, genes)
        for gene, regulators in enumerate(inputs, STIMULI):
            total = sum(weight * level[source] for source, weight in regulators) - 3
            level.append(0 if gene == inhibited else 1 / (1 + math.exp(-total)))
        mutant = " ".join([*held, f"g{inhibited}=0"])
        for time in range(1, times + 1):
            risen = (f"{level[gene] * math.sqrt(time / times):.3f}" for gene in readouts)
            table.append([f"e{number}", mutant, str(time), *risen])
    edges = [
        [f"g{source}", f"g{gene}", "+" if weight > 0 else "-"]
        for gene, regulators in enumerate(inputs, STIMULI)
        for source, weight in regulators
    ]
    return table, [["source", "target", "sign"], *edges]


def larger(lab: Lab) -> str:
    rows = []
    for sizes in (80, 64, 1), (80, 640, 1), (800, 64, 1), (80, 64, 6), (80, 64, 60):
        table, edges = planted_levels(*sizes)
        args = write(lab.scratch / "t.csv", table), "--prior", write(lab.scratch / "p.csv", edges)
        result, seconds, megabytes = fit(lab, *args)
        counts = len(result["genes"]), result["conditions"], sizes[2], result["networks"]
        rows.append([*counts, f"{seconds:.1f}", megabytes])
    return markdown(["genes", "conditions", "times", "runs", "seconds", "MB"], rows)


def flip_cells(table: Rows, draw: random.Random) -> set[tuple[str, str, str]]:
    """Flips some cells of genes that are not held, and returns them as row, mutant and gene."""
    wrong = set()
    for row in table[1:]:
        for at, gene in enumerate(table[0][3:], 3):
            if row[at] != "?" and gene != row[1][:-2] and draw.random() < WRONG_SHARE:
                row[at] = "10"[int(row[at])]
                wrong.add((row[0], row[1], gene))
    return wrong


def noise(lab: Lab) -> str | None:
    if lab.corpus is None:
        return None
    scores, found, exact, times = [], [], [], []
    for path in sorted(lab.corpus.glob("*.mutants.json")):
        stem, truth = str(path).removesuffix(".mutants.json"), json.loads(path.read_text())
        draw = random.Random(path.name)
        held_out = draw.sample(sorted(truth), len(truth) // 2)
        training = {mutant: states for mutant, states in truth.items() if mutant not in held_out}
        table = mutant_table(read(Path(f"{stem}.csv")), training)
        wrong = flip_cells(table, draw)
        args = write(lab.scratch / "t.csv", table), "--prior", f"{stem}.wiring.csv"
        flags = "--runs", "8", "--cycles", "allow", "--time-limit", "10"
        result, seconds, _ = learn(lab, *args, *flags, "--noise", str(WRONG_SHARE))
        corrected = {(cell["row"], cell["mutant"], cell["gene"]) for cell in result["corrected"]}
        asked = [f"--set={mutant}" for mutant in held_out]
        predicted = printed_json([TBN, "predict", str(lab.out), *asked, "--json"])["conditions"]
        votes = [{s["state"] for s in c["states"] if s["support"] > 0.5} for c in predicted]
        scores.append(mean(overlap(v, set(truth[m])) for v, m in zip(votes, held_out, strict=True)))
        found.append(overlap(set(map(str, corrected)), set(map(str, wrong))))
        exact.append(result["status"] == "exact")
        times.append(seconds)
    figures = [f"{mean(scores):.2f}", f"{sum(exact)}/{len(exact)}", f"{mean(found):.2f}"]
    header = ["mean score", "exact", "wrong values found", "median s", "worst s"]
    return markdown(header, [[*figures, f"{median(times):.1f}", f"{max(times):.1f}"]])


def liver(lab: Lab) -> str:
    held_out = lab.run("fit", "--example", "liver", "--cross-validate", "5")["cross_validation"]
    lab.keep_figure("levels.svg")
    keys = "error", "ridge_error", "mean_error", "nearest_error"
    rows = [
        [scores.get("gene", "all"), *(f"{scores[key]:.3f}" for key in keys)]
        for scores in [*held_out["readouts"], held_out]
    ]
    header = ["readout", "fit", "ridge regression", "its mean", "most similar conditions"]
    return markdown(header, rows)
