"""The child process: its messages, its end, and the installed command."""

import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import networkx as nx
import pytest

import plouvain
from plouvain._messages import reword
from plouvain._process import PROGRAM


def test_errors_carry_the_programs_message() -> None:
    with pytest.raises(plouvain.PlouvainError, match="^cannot make 1 communit.*has 2 components"):
        plouvain.detect([(0, 1), (2, 3)], communities=1)
    with pytest.raises(plouvain.PlouvainError, match="absent.txt: cannot open"):
        plouvain.detect("absent.txt")
    with pytest.raises(plouvain.UsageError, match='^unknown keyword "efort"; did you mean "effort"'):
        plouvain.detect([(0, 1)], efort="best")
    with pytest.raises(plouvain.UsageError, match="only for the command line"):
        plouvain.detect([(0, 1)], output="mine.tsv")
    with pytest.raises(TypeError, match="not a int"):
        plouvain.detect(3)


@pytest.mark.parametrize("message, reworded", [
    ("--min-size needs a whole number", "min_size= needs a whole number"),
    ("use --method cnm --balanced, or --threads 4.", 'use method="cnm", balanced=True, or threads=4.'),
    ("--no-header makes it an edge; --directed too", "header=False makes it an edge; directed=True too"),
    ("--source and --target pick others", "source= and target= pick others"),
    ('give --source payer --target "pay to" --weight 3.', 'give source="payer", target="pay to", weight=3.'),
    ('graph.scratch.tsv:3: "a --b c": bad', 'graph, row 2: "a --b c": bad'),
    ("see plouvain detect --help", "see plouvain detect --help"),
    ("my--graph.tsv:3: bad", "my--graph.tsv:3: bad"),
])
def test_messages_speak_of_keywords(message: str, reworded: str) -> None:
    assert reword(message) == reworded


def test_version() -> None:
    assert plouvain.__version__ == version("plouvain")


def test_notes_are_warnings_at_the_callers_line() -> None:
    with pytest.warns(plouvain.PlouvainWarning, match="^1 repeated") as caught:
        plouvain.detect([(0, 1), (1, 0)])
    assert [warning.filename for warning in caught] == [__file__]
    plouvain.detect([(0, 1), (1, 0)], quiet=True)


def labels_for(seed: int) -> list[int]:
    return list(plouvain.detect(nx.grid_2d_graph(12, 12), seed=seed).membership)


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_threads_and_forked_workers() -> None:
    expected = [labels_for(seed) for seed in range(4)]
    assert expected[0] != expected[1]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(labels_for, range(4))) == expected
    with multiprocessing.get_context("fork").Pool(2) as workers:
        assert workers.map(labels_for, range(4)) == expected


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize("whole_group", [False, True], ids=["as a notebook does", "as a terminal does"])
def test_interrupt_ends_the_child(tmp_path: Path, whole_group: bool) -> None:
    code = """if True:
        import plouvain, signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        plouvain.detect("pipe")"""
    os.mkfifo(tmp_path / "pipe")
    command = [sys.executable, "-c", code]
    caller = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, start_new_session=True)
    with open(tmp_path / "pipe", "w"):  # opens once the child reads it, and keeps the child waiting
        (os.killpg if whole_group else os.kill)(caller.pid, signal.SIGINT)
        assert caller.communicate(timeout=30)[1].rstrip().endswith(b"KeyboardInterrupt")
    with pytest.raises(ProcessLookupError):
        os.killpg(caller.pid, 0)


def test_command_is_on_the_path() -> None:
    printed = subprocess.check_output([PROGRAM, "--version"])
    assert subprocess.check_output(["plouvain", "--version"]) == printed
    assert subprocess.run(["plouvain", "detect"], capture_output=True).returncode == 2


def test_only_numpy_is_needed() -> None:
    code = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["scipy", "pandas", "networkx", "igraph", "anndata"]))
        import plouvain
        print(plouvain.detect([(0, 1)]).membership)"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[0 0]"
    assert Path(plouvain.__file__).with_name("py.typed").exists()
