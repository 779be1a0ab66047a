import json
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import threading
from inspect import signature
from itertools import product
from pathlib import Path

import nbformat
import networkx as nx
import pandas as pd
import pytest
import tbn
from nbclient import NotebookClient

QUICK = {"margin": {"finish_effort": 0.05}}
SWITCH = pd.DataFrame({"A": [1, 0], "B": [0, 1], "C": [1, 0]}, index=["x", "y"])
EDGES = [("A", "B", -1), ("B", "A", -1), ("A", "C", 1)]

pytestmark = pytest.mark.filterwarnings("ignore::tbn.TbnWarning")


def command(*words):
    return subprocess.run(
        [sys.executable, "-m", "tbn", *map(str, words)], capture_output=True, text=True
    )


def brute_force(network):
    states = pd.DataFrame(product([0, 1], repeat=len(network.genes)), columns=network.genes)
    following = (states @ network.weights >= network.thresholds).astype(int)
    return sorted(states[(following == states).all(axis=1)].values.tolist())


@pytest.mark.parametrize(
    "name", ["learn", "fit", "analyze", "compare", "sweep", "predict", "control"]
)
def test_every_option_of_a_command_is_a_keyword(name):
    flags = set(re.findall(r"^ +--([a-z-]+)", command(name, "--help").stdout, re.MULTILINE))
    keywords = {
        key.strip("_").replace("_", "-") for key in signature(getattr(tbn, name)).parameters
    }
    flags = {f"{flag}s" if flag in ("term", "array") else flag for flag in flags}
    assert len(flags) > 5 and flags - keywords == {"json"}


def test_the_library_names_no_flag_and_every_option_that_it_names_is_a_keyword():
    sources = (Path(__file__).parents[2] / "crates").glob("*/src/**/*.rs")
    lines = [line for path in sources for line in path.read_text().splitlines()]
    code = "\n".join(line for line in lines if not line.lstrip().startswith("//"))
    assert set(re.findall(r'[`"]--([a-z-]+)', code)) == {"features"}  # Cargo's
    functions = [tbn.learn, tbn.fit, tbn.sweep, tbn.compare, tbn.predict, tbn.control]
    functions += [tbn.cell_types, tbn.analyze]
    keywords = {key.strip("_") for call in functions for key in signature(call).parameters}
    named = set(re.findall(r"the option `(\w\w+)", code))
    assert len(named) > 20 and named - keywords == {"schema"}  # Of `tbn targets`


def test_errors_and_notes_name_keywords():
    with pytest.warns(tbn.TbnWarning, match="learn with `runs=16`"):
        tbn.predict(learned := tbn.learn(SWITCH, config=QUICK, runs=1), "A=0")
    with pytest.raises(ValueError, match="^`from_` is `z`"):
        tbn.predict(learned, from_="z")
    with pytest.raises(ValueError, match='pass `method="margin"`'):
        tbn.learn(SWITCH, prior=EDGES, method="paper")


def test_a_seed_gives_what_the_command_gives_and_folders_open_both_ways(tmp_path):
    SWITCH.to_csv(tmp_path / "t.csv", index_label="state")
    assert (
        command(
            "learn", tmp_path / "t.csv", "--seed=3", "--runs=3", "--out", tmp_path / "a"
        ).returncode
        == 0
    )
    ours, theirs = tbn.learn(SWITCH, seed=3, runs=3), tbn.load(tmp_path / "a")
    assert ours.networks == theirs.networks
    assert brute_force(ours.network) == sorted(SWITCH.values.tolist())

    ours.save(tmp_path / "b")
    printed = json.loads(command("predict", tmp_path / "b", "--screen", "--json").stdout)
    assert printed["conditions"] == tbn.predict(theirs, screen=True).summary["conditions"]
    assert tbn.load(tmp_path / "b").summary["folder"] == str(tmp_path / "b")
    with pytest.raises(ValueError, match="already holds"):
        ours.save(tmp_path / "b")


def test_missing_values_are_unknown_and_labels_come_back():
    cells = pd.DataFrame(
        {"mutant": [None, None, "A=0"], "A": [True, False, None], "# B": [0.0, None, 1.0]},
        index=[10, 20, 30],
    )
    with pytest.warns(tbn.TbnWarning, match="2 values are unknown") as caught:
        completed = tbn.learn(cells, config=QUICK).completed
    assert caught[0].filename == __file__
    assert list(completed.index) == [10, 20, 30]
    assert completed.loc[30].tolist() == ["A=0", 0, 1]


@pytest.mark.parametrize(
    "table",
    [
        SWITCH.T.rename_axis("gene"),
        SWITCH.rename_axis("cell type").reset_index(),
        SWITCH.to_dict("index"),
    ],
)
def test_every_form_of_table_reads_alike(table):
    assert tbn.learn(table, config=QUICK).completed.equals(SWITCH)


