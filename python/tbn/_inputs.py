"""Frames, dicts and graphs as plain values, which the library checks as it checks files."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import pandas as pd

from ._native import heads_annotation
from ._values import Evidence, Frame, Source, StrPath

if TYPE_CHECKING:
    import networkx as nx

Table: TypeAlias = pd.DataFrame | Mapping[Any, Mapping[str, Any]] | StrPath
Steps: TypeAlias = pd.DataFrame | Iterable[Mapping[str, Any]] | Mapping[Any, Any] | StrPath
Edges: TypeAlias = "pd.DataFrame | nx.Graph[Any] | Mapping[Any, Any] | Iterable[Any] | StrPath"
Paths: TypeAlias = pd.DataFrame | Iterable[Sequence[Any]] | StrPath
Start: TypeAlias = "pd.Series[Any] | Mapping[str, int] | str"
Mutant: TypeAlias = Mapping[str, float] | str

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


def _label(label: object) -> str:
    return "" if label is None or label is pd.NA or label != label else str(label)


def cells(frame: pd.DataFrame, name: str, corner: str | None = None) -> Frame:
    """The values of `frame` under its labels, which messages call `name`."""
    values = frame.astype(object).to_numpy(copy=True)
    values[frame.isna().to_numpy(dtype=bool)] = None
    rows = zip(map(_label, frame.index), values.tolist(), strict=True)
    return Frame(name, corner, [_label(column) for column in frame.columns], rows)


def _is_annotation(heading: str, table: str) -> bool:
    return heads_annotation(heading, table == "levels")


def _levels_as_columns(frame: pd.DataFrame, table: str) -> pd.DataFrame:
    """`frame` with one level of labels. The others, and any such as `mutant`, become columns."""
    names = [_label(name) for name in frame.index.names]
    labels = next((at for at, name in enumerate(names) if not _is_annotation(name, table)), None)
    if labels == 0 and len(names) == 1:
        return frame
    moved = [at for at in range(len(names)) if at != labels]
    levels = pd.DataFrame({at: frame.index.get_level_values(at) for at in moved})
    levels.columns = pd.Index([names[at] or f"level {at}" for at in moved])
    flat = pd.concat([frame.reset_index(drop=True), levels], axis="columns")
    return flat if labels is None else flat.set_axis(frame.index.get_level_values(labels))


def _states(frame: pd.DataFrame, name: str, corner: str | None) -> Frame:
    frame = _levels_as_columns(frame, name)
    # A frame that was read without `index_col` has its labels among its columns.
    at = _label_column(frame, name) if isinstance(frame.index, pd.RangeIndex) else None
    if at is None:
        return cells(frame, name, corner)
    others = [column for column in range(frame.shape[1]) if column != at]
    labelled = frame.iloc[:, others].set_axis(pd.Index(frame.iloc[:, at]))
    return cells(labelled, name, corner or _label(frame.columns[at]))


def _label_column(frame: pd.DataFrame, table: str) -> int | None:
    headings = [_label(column) for column in frame.columns]
    at = next(
        (at for at, heading in enumerate(headings) if not _is_annotation(heading, table)), None
    )
    if frame.empty or at is None:
        return None
    first = frame.iloc[:, at]
    is_text = first.map(lambda cell: isinstance(cell, str) and cell not in ("0", "1", "?"))
    return at if is_text.all() or headings[at].lower() in ("step", "time") else None


def table(value: Table | None, genes: str | None, name: str) -> Source | None:
    """A table with a state in each row, unless `genes` or the index's name says otherwise."""
    if is_file(value):
        return value
    frame = as_frame(value, name)
    by_name = genes is None and str(frame.index.name).lower() in ("gene", "genes")
    if str(genes).lower() != "rows" and not by_name:
        return _states(frame, name, None)
    if frame.columns.nlevels > 1 or _is_annotation(_label(frame.columns.name), name):
        frame = _levels_as_columns(frame.T, name).T
    return _states(frame, name, "gene")


def series(value: Steps | None) -> Source | None:
    """Consecutive steps, or a dict of several such series by name."""
    if is_file(value):
        return value
    if isinstance(value, Mapping) and not all(isinstance(v, Mapping) for v in value.values()):
        value = pd.concat(as_frame(v, "series").assign(series=k) for k, v in value.items())
    return _states(as_frame(value, "series"), "series", None)


def paths(value: Paths | None) -> Source | None:
    """A frame, or tuples of `from` and `to`, and perhaps `expect` and `mutant`."""
    if is_file(value):
        return value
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
    ends = {end: value[end].map(_label) for end in ("from", "to") if end in value}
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


def edges(value: "Edges | None", name: str) -> Source | None:
    """An edge list in any layout that a file may have, a graph, tuples, or a dict of signs."""
    if is_file(value):
        return value
    frame = value if isinstance(value, pd.DataFrame) else pd.DataFrame(_edge_rows(value, name))
    if frame.index.nlevels > 1:
        headings = [*frame.index.names, *frame.columns]
        frame = frame.reset_index(allow_duplicates=True).set_axis(headings, axis="columns")
    return cells(frame, name)


def evidence(options: Mapping[str, Any]) -> Evidence:
    """The parts of a problem among a function's keywords."""
    name = "levels" if "levels" in options else "targets"
    return Evidence(
        table(options[name], options["genes"], name),
        options["example"],
        options["genes"],
        series(options.get("series")),
        paths(options.get("paths")),
        edges(options["wiring"], "wiring"),
        edges(options.get("prior"), "prior"),
    )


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
