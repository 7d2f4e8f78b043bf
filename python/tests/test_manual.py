"""The manual's worked example."""

import re
from pathlib import Path

import pytest

from libraries import optional

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


@pytest.mark.filterwarnings("ignore")
def test_single_cell_example(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    optional("scanpy")
    monkeypatch.chdir(tmp_path)
    section = MANUAL.read_text(encoding="utf-8").partition("### A worked example")[2]
    code = re.findall(r"```python\n(.*?)```", section, re.DOTALL)[0]
    checks = """
assert figures["ari"] > 0.3 and len(described.communities) == adata.obs["leiden"].nunique()
assert "CD19+ B" in set(described.communities["bulk_labels"])
assert set(described.communities["central"]) <= set(adata.obs_names)
assert plouvain.score(adata, "cells.csv", truth="leiden")["nmi"] == pytest.approx(1)
assert described.communities["central"][0] in open("cells.html", encoding="utf-8").read()
"""
    exec(code + checks, {"pytest": pytest})
