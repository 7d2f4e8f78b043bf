"""The networkx backend, for networkx 3.2 and later:

    networkx.community.louvain_communities(G, backend="plouvain")

The functions have networkx's signatures. theta tunes its own refinement, and has no effect here.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from ._commands import detect
from ._results import groups_of
from ._values import draw_seed

Communities = list[set[Hashable]]

# The wheel registers this module, and networkx takes these names from it.
__all__ = [
    "can_run", "convert_from_nx", "convert_to_nx",
    "leiden_communities", "leiden_partitions", "louvain_communities", "louvain_partitions",
]

# The least gain of a level that networkx goes on from, by default.
THRESHOLD = 1e-7


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Return True, or the reason to leave a call to networkx."""
    try:
        call = inspect.signature(globals()[name]).bind(*args, **kwargs)
    except TypeError as error:
        return str(error)
    call.apply_defaults()
    graph, weight, resolution = (call.arguments[key] for key in ("G", "weight", "resolution"))
    if call.arguments.get("metric", "cpm") not in ("modularity", "cpm"):
        return "the metrics are modularity and cpm"
    if not (isinstance(resolution, Real) and 0 < float(resolution) < math.inf):
        return "the resolution must be a finite number above 0"
    weights = () if weight is None else (value for _, _, value in graph.edges(data=weight, default=1))
    try:
        return all(0 <= value < math.inf for value in weights) or "weights must be finite, and not negative"
    except (TypeError, ValueError):
        return "weights must be numbers"


def convert_from_nx(graph: Any, *args: object, **kwargs: object) -> Any:
    """Return the graph as it is, since each call reads it anew.

    networkx would cache the result, and warn at the next call that it may be stale.
    It has already made this backend's cache, so taking that away keeps the graph out of it.
    """
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("plouvain", None)
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def louvain_communities(
    G: Any, weight: str | None = "weight", resolution: float = 1, threshold: float = THRESHOLD,
    max_level: int | None = None, seed: Any = None,
) -> Communities:
    if hasattr(max_level, "random"):  # networkx 3.2 has no max_level, and passes the seed in its place
        max_level, seed = None, max_level
    return _level(G, max_level, seed, threshold, weight=weight, resolution=float(resolution))


def louvain_partitions(
    G: Any, weight: str | None = "weight", resolution: float = 1, threshold: float = THRESHOLD,
    seed: Any = None,
) -> Iterator[Communities]:
    yield from _levels(G, seed, threshold, weight=weight, resolution=float(resolution))


def leiden_communities(
    G: Any, weight: str | None = "weight", resolution: float = 1, max_level: int | None = None,
    seed: Any = None, metric: str = "modularity", theta: float = 0.01,
) -> Communities:
    return _level(
        G, max_level, seed, THRESHOLD,
        weight=weight, resolution=float(resolution), method="leiden", quality=metric
    )


def leiden_partitions(
    G: Any, weight: str | None = "weight", resolution: float = 1,
    seed: Any = None, metric: str = "modularity", theta: float = 0.01,
) -> Iterator[Communities]:
    levels = _levels(
        G, seed, THRESHOLD, weight=weight, resolution=float(resolution), method="leiden", quality=metric
    )
    yield from levels
    if len(levels[-1]) < len(G):  # networkx's Leiden also yields its last pass, which changes nothing
        yield [set(community) for community in levels[-1]]


def _level(graph: Any, max_level: int | None, seed: Any, threshold: float, **flags: Any) -> Communities:
    if max_level is None and threshold <= THRESHOLD:
        return detect(graph, seed=draw_seed(seed), levels=False, quiet=True, **flags).communities
    if max_level is not None and max_level < 1:
        raise ValueError("max_level argument must be a positive integer or None")
    return _levels(graph, seed, threshold, **flags)[:max_level][-1]


def _levels(graph: Any, seed: Any, threshold: float, **flags: Any) -> list[Communities]:
    """Return the levels, up to the first that gains no more than threshold."""
    import networkx as nx

    result = detect(graph, seed=draw_seed(seed), quiet=True, **flags)
    distinct = {level.max(initial=0): level for level in result.levels}  # two of one size are equal
    levels = [groups_of(level, result.nodes) for level in distinct.values()]
    if threshold <= THRESHOLD or math.isnan(result.modularity):
        return levels
    scores = [
        nx.community.modularity(graph, level, flags["weight"], flags["resolution"])
        for level in ([{node} for node in graph], *levels)
    ]
    last = next((i for i in range(len(levels)) if scores[i + 1] - scores[i] <= threshold), len(levels))
    return levels[:last + 1]
