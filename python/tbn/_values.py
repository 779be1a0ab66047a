"""The plain values that cross into the native module."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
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
    """Some cells in the CSR format, with their types and any depths. A number takes 8 bytes."""

    labels: list[str]
    depths: list[float]
    starts: list[int]
    columns: bytes
    values: bytes


@dataclass(frozen=True)
class Matrix:
    """The expression of `size` cells under headed columns."""

    columns: list[str]
    depth_heading: str | None
    size: int
    blocks: Iterator[Block]


@dataclass(frozen=True)
class Evidence:
    """The parts of a problem."""

    targets: Source | None
    example: str | None
    genes: str | None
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
