"""The folder that hsched's `--shards` wrote, and the shard that it gives to any test."""

from __future__ import annotations

import json
import zlib
from pathlib import Path

import pytest

from ._arguments import SHARD
from ._ids import function_of, lineage


class Split:
    """Every runner reads all shards, and so all agree on a test that none of them lists."""

    def __init__(self, folder: Path) -> None:
        self.count = _count(folder / "matrix.json")
        self._lines: dict[str, tuple[int, int]] = {}
        self._homes: dict[str, int] = {}
        for shard in range(1, self.count + 1):
            for place, line in enumerate(_read(folder / f"{shard}.txt").splitlines()):
                name = line.strip().removeprefix("./")
                self._lines.setdefault(name, (shard, place))
                self._homes.setdefault(function_of(name), shard)

    def listing(self, name: str) -> tuple[int, int] | None:
        """The shard and the place of the line that names this test most closely."""
        return next((self._lines[part] for part in lineage(name) if part in self._lines), None)

    def shard_of(self, names: list[str]) -> int:
        """The one shard of these tests. One that is not listed follows its function's other cases."""
        listed = [line[0] for name in names if (line := self.listing(name))]
        functions = [function_of(name) for name in names]
        homes = [self._homes[function] for function in functions if function in self._homes]
        # Python's own hash differs from one process to the next.
        return min(listed or homes or [1 + zlib.crc32(min(functions).encode(errors="replace")) % self.count])


def _count(matrix: Path) -> int:
    try:
        shards = json.loads(_read(matrix))["shard"]
        if shards and shards == list(range(1, len(shards) + 1)):
            return len(shards)
    except (ValueError, LookupError, TypeError):
        pass
    raise pytest.UsageError(f"{SHARD}: {matrix} is not as hsched writes it; split again with --shards")


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as cause:
        fix = "every runner needs the whole folder that hsched's --shards wrote"
        raise pytest.UsageError(f"{SHARD}: cannot read {path}: {getattr(cause, 'strerror', cause)}; {fix}") from None
