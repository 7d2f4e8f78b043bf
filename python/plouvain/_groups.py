"""The commands for other kinds of group, and the projection of a bipartite graph."""

from __future__ import annotations

import os
from collections.abc import Hashable, Set
from pathlib import Path
from typing import Any

import numpy as np

from ._frames import SIDE_PREFIX, cell, is_frame
from ._graph import Graph
from ._process import Array, Flag, Summary, UsageError, scratch_file, scratch_folder
from ._results import Cover, groups_of
from ._values import is_a, is_sparse, spelled


def overlap(graph: Any, *, method: str | None = None, k: int | None = None, **flags: Flag) -> Cover:
    """Find communities that may share nodes.

    graph is as in detect. method is "ego-splitting" (the default), or "clique-percolation"
    with cliques of k nodes. flags are the others of `plouvain overlap`.
    """
    with scratch_folder() as folder:
        source = Graph(graph, {**flags, "method": method, "k": k}, folder)
        return as_cover(source, *rows_of("overlap", source, folder))


def local(graph: Any, seeds: Any, **flags: Flag) -> Cover:
    """Find the community around a node, or around a list or set of nodes.

    A list of such lists gives a community for each. flags are those of `plouvain local`.
    """
    seeds = list(seeds) if isinstance(seeds, (list, Set, np.ndarray)) else [seeds]
    queries = seeds if seeds and all(isinstance(query, (list, Set)) for query in seeds) else [seeds]
    with scratch_folder() as folder:
        source = Graph(graph, flags, folder)
        names = {node: name for name, node in reversed(source.nodes_by_name().items())}
        for seed in (seed for query in queries for seed in query):
            if source.is_file:
                names[seed] = spelled(seed)
            elif seed not in names:
                raise UsageError(f"seeds: {seed!r} is not in the graph")
        lines = ("\t".join(cell(names[seed]) for seed in query) + "\n" for query in queries)
        path = source.flags["from_file"] = Path(scratch_file(folder, "seeds", ".tsv"))
        path.write_text("".join(lines), encoding="utf-8")
        return as_cover(source, *rows_of("local", source, folder))


def cohesive(graph: Any, kind: str, **flags: Flag) -> Cover | dict[Hashable, int]:
    """Find "components", "biconnected" components, "cliques" or "n-cliques", as a Cover.

    With kind="cores" the result is a dict of each node's core number. flags are those of `plouvain cohesive`.
    """
    with scratch_folder() as folder:
        source = Graph(graph, {**flags, "kind": kind}, folder)
        table, summary = rows_of("cohesive", source, folder)
    if kind == "cores":
        return dict(zip(source.nodes_at(table["vertex"]), table["core"].astype(np.int64).tolist()))
    return as_cover(source, table, summary)


def rows_of(command: str, source: Graph, folder: Path) -> tuple[Array, Summary]:
    summary = source.run(command, folder / "rows.npy")
    return np.load(folder / "rows.npy"), summary


def as_cover(source: Graph, table: Array, summary: Summary) -> Cover:
    return Cover(groups_of(table["community"], source.nodes_at(table["vertex"])), summary)


def project(graph: Any, *, side: str = "rows", **flags: Flag) -> Any:
    """Join the nodes of one side of a bipartite graph that share neighbours on the other.

    The result is a pandas frame of source, target and weight, which detect takes. A table's sources are
    its "rows", and its targets its "columns". Nodes without edges are left out.
    flags are those of `plouvain project`.
    """
    import pandas as pd

    is_file, has_sides = isinstance(graph, (str, os.PathLike)), is_sparse(graph) or is_frame(graph)
    if not (is_file or has_sides or is_a(graph, "networkx", "Graph") or is_a(graph, "igraph", "Graph")):
        graph = pd.DataFrame(list(graph))
        graph.columns = ["source", "target", "weight"][:graph.shape[1]]
    with scratch_folder() as folder:
        sides = {} if is_file else {"bipartite": True}
        source = Graph(graph, {**flags, **sides, "side": side}, folder, keep_table=True)
        source.flags["bipartite"] = None  # which the command implies
        source.run("project", folder / "edges.tsv")
        edges = pd.read_csv(
            folder / "edges.tsv", sep="\t", dtype={"source": str, "target": str}, na_filter=False,
            float_precision="round_trip",
        )
    names = pd.unique(edges[["source", "target"]].to_numpy().ravel())
    known, prefix = source.nodes_by_name(), "row:" if side == "rows" else "col:"
    nodes: dict[str, Hashable] = {name: SIDE_PREFIX.sub("", name) for name in names}
    if not is_file and not is_sparse(graph):
        nodes = {name: known[prefix + name] if prefix + name in known else known[name] for name in names}
    elif all(str(name).isdecimal() and str(int(str(name))) == name for name in nodes.values()):
        nodes = {name: int(str(bare)) for name, bare in nodes.items()}
    ends = {end: [nodes[name] for name in edges[end]] for end in ("source", "target")}
    return pd.DataFrame({**ends, "weight": edges.get("weight", 1)})
