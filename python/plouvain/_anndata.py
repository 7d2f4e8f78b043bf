"""Clusters the cells of an AnnData, with the arguments and results of scanpy.tl."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._commands import detect
from ._graph import neighbours_of
from ._matrix import canonical, is_symmetric
from ._process import Array, UsageError
from ._results import Result, largest_first
from ._values import draw_seed, is_missing

# The quality that stands for each partition type of leidenalg and louvain, and each objective of igraph.
QUALITIES = {
    "RBConfigurationVertexPartition": "modularity", "ModularityVertexPartition": "modularity",
    "CPMVertexPartition": "cpm", "RBERVertexPartition": "cpm", "modularity": "modularity", "cpm": "cpm",
}


def leiden(
    adata: Any,
    resolution: float | str | Sequence[float] | None = 1,
    *,
    key_added: str = "leiden",
    n_iterations: int | None = None,
    **options: Any,
) -> Any:
    """Cluster cells with Leiden, as scanpy.tl.leiden does, on the graph of scanpy.pp.neighbors.

    adata.obs[key_added] gets a categorical of "0", "1" and so on, largest first, and
    adata.uns[key_added] gets "params" and "modularity". Any further column of the result
    goes under key_added and its name, such as "leiden_stability". n_iterations=-1 runs until
    the result is stable; the default stops sooner. The options are those of louvain.
    """
    if n_iterations is not None:
        options["iterations"] = "stable" if n_iterations < 0 else n_iterations
    options.setdefault("method", "leiden")
    return louvain(adata, resolution, key_added=key_added, **options)


def louvain(
    adata: Any,
    resolution: float | str | Sequence[float] | None = 1,
    *,
    key_added: str = "louvain",
    random_state: Any = 0,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    adjacency: Any = None,
    neighbors_key: str | None = None,
    obsp: str | Sequence[str] | None = None,
    use_weights: bool = True,
    flavor: str | None = None,
    copy: bool = False,
    **flags: Any,
) -> Any:
    """Cluster cells with Louvain, and store the result as leiden does.

    random_state: a seed or a generator, or None for a faster run that is not repeatable. Also as rng.
    restrict_to:  (column, categories): divide only the cells in those categories.
    adjacency, neighbors_key, obsp: choose the graph. Several keys in obsp are its layers.
    flavor:       matters only to the scale of CPM's resolution.
    copy:         return a changed copy, instead of changing adata and returning None.
    flags:        what scanpy passes on, such as partition_type, objective_function and
                  initial_membership, and keywords of detect, such as communities=12.
    """
    import anndata

    graph, obs = neighbours_of(adata, adjacency, neighbors_key, obsp), adata.obs
    chosen = None if restrict_to is None else cells_in(adata, *restrict_to)
    if chosen is not None:
        graph, obs = among(graph, chosen), obs[chosen]
    flags.update(flags.pop("partition_kwargs", None) or {})
    asked = flags.pop("resolution_parameter", resolution)
    asked = 1 if asked is None else asked
    seed = draw_seed(flags.pop("seed", flags.pop("rng", random_state)))
    flags = {"seed": seed, "unweighted": not use_weights, "levels": False, **flags}
    renumber = flags.get("initial_membership") is not None and flags.get("fixed") is None
    scale = translate(flags, graph, flavor)
    resolutions = asked if scale == 1 else np.multiply(asked, scale).tolist()
    result = detect(anndata.AnnData(obs=obs.copy()), adjacency=graph, resolution=resolutions, **flags)

    adata = adata.copy() if copy else adata
    if restrict_to is not None and key_added in ("leiden", "louvain"):
        key_added += "_R"
    for key, figures, column in entries(result, key_added, asked):
        if figures is None:
            adata.obs[key] = for_all_cells(column, chosen)
            continue
        labels = (largest_first(column) if renumber else column).astype(str).astype(object)
        if restrict_to is not None:
            within = "-".join(map(str, restrict_to[1])) + "," + labels
            earlier = adata.obs[restrict_to[0]]
            labels = np.array(["nan" if is_missing(label) else str(label) for label in earlier], object)
            labels[chosen] = within
        adata.obs[key] = categorical(labels)
        if figures:
            adata.uns[key] = record(figures, result, flags, scale)
    return adata if copy else None


def translate(flags: dict[str, Any], graph: Any, flavor: str | None) -> float:
    """Replace what scanpy passes on to leidenalg or igraph by keywords of detect.

    The result is the factor that turns their resolution into the program's.
    """
    for theirs, ours in {"initial_membership": "initial", "max_comm_size": "max_size"}.items():
        value = flags.pop(theirs, None)
        if value is not None and (theirs == "initial_membership" or value > 0):
            flags[ours] = value
    flags.pop("beta", None)  # the randomness of igraph's own refinement
    for keyword in ("weights", "node_weights", "node_in_weights", "node_sizes", "correct_self_loops"):
        if flags.pop(keyword, None) is not None:
            raise UsageError(f"{keyword} is not supported: only the adjacency holds weights")
    kind, objective = flags.pop("partition_type", None), flags.pop("objective_function", None)
    if kind is None and objective is None:
        return 1
    name = str(objective).lower() if kind is None else getattr(kind, "__name__", kind)
    if name not in QUALITIES:
        keyword = "objective_function" if kind is None else "partition_type"
        raise UsageError(f"{keyword}: {name} is not supported; the qualities are modularity, CPM and RBER")
    flags["quality"] = QUALITIES[name]
    if flags["quality"] != "cpm":
        return 1
    # scanpy makes an edge or an arc of each entry, where the program takes a symmetric pair as one edge.
    rows = canonical(next(iter(graph.values())) if isinstance(graph, dict) else graph)
    scale = 1 if flags.get("directed") or is_symmetric(rows) else 2
    if name == "RBERVertexPartition":  # which is CPM at a multiple of the graph's density
        total, cells = (rows.count_nonzero() if flags["unweighted"] else rows.sum()), rows.shape[0]
        return float(scale * total / max(1, cells * (cells - 1))) or 1
    as_edges = kind is None or flavor == "igraph" or flags.get("directed") is False
    return scale / 2 if as_edges and not flags.get("directed") else scale


def entries(result: Result, key: str, asked: Any) -> list[tuple[str, dict[str, Any] | None, Array]]:
    """Return the key in obs, the figures for uns and the values of each column.

    A level has empty figures, and a column that is no partition has None.
    """
    found: list[tuple[str, dict[str, Any] | None, Array]] = [(key, result.summary, result.membership)]
    runs = zip(result.summary.get("resolutions", ()), np.ravel(asked).tolist())
    for name, column in result.columns.items():
        if name.startswith("community_"):
            figures, resolution = next(runs)
            found.append((f"{key}_{resolution:g}", figures, column))
        elif name != "community":
            found.append((f"{key}_{name}", {} if name.startswith("level_") else None, column))
    return found


def record(figures: dict[str, Any], result: Result, flags: dict[str, Any], scale: float) -> dict[str, Any]:
    """Return what scanpy keeps in uns of one partition."""
    resolution = figures["resolution"] if scale == 1 else float(f"{figures['resolution'] / scale:.15g}")
    params = {"resolution": resolution, "random_state": result.summary["seed"]}
    if result.summary["method"] == "leiden":
        iterations = flags.get("iterations", "auto")
        params["n_iterations"] = -1 if iterations == "stable" else iterations
    modularity = figures["modularity"]
    return {"params": params, "modularity": float("nan" if modularity is None else modularity)}


def cells_in(adata: Any, column: str, categories: Sequence[str]) -> Array:
    labels = adata.obs[column]
    known = set(getattr(labels.dtype, "categories", labels))
    for category in categories:
        if category not in known:
            raise UsageError(f"no cell has the category {category!r} in {column!r}")
    chosen: Array = np.asarray(labels.isin(list(categories)))
    return chosen


def among(graph: Any, chosen: Array) -> Any:
    if isinstance(graph, dict):
        return {name: among(layer, chosen) for name, layer in graph.items()}
    return graph.tocsr()[chosen][:, chosen]


def for_all_cells(column: Array, chosen: Array | None) -> Any:
    """Return a column of the chosen cells in a type that .h5ad holds, with the other cells missing."""
    import pandas as pd  # which anndata requires

    values = pd.Series(categorical(column) if column.dtype == object else column)
    if chosen is not None:
        values = values.astype("boolean") if column.dtype == bool else values
        values = values.set_axis(np.flatnonzero(chosen)).reindex(range(len(chosen)))
    return values.values


def categorical(labels: Array) -> Any:
    import pandas as pd

    return pd.Categorical(labels, categories=sorted(set(labels), key=natural_order))


def natural_order(label: str) -> list[tuple[int, str]]:
    """Sort "2" before "10", "1,2" before "1,10", and numbers before words."""
    return [(len(part) if part.isdecimal() else 1 << 30, part) for part in label.split(",")]
