"""Traced functions against NumPy itself, and the recipes of the manual against their wishes."""

import re
import shlex
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import tbn

pytestmark = pytest.mark.filterwarnings("ignore::tbn.TbnWarning")

ROOT = Path(__file__).parents[2]
CELLS = pd.DataFrame([[1, 0, 1], [0, 1, 0]], index=["x", "y"], columns=["A", "B", "it's"])
COSTS = pd.DataFrame(np.arange(9).reshape(3, 3) / 4, CELLS.columns, CELLS.columns)
BRIEF = {"method": "paper", "paper": {"epochs": 2, "init_std": 1}}


def accumulated(m):
    total = 0
    for power in 1, 2, 3:
        total += np.abs(m.W**power).mean()
    return total


@pytest.mark.parametrize(
    "function",
    [
        accumulated,
        lambda m: (1 - (m.W - (m.b - m.W.T))).sum() / (2 * m.n) / m.W.std(),
        lambda m: ((-m.W) ** 2).sum() - -(m.W**2).max() + ((m.W**2) ** 1.5).max() ** -0.5,
        lambda m: ((-2) ** np.float32(2) * 2**m.b).sum() + np.int64(3) * m.b[-1],
        lambda m: np.linalg.norm(m.W, axis=1).sum() + np.linalg.norm(m.W * m.costs),
        lambda m: np.linalg.norm(m.W, 1, 0) @ np.clip(m.W, -0.5, 0.5).dot(np.sign(m.b)),
        lambda m: np.trace(np.linalg.matrix_power(m.eye + np.square(m.W) / m.n, 3)),
        lambda m: (m.W * (((m.W > 0) + (m.W > -1)) & ~(m.costs == 1))).sum(),
        lambda m: np.linalg.matrix_power(m.W > -9, 2).sum() + ((m.W > -9) @ (m.b > -9)).sum(),
        lambda m: np.where(m.W > 0, m.W, -2).sum() + np.where(m.costs, 1, m.b > 0).sum(),
        lambda m: (m.W - m.W.mean(1, keepdims=True) * m.b[:, None]).var(axis=0).max(),
        lambda m: sum([np.tanh(m.targets @ m.W + m.b).mean(), np.diag(m.W).sum()]),
    ],
)
def test_a_traced_function_has_the_value_that_numpy_gives_it(function):
    arrays = {"costs": COSTS.iloc[::-1, ::-1]}
    learned = tbn.learn(CELLS, terms={"mine": (0.001, function)}, arrays=arrays, config=BRIEF)
    network = learned.network
    values = SimpleNamespace(
        W=network.weights.to_numpy(),
        b=-network.thresholds.to_numpy(),
        n=3,
        eye=np.eye(3),
        targets=CELLS.to_numpy(),
        costs=COSTS.to_numpy(),
    )
    assert learned.runs.term_mine[0] == pytest.approx(function(values), rel=1e-4)


def test_a_function_is_saved_as_the_formula_that_one_would_write(tmp_path):
    def function(m):
        return m.relu(1 - m.W["A", "it's"]) + m.step(m.state("x"), k=2).sum()

    tbn.learn(CELLS, terms={"mine": (0.5, function)}, config=BRIEF, out=tmp_path)
    formula = r"relu(1 - W['A', 'it\'s']) + sum(step(state('x'), k=2))"
    tbn.learn(CELLS, terms={"mine": (0.5, formula)}, config=BRIEF, out=tmp_path / "written")
    assert (tmp_path / "config.toml").read_text() == (tmp_path / "written/config.toml").read_text()


def doubling(m):
    x = m.W
    for _ in range(100):
        x = x + x
    return x.sum()


