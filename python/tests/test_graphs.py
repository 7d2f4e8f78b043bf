"""Every kind of input must come out as the graph that its library means."""

from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import plouvain

BARBELL = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 3)]


def karate() -> Any:
    """Return a graph with weights, a self-loop and two isolated nodes."""
    graph = nx.karate_club_graph()
    graph.add_edge(5, 5, weight=2.5)
    graph.add_nodes_from([34, 35])
    return graph


def assert_describes(result: plouvain.Result, graph: Any) -> None:
    assert result.summary["edges"] == graph.number_of_edges()
    assert result.modularity == pytest.approx(nx.community.modularity(graph, result.communities))
    assert all(node in result.communities[c] for node, c in zip(result.nodes, result.membership))


@pytest.mark.parametrize("form", [sp.csr_matrix, sp.csc_matrix, sp.coo_matrix, sp.lil_matrix, sp.csr_array])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_symmetric_matrix_counts_each_edge_once(form: Any, dtype: Any) -> None:
    result = plouvain.detect(form(nx.to_numpy_array(karate(), dtype=dtype)), seed=1)
    assert_describes(result, karate())
    assert result.membership.tolist() == plouvain.detect(karate(), seed=1).membership.tolist()


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.float64])
def test_matrix_of_ones_is_unweighted(dtype: Any) -> None:
    result = plouvain.detect(sp.csr_matrix(nx.to_numpy_array(nx.Graph(BARBELL)), dtype=dtype))
    assert not result.summary["weighted"] and result.modularity == pytest.approx(5 / 14)


def test_matrix_with_unsorted_rows_and_repeats_is_left_as_it_is() -> None:
    matrix = sp.csr_matrix(([1.0, 2, 3, 2, 4], [2, 1, 2, 0, 0], [0, 3, 4, 5]), shape=(3, 3))
    assert plouvain.score(matrix, [0, 1, 0])["coverage"] == pytest.approx(4 / 6)
    assert matrix.indices.tolist() == [2, 1, 2, 0, 0]


@pytest.mark.filterwarnings("ignore::plouvain.PlouvainWarning")
def test_matrices_that_are_not_plain() -> None:
    dense = nx.to_numpy_array(karate())
    assert_describes(plouvain.detect(sp.csr_matrix(np.triu(dense))), karate())
    arcs = sp.csr_matrix(np.tril(dense))
    assert_describes(plouvain.detect(arcs, directed=True), nx.DiGraph(arcs.toarray()))
    stored_zero = sp.csr_matrix(([0.0, 0, 2, 2], ([0, 1, 1, 2], [1, 0, 2, 1])))
    assert plouvain.detect(stored_zero).communities == [{1, 2}, {0}]
    signed = sp.csr_matrix([[0, -1, 0], [-1, 0, 2], [0, 2, 0]])
    with pytest.raises(plouvain.PlouvainError, match="negative"):
        plouvain.detect(signed)
    assert plouvain.detect(signed, negative="drop").communities == [{1, 2}, {0}]
    ratings = sp.csr_matrix([[1, 1, 0], [0, 0, 1]])
    assert plouvain.detect(ratings, quality="bipartite").communities == [{0, 2, 3}, {1, 4}]


@pytest.mark.parametrize("edges", [BARBELL, np.array(BARBELL), np.array(BARBELL, float), np.array(BARBELL).T])
def test_edge_arrays(edges: Any) -> None:
    assert plouvain.detect(edges).membership.tolist() == [0, 0, 0, 1, 1, 1]


def test_what_the_ends_of_edges_mean() -> None:
    assert plouvain.detect(np.array([[4, 1]])).membership.tolist() == [1, 0, 2, 3, 0]
    assert plouvain.detect(np.array([[2**62 + 1, -3]])).nodes == [-3, 2**62 + 1]
    assert plouvain.detect([("7", 7, 0.5), ((1, 2), "007", 2)]).communities == [{"7", 7}, {(1, 2), "007"}]
    assert plouvain.detect([("a", "a"), ("b", "c")], bipartite=True).nodes == ["a", "b", "a", "c"]
    assert plouvain.detect([]).communities == []


@pytest.mark.parametrize("edges", [
    np.eye(3), np.eye(4), [{"source": 0, "target": 1}], [{0, 1, 2}], np.array([[2.0**53, 1]]), [(2.0**60, 1)],
    [pd.Series([0, 1], name="source"), pd.Series([1, 2], name="target")],
    [(0, 1), (2,)], ["ab"], [(0, None)], np.array([[0, np.nan]]),
])
def test_bad_edges(edges: Any) -> None:
    with pytest.raises(ValueError, match="edge"):
        plouvain.detect(edges)


