"""A config and the keywords that override it, as plain values."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _inputs
from ._values import StrPath, Training

Settings: TypeAlias = Mapping[str, Any] | StrPath

CHOICES = ("method", "gene_set", "spurious", "cycles", "backend", "search")
NUMBERS = ("time_limit", "noise", "time")
COUNTS = ("runs", "seed", "threads", "cross_validate")


def _plain(value: object) -> object:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if value is None or isinstance(value, int | float) else str(value)


def count(name: str, value: object) -> int | None:
    """A whole number that is not negative, which may be given as text."""
    if value is not None and not str(value).removeprefix("+").isdecimal():
        raise ValueError(f"`{name}` is {value}, but must be a whole number that is not negative")
    return None if value is None else int(str(value))


def number(name: str, value: object) -> float | None:
    """A number, which may be given as text."""
    try:
        return None if value is None else float(str(value))
    except ValueError:
        raise ValueError(f"`{name}` is {value}, but must be a number") from None


def numbers(name: str, value: object) -> list[float]:
    """None, one or several numbers."""
    return [number(name, word) or 0.0 for word in _listed(value)]


def _listed(value: object) -> list[str]:
    """One item or several, of which any may be several joined by commas."""
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return [word for item in items if item is not None for word in str(item).split(",")]


def training(options: Mapping[str, Any]) -> Training:
    """The settings among a function's keywords."""
    keywords = {name: _plain(options.get(name)) for name in CHOICES}
    keywords |= {name: count(name, options.get(name)) for name in COUNTS}
    keywords |= {name: number(name, options.get(name)) for name in NUMBERS}
    keywords["scale"] = True if options.get("scale") else None
    keywords["cell_line"] = None if options.get("cell_line") is None else str(options["cell_line"])
    keywords["methods"] = _listed(options.get("methods")) or None
    keywords["paper"] = {"early_stop": True} if options.get("early_stop") else None
    values = (number("values", value) for value in _listed(options.get("values")))
    config = options["config"]
    return Training(
        config if _inputs.is_file(config) else None,
        {} if _inputs.is_file(config) else _plain(config),
        {name: value for name, value in keywords.items() if value is not None},
        options.get("parameter"),
        [value for value in values if value is not None] or None,
        _inputs.edges(options.get("reference"), "reference"),
    )
