"""Hands the caller's graph to the program, whatever its type."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from pathlib import Path
from typing import Any

import numpy as np

from . import _edges, _frames, _layers, _matrix
from ._process import Array, Flag, PlouvainError, Summary, UsageError, run, scratch_file
from ._values import Nodes, as_text, from_text, is_a, is_sparse

# The keywords that have done their work once a table is a .plv file, and those that hold for both.
READING = (
    "source", "target", "weight", "header", "no_header", "format", "missing", "bipartite", "unweighted",
    "negative", "min_weight", "duplicates", "loops", "sort_names", "layer", "time",
)
READING_AND_RUNNING = ("directed", "encoding", "threads", "quiet")

# The keywords that choose an AnnData's graph.
NEIGHBOURS = ("adjacency", "neighbors_key", "obsp")


class Graph:
    """A graph as a file, with the flags to read it by.

    nodes:    the caller's node for each vertex. None for a file, until load has read it.
    names:    the program's name for each vertex, or None if that is its index. Nodes become
              names only with named, or when they come from a table.
    numbered: the graph has no names, and its nodes are only positions.
    aliases:  the networkx nodes that an igraph graph without names was made from.
    cells:    an AnnData's obs.
    stacked:  the graph has layers, times or signs.
    """

    def __init__(
        self, graph: Any, flags: Mapping[str, Flag], folder: Path,
        named: bool = False, keep_table: bool = False
    ) -> None:
        self.flags = dict(flags)
        self.nodes: Nodes | None = None
        self.names: Array | None = None
        self.numbered = False
        self.aliases: Nodes | None = None
        self.cells: Any = None
        self.is_file = isinstance(graph, (str, os.PathLike))
        self.bipartite = bool(flags.get("bipartite"))
        self.stacked = is_stacked(graph, flags)
        self._keep_table = keep_table or self.stacked  # the command reads a frame's table itself
        self._input = os.fspath(graph) if self.is_file else type(graph).__name__
        self._folder = folder
        self._path = scratch_file(folder, "graph", ".npz")
        self._unchecked_matrix: Any = None
        if self.is_file:
            self._path = os.fspath(graph)
            return
        if "weight" in self.flags and self.flags["weight"] is None:  # as in networkx
            self.flags["unweighted"] = True
        layers = _layers.as_layers(graph)
        if layers is not None:
            self._take_layers(layers, named)
        elif is_a(graph, "anndata", "AnnData"):
            self._take_cells(graph, named)
        elif _frames.is_frame(graph):
            self._take_frame(graph)
        elif is_sparse(graph):
            self._take_matrix(_matrix.canonical(graph))
        else:
            self._take_edges(self._edges_of(graph), named)
        for keyword in ("source", "target", "weight", "format", "sort_names"):
            if self.flags.get(keyword) and not self._path.endswith((".tsv", ".parquet")):
                raise UsageError(f"{keyword} means nothing for a {type(graph).__name__}")

    def _edges_of(self, graph: Any) -> _edges.Edges:
        if is_a(graph, "networkx", "Graph"):
            return _edges.from_networkx(graph, self.flags)
        if is_a(graph, "igraph", "Graph"):
            self.numbered, self.aliases = _edges.igraph_names(graph) is None, _edges.igraph_aliases(graph)
            return _edges.from_igraph(graph, self.flags)
        is_mapping = isinstance(graph, Mapping) and not isinstance(graph, Set)  # networkx's G.edges is both
        if isinstance(graph, Iterable) and not isinstance(graph, bytes) and not is_mapping:
            return _edges.from_array(graph, self.flags)
        raise TypeError(
            "a graph is a SciPy sparse matrix, an array of edges, a data frame, an AnnData, "
            f"a networkx or igraph graph, or a path, not a {type(graph).__name__}"
        )

    def _take_edges(self, edges: _edges.Edges, named: bool) -> None:
        self.nodes = edges.nodes
        if named and not isinstance(edges.nodes, range):
            self.names = as_text(edges.nodes)
        edges.write_npz(Path(self._path), self.names)

    def _take_frame(self, frame: Any) -> None:
        if is_a(frame, "pandas", "DataFrame") and len(frame) == 0:  # unlike an empty file, no sign of damage
            self.flags.update(source=None, target=None, weight=None)
            return self._take_edges(_edges.from_array([], self.flags), named=False)
        table = _frames.save(frame, Path(scratch_file(self._folder, "graph")), of_edges=True)
        for role in ("source", "target", "weight", "layer", "time"):
            if self.flags.get(role) is not None:
                self.flags[role] = table.column(self.flags[role])
        self._path = str(table.path)
        self.flags.update(header=True, no_header=None)
        layout = self._convert().get("table", {})
        assert self.names is not None
        self.nodes = table.nodes(self.names, layout)
        self.bipartite = self.bipartite or layout.get("shape") == "incidence matrix"
        if not self._keep_table:
            table.path.unlink()

    def _take_layers(self, layers: Mapping[Hashable, Any], named: bool, cells: Nodes | None = None) -> None:
        nodes, edges = _layers.join(layers, self.flags)
        self.nodes = cells or nodes
        self.numbered = cells is None and all(map(_layers.is_numbered, layers.values()))
        self.names = as_text(self.nodes) if named else None
        self._path = scratch_file(self._folder, "graph", ".tsv")
        _layers.write(Path(self._path), edges, self.nodes if named else range(len(nodes)))
        self.flags.update(source="source", target="target", weight="weight", layer="layer", unweighted=None)

    def _take_cells(self, adata: Any, named: bool) -> None:
        graph = neighbours_of(adata, *(self.flags.pop(key, None) for key in NEIGHBOURS))
        if self.bipartite:
            raise UsageError("bipartite means nothing for an AnnData")
        self.cells, cells = adata.obs, adata.obs_names.tolist()
        if isinstance(graph, dict):
            return self._take_layers(graph, named, cells)
        rows = _matrix.canonical(graph)
        if named:  # a matrix has no room for names
            self._take_edges(_matrix.edges_of(rows, cells, bool(self.flags.get("directed"))), named)
            self._sum_opposite_entries()
        else:
            self._take_matrix(rows)
        self.nodes, self.numbered = cells, False

    def _take_matrix(self, rows: Any) -> None:
        height, width = rows.shape
        two_sides = height != width or self.bipartite
        self.nodes, self.numbered = range(height + width if two_sides else height), True
        if two_sides:
            _matrix.write_npz(Path(self._path), rows)
        elif any(self.flags.get(keyword) is not None for keyword in ("negative", "min_weight", "missing")):
            self._write_square_npz(rows)
        else:
            self._path, self._unchecked_matrix = scratch_file(self._folder, "graph", ".plv"), rows
            _matrix.write_plv(Path(self._path), rows, bool(self.flags.get("directed")))

    def _write_square_npz(self, rows: Any) -> None:
        self._path = scratch_file(self._folder, "graph", ".npz")
        _matrix.write_npz(Path(self._path), rows)
        self._sum_opposite_entries()

    def _sum_opposite_entries(self) -> None:
        """Make opposite ones add up as other weights do, so that scaling a matrix changes nothing.

        With unweighted they are one edge, but for an AnnData, where scanpy counts both.
        """
        is_one_edge = self.flags.get("unweighted") and self.cells is None
        if self.flags.get("duplicates") is None and not is_one_edge:
            self.flags["duplicates"] = "sum"

    def load(self) -> Nodes:
        """Return the nodes. A file has to be read for that, so only some kinds of partition ask."""
        if self.nodes is None:
            self._convert()
            assert self.names is not None
            self.nodes = from_text(self.names)
        return self.nodes

    def _convert(self) -> Summary:
        """Have the program read the table or file into a .plv, which then usually stands for it."""
        reading = {keyword: self.flags.get(keyword) for keyword in READING + READING_AND_RUNNING}
        if self._keep_table:  # the run reads the table again, merges repeats, and gives the notes
            reading.update(quiet=True, duplicates=None)
        converted = scratch_file(self._folder, "graph", ".plv")
        summary = run("convert", [self._path, converted], reading, self._folder)
        self.names = _matrix.read_names(Path(converted))
        if not self._keep_table:
            self._path = converted
            self.flags.update(dict.fromkeys(READING))
        return summary

    def indices_at(self, vertices: Array) -> Array:
        """Return the index in nodes for each of a column of the program's names."""
        if self.names is None:
            return vertices
        places = {name: index for index, name in enumerate(self.names.astype("S").tolist())}
        return np.array([places[name] for name in vertices.astype("S").tolist()], np.int64)

    def nodes_by_name(self) -> dict[str, Hashable]:
        """Return the caller's node for each of the program's names; nothing for a file."""
        if self.is_file or self.nodes is None:
            return {}
        names = range(len(self.nodes)) if self.names is None else from_text(self.names)
        return dict(zip(map(str, names), self.nodes))

    def nodes_at(self, vertices: Array) -> list[Hashable]:
        """Return the caller's nodes for a column of the program's names."""
        if self.nodes is None:
            return from_text(vertices)
        return [self.nodes[index] for index in self.indices_at(vertices).tolist()]

    def run(self, command: str, output: Path, operands: Sequence[str] = ()) -> Summary:
        """Run a command on the graph. The summary's input is the caller's, not a scratch file."""
        summary = self._run(command, output, operands)
        if "input" in summary:
            summary["input"] = self._input
        return summary

    def _run(self, command: str, output: Path, operands: Sequence[str]) -> Summary:
        try:
            return run(command, [self._path, *operands], self.flags, self._folder, output)
        except PlouvainError as error:
            # The program's check of a .plv is far cheaper than a test for symmetry here.
            # A matrix that fails it goes again, in the form that takes any matrix.
            if self._unchecked_matrix is None or not str(error).startswith("graph: "):
                raise
        os.remove(self._path)
        self._write_square_npz(self._unchecked_matrix)
        return run(command, [self._path, *operands], self.flags, self._folder, output)


