"""The keywords and results of detect, score, overlap and report."""

import html
import math
import pickle
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import plouvain
from libraries import optional

# Two triangles, a b c and d e f, joined by c-d.
BARBELL = nx.relabel_nodes(nx.barbell_graph(3, 0), dict(enumerate("abcdef")))


def test_levels_nest_and_end_in_the_result() -> None:
    result = plouvain.detect(nx.ring_of_cliques(30, 5), schedule="sequential")
    assert [level.max() + 1 for level in result.levels] == [30, 15]
    assert len(set(zip(*result.levels))) == 30
    assert np.array_equal(result.levels[-1], result.membership)
    assert pickle.loads(pickle.dumps(result)).communities == result.communities


def test_levels_of_a_large_matrix_wait_until_asked_for(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("plouvain._commands.LARGE_MATRIX", 100)
    matrix = nx.to_scipy_sparse_array(nx.ring_of_cliques(100, 5))
    result = pickle.loads(pickle.dumps(plouvain.detect(matrix, seed=1)))
    assert list(result.columns) == ["community"]
    assert result.levels[0].tolist() == [v // 5 for v in range(500)]
    assert len(set(zip(*result.levels))) == 100
    assert result.levels[-1] is result.membership and result.levels[-2].max() > result.membership.max()
    assert "level_1" in plouvain.detect(matrix, levels=True).columns


def test_keywords_are_flags() -> None:
    ring = nx.ring_of_cliques(12, 4)
    assert len(plouvain.detect(ring, communities=5, method="leiden", seed=1).communities) == 5
    assert min(map(len, plouvain.detect(ring, min_size=9).communities)) >= 9
    assert max(map(len, plouvain.detect(ring, max_size=3).communities)) <= 3
    assert len(plouvain.detect(ring, method="walktrap", communities=3).levels) == 1
    assert plouvain.detect(BARBELL, consensus=3).columns["stability"].tolist() == [1.0] * 6
    assert list(plouvain.detect(BARBELL, resolution=[0.1, 4]).columns) == ["community_0.1", "community_4"]
    assert plouvain.detect(ring, pin="compact").summary["input"] == "Graph"
    assert math.isnan(plouvain.detect(nx.empty_graph(2)).modularity)


@pytest.mark.parametrize("partition", [
    np.array([7, 7, 7, 2, 2, 2]),
    ["x", "x", "x", "y", "y", "y"],
    dict(zip("fedcba", [0, 0, 0, 1, 1, 1])),
    pd.Series(list("xyxyxy"), index=list("adbecf"), dtype="category"),
    [{"a", "b", "c"}, {"d", "e", "f"}],
])
def test_forms_of_a_partition(partition: Any) -> None:
    summary = plouvain.score(BARBELL, partition, truth=plouvain.detect(BARBELL))
    assert (summary["modularity"], summary["nmi"]) == pytest.approx((5 / 14, 1))


@pytest.mark.filterwarnings("ignore::plouvain.PlouvainWarning")
@pytest.mark.parametrize("keywords", [
    {"resolution": 3}, {"directed": False}, {"communities": 2}, {"quality": "cpm", "resolution": 0.1},
])
def test_a_result_is_scored_as_it_was_found(keywords: dict[str, Any]) -> None:
    graph = nx.gnm_random_graph(30, 90, seed=1, directed=True)
    keywords = {"directed": True, **keywords}
    for source in graph, list(graph.edges):
        result = plouvain.detect(source, **keywords)
        for summary in plouvain.score(source, result), plouvain.report(source, result).summary:
            assert summary["modularity"] == pytest.approx(result.modularity)
        plain = plouvain.score(source, result, resolution=1)["modularity"]
        assert plain == pytest.approx(result.standard_modularity)


def test_labels_are_the_callers() -> None:
    result = plouvain.detect(BARBELL, fixed={"a": ("left", 1), "f": 2.5})
    assert result.membership.tolist() == result.levels[-1].tolist() == [("left", 1)] * 3 + [2.5] * 3
    numbered = plouvain.detect(BARBELL, fixed=np.array([-1, -1, 8, 3, -1, -1]))
    assert numbered.membership.tolist() == [8, 8, 8, 3, 3, 3]
    later = nx.Graph([("g", "a"), *BARBELL.edges])
    later.remove_node("e")
    with pytest.warns(plouvain.PlouvainWarning) as caught:
        carried = plouvain.detect(later, initial=result)
    assert dict(zip(carried.nodes, carried.membership))["g"] == ("left", 1)
    assert [str(warning.message) for warning in caught] == [
        "initial: ignored the nodes that are not in the graph (1)", "initial: 1 new vertex starts alone",
    ]
    with pytest.raises(plouvain.PlouvainError, match="2 labels, but the graph has 6"):
        plouvain.score(BARBELL, [0, 1])


def test_nested_groups_survive_a_new_order_of_nodes() -> None:
    grid = nx.grid_2d_graph(15, 15)
    first = plouvain.detect(grid, nested=10, seed=1)
    assert max(map(len, first.communities)) <= 10 and not first.columns["indivisible"].any()
    counts = [level.max() + 1 for level in first.levels]
    assert len(counts) > 1 and counts == sorted(set(counts), reverse=True)
    second = plouvain.detect(nx.Graph(reversed(list(grid.edges))), nested=10, initial=first, seed=2)
    for name in "community", "path", "fingerprint":
        assert dict(zip(second.nodes, second.columns[name])) == dict(zip(first.nodes, first.columns[name]))


def test_overlap() -> None:
    bow_tie = nx.Graph(["ab", "bc", "ac", "cd", "de", "ce"])
    cover = plouvain.overlap(bow_tie, method="clique-percolation", k=3)
    assert sorted(map(sorted, cover.communities)) == [["a", "b", "c"], ["c", "d", "e"]]
    assert cover.memberships["c"] == [0, 1]
    assert len(plouvain.overlap(bow_tie, seed=1).memberships["c"]) == 2
    with pytest.warns(plouvain.PlouvainWarning, match="in no community"):
        assert plouvain.overlap(nx.path_graph(3), method="clique-percolation", k=3).communities == []


def test_report(tmp_path: Path) -> None:
    graph = nx.les_miserables_graph()
    result = plouvain.detect(graph)
    report = plouvain.report(graph, result)
    assert "Valjean" in report.html and report.summary["modularity"] == pytest.approx(result.modularity)
    assert html.unescape(report._repr_html_().split('srcdoc="')[1].split('"')[0]) == report.html
    report.save(tmp_path / "page.html")
    assert (tmp_path / "page.html").read_bytes().decode() == report.html
    assert plouvain.report(BARBELL).summary["communities"] == 2


def test_describe() -> None:
    found = plouvain.describe(BARBELL, dict(zip("abcdef", ["left"] * 3 + [("right", 1)] * 3)))
    communities, vertices = found.communities.to_dict("list"), found.vertices.to_dict("list")
    assert communities["community"] == ["left", ("right", 1)]
    assert (communities["inside"], communities["outside"]) == ([3, 3], [1, 1])
    assert vertices["vertex"] == list("abcdef") and found.values.empty
    assert vertices["second"] == [None, None, ("right", 1), "left", None, None]
    assert vertices["share_inside"] == pytest.approx([1, 1, 2 / 3, 2 / 3, 1, 1])


@pytest.mark.filterwarnings("ignore::plouvain.PlouvainWarning")
@pytest.mark.parametrize("name", ["saved.csv", "saved.tsv", "saved.parquet"])
def test_a_saved_result_is_a_start(name: str, tmp_path: Path) -> None:
    if name.endswith("parquet"):
        optional("pyarrow")
    graph = nx.relabel_nodes(BARBELL, {"a": "=1", "b": 'x,"y"', "c": (1, 2)})
    result = plouvain.detect(graph, nested=3, seed=1)
    frame = result.to_frame()
    assert list(frame.index) == list(graph) and list(frame) == list(result.columns)
    result.save(tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    for saved in tmp_path / name, frame:
        assert plouvain.score(graph, saved)["modularity"] == pytest.approx(5 / 14)
        assert plouvain.detect(graph, nested=3, initial=saved, seed=2).to_frame().equals(frame)


def test_attributes_are_matched_by_name() -> None:
    graph = nx.relabel_nodes(nx.barbell_graph(20, 0), lambda v: (7 * v + 3) % 40)
    clubs = {node: "chess" if place < 20 else "NA" for place, node in enumerate(graph)}
    nx.set_node_attributes(graph, clubs, "club")
    result, series = plouvain.detect(graph), pd.Series(clubs, name="club").sort_index()
    for attributes in ["club"], series, series.to_frame(), series.rename_axis("vertex").reset_index():
        found = plouvain.describe(graph, result, attributes=attributes)
        assert list(found.communities["club"]) == ["chess", "NA"] and list(found.values["count"]) == [20, 20]
        assert list(found.communities["community"]) == [0, 1]
        assert list(found.vertices["vertex"]) == list(graph)
    with pytest.raises(plouvain.UsageError, match="no attribute 'team'"):
        plouvain.report(graph, result, attributes=["team"])


def test_scales_and_an_estimated_resolution() -> None:
    ring = nx.relabel_nodes(nx.ring_of_cliques(30, 5), "v{}".format)
    cliques = [{f"v{v}" for v in range(start, start + 5)} for start in range(0, 150, 5)]
    found = plouvain.scales(ring, range=(0.5, 20), seed=1)
    assert found.suggested.communities == plouvain.detect(ring, resolution="auto").communities == cliques
    assert "<svg" in str(found._repr_mimebundle_()["image/svg+xml"])
    coarsest = found.results[0]
    assert len(coarsest.communities) < 30 and coarsest.summary["from"] == 0.5
    assert plouvain.score(ring, coarsest)["modularity"] == pytest.approx(coarsest.modularity)


def test_a_table_of_attributes_may_open_with_its_nodes() -> None:
    people = pd.DataFrame({"person": list("fedcba"), "team": list("yyyxxx")})
    values = plouvain.describe(BARBELL, list("LLLRRR"), attributes=people, quiet=True).values
    assert list(zip(values["community"], values["value"])) == [("L", "x"), ("R", "y")]
    numbered = people.assign(person=[5, 4, 3, 2, 1, 0])
    with pytest.raises(plouvain.UsageError, match="the index or 'person'"):
        plouvain.describe(nx.barbell_graph(3, 0), list("LLLRRR"), attributes=numbered)
