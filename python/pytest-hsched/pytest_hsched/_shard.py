"""`--hsched-shard`: keeps one shard's share of what pytest has collected."""

from __future__ import annotations

from collections.abc import Generator
from pathlib import Path

import pytest

from ._arguments import SHARD
from ._ids import function_of, id_of
from ._split import Split
from ._together import bundles, positional_functions


class Shard:
    def __init__(self, path: Path) -> None:
        self._split = Split(path.parent)
        numbers = {f"{number}.txt": number for number in range(1, self._split.count + 1)}
        if path.name not in numbers:
            raise pytest.UsageError(f"{SHARD}: {path} is no shard; give one of 1.txt to {len(numbers)}.txt")
        self._number = numbers[path.name]

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        # With this, hsched can tell an empty shard from a lost one.
        for plugin in session.config.pluginmanager.get_plugins():
            if hasattr(type(plugin), "add_global_property"):
                plugin.add_global_property("hsched-shard", f"{self._number}/{self._split.count}")

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Generator[None, object, object]:
        positional = positional_functions(items)
        if hasattr(config, "workerinput"):
            # For several workers a shard is a queue, with its long jobs first.
            items.sort(key=lambda item: self._split.listing(id_of(item)) or (0, 0))
        result = yield

        def stable_name(item: pytest.Item) -> str:
            function = function_of(name := id_of(item))
            return function if function in positional else name

        own = {
            item
            for bundle in bundles(items, positional)
            if self._split.shard_of([stable_name(item) for item in bundle]) == self._number
            for item in bundle
        }
        config.hook.pytest_deselected(items=[item for item in items if item not in own])
        items[:] = [item for item in items if item in own]
        return result

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
            session.exitstatus = pytest.ExitCode.OK
