"""The program's commands as functions."""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from . import _attributes
from ._graph import NEIGHBOURS, Graph, is_stacked, neighbours_of
from ._labels import LabelWriter, needs_names
from ._process import Array, Flag, Summary, scratch_folder
from ._results import Description, Report, Result, Scales
from ._values import from_text, is_a, is_sparse

# Working out the levels can take as long as the search. For a matrix of this many
# entries, where the search is most of the call, it waits until they are asked for.
LARGE_MATRIX = 1 << 20

# The keywords that such a later run shares with the first.
LEVEL_FLAGS = (
    "method", "seed", "threads", "quality", "directed", "unweighted", "loops", "negative", "min_weight",
    "missing", "pin",
)


def detect(
    graph: Any,
    *,
    method: str | None = None,
    resolution: float | str | Sequence[float] | None = None,
    seed: int | None = None,
    threads: int | None = None,
    communities: int | None = None,
    min_size: int | None = None,
    nested: int | None = None,
    initial: Any = None,
    fixed: Any = None,
    levels: bool | None = None,
    **flags: Any,
) -> Result:
    """Find the communities of a graph.

    graph:       a SciPy sparse matrix, an array of edges, a data frame, an AnnData, a
                 networkx or igraph graph, or the path of a file. A list or dict of
                 matrices or graphs is a graph with layers.
    method:      "louvain" (the default), "leiden", or another of the command's.
    resolution:  higher gives smaller communities. A list gives a column for each, and "auto"
                 estimates it.
    seed:        makes the result repeatable, at any number of threads.
    communities: make exactly this many.
    min_size:    join each smaller community to a neighbour.
    nested:      divide each larger community again, and so on down.
    initial:     a partition to start from, whose labels are kept.
    fixed:       a partition of some nodes, which keep their communities.
    levels:      whether to work out Result.levels now. By default a large matrix leaves
                 them for their first use.
    flags:       any other flag of `plouvain detect`, such as effort="best" or directed=True.

    A partition is a Result, a label for each vertex in order, a mapping or Series from
    nodes to labels, a list of sets of nodes, an igraph clustering, a data frame, a path, or
    the name of a column of an AnnData's obs.
    """
    has_levels = (
        method in (None, "louvain", "leiden") and np.size(np.array(resolution)) == 1
        and nested is None and flags.get("consensus") is None and not is_stacked(graph, flags)
    )
    is_anndata = is_a(graph, "anndata", "AnnData")
    matrix = neighbours_of(graph, *map(flags.get, NEIGHBOURS)) if is_anndata else graph
    deferred = levels is None and has_levels and is_large_matrix(matrix) and not flags.get("bipartite")
    levels = has_levels and not deferred if levels is None else levels
    flags.update(
        method=method, resolution=resolution, seed=seed, threads=threads, communities=communities,
        min_size=min_size, nested=nested, levels=levels, no_level_scores=not levels,
    )
    with scratch_folder() as folder:
        # Nested groups are recognised in a later graph by the names of their nodes.
        source = Graph(graph, flags, folder, named=nested is not None or needs_names(initial, fixed))
        labels = LabelWriter(source, folder)
        source.flags.update(initial=labels.write("initial", initial), fixed=labels.write("fixed", fixed))
        summary = source.run("detect", folder / "communities.npy")
        table = np.load(folder / "communities.npy")
    nodes = from_text(table["vertex"]) if source.is_file or source.nodes is None else source.nodes
    if source.stacked and not source.is_file:  # rows are in the table's order, and with time one a window
        table = table[np.argsort(source.indices_at(table["vertex"]), kind="stable")]
        nodes = source.nodes_at(table["vertex"])
    columns = {name: decoded(table[name]) for name in sorted(table.dtype.names[1:], key="time".__eq__)}
    for name, column in columns.items():
        is_last_level = name == f"level_{len(columns) - 1}"
        if labels.originals and (name.startswith("community") or is_last_level):
            columns[name] = with_original_labels(column, labels.originals)
    if nested is not None:
        columns["indivisible"] = columns["indivisible"].astype(bool)
    find_levels = None
    if deferred:
        shared = {keyword: flags.get(keyword) for keyword in LEVEL_FLAGS}
        shared["resolution"] = summary["resolution"]
        find_levels = partial(levels_within, matrix, columns["community"], shared)
    return Result(nodes, columns, summary, find_levels, source.numbered, source.aliases)


def is_large_matrix(graph: Any) -> bool:
    return is_sparse(graph) and graph.nnz >= LARGE_MATRIX and graph.shape[0] == graph.shape[1]


def levels_within(matrix: Any, membership: Array, flags: dict[str, Any]) -> list[Array]:
    """Return the levels of a run on the edges inside communities, which therefore nest in them."""
    inner = matrix.tocoo(copy=True)
    inside = membership[inner.row] == membership[inner.col]
    inner.row, inner.col, inner.data = inner.row[inside], inner.col[inside], inner.data[inside]
    return detect(inner, levels=True, quiet=True, **flags).levels


def decoded(column: Array) -> Array:
    """Return a field of the program's records as an array of its own: text as str objects."""
    if column.dtype.kind != "S":
        return column.astype(np.float64 if column.dtype.kind == "f" else np.int64)
    texts, inverse = np.unique(column, return_inverse=True)
    strings: Array = np.array(from_text(texts), object)[inverse]
    return strings


def with_original_labels(column: Array, originals: Mapping[str, Hashable]) -> Array:
    texts, inverse = np.unique(column, return_inverse=True)
    labels = np.empty(len(texts), object)
    for i, text in enumerate(texts.tolist()):
        labels[i] = originals.get(str(text), text)
    if all(isinstance(label, (int, np.integer)) for label in labels):
        labels = labels.astype(np.int64)
    restored: Array = labels[inverse]
    return restored


