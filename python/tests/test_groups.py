"""local, cohesive and project."""

from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
import pytest
import scipy.sparse as sp

import plouvain

pytestmark = pytest.mark.filterwarnings("ignore::plouvain.PlouvainWarning")

CLIQUES = [{f"v {v}" for v in range(start, start + 6)} for start in range(0, 24, 6)]
RING = nx.relabel_nodes(nx.ring_of_cliques(4, 6), "v {}".format)


def test_local_and_cohesive(tmp_path: Path) -> None:
    frame = nx.to_pandas_edgelist(RING)
    frame.to_csv(tmp_path / "ring.csv", index=False)
    for graph in RING, frame, tmp_path / "ring.csv":
        assert plouvain.local(graph, "v 9").communities == [CLIQUES[1]]
        assert plouvain.local(graph, [["v 20", "v 21"], {"v 3"}]).communities == [CLIQUES[3], CLIQUES[0]]
        cliques = plouvain.cohesive(graph, "cliques", min_size=3)
        assert isinstance(cliques, plouvain.Cover)
        assert sorted(cliques.communities, key=min) == sorted(CLIQUES, key=min)
    miserables = nx.les_miserables_graph()
    assert plouvain.cohesive(miserables, "cores") == nx.core_number(miserables)
    with pytest.raises(plouvain.UsageError, match="'v 99' is not in the graph"):
        plouvain.local(RING, "v 99")


def weights(edges: Any) -> dict[frozenset[Any], float]:
    return {frozenset(row[:2]): row[2] for row in edges.itertuples(index=False)}


def test_project(tmp_path: Path) -> None:
    rows = [(0, 0), (0, 1), (1, 0), (1, 1), (2, 1), (2, 2)]
    frame = pd.DataFrame(rows, columns=["source", "target"])
    frame.to_csv(tmp_path / "rows.csv", index=False)
    matrix = sp.csr_matrix(([1] * 6, tuple(zip(*rows))))
    for graph in rows, frame, matrix, tmp_path / "rows.csv":
        by_rows, by_columns = plouvain.project(graph), plouvain.project(graph, side="columns")
        assert weights(by_rows) == {frozenset({0, 1}): 2, frozenset({0, 2}): 1, frozenset({1, 2}): 1}
        assert weights(by_columns) == {frozenset({0, 1}): 2, frozenset({1, 2}): 1}
    davis = nx.davis_southern_women_graph()
    expected = nx.bipartite.weighted_projected_graph(davis, davis.graph["top"])
    assert weights(plouvain.project(davis)) == weights(nx.to_pandas_edgelist(expected))