@pytest.mark.parametrize("value", [[1, 2], {0: [1]}, nx.path_graph(3).adj, nx.path_graph(3).adjacency()])
def test_what_is_not_rows(value: Any) -> None:
    with pytest.raises(TypeError, match="edge"):
        plouvain.detect(value)


def test_missing_values_in_rows() -> None:
    rows = [(0, 1, 2), (2, None, 1), (None, None, 1), (3, 4, None)]
    for edges in rows, np.array(rows, float):
        assert plouvain.detect(edges, missing="drop").communities == [{0, 1}, {2}, {3}, {4}]
    sides = plouvain.detect([(None, "b"), ("a", "c")], missing="drop", bipartite=True)
    assert sides.communities == [{"a", "c"}, {"b"}]


@pytest.mark.filterwarnings("ignore::plouvain.PlouvainWarning")
@pytest.mark.parametrize("factor", [1, 2])
def test_opposite_entries_of_a_matrix_add_up(factor: int) -> None:
    ends = [0, 1, 0, 2, 3, 4, 3, 5, 2], [1, 0, 2, 1, 4, 3, 5, 4, 3]
    matrix = sp.csr_matrix(([factor] * 9, ends), shape=(6, 6))
    assert plouvain.score(matrix, [0, 0, 0, 1, 1, 1])["modularity"] == pytest.approx(7 / 18)


def test_pandas_table() -> None:
    graph = nx.les_miserables_graph()
    table = nx.to_pandas_edgelist(graph)
    assert_describes(plouvain.detect(table[["weight", "target", "source"]]), graph)
    renamed = table.set_axis(["a", "b", "n"], axis=1).astype({"a": "category", "b": "string", "n": "Int64"})
    assert_describes(plouvain.detect(renamed, source="a", target="b", weight="n"), graph)
    with pytest.warns(plouvain.PlouvainWarning, match='"n".* weight='):
        assert not plouvain.detect(renamed, source="a", target="b").summary["weighted"]
    with pytest.raises(plouvain.UsageError, match="no column 'w'"):
        plouvain.detect(table, weight="w")
    assert plouvain.detect(pd.DataFrame([(30, 10), (10, 20)], dtype="Int64")).nodes == [10, 20, 30]


@pytest.mark.parametrize("sources", [
    np.array([2**63 + 1, 2**63 + 2], np.uint64), pd.to_datetime(["2020-01-01", "2020-01-02"]), [0.5, 1.5],
])
@pytest.mark.filterwarnings("ignore:the names are whole numbers")
def test_a_tables_nodes_are_its_own(sources: Any) -> None:
    found = plouvain.detect(pd.DataFrame({"source": sources, "target": [2, 7]})).communities
    assert found == [{sources[0], 2}, {sources[1], 7}]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx(kind: Any) -> None:
    graph = kind(nx.relabel_nodes(karate(), lambda v: (v, "member")))
    assert_describes(plouvain.detect(graph), graph)


@pytest.mark.filterwarnings("ignore:.*summed")
def test_graph_objects_keep_their_meaning() -> None:
    repeated = nx.MultiGraph([*BARBELL, (0, 1)])
    for graph in repeated, igraph.Graph(list(repeated.edges())):
        result = plouvain.detect(graph)
        assert result.modularity == pytest.approx(nx.community.modularity(repeated, result.communities))
    assert plouvain.detect(nx.MultiGraph(BARBELL).edges).modularity == pytest.approx(5 / 14)
    assert not plouvain.detect(karate(), weight=None).summary["weighted"]
    assert plouvain.detect(karate(), directed=True).summary["edges"] == 2 * 78 + 1
    women = plouvain.detect(nx.davis_southern_women_graph(), bipartite=True, quality="bipartite")
    assert women.summary["quality_value"] > 0.3


def test_igraph() -> None:
    graph = igraph.Graph.from_networkx(karate())
    result = plouvain.detect(graph)
    assert result.modularity == pytest.approx(graph.modularity(result.membership, "weight"))
    graph.vs["name"] = [f"v{v}" for v in range(36)]
    assert {"v35"} in plouvain.detect(graph).communities


def test_path(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    Path("-a graph.txt").write_text("Zoë 007\n7 x\n", encoding="utf-8")
    result = plouvain.detect("-a graph.txt", fixed={"x": "mine"})
    assert result.communities == [{"Zoë", "007"}, {"7", "x"}]
    assert result.membership.tolist() == ["new_1", "new_1", "mine", "mine"]
    Path("numbers.txt").write_text("20 10\n")
    assert plouvain.detect(tmp_path / "numbers.txt").nodes == [10, 20]
