"""What the commands return: the files of a result folder in memory, read as frames."""

import html
import io
import json
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, ClassVar

import pandas as pd

from . import _inputs, _native
from ._network import Network, drawing, foretell, states_frame
from ._values import Folder, StrPath


class Result:
    """The files of a result. It can be pickled, saved, and opened again with `tbn.load`."""

    _summaries: ClassVar[tuple[str, ...]] = ()

    def __init__(self, files: Mapping[str, str], labels: Iterable[object] = ()) -> None:
        self._files = dict(files)
        # Files hold only text, so this leads back to labels that were numbers or tuples.
        self._labels = {str(label): label for label in labels}

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        name = next(name for name in self._summaries if name in self._files)
        return dict(json.loads(self._files[name]))

    @property
    def figures(self) -> dict[str, str]:
        """Each figure's SVG, by name."""
        return {
            name.removeprefix("figures/").removesuffix(".svg"): svg
            for name, svg in self._files.items()
            if name.startswith("figures/")
        }

    @property
    def report(self) -> str | None:
        """The report as a page of HTML, unless there is nothing to show."""
        return self._files.get("report.html")

    def save(self, folder: StrPath, *, force: bool = False) -> None:
        """Writes the folder that the command would write. `force` replaces an earlier result."""
        _native.save(self._files, folder, force)

    def _as_folder(self) -> Folder:
        return Folder("result", self._files)

    def _describe(self) -> str:
        return str(self.summary["format"])

    def _figure(self) -> str:
        return next(iter(self.figures.values()), "")

    def __repr__(self) -> str:
        return f"<tbn.{type(self).__name__}: {self._describe()}>"

    def _repr_html_(self) -> str:
        return f"<div><p>{html.escape(self._describe())}</p>{self._figure()}</div>"


class Analysis(Result):
    """One network's attractors, and its verdict if it was judged against a table."""

    _summaries: ClassVar[tuple[str, ...]] = ("analyze.json",)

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
    def completed(self) -> pd.DataFrame:
        """The wanted rows with their unknown cells filled in, and `mutant` if there is any."""
        rows = self.summary.get("completed", [])
        frame = states_frame((row["state"] for row in rows), self.summary.get("genes", []))
        if any(row["mutant"] for row in rows):
            frame.insert(0, "mutant", [row["mutant"] for row in rows], allow_duplicates=True)
        return frame.set_axis(self._index(row["name"] for row in rows))

    def _index(self, names: Iterable[str]) -> "pd.Index[Any]":
        return pd.Index([self._labels.get(name, name) for name in names])

    def _point_names(self) -> "pd.Index[Any]":
        points = enumerate(self.summary.get("fixed_points", []), 1)
        return self._index(point.get("name", f"FP{number}") for number, point in points)

    def _describe(self) -> str:
        if "genes" not in self.summary:
            return "no network"
        genes, points = (len(self.summary[key]) for key in ("genes", "fixed_points"))
        bound = "" if self.summary["fixed_points_complete"] else "at least "
        return f"{genes} genes, {self.summary['edges']} edges, {bound}{points} fixed points"

    def _figure(self) -> str:
        return drawing(self._files)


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
        return pd.DataFrame(self.summary["runs"])

    @property
    def corrected(self) -> pd.DataFrame:
        """The cells that `noise` corrected, each with the `value` that it has now."""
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
        files = foretell(self._as_folder(), mutant, time_limit, quiet=False)
        return Prediction(files).states.reset_index(drop=True)

    def _describe(self) -> str:
        return f"{self.status}; {super()._describe()}"


class Fitted(_Trained):
    """What `fit` found: an ensemble that foretells levels, its sharp network, and their errors."""

    _summaries = ("fit.json",)

    @property
    def errors(self) -> pd.DataFrame:
        """Each readout's mean squared `error` on the fitted levels, and the sharp network's."""
        return self._by_readout(self.summary, ["levels", "error", "sharp_error"])

    @property
    def cross_validation(self) -> pd.DataFrame:
        """The same on hidden conditions, beside the errors of the two baselines."""
        errors = ["error", "sharp_error", "mean_error", "nearest_error"]
        hidden = self.summary.get("cross_validation", {})
        return self._by_readout(hidden, ["levels", *errors, "beats_baselines"])

    @property
    def fitted(self) -> pd.DataFrame:
        """Each `measured` level beside the ensemble's `level`, and its level when `hidden`."""
        labels = dict.fromkeys(("state", "mutant", "gene"), _unguarded)
        return pd.read_csv(io.StringIO(self._files["fitted.csv"]), converters=labels)

    def predict(self, mutant: _inputs.Mutant, *, time_limit: float | None = None) -> pd.DataFrame:
        """Each gene's `level` and its `spread` under treatments such as `{"egf": 1, "mek": 0}`."""
        prediction = Prediction(foretell(self._as_folder(), mutant, time_limit, quiet=False))
        columns = {"level": prediction.levels.iloc[0], "spread": prediction.spread.iloc[0]}
        return pd.DataFrame(columns).rename_axis("gene")

    @staticmethod
    def _by_readout(scores: Mapping[str, Any], columns: list[str]) -> pd.DataFrame:
        return pd.DataFrame(scores.get("readouts", []), columns=["gene", *columns]).set_index(
            "gene"
        )

    def _describe(self) -> str:
        hidden = self.summary.get("cross_validation", {}).get("error")
        error, where = (
            (self.summary.get("error"), "fitted") if hidden is None else (hidden, "hidden")
        )
        score = "" if error is None else f", mean squared error {error:.3f} on {where} conditions"
        return f"{self.summary['networks']} networks of {len(self.summary['genes'])} genes{score}"

    def _figure(self) -> str:
        return self.figures.get("levels", "")


