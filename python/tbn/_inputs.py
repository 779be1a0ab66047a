"""Frames, dicts and graphs as plain values, which the library checks as it checks files."""

import json
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import pandas as pd

from ._values import Frame, StrPath, Text

if TYPE_CHECKING:
    import networkx as nx

Table: TypeAlias = pd.DataFrame | Mapping[Any, Mapping[str, Any]] | StrPath
Steps: TypeAlias = pd.DataFrame | Iterable[Mapping[str, Any]] | Mapping[Any, Any] | StrPath
Edges: TypeAlias = "pd.DataFrame | nx.Graph[Any] | Mapping[Any, Any] | Iterable[Any] | StrPath"
Paths: TypeAlias = pd.DataFrame | Iterable[Sequence[Any]] | StrPath
Start: TypeAlias = "pd.Series[Any] | Mapping[str, int] | str"
Mutant: TypeAlias = Mapping[str, float] | str
Columns: TypeAlias = Mapping[str, object] | str
Settings: TypeAlias = Mapping[str, Any] | StrPath

EDGE_ATTRIBUTES = ("sign", "effect", "interaction", "mor", "weight", "required")


def is_file(value: object) -> TypeGuard[StrPath | None]:
    return value is None or isinstance(value, str | os.PathLike)


def _refuse(name: str, value: object, kinds: str) -> ValueError:
    return ValueError(f"`{name}` must be {kinds} or a path, not {type(value).__name__}")


def as_frame(value: object, name: str) -> pd.DataFrame:
    """A frame as it is, or `{row: {gene: value}}` or a list of `{gene: value}` as one."""
    if isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, Iterable):
        rows = dict(value) if isinstance(value, Mapping) else dict(enumerate(value))
        if all(isinstance(row, Mapping) for row in rows.values()):
            return pd.DataFrame(
                list(rows.values()), index=pd.Index(list(rows), tupleize_cols=False)
            )
    raise _refuse(name, value, "a DataFrame, a dict of dicts")


def label(value: object) -> str:
    """A label or a cell as text, which is empty if it is missing."""
    return "" if value is None or value is pd.NA or value != value else str(value)


def cells(frame: pd.DataFrame, name: str) -> Frame:
    """The values of `frame` under its labels, which messages call `name`."""
    values = frame.astype(object).to_numpy(copy=True)
    values[frame.isna().to_numpy(dtype=bool)] = None
    rows = zip(map(label, frame.index), values.tolist(), strict=True)
    return Frame(name, None, [label(column) for column in frame.columns], rows)


def with_one_index(frame: pd.DataFrame) -> pd.DataFrame:
    """`frame` with the further levels of its index as its first columns, as in its file."""
    further = list(range(1, frame.index.nlevels))
    return frame.reset_index(level=further, allow_duplicates=True) if further else frame


def table(value: object, name: str) -> Frame:
    """A table with all the levels and names of its axes. The library gives them their roles."""
    frame = as_frame(value, name)
    names = [label(level) for level in frame.columns.names]
    levels = [frame.columns.get_level_values(at) for at in range(len(names))]
    flat = with_one_index(frame.set_axis(levels[0], axis="columns"))
    blanks = [""] * (flat.shape[1] - frame.shape[1])
    rows = [[own, *blanks, *map(label, level)] for own, level in zip(names, levels, strict=True)]
    return replace(cells(flat, name), corner=label(flat.index.name), column_levels=rows)


def columns(value: object) -> str:
    """`{"label": "name", "ignore": ["a", 4]}` as `label=name,ignore=a,ignore=4`."""
    if not isinstance(value, Mapping):
        return str(value)
    listed = {role: own if isinstance(own, list | tuple) else [own] for role, own in value.items()}
    # A comma would end the heading, and one is also found without its punctuation.
    pairs = ((role, str(one).replace(",", " ")) for role, own in listed.items() for one in own)
    return ",".join(f"{role}={column}" for role, column in pairs)


def series(value: object) -> Frame:
    """Consecutive steps, or a dict of several such series by name."""
    if isinstance(value, Mapping) and not all(isinstance(v, Mapping) for v in value.values()):
        value = pd.concat(as_frame(v, "series").assign(series=k) for k, v in value.items())
    return table(as_frame(value, "series"), "series")


