"""How many machines, or which ones, should I get before I know how long the jobs will take?

Keywords are the flags of the `hsched` command, with `_` for `-`. `times` and each run of `history`
may be a path, a list, an array, a dict or a Series, and `scenarios`, `catalog` and `prices` a path or
a table. A time may be a timedelta. `rule` may be a function of one scenario's times and the slots'
speeds that returns each job's slot, counted from 0. Bad input raises `ValueError`.
"""

import json
import os
import textwrap
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._keywords import translate
from ._numbers import floats, whole
from ._results import (
    Backtest,
    Choice,
    Comparison,
    Estimate,
    Evaluation,
    Makespans,
    Plan,
    Record,
    Result,
    Schedule,
)
from ._rules import OwnRule

__all__ = [
    "Backtest",
    "Choice",
    "Comparison",
    "Estimate",
    "Evaluation",
    "HschedNote",
    "HschedWarning",
    "Makespans",
    "Plan",
    "Record",
    "Result",
    "Schedule",
    "backtest",
    "batch",
    "compare",
    "estimate",
    "makespans",
    "plan",
    "scenarios",
    "schedule",
]
__version__: str = _native.VERSION

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result", bound=Result)


class HschedWarning(UserWarning):
    """A reason to doubt the input or the figures."""


class HschedNote(UserWarning):
    """What was left out of the input, or assumed."""


def _tell(remarks: Iterable[tuple[bool, str]], stacklevel: int) -> None:
    for is_warning, text in remarks:
        warnings.warn(text, HschedWarning if is_warning else HschedNote, stacklevel=stacklevel + 1)


def _path(name: str, value: Any) -> Path | None:
    if value is not None and not isinstance(value, (str, os.PathLike)):
        raise ValueError(f"{name} must be a path, not {value!r}")
    return None if value is None else Path(value)


def _ask(command: str, kind: type[_Result], settings: dict[str, Any]) -> _Result:
    if "command" in settings:
        raise ValueError("command is not a keyword; call the function of that name")
    threads = whole("threads", settings.pop("threads", None))
    report, shards = (_path(name, settings.pop(name, None)) for name in ("report", "shards"))
    # As in the command, the ending keeps a slip from overwriting an input.
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise ValueError("report must be a file name that ends in .html")
    rule = OwnRule(settings.pop("rule")) if callable(settings.get("rule")) else None
    if rule and command not in ("plan", "estimate", "compare"):
        raise ValueError(f"a function as the rule is for plan, estimate and compare, not for {command}")
    keywords = translate(settings)
    _tell(((False, note) for note in keywords.notes), stacklevel=3)
    try:
        answer = _native.ask(command, keywords, threads, shards, (rule.name, rule) if rule else None)
    finally:
        if rule:
            rule.finish()
    _tell(answer.remarks, stacklevel=3)
    if report:
        report.write_text(answer.html(), encoding="utf-8")
    return kind(answer)


def _with_keywords(function: _Function) -> _Function:
    """Lists the settings in the docstring, from the one place where they are declared."""
    settings = _native.settings(function.__name__) + [
        ("threads", "The most threads to use, which never changes a digit"),
        ("report", "Also write a page with charts to this .html file"),
    ]
    if "scenarios" in dict(settings):
        settings.append(("weights", "A weight for each row of scenarios [default: equal]"))
    lines = (
        textwrap.fill(f"{name.replace('-', '_')}: {text}", 96, subsequent_indent="    ")
        for name, text in settings
    )
    function.__doc__ = f"{function.__doc__}\n\nKeywords:\n" + textwrap.indent("\n".join(lines), "  ")
    return function


@_with_keywords
def plan(times: Any = None, **settings: Any) -> Plan:
    """Which machines to get, and how far that can be from the optimum. `shards` takes a folder."""
    return _ask("plan", Plan, {"times": times, **settings})


@_with_keywords
def estimate(times: Any = None, **settings: Any) -> Evaluation:
    """What a fleet costs in expectation."""
    return _ask("estimate", Evaluation, {"times": times, **settings})


@_with_keywords
def compare(times: Any = None, **settings: Any) -> Comparison:
    """How the heuristic of Dempster et al. does against the optimum.

    `machines` or `fleet` takes the place of its first stage, and `rule` of its second.
    """
    return _ask("compare", Comparison, {"times": times, **settings})


@_with_keywords
def schedule(times: Any = None, **settings: Any) -> Schedule:
    """Which job runs where. `shards` takes a folder, and `certificate` a file."""
    return _ask("schedule", Schedule, {"times": times, **settings})


@_with_keywords
def backtest(history: Any = None, **settings: Any) -> Backtest:
    """How the forecasts would have fared on past runs."""
    return _ask("backtest", Backtest, {"history": history, **settings})


def batch(
    file: str | os.PathLike[str], out: str | os.PathLike[str], *, threads: int | None = None
) -> list[Record]:
    """Runs a batch file into the folder `out`, or resumes it, and returns the cells of its results.json."""
    source, folder = _path("file", file), _path("out", out)
    if source is None or folder is None:
        raise ValueError("batch needs the paths of a batch file and of a result folder")
    _tell(_native.batch(source, folder, whole("threads", threads)), stacklevel=2)
    cells = json.loads((folder / "results.json").read_text(encoding="utf-8"))["cells"]
    if unanswered := sum("error" in cell for cell in cells):
        _tell([(True, f"{unanswered} of the cells had no answer; their error says why")], stacklevel=2)
    return [Record(cell) for cell in cells]


def scenarios(*, count: int, threads: int | None = None, **settings: Any) -> NDArray[np.float64]:
    """Draws `count` scenarios, one a row, of the jobs that the keywords of `estimate` describe.

    A row depends only on `seed` and its index. If the number of jobs is random, short rows end in
    zeros, which change no makespan.
    """
    rows = whole("count", -1 if count is None else count, least=0) or 0
    keywords = translate(settings)
    times, remarks = _native.scenarios(rows, keywords, whole("threads", threads))
    _tell([(False, note) for note in keywords.notes] + remarks, stacklevel=2)
    return times


def makespans(
    times: ArrayLike,
    *,
    machines: int | None = None,
    speeds: ArrayLike | None = None,
    rule: str = "optimal",
    search_work: int | None = None,
    threads: int | None = None,
) -> Makespans:
    """Schedules each row of `times` on identical `machines`, or on machines of these `speeds`.

    `search_work` is the exact solver's budget of steps for each row. Where it runs out, `optimal`
    is false, and the optimum lies between `lower_bound` and `makespan`.
    """
    if (machines is None) == (speeds is None):
        raise ValueError("give either machines or speeds")
    if rule == "static":
        raise ValueError("a static split is fixed from the mean times; use estimate(rule='static')")
    if rule == "lept":
        raise ValueError("lept needs expected times; put the columns in that order, and use 'list'")
    for heading in getattr(times, "columns", []):
        if _native.is_weight(str(heading)):
            _tell([(True, f"the column {heading!r} is scheduled as a job; drop it if it weights the rows")], 2)
    rows = floats("times", times)
    if rows.ndim not in (1, 2):
        raise ValueError("times must have one scenario a row, or be one scenario")
    rows = np.atleast_2d(rows)
    makespan, lower_bound, optimal, assignment = _native.makespans(
        rows,
        whole("machines", machines),
        [] if speeds is None else floats("speeds", speeds).ravel().tolist(),
        str(rule),
        whole("search_work", search_work, least=0),
        whole("threads", threads),
    )
    return Makespans(makespan, lower_bound, optimal, assignment.reshape(rows.shape))
