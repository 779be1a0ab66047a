from typing import TypeAlias

from ._call import Call
from ._values import Conditions, Evidence, Folder, Goal, Matrix, Source, StrPath, Training

_Files: TypeAlias = list[tuple[str, str]]
_Table: TypeAlias = tuple[list[str], list[tuple[str, str]]]

__version__: str

def cell_types(
    cells: Matrix | StrPath,
    labels: Matrix | StrPath | None,
    by: str,
    columns: str | None,
    top: int | None,
    prior: Source | None,
    call: Call,
) -> _Table: ...
def learn(evidence: Evidence, training: Training, call: Call) -> _Files: ...
def fit(evidence: Evidence, training: Training, call: Call) -> _Files: ...
def compare(evidence: Evidence, training: Training, call: Call) -> _Files: ...
def sweep(evidence: Evidence, training: Training, call: Call) -> _Files: ...
def predict(
    networks: Folder | Source,
    conditions: Conditions,
    time_limit: float | None,
    threads: int | None,
    draws: bool,
    call: Call,
) -> _Files: ...
def control(
    networks: Folder | Source, goal: Goal, time_limit: float | None, threads: int | None, call: Call
) -> _Files: ...
def analyze(
    networks: Folder | Source,
    evidence: Evidence | None,
    spurious: str | None,
    reference: Source | None,
    trap_spaces: str | None,
    time_limit: float | None,
    call: Call,
) -> _Files: ...
def export(networks: Folder | Source, format: str, call: Call) -> str: ...
def main(words: list[str]) -> int: ...
def save(files: dict[str, str], folder: StrPath, force: bool, read: list[str]) -> None: ...
def load(folder: StrPath) -> _Files: ...
def write(path: StrPath, content: str) -> None: ...
