"""Writes a SciPy sparse matrix for the program to read."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ._process import Array

# The layout of a .plv file is in docs/plv.md.
SIGNATURE = b"\x89PLV\r\n\x1a\n"
DIRECTED, WEIGHTED, HAS_LOOPS = 1, 2, 4

# The items converted, summed and written at a time: few enough to stay in the cache.
BLOCK = 1 << 16


def canonical(matrix: Any) -> Any:
    """Return the matrix as CSR with sorted rows and no repeats, leaving the caller's as it is."""
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"a matrix needs real weights, not {matrix.dtype}")
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    return rows


def all_ones(values: Array) -> bool:
    return all((values[start:start + BLOCK] == 1).all() for start in range(0, len(values), BLOCK))


def write_npz(path: Path, rows: Any) -> None:
    """Write any matrix as SciPy does. The program builds a graph from it, and says what it assumed."""
    data = rows.data.astype(bool if all_ones(rows.data) else "<f8", copy=False)
    np.savez(path, format=b"csr", shape=rows.shape, indptr=rows.indptr, indices=rows.indices, data=data)


def write_plv(path: Path, rows: Any, directed: bool) -> None:
    """Write a square matrix as a graph that the program maps, and need not build.

    The program checks such a file in parallel, and refuses it if a weight is not
    positive or if an undirected graph is not symmetric.
    """
    vertices, loops = rows.shape[0], rows.diagonal()
    offsets, targets, weights = rows.indptr, rows.indices[:rows.nnz], rows.data[:rows.nnz]
    flags = DIRECTED * directed | WEIGHTED * (not all_ones(weights)) | HAS_LOOPS * bool(loops.any())
    kept = None
    if flags & HAS_LOOPS:
        kept = targets != np.repeat(np.arange(vertices, dtype=targets.dtype), np.diff(offsets))
        offsets = offsets - np.concatenate(([0], np.cumsum(loops != 0)))

    def parts() -> Iterator[bytes | memoryview]:
        yield SIGNATURE + struct.pack("<Q", 1)
        yield from blocks(targets, "<i4", kept)
        yield bytes(int(offsets[-1]) % 2 * 4)
        if flags & WEIGHTED:
            yield from blocks(weights, "<f8", kept)
        yield from blocks(offsets, "<i8")
        if flags & HAS_LOOPS:
            yield from blocks(loops, "<f8")
        yield struct.pack("<QQQqI", vertices, offsets[-1], 0, 0, flags)

    with open(path, "wb") as file:
        checksum = 0
        for part in parts():
            checksum = zlib.crc32(part, checksum)
            file.write(part)
        file.write(struct.pack("<I", checksum) + SIGNATURE)


def blocks(values: Array, dtype: str, kept: Array | None = None) -> Iterator[memoryview]:
    for start in range(0, len(values), BLOCK):
        block = values[start:start + BLOCK]
        yield np.ascontiguousarray(block if kept is None else block[kept[start:start + BLOCK]], dtype).data