@pytest.mark.parametrize(
    ("term", "words"),
    [
        (lambda m: m.W.sum() if m.b.sum() > 0 else 0, "in place of `if`"),
        (lambda m: max(m.W.sum(), 0), "not known until training"),
        (lambda m: np.sum([m.b["A"], m.b["B"]]), "not known until training"),
        (lambda m: np.eye(m.n).sum(), "not known until training"),
        (lambda m: np.linalg.svd(m.W)[1][0], "no `svd`"),
        (lambda m: np.add.reduce(m.b), "no `add`"),
        (lambda m: m.W.shape[0], "m.n"),
        (lambda m: (COSTS - m.W).sum(), "`arrays`"),
        (lambda m: (np.ones(3) * m.b).sum(), "`arrays`"),
        (lambda m: m.W[1:].sum(), "slice"),
        (lambda m: m.W.sum() * np.nan, "nan"),
        (lambda m: 3.0, "does not depend on the network"),
        (doubling, "20000 letters"),
        (lambda m: m.w.sum(), "The nearest is `W`"),
        (lambda m: m.W.sum(dtype=None), "cannot take this argument"),
        (("sum(W)", 2), "weight"),
        ((np.inf, "sum(W)"), "weight"),
    ],
)
def test_what_cannot_be_traced_is_refused_by_the_terms_name(term, words):
    with pytest.raises(ValueError, match=f"`odd`.*{words}"):
        tbn.learn(CELLS, terms={"odd": term})


def test_each_form_of_an_array_has_the_same_numbers(tmp_path):
    def value(formula, array):
        learned = tbn.learn(CELLS, terms={"a": formula}, arrays={"x": array}, config=BRIEF)
        return learned.runs.term_a[0]

    COSTS.to_csv(tmp_path / "costs.csv")
    by_target = COSTS.T.rename_axis(index="target")
    network = tbn.Network(COSTS, [0, 0, 0])
    for array in COSTS, by_target, COSTS.to_dict("index"), network, tmp_path / "costs.csv":
        assert value("x['A', 'B']", array) == 0.25
    for array in COSTS["B"], COSTS["B"].to_dict(), COSTS[["B"]]:
        assert value("x['B']", array) == 1
    with pytest.raises(ValueError, match="`x` must have the genes' names"):
        value("sum(x)", COSTS.to_numpy())


def test_a_sweep_has_each_terms_mean_and_each_best_network():
    terms = {"l2": lambda m: (m.W**2).mean()}
    swept = tbn.sweep(CELLS, terms=terms, parameter="terms.l2.weight", values=[0, 1], runs=3)
    assert np.allclose(swept.table.term_l2, swept.runs.term_l2.groupby(level=0).mean())
    best = (swept.networks[1].weights ** 2).to_numpy().mean()
    assert best == pytest.approx(swept.runs.loc[1].term_l2.min(), rel=1e-4)


def on_loops(weights):
    paths = np.linalg.matrix_power((weights != 0) + np.eye(len(weights)), len(weights)) > 0
    return ((paths & paths.T).sum(axis=1) > 1).sum()


def earlier():
    return tbn.Network.load("earlier").weights


KNOWN = [("LFY", "AP1", 1), ("AG", "AP1", -1), ("TFL1", "LFY", -1), ("UFO", "AP3", 1)]
# What each recipe's wish wants less of, in a network and its weights.
WISHES = {
    "known": lambda _, w: sum(np.sign(w.loc[a, b]) != sign for a, b, sign in KNOWN),
    "hubs": lambda _, w: (w != 0).any(axis=1).sum(),
    "inhibition": lambda _, w: (w < 0).sum().sum(),
    "self_loops": lambda _, w: np.count_nonzero(np.diag(w)),
    "feedback": lambda _, w: on_loops(w.to_numpy()),
    "near": lambda _, w: (np.sign(w) != np.sign(earlier())).sum().sum(),
    "carpels": lambda network, _: 1 - tbn.analyze(network, example="fos-grn").basins["CAR"],
}


def test_each_recipe_on_the_flower_grants_its_wish_and_stays_exact(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    recipes = (ROOT / "docs/loss-terms.md").read_text().split("\n## ")[1]
    plain, granted = tbn.learn(example="fos-grn", runs=32), []
    for line in re.findall(r"^tbn (learn .*)", recipes, re.MULTILINE):
        name = re.search(r'--term "(\w+)=', line)
        out = ["--out", f"with-{name[1]}"] if name else []
        subprocess.run([sys.executable, "-m", "tbn", *shlex.split(line), *out], check=True)
        if name:
            learned = tbn.load(out[1])
            without, with_term = (
                np.mean([WISHES[name[1]](it, it.weights) for it in result.networks])
                for result in (plain, learned)
            )
            assert set(learned.runs.status) == {"exact"} and with_term < 0.9 * without, name[1]
            granted.append(name[1])
    assert granted == list(WISHES)
