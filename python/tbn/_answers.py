"""What `predict` and `control` return, read as frames."""

from typing import Any

import pandas as pd

from ._network import states_frame
from ._result import Result, read_csv


def _migrated(conditions: list[dict[str, Any]]) -> list[tuple[str, str, bool]]:
    """Each hit's cell type, mutant and `knock_out`, for a folder older than `disruptions.csv`."""
    hits = [
        (at, not c["mutant"] or "=1 " in f"{c['mutant']} ", -round(share, 9), place, t["name"])
        for place, c in enumerate(conditions)
        for at, t in enumerate(c["cell_types"])
        if (share := t["lost"] + t["changed"]) > 0
    ]
    return [(name, conditions[c]["mutant"], not other) for _, other, _, c, name in sorted(hits)]


class Prediction(Result):
    """What an ensemble predicts of each condition. The wild type's label is the empty string."""

    _summaries = ("predict.json",)
    _leading_figures = ("chances", "fates", "courses", "levels")

    @property
    def states(self) -> pd.DataFrame:
        """Every fixed point under its mutant. `support` is the share of networks with it."""
        found = [(c["mutant"], s) for c in self.summary["conditions"] for s in c["states"]]
        frame = states_frame((s["state"] for _, s in found), self.summary["genes"])
        supports = pd.Series([s["support"] for _, s in found], dtype=float)
        frame.insert(frame.shape[1], "support", supports, allow_duplicates=True)
        return frame.set_axis(pd.Index([mutant for mutant, _ in found], name="mutant"))

    @property
    def fates(self) -> pd.DataFrame:
        """With a start, each fate under its mutant: its `state`, the `name` of the row that it
        matches, its `probability` with the standard `error` of that, and its `support`."""
        found = [{"mutant": c["mutant"]} | fate for c in self._walked() for fate in c["fates"]]
        columns = ["mutant", "state", "name", "probability", "error", "support"]
        return pd.DataFrame(found, columns=columns).set_index("mutant")

    @property
    def cell_fates(self) -> pd.DataFrame:
        """With a start, the `probability` of each cell type by `name`, under the wild type and each
        mutant. The name of the rest is missing. The standard `error` covers the networks too."""
        by_mutant = {"": self.summary.get("wild_type", {})} | {
            c["mutant"]: c for c in self._walked()
        }
        found = [
            {"mutant": m} | fate for m, c in by_mutant.items() for fate in c.get("cell_fates", [])
        ]
        frame = pd.DataFrame(found, columns=["mutant", "name", "probability", "error"])
        return frame.assign(name=self._as_given(frame["name"])).set_index("mutant")

    @property
    def disruptions(self) -> pd.DataFrame:
        """For each `cell_type`, each `mutant` that some networks say disrupts it: the knock-outs
        first, from the highest share `disrupted` down. That is `lost` and `changed` together.
        `marker` says whether it only knocks out a marker of the type."""
        fates = {
            (t["name"], c["mutant"]): {"disrupted": t["lost"] + t["changed"]} | t
            for c in self.summary["conditions"]
            for t in c["cell_types"]
            if t["lost"] + t["changed"] > 0
        }
        # The file has the ranking, and the summary has all the digits.
        ranked = read_csv(self._files.get("disruptions.csv", ""))[1:]
        hits = [(row[0], row[1], row[5] == "true") for row in ranked]
        hits = hits or _migrated(self.summary["conditions"])
        rows = [
            fates[name, m] | {"cell_type": name, "mutant": m, "knock_out": k} for name, m, k in hits
        ]
        columns = ["cell_type", "mutant", "disrupted", "lost", "changed", "knock_out", "marker"]
        frame = pd.DataFrame(rows, columns=columns)
        return frame.assign(cell_type=self._as_given(frame["cell_type"]))

    @property
    def walks(self) -> pd.DataFrame:
        """Each mutant's `walks`, those `unended`, and the `shift` of the wild type's fates."""
        keys = ("walks", "unended", "shift")
        return self._by_mutant([{key: c[key] for key in keys} for c in self._walked()])

    @property
    def activity(self) -> pd.DataFrame:
        """Each gene's mean over the fixed points, with a row for each mutant."""
        return self._by_mutant([c["activity"] for c in self.summary["conditions"]]).astype(float)

    @property
    def levels(self) -> pd.DataFrame:
        """After a fit, each gene's level at the last time, with a row for each mutant."""
        return self._of_fit("levels")

    @property
    def spread(self) -> pd.DataFrame:
        """The standard deviation of the `levels` over the networks."""
        return self._of_fit("spread")

    @property
    def intervals(self) -> pd.DataFrame:
        """After a fit, a row for each `readout` of each `mutant` at each `time`: its `level`, the
        `low` and `high` ends of its 90% interval, and whether it is `beyond_data`."""
        rows = [
            (c["mutant"], point.get("time"), gene, point["levels"][gene])
            + tuple((point.get("interval") or {}).get(gene, (None, None)))
            + (bool(c.get("beyond_data")),)
            for c in self._fitted()
            for point in c.get("course", [c])
            for gene in self.summary["readouts"]
        ]
        columns = ["mutant", "time", "readout", "level", "low", "high", "beyond_data"]
        numbers = dict.fromkeys(("time", "level", "low", "high"), float)
        return pd.DataFrame(rows, columns=columns).astype(numbers)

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

    def _as_given(self, names: "pd.Series[Any]") -> "pd.Series[Any]":
        return pd.Series([self._labels.get(name, name) for name in names], dtype=object)

    def _walked(self) -> list[dict[str, Any]]:
        if "from" not in self.summary:
            raise ValueError("fates need a start; pass `from_` to `tbn.predict`")
        return list(self.summary["conditions"])

    def _fitted(self) -> list[dict[str, Any]]:
        if "readouts" not in self.summary:
            raise ValueError("only the networks of `fit` have levels; see `activity`")
        return list(self.summary["conditions"])

    def _of_fit(self, key: str) -> pd.DataFrame:
        return self._by_mutant([c[key] for c in self._fitted()]).astype(float)

    def _by_mutant(self, rows: list[dict[str, Any]]) -> pd.DataFrame:
        mutants = [condition["mutant"] for condition in self.summary["conditions"]]
        return pd.DataFrame(rows, index=pd.Index(mutants, name="mutant"))


