"""What the experiments share: a scratch folder, the program, and Markdown tables."""

import json
import shutil
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from benchmark import TBN

ROOT = Path(__file__).resolve().parent.parent
FIGURES = ROOT / "docs/figures"


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


class Lab:
    """Runs the program in a scratch folder."""

    def __init__(
        self,
        scratch: Path,
        corpus: Path | None,
        problems: Path | None,
        measured: Path | None,
        paths: Path | None,
        cells: Path | None,
    ) -> None:
        self.scratch, self.out, self.cells = scratch, scratch / "out", cells
        self.corpus, self.problems, self.measured, self.paths = corpus, problems, measured, paths

    def config(self, text: str) -> list[str]:
        path = self.scratch / "config.toml"
        path.write_text(text + "\n# Written by reproduce.py\n")
        return ["--config", str(path)]

    def command(self, *args: str, config: str = "") -> list[str]:
        return [TBN, *args, *self.config(config), "--out", str(self.out), "--force", "--json"]

    def run(self, *args: str, config: str = "") -> dict[str, Any]:
        return printed_json(self.command(*args, config=config))

    def keep_figure(self, name: str) -> None:
        FIGURES.mkdir(exist_ok=True)
        shutil.copyfile(self.out / "figures" / name, FIGURES / name)


def printed_json(command: list[str]) -> dict[str, Any]:
    """What a command prints, even if it found no network that fits."""
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode > 1:
        raise RuntimeError(done.stderr)
    result: dict[str, Any] = json.loads(done.stdout)
    return result
