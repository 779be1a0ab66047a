"""Paths, trap spaces, fates and control, beside BoNesis and mpbn on the same networks."""

import csv
import json
import random
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import Any

import planted
from benchmark import TBN, run_process
from evidence import indexed, learn
from lab import Lab, markdown, printed_json

PATHS_PATIENCE = 20
CONTROL_PATIENCE = 120
LARGE_PATIENCE = 20


def peer(script: str, patience: int, *args: str) -> Any:  # noqa: ANN401 (whatever it prints)
    """None if it runs out of time."""
    command = [sys.executable, str(Path(__file__).with_name(script)), *args]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=patience, check=True)
    except subprocess.TimeoutExpired:
        return None
    return json.loads(done.stdout.splitlines()[-1])


def timed(*args: str) -> tuple[dict[str, Any], float]:
    """What a question prints, and the median seconds of five whole processes."""
    command = [TBN, *args, "--json"]
    return printed_json(command), median(run_process(command).seconds for _ in range(5))


def rules_of(lab: Lab, network: Path) -> str:
    rules = lab.scratch / "rules.bnet"
    rules.write_bytes(subprocess.check_output([TBN, "export", network, "--format", "bnet"]))
    return str(rules)


def ratio(ours: float, theirs: float | None, patience: int) -> tuple[float, list[str]]:
    """How many times as fast tbn is, and the three cells that say so."""
    bound, seconds = ("over ", patience) if theirs is None else ("", theirs)
    times = seconds / ours
    cells = f"{ours:.3f}", f"{bound}{seconds:.2f}", f"{bound}{times:.{1 if times < 10 else 0}f}"
    return times, list(cells)


def paths(lab: Lab) -> str | None:
    if lab.paths is None:
        return None
    found = []
    for stem, spurious in indexed(lab.paths, "paths"):
        table, wiring, routes = (f"{stem}{part}.csv" for part in ("", ".wiring", ".paths"))
        flags = "--wiring", wiring, "--paths", routes, "--spurious", spurious, "--cycles", "allow"
        tries = [learn(lab, table, *flags, "--seed", str(seed)) for seed in range(3)]
        if any(result["status"] not in ("exact", "consistent") for result, _, _ in tries):
            raise RuntimeError(f"tbn did not solve {stem}")
        theirs = peer("peer.py", PATHS_PATIENCE, table, wiring, spurious, routes)
        found.append((Path(stem).name.split("-")[0], median(t[1] for t in tries), theirs))
    rows = []
    for kind in dict.fromkeys(entry[0] for entry in found):
        own = [entry for entry in found if entry[0] == kind]
        ratios = [ratio(ours, theirs, PATHS_PATIENCE)[0] for _, ours, theirs in own]
        ours = [entry[1] for entry in own]
        theirs = [entry[2] or PATHS_PATIENCE for entry in own]
        figures = median(ours), max(ours), median(theirs), median(ratios), min(ratios)
        counts = sum(entry[2] is None for entry in own), sum(times > 1 for times in ratios)
        rows.append([kind, len(own), *(f"{figure:.2f}" for figure in figures), *counts])
    header = ["problems", "count", "tbn median s", "worst s", "BoNesis median s", "median ratio"]
    return markdown([*header, "least ratio", "BoNesis timed out", "tbn ahead"], rows)


def networks(folder: Path) -> list[tuple[Path, dict[str, str]]]:
    rows = csv.DictReader((folder / "index.csv").read_text().splitlines())
    return [(folder / f"{row['name']}.json", row) for row in rows if row["want"]]


def control(lab: Lab) -> str | None:
    if lab.paths is None:
        return None
    rows, ratios = [], []
    for file, case in networks(lab.paths):
        flags = "--want", case["want"], "--max-size", case["size"]
        start = ["--from", case["from"]] if case["from"] else []
        answer, seconds = timed("control", str(file), *flags, *start)
        state = " ".join(map("=".join, zip(answer["genes"], case["from"], strict=False)))
        question = rules_of(lab, file), case["want"], case["size"], state
        theirs = peer("peer_dynamics.py", CONTROL_PATIENCE, *question)
        ours = {frozenset(entry["mutant"].split()) for entry in answer["controls"]}
        if theirs and ours != set(map(frozenset, theirs["answers"])):
            raise RuntimeError(f"tbn and BoNesis differ on {file}")
        times, cells = ratio(seconds, theirs and theirs["seconds"], CONTROL_PATIENCE)
        ratios.append(times)
        rows.append([len(answer["genes"]), "yes" if start else "no", len(ours), *cells])
    rows.append(["median", "", "", "", "", f"{median(ratios):.0f}"])
    return markdown(["genes", "from a start", "controls", "tbn s", "BoNesis s", "ratio"], rows)


def dynamics(lab: Lab) -> str:
    def ask(*args: str) -> tuple[dict[str, Any], str]:
        began = time.perf_counter()
        answer = printed_json([TBN, *args, "--time-limit", str(LARGE_PATIENCE), "--json"])
        seconds = time.perf_counter() - began
        return answer, "cut off" if answer.get("stopped") else f"{seconds:.2f}"

    rows = []
    sizes = [(1000, False, seed) for seed in range(3)] + [(n, True, 0) for n in (300, 500, 1000)]
    for size, is_balanced, seed in sizes:
        file, draw = lab.scratch / "network.json", random.Random(seed)
        file.write_text(json.dumps(planted.random_network(size, 4, seed, is_balanced)))
        want = " ".join(f"g{g}={draw.choice('01')}" for g in draw.sample(range(4, size), 2))
        start = "".join(draw.choice("01") for _ in range(size))
        spaces, seconds = timed("analyze", str(file), "--trap-spaces")
        ours = {
            frozenset(map("=".join, zip(spaces["genes"], space, strict=True)))
            for space in spaces["trap_spaces"]
        }
        theirs = peer("peer_dynamics.py", LARGE_PATIENCE, rules_of(lab, file))
        if theirs and ours != set(map(frozenset, theirs["answers"])):
            raise RuntimeError(f"tbn and mpbn differ on {size} genes")
        listed = len(ours), f"{seconds:.2f}", f"{theirs['seconds']:.2f}" if theirs else "cut off"
        walking = ask("predict", str(file), "--from", start)[1]
        searching = ask("control", str(file), "--want", want)[1]
        rows.append([size, "balanced" if is_balanced else "random", *listed, walking, searching])
    header = ["genes", "thresholds", "trap spaces", "`analyze` s", "mpbn s", "`predict --from` s"]
    return markdown([*header, "`control` s"], rows)
