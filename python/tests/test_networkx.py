"""The networkx backend."""

import os
import random
import re
import subprocess
import sys
import warnings
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import networkx as nx
import pytest

from plouvain import networkx_backend

dispatches = pytest.mark.skipif(not hasattr(nx, "config"), reason="these need networkx 3.3")

# networkx's own tests that hold only for its own search.
NOT_FOR_BACKENDS = {
    # They fix the order of the communities.
    "test_directed_partition", "test_directed_selfloops",
    # They fix what one seed finds, where other partitions are as good or better.
    "test_karate_club_partition", "test_undirected_selfloops", "test_none_weight_param", "test_multigraph",
    "test_inf_loops", "test_petersen", "test_barbell_communities_across_algos",
    "test_directed_weights_matter",
    "test_expected_stable_across_code_changes_cpm", "test_expected_stable_across_code_changes_qmod",
    # They count the levels of one seed's run. The program leaves out one that is much like the next.
    "test_comms_change_after_aggregation", "test_weights_matter",
    "test_cpm_node_weights_on_G",
}


def test_registered_backend() -> None:
    (entry,) = (e for e in distribution("plouvain").entry_points if e.group == "networkx.backends")
    backend = entry.load()
    ring = backend.convert_from_nx(nx.ring_of_cliques(30, 5), edge_attrs={"weight": 1})
    levels = list(backend.louvain_partitions(ring, seed=random.Random(1)))
    assert len(levels[0]) == 30 > len(levels[-1])
    assert backend.louvain_communities(ring, seed=random.Random(1)) == levels[-1]
    assert backend.louvain_communities(ring, max_level=1, seed=random.Random(1)) == levels[0]
    assert backend.louvain_communities(ring, "weight", 1, 1e-7, random.Random(1)) == levels[-1]  # as 3.2 does
    assert backend.louvain_communities(ring, threshold=0.9, seed=random.Random(1)) == levels[0]
    assert backend.leiden_communities(ring, resolution=0.5, metric="cpm") == levels[0]


@pytest.mark.skipif(not hasattr(nx.utils, "backends"), reason="backends need networkx 3.2")
def test_networkx_dispatches() -> None:
    graph = nx.les_miserables_graph()
    found = nx.community.louvain_communities(graph, seed=1, backend="plouvain")
    assert nx.community.modularity(graph, found) > 0.56
    assert list(nx.community.louvain_partitions(graph, seed=1, backend="plouvain"))[-1] == found
    assert len(nx.community.louvain_communities(graph, "weight", 5, backend="plouvain")) > len(found)
    if hasattr(nx.community, "leiden_communities"):
        found = nx.community.leiden_communities(graph, weight=None, resolution=0.5, backend="plouvain")
        assert nx.community.is_partition(graph, found) and 1 < len(found) < len(graph)


@dispatches
def test_no_cache_and_no_warning() -> None:
    graph = nx.cycle_graph(4)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for first, second in (0, 1), (1, 2):
            graph[first][second]["weight"] = 3**(first + 1)  # which networkx does not notice
            assert {first, second} in nx.community.louvain_communities(graph, seed=1, backend="plouvain")


@dispatches
@pytest.mark.parametrize("weight, resolution", [(-0.1, 1), (1, 0)])
def test_networkx_takes_over_what_is_declined(weight: float, resolution: float, monkeypatch: Any) -> None:
    graph = nx.barbell_graph(3, 0)
    graph.add_edge(0, 5, weight=weight)
    expected = list(nx.community.louvain_partitions(graph, resolution=resolution, seed=1))
    with pytest.raises(NotImplementedError):
        nx.community.louvain_partitions(graph, resolution=resolution, backend="plouvain")
    monkeypatch.setattr(nx.config, "backend_priority", ["plouvain"])
    assert list(nx.community.louvain_partitions(graph, resolution=resolution, seed=1)) == expected


@dispatches
def test_backend_info_is_shown_and_imports_nothing() -> None:
    assert "plouvain : Parallel" in nx.community.louvain_communities.__doc__
    code = "import sys, networkx; print('plouvain' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.skipif(not hasattr(nx.community, "constant_potts_model"), reason="needs networkx's own Leiden")
def test_networkxs_own_tests(tmp_path: Path) -> None:
    modules = [f"networkx.algorithms.community.tests.test_{method}" for method in ("louvain", "leiden")]
    backend = {"NETWORKX_TEST_BACKEND": "plouvain", "NETWORKX_FALLBACK_TO_NX": "True"}
    output = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-rfEp", "--tb=short", "--pyargs", *modules],
        env={**os.environ, **backend, "TMPDIR": str(tmp_path)},
        cwd=tmp_path, capture_output=True, text=True,
    ).stdout
    failed = set(re.findall(r"^(?:FAILED|ERROR) \S*::(\w+)", output, re.MULTILINE))
    assert failed <= NOT_FOR_BACKENDS, output
    assert "test_directed_partition" in failed, "networkx's own code ran, and not the backend"
    assert output.count("\nPASSED ") >= 45, output


def test_levels_differ_and_each_is_a_max_level() -> None:
    for graph, metric in (nx.path_graph(15), "cpm"), (nx.path_graph(200), "modularity"):
        keywords: dict[str, Any] = {"metric": metric, "resolution": 0.2, "seed": 577090034}
        levels = list(networkx_backend.leiden_partitions(graph, **keywords))
        assert levels.pop() == levels[-1]  # as networkx's last pass does
        sizes = list(map(len, levels))
        assert sizes == sorted(set(sizes), reverse=True)
        for number, level in enumerate([*levels, levels[-1]], 1):
            assert networkx_backend.leiden_communities(graph, max_level=number, **keywords) == level
    assert len(levels) > 1
