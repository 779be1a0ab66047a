"""One request to the native module, with its notes and its progress."""

import inspect
import sys
import warnings
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from . import _inputs, _native

with warnings.catch_warnings():
    # Without ipywidgets, tqdm warns and then draws its bar in text, which is good enough.
    warnings.simplefilter("ignore")
    from tqdm.auto import tqdm


class TbnWarning(UserWarning):
    """What `tbn` assumed or left out, or what a reader of its result should know."""


def warn(text: str) -> None:
    """Warns at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, TbnWarning, stacklevel=level)


class Call:
    """Hears the notes of one call, and shows a progress bar for the stage in hand."""

    def __init__(self, *, quiet: bool) -> None:
        self.on_note = (lambda _: None) if quiet else warn
        self.stage = ""
        self.bar: tqdm[Any] | None = None

    def on_progress(self, stage: str, done: int, total: int) -> None:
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


def run(command: str, options: Mapping[str, Any], *, quiet: bool = False) -> dict[str, str]:
    """The files of the result of `command`."""
    with closing(Call(quiet=quiet)) as call:
        return dict(_native.run(command, _inputs.request(options), call))


def text(command: str, options: Mapping[str, Any], *, quiet: bool = False) -> str:
    """What `command` prints, if that is a file's content."""
    return run(command, options, quiet=quiet)[""]
