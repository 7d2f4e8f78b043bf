"""Hands attributes of the nodes to the program, as a table with the column vertex."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from . import _frames
from ._graph import Graph
from ._process import UsageError, scratch_file
from ._values import is_a, is_missing, spelled


def write(attributes: Any, graph: Any, source: Graph, folder: Path) -> str | None:
    """Return the path of a table. attributes is one, a frame, or names of the graph's own attributes."""
    if attributes is None or isinstance(attributes, (str, os.PathLike)):
        return None if attributes is None else os.fspath(attributes)
    if is_a(attributes, "pandas", "Series"):
        attributes = attributes.to_frame()
    if is_a(attributes, "pandas", "DataFrame") and "vertex" not in (*attributes, attributes.index.name):
        if source.numbered and attributes.index.inferred_type != "integer":  # by position, as a Series
            attributes = attributes.reset_index(drop=True)
        elif _frames.counts_rows(attributes.index) and opens_with_nodes(attributes, source):
            attributes = attributes.set_index(attributes.columns[0])
        attributes = attributes.rename_axis("vertex")
    if _frames.is_frame(attributes):
        return str(_frames.save(attributes, Path(scratch_file(folder, "attributes")), of_edges=True).path)
    columns = {name: own_values(graph, name) for name in attributes}
    path = scratch_file(folder, "attributes", ".tsv")
    with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        for row in ("vertex", *columns), *zip(source.load(), *columns.values()):
            file.write("\t".join("" if is_missing(value) else _frames.cell(value) for value in row) + "\n")
    return path


def opens_with_nodes(frame: Any, source: Graph) -> bool:
    """Tell whether the first column names the nodes, in a frame whose index only counts its rows."""
    nodes = set(map(spelled, source.load()))
    first = list(map(spelled, frame.iloc[:, 0])) if frame.shape[1] > 1 else []
    if len(set(first)) < len(first) or 2 * len(nodes.intersection(first)) <= min(len(first), len(nodes)):
        return False
    numbers = list(map(str, frame.index))
    if first != numbers and nodes.issuperset(numbers):
        heading = frame.columns[0]
        raise UsageError(f'attributes: the index or {heading!r} may name the nodes; call that one "vertex"')
    return True


def own_values(graph: Any, name: str) -> list[Any]:
    """Return the values of an attribute that the graph holds, in the order of its nodes."""
    if is_a(graph, "anndata", "AnnData") and name in graph.obs:
        return list(graph.obs[name].tolist())
    if is_a(graph, "igraph", "Graph") and name in graph.vs.attributes():
        return list(graph.vs[name])
    if is_a(graph, "networkx", "Graph") and any(name in data for _, data in graph.nodes(data=True)):
        return [value for _, value in graph.nodes(data=name)]
    raise UsageError(f"attributes: the graph's nodes have no attribute {name!r}")
