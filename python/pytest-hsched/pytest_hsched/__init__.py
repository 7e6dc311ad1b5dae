"""Lists a pytest suite for hsched, and runs one shard of its split."""

from __future__ import annotations

from collections.abc import Generator

import pytest

from ._arguments import NAMES, SHARD, restart_if_misread
from ._fixtures import FixtureClock
from ._names import NameList
from ._shard import Shard
from ._together import MARKER


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("hsched", "splitting a suite with hsched")
    group.addoption(NAMES, metavar="FILE", help="Run nothing, and list the selected tests for hsched's --names.")
    group.addoption(SHARD, metavar="DIR/K.txt", help="Run only shard K of the split that hsched's --shards wrote.")


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Generator[None, object, object]:
    restart_if_misread(early_config)
    return (yield)


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        f"{MARKER}(name=None): run this function, class or module on one shard, or all tests that give this name",
    )
    names, shard = config.getoption(NAMES), config.getoption(SHARD)
    folder = config.invocation_params.dir
    if names is not None and shard is not None:
        raise pytest.UsageError(f"{NAMES} runs nothing, so it cannot be used with {SHARD}; leave one out")
    if names is not None:
        config.pluginmanager.register(NameList(config, folder / names))
    if shard is not None:
        config.pluginmanager.register(Shard(folder / shard))
        config.pluginmanager.register(FixtureClock())
