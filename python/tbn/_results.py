"""What training and `analyze` return, read as frames."""

import io
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

import pandas as pd

from . import _inputs
from ._answers import Prediction
from ._network import Network, predict_files, states_frame
from ._result import Result, unguarded


def _with_terms(figures: Mapping[str, Any], owner: Mapping[str, Any]) -> dict[str, Any]:
    """`figures` with `term_NAME` for each of the user's own terms that `owner` has."""
    terms = {f"term_{name}": value for name, value in owner.get("terms", {}).items()}
    return {key: value for key, value in figures.items() if key != "terms"} | terms


class Analysis(Result):
    """One network's attractors, and its verdict if it was judged against a table."""

    _summaries: ClassVar[tuple[str, ...]] = ("analyze.json",)
    _leading_figures = ("network", "weights")

    @property
    def fixed_points(self) -> pd.DataFrame:
        """The wild type's fixed points, one a row, under their names where they have any."""
        points = self.summary.get("fixed_points", [])
        frame = states_frame((point["state"] for point in points), self.summary.get("genes", []))
        return frame.set_axis(self._point_names())

    @property
    def basins(self) -> "pd.Series[float]":
        """The share of the starting states that end in each fixed point."""
        shares = [p["basin"] / self.summary["starts"] for p in self.summary.get("fixed_points", [])]
        return pd.Series(shares, index=self._point_names(), name="basin", dtype=float)

    @property
    def cycles(self) -> list[pd.DataFrame]:
        """The limit cycles that were found, each with one step a row."""
        cycles = self.summary.get("cycles", [])
        return [states_frame(cycle["states"], self.summary["genes"]) for cycle in cycles]

    @property
    def trap_spaces(self) -> pd.DataFrame:
        """The minimal trap spaces, one a row. A gene that keeps changing is a missing value."""
        if "trap_spaces" not in self.summary:
            raise ValueError("trap spaces are listed by `tbn.analyze(…, trap_spaces=True)`")
        return states_frame(self.summary["trap_spaces"], self.summary["genes"])

    @property
    def broken_paths(self) -> pd.DataFrame:
        """The paths that do not hold of the network."""
        paths = self.summary.get("broken_paths", [])
        return pd.DataFrame(paths, columns=["from", "to", "expect", "mutant"])

    @property
    def completed(self) -> pd.DataFrame:
        """The rows with their unknown values filled in, and `mutant` if there is any."""
        rows = self.summary.get("completed", [])
        frame = states_frame((row["state"] for row in rows), self.summary.get("genes", []))
        if any(row["mutant"] for row in rows):
            frame.insert(0, "mutant", [row["mutant"] for row in rows], allow_duplicates=True)
        return frame.set_axis(self._index(row["name"] for row in rows))

    @property
    def permissive_paths(self) -> pd.DataFrame:
        """The paths that hold only most permissively: no order of single updates was found."""
        columns = ["from", "to", "expect", "mutant"]
        return pd.DataFrame(self.summary.get("permissive_paths", []), columns=columns)

    def _index(self, names: Iterable[str]) -> "pd.Index[Any]":
        return pd.Index([self._labels.get(name, name) for name in names])

    def _point_names(self) -> "pd.Index[Any]":
        points = enumerate(self.summary.get("fixed_points", []), 1)
        rows = self.summary.get("completed", [])
        names = {row["state"]: row["name"] for row in reversed(rows) if not row["mutant"]}
        return self._index(p.get("name", names.get(p["state"], f"FP{n}")) for n, p in points)


class _Trained(Result):
    """A result with an ensemble, and one network that stands for it."""

    @property
    def status(self) -> str:
        """`exact`, `consistent`, `unproven`, `not_found` or `impossible`; of a fit, `fitted`."""
        return str(self.summary["status"])

    @property
    def network(self) -> Network:
        """The best network, or a fit's sharp one. Without any it is a `ValueError`."""
        if "network.json" not in self._files:
            raise ValueError(f"there is no network, since the status is {self.status}")
        return Network._from_json(self._files["network.json"])

    @property
    def networks(self) -> list[Network]:
        """The ensemble that predictions rest on."""
        texts = [text for name, text in self._files.items() if name.startswith("networks/")]
        return [Network._from_json(text) for text in texts] or [self.network]

    @property
    def added(self) -> pd.DataFrame:
        """The network's edges outside the prior, with their support."""
        return self._edges("added")

    @property
    def added_is_fewest(self) -> bool:
        """Whether it is proven that no network which fits adds fewer edges to the prior."""
        return bool(self.summary.get("added_is_fewest"))

    @property
    def dropped(self) -> pd.DataFrame:
        """The prior's edges that the network does not use, with their support."""
        return self._edges("dropped")

    def _edges(self, key: str) -> pd.DataFrame:
        columns = ["source", "target", "sign", "support"]
        return pd.DataFrame(self.summary.get(key, []), columns=columns)