@pytest.mark.parametrize(
    "prior",
    [
        EDGES,
        pd.DataFrame(EDGES, columns=["source", "target", "weight"]),
        nx.DiGraph([(a, b, {"sign": sign}) for a, b, sign in EDGES]),
        {(a, b): sign for a, b, sign in EDGES},
        {"A": {"B": "-", "C": "+"}, "B": {"A": "-"}},
    ],
)
def test_every_form_of_prior_reads_alike(prior):
    result = tbn.learn(SWITCH, prior=prior, cycles="allow", config=QUICK)
    assert sorted(result.network.to_networkx().edges(data="sign")) == sorted(EDGES)
    assert result.added.empty and result.dropped.empty


def test_levels_are_fitted_from_a_plain_frame_and_from_midas_alike(tmp_path):
    plain = pd.DataFrame(
        {"mutant": ["S=0", "S=1", "S=1 M=0"], "=R": [0.1, 0.9, 0.1], "M": [0, 1, None]},
        index=["untreated", "S", "S + Mi"],
    )
    midas = pd.DataFrame(
        {"TR:S": [None, 1, 1], "TR:Mi": [0, 0, 1], "DA:ALL": 30}
        | {"DV:=R": plain["=R"].tolist(), "DV:M": plain["M"].tolist()}
    )
    prior = [("S", "M", 1), ("M", "=R", 1)]
    fitted = tbn.fit(plain, prior=prior, cross_validate=3, out=tmp_path / "o")
    assert fitted.networks == tbn.fit(midas, prior=prior).networks
    assert fitted.status == "fitted" and fitted.errors.error.max() < 0.01
    assert fitted.cross_validation.levels.tolist() == [3, 2]
    assert fitted.fitted.gene.tolist() == ["=R", "M", "=R", "M", "=R"]

    level = tbn.load(tmp_path / "o").predict({"S": 1}).level["=R"]
    screen = tbn.predict(pickle.loads(pickle.dumps(fitted)), screen=True)
    assert level == screen.levels.loc["S=1", "=R"] == pytest.approx(0.9, abs=0.1)
    assert screen.ranking.interaction["S=1 M=0"] > 0.5 and "<svg" in fitted._repr_html_()
    with pytest.raises(ValueError, match="levels, row `S`, column `M`.*Pass `scale=True`"):
        tbn.fit(plain.assign(M=[0, 40, 0]), prior=prior)
    assert tbn.fit(plain.assign(M=[0, 40, 0]), prior=prior, scale=True).errors.error.max() < 0.01


def test_corrected_cells_come_back_under_their_labels():
    rows = [("", 1, 0, 0), ("", 0, 1, 0), ("A=1", 1, 0, 1), ("B=0", 1, 0, 1)]
    table = pd.DataFrame(rows, columns=["mutant", *"ABC"], index=[10, 20, 30, 40])
    result = tbn.learn(table, prior=EDGES, noise=0.05)
    assert result.status == "exact"
    assert result.corrected.values.tolist() == [[10, "", "C", 1]]


def test_a_series_is_followed():
    steps = [{"A": 1, "B": 1, "C": 1}, {"A": 1, "B": None, "C": 0}, {"A": 0, "B": 1, "C": 0}]
    for series in steps, pd.DataFrame(steps), {"first": steps}:
        states = tbn.learn(SWITCH, series=series, config=QUICK).summary["series"][0]["states"]
        assert states[::2] == ["111", "010"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"targets": SWITCH.replace(1, 2.5)}, "^targets, row `x`, column `A`: .*2.5"),
        ({"targets": SWITCH.assign(mutant=[None, "Z=0"])}, "row `y`, column `mutant`"),
        (
            {"prior": pd.DataFrame([("A", "B", "odd")], [7], ["source", "target", "sign"])},
            "^prior, row `7`, column `sign`",
        ),
        ({"targets": None}, "`targets` or `example`"),
        ({"example": "fos-grn"}, "`example` cannot go with `targets`"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"config": {"margin": {"epoch": 1}}}, "margin.epoch"),
        ({"targets": SWITCH.assign(mutant="Z=0")}, "`Z` is not one of the genes"),
        ({"targets": 7}, "not int"),
        ({"targets": pd.DataFrame()}, "targets"),
        ({"targets": "absent.csv"}, "cannot read"),
        ({"cycles": "never"}, "never.*avoid"),
        ({"runs": -1}, "-1"),
        ({"prior": [("A",)]}, "tuples"),
        ({"config": {"margin": {"epochs": 0}}}, "margin.epochs"),
    ],
)
def test_bad_input_is_a_value_error_that_names_it(options, words):
    with pytest.raises(ValueError, match=words):
        tbn.learn(**{"targets": SWITCH, **options})


