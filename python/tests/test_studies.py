"""Doses, time courses and intervals."""

import math
import pickle

import pandas as pd
import pytest
import tbn

pytestmark = pytest.mark.filterwarnings("ignore::tbn.TbnWarning")

PRIOR = pd.DataFrame({"source": ["egf"], "target": ["erk"], "sign": ["+"]})


def level(dose, time):
    return 0.1 + 0.8 * dose / (dose + 10) * (1 - math.exp(-time / 10))


def course():
    rows = [(f"egf={d}", t, level(d, t)) for d in (0, 1, 3, 10, 30, 100) for t in (5, 15, 60)]
    return pd.DataFrame(rows, columns=["mutant", "time", "erk"])


def test_a_course_is_read_wherever_the_frame_has_its_times():
    frame = course()
    expected = tbn.fit(frame, prior=PRIOR, runs=1)
    assert expected.summary["times"] == [5, 15, 60]
    for other in (
        frame[["time", "mutant", "erk"]],
        frame.set_index(["mutant", "time"]),
        frame.set_index("time"),
        frame.set_index("time").rename_axis("Time (min)"),
        frame.rename(index=lambda number: f"well{number}"),
    ):
        assert tbn.fit(other, prior=PRIOR, runs=1).networks == expected.networks


def test_a_dose_is_predicted_in_its_own_units_with_an_interval():
    fitted = pickle.loads(pickle.dumps(tbn.fit(course(), prior=PRIOR, cross_validate=3)))
    asked = tbn.predict(fitted, [{"egf": 20}, {"egf": 500}], time=[10, 60]).intervals
    assert asked.time.tolist() == [10, 60, 10, 60]
    assert asked.beyond_data.tolist() == [False, False, True, True]
    assert abs(asked.level[1] - level(20, 60)) < 0.08
    assert (asked.low < asked.level).all() and (asked.level < asked.high).all()
    assert fitted.predict({"egf": 20}).high["erk"] == asked.high[1]
    assert fitted.variants.share.sum() == pytest.approx(1)
    assert fitted.cross_validation[["ridge_error", "coverage"]].notna().all(axis=None)
    with pytest.raises(ValueError, match="`time`"):
        tbn.predict(fitted, "egf=1", time=-1)


def test_tidy_frames_and_treatment_columns_are_their_plain_twin():
    plain = course()
    expected = tbn.fit(plain, prior=PRIOR, runs=1).networks
    tidy = plain.melt(["mutant", "time"], var_name="readout")
    doses = plain["mutant"].str.removeprefix("egf=").astype(float)
    for other in (tidy, plain.drop(columns="mutant").assign(egf=doses)):
        assert tbn.fit(other, prior=PRIOR, runs=1).networks == expected


def test_control_after_a_fit_gives_a_tested_dose_with_its_level_and_interval():
    fitted = tbn.fit(course(), prior=PRIOR, runs=2)
    found = tbn.control(fitted, {"erk": 0.5})
    assert found.controls["mutant"][0] == "egf=10" and found.controls["distance"][0] < 0.06
    best, same = found.intervals.iloc[0], tbn.predict(fitted, {"egf": 10}).intervals.iloc[-1]
    assert best[["level", "low", "high"]].tolist() == same[["level", "low", "high"]].tolist()
