"""The networkx backend, for networkx 3.2 and later:

    networkx.community.louvain_communities(G, backend="plouvain")

The functions have networkx's signatures. threshold and theta tune its own algorithms,
and have no effect here.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any

from ._commands import detect
from ._results import groups_of

Communities = list[set[Hashable]]

# The wheel registers this module, and networkx takes these names from it.
__all__ = [
    "convert_from_nx", "convert_to_nx",
    "leiden_communities", "leiden_partitions", "louvain_communities", "louvain_partitions",
]


def convert_from_nx(graph: Any, *args: object, **kwargs: object) -> Any:
    """Return the graph as it is: each call reads it anew, so no cached copy can be stale."""
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def louvain_communities(
    G: Any, weight: str | None = "weight", resolution: float = 1, threshold: float = 1e-7,
    max_level: int | None = None, seed: Any = None,
) -> Communities:
    if hasattr(max_level, "random"):  # networkx 3.2 has no max_level, and passes the seed in its place
        max_level, seed = None, max_level
    return _level(G, max_level, seed, weight=weight, resolution=resolution)


def louvain_partitions(
    G: Any, weight: str | None = "weight", resolution: float = 1, threshold: float = 1e-7, seed: Any = None
) -> Iterator[Communities]:
    yield from _levels(G, seed, weight=weight, resolution=resolution)


def leiden_communities(
    G: Any, weight: str | None = "weight", resolution: float = 1, max_level: int | None = None,
    seed: Any = None, metric: str = "modularity", theta: float = 0.01,
) -> Communities:
    return _level(G, max_level, seed, weight=weight, resolution=resolution, method="leiden", quality=metric)


def leiden_partitions(
    G: Any, weight: str | None = "weight", resolution: float = 1,
    seed: Any = None, metric: str = "modularity", theta: float = 0.01,
) -> Iterator[Communities]:
    yield from _levels(G, seed, weight=weight, resolution=resolution, method="leiden", quality=metric)


def _level(graph: Any, max_level: int | None, seed: Any, **flags: Any) -> Communities:
    if max_level is None:
        return detect(graph, seed=_draw(seed), levels=False, **flags).communities
    if max_level < 1:
        raise ValueError("max_level must be a positive integer or None")
    return _levels(graph, seed, **flags)[:max_level][-1]


def _levels(graph: Any, seed: Any, **flags: Any) -> list[Communities]:
    result = detect(graph, seed=_draw(seed), **flags)
    return [groups_of(level, result.nodes) for level in result.levels]


def _draw(seed: Any) -> int | None:
    """Return a seed for the program. networkx has usually made the caller's into a generator."""
    if seed is None or isinstance(seed, int):
        return seed
    return int(seed.random() * 2**32)
