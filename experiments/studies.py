"""Scores `fit` on published studies, in their own folds, beside ridge regression in NumPy."""

import math
from pathlib import Path
from statistics import correlation, geometric_mean, mean

import numpy as np
from benchmark import TBN
from evidence import Rows, read, write
from lab import Lab, markdown, printed_json
from measured import fit
from numpy.typing import NDArray

Floats = NDArray[np.float64]

PENALTIES = np.logspace(-3, 3, 13)
# The fold of the rows that are always trained on.
NEVER = "never"
PEERS = {
    "ligand-screen": "LEMBAS: 0.0318 and r = 0.796, in 2 h",
    "melanoma": "CellBox: r = 0.927, in 15 min",
}


class Study:
    """A table of `state`, `mutant`, perhaps `time`, and readouts."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.header, *self.rows = read(folder / "experiments.csv")
        first = 3 if self.header[2] == "time" else 2
        self.readouts = self.header[first:]
        self.times = np.array([float(row[2]) if first == 3 else 0 for row in self.rows])
        cells = [[cell.replace("?", "nan") for cell in row[first:]] for row in self.rows]
        self.levels: Floats = np.array(cells, dtype=float)
        fold_of = {row[0]: row[1] for row in read(folder / "folds.csv")}
        self.folds = np.array([fold_of[row[0]] for row in self.rows])

    def design(self) -> Floats:
        """A column for each stimulus's dose, and for each value at which another gene is held."""
        held = [dict(word.split("=") for word in row[1].split()) for row in self.rows]
        stimuli = sorted(set(held[0]).intersection(*held))
        others = sorted({pair for row in held for pair in row.items() if pair[0] not in stimuli})
        rows = [
            [row[g] for g in stimuli] + [int(row.get(g) == v) for g, v in others] for row in held
        ]
        return np.array(rows, dtype=float)

    def ridge(self, is_training: NDArray[np.bool_]) -> Floats:
        """Every level by ridge regression, with the one penalty that leave-one-out prefers."""
        design = self.design()
        # A large constant in the kernel is an intercept without a penalty.
        kernel = design @ design.T + 1e4
        predicted = np.full((len(PENALTIES), *self.levels.shape), 0.5)
        errors = np.zeros(len(PENALTIES))
        for time in set(self.times):
            for column, levels in enumerate(self.levels.T):
                now = self.times == time
                known = now & is_training & ~np.isnan(levels)
                for at, penalty in enumerate(PENALTIES if known.sum() > 1 else []):
                    inverse = np.linalg.inv(kernel[known][:, known] + penalty * np.eye(known.sum()))
                    weights = inverse @ levels[known]
                    predicted[at, now, column] = kernel[now][:, known] @ weights
                    errors[at] += np.sum((weights / inverse.diagonal()) ** 2)
        best: Floats = predicted[errors.argmin()].clip(0, 1)
        return best

    def predict(self, lab: Lab, asked: Rows) -> Floats:
        """The level and the ends of the interval of each readout of the rows `asked`."""
        mutants = sorted({row[1] for row in asked})
        command = [TBN, "predict", str(lab.out), "--json", *(f"--set={it}" for it in mutants)]
        answers = dict(zip(mutants, printed_json(command)["conditions"], strict=True))
        points = []
        for row in asked:
            course = answers[row[1]].get("course", [])
            points.append(next((p for p in course if p["time"] == float(row[2])), answers[row[1]]))
        return np.array(
            [[[p["levels"][g], *p["interval"][g]] for g in self.readouts] for p in points]
        )

    def correlation(self, predicted: Floats) -> float:
        """Pearson's r over all levels, in the units of `ranges.csv` if there is one."""
        least, greatest = np.zeros(len(self.readouts)), np.ones(len(self.readouts))
        if (ranges := self.folder / "ranges.csv").exists():
            least, greatest = np.array([row[1:] for row in read(ranges)[1:]], dtype=float).T
        known = ~np.isnan(predicted + self.levels)
        both = [(least + (greatest - least) * it)[known] for it in (predicted, self.levels)]
        return correlation(both[0].tolist(), both[1].tolist())


def score(lab: Lab, study: Study) -> tuple[list[object], float, float]:
    """The study's row of the table, its error over ridge regression's, and its coverage."""
    own = np.full((*study.levels.shape, 3), math.nan)
    ridge, shares, times = np.full(study.levels.shape, math.nan), [], []
    for fold in sorted(set(study.folds) - {NEVER}):
        is_training = study.folds != fold
        training = [row for row, trains in zip(study.rows, is_training, strict=True) if trains]
        table = write(lab.scratch / "training.csv", [study.header, *training])
        result, seconds, _ = fit(lab, table, "--prior", str(study.folder / "prior.csv"))
        own[~is_training] = study.predict(lab, [row for row in study.rows if row not in training])
        ridge[~is_training] = study.ridge(is_training)[~is_training]
        shares.append(1 - result["ridge_share"])
        times.append(seconds)
    level, low, high = own.transpose(2, 0, 1)
    error, baseline = (float(np.nanmean((it - study.levels) ** 2)) for it in (level, ridge))
    known = ~np.isnan(level + study.levels)
    coverage = float(((low <= study.levels) & (study.levels <= high))[known].mean())
    genes = len(result["genes"])
    name, conditions = study.folder.name, len({row[1] for row in study.rows})
    row: list[object] = [name, genes, conditions, len(set(study.times))]
    row += [f"{error:.4f}", f"{baseline:.4f}", f"{study.correlation(level):.3f}"]
    row += [f"{mean(shares):.0%}", f"{coverage:.0%}", f"{max(times):.1f}", PEERS.get(name, "")]
    return row, error / baseline, coverage


def levels(lab: Lab) -> str | None:
    if lab.measured is None:
        return None
    tables = sorted(lab.measured.glob("*/experiments.csv"))
    rows, ratios, coverages = zip(*(score(lab, Study(t.parent)) for t in tables), strict=True)
    header = ["data", "genes", "conditions", "times", "error", "ridge's", "r", "networks' share"]
    header += ["coverage", "seconds a fit", "published"]
    return (
        f"{markdown(header, rows)}\n\nThe geometric mean is {geometric_mean(ratios):.2f} of ridge"
        f" regression's error, and the mean coverage {mean(coverages):.0%}."
    )
