"""Reads a connected graph as JSON, and prints SciPy's average, single and complete
linkage on its shortest paths, where an edge's length is 1/weight."""

import json
import sys

import numpy
from scipy.cluster import hierarchy
from scipy.sparse import coo_matrix, csgraph
from scipy.spatial import distance

question = json.load(sys.stdin)
size = question["vertices"]
ends = tuple(zip(*question["edges"]))
lengths = coo_matrix((1 / numpy.array(question["weights"]), ends), shape=(size, size))
paths = distance.squareform(csgraph.shortest_path(lengths, directed=False), checks=False)
print(json.dumps([hierarchy.linkage(paths, rule).tolist() for rule in ("average", "single", "complete")]))
