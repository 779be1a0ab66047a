"""What every command returns: the files of a result folder, in memory."""

import html
import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, ClassVar

from . import _native
from ._values import Folder, StrPath


class Result:
    """The files of a result. It can be pickled, saved, and opened again with `tbn.load`."""

    _summaries: ClassVar[tuple[str, ...]] = ()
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

    def _describe(self) -> str:
        return str(self.summary["format"])

    def _figure(self) -> str:
        return next(iter(self.figures.values()), "")

    def __repr__(self) -> str:
        return f"<tbn.{type(self).__name__}: {self._describe()}>"

    def _repr_html_(self) -> str:
        return f"<div><p>{html.escape(self._describe())}</p>{self._figure()}</div>"