def _unguarded(cell: str) -> str:
    """A cell without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return cell[1:] if re.match(r"'[' ]*[-=+@\t\r].", cell) else cell


class Prediction(Result):
    """What an ensemble foretells of each condition. The wild type's label is the empty string."""

    _summaries = ("predict.json",)

    @property
    def states(self) -> pd.DataFrame:
        """Every fixed point under its mutant. `support` is the share of networks with it."""
        found = [(c["mutant"], s) for c in self.summary["conditions"] for s in c["states"]]
        frame = states_frame((s["state"] for _, s in found), self.summary["genes"])
        supports = pd.Series([s["support"] for _, s in found], dtype=float)
        frame.insert(frame.shape[1], "support", supports, allow_duplicates=True)
        return frame.set_axis(pd.Index([mutant for mutant, _ in found], name="mutant"))

    @property
    def activity(self) -> pd.DataFrame:
        """Each gene's mean over the fixed points, with a row for each mutant."""
        return self._by_mutant([c["activity"] for c in self.summary["conditions"]]).astype(float)

    @property
    def levels(self) -> pd.DataFrame:
        """After a fit, each gene's mean level over the networks, with a row for each mutant."""
        return self._of_fit("levels")

    @property
    def spread(self) -> pd.DataFrame:
        """The standard deviation of those levels over the networks."""
        return self._of_fit("spread")

    @property
    def cell_types(self) -> pd.DataFrame:
        """Whether most networks have each cell type `kept`, `changed` or `lost`, or `uncertain`."""
        conditions = self.summary["conditions"]
        fates = self._by_mutant(
            [{t["name"]: t["fate"] for t in c["cell_types"]} for c in conditions]
        )
        return fates.rename(columns=self._labels)

    @property
    def differs_in(self) -> pd.DataFrame:
        """The held genes in which each kept cell type differs from the wild type's, as lists."""
        conditions = self.summary["conditions"]
        genes = self._by_mutant(
            [{t["name"]: t.get("differs_in") for t in c["cell_types"]} for c in conditions]
        )
        return genes.rename(columns=self._labels)

    @property
    def ranking(self) -> pd.DataFrame:
        """The mutants from the largest `effect` down, with the networks' `disagreement`."""
        keys = ["effect", "disagreement"]
        is_fit = "readouts" in self.summary
        keys += ["interaction", "unsteady"] if is_fit else ["without_fixed_point", "complete"]
        frame = self._by_mutant([{key: c[key] for key in keys} for c in self.summary["conditions"]])
        return frame[~frame.index.duplicated()].reindex(
            list(dict.fromkeys(self.summary["ranking"]))
        )

    @property
    def experiments(self) -> list[str]:
        """The mutants on which the networks disagree most."""
        return list(self.summary["experiments"])

    def _of_fit(self, key: str) -> pd.DataFrame:
        if "readouts" not in self.summary:
            raise ValueError("only the networks of `fit` have levels; see `activity`")
        return self._by_mutant([c[key] for c in self.summary["conditions"]]).astype(float)

    def _by_mutant(self, rows: list[dict[str, Any]]) -> pd.DataFrame:
        mutants = [condition["mutant"] for condition in self.summary["conditions"]]
        return pd.DataFrame(rows, index=pd.Index(mutants, name="mutant"))

    def _describe(self) -> str:
        conditions, networks = len(self.summary["conditions"]), self.summary["networks"]
        return f"conditions: {conditions}, networks: {networks}"

    def _figure(self) -> str:
        return self.figures.get("fates") or self.figures.get("levels", "")


class Scores(Result):
    """The runs of each method of `compare`, or of each value of `sweep`."""

    _summaries = ("compare.json", "sweep.json")

    @property
    def runs(self) -> pd.DataFrame:
        """The figures of each run, under its method or value."""
        rows = [(label, run) for label, group in self._groups() for run in group["runs"]]
        return pd.DataFrame([run for _, run in rows], index=self._index(row[0] for row in rows))

    @property
    def table(self) -> pd.DataFrame:
        """The exact runs and the mean figures of each method or value."""
        rows = pd.json_normalize([group["summary"] for _, group in self._groups()], sep="_")
        return rows.set_axis(self._index(label for label, _ in self._groups()))

    def _groups(self) -> list[tuple[object, dict[str, Any]]]:
        groups = self.summary.get("methods") or self.summary.get("points", [])
        return [(group.get("name", group.get("value")), group) for group in groups]

    def _index(self, labels: Iterable[object]) -> "pd.Index[Any]":
        return pd.Index(list(labels), name=self.summary.get("parameter", "method"))

    def _describe(self) -> str:
        exact = (f"{label}: {group['summary']['exact']}" for label, group in self._groups())
        return f"exact runs, {', '.join(exact)}"
