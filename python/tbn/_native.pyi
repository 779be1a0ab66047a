from typing import TypeAlias

from ._call import Call
from ._values import Evidence, Folder, Source, StrPath, Training

_Files: TypeAlias = list[tuple[str, str]]

__version__: str

def learn(evidence: Evidence, training: Training, call: Call) -> _Files: ...
def compare(evidence: Evidence, training: Training, call: Call) -> _Files: ...
def sweep(evidence: Evidence, training: Training, call: Call) -> _Files: ...
def predict(
    networks: Folder | Source,
    mutants: list[str],
    screen: bool,
    time_limit: float | None,
    threads: int | None,
    draws: bool,
    call: Call,
) -> _Files: ...
def analyze(
    networks: Folder | Source,
    evidence: Evidence | None,
    spurious: str | None,
    reference: Source | None,
    time_limit: float | None,
    call: Call,
) -> _Files: ...
def export(networks: Folder | Source, format: str, call: Call) -> str: ...
def main(words: list[str]) -> int: ...
def save(files: dict[str, str], folder: StrPath, force: bool) -> None: ...
def load(folder: StrPath) -> _Files: ...
def write(path: StrPath, content: str) -> None: ...
