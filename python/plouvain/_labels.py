"""Hands the caller's partitions to the program, as .npy files."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Set
from pathlib import Path
from typing import Any

import numpy as np

from ._graph import Graph, as_text, is_a
from ._process import Array, warn
from ._results import Cover, Result

# The columns of an earlier result that the program reads, beside its communities.
KEPT_COLUMNS = ("level_", "path", "fingerprint")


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
        if isinstance(partition, (str, os.PathLike)):
            return os.fspath(partition)
        path = self._folder / f"{role}.npy"
        np.save(path, self._array_of(role, partition))
        return str(path)

    def _array_of(self, role: str, partition: Any) -> Array:
        if isinstance(partition, Result):
            kept = {name: c for name, c in partition.columns.items() if name.startswith(KEPT_COLUMNS)}
            return self._records(role, partition.nodes, {**kept, "community": partition.membership})
        if isinstance(partition, Cover):
            partition = partition.communities
        if is_a(partition, "pandas", "Series"):
            by_position = isinstance(self._graph.nodes, range) and partition.index.dtype.kind not in "iu"
            labels = partition.astype(object).where(partition.notna(), None).tolist()
            if not by_position:
                return self._records(role, partition.index.tolist(), {"community": labels})
            partition = labels
        if isinstance(partition, Mapping):
            return self._records(role, list(partition), {"community": list(partition.values())})
        if isinstance(partition, np.ndarray) and partition.ndim == 1:
            return self._encode(partition)
        items = list(partition)
        if items and all(isinstance(item, (Set, list, tuple, np.ndarray)) for item in items):
            numbers = np.repeat(np.arange(len(items)), [len(group) for group in items])
            return self._records(role, [node for group in items for node in group], {"community": numbers})
        return self._encode(items)

    def _encode(self, labels: Any) -> Array:
        """Return labels as integers, or else as text in which a missing one is empty."""
        if isinstance(labels, np.ndarray) and labels.dtype.kind in "iu":
            return labels.astype("<i8")
        return as_text(map(self._text_of, labels.tolist() if isinstance(labels, np.ndarray) else labels))

    def _text_of(self, label: Any) -> str:
        if isinstance(label, float) and label.is_integer():  # as integers become beside a NaN
            label = int(label)
        if label is None or label != label or isinstance(label, (int, np.integer)) and label < 0:
            return ""
        text = str(label)
        if self.originals.setdefault(text, label) != label:
            raise ValueError(f"the labels {label!r} and {self.originals[text]!r} are spelled alike")
        return text

    def _records(self, role: str, nodes: Iterable[Hashable], columns: Mapping[str, Any]) -> Array:
        """Return a table that names each node as the program does."""
        fields = {
            name: self._encode(column) if name == "community" else as_field(column)
            for name, column in columns.items()
        }
        graph = self._graph
        if graph.nodes is None:
            vertices, known = as_text(nodes), slice(None)
        else:
            vertices, known = self._find(role, nodes)
        fields = {"vertex": vertices, **fields}
        table = np.empty(len(vertices), [(name, field.dtype) for name, field in fields.items()])
        for name, field in fields.items():
            table[name] = field
        return table[known]

    def _find(self, role: str, nodes: Iterable[Hashable]) -> tuple[Array, Any]:
        """Return the program's name for each node, and which of the nodes are in the graph."""
        graph = self._graph
        assert graph.nodes is not None
        if isinstance(nodes, range) and nodes == graph.nodes:
            return np.arange(len(nodes), dtype="<i8"), slice(None)
        places: dict[Hashable, list[int]] = {}  # a node has two on the two sides of a bipartite table
        for index, node in reversed(list(enumerate(graph.nodes))):
            places.setdefault(node, []).append(index)
        found = [places.get(node, [-1]) for node in nodes]
        indices = np.array([place.pop() if len(place) > 1 else place[0] for place in found], "<i8")
        known = indices >= 0
        if not known.any() and len(known):
            raise ValueError(f"{role}: none of its nodes is in the graph")
        if not known.all():
            warn(f"{role}: ignored the nodes that are not in the graph ({np.count_nonzero(~known)})")
        return (indices if graph.names is None else graph.names[indices]), known


def as_field(column: Array) -> Array:
    return column if column.dtype.kind in "iu" else as_text(column.tolist())
