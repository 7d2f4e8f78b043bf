"""Turns arrays, pandas tables, and networkx and igraph graphs into numbered edges."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ._process import Array, Flag, UsageError, warn

Nodes = Sequence[Hashable]

# Integers in an array of edges are vertex numbers while the highest is below this
# many, plus NUMBERS_PER_EDGE for each edge. Far-apart ones are names.
FREE_NUMBERS, NUMBERS_PER_EDGE = 1 << 20, 16

HEADINGS = {
    "source": ("source", "src", "from"),
    "target": ("target", "dst", "to"),
    "weight": ("weight", "weights"),
}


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


def as_integers(ends: Array) -> Array:
    """Return floats as integers if all are whole, as they are in an array with weights."""
    if ends.dtype.kind == "f" and (np.abs(ends) <= 2**53).all() and (ends == np.trunc(ends)).all():
        return ends.astype(np.int64)
    return ends


def refuse_adjacency(table: Any) -> None:
    """Refuse a dense matrix, whose rows would otherwise pass for edges."""
    size = len(table)
    if table.shape == (size, size) and (size > 3 or size == 3 and np.array_equal(table, table.T)):
        raise ValueError(
            "this is taken for an adjacency matrix, not for edges; give it as scipy.sparse.csr_matrix(matrix)"
        )


def number(ends: Array, as_numbers: bool) -> tuple[Nodes, Array]:
    """Return the nodes among ends, and each end's index in them.

    Integers go in numeric order and other nodes by first appearance, as in a file.
    With as_numbers, integers are indices already, and those in between are nodes too.
    """
    if ends.dtype.kind not in "iu":
        index: dict[Hashable, int] = {}
        indices = np.array([index.setdefault(node, len(index)) for node in ends.tolist()], np.int64)
        if any(node is None or node != node for node in index):
            raise ValueError("an edge lacks one of its ends")
        return list(index), indices
    count = int(ends.max()) + 1 if len(ends) else 0
    if ends.min(initial=0) < 0 or count > FREE_NUMBERS + NUMBERS_PER_EDGE * len(ends) // 2:
        nodes, indices = np.unique(ends, return_inverse=True)
        return nodes.tolist(), indices
    if as_numbers:
        return range(count), ends
    used = np.zeros(count, bool)
    used[ends] = True
    return np.flatnonzero(used).tolist(), (np.cumsum(used) - 1)[ends]


def from_ends(sources: Array, targets: Array, weights: Any, bipartite: bool, as_numbers: bool) -> Edges:
    sources, targets = as_integers(sources), as_integers(targets)
    weights = None if weights is None else as_weights(weights)
    if bipartite:
        (left, sources), (right, targets) = number(sources, as_numbers), number(targets, as_numbers)
        sides = np.repeat(np.array([0, 1], np.uint8), (len(left), len(right)))
        return Edges([*left, *right], sources, targets.astype(np.int64) + len(left), weights, sides)
    if sources.dtype != targets.dtype and np.result_type(sources, targets).kind not in "iu":
        sources, targets = sources.astype(object), targets.astype(object)
    nodes, indices = number(np.column_stack((sources, targets)).ravel(), as_numbers)
    return Edges(nodes, indices[0::2], indices[1::2], weights)


def from_array(edges: Any, flags: dict[str, Flag]) -> Edges:
    """Take rows of two ends and perhaps a weight, or the two rows of an edge index."""
    if isinstance(edges, np.ndarray):
        table = np.asarray(edges)
        refuse_adjacency(table)
        if table.ndim == 2 and table.shape[0] == 2 and table.shape[1] > 3:
            table = table.T
        columns = list(table.T) if table.ndim == 2 else []
    else:
        rows = [tuple(row) if not isinstance(row, (str, bytes)) else () for row in edges]
        same_width = len({len(row) for row in rows}) == 1
        columns = [column_of(values) for values in zip(*rows)] if same_width else []
        columns = columns if rows else [np.zeros(0, np.int64)] * 2
    if len(columns) not in (2, 3):
        raise ValueError("each edge must be (source, target) or (source, target, weight)")
    weights = columns[2] if len(columns) == 3 and not flags.get("unweighted") else None
    return from_ends(columns[0], columns[1], weights, bool(flags.get("bipartite")), as_numbers=True)


def column_of(values: Sequence[Any]) -> Array:
    """Return values as integers if all are, and otherwise as the objects that they are."""
    if all(isinstance(value, (int, np.integer)) and abs(int(value)) < 2**63 for value in values):
        return np.array(values, np.int64)
    column = np.empty(len(values), object)
    for i, value in enumerate(values):  # numpy would take a tuple apart
        column[i] = value
    return column


def from_table(table: Any, flags: dict[str, Flag]) -> Edges:
    """Take a pandas table, whose columns are named in flags, by their headings or by their order."""
    chosen = {}
    for role, headings in HEADINGS.items():
        if (name := flags.pop(role, None)) is not None and name not in table.columns:
            raise UsageError(f"the table has no column {name!r}; its columns are {list(table.columns)}")
        found = [name] if name is not None else [c for c in table.columns if str(c).lower() in headings]
        if found:
            chosen[role] = found[0]
    others = [column for column in table.columns if column not in chosen.values()]
    missing = [role for role in ("source", "target") if role not in chosen]
    if len(others) < len(missing):
        raise UsageError("an edge table needs a column of sources and one of targets")
    chosen.update({role: others.pop(0) for role in missing})
    if missing and table.index.equals(table.columns):
        refuse_adjacency(table)
    if missing and others:
        warn(f"assumed source={chosen['source']!r} and target={chosen['target']!r}")
    if flags.get("unweighted"):
        chosen.pop("weight", None)
    elif "weight" not in chosen and (numeric := [c for c in others if table[c].dtype.kind in "iuf"]):
        warn(f"the edges are unweighted; weight={numeric[0]!r} takes the weights from that column")
    ends = [table[chosen[role]] for role in ("source", "target")]
    if any(column.isna().any() for column in ends):
        raise ValueError("an edge lacks one of its ends")
    weights = table[chosen["weight"]] if "weight" in chosen else None
    bipartite = bool(flags.get("bipartite"))
    return from_ends(values_of(ends[0]), values_of(ends[1]), weights, bipartite, as_numbers=False)


def values_of(column: Any) -> Array:
    """Return a pandas column as numbers if it holds any kind of them, and otherwise as its objects."""
    if not isinstance(column.dtype, np.dtype) or column.dtype == object:
        column = column.astype(object).infer_objects()
    values: Array = column.to_numpy(None if column.dtype.kind in "iuf" else object)
    return values


def from_networkx(graph: Any, flags: dict[str, Flag]) -> Edges:
    index = {node: i for i, node in enumerate(graph)}
    attribute = flags.pop("weight", None)
    rows = list(graph.edges(data="weight" if attribute is None else attribute))
    sources, targets = (np.array([index[row[end]] for row in rows], np.int64) for end in (0, 1))
    edges = Edges(list(index), sources, targets, weights_of([row[2] for row in rows], attribute, flags))
    if flags.get("bipartite"):
        edges.sides = sides_of([side for _, side in graph.nodes(data="bipartite")], "bipartite")
    return as_declared(edges, graph.is_directed(), graph.is_multigraph(), flags)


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