def test_results_pickle_draw_themselves_and_write_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    learned = tbn.learn(SWITCH.rename(columns={"C": "<b>"}), runs=2, config=QUICK)
    results = [
        learned,
        learned.network,
        tbn.analyze(learned),
        tbn.predict(learned.networks, {"A": 0}),
        tbn.compare(SWITCH, runs=2),
        tbn.sweep(SWITCH, parameter="epochs", values=[5, 6], runs=2),
    ]
    for result in results:
        drawn = pickle.loads(pickle.dumps(result))._repr_html_()
        assert "<svg" in drawn and "<b>" not in drawn
    assert list(results[-1].table.index) == [5, 6] and len(results[-2].runs) == 8
    assert not list(tmp_path.iterdir())


def test_a_network_is_built_judged_and_mutated(tmp_path):
    weights = pd.DataFrame([[0, -1], [-1, 0]], index=["A", "B"], columns=["A", "B"])
    network = tbn.Network(weights, pd.Series({"B": 0, "A": 0}))
    network.save(tmp_path / "n.json")
    assert tbn.Network.load(tmp_path / "n.json") == network
    assert network.fixed_points({"A": 0}).values.tolist() == [[0, 1]]
    assert tbn.analyze(network, SWITCH[["B", "A"]]).summary["exact"]
    assert tbn.predict(network, "A=0").cell_types.loc["A=0"].tolist() == ["kept", "lost"]


def test_numbers_as_text_lists_with_commas_and_any_letter_case_are_taken():
    scores = tbn.compare(SWITCH, methods="Perceptron,logistic-l2", runs="2", cycles="ALLOW")
    assert list(scores.runs.index) == ["perceptron"] * 2 + ["logistic-l2"] * 2
    swept = tbn.sweep(SWITCH, parameter="epochs", values="3,4", runs=SWITCH["A"].sum())
    assert list(swept.runs.index) == [3, 4]


def test_a_config_names_its_prior_and_a_folder_is_analysed_against_its_inputs(tmp_path):
    (tmp_path / "p.sif").write_text("A - B\nB - A\n")
    (tmp_path / "c.toml").write_text("prior = 'p.sif'\nruns = 9\n[margin]\nfinish_effort = 0.05")
    learned = tbn.learn(SWITCH, config=tmp_path / "c.toml", runs=2, out=tmp_path / "o")
    assert list(learned.added["target"]) == ["C"] and len(learned.runs) == 2
    assert tbn.analyze(tmp_path / "o").completed.equals(SWITCH)
    assert tbn.Network.load(tmp_path / "o") == learned.network
    assert tbn.predict(learned, {"C": 0}).differs_in.loc["C=0"].tolist() == [["C"], []]


def test_weights_cross_without_rounding():
    weights = pd.DataFrame([[2**70 + 1, 0.1], [1e-30, -1]], ["A", "B"], ["A", "B"], dtype=object)
    saved = json.loads(tbn.Network(weights, [0, 1e30]).export("json"))
    assert saved["weights"] == weights.values.tolist() and float(saved["thresholds"][1]) == 1e30


@pytest.mark.skipif(os.name == "nt", reason="a process cannot send itself Ctrl-C there")
def test_another_thread_runs_meanwhile_and_ctrl_c_ends_the_work(tmp_path):
    # A job that a shell starts in the background ignores Ctrl-C, and this would run for hours.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        tbn.learn(example="fos-grn", runs=100_000, out=tmp_path)
    assert tbn.load(tmp_path).summary["stopped"]


def test_the_tutorial_notebook_runs(tmp_path):
    shutil.copytree(Path(__file__).parents[2] / "docs/data", tmp_path / "data")
    notebook = nbformat.read(Path(__file__).parents[2] / "docs/tutorial.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert "same fixed points" in str(notebook.cells[-1].outputs)


@pytest.mark.filterwarnings("ignore::tbn.TbnWarning")
def test_a_frame_is_asked_about_as_its_file_is_and_columns_answers(tmp_path):
    cells = pd.DataFrame({"state": ["x", "y"], "day": [1, 2], "A": [1, 0], "B": [0, 1]})
    cells.to_csv(tmp_path / "cells.csv", index=False)
    for table in cells, tmp_path / "cells.csv":
        with pytest.raises(ValueError, match='columns="ignore=day"'):
            tbn.learn(table)
        for columns in "ignore=day", {"ignore": ["day"], "label": "state"}:
            learned = tbn.learn(table, columns=columns, config=QUICK)
            assert learned.completed.to_dict("index") == {
                "x": {"A": 1, "B": 0},
                "y": {"A": 0, "B": 1},
            }