def scales(graph: Any, **flags: Any) -> Scales:
    """Find each partition that is best somewhere in a range of resolutions.

    graph is as in detect. flags are those of `plouvain scales`, such as range=(0.5, 20) or plot="scales.svg".
    """
    with scratch_folder() as folder:
        plot = Path(flags.get("plot") or folder / "scales.svg")
        source = Graph(graph, {**flags, "plot": plot}, folder)
        summary = source.run("scales", folder / "scales.npy")
        picture = plot.read_bytes()
        table = np.load(folder / "scales.npy")
    nodes = from_text(table["vertex"]) if source.nodes is None else source.nodes
    shared = {key: value for key, value in summary.items() if key not in ("scales", "suggested")}
    results = []
    for scale in summary["scales"]:
        figures = {**shared, **scale, "quality": "modularity", "resolution": 1}
        figures["modularity"] = scale["standard_modularity"]
        columns = {"community": decoded(table[scale["column"]])}
        results.append(Result(nodes, columns, figures, None, source.numbered, source.aliases))
    return Scales(results, summary, picture)


def score(graph: Any, partition: Any, *, truth: Any = None, **flags: Any) -> Summary:
    """Measure a partition, and return the summary of `plouvain score`.

    graph and partition are as in detect. truth holds known groups to compare with, and
    null=20 compares with that many random graphs. A Result is measured at its own
    resolution and in its own direction, unless keywords give others.
    """
    if partition is None:
        raise TypeError("score needs a partition")
    with scratch_folder() as folder:
        named = needs_names(partition, truth) or flags.get("attributes") is not None
        source, _, operands = prepare(graph, partition, truth, flags, folder, named)
        return source.run("score", folder / "figures.txt", operands)


def describe(
    graph: Any, partition: Any, *, attributes: Any = None, truth: Any = None, **flags: Any
) -> Description:
    """Describe each community and each vertex of a partition or a cover, in pandas frames.

    attributes is a data frame or the path of a table, with a row for each node, or a list of the graph's
    own attributes, such as columns of an AnnData's obs. The other arguments are those of score.
    """
    import pandas as pd

    if partition is None:
        raise TypeError("describe needs a partition")
    with scratch_folder() as folder:
        tables = ["per_community", "per_vertex", *(() if attributes is None else ["per_value"])]
        paths = {keyword: folder / f"{keyword}.json" for keyword in tables}
        flags.update(paths, attributes=attributes)
        named = needs_names(partition, truth) or attributes is not None
        source, labels, operands = prepare(graph, partition, truth, flags, folder, named)
        summary = source.run("score", folder / "figures.txt", operands)
        found = {keyword: columns_of(json.loads(path.read_bytes())) for keyword, path in paths.items()}
    nodes = source.nodes_by_name()
    for table in found.values():
        for name in set(table) & {"vertex", "central", "central_2", "central_3"}:
            table[name] = [None if text is None else nodes.get(str(text), text) for text in table[name]]
        for name in set(table) & {"community", "second"}:
            table[name] = [None if text is None else labels.original(text) for text in table[name]]
    communities, vertices, values = (
        pd.DataFrame(found.get(keyword)) for keyword in ("per_community", "per_vertex", "per_value")
    )
    if "second" in vertices:  # beside None, pandas would turn integer labels into floats
        vertices["second"] = pd.Series(found["per_vertex"]["second"], dtype=object)
    for name in set(communities) & {"central_2", "central_3"}:
        communities[name] = pd.Series(found["per_community"][name], dtype=object)
    return Description(communities, vertices, values, summary)


def columns_of(rows: list[dict[str, Any]]) -> dict[str, list[Any]]:
    return {name: [row[name] for row in rows] for name in rows[0]} if rows else {}


def report(graph: Any, partition: Any = None, *, truth: Any = None, **flags: Any) -> Report:
    """Draw the communities on one HTML page. Without a partition, detect them first.

    The arguments are those of score.
    """
    with scratch_folder() as folder:
        page = folder / "report.html"
        source, _, operands = prepare(graph, partition, truth, flags, folder, named=True)
        summary = source.run("report", page, operands)
        return Report(page.read_bytes().decode(), summary)


def as_found(partition: Any, flags: dict[str, Flag]) -> dict[str, Flag]:
    """Add the direction and the resolution of a Result to the keywords that the caller gave."""
    if not isinstance(partition, Result):
        return flags
    summary = partition.summary
    found: dict[str, Flag] = {"directed": summary["directed"]}
    is_cpm = summary["quality"] == "cpm"  # whose resolution is on another scale
    if not flags.get("cover") and (flags.get("quality") is None or (flags["quality"] == "cpm") == is_cpm):
        resolution = None if summary["resolution"] == 1 else summary["resolution"]  # a cover takes none
        found.update(resolution=resolution, quality="cpm" if is_cpm else None)
    return {**flags, **{keyword: value for keyword, value in found.items() if flags.get(keyword) is None}}


def prepare(
    graph: Any, partition: Any, truth: Any, flags: dict[str, Flag], folder: Path, named: bool
) -> tuple[Graph, LabelWriter, list[str]]:
    """Write what score and report read. The list holds the partition's path, if there is one."""
    source = Graph(graph, as_found(partition, flags), folder, named)
    labels = LabelWriter(source, folder)
    source.flags["truth"] = LabelWriter(source, folder).write("truth", truth)
    source.flags["attributes"] = _attributes.write(flags.get("attributes"), graph, source, folder)
    path = labels.write("partition", partition)
    return source, labels, [] if path is None else [path]
