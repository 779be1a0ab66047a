"""Single cells in a frame or an AnnData, handed over in blocks so that none is copied whole."""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from . import _inputs
from ._call import text
from ._inputs import Columns, Edges, label
from ._network import states_frame
from ._result import read_csv
from ._values import Block, Matrix, StrPath

# The rows of one block, and its values if it were dense.
BLOCK_ROWS = 1 << 12
BLOCK_VALUES = 1 << 22


def cell_types(
    cells: Any,  # noqa: ANN401 (AnnData is no dependency)
    by: str,
    *,
    top: int | None = None,
    prior: "Edges | None" = None,
    labels: pd.DataFrame | StrPath | None = None,
    layer: str | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    edge_columns: Columns | None = None,
) -> pd.DataFrame:
    """Chooses the genes that best tell the cells' types apart, and binarises each type's mean.

    The result is the table that `learn` takes. A value that the cells leave in doubt is missing.

    Args:
        cells: Counts or normalised expression: a frame with a row for each cell, an AnnData with a
            dense or sparse matrix, or a path.
        by: The column of the cells' types, in the frame or its index, in `obs`, or in `labels`.
        top: The number of genes, by default 40.
        prior: Edges, among whose genes the choice is made.
        labels: A frame or a file with that column, and a row for each cell under its name. With
            it, `cells` may have a column for each cell.
        layer: The layer of an AnnData to take instead of `X`.

    The other options are those of `learn`.
    """
    is_anndata = all(hasattr(cells, part) for part in ("obs", "var_names", "X"))
    if layer is not None and not (is_anndata and layer in cells.layers):
        raise ValueError(f"`cells` has no layer {layer!r}")
    if is_anndata:
        source: Matrix | StrPath = _of_anndata(cells, layer)
    else:
        source = _table(cells, "cells", "a DataFrame, an AnnData or a path")
    types = None if labels is None else _table(labels, "labels", "a DataFrame or a path")
    options = {"cells": source, "labels": types, "by": str(by), "top": top, "prior": prior}
    reading = {
        "columns": columns,
        "encoding": encoding,
        "sheet": sheet,
        "edge_columns": edge_columns,
    }
    table = read_csv(text("cells", options | reading))
    own = _own_labels(by, cells.obs if is_anndata else cells) | _own_labels(by, labels)
    index = pd.Index(
        [own.get(row[0], row[0]) for row in table[1:]], name="state", tupleize_cols=False
    )
    return states_frame(("".join(row[1:]) for row in table[1:]), table[0][1:]).set_axis(index)


def _own_labels(by: str, table: object) -> dict[str, object]:
    """The labels under `by` in a frame, such as numbers, by their text."""
    if not isinstance(table, pd.DataFrame) or [*table.index.names, *table.columns].count(by) != 1:
        return {}
    labels = table[by].unique() if by in table.columns else table.index.unique(by)
    return {name: own for own in labels for name in (label(own), label(own).removesuffix(".0"))}


def _table(table: object, name: str, kinds: str) -> Matrix | StrPath:
    if isinstance(table, str | os.PathLike):
        return table
    if not isinstance(table, pd.DataFrame):
        raise ValueError(f"`{name}` must be {kinds}, not {type(table).__name__}")
    frame = _inputs.with_one_index(table)
    dtypes = [dtype.kind for dtype in frame.dtypes]
    # Booleans are as good as text, but many of them are much faster as numbers.
    numeric = "iufb" if 2 * dtypes.count("b") > len(dtypes) else "iuf"
    is_number = np.array([kind in numeric for kind in dtypes], dtype=bool)
    numbers, texts = np.flatnonzero(is_number), np.flatnonzero(~is_number)

    def blocks() -> Iterator[Block]:
        for rows in _slices(frame.shape):
            values = frame.iloc[rows, numbers].to_numpy(dtype=float, na_value=np.nan)
            yield _block(frame.iloc[rows, texts], texts + 1, values, numbers + 1)

    headings = [label(heading) for heading in [frame.index.name, *frame.columns]]
    return Matrix(name, headings, None, len(frame), blocks)


def _of_anndata(cells: Any, layer: str | None) -> Matrix:  # noqa: ANN401
    """One table, with the columns of `obs` and then the genes."""
    values = cells.X if layer is None else cells.layers[layer]
    if values is None:
        raise ValueError("`cells.X` is empty; name one of its layers with `layer`")
    # Each slice of rows would otherwise pass over a whole CSC matrix.
    values = values.tocsr() if hasattr(values, "tocsr") else values
    headings = [label(heading) for heading in ["", *cells.obs.columns, *cells.var_names]]
    texts, genes = np.split(np.arange(1, len(headings)), [cells.obs.shape[1]])

    def blocks() -> Iterator[Block]:
        for rows in _slices((len(cells.obs), len(headings))):
            yield _block(cells.obs.iloc[rows], texts, values[rows], genes)

    return Matrix("cells", headings, 1 + len(texts), len(cells.obs), blocks)


def _slices(shape: tuple[int, int]) -> Iterator[slice]:
    step = max(1, min(BLOCK_ROWS, BLOCK_VALUES // max(1, shape[1])))
    return (slice(start, min(start + step, shape[0])) for start in range(0, shape[0], step))


def _block(texts: pd.DataFrame, text_columns: Any, numbers: Any, columns: Any) -> Block:  # noqa: ANN401
    """Rows of `texts` under their labels, and of `numbers`, each with their table's columns."""
    starts, positions, values = _compressed(numbers)
    rows = zip(texts.index, texts.to_numpy(dtype=object).tolist(), strict=True)
    cells = [[label(cell) for cell in (name, *row)] for name, row in rows]
    as_bytes = columns[positions].astype(np.uint64).tobytes(), values.tobytes()
    return Block([0, *text_columns.tolist()], cells, starts.tolist(), *as_bytes)


def _compressed(block: Any) -> tuple[Any, Any, Any]:  # noqa: ANN401
    """Dense or sparse rows in the CSR format: where each starts, the columns, and the values."""
    if hasattr(block, "tocsr"):
        sparse = block.tocsr(copy=True)
        sparse.sum_duplicates()
        return sparse.indptr, sparse.indices, sparse.data.astype(np.float64)
    dense = np.asarray(block, dtype=np.float64)
    rows, columns = np.nonzero(dense)
    return np.searchsorted(rows, np.arange(len(dense) + 1)), columns, dense[rows, columns]
