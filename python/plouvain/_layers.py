"""Writes several graphs on the same nodes as one table, with a column of layers."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _edges, _matrix
from ._edges import Edges
from ._frames import cell
from ._process import Flag, UsageError
from ._values import Nodes, is_a, is_sparse


def as_layers(value: Any) -> Mapping[Hashable, Any] | None:
    """Return the graphs of a list or a dict by the names of their layers, or None for anything else."""
    if not isinstance(value, (list, tuple, dict)) or not value:
        return None
    if not is_layer(next(iter(value.values())) if isinstance(value, dict) else value[0]):
        return None
    layers = value if isinstance(value, dict) else dict(enumerate(value))
    if not all(map(is_layer, layers.values())):
        raise TypeError("each layer must be a SciPy sparse matrix, or a networkx or igraph graph")
    return layers


def is_layer(value: object) -> bool:
    return is_sparse(value) or is_a(value, "networkx", "Graph") or is_a(value, "igraph", "Graph")


def is_numbered(layer: Any) -> bool:
    return is_sparse(layer) or is_a(layer, "igraph", "Graph") and "name" not in layer.vs.attributes()


def edges_of(layer: Any, flags: dict[str, Flag]) -> Edges:
    """Return a layer's edges, each undirected one once."""
    if is_sparse(layer):
        if layer.shape[0] != layer.shape[1]:
            raise UsageError(f"a layer's matrix must be square, not {layer.shape}")
        edges = _matrix.edges_of(_matrix.canonical(layer), range(layer.shape[0]), directed=False)
        edges.weights = None if flags.get("unweighted") else edges.weights
        return edges
    edges = (_edges.from_networkx if is_a(layer, "networkx", "Graph") else _edges.from_igraph)(layer, flags)
    if flags["directed"]:
        raise UsageError("layers are undirected; directed=False takes their arcs as edges")
    return edges


def join(layers: Mapping[Hashable, Any], flags: Mapping[str, Flag]) -> tuple[Nodes, dict[Hashable, Edges]]:
    """Return the nodes of all layers, and each layer's edges between indices into those."""
    if len(set(map(is_numbered, layers.values()))) > 1:
        raise UsageError("either every layer must name its nodes, or none")
    index: dict[Hashable, int] = {}
    joined = {}
    for name, layer in layers.items():
        edges = edges_of(layer, dict(flags))
        places = np.array([index.setdefault(node, len(index)) for node in edges.nodes], np.int64)
        joined[name] = Edges((), places[edges.sources], places[edges.targets], edges.weights)
    return list(index), joined


def write(path: Path, layers: Mapping[Hashable, Edges], names: Nodes) -> None:
    """Write the columns source, target, weight and layer. A node without edges gets a loop of weight 0."""
    cells = np.array([cell(name) for name in names], object)
    alone = np.ones(len(names), bool)
    with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write("source\ttarget\tweight\tlayer\n")
        for name, edges in layers.items():
            layer = cell(str(name))
            weights = [1] * len(edges.sources) if edges.weights is None else edges.weights.tolist()
            rows = zip(cells[edges.sources], cells[edges.targets], weights)
            file.writelines(f"{source}\t{target}\t{weight}\t{layer}\n" for source, target, weight in rows)
            alone[edges.sources] = alone[edges.targets] = False
        file.writelines(f"{node}\t{node}\t0\t{layer}\n" for node in cells[alone])
