"""Which tests must run on one shard."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import pytest

from ._ids import function_of, id_of, xdist_groups

MARKER = "hsched_together"
_COUNTED = re.compile(r"(.*\D)(\d+)")


def positional_functions(items: Iterable[pytest.Item]) -> set[str]:
    """The functions whose ids count their cases. In another process `case0` may be another case."""
    found = set()
    counts: dict[tuple[str, str], set[str]] = defaultdict(set)
    for item in items:
        if (callspec := getattr(item, "callspec", None)) is None:
            continue
        function = function_of(id_of(item))
        values = [value for value in callspec.params.values() if isinstance(value, str)]
        for word in callspec.id.split("-"):
            if any(word in value.split("-") for value in values):
                continue
            # pytest names a value that it cannot print for its argument, and numbers equal ids.
            if any(re.fullmatch(re.escape(name) + r"\d+", word) for name in callspec.params):
                found.add(function)
            elif counted := _COUNTED.fullmatch(word):
                counts[function, counted[1]].add(counted[2])
    return found | {function for (function, _), numbers in counts.items() if {"0", "1"} <= numbers}


def bundles(items: list[pytest.Item], positional: set[str]) -> list[list[pytest.Item]]:
    """Every test once, each with those that it is tied to, directly or through others."""
    leaders = list(range(len(items)))

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = leaders[leaders[index]]
            index = leaders[index]
        return index

    firsts: dict[tuple[str, str], int] = {}
    for index, item in enumerate(items):
        for tie in _ties(item, positional):
            leaders[leader(index)] = leader(firsts.setdefault(tie, index))
    found = defaultdict(list)
    for index, item in enumerate(items):
        found[leader(index)].append(item)
    return list(found.values())


def _ties(item: pytest.Item, positional: set[str]) -> Iterator[tuple[str, str]]:
    function = function_of(id_of(item))
    if function in positional:
        yield "node", function
    for group in xdist_groups(item):
        yield "xdist", group
    for node, mark in item.iter_markers_with_node(MARKER):
        name = mark.args[0] if mark.args else mark.kwargs.get("name")
        if name is not None:
            yield "name", str(name)
        else:
            yield "node", function if node is item else node.nodeid
