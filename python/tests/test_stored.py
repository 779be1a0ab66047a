"""The folders that earlier releases stored."""

import json
from pathlib import Path

import pytest
import tbn

STORED = sorted(Path(__file__).parents[2].glob("tests/stored/*/*/"))
KINDS = {
    "tbn-learn": ["network", "networks", "fixed_points", "completed", "permissive_paths", "runs"],
    "tbn-fit": ["network", "networks", "errors", "fitted", "variants"],
    "tbn-predict": ["states", "activity"],
    "tbn-control": ["controls", "escapes", "intervals"],
    "tbn-sweep": ["table", "runs"],
}


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: f"{folder.parent.name}/{folder.name}")
def test_a_stored_result_opens_with_its_tables_and_saves_as_it_was(folder, tmp_path):
    result = tbn.load(folder)
    kind = result.summary["format"]
    assert all(getattr(result, name) is not None for name in KINDS[kind])
    result.save(tmp_path / "again")
    name = kind.removeprefix("tbn-") + ".json"
    then, now = (json.loads((place / name).read_text()) for place in (folder, tmp_path / "again"))
    assert {key: now[key] for key in then.keys() - {"folder", "files"}}.items() <= then.items()
