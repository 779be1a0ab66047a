"""The manual's commands and Python run as they are written, and print what it says they do.

Its Rust is run as documentation tests, and the notebook has a test of its own.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import anndata
import pandas as pd
import pytest
import tbn

pytestmark = pytest.mark.filterwarnings("ignore::tbn.TbnWarning")

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```(sh|python|output)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# These two install programs, and take hours of measuring.
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if page.stem not in ("install", "benchmarks") and BLOCK.search(page.read_text())
]
CELLS = pd.read_csv(ROOT / "docs/data/cells.csv", index_col="cell")
COUNTS, LABELS = CELLS.drop(columns="cell_type"), CELLS[["cell_type"]]
SIF = [line.split() for line in (ROOT / "docs/data/edges.sif").read_text().splitlines()[1:]]
EDGES = pd.DataFrame(
    [(source, target, sign) for source, sign, *targets in SIF for target in targets],
    columns=["source", "target", "sign"],
)


def put_the_readers_files(folder):
    """What the pages suppose that a reader has: a checkout, and data of their own."""
    for name in "configs", "docs/data":
        shutil.copytree(ROOT / name, folder / name)
    for name in "cells.csv", "cells.csv.gz":
        CELLS.to_csv(folder / name)
    COUNTS.T.to_csv(folder / "counts.csv")
    LABELS.set_axis(["seurat_clusters"], axis=1).to_csv(folder / "metadata.csv")
    EDGES.to_csv(folder / "collectri.csv", index=False)
    (folder / "settings.toml").write_text("runs = 16\n[margin]\nfinish_effort = 4\n")
    (folder / "links.csv").write_text("gene,factor,slope\nB,A,-0.4\n")
    tbn.learn({"x": {"A": 1, "B": 0}, "y": {"A": 0, "B": 1}}, out=folder / "result")


def for_the_package(script):
    """`script` for the installed program, which needs no build and has one backend."""
    script = re.sub(
        r"^cargo test.*", "", script.replace("cargo run --release --", "tbn"), flags=re.M
    )
    return re.sub(r"--backend \S+", "--backend flex", script)


def shapes(text):
    """Its lines without their numbers and spacing, since another CPU may round otherwise."""
    return {" ".join(re.sub(r"[\d.]+", "0", line).split()) for line in text.splitlines()}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch, capsys):
    put_the_readers_files(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    adata = anndata.AnnData(COUNTS.to_numpy(dtype=float), obs=LABELS, var=COUNTS.T[[]])
    printed = ""
    names = {"tbn": tbn, "adata": adata, "edges": EDGES}
    for language, code in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(code, names)
            printed = capsys.readouterr().out
        elif language == "output":
            assert shapes(code) - {"…"} <= shapes(printed), printed
        else:
            script = ["bash", "-euo", "pipefail", "-c", for_the_package(code)]
            done = subprocess.run(script, capture_output=True, text=True)
            assert done.returncode == 0, f"{code}\n{done.stderr}"
            printed = done.stdout + done.stderr