class Controls(Result):
    """The minimal sets of held genes that bring the wanted values about."""

    _summaries = ("control.json",)
    _leading_figures = ("controls",)

    @property
    def controls(self) -> pd.DataFrame:
        """Each control as a `mutant`, with its `support`, from the highest down. After a fit they
        go from the nearest on, with their `distance` from the wanted levels."""
        controls = self.summary["controls"]
        of_fit = ["distance"] if any("distance" in control for control in controls) else []
        return pd.DataFrame(controls, columns=["mutant", "support", *of_fit])

    @property
    def escapes(self) -> pd.DataFrame:
        """The sets that give every minimal trap space the wanted values, but are no controls, since
        random updates can end elsewhere. `support` is the share of the networks where they can."""
        return pd.DataFrame(self.summary.get("escapes", []), columns=["mutant", "support"])

    @property
    def intervals(self) -> pd.DataFrame:
        """After a fit, a row for each `readout` under each `mutant`: its `level`, and the `low` and
        `high` ends of its 90% interval."""
        rows = [
            (control["mutant"], gene, level, *(control["interval"] or {}).get(gene, (None, None)))
            for control in self.summary["controls"]
            for gene, level in control.get("levels", {}).items()
        ]
        frame = pd.DataFrame(rows, columns=["mutant", "readout", "level", "low", "high"])
        return frame.astype(dict.fromkeys(("level", "low", "high"), float))

    @property
    def complete(self) -> bool:
        """Whether there are no others of that size, and every support is known."""
        return bool(self.summary["complete"])
