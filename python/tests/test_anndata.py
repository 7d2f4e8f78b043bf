"""AnnData, and the arguments and results of scanpy."""

from pathlib import Path
from typing import Any

import anndata
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import plouvain
from libraries import optional


@pytest.fixture
def cells() -> Any:
    """Return 48 cells in a ring of 12 cliques."""
    adata = anndata.AnnData(np.zeros((48, 1), np.float32))
    ring = nx.to_numpy_array(nx.ring_of_cliques(12, 4), dtype=np.float32)
    adata.obsp["connectivities"] = sp.csr_matrix(ring / 3)
    return adata


def test_leiden_fills_an_anndata(cells: Any, tmp_path: Path) -> None:
    assert plouvain.leiden(cells, resolution=2, key_added="fine", n_iterations=-1) is None
    assert list(cells.obs["fine"].cat.categories) == [str(c) for c in range(12)]
    assert list(cells.obs["fine"]) == [str(cell // 4) for cell in range(48)]
    assert cells.uns["fine"] == {
        "params": {"resolution": 2, "random_state": 0, "n_iterations": -1},
        "modularity": pytest.approx(6 / 7 - 2 / 12),
    }
    cells.write_h5ad(tmp_path / "cells.h5ad")
    assert anndata.read_h5ad(tmp_path / "cells.h5ad").uns["fine"] == cells.uns["fine"]


def test_scanpys_other_arguments(cells: Any) -> None:
    copy = plouvain.leiden(cells, copy=True, communities=2, flavor="igraph", directed=False)
    assert "leiden" not in cells.obs and copy.obs["leiden"].nunique() == 2
    plouvain.leiden(copy, restrict_to=("leiden", ["1"]), communities=2)
    assert list(copy.obs["leiden_R"].cat.categories) == ["0", "1,0", "1,1"]

    cells.obsp["other"] = cells.obsp.pop("connectivities")
    with pytest.raises(plouvain.UsageError, match="run scanpy.pp.neighbors"):
        plouvain.leiden(cells)
    cells.uns["mine"] = {"connectivities_key": "other"}
    for choice in {"neighbors_key": "mine"}, {"obsp": "other"}, {"adjacency": cells.obsp["other"].toarray()}:
        assert plouvain.louvain(cells, 2, copy=True, **choice).obs["louvain"].nunique() == 12


def test_an_anndata_is_a_graph(cells: Any) -> None:
    cells.obs_names = [f"cell{cell}" for cell in range(48)]
    plouvain.leiden(cells, 2)
    assert plouvain.detect(cells, resolution=2).communities[1] == {"cell4", "cell5", "cell6", "cell7"}
    cells.obsp["other"] = cells.obsp.pop("connectivities")
    summary = plouvain.score(cells, "leiden", truth=cells.obs["leiden"][::-1], obsp="other")
    assert (summary["modularity"], summary["nmi"]) == pytest.approx((6 / 7 - 1 / 12, 1))
    report = plouvain.report(cells, "leiden", obsp="other")
    assert "cell47" in report.html and report.summary["modularity"] == pytest.approx(summary["modularity"])
    with pytest.raises(plouvain.UsageError, match="'lieden' is no column"):
        plouvain.score(cells, "lieden", obsp="other")


def test_fixed_cells_are_found_by_name(cells: Any) -> None:
    cells = cells[::-1].copy()
    plouvain.leiden(cells, 2, fixed=pd.Series({"1": "T", "44": "B"}))
    labels = cells.obs["leiden"]
    assert set(labels.index[labels == "T"]) == {"0", "1", "2", "3"} and labels["47"] == "B"


@pytest.mark.filterwarnings("ignore:.*cannot be divided")
def test_every_column_is_stored(cells: Any, tmp_path: Path) -> None:
    cells.obs["part"] = pd.Categorical(["a"] * 24 + ["b"] * 23 + [None])
    plouvain.leiden(cells, [2, 0.01], key_added="scan")
    assert [cells.obs[key].nunique() for key in ("scan", "scan_2", "scan_0.01")] == [12, 12, 1]
    assert cells.uns["scan_0.01"]["params"]["resolution"] == 0.01
    assert cells.uns["scan_0.01"]["modularity"] == pytest.approx(0.99)
    plouvain.leiden(cells, 2, consensus=3, key_added="agreed", restrict_to=("part", ["a"]))
    assert cells.obs["agreed_stability"].fillna(0).tolist() == [1] * 24 + [0] * 24
    assert cells.obs["agreed"].tolist()[-2:] == ["b", "nan"]
    plouvain.leiden(cells, 1, nested=3, restrict_to=("part", ["a"]))
    assert cells.obs["leiden_R_path"].nunique() == cells.obs["leiden_R_fingerprint"].nunique() == 6
    assert cells.obs["leiden_R_indivisible"].isna().sum() == 24
    cells.write_h5ad(tmp_path / "cells.h5ad")
    assert list(anndata.read_h5ad(tmp_path / "cells.h5ad").obs) == list(cells.obs)


def test_generators_and_starts(cells: Any) -> None:
    for keyword, make in ("random_state", np.random.RandomState), ("rng", np.random.default_rng):
        choices: list[dict[str, Any]] = [{keyword: make(seed)} for seed in (1, 1, 2)]
        runs = [plouvain.leiden(cells, copy=True, **choice) for choice in choices]
        seeds = [run.uns["leiden"]["params"]["random_state"] for run in runs]
        assert seeds[0] == seeds[1] != seeds[2]
    plouvain.leiden(cells, 2, initial_membership=[47 - cell // 4 for cell in range(48)], beta=0.05)
    assert list(cells.obs["leiden"]) == [str(cell // 4) for cell in range(48)]
    assert plouvain.leiden(cells, None, copy=True, max_comm_size=2).obs["leiden"].value_counts().max() == 2
    with pytest.raises(plouvain.UsageError, match="partition_type: Surprise"):
        plouvain.leiden(cells, partition_type=type("SurpriseVertexPartition", (), {}))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("one_way", [False, True], ids=["symmetric", "one triangle"])
@pytest.mark.parametrize("keywords", [
    {"flavor": "igraph", "objective_function": "modularity"},
    {"flavor": "igraph", "objective_function": "CPM"},
    {"flavor": "igraph", "objective_function": "CPM", "use_weights": False},
    {"partition_type": "CPMVertexPartition"},
    {"partition_type": "CPMVertexPartition", "directed": False},
    {"partition_type": "CPMVertexPartition", "directed": True},
    {"partition_type": "RBERVertexPartition"},
    {"partition_type": "RBConfigurationVertexPartition", "directed": False},
], ids=str)
def test_resolutions_mean_what_they_do_in_scanpy(keywords: dict[str, Any], one_way: bool) -> None:
    """Separate cliques fall apart at a resolution that depends on their weight, and on every scale."""
    scanpy, leidenalg = optional("scanpy"), optional("leidenalg")
    if "partition_type" in keywords:
        keywords = {**keywords, "partition_type": getattr(leidenalg, keywords["partition_type"])}
    graph = sp.block_diag([(1 - np.eye(2)) * 1.5**power for power in range(-4, 5)], "csr")
    graph = sp.csr_matrix(sp.triu(graph) if one_way else graph)
    graph.eliminate_zeros()
    adata = anndata.AnnData(np.zeros((18, 1), np.float32))
    counts = set()
    for resolution in 0.55, 1.1, 21:
        theirs, ours = (
            leiden(adata, resolution, adjacency=graph, copy=True, **keywords)
            for leiden in (scanpy.tl.leiden, plouvain.leiden)
        )
        assert ours.obs["leiden"].nunique() == theirs.obs["leiden"].nunique()
        assert ours.uns["leiden"]["params"]["resolution"] == resolution
        counts.add(ours.obs["leiden"].nunique())
    assert len(counts) > 1
