"""Experiments on tables that have a planted network: dense rules, unknown values, large jobs."""

import bisect
import itertools
import json
import random
from collections.abc import Iterator
from statistics import median
from typing import Any

import planted
from benchmark import TBN, run_process
from evidence import Rows, learn, mutant_table, write
from lab import Lab, markdown, printed_json

FLAGS = "--cycles", "allow", "--time-limit", "30"
DENSE_SIZES = [
    (10, 150),
    (15, 150),
    (15, 600),
    (20, 200),
    (20, 800),
    (25, 200),
    (30, 50),
    (30, 200),
]
DRAWS = 3
Network = dict[str, Any]


def listed(lab: Lab, network: Network, mutants: list[str]) -> dict[str, list[str]]:
    """All fixed points of each mutant, where the empty one is the wild type."""
    path = lab.scratch / "planted.json"
    path.write_text(json.dumps(network))
    found = {}
    for start in range(0, len(mutants), 100):
        asked = [f"--set={mutant}" for mutant in mutants[start : start + 100]]
        for condition in printed_json([TBN, "predict", str(path), *asked, "--json"])["conditions"]:
            if not condition["complete"]:
                raise RuntimeError(f"the fixed points of `{condition['mutant']}` were cut off")
            found[condition["mutant"]] = [state["state"] for state in condition["states"]]
    return found


def table_of(lab: Lab, network: Network) -> Rows:
    states = listed(lab, network, [""])[""]
    return [["state", *network["genes"]], *([f"s{at}", *state] for at, state in enumerate(states))]


