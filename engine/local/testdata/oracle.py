"""Answer with networkx: PageRank from vertices 0 and 1, and the conductance of each prefix of its order."""
import json
import sys

import networkx as nx

question = json.load(sys.stdin)
graph = nx.empty_graph(question["vertices"])
graph.add_weighted_edges_from((u, v, w) for (u, v), w in zip(question["edges"], question["weights"]))
seeds = {v: graph.degree(v) for v in (0, 1)}
ranks = nx.pagerank(graph, alpha=0.9, personalization=seeds, tol=1e-14, max_iter=1000)
order = sorted(graph, key=lambda v: (v not in seeds, -ranks[v] / graph.degree(v, "weight")))
conductances = [nx.conductance(graph, order[:size], weight="weight") for size in range(1, len(order))]
json.dump({"ranks": [ranks[v] for v in graph], "order": order, "conductances": conductances}, sys.stdout)
