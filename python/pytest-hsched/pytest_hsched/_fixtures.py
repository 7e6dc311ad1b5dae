"""Takes the time of shared fixtures out of the tests' times, and puts it in their properties.

A property is `hsched-fixture`, or `hsched-overhead` for a fixture that outlives a module. Its
value is `setup`, `use` or `teardown`, the seconds that took, and a name for the fixture.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Generator
from dataclasses import dataclass
from inspect import isasyncgenfunction, isgeneratorfunction
from typing import Any

import pytest

# A fixture that takes less, and has no teardown to come, is not worth a property on every test.
_LEAST_SECONDS = 0.001


@dataclass(eq=False)
class _Instance:
    argname: str
    name: str
    is_overhead: bool
    # Asked for with `getfixturevalue`, so that any test in its scope may be using it.
    is_dynamic: bool


class FixtureClock:
    # freezegun replaces a clock wherever a module holds it, but not in a class.
    _now = staticmethod(time.perf_counter)

    def __init__(self) -> None:
        self._item: pytest.Item | None = None
        self._made: Counter[str] = Counter()
        self._alive: list[_Instance] = []
        self._properties: list[tuple[str, object]] = []
        self._spent = 0.0
        self._spent_at_last_report = 0.0

    def _own_time(self) -> float:
        """A clock without the time that is accounted for, as one fixture may set up another."""
        return self._now() - self._spent

    def _add(self, event: str, instance: _Instance, seconds: float) -> None:
        self._spent += seconds
        kind = "hsched-overhead" if instance.is_overhead else "hsched-fixture"
        self._properties.append((kind, f"{event} {seconds:.3f} {instance.name}"))

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        self._item = item

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any, request: pytest.FixtureRequest) -> Generator[None, object, object]:
        if isinstance(request.node, pytest.Item):
            return (yield)
        name = f"{request.node.nodeid}::{fixturedef.argname}[{getattr(request, 'param_index', 0)}]"
        self._made[name] += 1
        instance = _Instance(
            argname=fixturedef.argname,
            name=f"{name}#{self._made[name]}",
            is_overhead=request.scope in ("session", "package"),
            is_dynamic=fixturedef.argname not in getattr(self._item, "fixturenames", ()),
        )
        started = self._own_time()

        def start_teardown() -> None:
            nonlocal started
            started = self._own_time()

        def end_teardown() -> None:
            if instance in self._alive:
                self._alive.remove(instance)
            if (seconds := self._own_time() - started) >= _LEAST_SECONDS:
                self._add("teardown", instance, seconds)

        # Finalizers run last to first, so these two enclose the fixture's own.
        request.addfinalizer(end_teardown)
        try:
            return (yield)
        finally:
            request.addfinalizer(start_teardown)
            seconds = self._own_time() - started
            if seconds >= _LEAST_SECONDS or isgeneratorfunction(fixturedef.func) or isasyncgenfunction(fixturedef.func):
                self._add("setup", instance, seconds)
                self._alive.append(instance)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        report.duration = max(0.0, report.duration - (self._spent - self._spent_at_last_report))
        self._spent_at_last_report = self._spent
        if call.when == "setup" and not report.skipped:
            for instance in self._alive:
                is_used = instance.is_dynamic or instance.argname in getattr(item, "fixturenames", ())
                if is_used and not instance.is_overhead:
                    self._add("use", instance, 0.0)
        return report

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if type(report).__name__.lower() == "subtestreport":
            # Its time is in its test's too, and the JUnit report would add the two.
            report.duration = 0.0
        elif report.when == "teardown":
            report.user_properties.extend(self._properties)
            self._properties.clear()
