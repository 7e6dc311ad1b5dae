"""The flags, whose paths must not change which configuration pytest finds."""

from __future__ import annotations

import os
import shlex
from collections.abc import Sequence
from pathlib import Path

import pytest

NAMES = "--hsched-names"
SHARD = "--hsched-shard"


def restart_if_misread(config: pytest.Config) -> None:
    """Runs pytest again with `--flag=PATH`, if `--flag PATH` may have led it to another root.

    pytest looks for its root and its configuration before it loads plugins, and so takes the
    value of a plugin's flag for a path of tests.
    """
    given = config.invocation_params
    arguments, values = _joined(given.args)
    added, added_values = _joined(shlex.split(os.environ.get("PYTEST_ADDOPTS", "")))
    misread = [path.resolve() for value in values + added_values if (path := given.dir / value).exists()]
    if not misread or _leads_to_the_same_root(config, misread, added + arguments):
        return
    if added_values:
        os.environ["PYTEST_ADDOPTS"] = shlex.join(added)
    # No hook this early can end the run with a status. No conftest.py has been imported yet.
    raise SystemExit(pytest.main(arguments, list(given.plugins or ())))


def _leads_to_the_same_root(config: pytest.Config, misread: list[Path], arguments: list[str]) -> bool:
    """Without paths of tests, pytest searches upwards from the working folder."""
    here = config.invocation_params.dir.resolve()
    has_paths = any(os.path.exists(word.removeprefix("@").split("::")[0]) for word in arguments)
    is_below = all(here in path.parents for path in misread)
    return is_below and not has_paths and here not in config.rootpath.resolve().parents


def _joined(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    """The arguments with our flags joined to their values, and those values."""
    joined: list[str] = []
    values = []
    for word in map(str, arguments):
        if joined and joined[-1] in (NAMES, SHARD) and not word.startswith("-"):
            joined[-1] += f"={word}"
            values.append(word)
        else:
            joined.append(word)
    return joined, values
