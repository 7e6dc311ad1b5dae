import os
from collections.abc import Sequence
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._keywords import Keywords
from ._rules import OwnRule

__all__ = [
    "VERSION",
    "Answer",
    "ask",
    "batch",
    "has_needs",
    "is_weight",
    "main",
    "makespans",
    "scenarios",
    "settings",
]

_Remarks: TypeAlias = list[tuple[bool, str]]

VERSION: str

@final
class Answer:
    @property
    def remarks(self) -> _Remarks: ...
    def json(self) -> str: ...
    def text(self) -> str: ...
    def html(self) -> str: ...
    def order(self) -> list[tuple[str, int]]: ...

def ask(
    command: str,
    keywords: Keywords,
    threads: int | None,
    shards: str | os.PathLike[str] | None,
    rule: tuple[str, OwnRule] | None,
) -> Answer: ...
def has_needs(headings: Sequence[str]) -> bool: ...
def is_weight(heading: str) -> bool: ...
def settings(command: str) -> list[tuple[str, str]]: ...
def batch(file: os.PathLike[str], out: os.PathLike[str], threads: int | None) -> _Remarks: ...
def main(program: str, arguments: Sequence[str]) -> int: ...
def scenarios(
    count: int, keywords: Keywords, threads: int | None
) -> tuple[NDArray[np.float64], _Remarks]: ...
def makespans(
    times: NDArray[np.float64],
    machines: int | None,
    speeds: Sequence[float],
    rule: str,
    search_work: int | None,
    threads: int | None,
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.bool_], NDArray[np.int64]]: ...
