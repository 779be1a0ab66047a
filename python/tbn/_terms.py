"""Loss terms and their arrays, as the library takes them."""

import os
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, TypeAlias

import pandas as pd

from . import _inputs
from ._network import Network
from ._results import Fitted, Learned
from ._trace import formula_of
from ._values import Source, StrPath

Formula: TypeAlias = str | Callable[[Any], object]
Terms: TypeAlias = Mapping[str, Formula | tuple[float, Formula]]
Array: TypeAlias = "pd.DataFrame | pd.Series[Any] | Mapping[str, Any] | Network | StrPath"
Arrays: TypeAlias = "Mapping[str, Array | Learned | Fitted]"


def _term(name: str, term: object) -> tuple[str, float, str]:
    weight, formula = term if isinstance(term, tuple | list) and len(term) == 2 else (1, term)
    if not isinstance(weight, Real) or not (isinstance(formula, str) or callable(formula)):
        raise ValueError(f"the term `{name}` must be a formula, a function, or (weight, either)")
    return name, float(weight), formula if isinstance(formula, str) else formula_of(name, formula)


def _array(name: str, array: object) -> tuple[str, Source]:
    if isinstance(array, Learned | Fitted):
        array = array.network
    if isinstance(array, Network):
        return name, array._as_file()
    if isinstance(array, str | os.PathLike):
        return name, array
    if isinstance(array, Mapping):
        is_nested = any(isinstance(row, Mapping) for row in array.values())
        array = _inputs.as_frame(array, name) if is_nested else pd.Series(array)
    if isinstance(array, pd.Series):
        array = array.to_frame("value")
    if not isinstance(array, pd.DataFrame):
        raise ValueError(
            f"the array `{name}` must have the genes' names, so give a DataFrame, a Series, a "
            f"dict, a network or a path, not {type(array).__name__}"
        )
    is_by_target = array.index.name == "target" or array.columns.name == "source"
    return name, _inputs.cells(array.T if is_by_target else array, name)


def as_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """`options` with each function of `terms` traced, and each of `arrays` as something to read."""
    converted = dict(options)
    for key, convert in ("terms", _term), ("arrays", _array):
        if (given := options.get(key)) is not None:
            if not isinstance(given, Mapping):
                raise ValueError(f"`{key}` must be a dict by name, not {type(given).__name__}")
            converted[key] = [convert(str(name), value) for name, value in given.items()]
    return converted
