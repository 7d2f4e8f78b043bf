"""Hands the caller's partitions to the program: by name where both sides have names, else by position."""

from __future__ import annotations

import os
from collections.abc import Hashable, ItemsView, Mapping, Sequence, Set
from pathlib import Path
from typing import Any

import numpy as np

from . import _edges, _frames
from ._graph import Graph
from ._process import Array, UsageError, scratch_file, warn
from ._results import Cover, Result
from ._values import Nodes, as_text, is_a, is_missing, spelled

# The columns of an earlier result that the program reads, beside its communities.
KEPT_COLUMNS = ("level_", "path", "fingerprint", "time")


def needs_names(*partitions: Any) -> bool:
    """Tell whether the program itself matches any of these with the graph, and so needs the nodes' names."""
    return any(isinstance(p, (str, os.PathLike)) or _frames.is_frame(p) for p in partitions)


class LabelWriter:
    """Writes partitions of one graph. originals maps the text of each label back to the label."""

    def __init__(self, graph: Graph, folder: Path) -> None:
        self.originals: dict[str, Hashable] = {}
        self._graph = graph
        self._folder = folder

    def write(self, role: str, partition: Any) -> str | None:
        """Return the path of a file that holds partition, or None for None."""
        if partition is None:
            return None
        cells = self._graph.cells
        if isinstance(partition, str) and cells is not None and not os.path.exists(partition):
            if partition not in cells:
                raise UsageError(f"{role}: {partition!r} is no column of adata.obs, and no file")
        if isinstance(partition, str) and cells is not None and partition in cells:
            partition = cells[partition]
        if isinstance(partition, (str, os.PathLike)):
            return os.fspath(partition)
        if is_a(partition, "pandas", "DataFrame") and partition.shape[1] == 1:
            self._graph.flags.pop({"partition": "column", "truth": "truth_column"}.get(role, ""), None)
            partition = partition.iloc[:, 0]
        if _frames.is_frame(partition) and not is_a(partition, "pandas", "Series"):
            return str(_frames.save(partition, Path(scratch_file(self._folder, role)), of_edges=False).path)
        path = scratch_file(self._folder, role, ".npy")
        np.save(path, self._array_of(role, partition))
        return path

    def original(self, label: Hashable) -> Hashable:
        """Return the caller's label for one that the program wrote."""
        return self.originals.get(str(label), label)

    def _array_of(self, role: str, partition: Any) -> Array:
        if isinstance(partition, Result):
            columns = {name: c for name, c in partition.columns.items() if name.startswith(KEPT_COLUMNS)}
            names = None if partition._numbered else partition._aliases or partition.nodes
            columns["community"], count = partition.membership, len(partition.nodes)
            return self._carried(role, names, count, range(count), columns)
        if is_a(partition, "igraph", "VertexClustering") or is_a(partition, "igraph", "VertexCover"):
            names, count = _edges.igraph_names(partition.graph), partition.graph.vcount()
            members, numbers = memberships(list(partition))
            return self._carried(role, names, count, members, {"community": numbers})
        if isinstance(partition, Cover):
            partition = partition.communities
        if isinstance(partition, ItemsView):  # whose pairs would pass for groups
            partition = dict(partition)
        if is_a(partition, "pandas", "Series"):
            if self._goes_by_position(partition.index):
                return self._in_order(role, partition.tolist())
            return self._named(role, partition.index.tolist(), partition.tolist())
        if isinstance(partition, Mapping):
            return self._named(role, list(partition), list(partition.values()))
        if isinstance(partition, np.ndarray) and partition.ndim == 1:
            return self._in_order(role, partition)
        items = partition.to_pylist() if hasattr(partition, "to_pylist") else list(partition)
        if items and all(isinstance(item, (Set, list, tuple, np.ndarray)) for item in items):
            return self._named(role, *memberships(items))
        return self._in_order(role, items)

    def _in_order(self, role: str, labels: Any) -> Array:
        """Return a label for each vertex. The program orders the vertices of layers in its own way."""
        nodes, positions = self._graph.nodes, range(len(labels))
        if self._graph.stacked and nodes is not None and len(nodes) == len(labels):
            return self._records(role, positions, positions, {"community": labels})
        return self._encode(labels)

    def _goes_by_position(self, index: Any) -> bool:
        """Tell whether a Series or the graph lacks names. Integers name the rows of a matrix."""
        graph = self._graph
        if graph.numbered or graph.aliases and not index.isin(graph.aliases).any():
            return index.inferred_type != "integer" and not index.empty
        if not _frames.counts_rows(index):
            return False
        nodes = graph.load()
        return len(nodes) == len(index) and set(nodes) != set(index)

    def _named(self, role: str, names: Nodes, labels: Any) -> Array:
        nodes, aliases = self._graph.nodes, self._graph.aliases
        if aliases and not set(names) <= set(range(len(aliases))):
            nodes = aliases if not set(names).isdisjoint(aliases) else nodes
        return self._records(role, names, nodes, {"community": labels})

    def _carried(
        self, role: str, names: Nodes | None, count: int, members: Sequence[int], columns: Mapping[str, Any]
    ) -> Array:
        """Return the table of a partition of another graph, which has count vertices and perhaps names.

        members holds the index there of each row's vertex.
        """
        graph = self._graph
        if names is None or graph.numbered:
            nodes = graph.load()
            if len(nodes) == count:
                warn_of_two_orders(role, names or graph.aliases or nodes)
                return self._records(role, members, range(count), columns)
        known: Sequence[Any] = range(count) if names is None else names
        keys = [known[member] for member in members]
        return self._records(role, keys, graph.aliases or graph.nodes, columns)

    def _encode(self, labels: Any) -> Array:
        """Return labels as integers, or else as text in which a missing one is empty."""
        if isinstance(labels, np.ndarray) and labels.dtype.kind in "iu":
            return labels.astype("<i8")
        return as_text(map(self._text_of, labels.tolist() if isinstance(labels, np.ndarray) else labels))

    def _text_of(self, label: Any) -> str:
        if isinstance(label, float) and label.is_integer():  # as integers become beside a NaN
            label = int(label)
        if is_missing(label) or isinstance(label, (int, np.integer)) and label < 0:
            return ""
        text = str(label)
        if self.originals.setdefault(text, label) != label:
            raise ValueError(f"the labels {label!r} and {self.originals[text]!r} are spelled alike")
        return text

    def _records(self, role: str, keys: Nodes, nodes: Nodes | None, columns: Mapping[str, Any]) -> Array:
        """Return a table that names vertices as the program does. Without nodes, keys are such names."""
        fields = {
            name: self._encode(column) if name == "community" else as_field(column)
            for name, column in columns.items()
        }
        if nodes is None:
            vertices, rows = as_text(keys), np.arange(len(keys))
        else:
            indices, names = self._find(role, keys, nodes), self._graph.names
            # In the graph's order, nodes that are spelled alike, such as 7 and "7", stay apart.
            rows = np.argsort(indices, kind="stable")[np.count_nonzero(indices < 0):]
            vertices = indices[rows] if names is None else names[indices[rows]]
        fields = {"vertex": vertices, **{name: field[rows] for name, field in fields.items()}}
        table = np.empty(len(rows), [(name, field.dtype) for name, field in fields.items()])
        for name, field in fields.items():
            table[name] = field
        return table

    def _find(self, role: str, keys: Nodes, nodes: Nodes) -> Array:
        """Return the index in nodes of each key, or -1. A key that equals no node is tried as text."""
        if keys == nodes:
            return np.arange(len(nodes), dtype="<i8")
        places: dict[Hashable, list[int]] = {}  # a node has two on the two sides of a bipartite graph
        for index, node in reversed(list(enumerate(nodes))):
            places.setdefault(node, []).append(index)
        if not all(key in places for key in keys):
            by_text = {spelled(node): node for node in places}
            keys = [key if key in places else by_text.get(spelled(key), key) for key in keys]
        found = [places.get(key, [-1]) for key in keys]
        repeated = next((key for key, place in zip(keys, found) if len(place) > 1), None)
        if repeated is not None and not self._graph.bipartite:
            raise ValueError(f"{role}: several vertices are named {repeated!r}; give the labels in order")
        indices = np.array([place.pop() if len(place) > 1 else place[0] for place in found], "<i8")
        unknown = np.count_nonzero(indices < 0)
        if 0 < unknown == len(keys):
            if self._graph.cells is not None and all(isinstance(key, (int, np.integer)) for key in keys):
                return self._find(role, keys, range(len(nodes)))  # the numbers of an AnnData's rows
            raise ValueError(f"{role}: none of its nodes, such as {keys[0]!r}, is in the graph")
        if unknown:
            warn(f"{role}: ignored the nodes that are not in the graph ({unknown})")
        return indices


def memberships(groups: Sequence[Any]) -> tuple[list[Any], Array]:
    """Return the members of all groups, and the number of each one's group."""
    numbers = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    return [member for group in groups for member in group], numbers


def warn_of_two_orders(role: str, names: Nodes) -> None:
    positions = range(len(names))
    if not isinstance(names, range) and list(names) != list(positions) and set(names) == set(positions):
        warn(
            f"{role}: matched by position, since only one side has names. If the other's vertex numbers "
            "are those names, give a dict from numbers to labels"
        )


def as_field(column: Array) -> Array:
    return column if column.dtype.kind in "iu" else as_text(column.tolist())
