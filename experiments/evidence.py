"""Experiments on partial evidence, priors and prediction. docs/benchmarks.md has the folders."""

import csv
import json
import random
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import mean, median
from typing import Any

from benchmark import TBN, run_process
from lab import Lab, markdown, printed_json

PEER_SECONDS = 60
Rows = list[list[str]]


def read(path: Path) -> Rows:
    return list(csv.reader(path.read_text().splitlines()))


def write(path: Path, rows: Iterable[Sequence[object]]) -> str:
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return str(path)


def learn(lab: Lab, *args: str, config: str = "") -> tuple[dict[str, Any], float, int]:
    """The summary, and the seconds and megabytes of the whole process: by default, of one run."""
    cost = run_process(lab.command("learn", *args, config=f"runs = 1\n{config}"))
    if cost.status > 1:
        raise RuntimeError(cost.messages)
    return json.loads((lab.out / "learn.json").read_text()), cost.seconds, cost.megabytes


def indexed(folder: Path, kind: str) -> list[tuple[str, str]]:
    """The path without its ending, and the `--spurious`, of each problem of one kind."""
    rows = csv.DictReader((folder / "index.csv").read_text().splitlines())
    return [(str(folder / row["name"]), row["spurious"]) for row in rows if row["check"] == kind]


def peer_seconds(*args: str) -> str:
    command = [sys.executable, str(Path(__file__).with_name("peer.py")), *args]
    start = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=PEER_SECONDS)
    except subprocess.TimeoutExpired:
        return f"over {PEER_SECONDS}"
    if "Traceback" in done.stderr:
        raise RuntimeError(done.stderr)
    return f"{time.perf_counter() - start:.2f}" + (" (no network)" if done.returncode else "")


def problems(lab: Lab) -> str | None:
    if lab.problems is None:
        return None
    rows = []
    for stem, spurious in indexed(lab.problems, "problems"):
        files = f"{stem}.csv", f"{stem}.wiring.csv"
        flags = "--wiring", files[1], "--spurious", spurious, "--cycles", "allow"
        tries = [learn(lab, files[0], *flags, "--seed", str(seed)) for seed in range(3)]
        result, seconds = tries[0][0], median(found[1] for found in tries)
        sizes = len(result["genes"]), len(result["completed"]), len(result["conditions"])
        ours = result["status"], f"{seconds:.2f}", max(found[2] for found in tries)
        rows.append([Path(stem).name, *sizes, *ours, peer_seconds(*files, spurious)])
    header = ["problem", "genes", "rows", "conditions", "status", "tbn s", "MB", "BoNesis s"]
    return markdown(header, rows)


def masked(lab: Lab) -> str | None:
    if lab.corpus is None:
        return None
    rows = []
    for share in 0.3, 0.5:
        found, draw = [], random.Random(0)
        for wiring in sorted(lab.corpus.glob("*.wiring.csv")):
            header, *body = read(Path(str(wiring).replace(".wiring", "")))
            if len(header) <= 51 and len(body) <= 40:
                holed = [
                    [r[0], *("?" if draw.random() < share else c for c in r[1:])] for r in body
                ]
                flags = "--wiring", str(wiring), "--cycles", "allow", "--time-limit", "10"
                found.append(learn(lab, write(lab.scratch / "t.csv", [header, *holed]), *flags))
        counts = [
            sum(f[0]["status"] == status for f in found) for status in ("exact", "impossible")
        ]
        costs = f"{median(f[1] for f in found):.2f}", max(f[2] for f in found)
        rows.append([f"{share:.0%}", len(found), *counts, *costs])
    return markdown(
        ["values unknown", "tables", "exact", "impossible", "median s", "most MB"], rows
    )


def series(lab: Lab) -> str | None:
    if lab.problems is None:
        return None
    rows = []
    for stem, _ in indexed(lab.problems, "series"):
        files = f"{stem}.csv", "--series", f"{stem}.series.csv"
        only, seconds, _ = learn(lab, *files, "--cycles", "forbid")
        free = learn(lab, *files, "--spurious", "allow", "--cycles", "allow", "--runs", "16")[0]
        rows.append(
            [Path(stem).name, only["status"], only["edges"], f"{seconds:.2f}", free["edges"]]
        )
    header = ["series", "with no other attractor", "edges", "seconds", "edges with others allowed"]
    return markdown(header, rows)


def random_table(genes: int, states: int) -> Rows:
    draw = random.Random(0)
    body = [[f"s{row}", *(draw.choice("001") for _ in range(genes))] for row in range(states)]
    return [["state", *(f"g{gene}" for gene in range(genes))], *body]


def mutant_table(wild_type: Rows, mutants: dict[str, list[str]]) -> Rows:
    """The wild type's rows, and all fixed points of each mutant or else that it has none."""
    header, *body = wild_type
    rows = [["state", "mutant", "expect", *header[1:]], *([r[0], "", "", *r[1:]] for r in body)]
    for mutant, states in mutants.items():
        rows += [[f"m{number}", mutant, "", *state] for number, state in enumerate(states)]
        rows += [] if states else [["none", mutant, "absent", *["?"] * (len(header) - 1)]]
    return rows


