"""A table gives the same graph as a data frame of any kind and as a file."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import plouvain
from libraries import optional

pytestmark = pytest.mark.filterwarnings("ignore::plouvain.PlouvainWarning")

Columns = dict[str, list[Any]]
Maker = Callable[[Columns], Any]

PAYERS, PAYEES = "ann ann bo di di ed cy".split(), "bo cy cy ed flo flo di".split()
LOW, HIGH = [10, 10, 11, 13, 13, 14, 12], [11, 12, 12, 14, 15, 15, 13]
AMOUNTS = [2.5, 2.5, 2.5, 2.5, 2.5, 2.5, 1.25]
TRIANGLES = [{"ann", "bo", "cy"}, {"di", "ed", "flo"}]


def arrow(columns: Columns) -> Any:
    return optional("pyarrow").table(columns)


MAKERS: dict[str, Maker] = {
    "pandas": pd.DataFrame,
    "pandas, filtered": lambda columns: pd.DataFrame(columns).rename(index=lambda row: 3 * row + 1),
    "pandas, nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(convert_integer=False),
    "pandas, categories": lambda columns: pd.DataFrame(columns, dtype="category"),
    "polars": lambda columns: optional("polars").DataFrame(columns),
    "polars, lazy": lambda columns: optional("polars").LazyFrame(columns),
    "Arrow": arrow,
    "Arrow, a stream": lambda columns: arrow(columns).to_reader(),
    "Arrow, a batch": lambda columns: arrow(columns).to_batches()[0],
    "Arrow, a dataset": lambda columns: optional("pyarrow.dataset").dataset(arrow(columns)),
    "DuckDB": lambda columns: optional("duckdb").from_arrow(arrow(columns)),
}

TABLES: dict[str, Columns] = {
    "a path": {"source": [0, 1, 2], "target": [1, 2, 3]},
    "an id first": {"tx_id": list(range(901, 908)), "payer": PAYERS, "payee": PAYEES, "amount": AMOUNTS},
    "a weight first": {"weight": AMOUNTS, "to": PAYEES, "from": PAYERS},
    "text and numbers": {"source": list(map(str, LOW)), "target": HIGH},
    "floats and integers": {"source": list(map(float, LOW)), "target": HIGH},
    "a missing end": {"source": PAYERS + ["gus"], "target": [*PAYEES, None]},
    "a missing weight": {"source": PAYERS, "target": PAYEES, "weight": [*AMOUNTS[1:], None]},
    "no ends": {"id": [1, 2, 3, 4, 5, 6, 7], "height": AMOUNTS},
}


@pytest.fixture(params=MAKERS)
def make(request: Any) -> Maker:
    return MAKERS[request.param]


def outcome(graph: Any, **keywords: Any) -> Any:
    try:
        result = plouvain.detect(graph, seed=1, **keywords)
    except plouvain.PlouvainError:
        return "refused"
    nodes = list(map(str, result.nodes))
    return nodes, result.membership.tolist(), result.summary["edges"], result.modularity


@pytest.mark.parametrize("name", TABLES)
def test_a_frame_is_read_as_its_file(make: Maker, name: str, tmp_path: Path) -> None:
    pd.DataFrame(TABLES[name]).to_csv(tmp_path / "table.csv", index=False, float_format="%g")
    for missing in [None, "drop"] if "missing" in name else [None]:
        expected = outcome(tmp_path / "table.csv", missing=missing)
        assert outcome(make(TABLES[name]), missing=missing) == expected


def test_the_right_graphs(make: Maker) -> None:
    path = plouvain.detect(make(TABLES["a path"]))
    assert (path.nodes, path.summary["edges"]) == ([0, 1, 2, 3], 3)
    assert plouvain.detect(make(TABLES["an id first"])).communities == TRIANGLES
    assert plouvain.detect(make(TABLES["text and numbers"])).modularity == pytest.approx(5 / 14)
    assert plouvain.detect(make(TABLES["a missing end"]), missing="drop").communities == [*TRIANGLES, {"gus"}]
    chosen = plouvain.detect(make(TABLES["an id first"]), source="payer", target="payee", weight="amount")
    assert chosen.modularity == pytest.approx(11 / 26)


def test_nodes_are_the_frames_own_values(make: Maker) -> None:
    digits: Columns = {"n": [1, 2], "source": ["1", "2"], "target": ["2", "3"]}
    assert plouvain.detect(make(digits)).nodes == ["1", "2", "3"]
    names = ["NA", "null", "#tag", 'say "a\tb"', " padded ", "two\nlines", "'=1", "Zoë"]
    assert plouvain.detect(make({"source": names[0::2], "target": names[1::2]})).nodes == names
    sides = plouvain.detect(make({"source": [1, 2], "target": [1, 3]}), bipartite=True, quality="bipartite")
    assert (sides.nodes, sides.membership.tolist()) == ([1, 2, 1, 3], [0, 1, 0, 1])
    again = plouvain.score(make({"source": [2, 1], "target": [3, 1]}), sides, bipartite=True)
    assert again["coverage"] == 1
    cover = plouvain.overlap(make({"source": PAYERS, "target": PAYEES}), method="clique-percolation", k=3)
    assert cover.communities == TRIANGLES


def test_floats_that_cannot_hold_their_ids_are_refused(make: Maker) -> None:
    with pytest.raises(ValueError, match=r"2\*\*53"):
        plouvain.detect(make({"source": [float(2**53 + 1), float(2**53)], "target": [1.0, 2.0]}))
    heavy = make({"source": [1.0, 2.0], "target": [2.0, 3.0], "weight": [1e20, 1e20]})
    assert plouvain.detect(heavy).nodes == [1, 2, 3]


def test_single_precision_ends_sooner(make: Maker) -> None:
    if make is MAKERS["pandas, categories"] and pd.__version__.startswith("1."):
        pytest.skip("pandas 1 has no categories in single precision")
    single: Any = np.array([2**24 + 1, 1], np.float32)
    with pytest.raises(ValueError, match=r"2\*\*24"):
        plouvain.detect(make({"source": single, "target": [2, 3]}))


@pytest.mark.parametrize("in_arrow", [False, True])
def test_the_index_of_pandas(in_arrow: bool) -> None:
    calls = pd.DataFrame({"caller": PAYERS, "callee": PAYEES, "weight": AMOUNTS})
    grouped = calls.groupby(["caller", "callee"]).sum()
    matrix = nx.to_pandas_adjacency(nx.from_pandas_edgelist(calls, "caller", "callee", "weight"))
    stacked = grouped["weight"].rename_axis([None, None])
    for frame in grouped, grouped["weight"], stacked, calls.set_index("caller"), matrix:
        if in_arrow:
            frame = optional("pyarrow").table(pd.DataFrame(frame))
        result = plouvain.detect(frame)
        assert result.communities == TRIANGLES and result.modularity == pytest.approx(11 / 26)
    numbered = nx.to_pandas_adjacency(nx.Graph(zip(HIGH, LOW)))
    assert plouvain.detect(numbered).communities == [{10, 11, 12}, {13, 14, 15}]


def test_labels_of_pandas_need_not_be_text() -> None:
    frame = pd.DataFrame(zip(AMOUNTS, LOW, HIGH, [[1]] * 7))
    assert plouvain.detect(frame, source=1, target=2, weight=0).modularity == pytest.approx(11 / 26)
    assert plouvain.detect(frame[:0], source=1, target=2).communities == []


def test_messages_name_the_row_and_a_keyword(make: Maker) -> None:
    with pytest.raises(plouvain.PlouvainError, match=r'^graph, row 2: .*negative="drop"'):
        plouvain.detect(make({"source": [0, 1], "target": [1, 2], "weight": [1, -1]}))
    with pytest.raises(plouvain.UsageError, match="no column 'w'"):
        plouvain.detect(make(TABLES["a path"]), weight="w")
    with warnings.catch_warnings():
        warnings.simplefilter("error", plouvain.PlouvainWarning)
        plouvain.detect(make(TABLES["a path"]))
