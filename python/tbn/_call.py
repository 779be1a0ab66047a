"""What surrounds one call of the native module: its notes, its progress and its folder."""

import inspect
import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._values import StrPath

with warnings.catch_warnings():
    # Without ipywidgets, tqdm warns and then draws its bar in text, which is good enough.
    warnings.simplefilter("ignore")
    from tqdm.auto import tqdm


class TbnWarning(UserWarning):
    """What `tbn` assumed or left out, or what a reader of its result should know."""


class Bar:
    """A progress bar for the stage in hand, in a terminal or a notebook."""

    def __init__(self) -> None:
        self.stage = ""
        self.bar: tqdm[Any] | None = None

    def show(self, stage: str, done: int, total: int) -> None:
        if stage != self.stage:
            self.close()
            is_hidden = False if "ipykernel" in sys.modules else None
            self.stage = stage
            self.bar = tqdm(desc=stage, total=total, delay=0.5, leave=False, disable=is_hidden)
        if self.bar is not None:
            self.bar.update(done - self.bar.n)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


def warn(text: str) -> None:
    """Warns at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, TbnWarning, stacklevel=level)


class Call:
    """The context of one call. Leaving it closes its progress bar."""

    def __init__(
        self,
        *,
        encoding: str | None = None,
        sheet: str | None = None,
        edge_columns: Mapping[str, object] | str | None = None,
        out: StrPath | None = None,
        force: bool = False,
        quiet: bool = False,
    ) -> None:
        self.encoding, self.sheet = encoding, None if sheet is None else str(sheet)
        if isinstance(edge_columns, Mapping):
            edge_columns = ",".join(f"{role}={column}" for role, column in edge_columns.items())
        self.edge_columns = None if edge_columns is None else str(edge_columns)
        self.out, self.force = out, bool(force)
        self.on_note = (lambda _: None) if quiet else warn
        self.bar = Bar()
        self.on_progress = self.bar.show

    def __enter__(self) -> "Call":
        return self

    def __exit__(self, *_: object) -> None:
        self.bar.close()
