"""Single cells from frames and from AnnData."""

from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
import tbn
from scipy import sparse

pytestmark = pytest.mark.filterwarnings("ignore::tbn.TbnWarning")

DATA = Path(__file__).parents[2] / "docs/data"
CELLS = pd.read_csv(DATA / "cells.csv", index_col="cell")
COUNTS, LABELS = CELLS.drop(columns="cell_type"), CELLS[["cell_type"]]


def annotated(matrix):
    obs, var = LABELS.astype("category"), pd.DataFrame(index=COUNTS.columns)
    return anndata.AnnData(matrix, obs=obs, var=var)


@pytest.fixture(scope="module")
def types():
    return tbn.cell_types(DATA / "cells.csv", "cell_type", top=11)


def test_frames_and_anndata_give_what_the_file_gives(types, monkeypatch):
    monkeypatch.setattr("tbn._cells.BLOCK_VALUES", 100)
    assert types.loc["monocyte", ["cJun", "Gata1"]].tolist() == [1, 0]
    values = COUNTS.to_numpy(dtype=np.float32)
    described = CELLS.assign(n_genes=np.arange(len(CELLS)), site="lung", is_doublet=False)
    alike = [
        (described, {}),
        (CELLS.set_index("cell_type"), {}),
        (CELLS.astype(object), {}),
        (COUNTS.T, {"labels": LABELS[::-1]}),
        *(
            (annotated(form(values)), {})
            for form in (np.asarray, sparse.csr_matrix, sparse.csc_array)
        ),
    ]
    for cells, options in alike:
        pd.testing.assert_frame_equal(tbn.cell_types(cells, "cell_type", top=11, **options), types)


def test_a_backed_file_and_a_layer_are_read(types, tmp_path):
    cells = annotated(sparse.csr_matrix(COUNTS.to_numpy()))
    with anndata.settings.override(allow_write_nullable_strings=True):
        cells.write_h5ad(tmp_path / "cells.h5ad")
    backed = anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    assert tbn.cell_types(backed, "cell_type", top=11).equals(types)
    cells.layers["counts"], cells.X = cells.X, cells.X * 0
    assert tbn.cell_types(cells, "cell_type", top=11, layer="counts").equals(types)


def test_mistakes_are_named():
    def refused(cells, message, by="cell_type"):
        with pytest.raises(ValueError, match=message):
            tbn.cell_types(cells, by)

    refused(CELLS, "no column `type`.*cell_type", by="type")
    refused(CELLS.astype(object).replace({"Scl": {4: "high"}}), "`Scl`: `high` stands among")
    refused(CELLS.replace({"Scl": {4: np.inf}}), "column `Scl`: `inf` stands among")
    refused(CELLS.assign(cell_type="x"), "single type")
    refused(COUNTS.to_numpy(), "not ndarray")


def test_the_screen_and_the_fates_are_frames_that_agree_with_the_tables(types, tmp_path):
    learned = tbn.learn(types, prior=DATA / "edges.sif", paths=DATA / "lineage.csv", runs=4)
    screen = tbn.predict(learned, screen=True, from_="progenitor", walks=400, out=tmp_path / "o")
    saved = pd.read_csv(tmp_path / "o/disruptions.csv")
    pd.testing.assert_frame_equal(screen.disruptions, saved, check_dtype=False, atol=1e-4)
    assert screen.cell_fates.loc["", "probability"].sum() == pytest.approx(1)
    found = tbn.control(learned, {"Eklf": 1}, set={"Pu1": 0}, from_="monocyte")
    assert found.summary["set"] == "Pu1=0" and "Pu1" not in "".join(found.controls["mutant"])


def test_a_depth_column_is_the_depth_of_a_frame_and_of_anndata():
    # B is as frequent in both types, and has more counts in the deeper one.
    obs = pd.DataFrame({"type": ["x", "y"] * 20, "total_counts": [1000, 4000] * 20})
    jitter = np.arange(40) % 3
    counts = pd.DataFrame({"A": [30, 0] * 20 + jitter, "B": [10, 40] * 20 + jitter})
    obs.index = counts.index = [f"c{cell}" for cell in range(40)]
    adata = anndata.AnnData(counts.to_numpy(dtype=float), obs=obs, var=counts.T[[]])
    for cells, more in (obs.join(counts), {}), (counts, {"labels": obs}), (adata, {}):
        assert list(tbn.cell_types(cells, "type", **more).columns) == ["A"]
    assert set(tbn.cell_types(counts, "type", labels=obs[["type"]]).columns) == {"A", "B"}


def test_cells_without_a_label_are_left_out_and_counted(types):
    unlabelled = CELLS.head(3).assign(cell_type=None).rename(index="{}b".format)
    with pytest.warns(tbn.TbnWarning, match="3 cells without a label"):
        found = tbn.cell_types(pd.concat([unlabelled, CELLS]), "cell_type", top=11)
    pd.testing.assert_frame_equal(found, types)


def test_frames_are_paired_by_name_and_by_position_only_on_request(types):
    counts, labels = COUNTS.reset_index(drop=True), LABELS.reset_index(drop=True)
    with pytest.raises(ValueError, match='only row numbers in common.*columns="label=1"'):
        tbn.cell_types(counts, "cell_type", labels=labels)
    told = tbn.cell_types(counts, "cell_type", labels=labels, top=11, columns={"label": 1})
    pd.testing.assert_frame_equal(told, types)
    named = tbn.cell_types(
        COUNTS.reset_index(), "cell_type", labels=LABELS[::-1].reset_index(), top=11
    )
    pd.testing.assert_frame_equal(named, types)


def test_every_var_name_of_anndata_is_a_gene():
    cells = annotated(COUNTS.to_numpy(dtype=float))
    cells.var_names = COUNTS.rename(columns={"Gata1": "batch"}).columns
    assert "batch" in tbn.cell_types(cells, "cell_type", top=11).columns
