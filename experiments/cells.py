"""Scores the screen of single cells against real knock-outs, beside differential expression."""

import subprocess
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from statistics import mean

import numpy as np
from benchmark import TBN
from evidence import read, write
from lab import Lab, markdown, printed_json
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# The share of networks in which the knock-out of a gene disrupts a cell type.
Shares = dict[tuple[str, str], float]

GENE_COUNTS = (20, 30, 40, 60, 80)
SEEDS = (0, 1, 2)
RUNS = 16
# The tables of the bagged ensemble, among which those runs are divided.
TABLES = 8
RESAMPLES = 2000


def auc(scores: Floats, is_hit: NDArray[np.bool_]) -> float:
    """The chance that a hit scores above another knock-out, with a tie counted as half."""
    return float((np.sign(scores[is_hit, None] - scores[None, ~is_hit]).mean() + 1) / 2)


class Tissue:
    """Cells with their types, a prior, a lineage, and what each tested knock-out does."""

    def __init__(self, folder: Path, lab: Lab) -> None:
        self.folder, self.lab = folder, lab
        header, *rows = read(folder / "cells.csv")
        self.genes = header[2:]
        self.types = np.array([row[1] for row in rows])
        self.values: Floats = np.array([row[2:] for row in rows], dtype=float)
        self.knockouts = read(folder / "knockouts.csv")[1:]

    def table(self, genes: int, cells: str | None = None) -> list[list[str]]:
        flags = ["--by", "cell_type", "--top", str(genes), "--prior", self.folder / "prior.csv"]
        command = [TBN, "cells", cells or self.folder / "cells.csv", *flags]
        printed = subprocess.run(
            list(map(str, command)), capture_output=True, text=True, check=True
        )
        return [line.split(",") for line in printed.stdout.splitlines()]

    def screen(self, table: list[list[str]], runs: int, seed: int) -> Shares:
        path = write(self.lab.scratch / "types.csv", table)
        files = ["--prior", self.folder / "prior.csv", "--paths", self.folder / "paths.csv"]
        flags = ["--runs", runs, "--seed", seed, "--time-limit", 60]
        self.lab.run("learn", *map(str, [path, *files, *flags]))
        knockouts = [word for gene in table[0][1:] for word in ("--set", f"{gene}=0")]
        conditions = printed_json([TBN, "predict", str(self.lab.out), *knockouts, "--json"])
        return {
            (condition["mutant"].removesuffix("=0"), fate["name"]): fate["disrupted"]
            for condition in conditions["conditions"]
            for fate in condition["cell_types"]
        }

    def resampled_table(self, genes: int, draw: np.random.Generator) -> list[list[str]]:
        """That of a bootstrap sample of the cells, with up to half as many genes again, and with
        each gene's thresholds drawn from around the thirds of its range."""
        drawn = draw.integers(len(self.types), size=len(self.types))
        types, values = self.types[drawn], self.values[drawn]
        rows = [[label, *map(str, row)] for label, row in zip(types, values, strict=True)]
        cells = write(self.lab.scratch / "resampled.csv", [["cell_type", *self.genes], *rows])
        header, *table = self.table(int(genes * draw.uniform(1, 1.5)), cells)
        columns = [self.genes.index(gene) for gene in header[1:]]
        means = np.array([values[types == row[0]][:, columns].mean(axis=0) for row in table])
        places = (means - means.min(axis=0)) / np.ptp(means, axis=0)
        low = draw.uniform(0.2, 0.45, len(columns))
        spelled = np.where(places < low, "0", np.where(places > low + 1 / 3, "1", "?"))
        return [header, *([row[0], *own] for row, own in zip(table, spelled, strict=True))]

    def bagged_screen(self, genes: int, seed: int) -> Shares:
        draw, shares = np.random.default_rng(seed), defaultdict(list)
        for _ in range(TABLES):
            for key, share in self.screen(
                self.resampled_table(genes, draw), RUNS // TABLES, seed
            ).items():
                shares[key].append(share)
        return {key: mean(own) for key, own in shares.items()}

    def welch_t(self, gene: str, types: Iterable[str]) -> float:
        inside = np.isin(self.types, list(types))
        sides = [self.values[side, self.genes.index(gene)] for side in (inside, ~inside)]
        error = np.sqrt(sum(side.var(ddof=1) / len(side) for side in sides))
        return float((sides[0].mean() - sides[1].mean()) / error)

    def row(self, genes: int) -> list[object]:
        table = self.table(genes)
        tested = [
            (g, types.split(), hit == "1") for g, types, hit in self.knockouts if g in table[0]
        ]
        is_hit = np.array([hit for _, _, hit in tested])
        baseline = np.array([self.welch_t(gene, types) for gene, types, _ in tested])

        def scores(shares: Shares) -> Floats:
            return np.array([mean(shares.get((g, t), 0) for t in types) for g, types, _ in tested])

        def figures(screens: list[Floats]) -> list[str]:
            """The AUC over the seeds, and its lead with a paired bootstrap over the genes."""
            names = np.array([gene for gene, _, _ in tested])
            groups = [np.flatnonzero(names == gene) for gene in sorted(set(names))]
            draw, leads = np.random.default_rng(0), []
            for _ in range(RESAMPLES):
                rows = np.concatenate(
                    [groups[k] for k in draw.integers(len(groups), size=len(groups))]
                )
                if 0 < is_hit[rows].sum() < len(rows):
                    ours = mean(auc(screen[rows], is_hit[rows]) for screen in screens)
                    leads.append(ours - auc(baseline[rows], is_hit[rows]))
            aucs, (low, high) = (
                [auc(it, is_hit) for it in screens],
                np.percentile(leads, [2.5, 97.5]),
            )
            return [
                f"{mean(aucs):.2f} ({min(aucs):.2f} to {max(aucs):.2f})",
                f"{mean(aucs) - auc(baseline, is_hit):+.2f} ({low:+.2f} to {high:+.2f})",
            ]

        plain = figures([scores(self.screen(table, RUNS, seed)) for seed in SEEDS])
        bagged = figures([scores(self.bagged_screen(genes, seed)) for seed in SEEDS])
        counts = [self.folder.name, len(table[0]) - 1, f"{is_hit.sum()}/{len(tested)}"]
        return [*counts, f"{auc(baseline, is_hit):.2f}", *plain, *bagged]


def knockouts(lab: Lab) -> str | None:
    if lab.cells is None:
        return None
    tissues = (Tissue(folder, lab) for folder in sorted(lab.cells.iterdir()))
    header = ["data", "genes", "hits", "differential expression", "screen", "its lead"]
    rows = (tissue.row(genes) for tissue in tissues for genes in GENE_COUNTS)
    return markdown([*header, "bagged screen", "its lead"], rows)
