"""Tables in memory as CSV, so that they are read and checked as their files would be."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _native
from ._numbers import DURATIONS, floats, is_missing

Table = tuple[list[Any], list[list[Any]]]


def is_frame(value: Any) -> bool:
    return hasattr(value, "iterrows")


def is_of_jobs(value: Any, keywords: Mapping[str, Any]) -> bool:
    """Whether it is a frame with a job in each row. Any other has a run in each row, and a job in each column."""
    if not is_frame(value):
        return False
    names_columns = any(keywords.get(name) is not None for name in ("column", "jobs_where", "runs_by"))
    return names_columns or _native.has_needs([str(heading) for heading in value.columns])


def as_csv(name: str, value: Any, decimal: Any) -> bytes:
    """The table of that keyword. `decimal` is meant for files, but the reader applies it here too."""
    headings, rows = _scenarios(value) if name == "scenarios" else _records(name, value)
    mark, text = "," if str(decimal).lower() == "comma" else ".", io.StringIO()
    csv.writer(text).writerows([_cell(cell, mark) for cell in row] for row in [headings, *rows])
    # Likewise, the byte order mark overrules `encoding`.
    return text.getvalue().encode("utf-8-sig")


def _records(name: str, value: Any) -> Table:
    """Jobs, a catalog or a price list. An index that is named, or is not of numbers, is a column."""
    if is_frame(value):
        if value.index.names != [None]:
            value = value.reset_index(drop=all(level in value for level in value.index.names))
        elif value.index.dtype.kind == "O" and "name" not in value:
            value = value.rename_axis("name").reset_index()
        return _of_frame(value)
    rows = _rows(value)
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        raise ValueError(f"{name} must be a path, a DataFrame or a list with a dict for each machine")
    return _of_dicts(rows)


def _scenarios(value: Any) -> Table:
    """One scenario a row. A short row, or a missing value, lacks those jobs."""
    if is_frame(value):
        headings, rows = _of_frame(value)
    elif (rows := _rows(value)) and all(isinstance(row, Mapping) for row in rows):
        headings, rows = _of_dicts(rows)
    elif rows and all(_is_row(row) for row in rows):
        rows = [_cells(row) for row in rows]
        headings = [f"job {job + 1}" for job in range(max(map(len, rows)))]
        rows = [row + [None] * (len(headings) - len(row)) for row in rows]
    else:
        raise ValueError("scenarios must be a path, or a table with a row of times for each scenario")
    # With a label, no row is empty, and no heading can pass for a time.
    return [*headings, "scenario"], [[*row, "-"] for row in rows]


def weights(value: Any, table: Any) -> list[float]:
    """A Series with the labels of a DataFrame's rows is matched to them."""
    labels = table.index if is_frame(table) else None
    if labels is not None and hasattr(value, "reindex") and labels.is_unique and set(value.index) == set(labels):
        value = value.reindex(labels)
    numbers = floats("weights", _rows(value) or value)
    if numbers.ndim != 1:
        raise ValueError("weights must be one number for each scenario")
    for index in np.flatnonzero(~np.isfinite(numbers) | (numbers < 0)):
        raise ValueError(f"weights[{index}] must be a number that is 0 or more, not {numbers[index]}")
    return [float(number) for number in numbers]


def _is_row(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping)) and getattr(value, "ndim", 1) > 0


def _rows(value: Any) -> list[Any]:
    if isinstance(value, np.matrix):
        value = np.asarray(value)
    return list(value) if _is_row(value) else []


def _cells(values: Any) -> list[Any]:
    # `tolist` is the fast way, but it makes bare numbers of some durations.
    is_plain = isinstance(values, np.ndarray) and values.dtype.kind in "iuf"
    return list(values.tolist() if is_plain else values)


def _of_frame(frame: Any) -> Table:
    return list(frame.columns), [list(row) for row in frame.itertuples(index=False, name=None)]


def _of_dicts(rows: list[Any]) -> Table:
    headings = list(dict.fromkeys(key for row in rows for key in row))
    return headings, [[row.get(key) for key in headings] for row in rows]


def _cell(value: Any, mark: str) -> str:
    if isinstance(value, (float, np.floating)):
        # A column of counts with a gap in it holds floats.
        return repr(float(value)).removesuffix(".0").replace("nan", "").replace(".", mark)
    if is_missing(value) or value is np.ma.masked:
        return ""
    if isinstance(value, DURATIONS):
        return np.format_float_positional(floats("a duration", [value])[0], trim="-").replace(".", mark) + "s"
    return str(value)
