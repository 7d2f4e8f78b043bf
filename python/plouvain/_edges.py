"""Turns arrays, and networkx and igraph graphs into numbered edges."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ._process import Array, Flag, warn
from ._values import Nodes, is_a, is_missing, whole

# Integers in an array of edges are vertex numbers while the highest is below this
# many, plus NUMBERS_PER_EDGE for each edge. Far-apart ones are names.
FREE_NUMBERS, NUMBERS_PER_EDGE = 1 << 20, 16

ROWS_WANTED = "each edge must be a row, (source, target) or (source, target, weight)"


@dataclass
class Edges:
    """Edges between indices into nodes."""

    nodes: Nodes
    sources: Array
    targets: Array
    weights: Array | None
    sides: Array | None = None

    def write_npz(self, path: Path, names: Array | None) -> None:
        arrays: dict[str, Any] = {
            "format": b"edges", "shape": np.array([len(self.nodes)] * 2, "<i8"),
            "row": self.sources.astype("<i4"), "col": self.targets.astype("<i4"),
            "data": self.weights, "sides": self.sides, "names": names,
        }
        np.savez(path, **{key: array for key, array in arrays.items() if array is not None})

    def add_mirrors(self) -> None:
        """Make each edge two arcs; a self-loop stays one."""
        sources, targets, apart = self.sources, self.targets, self.sources != self.targets
        self.sources = np.concatenate((sources, targets[apart]))
        self.targets = np.concatenate((targets, sources[apart]))
        if self.weights is not None:
            self.weights = np.concatenate((self.weights, self.weights[apart]))


def as_weights(values: Any) -> Array:
    try:
        return np.asarray(values, "<f8")
    except (TypeError, ValueError) as error:
        raise ValueError(f"weights must be numbers: {error}") from None


def refuse_inexact(ends: Iterable[Any]) -> None:
    """Refuse a float so large that the integers beside it round to it: their vertices have merged."""
    for end in ends:
        if isinstance(end, (float, np.floating)):
            bits = 53 if isinstance(end, float) else np.finfo(end.dtype).nmant + 1
            if abs(end) >= 2**bits:
                raise ValueError(
                    f"an edge has the float {end} as an end, and from 2**{bits} such floats cannot tell ids "
                    "apart; load the ids as integers or as text"
                )


def as_integers(ends: Array) -> Array:
    """Return floats as integers if all are whole, as they are in an array with weights."""
    if ends.dtype.kind == "O":
        refuse_inexact(ends)
    if ends.dtype.kind != "f":
        return ends
    refuse_inexact([np.nanmax(np.abs(ends), initial=0)])
    return ends.astype(np.int64) if (ends == np.trunc(ends)).all() else ends


def is_adjacency(table: Any) -> bool:
    """Tell a dense matrix from rows of edges."""
    size = len(table)
    return bool(table.shape == (size, size) and (size > 3 or size == 3 and np.array_equal(table, table.T)))


def number(ends: Array) -> tuple[Nodes, Array]:
    """Return the nodes among ends, and each end's index in them.

    Integers go in numeric order and other nodes by first appearance, as in a file.
    Small integers are indices already, and those in between are nodes too.
    """
    if ends.dtype.kind not in "iu":
        index: dict[Hashable, int] = {}
        try:
            indices = np.array([index.setdefault(node, len(index)) for node in ends.tolist()], np.int64)
        except TypeError as error:
            raise TypeError(f"{ROWS_WANTED}, and its ends must be nodes: {error}") from None
        if any(map(is_missing, index)):
            raise ValueError('an edge lacks one of its ends; missing="drop" passes over such edges')
        return list(index), indices
    count = int(ends.max()) + 1 if len(ends) else 0
    if ends.min(initial=0) < 0 or count > FREE_NUMBERS + NUMBERS_PER_EDGE * len(ends) // 2:
        nodes, indices = np.unique(ends, return_inverse=True)
        return nodes.tolist(), indices
    return range(count), ends


def from_ends(sources: Array, targets: Array, weights: Any, bipartite: bool) -> Edges:
    sources, targets = as_integers(sources), as_integers(targets)
    weights = None if weights is None else as_weights(weights)
    if bipartite:
        (left, sources), (right, targets) = number(sources), number(targets)
        sides = np.repeat(np.array([0, 1], np.uint8), (len(left), len(right)))
        return Edges([*left, *right], sources, targets.astype(np.int64) + len(left), weights, sides)
    if sources.dtype != targets.dtype and np.result_type(sources, targets).kind not in "iu":
        sources, targets = sources.astype(object), targets.astype(object)
    nodes, indices = number(np.column_stack((sources, targets)).ravel())
    return Edges(nodes, indices[0::2], indices[1::2], weights)


def from_array(edges: Any, flags: dict[str, Flag]) -> Edges:
    """Take rows of two ends and perhaps a weight, or the two rows of an edge index."""
    if isinstance(edges, np.ndarray):
        table = np.asarray(edges)
        if table.ndim == 2 and is_adjacency(table):
            raise ValueError(
                "this is taken for an adjacency matrix, not for edges; "
                "give it as scipy.sparse.csr_matrix(matrix)"
            )
        if table.ndim == 2 and table.shape[0] == 2 and table.shape[1] > 3:
            table = table.T
        columns = list(table.T) if table.ndim == 2 else []
    else:
        if is_a(edges, "networkx.classes.reportviews", "OutMultiEdgeView"):  # whose third items are keys
            edges = edges()
        rows = [row if type(row) is tuple else as_row(row) for row in edges]
        same_width = len({len(row) for row in rows}) == 1
        columns = [column_of(values) for values in zip(*rows)] if same_width else []
        columns = columns if rows else [np.zeros(0, np.int64)] * 2
    if len(columns) not in (2, 3):
        raise ValueError(ROWS_WANTED)
    sources, targets = columns[:2]
    weights = columns[2] if len(columns) == 3 and not flags.get("unweighted") else None
    if flags.get("missing") == "drop":
        return without_missing(sources, targets, weights, bool(flags.get("bipartite")))
    return from_ends(sources, targets, weights, bool(flags.get("bipartite")))


def as_row(row: Any) -> tuple[Any, ...]:
    """Refuse what has items, but not those of an edge: a text, a dict's keys, or a column of a frame."""
    is_column = is_a(row, "polars", "Series") or hasattr(row, "to_pylist")
    if is_a(row, "pandas", "Series"):  # which is a row if iterrows gave it
        is_column = isinstance(row.name, str) and row.index.dtype.kind in "iu"
    if is_column or isinstance(row, (str, bytes, Mapping)) or isinstance(row, Set) and len(row) != 2:
        raise ValueError(f"{ROWS_WANTED}, not a {'column' if is_column else type(row).__name__}")
    try:
        return tuple(row)
    except TypeError:
        raise TypeError(f"{ROWS_WANTED}, not a {type(row).__name__}") from None


