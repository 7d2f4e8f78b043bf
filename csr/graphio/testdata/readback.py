"""Reads graph files with networkx or igraph, and prints what they saw as JSON.

Usage: readback.py networkx|igraph FILE...
"""

import json
import os
import sys
from typing import Any

Seen = dict[str, Any]


def seen(directed: bool, vertices: list[tuple[Any, dict[str, Any]]], edges: list[Any]) -> Seen:
    """Edges are (position, position, weight)."""
    return {
        "directed": directed,
        "names": [str(name) for name, _ in vertices],
        "attributes": [{k: v for k, v in data.items() if type(v) in (int, float)} for _, data in vertices],
        "edges": edges,
    }


def with_networkx(path: str) -> Seen:
    import networkx

    def read_csv(path: str) -> Any:
        import csv

        graph = networkx.Graph()
        with open(path, newline="", encoding="utf-8") as file:
            for row in csv.DictReader(file, delimiter="," if path.endswith(".csv") else "\t"):
                graph.add_edge(row["source"], row["target"], weight=float(row.get("weight", 1)))
        return graph

    def read_matrix(path: str) -> Any:
        import scipy.io

        directed = scipy.io.mminfo(path)[5] == "general"
        kind = networkx.DiGraph if directed else networkx.Graph
        graph = networkx.from_scipy_sparse_array(scipy.io.mmread(path), create_using=kind)
        return networkx.convert_node_labels_to_integers(graph, first_label=1)

    graph = {
        ".graphml": networkx.read_graphml,
        ".gexf": networkx.read_gexf,
        ".gml": networkx.read_gml,
        ".net": networkx.read_pajek,
        ".txt": networkx.read_weighted_edgelist,
        ".csv": read_csv,
        ".tsv": read_csv,
        ".mtx": read_matrix,
    }[os.path.splitext(path)[1]](path)
    position = {node: i for i, node in enumerate(graph)}
    edges = [(position[u], position[v], float(w)) for u, v, w in graph.edges(data="weight", default=1)]
    return seen(graph.is_directed(), list(graph.nodes(data=True)), edges)


def with_igraph(path: str) -> Seen:
    import igraph

    graph = igraph.Graph.Read(path)
    key = next(key for key in ("name", "label", "id") if key in graph.vertex_attributes())
    edges = [(edge.source, edge.target, edge.attributes().get("weight", 1)) for edge in graph.es]
    return seen(graph.is_directed(), [(vertex[key], vertex.attributes()) for vertex in graph.vs], edges)


if __name__ == "__main__":
    read = {"networkx": with_networkx, "igraph": with_igraph}[sys.argv[1]]
    json.dump([read(path) for path in sys.argv[2:]], sys.stdout)
