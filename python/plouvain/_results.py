"""What the calls return."""

from __future__ import annotations

import html
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ._process import Array, FilePath, Summary, UsageError


def groups_of(numbers: Array, members: Sequence[Any]) -> list[set[Any]]:
    """Gather members by their numbers, which count from 0."""
    groups: list[set[Any]] = [set() for _ in range(numbers.max(initial=-1) + 1)]
    for number, member in zip(numbers.tolist(), members):
        groups[number].add(member)
    return groups


def largest_first(labels: Array) -> Array:
    """Number labels from 0 as the program does: largest community first, ties by first vertex."""
    if labels.dtype == object:
        numbers: dict[Any, int] = {}
        labels = np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)
    _, first, inverse, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
    ranks: Array = np.argsort(np.lexsort((first, -sizes)))[inverse]
    return ranks


def write_table(path: Path, extension: str, columns: dict[str, list[Any]]) -> None:
    if extension == ".parquet":
        import pyarrow.parquet

        plain = {name: c if set(map(type, c)) in ({int}, {float}, {bool}) else list(map(str, c))
                 for name, c in columns.items()}
        pyarrow.parquet.write_table(pyarrow.table(plain), path)
        return

    def cell(value: object) -> str:
        if isinstance(value, (int, float, np.number)):
            return str(int(value) if isinstance(value, bool) else value)
        is_formula = extension == ".csv" and re.match(r"'*[=+@\t\r-]", str(value))  # to a spreadsheet
        return '"' + "'" * bool(is_formula) + str(value).replace('"', '""') + '"'

    separator = "," if extension == ".csv" else "\t"
    with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write(separator.join(columns) + "\n")
        file.writelines(separator.join(map(cell, row)) + "\n" for row in zip(*columns.values()))


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A partition that detect found.

    nodes:   the caller's node for each vertex, in the input's order.
    columns: the columns of the command's output, each in that order.
    summary: the command's summary.
    """

    nodes: Sequence[Any]
    columns: dict[str, Array]
    summary: Summary
    _find_levels: Callable[[], list[Array]] | None = None  # for a run that left them for later
    _numbered: bool = False  # the graph had no names, so nodes are only positions
    _aliases: Sequence[Any] | None = None  # the networkx nodes behind an igraph graph's indices

    @property
    def membership(self) -> Array:
        """Each vertex's community: from 0, largest first, or a label of initial or fixed."""
        return next(iter(self.columns.values()))

    @property
    def modularity(self) -> float:
        """The modularity at summary["resolution"], or NaN without edges."""
        value = self.summary["modularity"]
        return float("nan" if value is None else value)

    @property
    def standard_modularity(self) -> float:
        """The modularity at resolution 1, which compares across resolutions and tools; NaN without edges."""
        value = self.summary["standard_modularity"]
        return float("nan" if value is None else value)

    @cached_property
    def communities(self) -> list[set[Any]]:
        """The nodes of each community, largest first."""
        return groups_of(largest_first(self.membership), self.nodes)

    @cached_property
    def levels(self) -> list[Array]:
        """Nested memberships, finest first. The last is membership; after nested=N the first is."""
        if self._find_levels is not None:
            finer = (level for level in self._find_levels() if level.max() >= self.summary["communities"])
            return [*finer, self.membership]
        if "path" not in self.columns:
            return [c for name, c in self.columns.items() if name.startswith("level_")] or [self.membership]
        paths, group = np.unique(self.columns["path"], return_inverse=True)
        steps = [path.split("/") for path in paths]
        ancestors = (
            np.array(["/".join(path[:length]) for path in steps])
            for length in range(max(map(len, steps), default=0) - 1, 1, -1)
        )
        coarser = (np.unique(names, return_inverse=True)[1][group] for names in ancestors)
        return [self.membership, *map(largest_first, coarser)]

    def to_frame(self) -> Any:
        """Return the columns as a pandas frame, indexed by node."""
        import pandas as pd

        return pd.DataFrame(self.columns, pd.Index(self.nodes, name="vertex", tupleize_cols=False))

    def save(self, path: FilePath) -> None:
        """Write a partition file that the command reads too: .tsv, .csv, or with pyarrow .parquet."""
        target = Path(path)
        if target.suffix not in (".tsv", ".csv", ".parquet"):
            raise UsageError(f"save writes .tsv, .csv or .parquet, not {target.name!r}; see also to_frame")
        columns = {"vertex": list(self.nodes), **{name: c.tolist() for name, c in self.columns.items()}}
        draft = target.with_name(f".plouvain-{os.getpid()}-{target.name}.tmp")  # so that it appears whole
        try:
            write_table(draft, target.suffix, columns)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    def __repr__(self) -> str:
        count, resolution = self.summary["communities"], self.summary["resolution"]
        score = f"Q {self.modularity:.6f}" + ("" if resolution == 1 else f" at resolution {resolution:g}")
        return f"<plouvain.Result: {len(self.nodes)} vertices, {count} communities, {score}>"


@dataclass(frozen=True, eq=False, repr=False)
class Scales:
    """The partitions that are best at some resolution, coarsest first, and the summary of `plouvain scales`.

    A result's summary has its range of resolutions in "from" and "to". Its modularity is at resolution 1.
    """

    results: list[Result]
    summary: Summary
    plot: bytes  # SVG, or PNG if the keyword plot named such a file

    def _repr_mimebundle_(self, **_: object) -> dict[str, str | bytes]:
        is_png = self.plot.startswith(b"\x89PNG")
        return {"image/png": self.plot} if is_png else {"image/svg+xml": self.plot.decode()}

    @property
    def suggested(self) -> Result:
        """The partition that the command suggests."""
        return self.results[int(self.summary["suggested"])]

    def __repr__(self) -> str:
        return f"<plouvain.Scales: {len(self.results)} partitions>"


@dataclass(frozen=True, eq=False, repr=False)
class Cover:
    """Communities that may share nodes, and the summary of the command that found them."""

    communities: list[set[Any]]
    summary: Summary

    @cached_property
    def memberships(self) -> dict[Any, list[int]]:
        """The indices in communities for each node that is in any."""
        memberships: dict[Any, list[int]] = {}
        for index, community in enumerate(self.communities):
            for node in community:
                memberships.setdefault(node, []).append(index)
        return memberships

    def __repr__(self) -> str:
        return f"<plouvain.Cover: {len(self.communities)} communities>"


@dataclass(frozen=True, eq=False, repr=False)
class Description:
    """The tables of `plouvain score`, as pandas frames.

    communities: a row for each community, largest first.
    vertices:    a row for each vertex, or in a cover for each membership.
    values:      a row for each value of an attribute in each community; empty without attributes.
    """

    communities: Any
    vertices: Any
    values: Any
    summary: Summary

    def __repr__(self) -> str:
        return f"<plouvain.Description: {self.summary['communities']} communities>"


@dataclass(frozen=True, repr=False)
class Report:
    """One HTML page that works offline and shows itself in a notebook, and the figures of score."""

    html: str
    summary: Summary

    def save(self, path: FilePath) -> None:
        """Write the page to a file."""
        Path(path).write_bytes(self.html.encode())

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        return (
            f'<iframe title="plouvain report" sandbox="allow-scripts allow-downloads" '
            f'style="width:100%;height:720px;border:0" srcdoc="{html.escape(self.html)}"></iframe>'
        )

    def __repr__(self) -> str:
        return f"<plouvain.Report: {self.summary['communities']} communities>"
