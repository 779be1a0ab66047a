"""Asks BoNesis for one Boolean network that fits a table inside a wiring.

Usage: peer.py TABLE WIRING forbid|allow-in-mutants|allow [PATHS]. The exit status is 0 if it finds
one, and it prints the seconds that it took once loaded.
Its rules are any monotone functions, and it is asked for less than tbn: no absent rows, no required
edges, and where other fixed points are forbidden, only that each of them matches some row.
"""

import csv
import sys
import time
from collections import defaultdict
from itertools import combinations
from pathlib import Path

import bonesis  # type: ignore[import-untyped, import-not-found, unused-ignore]


def main(table: Path, wiring: Path, spurious: str, paths: list[dict[str, str]]) -> bool:
    rows = [row for row in csv.DictReader(table.open()) if row.get("expect") != "absent"]
    genes = [key for key in rows[0] if key not in ("state", "mutant", "expect")]
    signs = {"+": 1, "-": -1, "?": 0}
    edges = [
        (edge["source"], edge["target"], {"sign": signs[edge["sign"]]})
        for edge in csv.DictReader(wiring.open())
    ]
    regulated = {edge[1] for edge in edges}
    edges += [(gene, gene, {"sign": 1}) for gene in genes if gene not in regulated]
    observations, conditions = {}, defaultdict(list)
    for number, row in enumerate(rows):
        observations[f"r{number}"] = {gene: int(row[gene]) for gene in genes if row[gene] != "?"}
        conditions[row.get("mutant", "")].append(f"r{number}")

    problem = bonesis.BoNesis(bonesis.InfluenceGraph(edges), observations)
    for mutant, names in conditions.items():
        held = {word[:-2]: int(word[-1]) for word in mutant.split()}
        with problem.mutant(held) as scope:
            fixed = [name for name in names if rows[int(name[1:])].get("expect") != "transient"]
            states = {name: ~scope.obs(name) for name in names}
            states |= {name: scope.fixed(states[name]) for name in fixed}
            for one, other in combinations([states[name] for name in fixed], 2):
                _ = one != other
            if spurious == "forbid" or (spurious == "allow-in-mutants" and not held):
                scope.all_fixpoints({scope.obs(name) for name in fixed})
            labels = {rows[int(name[1:])]["state"]: name for name in names}
            only = defaultdict(set)
            for path in (path for path in paths if path["from"] in labels):
                start, end = labels[path["from"]], labels[path["to"]]
                origin = ~scope.obs(start)
                _ = origin / states[end] if path["expect"] == "no" else origin >= states[end]
                if path["expect"] == "only":
                    only[start].add(scope.obs(end))
            for start, ends in only.items():
                _ = ~scope.obs(start) >> "fixpoints" ^ ends
    return next(iter(problem.boolean_networks(limit=1)), None) is not None


if __name__ == "__main__":
    routes = [row for file in sys.argv[4:] for row in csv.DictReader(Path(file).open())]
    began = time.perf_counter()
    is_found = main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], routes)
    print(time.perf_counter() - began)
    sys.exit(0 if is_found else 1)
