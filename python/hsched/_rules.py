"""A user's function as a second stage: its answers are checked, and a long wait shows progress."""

import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Function = Callable[[NDArray[np.float64], NDArray[np.float64]], ArrayLike]

QUIET_SECONDS = 2.0
"""A shorter call prints nothing."""


class OwnRule:
    """What `_native` calls for each schedule, with the stage of the work and its steps done and in all."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self.name = str(getattr(function, "__name__", type(function).__name__))
        self.calls = 0
        self.next_line = time.monotonic() + QUIET_SECONDS
        self.has_shown = False

    def __call__(
        self, times: NDArray[np.float64], speeds: NDArray[np.float64], state: tuple[str, int, int] | None
    ) -> list[int]:
        self.calls += 1
        if state and time.monotonic() >= self.next_line:
            self._show(*state)
        jobs, slots = len(times), len(speeds)
        return self._checked(self.function(times, speeds), jobs, slots)

    def _checked(self, answer: ArrayLike, jobs: int, slots: int) -> list[int]:
        blame = f"the rule {self.name} must return a slot from 0 to {slots - 1} for each of the {jobs} jobs"
        try:
            found = np.asarray(answer)
        except ValueError as error:
            raise ValueError(f"{blame}: {error}") from None
        if found.shape != (jobs,) or found.dtype.kind not in "iuf":
            raise ValueError(f"{blame}, but returned {answer!r:.80}")
        is_slot = (found >= 0) & (found < slots) & (found == np.floor(found))
        if not is_slot.all():
            job = int(np.argmin(is_slot))
            raise ValueError(f"{blame}, but gave job {job} the slot {found[job]}")
        checked: list[int] = found.astype(np.int64).tolist()
        return checked

    def _show(self, stage: str, done: int, steps: int) -> None:
        # A log keeps every line, where a terminal or a notebook overwrites one.
        overwrites = sys.stderr.isatty() or "ipykernel" in sys.modules
        share = min(done / max(steps, 1), 1)
        line = f"hsched: {self.calls:,} schedules by {self.name}; {stage}: {share:.0%}"
        print(f"\r{line:79}" if overwrites else line, end="" if overwrites else "\n", file=sys.stderr, flush=True)
        self.has_shown = overwrites
        self.next_line = time.monotonic() + (0.2 if overwrites else 10)

    def finish(self) -> None:
        """Clears the line of progress. A report's later calls show none."""
        self.next_line = float("inf")
        if self.has_shown:
            print(f"\r{'':79}\r", end="", file=sys.stderr, flush=True)
