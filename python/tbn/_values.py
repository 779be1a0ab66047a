"""The plain values that cross into the native module."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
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
