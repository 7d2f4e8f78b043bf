"""Clusters the cells of an AnnData, with the arguments and results of scanpy.tl."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._commands import detect
from ._process import Array, UsageError


def leiden(
    adata: Any,
    resolution: float = 1,
    *,
    key_added: str = "leiden",
    n_iterations: int | None = None,
    **options: Any,
) -> Any:
    """Cluster cells with Leiden, as scanpy.tl.leiden does, on the graph of scanpy.pp.neighbors.

    adata.obs[key_added] gets a categorical of "0", "1" and so on, largest first, and
    adata.uns[key_added] gets "params" and "modularity". n_iterations=-1 runs until the
    result is stable; the default stops sooner. The options are those of louvain.
    """
    if n_iterations is not None:
        options["iterations"] = "stable" if n_iterations < 0 else n_iterations
    options.setdefault("method", "leiden")
    return louvain(adata, resolution, key_added=key_added, **options)


def louvain(
    adata: Any,
    resolution: float = 1,
    *,
    key_added: str = "louvain",
    random_state: int | None = 0,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    adjacency: Any = None,
    neighbors_key: str | None = None,
    obsp: str | None = None,
    use_weights: bool = True,
    flavor: str | None = None,
    copy: bool = False,
    **flags: Any,
) -> Any:
    """Cluster cells with Louvain, and store the result as leiden does.

    random_state: the seed, or None for a faster run that is not repeatable.
    restrict_to:  (column, categories): divide only the cells in those categories.
    adjacency, neighbors_key, obsp: at most one, to choose the graph.
    flavor:       accepted for scanpy's sake, and ignored.
    copy:         return a changed copy, instead of changing adata and returning None.
    flags:        other keywords of detect, such as communities=12 or min_size=20.
    """
    import pandas as pd  # which anndata requires

    graph = graph_of(adata, adjacency, neighbors_key, obsp)
    if restrict_to is not None:
        chosen = cells_in(adata, *restrict_to)
        graph = graph.tocsr()[chosen][:, chosen]
    flags = {"seed": random_state, "unweighted": not use_weights, "levels": False, **flags}
    result = detect(graph, resolution=resolution, **flags)
    labels = result.membership.astype(str).astype(object)
    if restrict_to is not None:
        key_added += "_R" if key_added in ("leiden", "louvain") else ""
        within, labels = labels, adata.obs[restrict_to[0]].astype(str).to_numpy(object, copy=True)
        labels[chosen] = "-".join(map(str, restrict_to[1])) + "," + within

    adata = adata.copy() if copy else adata
    adata.obs[key_added] = pd.Categorical(labels, categories=sorted(set(labels), key=natural_order))
    params = {"resolution": result.summary["resolution"], "random_state": result.summary["seed"]}
    if result.summary["method"] == "leiden":
        iterations = flags.get("iterations", "auto")
        params["n_iterations"] = -1 if iterations == "stable" else iterations
    adata.uns[key_added] = {"params": params, "modularity": result.modularity}
    return adata if copy else None


def graph_of(adata: Any, adjacency: Any, neighbors_key: str | None, obsp: str | None) -> Any:
    import scipy.sparse  # which anndata requires

    if sum(choice is not None for choice in (adjacency, neighbors_key, obsp)) > 1:
        raise UsageError("give only one of adjacency, neighbors_key and obsp")
    if adjacency is None:
        if obsp is None:
            default = f"{neighbors_key}_connectivities" if neighbors_key else "connectivities"
            obsp = adata.uns.get(neighbors_key or "neighbors", {}).get("connectivities_key", default)
        if obsp not in adata.obsp:
            raise UsageError(f"adata.obsp has no {obsp!r}: run scanpy.pp.neighbors first")
        adjacency = adata.obsp[obsp]
    if adjacency.shape != (adata.n_obs, adata.n_obs):
        raise UsageError(f"the adjacency has the shape {adjacency.shape}, and there are {adata.n_obs} cells")
    return adjacency if scipy.sparse.issparse(adjacency) else scipy.sparse.csr_matrix(adjacency)


def cells_in(adata: Any, column: str, categories: Sequence[str]) -> Array:
    labels = adata.obs[column]
    for category in categories:
        if not (labels == category).any():
            raise UsageError(f"no cell has the category {category!r} in {column!r}")
    chosen: Array = np.asarray(labels.isin(categories))
    return chosen


def natural_order(label: str) -> list[tuple[int, str]]:
    """Sort "2" before "10", and "1,2" before "1,10"."""
    return [(len(part), part) if part.isdecimal() else (0, part) for part in label.split(",")]
