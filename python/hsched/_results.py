"""Results, whose attributes are the fields of the command's JSON."""

import copy
import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native

if TYPE_CHECKING:
    import pandas as pd  # type: ignore[import-untyped, import-not-found, unused-ignore]

_BESIDE_THE_FIGURES = ("warnings", "notes", "provenance")


class Record:
    """One JSON object, with its fields as attributes."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields
        vars(self).update({name: _wrapped(value) for name, value in fields.items()})

    def to_dict(self) -> dict[str, Any]:
        """The object as the command's --json prints it."""
        return copy.deepcopy(self._fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._fields == other._fields

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._fields)
        return f"{type(self).__name__}({fields})"

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this {type(self).__name__} has no {name}")


class Estimate(Record):
    """A mean with its 95% interval. `std_error` is 0 for an exact value."""

    mean: float
    std_error: float
    low: float
    high: float

    def __float__(self) -> float:
        return float(self.mean)

    def __repr__(self) -> str:
        interval = f" ({self.low:.6g} to {self.high:.6g})" if self.low != self.high else ""
        return f"{self.mean:.6g}{interval}"


class Choice(Record):
    """A fleet with its rule and its figures. Some settings add more, such as `on_time`."""

    machines: int
    fleet: list[str]
    cost: Estimate
    makespan: Estimate
    price: float
    rule: str
    replications: int


def _wrapped(value: Any) -> Any:
    if isinstance(value, list):
        return [_wrapped(item) for item in value]
    if not isinstance(value, dict):
        return value
    return (Estimate if "std_error" in value else Choice if "rule" in value and "cost" in value else Record)(value)


def _frame(rows: list[dict[str, Any]]) -> "pd.DataFrame":
    try:
        import pandas as pd  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError as error:
        raise ImportError("to_frame() needs pandas; install it, or use to_dict()") from error
    return pd.json_normalize(rows, sep="_")


class Result(Record):
    """An answer. It prints as the command's text, and shows in a notebook as its report."""

    warnings: list[str]
    notes: list[str]
    provenance: Record
    """The `version`, `settings` and `inputs` that made it."""
    currency: str
    """Only where the prices name one."""

    def __init__(self, answer: _native.Answer) -> None:
        super().__init__(json.loads(answer.json()))
        self._answer: _native.Answer | None = answer
        self._text = answer.text()
        self._order = answer.order()

    def to_frame(self) -> "pd.DataFrame":
        """The main table: the curve, the trade-off, the jobs or the runs. An estimate is one row.

        Nested fields are joined as in a batch's results, such as `cost_mean`. This needs pandas.
        """
        fields = copy.deepcopy(self._figures())
        tables = (fields[name] for name in ("curve", "tradeoff", "jobs", "runs") if name in fields)
        return _frame(next(tables, [fields]))

    def to_html(self) -> str:
        """The page of --report. A result that was pickled or copied has none."""
        if self._answer is None:
            raise ValueError("a pickled or copied result has no report; call to_html() before that")
        return self._answer.html()

    def _figures(self) -> dict[str, Any]:
        return {name: value for name, value in self._fields.items() if name not in _BESIDE_THE_FIGURES}

    def __eq__(self, other: object) -> bool:
        """By the figures, wherever the input came from."""
        return isinstance(other, Result) and self._figures() == other._figures()

    def __repr__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str | None:
        if self._answer is None:
            return None
        # A frame keeps the page's styles from the notebook's.
        page = self.to_html().replace("&", "&amp;").replace('"', "&quot;")
        return f'<iframe sandbox srcdoc="{page}" style="width:100%;height:48em;border:0"></iframe>'

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_answer": None}


class Plan(Result):
    """The result of `plan`. With no cost and no deadline it has `tradeoff` in place of the rest."""

    recommended: Choice
    heuristic: Choice
    guarantee: float | None
    optimum: Record
    gap: float | None
    rule_gap: float | None
    curve: list[Choice]
    deadline: Record
    tradeoff: list[Choice]
    limited_by: str
    seed: int


class Evaluation(Result, Choice):
    """The result of `estimate`."""

    seed: int


class Comparison(Result):
    """The result of `compare`."""

    method: str
    heuristic: Choice
    optimum: Choice
    relaxation: Record
    ratio: float | None
    ratio_interval: Record
    guarantee: float | None
    curve: list[Choice]


class Schedule(Result):
    """The result of `schedule`. Each of its `jobs` has a name, time, machine and start.

    With `certificate=`, `certificate` has the `lower_bound`, `makespan` and `optimal` of that file.
    """

    makespan: float
    lower_bound: float
    optimal: bool
    rule: str
    machines: int
    fleet: list[str]
    fingerprint: str
    jobs: list[Record]

    def names(self, machine: int | None = None) -> list[str]:
        """The names of a machine, counted from 1, in its order. Without one, the whole queue."""
        if machine is not None and not 1 <= machine <= self.machines:
            raise ValueError(f"machine must be from 1 to {self.machines}, not {machine}")
        return [name for name, own in self._order if machine in (None, own)]


class Backtest(Result):
    """The result of `backtest`."""

    passed: Record
    rules: list[Record]
    runs: list[Record]
    sizing: Record


@dataclass(frozen=True, eq=False)
class Makespans:
    """The result of `makespans`, with one entry for each scenario."""

    makespan: NDArray[np.float64]
    lower_bound: NDArray[np.float64]
    """No schedule ends sooner."""
    optimal: NDArray[np.bool_]
    """True only where that is proved."""
    assignment: NDArray[np.int64] = field(default_factory=lambda: np.zeros((0, 0), np.int64))
    """Each job's machine, counted from 0, one scenario a row."""
