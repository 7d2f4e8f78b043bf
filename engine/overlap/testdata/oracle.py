"""Answer with networkx: a graph's k-clique communities, and the pieces of its ego-nets."""
import json
import sys

import networkx as nx

question = json.load(sys.stdin)
graph = nx.empty_graph(question["vertices"])
graph.add_edges_from(question["edges"])
ego_nets = (nx.ego_graph(graph, v, center=False) for v in graph)
clustering = [c for v, c in nx.clustering(graph).items() if graph.degree(v) > 1]
json.dump(
    {
        "percolation": {
            k: [sorted(c) for c in nx.community.k_clique_communities(graph, k)] for k in range(2, 8)
        },
        "personas": [sum(len(piece) > 1 for piece in nx.connected_components(net)) for net in ego_nets],
        "clustering": sum(clustering) / len(clustering),
    },
    sys.stdout,
)
