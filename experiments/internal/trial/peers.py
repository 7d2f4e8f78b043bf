"""Run igraph or NetworKit under the peer protocol of docs/harness.md.

Usage: peers.py PEER GRAPH.mtx LABELS THREADS SEED RESOLUTION
With PEER alone, it only checks that the module can be imported.
"""
import importlib
import json
import random
import sys
import time
from typing import Callable, Iterable, Iterator, NamedTuple, Tuple


class Job(NamedTuple):
    peer: str
    threads: int
    seed: int
    resolution: float


class Matrix(NamedTuple):
    vertices: int
    weighted: bool
    edges: Iterator[Tuple[int, int, float]]


Solver = Callable[[], Iterable[int]]


def read_matrix(lines: Iterator[str]) -> Matrix:
    """Read the header, and leave the edges to be streamed so that no copy counts as memory."""
    weighted = "pattern" not in next(lines)
    entries = (line.split() for line in lines if not line.startswith("%"))
    vertices = int(next(entries)[0])
    edges = ((int(e[0]) - 1, int(e[1]) - 1, float(e[2]) if weighted else 1.0) for e in entries)
    return Matrix(vertices, weighted, edges)


def igraph_solver(job: Job, matrix: Matrix) -> Solver:
    import igraph

    weights = []

    def ends() -> Iterator[Tuple[int, int]]:
        for u, v, weight in matrix.edges:
            if matrix.weighted:
                weights.append(weight)
            yield u, v

    graph = igraph.Graph(matrix.vertices, ends())
    random.seed(job.seed)  # igraph draws from Python's generator

    def solve() -> Iterable[int]:
        if job.peer == "igraph-louvain":
            found = graph.community_multilevel(weights or None, resolution=job.resolution)
        else:  # by position, because the resolution's keyword differs between releases
            found = graph.community_leiden("modularity", weights or None, job.resolution, n_iterations=2)
        return list(found.membership)

    return solve


def networkit_solver(job: Job, matrix: Matrix) -> Solver:
    import networkit

    networkit.setNumberOfThreads(job.threads)
    networkit.setSeed(job.seed, True)
    graph = networkit.Graph(matrix.vertices, weighted=matrix.weighted)
    for u, v, weight in matrix.edges:
        graph.addEdge(u, v, weight)

    def solve() -> Iterable[int]:
        if job.peer == "networkit-leiden":
            search = networkit.community.ParallelLeiden(graph, iterations=1, gamma=job.resolution)
        else:
            search = networkit.community.PLM(graph, refine=job.peer == "networkit", gamma=job.resolution)
        search.run()
        return map(search.getPartition().subsetOf, range(matrix.vertices))

    return solve


def main() -> None:
    peer = sys.argv[1]
    library = peer.split("-")[0]
    if library == "igraph":
        # igraph would load this to draw with, and be charged its time and memory.
        sys.modules["matplotlib"] = None  # type: ignore[assignment]
    module = importlib.import_module(library)
    if len(sys.argv) == 2:
        return
    graph_path, labels_path, threads, seed, resolution = sys.argv[2:]
    job = Job(peer, int(threads), int(seed), float(resolution))
    with open(graph_path, encoding="utf-8") as lines:
        solve = (igraph_solver if library == "igraph" else networkit_solver)(job, read_matrix(lines))
    start = time.perf_counter()
    labels = solve()
    seconds = time.perf_counter() - start
    with open(labels_path, "w", encoding="ascii") as out:
        out.writelines(f"{label}\n" for label in labels)
    print(json.dumps({"seconds": seconds, "version": f"{module.__name__} {module.__version__}"}))


if __name__ == "__main__":
    main()
