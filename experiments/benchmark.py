"""Runs `tbn learn` on every table of targets in a folder, and reports time, memory and edges.

Times and peak memory are those of the whole process, report included. Arguments after `--` go to
`tbn learn`. The environment variable TBN names the program.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from statistics import median

TBN = os.environ.get("TBN", "tbn")
TABLES = {".csv", ".tsv", ".txt", ".xlsx", ".bnet", ".aeon", ".sbml"}
BAD_INPUT = 2


@dataclass
class Measurement:
    table: str
    genes: int | None
    targets: int | None
    status: str
    cycle_free: bool | None
    cycle_share: float | None
    trained_edges: int | None
    rounded_edges: int | None
    edges: int | None
    seconds: float
    megabytes: int


@dataclass
class Cost:
    status: int
    messages: str
    seconds: float
    megabytes: int


def run_process(command: list[str]) -> Cost:
    launch = [sys.executable, "-I", "-S", str(Path(__file__).with_name("launch.py"))]
    done = subprocess.run([*launch, *command], capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"tbn could not be started: {done.stderr}")
    status, seconds, megabytes = done.stdout.split()
    if int(status) not in (0, 1, BAD_INPUT):
        raise RuntimeError(f"tbn ended with status {status}: {done.stderr}")
    return Cost(int(status), done.stderr, float(seconds), int(megabytes))


def measure(table: Path, flags: list[str]) -> Measurement | None:
    """None if tbn refuses the file, in which case its message goes to standard error."""
    with tempfile.TemporaryDirectory() as scratch:
        cost = run_process([TBN, "learn", str(table), "--out", scratch, *flags])
        if cost.status == BAD_INPUT:
            print(f"skipped: {cost.messages}", end="", file=sys.stderr)
            return None
        result = json.loads(Path(scratch, "learn.json").read_text())
    best = {run["run"]: run for run in result["runs"]}.get(result["best_run"], {})
    return Measurement(
        table=table.stem,
        genes=len(result["genes"]) if best else None,
        targets=len(result["completed"]) if best else None,
        status=result["status"],
        cycle_free=result.get("cycle_free"),
        cycle_share=result.get("cycle_share"),
        trained_edges=best.get("trained_edges"),
        rounded_edges=best.get("rounded_edges"),
        edges=best.get("edges"),
        seconds=round(cost.seconds, 2),
        megabytes=cost.megabytes,
    )


def measure_folder(
    folder: Path, flags: list[str], with_wirings: bool = False
) -> Iterator[Measurement]:
    for table in sorted(folder.iterdir()):
        if table.suffix.lower() in TABLES and not table.stem.endswith(".wiring"):
            wiring = ["--wiring", str(table.with_suffix(".wiring.csv"))] if with_wirings else []
            if row := measure(table, [*wiring, *flags]):
                yield row


def summarise(rows: list[Measurement]) -> str:
    statuses = [row.status for row in rows]
    counts = ", ".join(f"{statuses.count(status)} {status}" for status in sorted(set(statuses)))
    times = [row.seconds for row in rows]
    return (
        f"{len(rows)} tables: {counts}; {sum(row.cycle_free is True for row in rows)} proven "
        f"cycle-free; median {median(times):.2f} s, worst {max(times):.2f} s; "
        f"at most {max(row.megabytes for row in rows)} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--wirings", action="store_true", help="pass NAME.wiring.csv with NAME.csv")
    parser.add_argument("flags", nargs="*")
    args = parser.parse_intermixed_args()
    writer = csv.DictWriter(sys.stdout, [f.name for f in fields(Measurement)], lineterminator="\n")
    writer.writeheader()
    rows = []
    for row in measure_folder(args.folder, args.flags, args.wirings):
        rows.append(row)
        writer.writerow(asdict(row))
        sys.stdout.flush()
    if not rows:
        sys.exit(f"{args.folder} has no table of targets")
    print(summarise(rows), file=sys.stderr)


if __name__ == "__main__":
    main()
