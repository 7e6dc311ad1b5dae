"""The parts of a test's id."""

from __future__ import annotations

import pytest


def xdist_groups(item: pytest.Item) -> list[str]:
    marks = item.iter_markers("xdist_group")
    return sorted({str(mark.args[0] if mark.args else mark.kwargs.get("name", "default")) for mark in marks})


def id_of(item: pytest.Item) -> str:
    """The id without the `@group` that xdist's workers may add, and as one line."""
    name = item.nodeid.removesuffix("@" + "_".join(groups)) if (groups := xdist_groups(item)) else item.nodeid
    return "\\n".join(name.splitlines()).strip()


def function_of(name: str) -> str:
    """An id without its parameters. A folder's name may have brackets too."""
    file, separator, rest = name.partition("::")
    return file + separator + rest.partition("[")[0]


def lineage(name: str) -> list[str]:
    """The id, and then its function, its classes and its file."""
    parts = function_of(name).split("::")
    return [name, *("::".join(parts[:end]) for end in range(len(parts), 0, -1))]
