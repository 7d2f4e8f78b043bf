"""AnnData and the networkx backend."""

import random
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import anndata
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import plouvain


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


def test_registered_backend() -> None:
    (entry,) = (e for e in distribution("plouvain").entry_points if e.group == "networkx.backends")
    backend = entry.load()
    ring = backend.convert_from_nx(nx.ring_of_cliques(30, 5), edge_attrs={"weight": 1})
    levels = list(backend.louvain_partitions(ring, seed=random.Random(1)))
    assert len(levels[0]) == 30 > len(levels[-1])
    assert backend.louvain_communities(ring, seed=random.Random(1)) == levels[-1]
    assert backend.louvain_communities(ring, max_level=1, seed=random.Random(1)) == levels[0]
    assert backend.louvain_communities(ring, "weight", 1, 1e-7, random.Random(1)) == levels[-1]  # as 3.2 does
    assert backend.leiden_communities(ring, resolution=0.5, metric="cpm") == levels[0]


@pytest.mark.skipif(not hasattr(nx.utils, "backends"), reason="backends need networkx 3.2")
def test_networkx_dispatches() -> None:
    graph = nx.les_miserables_graph()
    found = nx.community.louvain_communities(graph, seed=1, backend="plouvain")
    assert nx.community.modularity(graph, found) > 0.56
    assert list(nx.community.louvain_partitions(graph, seed=1, backend="plouvain"))[-1] == found
    assert len(nx.community.louvain_communities(graph, "weight", 5, backend="plouvain")) > len(found)
    if hasattr(nx.community, "leiden_communities"):
        found = nx.community.leiden_communities(graph, weight=None, resolution=0.5, backend="plouvain")
        assert nx.community.is_partition(graph, found) and 1 < len(found) < len(graph)
