"""Ordinary ways to hold evidence in a frame, and inputs that a result must not replace."""

import pandas as pd
import pytest
import tbn

pytestmark = pytest.mark.filterwarnings("ignore::tbn.TbnWarning")

CELLS = pd.DataFrame(
    {"state": ["x", "y", "z"], "mutant": [None, None, "A KO"], "A": [1, 0, 0], "B": [0, 1, 1]}
)
GENOTYPES = CELLS.rename(columns={"mutant": "genotype"}).fillna("WT")


@pytest.mark.parametrize(
    ("frame", "genes"),
    [
        (CELLS.set_index(["state", "mutant"]), None),
        (CELLS.set_index(["mutant", "state"]), None),
        (GENOTYPES.drop(columns="state").set_index("genotype"), None),
        (GENOTYPES.set_index(["state", "genotype"]).T, "rows"),
        (GENOTYPES.drop(columns="state").set_index("genotype").rename_axis(None), None),
        (CELLS.rename(columns={"mutant": "Mutant"})[["Mutant", "state", "A", "B"]], None),
        (CELLS.rename(columns={"mutant": "Mutant"}).drop(columns="state"), None),
        (CELLS.rename(columns={"mutant": "Mutant"}).set_index("state"), None),
    ],
)
def test_mutants_are_found_in_any_place_of_a_frame(frame, genes):
    rows = tbn.learn(frame, genes=genes).summary["completed"]
    assert [(row["mutant"], row["state"]) for row in rows] == [
        ("", "10"),
        ("", "01"),
        ("A=0", "01"),
    ]


def test_the_columns_of_edges_can_be_named():
    links = pd.DataFrame({"gene": ["A", "B"], "driver": ["B", "A"], "slope": [-0.5, -2.0]})
    with pytest.raises(ValueError, match="edge_columns="):
        tbn.learn(CELLS, prior=links)
    columns = {"source": "driver", "target": 1, "sign": "slope"}
    learned = tbn.learn(CELLS, prior=links, edge_columns=columns)
    assert learned.added.empty and learned.dropped.empty and learned.added_is_fewest


def test_saving_never_replaces_an_input(tmp_path):
    prior, text = tmp_path / "edges.csv", "source,target,sign,pmid\nA,B,-,1\nB,A,-,2\n"
    prior.write_text(text)
    with pytest.raises(ValueError, match="an input"):
        tbn.learn(CELLS, prior=prior, out=tmp_path, force=True)
    with pytest.raises(ValueError, match="an input"):
        tbn.learn(CELLS, prior=prior, runs=4).save(tmp_path, force=True)
    assert prior.read_text() == text


def test_the_analysis_of_a_folder_names_its_fixed_points(tmp_path):
    tbn.learn(CELLS, out=tmp_path)
    assert sorted(tbn.analyze(tmp_path).fixed_points.index) == ["x", "y"]