def is_stacked(graph: Any, flags: Mapping[str, Any]) -> bool:
    return (
        _layers.as_layers(graph) is not None or flags.get("negative") == "signed"
        or flags.get("layer") is not None or flags.get("time") is not None
        or isinstance(flags.get("obsp"), (list, tuple)) or isinstance(flags.get("adjacency"), dict)
    )


def neighbours_of(adata: Any, adjacency: Any, neighbors_key: Any, obsp: Any) -> Any:
    """Return the sparse matrix of an AnnData's graph, chosen as scanpy chooses it, or a dict of layers."""
    import scipy.sparse  # which anndata requires

    if isinstance(adjacency, dict):
        return {name: neighbours_of(adata, layer, None, None) for name, layer in adjacency.items()}
    if isinstance(obsp, (list, tuple)):
        return {key: neighbours_of(adata, None, neighbors_key, key) for key in obsp}
    if adjacency is None:
        if neighbors_key is not None and obsp is not None:
            raise UsageError("give only one of neighbors_key and obsp")
        if obsp is None:
            default = f"{neighbors_key}_connectivities" if neighbors_key else "connectivities"
            obsp = adata.uns.get(neighbors_key or "neighbors", {}).get("connectivities_key", default)
        if obsp not in adata.obsp:
            raise UsageError(f"adata.obsp has no {obsp!r}: run scanpy.pp.neighbors first")
        adjacency = adata.obsp[obsp]
    if adjacency.shape != (adata.n_obs, adata.n_obs):
        raise UsageError(f"the adjacency has the shape {adjacency.shape}, and there are {adata.n_obs} cells")
    return adjacency if scipy.sparse.issparse(adjacency) else scipy.sparse.csr_matrix(adjacency)
