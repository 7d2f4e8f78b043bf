"""Layers, signs and time."""

import datetime
from pathlib import Path
from typing import Any

import anndata
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import plouvain

pytestmark = pytest.mark.filterwarnings("ignore::plouvain.PlouvainWarning")

# On the triangles, the first layer has Q = 1/2 with 2m = 12. The second has 2m = 4.
WORK = nx.Graph([(5, 3), (3, 4), (4, 5), (2, 0), (0, 1), (1, 2)])
HOME = nx.Graph([(0, 1, {"weight": 1}), (2, 3, {"weight": 1})])
HOME_TERM = 2 - (3**2 + 1**2) / 4  # the weight inside, less the expected
MODULARITY = (6 + HOME_TERM) / 16
TRIANGLES = [{0, 1, 2}, {3, 4, 5}]


def sets(result: plouvain.Result) -> list[set[Any]]:
    return sorted(result.communities, key=min)


def test_layers_of_every_kind(tmp_path: Path) -> None:
    matrices = [nx.to_scipy_sparse_array(nx.compose(nx.empty_graph(6), layer)) for layer in (WORK, HOME)]
    frame = pd.DataFrame(
        [(kind, *edge) for kind, layer in {"work": WORK, "home": HOME}.items() for edge in layer.edges],
        columns=["kind", "from", "to"],
    )
    (tmp_path / "labels.csv").write_text("vertex,community\n" + "".join(f"{v},{v // 3}\n" for v in range(6)))
    cases: list[tuple[Any, dict[str, Any]]] = [([WORK, HOME], {}), (matrices, {}), (frame, {"layer": "kind"})]
    for graph, keywords in cases:
        result = plouvain.detect(graph, seed=1, **keywords)
        assert sets(result) == TRIANGLES and result.modularity == pytest.approx(MODULARITY)
        for partition in result, result.membership, tmp_path / "labels.csv":
            assert plouvain.score(graph, partition, **keywords)["modularity"] == pytest.approx(MODULARITY)
        in_order = plouvain.score(graph, result.membership, truth=tmp_path / "labels.csv", **keywords)
        assert in_order["nmi"] == pytest.approx(1)


def test_weights_of_layers_and_a_lone_node() -> None:
    layers = {"work": nx.compose(WORK, nx.empty_graph([9])), "home": HOME}
    result = plouvain.detect(layers, layer_weights={"work": 2}, seed=1)
    assert sets(result) == [*TRIANGLES, {9}] and result.summary["layers"] == ["work", "home"]
    assert result.modularity == pytest.approx((12 + HOME_TERM) / 28)
    with pytest.raises(plouvain.UsageError, match="every layer must name"):
        plouvain.detect([WORK, sp.eye(6)])


def test_several_graphs_of_an_anndata() -> None:
    order = [3, 0, 4, 1, 5, 2]
    adata = anndata.AnnData(obs=pd.DataFrame(index=list(map(str, order))))
    for key, layer in {"rna": WORK, "atac": HOME}.items():
        adata.obsp[key] = sp.csr_matrix(nx.to_numpy_array(nx.compose(nx.empty_graph(6), layer), order))
    plouvain.leiden(adata, obsp=["rna", "atac"])
    assert adata.uns["leiden"]["modularity"] == pytest.approx(MODULARITY)
    assert adata.obs["leiden"].tolist() == list("010101")


def test_signs() -> None:
    graph = nx.Graph(WORK)
    graph.add_edge(2, 3, weight=-1)
    frame = nx.to_pandas_edgelist(graph).fillna(1)
    for source in graph, frame, nx.to_scipy_sparse_array(graph, range(6)):
        result = plouvain.detect(source, negative="signed", seed=1)
        assert sets(result) == TRIANGLES and result.modularity == pytest.approx((6 + 1) / 14)


def test_time() -> None:
    days = pd.to_datetime(["2024-01-01", "2024-01-02"])
    frame = pd.DataFrame([(u, v, day) for day in days for u, v in WORK.edges], columns=["from", "to", "day"])
    keywords: dict[str, Any] = {"time": "day", "window": datetime.timedelta(days=1)}
    result = plouvain.detect(frame, seed=1, **keywords)
    assert result.nodes == np.repeat(range(6), 2).tolist() and len(set(result.columns["time"])) == 2
    assert sets(result) == TRIANGLES and result.modularity == pytest.approx((12 + 12) / (24 + 12))
    assert plouvain.score(frame, result, **keywords)["modularity"] == pytest.approx(result.modularity)