def dense_table(lab: Lab, size: int, rows: int, seed: int) -> Rows:
    """The fixed points of weights from -3 to 3 between all genes, with balanced thresholds.

    The self-loops share a total weight, which is the least that gives so many `rows`.
    """
    draw = random.Random(f"dense/{size}/{rows}/{seed}")
    weights = [[draw.randint(-3, 3) for _ in range(size)] for _ in range(size)]

    def table(total: int) -> Rows:
        for gene in range(size):
            weights[gene][gene] = (total + gene) // size
        thresholds = [sum(column) // 2 + 1 for column in zip(*weights, strict=True)]
        return table_of(lab, planted.network_file(weights, thresholds))

    enough = next(total for total in itertools.count(0, size) if len(table(total)) > rows)
    totals = range(max(0, enough - size), enough + 1)
    return table(totals[bisect.bisect(totals, rows, key=lambda total: len(table(total)))])


def dense(lab: Lab) -> str:
    rows = []
    for size, wanted in DENSE_SIZES:
        tables = [dense_table(lab, size, wanted, seed) for seed in range(DRAWS)]
        files = [write(lab.scratch / f"{at}.csv", table) for at, table in enumerate(tables)]
        hinge = [learn(lab, file, *FLAGS, config='margin.loss = "hinge"')[0] for file in files]
        exact = [it for it in (learn(lab, file, *FLAGS) for file in files) if it[0]["exact"]]
        shares = [result["edges"] / size**2 for result, _, _ in exact]
        costs = [f"{median(it[1] for it in exact):.1f}", f"{median(shares):.0%}"] if exact else "––"
        counts = sum(result["exact"] for result in hinge), len(exact)
        sizes = size, median(len(table) - 1 for table in tables)
        rows.append([*sizes, *(f"{count}/{DRAWS}" for count in counts), *costs])
    header = ["genes", "rows", "exact with the hinge alone", "exact by default", "median s"]
    return markdown([*header, "share of all edges"], rows)


def sparse_networks(lab: Lab, size: int, rows: range) -> Iterator[tuple[Network, Rows]]:
    """Networks with one to three regulators a gene and so many fixed points, and their tables."""
    for seed in itertools.count():
        network = planted.random_network(size, 3, seed, balanced=True)
        if len(table := table_of(lab, network)) - 1 in rows:
            yield network, table


def unknown(lab: Lab) -> str:
    tables = [table for _, table in itertools.islice(sparse_networks(lab, 30, range(40, 200)), 10)]

    def learned(table: Rows, share: float) -> tuple[dict[str, Any], float, int]:
        draw, (header, *body) = random.Random(share), table
        holed = [[row[0], *("?" if draw.random() < share else v for v in row[1:])] for row in body]
        return learn(lab, write(lab.scratch / "t.csv", [header, *holed]), *FLAGS)

    found = {share: [learned(table, share) for table in tables] for share in (0, 0.05, 0.15, 0.3)}
    rows = []
    for share, results in found.items():
        pairs = zip(results, found[0], strict=True)
        ratios = [it[0]["edges"] / whole[0]["edges"] for it, whole in pairs if it[0]["exact"]]
        figures = f"{median(ratios):.2f}", f"{max(ratios):.2f}"
        seconds = f"{median(result[1] for result in results):.1f}"
        rows.append([f"{share:.0%}", f"{len(ratios)}/{len(tables)}", *figures, seconds])
    header = ["values unknown", "exact", "median edges over the whole table's", "worst", "median s"]
    return markdown(header, rows)


def with_mutants(lab: Lab, network: Network, table: Rows, count: int) -> list[str]:
    """The arguments of `learn` for so many mutants of three genes."""
    triples = itertools.combinations(network["genes"], 3)
    mutants = [
        " ".join(f"{gene}={value}" for gene, value in zip(genes, values, strict=True))
        for genes, values in itertools.product(triples, itertools.product("01", repeat=3))
    ]
    states = listed(lab, network, random.Random(0).sample(mutants, count))
    return [write(lab.scratch / "t.csv", mutant_table(table, states))]


def with_prior(lab: Lab, network: Network, table: Rows, count: int) -> list[str]:
    """The arguments of `learn` for a prior of so many edges: the true ones, and random others."""
    genes, draw = network["genes"], random.Random(0)
    pairs = list(itertools.product(range(len(genes)), repeat=2))
    draw.shuffle(pairs)
    pairs.sort(key=lambda pair: not network["weights"][pair[0]][pair[1]])
    edges = [
        [genes[a], genes[b], "+" if (network["weights"][a][b] or draw.choice([-1, 1])) > 0 else "-"]
        for a, b in pairs[:count]
    ]
    prior = write(lab.scratch / "p.csv", [["source", "target", "sign"], *edges])
    return [write(lab.scratch / "t.csv", table), "--prior", prior]


def tenfold(lab: Lab) -> str:
    jobs = [
        ("mutants, on 30 genes", with_mutants, 30, (100, 500, 1000, 5000)),
        ("edges of a prior, on 60 genes", with_prior, 60, (150, 1500)),
    ]
    rows = []
    for name, arguments, size, counts in jobs:
        cases = list(itertools.islice(sparse_networks(lab, size, range(6, 13)), DRAWS))
        for count in counts:
            found = [learn(lab, *arguments(lab, *case, count), *FLAGS) for case in cases]
            times = [result[1] for result in found]
            exact = f"{sum(result[0]['exact'] for result in found)}/{DRAWS}"
            costs = f"{median(times):.1f}", f"{max(times):.1f}", max(it[2] for it in found)
            rows.append([f"{count} {name}", exact, *costs])
    for count in 100, 1000:
        values = ",".join(map(str, range(count)))
        flags = "--example", "fos-grn", "--parameter", "seed", "--values", values, "--runs", "2"
        command = lab.command("sweep", *flags, config="paper.epochs = 100")
        tries = [run_process(command) for _ in range(DRAWS)]
        times = [cost.seconds for cost in tries]
        costs = f"{median(times):.1f}", f"{max(times):.1f}", max(it.megabytes for it in tries)
        rows.append([f"{count} values of a sweep, each 2 runs of 100 epochs", "–", *costs])
    return markdown(["job", "exact", "median s", "worst s", "most MB"], rows)
