"""Keywords go through the declaration that parses the program's flags."""

import json

import numpy as np
import pandas as pd
import pytest
import tbn

pytestmark = pytest.mark.filterwarnings("ignore::tbn.TbnWarning")

SWITCH = {"x": {"A": 1, "B": 0}, "y": {"A": 0, "B": 1}}


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"runs": -1}, "`runs` is -1, but must be a whole number"),
        ({"runs": 0}, "`runs` is 0, but must be from 1"),
        ({"time_limit": float("nan")}, "`time_limit` is nan, but must be a finite number"),
        ({"cycles": "never"}, "`cycles` is never, but must be one of avoid, forbid, allow"),
        ({"example": "fos-grn"}, "cannot go with"),
        ({"config": {"margin": {"epoch": 3}}}, "^config: `margin.epoch`: unknown field"),
        ({"config": {"noise": float("inf")}}, "^config: `noise`"),
    ],
)
def test_a_bad_keyword_is_named(keywords, message):
    with pytest.raises(ValueError, match=message):
        tbn.learn(SWITCH, **keywords)


def test_keywords_override_the_config_in_any_of_their_forms():
    config = {"runs": 5, "seed": 3, "cycles": "allow"}
    learned = tbn.learn(SWITCH, config=config, runs=np.int64(2), method="MARGIN", early_stop=0)
    assert (len(learned.runs), learned.summary["seed"]) == (2, 3)
    scores = tbn.sweep(SWITCH, values=np.array([0, 0.5]), runs="2", config={"paper": {"epochs": 2}})
    assert list(scores.table.index) == [0, 0.5]


def test_disruptions_have_the_order_of_their_file_and_the_digits_of_the_summary(tmp_path):
    screen = tbn.predict(tbn.learn(example="flower-abc", runs=7), screen=True, out=tmp_path)
    lines = (tmp_path / "disruptions.csv").read_text().splitlines()[1:]
    frame = screen.disruptions
    assert [line.split(",")[:2] for line in lines] == frame[["cell_type", "mutant"]].values.tolist()
    networks = frame.disrupted * screen.summary["networks"]
    assert np.allclose(networks, networks.round(), rtol=0, atol=1e-12)
    assert repr(screen).startswith(f"<tbn.Prediction: {screen.ranking.index[0]} has the largest")


def test_a_folder_older_than_the_file_of_disruptions_has_the_same_ones(tmp_path):
    screen = tbn.predict(tbn.learn(example="flower-abc", runs=7), screen=True)
    older = {key: value for key, value in screen.summary.items() if key != "files"}
    (tmp_path / "predict.json").write_text(json.dumps(older | {"files": []}))
    pd.testing.assert_frame_equal(tbn.load(tmp_path).disruptions, screen.disruptions)
