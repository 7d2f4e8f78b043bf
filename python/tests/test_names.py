"""Every kind of partition must find its own vertices in every kind of graph.

The names are shuffled integers, so that a match by position passes every check but the score's.
"""

import json
import random
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import anndata
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import plouvain
from libraries import optional

pytestmark = pytest.mark.filterwarnings("ignore::plouvain.PlouvainWarning")


@dataclass
class Case:
    """Three cliques in a ring, under shuffled names. Each use gets the vertices in a new order."""

    rng: random.Random
    folder: Path
    spell: Callable[[int], Hashable]

    def __post_init__(self) -> None:
        names = list(map(self.spell, self.shuffled(range(15))))
        self.edges = [(names[u], names[v]) for u, v in nx.ring_of_cliques(3, 5).edges]
        self.labels = {name: vertex // 5 for vertex, name in enumerate(names)}
        self.groups = {frozenset(names[start:start + 5]) for start in (0, 5, 10)}

    def shuffled(self, items: Any) -> list[Any]:
        return self.rng.sample(list(items), len(items))

    def networkx(self) -> Any:
        graph = nx.empty_graph(self.shuffled(self.labels))
        graph.add_edges_from(self.shuffled(self.edges))
        return graph

    def igraph(self) -> Any:
        return igraph.Graph.TupleList(self.shuffled(self.edges))

    def igraph_from_networkx(self) -> Any:
        return igraph.Graph.from_networkx(self.networkx())

    def anndata(self) -> Any:
        graph = self.networkx()
        adata = anndata.AnnData(obs=pd.DataFrame(index=list(map(str, graph))))
        adata.obsp["connectivities"] = nx.to_scipy_sparse_array(graph).astype(float).tocsr()
        return adata

    def edge_table(self) -> Any:
        return pd.DataFrame(self.shuffled(self.edges), columns=["source", "target"])

    def series(self) -> Any:
        return pd.Series(dict(self.shuffled(self.labels.items())), name="community")

    def label_table(self) -> Any:
        return self.series().rename_axis("vertex").reset_index()

    def clustering(self, graph: Any, attribute: str) -> Any:
        return igraph.VertexClustering(graph, [self.labels[name] for name in graph.vs[attribute]])

    def file(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text)
        return self.folder / name


def polars(frame: Any) -> Any:
    return optional("polars").DataFrame(frame.to_dict("list"))


def leidenalg(case: Case) -> Any:
    library = optional("leidenalg")
    return library.find_partition(case.igraph_from_networkx(), library.ModularityVertexPartition)


GRAPHS: dict[str, Callable[[Case], Any]] = {
    "networkx": Case.networkx,
    "igraph": Case.igraph,
    "AnnData": Case.anndata,
    "edges": lambda case: case.shuffled(case.edges),
    "pandas": Case.edge_table,
    "polars": lambda case: polars(case.edge_table()),
    "adjacency frame": lambda case: nx.to_pandas_adjacency(case.networkx()),
    "file": lambda case: case.file("graph.csv", case.edge_table().to_csv(index=False)),
}

PARTITIONS: dict[str, Callable[[Case], Any]] = {
    "dict": lambda case: case.series().to_dict(),
    "dict of text": lambda case: case.series().rename(index=str).to_dict(),
    "items": lambda case: case.labels.items(),
    "Series": Case.series,
    "sets": lambda case: case.shuffled(case.groups),
    "indexed frame": lambda case: case.series().to_frame().assign(age=3.5),
    "sorted frame": lambda case: case.series().sort_index().to_frame().assign(age=3.5),
    "plain frame": lambda case: case.label_table().set_axis(["gene", "module"], axis=1),
    "one column": lambda case: case.series().to_frame("anything"),
    "pandas": lambda case: case.label_table().sort_values("community"),
    "polars": lambda case: polars(case.label_table()),
    "CSV": lambda case: case.file("labels.csv", case.label_table().to_csv(index=False)),
    "JSON": lambda case: str(case.file("labels.json", json.dumps(case.series().to_dict()))),
    "igraph": lambda case: case.clustering(case.igraph(), "name"),
    "igraph from networkx": lambda case: case.clustering(case.igraph_from_networkx(), "_nx_name"),
    "igraph cover": lambda case: case.clustering(case.igraph(), "name").as_cover(),
    "leidenalg": leidenalg,
    "Result": lambda case: plouvain.detect(case.networkx()),
    "Result of an AnnData": lambda case: plouvain.detect(case.anndata()),
    "Result of igraph from networkx": lambda case: plouvain.detect(case.igraph_from_networkx()),
    "Cover": lambda case: plouvain.overlap(case.networkx(), method="clique-percolation"),
}

MODULARITY = 10 / 11 - 1 / 3


@pytest.mark.parametrize("graph_kind", GRAPHS)
@pytest.mark.parametrize("partition_kind", PARTITIONS)
def test_vertices_are_matched_by_name(graph_kind: str, partition_kind: str, tmp_path: Path) -> None:
    rng = random.Random(graph_kind + partition_kind)
    with_gaps = rng.random() < 0.5 and graph_kind != "edges"  # where the gaps would be vertices
    spellings: list[Any] = [int, (lambda v: 7 * v + 1) if with_gaps else "v{}".format]
    for spell in spellings:
        case = Case(rng, tmp_path, spell)
        graph, partition = GRAPHS[graph_kind](case), PARTITIONS[partition_kind](case)
        summary = plouvain.score(graph, partition, truth=partition)
        assert (summary["modularity"], summary["nmi"]) == pytest.approx((MODULARITY, 1))
        # At this resolution nothing but the fixed labels holds a clique together.
        found = plouvain.detect(graph, initial=partition, fixed=partition, resolution=50, levels=False)
        assert {frozenset(map(str, group)) for group in found.communities} == {
            frozenset(map(str, group)) for group in case.groups
        }


@pytest.fixture
def case(tmp_path: Path) -> Case:
    return Case(random.Random(1), tmp_path, int)


@pytest.mark.parametrize("graph_kind", GRAPHS)
def test_labels_without_names_go_by_position(graph_kind: str, case: Case) -> None:
    graph = GRAPHS[graph_kind](case)
    order = [int(node) for node in plouvain.detect(graph).nodes]
    labels = [case.labels[node] for node in order]
    matrix = nx.to_scipy_sparse_array(case.networkx(), order)
    clustering = igraph.VertexClustering(igraph.Graph(len(order)), labels)
    for partition in labels, np.array(labels), pd.Categorical(labels), clustering, plouvain.detect(matrix):
        assert plouvain.score(graph, partition)["modularity"] == pytest.approx(MODULARITY)
    assert plouvain.report(graph, labels).summary["modularity"] == pytest.approx(MODULARITY)


def test_a_graph_without_names(case: Case) -> None:
    named = case.networkx()
    matrix, copy = nx.to_scipy_sparse_array(named), igraph.Graph.from_networkx(named)
    by_row = pd.Series([case.labels[node] for node in named])
    for graph in matrix, copy:
        for partition in by_row, by_row[::-1], by_row[::-1].to_dict(), by_row.rename(index="cell{}".format):
            assert plouvain.score(graph, partition)["modularity"] == pytest.approx(MODULARITY)
    with pytest.warns(plouvain.PlouvainWarning, match="matched by position"):
        assert plouvain.score(matrix, plouvain.detect(named))["modularity"] == pytest.approx(MODULARITY)
    for partition in copy.community_multilevel(), plouvain.detect(copy), plouvain.detect(case.networkx()):
        assert plouvain.score(copy, partition)["modularity"] == pytest.approx(MODULARITY)


def test_igraph_knows_the_nodes_of_networkx(tmp_path: Path) -> None:
    case = Case(random.Random(1), tmp_path, "v{}".format)
    graph = case.igraph_from_networkx()
    for partition in case.series(), case.labels, list(case.groups):
        assert plouvain.score(graph, partition)["modularity"] == pytest.approx(MODULARITY)


def test_names_that_do_not_tell_vertices_apart_are_refused() -> None:
    graph = igraph.Graph([(0, 1), (2, 3)], vertex_attrs={"name": list("abac")})
    assert plouvain.score(graph, graph.connected_components())["modularity"] == 0.5
    with pytest.raises(ValueError, match="several vertices are named 'a'"):
        plouvain.score(graph, pd.Series([1, 1, 0, 0], index=list("caba")))
