"""Single cells in a frame or an AnnData, handed over in blocks so that none is copied whole."""

import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from . import _inputs, _native, _settings
from ._call import Call, warn
from ._inputs import Edges
from ._network import states_frame
from ._values import Block, Matrix, StrPath

# The values in one block of rows, if it were dense.
BLOCK_VALUES = 1 << 22
# No expression is larger, and the sums of its squares stay finite.
LARGEST_VALUE = 1e100


def cell_types(
    cells: Any,  # noqa: ANN401 (AnnData is no dependency)
    by: str,
    *,
    top: int | None = None,
    prior: "Edges | None" = None,
    labels: pd.DataFrame | StrPath | None = None,
    layer: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    edge_columns: Mapping[str, object] | str | None = None,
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
    options = _settings.count("top", top), _inputs.edges(prior, "prior")
    with Call(encoding=encoding, sheet=sheet, edge_columns=edge_columns) as call:
        if isinstance(cells, str | os.PathLike):
            source = _inputs.cells(labels, "labels") if isinstance(labels, pd.DataFrame) else labels
            genes, rows = _native.cell_types_of_file(cells, str(by), source, *options, call)
            names: Mapping[str, object] = {}
        else:
            if not is_anndata and not isinstance(cells, pd.DataFrame):
                kind = type(cells).__name__
                raise ValueError(f"`cells` must be a DataFrame, an AnnData or a path, not {kind}")
            if labels is not None and not isinstance(labels, pd.DataFrame):
                raise ValueError("`labels` must be a DataFrame, unless `cells` is a path")
            types, matrix = (
                _of_anndata(cells, by, labels, layer)
                if is_anndata
                else _of_frame(cells, by, labels)
            )
            genes, rows = _native.cell_types_of_matrix(matrix, *options, call)
            names = {str(label): label for label in types.unique()}
    index = pd.Index([names.get(name, name) for name, _ in rows], name="state", tupleize_cols=False)
    return states_frame((values.replace("?", "*") for _, values in rows), genes).set_axis(index)


def _types(table: pd.DataFrame, by: str, name: str, cells: "pd.Index[Any]") -> "pd.Series[Any]":
    """The type of each of `cells`, from the `table` that messages call `name`."""
    if by in table.columns:
        types = table[by]
    elif by in table.index.names:
        types = pd.Series(table.index.get_level_values(by), index=table.index)
    else:
        texts = [str(column) for column in table.select_dtypes(exclude="number").columns[:8]]
        have = f"its columns of text are {', '.join(texts)}" if texts else "it has only numbers"
        raise ValueError(f"`{name}` has no column `{by}` with the cells' labels; {have}")
    if isinstance(types, pd.DataFrame) or not (types.index.equals(cells) or types.index.is_unique):
        raise ValueError(f"`{name}` must have one column `{by}`, and one row for each cell")
    types = types if types.index.equals(cells) else types.reindex(cells)
    if types.isna().any():
        cell = types.index[types.isna()][0]
        raise ValueError(f"the cell `{cell}` has no label; give it its type, or remove the cell")
    return types


def _depths(cells: "pd.Index[Any]", *tables: pd.DataFrame | None) -> "pd.Series[float] | None":
    """The depth of each of `cells`, from the first of `tables` that has a column of them."""
    for table in (table for table in tables if table is not None):
        if (at := _native.depth_column([str(column) for column in table.columns])) is not None:
            depths = pd.to_numeric(table.iloc[:, at], errors="coerce").astype(float)
            return depths if depths.index.equals(cells) else depths.reindex(cells)
    return None


def _of_anndata(
    cells: Any,  # noqa: ANN401
    by: str,
    labels: pd.DataFrame | None,
    layer: str | None,
) -> "tuple[pd.Series[Any], Matrix]":
    table, name = (cells.obs, "cells.obs") if labels is None else (labels, "labels")
    types = _types(table, by, name, cells.obs.index)
    values = cells.X if layer is None else cells.layers[layer]
    if values is None:
        raise ValueError("`cells.X` is empty; name one of its layers with `layer`")
    # Each slice of rows would otherwise pass over a whole CSC matrix.
    values = values.tocsr() if hasattr(values, "tocsr") else values
    depths = _depths(cells.obs.index, cells.obs, labels)
    return types, _matrix(types, depths, cells.var_names, lambda rows: values[rows])


def _of_frame(
    cells: pd.DataFrame, by: str, labels: pd.DataFrame | None
) -> "tuple[pd.Series[Any], Matrix]":
    if labels is not None and not cells.index.isin(labels.index).any():
        cells = cells.T if cells.columns.isin(labels.index).any() else cells
    table, name = (cells, "cells") if labels is None else (labels, "labels")
    types = _types(table, by, name, cells.index)
    kinds = [dtype.kind for dtype in cells.dtypes]
    # Among numbers, a column of booleans describes the cells.
    numeric = "iufb" if kinds.count("b") > sum(kind in "iuf" for kind in kinds) else "iuf"
    genes, skipped = [], []
    for at, (heading, kind) in enumerate(zip(cells.columns, kinds, strict=True)):
        if heading == by:
            continue
        if kind in numeric or kind == "O" and _has_numbers(cells.iloc[:, at], str(heading)):
            genes.append(at)
        else:
            skipped.append(str(heading))
    if skipped:
        warn(f"these were skipped, since they have no numbers: {', '.join(skipped[:20])}")

    def block(rows: slice) -> object:
        return cells.iloc[rows, genes].to_numpy(dtype=float, na_value=np.nan)

    return types, _matrix(types, _depths(cells.index, cells, labels), cells.columns[genes], block)


def _has_numbers(column: "pd.Series[Any]", heading: str) -> bool:
    """Whether a column of objects has numbers, among which there must then be no text."""
    if isinstance(column.dtype, pd.CategoricalDtype) or _native.describes_cells(heading):
        return False
    is_text = pd.to_numeric(column, errors="coerce").isna() & column.notna()
    if is_text.sum() == column.notna().sum():
        return False
    if is_text.any():
        cell, text = column.index[is_text][0], column[is_text].iloc[0]
        raise ValueError(
            f"cells, row `{cell}`, column `{heading}`: `{text}` stands among the numbers."
            " Write a number, or nothing if it is missing."
        )
    return True


def _matrix(
    types: "pd.Series[Any]",
    depths: "pd.Series[float] | None",
    genes: "pd.Index[Any]",
    block: Callable[[slice], Any],
) -> Matrix:
    step = max(1, BLOCK_VALUES // max(1, len(genes)))

    def blocks() -> Iterator[Block]:
        for start in range(0, len(types), step):
            rows = slice(start, min(start + step, len(types)))
            starts, columns, values = _compressed(block(rows))
            if (too_large := np.abs(values) > LARGEST_VALUE).any():
                raise ValueError(f"the gene `{genes[columns[too_large][0]]}` has an infinite value")
            labels = [str(label) for label in types.iloc[rows]]
            as_bytes = columns.astype(np.uint64).tobytes(), values.tobytes()
            given = [] if depths is None else depths.iloc[rows].tolist()
            yield Block(labels, given, starts.tolist(), *as_bytes)

    heading = None if depths is None else str(depths.name)
    return Matrix([str(gene) for gene in genes], heading, len(types), blocks())


def _compressed(block: Any) -> tuple[Any, Any, Any]:  # noqa: ANN401
    """Dense or sparse rows in the CSR format: where each starts, the columns, and the values."""
    if hasattr(block, "tocsr"):
        sparse = block.tocsr(copy=True)
        sparse.sum_duplicates()
        return sparse.indptr, sparse.indices, sparse.data.astype(np.float64)
    dense = np.asarray(block, dtype=np.float64)
    rows, columns = np.nonzero(dense)
    return np.searchsorted(rows, np.arange(len(dense) + 1)), columns, dense[rows, columns]