class Learned(Analysis, _Trained):
    """What `learn` found: the best network, and the ensemble of distinct networks that fit."""

    _summaries = ("learn.json",)

    @property
    def runs(self) -> pd.DataFrame:
        """The figures of each run."""
        return pd.DataFrame([_with_terms(run, run) for run in self.summary["runs"]])

    @property
    def corrected(self) -> pd.DataFrame:
        """The values that `noise` corrected, each with the `value` that it has now."""
        cells = self.summary.get("corrected", [])
        frame = pd.DataFrame(cells, columns=["row", "mutant", "gene", "value"])
        return frame.assign(row=self._index(cell["row"] for cell in cells))

    @property
    def cross_validation(self) -> pd.DataFrame:
        """Each left-out mutant's `score`, beside that of leaving everything else `unchanged`."""
        mutants = self.summary.get("cross_validation", {}).get("mutants", [])
        return pd.DataFrame(mutants, columns=["mutant", "fold", "score", "unchanged"])

    def predict(self, mutant: _inputs.Mutant, *, time_limit: float | None = None) -> pd.DataFrame:
        """The fixed points of a `mutant` such as `{"AG": 0}`, one a row, with their `support`."""
        files = predict_files(self._as_folder(), mutant, time_limit, quiet=False)
        return Prediction(files).states.reset_index(drop=True)


class Fitted(_Trained):
    """What `fit` found: an ensemble that predicts levels, its sharp network, and their errors."""

    _summaries = ("fit.json",)
    _leading_figures = ("courses", "levels")

    @property
    def errors(self) -> pd.DataFrame:
        """Each readout's mean squared `error` on the fitted levels, and the sharp network's."""
        return self._by_readout(self.summary, ["levels", "error", "sharp_error"])

    @property
    def cross_validation(self) -> pd.DataFrame:
        """Each readout's errors on held-out conditions, beside those of the baselines and of the
        networks alone, and the `coverage` of the 90% intervals."""
        errors = ["error", "sharp_error", "mean_error", "nearest_error"]
        held_out = self.summary.get("cross_validation", {})
        more = ["ridge_error", "network_error", "coverage"]
        return self._by_readout(held_out, ["levels", *errors, "beats_baselines", *more])

    @property
    def variants(self) -> pd.DataFrame:
        """Each variant's inner-fold `error`, its `runs`, and its `share` of a prediction."""
        columns = ["name", "error", "runs", "share"]
        return pd.DataFrame(self.summary["variants"], columns=columns).set_index("name")

    @property
    def ensemble_added(self) -> pd.DataFrame:
        """The edges outside the prior that a third of the networks have, with their support."""
        return self._edges("ensemble_added")

    @property
    def ensemble_dropped(self) -> pd.DataFrame:
        """The prior's edges that half of the networks lack, with their support."""
        return self._edges("ensemble_dropped")

    @property
    def fitted(self) -> pd.DataFrame:
        """Each `measured` level beside the ensemble's `level`, and its level when `held_out`."""
        labels = dict.fromkeys(("state", "mutant", "gene"), unguarded)
        return pd.read_csv(io.StringIO(self._files["fitted.csv"]), converters=labels)

    def predict(self, mutant: _inputs.Mutant, *, time_limit: float | None = None) -> pd.DataFrame:
        """Each gene's `level` and its `spread` under treatments such as `{"egf": 0.3, "mek": 0}`,
        and a readout's 90% interval from `low` to `high`. After a course they are the last."""
        prediction = Prediction(predict_files(self._as_folder(), mutant, time_limit, quiet=False))
        columns = {"level": prediction.levels.iloc[0], "spread": prediction.spread.iloc[0]}
        last = prediction.intervals.drop_duplicates("readout", keep="last").set_index("readout")
        return pd.DataFrame(columns).join(last[["low", "high"]]).rename_axis("gene")

    @staticmethod
    def _by_readout(scores: Mapping[str, Any], columns: list[str]) -> pd.DataFrame:
        return pd.DataFrame(scores.get("readouts", []), columns=["gene", *columns]).set_index(
            "gene"
        )


class Scores(Result):
    """The runs of each method of `compare`, or of each value of `sweep`."""

    _summaries = ("compare.json", "sweep.json")
    _leading_figures = ("comparison", "sweep")

    @property
    def runs(self) -> pd.DataFrame:
        """The figures of each run, under its method or value."""
        rows = [(label, run) for label, group in self._groups() for run in group["runs"]]
        runs = [_with_terms(run, run) for _, run in rows]
        return pd.DataFrame(runs, index=self._index(row[0] for row in rows))

    @property
    def table(self) -> pd.DataFrame:
        """The exact runs and the mean figures of each method or value."""
        summaries = [_with_terms(group["summary"], group) for _, group in self._groups()]
        rows = pd.json_normalize(summaries, sep="_")
        return rows.set_axis(self._index(label for label, _ in self._groups()))

    @property
    def networks(self) -> dict[object, Network]:
        """The best network at each value of a sweep."""
        kept = ((label, group["network"]) for label, group in self._groups() if "network" in group)
        return {label: Network._from_json(self._files[file]) for label, file in kept}

    def _groups(self) -> list[tuple[object, dict[str, Any]]]:
        groups = self.summary.get("methods") or self.summary.get("points", [])
        return [(group.get("name", group.get("value")), group) for group in groups]

    def _index(self, labels: Iterable[object]) -> "pd.Index[Any]":
        return pd.Index(list(labels), name=self.summary.get("parameter", "method"))
