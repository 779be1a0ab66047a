"""Paths, fates and control from Python."""

import pickle

import pandas as pd
import pytest
import tbn

pytestmark = pytest.mark.filterwarnings("ignore::tbn.TbnWarning")

CELLS = pd.DataFrame(
    {"expect": [None, None, "transient"], "A": [1, 0, 0], "B": [0, 1, 0], "C": [1, 0, None]},
    index=["red", "white", "stem"],
)
WIRING = [("A", "B", "-"), ("B", "A", "-"), ("A", "C", "+")]
PATHS = [("stem", "red", "only"), ("stem", "white", "only")]


@pytest.fixture(scope="module")
def learned():
    return tbn.learn(CELLS, paths=PATHS, wiring=WIRING)


def test_paths_are_tuples_or_a_frame(learned):
    frame = pd.DataFrame(PATHS, columns=["from", "to", "expect"])
    assert learned.status == "exact" and "lineage" in learned.figures
    assert tbn.learn(CELLS, paths=frame.set_index("from"), wiring=WIRING).network == learned.network
    judged = tbn.analyze(learned, CELLS, paths=[("red", "white")])
    assert judged.broken_paths.values.tolist() == [["red", "white", "yes", ""]]
    with pytest.raises(ValueError, match="paths, row `1`, column `to`: `blue` is not a row"):
        tbn.learn(CELLS, paths=[PATHS[0], ("stem", "blue")])


def test_a_toggle_switch_splits_its_cells_evenly(learned):
    predicted = tbn.predict(learned, ["", {"A": 0}], from_="stem")
    chances = predicted.fates.set_index("name", append=True)["probability"]
    assert chances["", "red"] == pytest.approx(0.5, abs=0.02) and chances["A=0", "white"] == 1
    assert predicted.walks["unended"].tolist() == [0, 0]
    by_values = tbn.predict(learned.network, from_={"C": 0, "B": 0, "A": 1}, walks=100)
    assert by_values.fates["state"].tolist() == ["101"]
    with pytest.warns(tbn.TbnWarning, match="gives no value to B"):
        tbn.predict(learned, from_={"A": 1, "C": 0})
    with pytest.raises(ValueError, match="must give B a 0 or 1"):
        tbn.predict(learned, from_={"A": 1, "B": 2, "C": 0})


def test_a_gene_that_keeps_changing_is_a_missing_value():
    network = tbn.Network(pd.DataFrame([[1, 1], [0, -1]], ["A", "B"], ["A", "B"]), [1, 1])
    spaces = tbn.analyze(network, trap_spaces=True).trap_spaces
    assert spaces.isna().values.tolist() == [[False, False], [False, True]]
    assert len(tbn.analyze(network, trap_spaces=True, set={"A": 1}).trap_spaces) == 1


def test_controls_are_a_frame_and_can_be_saved(learned, tmp_path):
    found = tbn.control(learned, {"C": 1}, from_="white")
    assert found.complete and found.controls["mutant"].tolist() == ["A=1", "B=0"]
    wanted = pd.Series({"A": None, "C": 1})
    assert tbn.control(learned, wanted, except_=["A"]).controls["mutant"].tolist() == ["B=0"]
    pickle.loads(pickle.dumps(found)).save(tmp_path / "o")
    assert tbn.load(tmp_path / "o").controls.equals(found.controls)
