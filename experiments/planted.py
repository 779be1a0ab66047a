"""Writes the fixed points of random sparse threshold networks as tables of targets.

Each gene has from one to `--regulators` regulators with weights of 1 or 2, two thirds of them
activating, and a threshold that it can both reach and miss. Four genes are inputs. So an exact
sparse network exists for every table. A network is passed over unless it has 8 to 200 fixed points
in which at least a quarter of the genes vary. The environment variable TBN names the program.
"""

import argparse
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmark import TBN

INPUTS = 4
FIXED_POINTS = range(8, 201)


def random_network(
    size: int, regulators: int, seed: int, balanced: bool = False
) -> dict[str, object]:
    """If `balanced`, each threshold is in the middle of its gene's range, not anywhere in it."""
    rng = random.Random(f"{size}/{seed}")
    weights = [[0] * size for _ in range(size)]
    thresholds = [1] * size
    for gene in range(size):
        if gene < INPUTS:
            weights[gene][gene] = 1
            continue
        count = rng.randint(1, regulators)
        inputs = [rng.choice([1, 2]) * rng.choice([1, 1, -1]) for _ in range(count)]
        for source, weight in zip(rng.sample(range(size), count), inputs, strict=True):
            weights[source][gene] = weight
        least = sum(weight for weight in inputs if weight < 0)
        most = sum(weight for weight in inputs if weight > 0)
        # Drawn even if unused, so that both kinds of network get the same weights.
        anywhere = rng.randint(least + 1, most)
        thresholds[gene] = (least + most) // 2 + 1 if balanced else anywhere
    return network_file(weights, thresholds)


def network_file(weights: list[list[int]], thresholds: list[int]) -> dict[str, object]:
    return {
        "format": "tbn-network",
        "version": 1,
        "genes": [f"g{gene}" for gene in range(len(thresholds))],
        "weights": weights,
        "thresholds": thresholds,
    }


def fixed_points(network: dict[str, object]) -> list[str]:
    """The states, in gene order; none if there are none or far too many."""
    with tempfile.TemporaryDirectory() as scratch:
        weights, rules = Path(scratch, "network.json"), Path(scratch, "rules.bnet")
        weights.write_text(json.dumps(network))
        rules.write_bytes(subprocess.check_output([TBN, "export", weights, "--format", "bnet"]))
        done = subprocess.run([TBN, "targets", rules], capture_output=True, text=True, check=False)
    if done.returncode != 0 and not re.search("has (no|more than \\d+) fixed points", done.stderr):
        sys.exit(done.stderr)
    return ["".join(line.split(",")[1:]) for line in done.stdout.splitlines()[1:]]


def is_usable(states: list[str]) -> bool:
    varying = sum(len(set(values)) > 1 for values in zip(*states, strict=True))
    return len(states) in FIXED_POINTS and 4 * varying >= len(states[0])


def write_tables(folder: Path, sizes: list[int], count: int, regulators: int) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for size in sizes:
        networks = (random_network(size, regulators, seed) for seed in itertools.count())
        tables = enumerate(map(fixed_points, networks))
        usable = ((seed, states) for seed, states in tables if is_usable(states))
        for seed, states in itertools.islice(usable, count):
            lines = [",".join(["state", *(f"g{gene}" for gene in range(size))])]
            lines += [",".join([f"s{number}", *state]) for number, state in enumerate(states, 1)]
            paths.append(folder / f"planted-{size:04}-{seed}.csv")
            paths[-1].write_text("\n".join(lines) + "\n")
    return paths


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write the tables")
    parser.add_argument("--sizes", default="100,300,1000", help="numbers of genes")
    parser.add_argument("--count", type=int, default=3, help="tables of each size")
    parser.add_argument("--regulators", type=int, default=3, help="the most of one gene")
    args = parser.parse_args()
    write_tables(args.folder, list(map(int, args.sizes.split(","))), args.count, args.regulators)


if __name__ == "__main__":
    main()
