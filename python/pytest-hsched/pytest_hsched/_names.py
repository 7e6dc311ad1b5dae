"""`--hsched-names`: the selected tests, as hsched's `--names` takes them."""

from __future__ import annotations

import time
from collections.abc import Generator
from pathlib import Path

import pytest

from ._arguments import NAMES
from ._ids import id_of
from ._together import bundles, positional_functions


class NameList:
    def __init__(self, config: pytest.Config, path: Path) -> None:
        if path.is_dir() or path.suffix == ".py":
            raise pytest.UsageError(f"{NAMES} would overwrite {path}; give it a file of its own, such as tests.txt")
        self._path = path
        self._started = time.monotonic()
        self._positional: set[str] = set()
        config.option.collectonly = True
        # One line a file, and not the whole tree.
        config.option.verbose = -2

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Generator[None, object, object]:
        self._positional = positional_functions(items)
        return (yield)

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:
            session.exitstatus = pytest.ExitCode.OK
        lines = []
        for bundle in bundles(session.items, self._positional):
            if len(bundle) > 1:
                lines.append(f"# the next {len(bundle)} stay together")
            lines.extend(map(id_of, bundle))
        # hsched refuses a list that admits an error, or that has fewer tests than it counts.
        error = "" if session.exitstatus == pytest.ExitCode.OK else ", with an error,"
        took = time.monotonic() - self._started
        lines.append(f"{len(session.items)} tests collected by pytest-hsched{error} in {took:.2f}s")
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="backslashreplace")
        except OSError as cause:
            pytest.exit(f"{NAMES} cannot write {self._path}: {cause.strerror}", pytest.ExitCode.USAGE_ERROR)
