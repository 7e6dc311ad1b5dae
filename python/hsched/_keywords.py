"""From keyword arguments to the texts of flags, and to data that stands in for files."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _tables
from ._numbers import DURATIONS, floats


@dataclass
class Keywords:
    """What `_native` takes. Data in memory has a label such as `<times>` in place of a path."""

    texts: dict[str, list[str]] = field(default_factory=dict)
    times: dict[str, list[tuple[str | None, float]]] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)
    weights: list[float] | None = None
    notes: list[str] = field(default_factory=list)


def translate(keywords: Mapping[str, Any]) -> Keywords:
    """None leaves a keyword unset."""
    out = Keywords()
    for name, value in keywords.items():
        if value is None:
            continue
        if name in ("times", "history"):
            runs = [value] if _tables.is_of_jobs(value, keywords) else _runs(name, value)
            labels = [name] if len(runs) == 1 else [f"{name} {i}" for i in range(len(runs))]
            out.texts[name] = [_source(label, run, keywords, out) for label, run in zip(labels, runs)]
            are_files = any(_is_path(run) or isinstance(run, Mapping) or _tables.is_frame(run) for run in runs)
            if name == "times" and len(runs) > 1 and not are_files:
                out.notes.append(
                    f"the {len(runs)} rows of times are read as {len(runs)} files would be; for whole "
                    "scenarios, one a row, give them to plan, estimate or compare as scenarios="
                )
        elif name in ("scenarios", "catalog", "prices") and not _is_paths(value):
            out.texts[name] = [f"<{name}>"]
            out.files[f"<{name}>"] = _tables.as_csv(name, value, keywords.get("decimal"))
        elif name == "weights":
            if keywords.get("scenarios") is None:
                raise ValueError("weights are for the rows of scenarios; give those too")
            out.weights = _tables.weights(value, keywords["scenarios"])
        elif name == "names" and not _is_path(value):
            out.texts[name] = ["<names>"]
            out.files["<names>"] = "".join(f"{job!s}\n" for job in _items(name, value)).encode()
        elif name in ("where", "jobs_where") and isinstance(value, Mapping):
            out.texts[name] = [
                f"{column}={'|'.join(_text(name, one) for one in _items(name, kept))}"
                for column, kept in value.items()
            ]
        else:
            out.texts[name] = [_text(name, item) for item in _items(name, value)]
    return out


def _is_path(value: Any) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _is_paths(value: Any) -> bool:
    """A file may be given as a list of one, like any other setting."""
    return _is_path(value) or (isinstance(value, (list, tuple)) and len(value) == 1 and _is_path(value[0]))


def _items(name: str, value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        raise ValueError(f"{name} takes a value or a list, not a mapping")  # noqa: TRY004
    is_one = _is_path(value) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
    return [value] if is_one else list(value)


def _text(name: str, value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if isinstance(value, DURATIONS):
        return str(float(floats(name, [value])[0]))
    if isinstance(value, np.floating):
        return str(float(value))
    return os.fsdecode(value) if _is_path(value) else str(value)


def _runs(name: str, value: Any) -> list[Any]:
    """One run is a path, numbers, a dict or a Series. Several are a list, or a table's rows."""
    if _tables.is_frame(value):
        if name == "times" and value.shape[1] == 1:
            return [value.iloc[:, 0]]
        if name == "times" and any(isinstance(cell, str) and not _is_number(cell) for cell in value.to_numpy().flat):
            raise ValueError("times has a column of text; pass the column of times alone, as in frame['seconds'], or name it with column=")
        return [row.dropna() for _, row in value.iterrows()]
    if _is_path(value) or hasattr(value, "items"):
        return [value]
    items = _items(name, value)
    are_runs = all(_is_path(item) or isinstance(item, Iterable) for item in items)
    return items if are_runs and (items or name == "history") else [items]


def _source(label: str, run: Any, keywords: Mapping[str, Any], out: Keywords) -> str:
    if _is_path(run):
        return os.fsdecode(run)
    if _tables.is_of_jobs(run, keywords):
        out.files[f"<{label}>"] = _tables.as_csv(label, run, keywords.get("decimal"))
        return f"<{label}>"
    names: list[str | None] | None = None
    if isinstance(run, Mapping):
        names, run = [str(job) for job in run], list(run.values())
    elif hasattr(run, "items"):
        names = [str(job) for job, _ in run.items()]
    times = floats(label, run, keywords.get("unit"))
    if times.ndim != 1:
        raise ValueError(f"{label} must be one time for each job")
    out.times[f"<{label}>"] = list(zip(names or [None] * len(times), times.tolist()))
    return f"<{label}>"
