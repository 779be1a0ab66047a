"""What every command returns: the files of a result folder, in memory."""

import csv
import html
import io
import json
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, ClassVar

from . import _native
from ._values import Folder, StrPath


def unguarded(value: str) -> str:
    """A value without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return value[1:] if re.match(r"'[' ]*[-=+@\t\r].", value) else value


def read_csv(text: str) -> list[list[str]]:
    """The rows of a table that `tbn` wrote, the headings first."""
    return [[unguarded(value) for value in row] for row in csv.reader(io.StringIO(text))]


class Result:
    """The files of a result. It can be pickled, saved, and opened again with `tbn.load`."""

    _summaries: ClassVar[tuple[str, ...]] = ()
    _leading_figures: ClassVar[tuple[str, ...]] = ()
    _read: tuple[str, ...] = ()

    def __init__(self, files: Mapping[str, str], labels: Iterable[object] = ()) -> None:
        self._files = dict(files)
        # Files hold only text, so this leads back to labels that were numbers or tuples.
        self._labels = {str(label): label for label in labels}

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        name = next(name for name in self._summaries if name in self._files)
        return dict(json.loads(self._files[name]))

    @property
    def figures(self) -> dict[str, str]:
        """Each figure's SVG, by name."""
        return {
            name.removeprefix("figures/").removesuffix(".svg"): svg
            for name, svg in self._files.items()
            if name.startswith("figures/")
        }

    @property
    def report(self) -> str | None:
        """The report as a page of HTML, unless there is nothing to show."""
        return self._files.get("report.html")

    def save(self, folder: StrPath, *, force: bool = False) -> None:
        """Writes the folder that the command would write. `force` replaces an earlier result."""
        _native.save(self._files, folder, force, list(self._read))

    def _as_folder(self) -> Folder:
        return Folder("result", self._files)

    def _verdict(self) -> str:
        """The first sentence of its report as HTML, or else its status."""
        sentence = re.search(r'<div class="verdict[^>]*><p>(.*?)</p>', self.report or "")
        return sentence[1] if sentence else html.escape(self.summary.get("status", ""))

    def __repr__(self) -> str:
        return f"<tbn.{type(self).__name__}: {html.unescape(self._verdict())}>"

    def _repr_html_(self) -> str:
        drawn = (self.figures.get(name) for name in self._leading_figures)
        return f"<div><p>{self._verdict()}</p>{next(filter(None, drawn), '')}</div>"
