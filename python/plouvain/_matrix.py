"""Writes a SciPy sparse matrix for the program to read, and reads the names in a graph that it wrote."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ._edges import Edges
from ._process import Array
from ._values import Nodes

# The layout of a .plv file is in docs/plv.md.
SIGNATURE = b"\x89PLV\r\n\x1a\n"
DIRECTED, WEIGHTED, HAS_LOOPS, INTEGER_NAMES, TEXT_NAMES = 1, 2, 4, 16, 32
TRAILER, TRAILER_SIZE = "<QQQqI", 48
LAYERED_VERSION, LAYERED_FIELDS = 2, 16  # the bytes that this version puts before the same trailer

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


def is_symmetric(rows: Any) -> bool:
    """Allow for the rounding of single precision, as the program does."""
    values = rows.astype(np.float64)
    return not (abs(values - values.T) > 1e-6 * abs(values)).nnz


def edges_of(rows: Any, nodes: Nodes, directed: bool) -> Edges:
    """Return the entries of a square matrix as edges, and each of a symmetric pair once."""
    entries = rows.tocoo()
    kept = entries.data != 0
    if not directed and is_symmetric(rows):
        kept &= entries.row <= entries.col
    weights = entries.data[kept].astype("<f8")
    return Edges(nodes, entries.row[kept], entries.col[kept], None if all_ones(weights) else weights)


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
        yield struct.pack(TRAILER, vertices, offsets[-1], 0, 0, flags)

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


def read_names(path: Path) -> Array:
    """Return the name of each vertex of a .plv file, as integers or as an array of bytes."""
    with open(path, "rb") as file:
        (version,) = struct.unpack("<8xQ", file.read(16))
        end = file.seek(-TRAILER_SIZE, 2) - LAYERED_FIELDS * (version == LAYERED_VERSION)
        count, _, text_size, first, flags = struct.unpack_from(TRAILER, file.read())
        if not flags & (INTEGER_NAMES | TEXT_NAMES):
            return np.arange(count, dtype="<i8") + np.int64(first)
        file.seek(end - (text_size + 7) // 8 * 8 - 8 * count)
        numbers, text = np.frombuffer(file.read(8 * count), "<i8"), file.read(text_size)
    if flags & INTEGER_NAMES:
        return numbers
    ends = numbers.tolist()
    return np.array([text[start:stop] for start, stop in zip([0, *ends], ends)], "S")
