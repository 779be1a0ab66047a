"""The plain values that cross into the native module."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Frame:
    """Labelled rows under headed columns. A missing cell is `None`."""

    name: str
    corner: str | None
    columns: list[str]
    rows: Iterable[tuple[str, list[object]]]
    column_levels: Sequence[list[str]] = ()


@dataclass(frozen=True)
class Text:
    """What a file of this name would hold."""

    name: str
    text: str


@dataclass(frozen=True)
class Folder:
    """What the folder of a result would hold."""

    name: str
    files: dict[str, str]


Source: TypeAlias = Frame | Text | StrPath


@dataclass(frozen=True)
class Block:
    """Some rows: their cells of text, and their numbers in the CSR format at 8 bytes each."""

    text_columns: list[int]
    texts: list[list[str]]
    starts: list[int]
    columns: bytes
    values: bytes


@dataclass(frozen=True)
class Matrix:
    """A frame of `size` rows that comes in blocks. Its column 0 has the labels."""

    name: str
    headings: list[str]
    genes_from: int | None
    size: int
    blocks: Callable[[], Iterator[Block]]


@dataclass(frozen=True)
class Evidence:
    """The parts of a problem."""

    targets: Source | None
    example: str | None
    genes: str | None
    columns: str | None
    series: Source | None
    paths: Source | None
    wiring: Source | None
    prior: Source | None


@dataclass(frozen=True)
class Training:
    """The settings of training. Each of the first three overrides those before it."""

    config_file: StrPath | None
    config: object
    keywords: Mapping[str, object]
    parameter: str | None
    values: list[float] | None
    reference: Source | None


@dataclass(frozen=True)
class Conditions:
    """What `predict` is asked."""

    mutants: list[str]
    screen: bool = False
    times: Sequence[float] = ()
    start: str | None = None
    walks: int | None = None
    seed: int | None = None


@dataclass(frozen=True)
class Goal:
    """What `control` is asked."""

    want: str
    start: str | None
    context: str | None
    max_size: int | None
    excepted: list[str]
    hold_wanted: bool
