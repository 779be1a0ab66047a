"""One threshold network."""

import json
import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _inputs, _native
from ._call import run, text, warn
from ._values import Folder, StrPath, Text

if TYPE_CHECKING:
    import networkx as nx


def states_frame(states: Iterable[str | None], genes: Sequence[str]) -> pd.DataFrame:
    """States spelled in 0 and 1, one a row. Another sign is missing, as is all of `None`."""
    rows = [[{"0": 0, "1": 1}.get(cell) for cell in state or "*" * len(genes)] for state in states]
    frame = pd.DataFrame(rows, columns=list(genes))
    return frame.astype("Int64") if any(None in row for row in rows) else frame.astype("int64")


def predict_files(
    networks: Folder | Text, mutant: _inputs.Mutant, time_limit: float | None, *, quiet: bool
) -> dict[str, str]:
    """The summary of a prediction of one `mutant`, as its only file."""
    options = {"ensemble": networks, "set": mutant, "time_limit": time_limit, "json": True}
    return {"predict.json": text("predict", options, quiet=quiet)}


class Network:
    """A threshold Boolean network: a gene turns on when the weights of its regulators that are on
    reach its threshold.

    `weights` has a row for each source and a column for each target. `tie` is what a gene does when
    its sum equals its threshold: `"on"`, `"off"` or `"keep"`.
    """

    def __init__(
        self, weights: pd.DataFrame, thresholds: "pd.Series[Any] | Sequence[float]", tie: str = "on"
    ) -> None:
        if isinstance(thresholds, pd.Series):
            thresholds = thresholds.reindex(weights.columns).tolist()
        rows = [*weights.astype(object).to_numpy().tolist(), thresholds, [tie] * weights.shape[1]]
        matrix = pd.DataFrame(rows, [*weights.index, "threshold", "tie"], weights.columns)
        self._text = text(
            "export", {"ensemble": _inputs.cells(matrix, "weights"), "format": "json"}
        )

    @classmethod
    def _from_json(cls, saved: str) -> "Network":
        network = cls.__new__(cls)
        network._text = saved
        return network

    @classmethod
    def load(
        cls, path: StrPath, *, encoding: str | None = None, sheet: str | None = None
    ) -> "Network":
        """Reads a `network.json`, a weight matrix with thresholds, or a folder's best network."""
        if not isinstance(path, str | os.PathLike):
            raise ValueError(f"expected a path, not {type(path).__name__}")
        options = {"ensemble": path, "format": "json", "encoding": encoding, "sheet": sheet}
        return cls._from_json(text("export", options))

    def _as_file(self) -> Text:
        return Text("network.json", self._text)

    @property
    def genes(self) -> list[str]:
        """The genes' names."""
        return list(json.loads(self._text)["genes"])

    @property
    def weights(self) -> pd.DataFrame:
        """The effect of each row's gene on each column's."""
        saved = json.loads(self._text)
        sources, targets = (pd.Index(saved["genes"], name=name) for name in ("source", "target"))
        return pd.DataFrame(saved["weights"], index=sources, columns=targets)

    @property
    def thresholds(self) -> "pd.Series[float]":
        """Each gene's threshold."""
        saved = json.loads(self._text)
        return pd.Series(saved["thresholds"], index=saved["genes"], name="threshold")

    @property
    def tie(self) -> str:
        """What a gene does when its sum equals its threshold."""
        return str(json.loads(self._text)["tie"])

    def fixed_points(
        self, mutant: _inputs.Mutant = "", *, time_limit: float | None = None
    ) -> pd.DataFrame:
        """The fixed points of the wild type or of a `mutant` such as `{"AG": 0}`, one a row."""
        files = predict_files(self._as_file(), mutant, time_limit, quiet=True)
        answer = json.loads(files["predict.json"])
        condition = answer["conditions"][0]
        if not condition["complete"]:
            warn(" ".join(answer["warnings"]))
        return states_frame((found["state"] for found in condition["states"]), answer["genes"])

    def to_networkx(self) -> "nx.DiGraph[str]":
        """The graph, with `threshold` on each gene and `weight` and `sign` (±1) on each edge."""
        import networkx as nx

        saved = json.loads(self._text)
        graph: nx.DiGraph[str] = nx.DiGraph(tie=saved["tie"])
        for gene, threshold in zip(saved["genes"], saved["thresholds"], strict=True):
            graph.add_node(gene, threshold=threshold)
        for source, row in zip(saved["genes"], saved["weights"], strict=True):
            for target, weight in zip(saved["genes"], row, strict=True):
                if weight:
                    graph.add_edge(source, target, weight=weight, sign=1 if weight > 0 else -1)
        return graph

    def export(self, format: str) -> str:
        """The network as `bnet`, `aeon`, `sbml`, `graphml`, `dot`, `csv`, `names` or `json`."""
        return text("export", {"ensemble": self._as_file(), "format": format})

    def save(self, path: StrPath) -> None:
        """Writes the network file, which the commands read."""
        _native.write(path, self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)

    def __repr__(self) -> str:
        weights = self.weights
        return f"<tbn.Network of {len(weights)} genes and {(weights != 0).sum().sum()} edges>"

    def _repr_html_(self) -> str:
        files = run("analyze", {"ensemble": self._as_file(), "time_limit": 1}, quiet=True)
        return files.get("figures/network.svg") or files["figures/weights.svg"]
