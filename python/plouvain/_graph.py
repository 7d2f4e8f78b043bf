"""Hands the caller's graph to the program, whatever its type."""

from __future__ import annotations

import os
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import _edges, _matrix
from ._edges import Nodes
from ._process import Array, Flag, PlouvainError, Summary, UsageError, run


def is_a(value: object, module: str, name: str) -> bool:
    """Tell a library's type without importing it: whoever holds one has done that."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_sparse(value: object) -> bool:
    return sys.modules.get("scipy.sparse") is not None and bool(sys.modules["scipy.sparse"].issparse(value))


def as_text(values: Iterable[object]) -> Array:
    return np.array([str(value).encode(errors="backslashreplace") for value in values], "S")


def from_text(values: Array) -> list[Hashable]:
    """Return the items of a column that the program wrote, as int or str."""
    items: list[Any] = values.tolist()
    return [item.decode(errors="replace") for item in items] if values.dtype.kind == "S" else items


class Graph:
    """A graph as a file, with the flags to read it by.

    nodes holds the caller's node for each vertex, or is None if the graph was a file
    already. With named, the program gets the nodes' names, and otherwise their indices.
    """

    def __init__(self, graph: Any, flags: Mapping[str, Flag], folder: Path, named: bool = False) -> None:
        self.flags = dict(flags)
        self.nodes: Nodes | None = None
        self.names: Array | None = None
        self._folder = folder
        self._path = str(folder / "graph.npz")
        self._unchecked_matrix: Any = None
        if isinstance(graph, (str, os.PathLike)):
            self._path = os.fspath(graph)
        elif is_sparse(graph):
            self._write_matrix(_matrix.canonical(graph))
        else:
            edges = self._edges_of(graph)
            self.nodes = edges.nodes
            if named and not isinstance(edges.nodes, range):
                self.names = as_text(edges.nodes)
            edges.write_npz(Path(self._path), self.names)
        for keyword in ("source", "target", "weight", "format", "sort_names"):
            if self.nodes is not None and self.flags.get(keyword):
                raise UsageError(f"{keyword} means nothing for a {type(graph).__name__}")

    def _edges_of(self, graph: Any) -> _edges.Edges:
        if "weight" in self.flags and self.flags["weight"] is None:  # as in networkx
            self.flags["unweighted"] = True
        if is_a(graph, "pandas", "DataFrame"):
            return _edges.from_table(graph, self.flags)
        if is_a(graph, "networkx", "Graph"):
            return _edges.from_networkx(graph, self.flags)
        if is_a(graph, "igraph", "Graph"):
            return _edges.from_igraph(graph, self.flags)
        if isinstance(graph, Iterable) and not isinstance(graph, (bytes, dict)):
            return _edges.from_array(graph, self.flags)
        raise TypeError(
            "a graph is a SciPy sparse matrix, an array of edges, a pandas edge table, "
            f"a networkx or igraph graph, or a path, not a {type(graph).__name__}"
        )

    def _write_matrix(self, rows: Any) -> None:
        height, width = rows.shape
        two_sides = height != width or self.flags.get("bipartite")
        self.nodes = range(height + width if two_sides else height)
        if two_sides or any(self.flags.get(keyword) is not None for keyword in ("negative", "min_weight")):
            _matrix.write_npz(Path(self._path), rows)
        else:
            self._path, self._unchecked_matrix = str(self._folder / "graph.plv"), rows
            _matrix.write_plv(Path(self._path), rows, bool(self.flags.get("directed")))

    def nodes_at(self, vertices: Array) -> list[Hashable]:
        """Return the caller's nodes for a column of the program's names."""
        nodes, names = self.nodes, from_text(vertices)
        return names if nodes is None else [nodes[index] for index in vertices.tolist()]

    def run(self, command: str, output: Path, operands: Sequence[str] = ()) -> Summary:
        """Run a command on the graph."""
        try:
            return run(command, [self._path, *operands], self.flags, output)
        except PlouvainError as error:
            # The program's check of a .plv is far cheaper than a test for symmetry here.
            # A matrix that fails it goes again, in the form that takes any matrix.
            if self._unchecked_matrix is None or not str(error).startswith("graph.plv: "):
                raise
        os.remove(self._path)
        self._path = str(self._folder / "graph.npz")
        _matrix.write_npz(Path(self._path), self._unchecked_matrix)
        return run(command, [self._path, *operands], self.flags, output)
