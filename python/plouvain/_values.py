"""Recognises the caller's values, and turns them into text and back."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from ._process import Array

Nodes = Sequence[Hashable]


def is_a(value: object, module: str, name: str) -> bool:
    """Tell a library's type without importing it: whoever holds one has done that."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_sparse(value: object) -> bool:
    return sys.modules.get("scipy.sparse") is not None and bool(sys.modules["scipy.sparse"].issparse(value))


def is_missing(value: Any) -> bool:
    return value is None or value is getattr(sys.modules.get("pandas"), "NA", None) or bool(value != value)


def whole(value: Any) -> Any:
    """Return a whole float as the integer that it was before a NaN or a weight joined it."""
    is_float = isinstance(value, (float, np.floating))
    return int(value) if is_float and abs(value) < 2**53 and value.is_integer() else value


def spelled(value: object) -> str:
    return str(whole(value))


def as_text(values: Iterable[object]) -> Array:
    return np.array([str(value).encode(errors="backslashreplace") for value in values], "S")


def from_text(values: Array) -> list[Hashable]:
    """Return the items of a column that the program wrote, as int or str."""
    items: list[Any] = values.tolist()
    return [item.decode(errors="replace") for item in items] if values.dtype.kind == "S" else items


def draw_seed(source: Any) -> int | None:
    """Return a seed for the program from a seed or a generator, of numpy or of the standard library."""
    if source is None or isinstance(source, (int, np.integer)):
        return None if source is None else int(source)
    generator = source if hasattr(source, "random") else np.random.default_rng(source)
    return int(generator.random() * 2**32)
