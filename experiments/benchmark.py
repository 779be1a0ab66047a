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
import time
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


def measure(table: Path, flags: list[str]) -> Measurement | None:
    """None if tbn refuses the file, in which case its message goes to standard error."""
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+") as messages:
        command = [TBN, "learn", str(table), "--out", scratch, *flags]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=messages)
        _, wait_status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(wait_status)
        if process.returncode not in (0, 1):
            messages.seek(0)
            if process.returncode != BAD_INPUT:
                raise RuntimeError(f"tbn ended with status {process.returncode}: {messages.read()}")
            print(f"skipped: {messages.read()}", end="", file=sys.stderr)
            return None
        result = json.loads(Path(scratch, "learn.json").read_text())
    best = next((run for run in result["runs"] if run["run"] == result["best_run"]), {})
    return Measurement(
        table=table.stem,
        genes=len(result["genes"]) if best else None,
        targets=result["matched"] + result["missing"] if best else None,
        status=result["status"],
        cycle_free=result.get("cycle_free"),
        cycle_share=result.get("cycle_share"),
        trained_edges=best.get("trained_edges"),
        rounded_edges=best.get("rounded_edges"),
        edges=best.get("edges"),
        seconds=round(seconds, 2),
        megabytes=usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10),
    )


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
    for table in sorted(args.folder.iterdir()):
        if table.suffix.lower() not in TABLES or table.stem.endswith(".wiring"):
            continue
        wiring = ["--wiring", str(table.with_suffix(".wiring.csv"))] if args.wirings else []
        if row := measure(table, [*wiring, *args.flags]):
            rows.append(row)
            writer.writerow(asdict(row))
            sys.stdout.flush()
    if not rows:
        sys.exit(f"{args.folder} has no table of targets")
    print(summarise(rows), file=sys.stderr)


if __name__ == "__main__":
    main()
