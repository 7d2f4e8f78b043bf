"""Runs the program as a child process: a Go runtime loaded into Python would deadlock after a fork."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from ._messages import reword

PACKAGE = Path(__file__).parent
PROGRAM = PACKAGE / "bin" / ("plouvain.exe" if sys.platform == "win32" else "plouvain")

EXIT_USAGE, EXIT_INTERRUPTED = 2, 130

# The seconds that the program gets to remove its unfinished files, before it is killed.
STOP_GRACE = 0.8

FilePath = Union[str, "os.PathLike[str]"]
Flag = Union[None, bool, int, float, FilePath, Sequence[float], Mapping[Any, float], timedelta]
Summary = dict[str, Any]
Array = NDArray[Any]


class PlouvainError(Exception):
    """The input is bad, or the program failed. The message is the program's."""


class UsageError(PlouvainError, ValueError):
    """A keyword is unknown or out of range, or does not go with the others."""


class InputError(PlouvainError, ValueError):
    """The program refused its input. It is a ValueError too, as is an object that this package refuses."""


class PlouvainWarning(UserWarning):
    """A note or warning of the program, such as a guess about the input."""


def warn(message: str) -> None:
    """Warn at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and Path(frame.f_code.co_filename).parent == PACKAGE:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, PlouvainWarning, stacklevel=level)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Give a folder for the files of one call, and remove it however the call ends."""
    folder, owner = tempfile.mkdtemp(prefix="plouvain-"), os.getpid()
    try:
        yield Path(folder)
    finally:
        if os.getpid() == owner:  # and not a copy of this call, in a process that another thread forked
            shutil.rmtree(folder, ignore_errors=True)


def scratch_file(folder: Path, role: str, extension: str = "") -> str:
    """Name the file for an argument, such as the graph, so that a message can name the argument instead."""
    return str(folder / f"{role}.scratch{extension}")


def arguments(flags: Mapping[str, Flag]) -> Iterator[str]:
    """Spell keywords as flags. None and False leave a flag out."""
    for keyword, value in flags.items():
        flag = "--" + keyword.replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            if value:
                yield flag
            elif keyword == "header":
                yield "--no-header"
        elif isinstance(value, os.PathLike):
            yield f"{flag}={os.fspath(value)}"
        elif isinstance(value, (list, tuple, np.ndarray)):
            yield f"{flag}={','.join(map(str, value))}"
        elif isinstance(value, Mapping):
            yield f"{flag}={','.join(f'{name}={number}' for name, number in value.items())}"
        elif isinstance(value, timedelta):
            yield f"{flag}={value.total_seconds():.15g}"
        elif value is not None:
            yield f"{flag}={value}"


def run(
    command: str, operands: Sequence[str], flags: Mapping[str, Flag], folder: Path, output: Path | None = None
) -> Summary:
    """Run a command whose files are in a scratch folder, and return its summary."""
    for keyword in ("o", "output", "to", "summary", "lines"):
        if flags.get(keyword) is not None:
            raise UsageError(f"{keyword} is only for the command line: the call returns its result")
    summary = folder / "summary.json"
    flags = {**flags, "output": output, "summary": summary}
    line = [str(PROGRAM), command, *arguments(flags), "--", *operands]
    # A file, unlike a pipe, cannot be held open by a process that another thread forks.
    with open(folder / "messages.txt", "w+", encoding="utf-8", errors="replace") as messages:
        code = wait_for(subprocess.Popen(line, stdin=subprocess.DEVNULL, stdout=messages, stderr=messages))
        messages.seek(0)
        text = messages.read().replace(f"{folder}{os.sep}", "")
    if code != 0:
        raise failure(code, text)
    for message in text.splitlines():
        kind, _, content = message.partition(": ")
        if kind in ("note", "warning"):
            warn(reword(content))
    figures: Summary = json.loads(summary.read_bytes())
    return figures


def wait_for(child: subprocess.Popen[bytes]) -> int:
    """Return the child's exit code, or end it if the wait is interrupted."""
    try:
        return child.wait()
    except BaseException:
        try:
            child.terminate()
            child.wait(STOP_GRACE)
        except subprocess.TimeoutExpired:
            pass
        finally:
            child.kill()
            child.wait()
        raise


def failure(code: int, messages: str) -> BaseException:
    if code == EXIT_INTERRUPTED:
        return KeyboardInterrupt()
    for line in reversed(messages.splitlines()):
        if line.startswith("plouvain: "):
            kind = UsageError if code == EXIT_USAGE else InputError
            return kind(reword(line.removeprefix("plouvain: ")))
    ending = f"was ended by signal {-code}; is memory short?" if code < 0 else f"failed with exit code {code}"
    return PlouvainError(f"the program {ending}\n{messages}".strip())
