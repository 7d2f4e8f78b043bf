"""Saves a data frame as a file. The program decides what its columns mean, as for any table."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ._edges import is_adjacency, refuse_inexact
from ._process import Array, UsageError
from ._values import from_text, is_a, spelled, whole

# The cells that are joined and written at a time.
BLOCK = 1 << 18

# The two sides of a bipartite graph get these where they share names.
SIDE_PREFIX = re.compile("^(row|col):")


@dataclass
class Table:
    """A saved frame. values gives the distinct values of a column, by its place from 0."""

    path: Path
    headings: Sequence[Hashable]
    values: Callable[[int], Sequence[Any]]

    def column(self, choice: Any) -> str:
        """Return the flag that picks a column. The caller gives its heading, or else its number from 1."""
        name = str(choice)
        if not name.isdecimal() and name.casefold() not in (str(h).casefold() for h in self.headings):
            raise UsageError(f"the table has no column {choice!r}; its columns are {list(self.headings)}")
        return name

    def nodes(self, names: Array, layout: Mapping[str, str]) -> list[Hashable]:
        """Return the frame's own value for each name of a vertex. layout is the program's reading."""
        source, target = (self._place(layout.get(end, "")) for end in ("source", "target"))
        if source is None or target is None:  # a matrix, whose names are on top and at the left
            values = [*self.values(0), *self.headings] if self.headings else []
        else:
            values = [*self.values(target), *self.values(source)]
            refuse_inexact(values)
        if names.dtype.kind == "i" and set(map(type, values)) <= {int, type(None)}:
            return list(names.tolist())
        own = {spelled(value): whole(value) for value in values}
        texts = map(str, from_text(names))
        return [own[text] if text in own else own.get(SIDE_PREFIX.sub("", text), text) for text in texts]

    def _place(self, description: str) -> int | None:
        """Find a column such as `column 2 ("to")`. The program does not count those that it cannot read."""
        match = re.fullmatch(r'column (\d+)(?: \("(.*)"\))?', description)
        if match is None:
            return None
        return self.headings.index(match[2]) if self.headings.count(match[2]) == 1 else int(match[1]) - 1


def is_frame(value: Any) -> bool:
    if is_a(value, "pandas", "Series"):
        return bool(value.index.nlevels > 1)  # as groupby and stack give
    return (
        is_a(value, "pandas", "DataFrame") or is_a(value, "polars", "LazyFrame")
        or is_a(value, "duckdb", "DuckDBPyRelation") or is_a(value, "pyarrow.dataset", "Dataset")
        or is_a(value, "polars", "DataFrame") or is_a(value, "pyarrow", "Table")
        or hasattr(value, "__arrow_c_stream__") and not is_column(value)
    )


def is_column(value: object) -> bool:
    return is_a(value, "polars", "Series") or any(
        is_a(value, "pyarrow", name) for name in ("Array", "ChunkedArray")
    )


def save(frame: Any, stem: Path, *, of_edges: bool) -> Table:
    """Write a frame to stem with an extension: as Parquet, by its own library, unless it is of pandas."""
    path = stem.with_name(stem.name + ".parquet")
    if is_a(frame, "pandas", "Series"):
        frame = frame.to_frame()
    if is_a(frame, "pandas", "DataFrame"):
        with_index = not of_edges or index_holds_names(frame)
        if not with_index and is_numeric(frame) and find_spec("pyarrow"):
            return save_numbers(frame, path)
        return save_text(frame, path.with_suffix(".tsv"), with_index)
    if is_a(frame, "polars", "LazyFrame"):
        frame = frame.collect()
    if is_a(frame, "polars", "DataFrame"):
        frame.write_parquet(path, compression="snappy")
        return Table(path, frame.columns, lambda place: distinct_in_polars(frame.to_series(place)))
    if is_a(frame, "duckdb", "DuckDBPyRelation"):
        frame.write_parquet(str(path))
        return Table(path, frame.columns, lambda place: distinct_in_duckdb(path, place))
    import pyarrow.parquet

    table = frame.to_table() if is_a(frame, "pyarrow.dataset", "Dataset") else pyarrow.table(frame)
    index_columns = (table.schema.pandas_metadata or {}).get("index_columns", ())
    if any(name in table.column_names for name in index_columns) and find_spec("pandas"):
        # Arrow holds pandas' index last, under made-up headings if it had none.
        return save(table.to_pandas(integer_object_nulls=True), stem, of_edges=of_edges)
    pyarrow.parquet.write_table(table, path)
    return Table(path, table.column_names, lambda place: distinct_in_arrow(table[place]))


def distinct_in_polars(column: Any) -> list[Any]:
    return as_stored(column.unique().to_list(), column.dtype)


def distinct_in_arrow(column: Any) -> list[Any]:
    return as_stored(column.unique().to_pylist(), column.type)


def distinct_in_duckdb(path: Path, place: int) -> list[Any]:
    """Read the file, since the relation would run its query again."""
    import duckdb

    with duckdb.connect() as connection:
        column = connection.read_parquet(str(path)).project(f"#{place + 1}").distinct()
        return as_stored([value for value, in column.fetchall()], column.types[0])


def as_stored(values: list[Any], column_type: object) -> list[Any]:
    """Keep single precision, since as Python's floats such values would seem to have more digits."""
    if str(column_type).lower() not in ("float", "float32", "float[pyarrow]"):
        return values
    return list(np.array(values, np.float32))