def paths(value: object) -> Frame:
    """A frame, or tuples of `from` and `to`, and perhaps `expect` and `mutant`."""
    if not isinstance(value, pd.DataFrame):
        rows: list[Any] = list(value) if isinstance(value, Iterable) else [value]
        if not all(isinstance(row, tuple | list) and 2 <= len(row) <= 4 for row in rows):
            raise _refuse("paths", value, "a DataFrame, (from, to, expect) tuples")
        filled = [[*row, *("yes", "")[len(row) - 2 :]] for row in rows]
        value = pd.DataFrame(filled, columns=["from", "to", "expect", "mutant"], dtype=object)
        value["mutant"] = value["mutant"].map(mutant)
        value = value if value["mutant"].any() else value.drop(columns="mutant")
    value = value.reset_index() if any(name is not None for name in value.index.names) else value
    # Rows are named by their labels as text, whatever the type of those.
    ends = {end: value[end].map(label) for end in ("from", "to") if end in value}
    return cells(value.assign(**ends), "paths")


def _edge_rows(value: object, name: str) -> list[dict[str, object]]:
    if hasattr(value, "edges") and hasattr(value, "is_directed"):
        return [
            {"source": source, "target": target, "is_directed": value.is_directed()}
            | ({key: data[key] for key in EDGE_ATTRIBUTES if key in data} or {"sign": "?"})
            for source, target, data in value.edges(data=True)
        ]
    if isinstance(value, Mapping):
        listed: list[object] = []
        for key, held in value.items():
            if isinstance(held, Mapping):
                listed += [(key, target, sign) for target, sign in held.items()]
            else:
                listed.append((*key, held) if isinstance(key, tuple) else key)
        value = listed
    edges: list[Any] = list(value) if isinstance(value, Iterable) else [value]
    if not all(isinstance(edge, tuple | list) and len(edge) in (2, 3) for edge in edges):
        raise _refuse(name, value, "a DataFrame, a graph, (source, target, sign) tuples")
    return [dict(zip(("source", "target", "sign"), (*e, "?"), strict=False)) for e in edges]


def edges(value: object, name: str) -> Frame:
    """An edge list in any layout that a file may have, a graph, tuples, or a dict of signs."""
    frame = value if isinstance(value, pd.DataFrame) else pd.DataFrame(_edge_rows(value, name))
    if frame.index.nlevels > 1:
        headings = [*frame.index.names, *frame.columns]
        frame = frame.reset_index(allow_duplicates=True).set_axis(headings, axis="columns")
    return cells(frame, name)


def _plain(value: object) -> object:
    """`value` as JSON can hold it. A number that it cannot is text, which is then refused."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    is_finite = isinstance(value, float) and math.isfinite(value)
    return value if value is None or is_finite or isinstance(value, int) else str(value)


def _option(name: str, value: Any) -> object:  # noqa: ANN401 (each name has its own forms)
    if is_file(value):
        return value
    match name:
        case "targets" | "levels":
            return table(value, name)
        case "wiring" | "prior" | "reference":
            return edges(value, name)
        case "series":
            return series(value)
        case "paths":
            return paths(value)
        case "columns" | "edge_columns":
            return columns(value)
        case "config":
            return Text(name, json.dumps(_plain(value)))
        case "set":
            return [mutant(it) for it in ([value] if isinstance(value, Mapping) else value)]
    return value


def request(options: Mapping[str, Any]) -> dict[str, object]:
    """A function's keywords as its command's options. Tables in memory stay there."""
    return {
        "targets" if name == "levels" else name: _option(name, value)
        for name, value in options.items()
    }


def values(value: Start) -> str:
    """Wanted values as in `A=1 B=0`, or a row's name. A missing value is not wanted."""
    if isinstance(value, pd.Series):
        return mutant({str(gene): level for gene, level in value.dropna().items()})
    return mutant(value)


def start(value: "Start | None", genes: Callable[[], list[str]]) -> str | None:
    """A row's name or values as text, also for values by the genes' names."""
    if not isinstance(value, pd.Series | Mapping):
        return None if value is None else str(value)
    known, names = {str(gene): level for gene, level in value.items() if pd.notna(level)}, genes()
    if wrong := [gene for gene in names if known.get(gene, 0) not in (0, 1)]:
        raise ValueError(f"`from_` must give {wrong[0]} a 0 or 1, not {known[wrong[0]]!r}")
    if not known.keys() >= set(names):
        # A name that is no gene may be a slip for one that is left open, so it is checked too.
        return mutant(known)
    return "".join(str(int(known[gene])) for gene in names)


def mutant(value: Mutant) -> str:
    """`{"AG": 0}` as `AG=0`."""
    if isinstance(value, Mapping):
        return " ".join(f"{gene}={level}" for gene, level in value.items())
    return str(value)