def growth(lab: Lab) -> str:
    jobs: list[tuple[str, list[str]]] = []
    if lab.problems is not None:
        jobs += [(Path(stem).name, [f"{stem}.csv"]) for stem, _ in indexed(lab.problems, "wide")]
        for stem, spurious in indexed(lab.problems, "gaps"):
            flags = ["--prior", f"{stem}.wiring.csv", "--spurious", spurious, "--cycles", "allow"]
            jobs.append((f"{Path(stem).name} with its prior", [f"{stem}.csv", *flags]))
    for genes in 200, 2000:
        jobs.append(("random", [write(lab.scratch / f"{genes}.csv", random_table(genes, 12))]))

    rows = []
    for name, args in jobs:
        result, seconds, megabytes = learn(lab, *args)
        edges = f"{result['edges']}" + (
            f", {len(result['added'])} added" if "added" in result else ""
        )
        sizes = len(result["genes"]), len(result["completed"])
        rows.append([name, *sizes, result["status"], edges, f"{seconds:.1f}", megabytes])
    return markdown(["table", "genes", "rows", "status", "edges", "seconds", "MB"], rows)


def overlap(predicted: set[str], true: set[str]) -> float:
    return len(predicted & true) / len(predicted | true) if predicted or true else 1


def spoiled(wiring: Rows, genes: list[str], draw: random.Random) -> Rows:
    """The wiring less a tenth of its edges, and with a quarter as many false ones."""
    header, *edges = wiring
    true = {(edge[0], edge[1]) for edge in edges}
    others = [[a, b, draw.choice("+-")] for a in genes for b in genes if (a, b) not in true]
    kept = draw.sample(edges, len(edges) - max(1, len(edges) // 10))
    return [header, *kept, *draw.sample(others, min(len(others), round(len(edges) / 4)))]


def prediction(lab: Lab) -> str | None:
    if lab.corpus is None:
        return None
    scores: dict[str, list[tuple[float, bool | None]]] = {}
    for path in sorted(lab.corpus.glob("*.mutants.json")):
        stem, truth = str(path).removesuffix(".mutants.json"), json.loads(path.read_text())
        wild_type, wiring = read(Path(f"{stem}.csv")), f"{stem}.wiring.csv"
        genes, draw = wild_type[0][1:], random.Random(path.name)
        held_out = draw.sample(sorted(truth), len(truth) // 2)
        training = {mutant: states for mutant, states in truth.items() if mutant not in held_out}
        table = write(lab.scratch / "t.csv", mutant_table(wild_type, training))
        noisy = write(lab.scratch / "p.csv", spoiled(read(Path(wiring)), genes, draw))

        unchanged = []
        for mutant in held_out:
            at = 1 + genes.index(mutant[:-2])
            states = {"".join([*r[1:at], mutant[-1], *r[at + 1 :]]) for r in wild_type[1:]}
            unchanged.append(overlap(states, set(truth[mutant])))
        scores.setdefault('nothing: "nothing else changes"', []).append((mean(unchanged), None))
        for given, args in {
            "the wild type and the true, published wiring as a prior": [
                f"{stem}.csv",
                "--prior",
                wiring,
            ],
            "the wild type and the other mutants": [table],
            "all three": [table, "--prior", wiring],
            "all three, with a spoiled prior": [table, "--prior", noisy],
        }.items():
            result = learn(lab, *args, "--runs", "8", "--cycles", "allow", "--time-limit", "10")[0]
            asked = [f"--set={mutant}" for mutant in held_out]
            found = printed_json([TBN, "predict", str(lab.out), *asked, "--json"])["conditions"]
            votes = [{s["state"] for s in c["states"] if s["support"] > 0.5} for c in found]
            score = mean(overlap(v, set(truth[m])) for v, m in zip(votes, held_out, strict=True))
            scores.setdefault(given, []).append((score, result["status"] == "exact"))
    rows = []
    for given, found in scores.items():
        values, exact = [f[0] for f in found], sum(bool(f[1]) for f in found)
        figures = f"{mean(values):.2f}", f"{min(values):.2f}"
        rows.append([given, *figures, "–" if found[0][1] is None else f"{exact}/{len(found)}"])
    return markdown(["`learn` is given", "mean score", "worst model", "exact"], rows)


def example(lab: Lab) -> str:
    result = lab.run("learn", "--example", "flower-abc", "--runs", "16", "--cross-validate", "3")
    printed_json(
        [TBN, "predict", str(lab.out), "--screen", "--out", str(lab.out), "--force", "--json"]
    )
    lab.keep_figure("fates.svg")
    rows = [
        [f"`{found['mutant']}`", f"{found['score']:.2f}", f"{found['unchanged']:.2f}"]
        for found in result["cross_validation"]["mutants"]
    ]
    return markdown(["held-out mutant", "score", '"nothing else changes"'], sorted(rows))