def is_numeric(frame: Any) -> bool:
    are_numbers = all(isinstance(kind, np.dtype) and kind.char in "ilqILQfd" for kind in frame.dtypes)
    return are_numbers and len(set(map(str, frame.columns))) == frame.shape[1] > 0


def save_numbers(frame: Any, path: Path) -> Table:
    """Write pandas' numbers as Parquet, which is many times as fast as spelling them."""
    import pyarrow.parquet

    table = pyarrow.table({str(heading): pyarrow.array(column) for heading, column in frame.items()})
    pyarrow.parquet.write_table(table, path, use_dictionary=False)
    return Table(path, list(frame.columns), lambda place: distinct_in_arrow(table[place]))


def save_text(frame: Any, path: Path, with_index: bool) -> Table:
    """Write TSV, which holds any object of pandas and needs no pyarrow.

    Spelling each distinct value once is several times as fast as DataFrame.to_csv.
    """
    index = frame.index
    levels = range(index.nlevels if with_index else 0)
    headings = [*(index.names[level] for level in levels), *frame.columns]
    columns = [
        *(factorize(index.get_level_values(level)) for level in levels),
        *(factorize(column) for _, column in frame.items()),
    ]
    endings = ["\t"] * (len(columns) - 1) + ["\n"]
    # A missing value has the code -1, and so gets the empty cell at the end.
    texts = [
        np.array([*(cell(value) + ending for value in values), ending], object)
        for (_, values), ending in zip(columns, endings)
    ]
    rows = max(1, BLOCK // len(endings))
    with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write("\t".join("" if heading is None else cell(heading) for heading in headings) + "\n")
        for start in range(0, len(frame) if columns else 0, rows):
            block = [text[codes[start:start + rows]] for (codes, _), text in zip(columns, texts)]
            file.write("".join(np.column_stack(block).ravel().tolist()))
    return Table(path, headings, lambda place: columns[place][1])


def index_holds_names(frame: Any) -> bool:
    """Tell whether a graph's index is data. Integers without a heading only number an edge table's rows."""
    index = frame.index
    if index.nlevels > 1 or index.name is not None or index.dtype.kind not in "iu":
        return True
    return len(index) == frame.shape[1] and set(index) == set(frame.columns) and is_adjacency(frame)


def counts_rows(index: Any) -> bool:
    """Tell the index that pandas gives where the caller gave none."""
    return index.name is None and index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))


def factorize(column: Any) -> tuple[Array, list[Any]]:
    """Return the place of each of a column's values among the distinct ones, and those."""
    try:
        codes, values = column.factorize()
    except (TypeError, NotImplementedError):  # lists and dicts, which have no hash
        codes, values = column.astype(object).map(str).factorize()
    return codes, as_stored(values.tolist(), getattr(column.dtype, "categories", column).dtype)


def cell(value: object) -> str:
    """Quote all but numbers, so that no text is taken for a comment or a missing value."""
    if isinstance(value, (int, float, np.number)):
        return str(value).removesuffix(".0")
    return '"' + str(value).replace('"', '""') + '"'
