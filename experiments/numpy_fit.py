"""The runs of `tbn fit` in NumPy, as a yardstick for speed: the same model, steps and optimiser.

It takes the `inputs` folder of a fit, trains as many runs in 32-bit floats, and prints the seconds
that the training took and the ensemble's mean squared error. NumPy has no autodiff, so the backward
pass is written out.
"""

import csv
import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

RUNS, EPOCHS, RATE, STEPS, SETTLING, RESTART_EVERY = 12, 100, 0.22, 4, 10, 10
SHARE, FLOOR, PRIOR_L2, FORBIDDEN = 0.8, 0.02, 0.01, 1e30
# Each is a gain, the L2 and the L1 strength of an added edge, the share of such edges that are
# candidates, and whether they may point upstream.
VARIANTS = [
    (2.3, 0.05, 0.45, 0.6, False),
    (2.2, 0.05, 0.4, 0.25, True),
    (2.1, 0.02, 0.15, 0.7, False),
]


@dataclass
class Data:
    """Arrays of conditions by genes, and the prior's signs as sources by targets."""

    signs: Floats
    start: Floats
    moved: Floats
    measured: Floats


def read(folder: Path) -> Data:
    header, *rows = csv.reader((folder / "levels.csv").read_text().splitlines())
    _, *edges = csv.reader((folder / "prior.csv").read_text().splitlines())
    genes = sorted({gene for edge in edges for gene in edge[:2]} | set(header[2:]))
    signs = np.zeros((len(genes), len(genes)), np.float32)
    for source, target, sign in edges:
        signs[genes.index(source), genes.index(target)] = -1 if sign == "-" else 1
    start, moved, measured = (
        np.full((len(rows), len(genes)), value, np.float32) for value in (0.5, SHARE, np.nan)
    )
    for at, (_, mutant, *levels) in enumerate(rows):
        for held in mutant.split():
            start[at, genes.index(held[:-2])], moved[at, genes.index(held[:-2])] = int(held[-1]), 0
        for gene, level in zip(header[2:], levels, strict=True):
            measured[at, genes.index(gene)] = np.nan if level == "?" else float(level)
    return Data(signs, start, moved, measured)


def run(
    data: Data, levels: Floats, w: Floats, b: Floats, steps: int
) -> list[tuple[Floats, Floats]]:
    """Each step's response, and the levels after it."""
    trace, kept = [], 1 - data.moved
    for _ in range(steps):
        response = 1 / (1 + np.exp(-np.maximum(levels @ w + b, -80)))
        levels = response * data.moved + levels * kept
        trace.append((response, levels))
    return trace


def slopes(data: Data, first: Floats, w: Floats, b: Floats) -> tuple[Floats, Floats, Floats]:
    """The levels that one epoch reaches, and the cross-entropy's slopes along W and b."""
    trace = run(data, first, w, b, STEPS)
    chance = FLOOR + (1 - 2 * FLOOR) * trace[-1][1]
    back = np.nan_to_num((1 - 2 * FLOOR) * (chance - data.measured) / (chance * (1 - chance)))
    along_w, along_b = np.zeros_like(w), np.zeros_like(b)
    for step in reversed(range(STEPS)):
        response, before = trace[step][0], trace[step - 1][1] if step else first
        along_sums = back * data.moved * response * (1 - response)
        along_w += before.T @ along_sums
        along_b += along_sums.sum(axis=0)
        if step:
            back = back * (1 - data.moved) + along_sums @ w.T
    return trace[-1][1], along_w, along_b


def depths(signs: Floats) -> Floats:
    """The fewest edges that lead to each gene from one without regulators."""
    regulates = (signs != 0) & ~np.eye(len(signs), dtype=bool)
    depth = np.where(regulates.any(axis=0), len(signs), 0)
    for _ in signs:
        depth = np.minimum(depth, np.where(regulates, depth[:, None] + 1, len(signs)).min(axis=0))
    return depth.astype(np.float32)


def train(data: Data, seed: int) -> tuple[Floats, Floats]:
    gain, added_l2, cost, offered, adds_feedback = VARIANTS[seed % len(VARIANTS)]
    draw, signs, genes = np.random.default_rng(seed), data.signs, len(data.signs)
    activators, inhibitors = (signs > 0).sum(axis=0), (signs < 0).sum(axis=0)
    strength = np.where(signs < 0, 0.6 * np.clip(activators, 1, 8), 1)
    w0 = (2 * gain * signs * strength).astype(np.float32)
    is_treated = (data.moved == 0).any(axis=0)
    b0 = np.where((activators == 0) & (inhibitors > 0), gain, -gain).astype(np.float32)
    chance = np.where(is_treated, offered, min(offered, 64 / genes))[:, None]
    is_offered = (draw.random(signs.shape) < chance) & (signs == 0) & ~np.eye(genes, dtype=bool)
    depth = depths(signs) + draw.random(genes)
    is_offered &= (depth[:, None] < depth) | adds_feedback
    up, down = (
        np.where(signs == side, 0, np.where(is_offered, cost, FORBIDDEN)).astype(np.float32)
        for side in (1, -1)
    )
    l2 = np.where(signs == 0, added_l2, PRIOR_L2).astype(np.float32)
    w = w0 + 0.7 * draw.standard_normal(signs.shape, np.float32) * np.abs(signs)
    b = b0 + 0.7 * draw.standard_normal(genes, np.float32)

    means, squares = [np.zeros_like(w), np.zeros_like(b)], [np.zeros_like(w), np.zeros_like(b)]
    levels = data.start
    for epoch in range(EPOCHS):
        if epoch % RESTART_EVERY == 0:
            levels = run(data, data.start, w, b, SETTLING)[-1][1]
        levels, along_w, along_b = slopes(data, levels, w, b)
        along = [along_w + 2 * l2 * (w - w0), along_b + 2 * PRIOR_L2 * (b - b0)]
        rate = RATE * min(1, (EPOCHS - epoch) / (EPOCHS // 4 + 1))
        for value, slope, mean, square in zip((w, b), along, means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.001 * (slope * slope - square)
            size = np.sqrt(square / (1 - 0.999 ** (epoch + 1))) + 1e-5
            value -= rate / (1 - 0.9 ** (epoch + 1)) * mean / size
        w[:] = np.maximum(w - rate * up, 0) + np.minimum(w + rate * down, 0)
    return w, b


def main() -> None:
    data, start = read(Path(sys.argv[1])), time.perf_counter()
    networks = [train(data, seed) for seed in range(RUNS)]
    seconds = time.perf_counter() - start
    levels = np.mean([run(data, data.start, w, b, 100)[-1][1] for w, b in networks], axis=0)
    print(
        json.dumps({"seconds": seconds, "error": float(np.nanmean((levels - data.measured) ** 2))})
    )


if __name__ == "__main__":
    main()
