"""Reads a bipartite graph as JSON, whose first vertices are the rows, and prints
its projections by count, cosine and Jaccard, each as a dense matrix."""

import json
import sys

import networkx
from networkx.algorithms import bipartite
from scipy.spatial import distance

question = json.load(sys.stdin)
rows = range(question["rows"])
graph = networkx.empty_graph(question["vertices"])
graph.add_weighted_edges_from((*edge, weight) for edge, weight in zip(question["edges"], question["weights"]))

vectors = networkx.to_numpy_array(graph)[: len(rows)]
matrices = [
    networkx.to_numpy_array(bipartite.weighted_projected_graph(graph, rows), rows),
    distance.squareform(1 - distance.pdist(vectors, "cosine")),
    networkx.to_numpy_array(bipartite.overlap_weighted_projected_graph(graph, rows, jaccard=True), rows),
]
print(json.dumps([matrix.tolist() for matrix in matrices]))
