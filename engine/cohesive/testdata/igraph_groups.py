"""Reads a list of graphs as JSON, and prints the groups that igraph finds in each."""

import json
import sys

import igraph


def ordered(groups: list[list[int]]) -> list[list[int]]:
    return [sorted(members) for members in groups]


answers = []
for question in json.load(sys.stdin):
    graph = igraph.Graph(question["vertices"], question["edges"])
    answer = {
        "Cores": graph.coreness(),
        "Components": ordered(graph.components()),
        "Biconnected": ordered(graph.biconnected_components()),
        "Cliques": ordered(graph.maximal_cliques()),
    }
    if question["two_cliques"]:
        near = graph.neighborhood(order=2)
        square = igraph.Graph(graph.vcount(), [(v, u) for v, ball in enumerate(near) for u in ball if u < v])
        answer["TwoCliques"] = ordered(square.maximal_cliques())
    answers.append(answer)
print(json.dumps(answers))