def without_missing(sources: Array, targets: Array, weights: Array | None, bipartite: bool) -> Edges:
    """Pass over the rows that lack an end or a weight. An end that is there remains a node."""
    def lacks(column: Array) -> Array:
        return np.array([is_missing(value) for value in column.tolist()], bool)

    # A missing end is first replaced by one that is there, so that it adds no node.
    ends = np.column_stack((sources.astype(object), targets.astype(object)))
    present = ~np.column_stack((lacks(sources), lacks(targets)))
    if not present.any() or bipartite and not present.any(axis=0).all():
        raise ValueError("every edge lacks one of its ends")
    for side in 0, 1:
        ends[~present[:, side], side] = ends[present[:, side], side][0] if bipartite else ends[present][0]
    sources, targets = (column_of(list(map(whole, column))) for column in ends.T)
    edges = from_ends(sources, targets, None, bipartite)
    kept = present.all(axis=1) & (True if weights is None else ~lacks(weights))
    weights = None if weights is None else as_weights(weights[kept])
    return Edges(edges.nodes, edges.sources[kept], edges.targets[kept], weights, edges.sides)


def column_of(values: Sequence[Any]) -> Array:
    """Return values as integers if all are, and otherwise as the objects that they are."""
    if all(isinstance(value, (int, np.integer)) and abs(int(value)) < 2**63 for value in values):
        return np.array(values, np.int64)
    column = np.empty(len(values), object)
    for i, value in enumerate(values):  # numpy would take a tuple apart
        column[i] = value
    return column


def from_networkx(graph: Any, flags: dict[str, Flag]) -> Edges:
    index = {node: i for i, node in enumerate(graph)}
    attribute = flags.pop("weight", None)
    rows = list(graph.edges(data="weight" if attribute is None else attribute))
    sources, targets = (np.array([index[row[end]] for row in rows], np.int64) for end in (0, 1))
    edges = Edges(list(index), sources, targets, weights_of([row[2] for row in rows], attribute, flags))
    if flags.get("bipartite"):
        edges.sides = sides_of([side for _, side in graph.nodes(data="bipartite")], "bipartite")
    return as_declared(edges, graph.is_directed(), graph.is_multigraph(), flags)


def igraph_aliases(graph: Any) -> Nodes | None:
    """Return the nodes that Graph.from_networkx kept, unless the vertices have names of their own."""
    attributes = graph.vs.attributes()
    return graph.vs["_nx_name"] if "_nx_name" in attributes and "name" not in attributes else None


def igraph_names(graph: Any) -> Nodes | None:
    return graph.vs["name"] if "name" in graph.vs.attributes() else igraph_aliases(graph)


def from_igraph(graph: Any, flags: dict[str, Flag]) -> Edges:
    def values(sequence: Any, attribute: Flag) -> list[Any]:
        return list(sequence[attribute]) if attribute in sequence.attributes() else [None] * len(sequence)

    attribute = flags.pop("weight", None)
    nodes = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    weights = weights_of(values(graph.es, attribute or "weight"), attribute, flags)
    edges = Edges(nodes, ends[:, 0], ends[:, 1], weights)
    if flags.get("bipartite"):
        edges.sides = sides_of(values(graph.vs, "type"), "type")
    return as_declared(edges, graph.is_directed(), graph.has_multiple(), flags)


def weights_of(values: list[Any], attribute: Flag, flags: dict[str, Flag]) -> Array | None:
    """Return an edge attribute as weights, with 1 where it is missing, or None if no edge has it."""
    if flags.get("unweighted"):
        return None
    if any(value is not None for value in values):
        return as_weights([1 if value is None else value for value in values])
    if values and attribute not in (None, "weight"):
        warn(f"no edge has the attribute {attribute!r}, so the graph is unweighted")
    return None


def sides_of(values: list[Any], attribute: str) -> Array:
    if not all(value in (0, 1) for value in values):
        raise ValueError(f"bipartite needs the attribute {attribute!r}, 0 or 1, on every node")
    return np.array(values, np.uint8)


def as_declared(edges: Edges, directed: bool, has_repeats: bool, flags: dict[str, Flag]) -> Edges:
    """Keep a graph object's direction and count its parallel edges, unless flags say otherwise."""
    if flags.get("directed") is None:
        flags["directed"] = directed
    elif flags["directed"] and not directed:
        edges.add_mirrors()
    if has_repeats and flags.get("duplicates") is None:
        flags["duplicates"] = "sum"
    return edges
