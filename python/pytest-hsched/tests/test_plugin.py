"""The plugin in real pytest processes, with splits that are written to be as awkward as can be."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

PREAMBLE = """
import os, time, uuid, pytest
def ran(what):
    with open(os.environ["RAN"], "a") as file:
        file.write(f"{os.environ['PYTHONHASHSEED']} {what}\\n")
"""


class Suite:
    def __init__(self, root: Path) -> None:
        self.folder = root / "project"
        self.shards = self.folder / "shards"
        self.log = root / "ran"
        self.log.touch()

    def write(self, name: str, text: str) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(PREAMBLE + text if name.endswith(".py") else text)

    def pytest(self, *arguments: str, seed: int = 0) -> subprocess.CompletedProcess[str]:
        env = {**os.environ, "RAN": str(self.log), "PYTHONHASHSEED": str(seed)}
        command = [sys.executable, "-m", "pytest", *arguments]
        return subprocess.run(command, cwd=self.folder, env=env, capture_output=True, text=True, check=False)

    def names(self, *arguments: str) -> list[str]:
        done = self.pytest("--hsched-names", "tests.txt", *arguments)
        assert done.returncode == 0, done.stdout + done.stderr
        return (self.folder / "tests.txt").read_text().splitlines()

    def split(self, shards: list[list[str]]) -> None:
        self.shards.mkdir(exist_ok=True)
        (self.shards / "matrix.json").write_text(json.dumps({"shard": list(range(1, len(shards) + 1))}))
        for number, names in enumerate(shards, 1):
            (self.shards / f"{number}.txt").write_text("".join(f"{name}\n" for name in names))

    def run(self, shards: list[list[str]], *arguments: str) -> dict[str, list[int]]:
        """The shards on which each test ran."""
        self.split(shards)
        for number in range(1, len(shards) + 1):
            shard = str(self.shards / f"{number}.txt")
            done = self.pytest("--hsched-shard", shard, f"--junitxml={number}.xml", *arguments, seed=number)
            assert done.returncode == 0, done.stdout + done.stderr
        found: dict[str, list[int]] = {}
        for line in self.log.read_text().splitlines():
            shard, what = line.split(" ", 1)
            found.setdefault(what, []).append(int(shard))
        return found


@pytest.fixture
def suite(tmp_path: Path) -> Suite:
    return Suite(tmp_path)


def dealt(lines: list[str], shards: int) -> list[list[str]]:
    names = [line for line in lines if "::" in line]
    return [names[first::shards] for first in range(shards)]


def test_ids_that_differ_between_processes_lose_no_case(suite: Suite) -> None:
    suite.write("test_a.py", """
@pytest.mark.parametrize("case", {(letter, 1) for letter in "abcdefghi"})
def test_set(case): ran(f"set {case[0]}")
@pytest.mark.parametrize("letter", set("abcdef"), ids=lambda _: "same")
def test_equal(letter): ran(f"equal {letter}")
@pytest.mark.parametrize("case", {None, "x", ("y",)})
def test_mixed(case): ran(f"mixed {case}")
@pytest.mark.parametrize("number", range(4), ids=lambda _: str(uuid.uuid4()))
def test_uuid(number): ran(f"uuid {number}")
@pytest.mark.parametrize("word", ["word0", "word1", "word2"])
def test_plain(word): ran(word)
""")
    ran = suite.run(dealt(suite.names(), 3))
    assert len(ran) == 25 and all(len(shards) == 1 for shards in ran.values())
    assert {ran[f"word{number}"][0] for number in range(3)} == {1, 2, 3}


def test_an_unlisted_test_runs_once_and_the_closest_line_counts(suite: Suite) -> None:
    suite.write("[id]/test_a.py", "def test_x(): ran('x')\ndef test_y(): ran('y')")
    suite.write("test_new.py", "".join(f"def test_{number}(): ran({number})\n" for number in range(12)))
    ran = suite.run([["[id]/test_a.py", "test_gone.py"], ["[id]/test_a.py::test_y"], []])
    assert (ran.pop("x"), ran.pop("y")) == ([1], [2])
    assert len(ran) == 12 and {tuple(shards) for shards in ran.values()} == {(1,), (2,), (3,)}


@pytest.mark.parametrize("workers", [[], ["-n2", "--dist=loadgroup"]], ids=["alone", "xdist"])
def test_what_is_tied_stays_together(suite: Suite, workers: list[str]) -> None:
    suite.write("test_a.py", """
@pytest.mark.xdist_group("db")
def test_1(): ran("db 1")
@pytest.mark.hsched_together
class TestSteps:
    def test_1(self): ran("step 1")
    def test_2(self): ran("step 2")
""")
    suite.write("test_b.py", """
@pytest.mark.xdist_group(name="db")
@pytest.mark.hsched_together("queue")
def test_2(): ran("db 2")
@pytest.mark.hsched_together("queue")
def test_3(): ran("db 3")
""")
    lines = suite.names("--strict-markers", *workers)
    assert lines[:4] == ["# the next 3 stay together", "test_a.py::test_1", "test_b.py::test_2", "test_b.py::test_3"]
    ran = suite.run([[], *dealt(lines, 2)], *workers)
    assert ran == {what: [2] for what in ["db 1", "db 2", "db 3", "step 1", "step 2"]}


@pytest.mark.parametrize("place", ["project/shards", "elsewhere", "project/tests/sub/shards"])
def test_the_users_configuration_holds_wherever_the_shards_are(suite: Suite, tmp_path: Path, place: str) -> None:
    suite.write("pytest.ini", "[pytest]\naddopts = -v -m 'not slow' tests\nmarkers = slow")
    suite.write("tests/sub/pytest.ini", "[pytest]\npython_functions = none")
    suite.write("tests/sub/test_a.py", "def test_x(): ran('x')\n@pytest.mark.slow\ndef test_y(): ran('slow')")
    suite.write("tests/test_b.py", "def test_z(): ran('z')")
    assert suite.names()[:-1] == ["tests/sub/test_a.py::test_x", "tests/test_b.py::test_z"]
    suite.shards = tmp_path / place
    assert suite.run([["tests/test_b.py"], ["tests/sub/test_a.py"]]) == {"z": [1], "x": [2]}


def test_no_test_is_no_failure_but_an_error_is(suite: Suite) -> None:
    suite.write("test_a.py", "def test_x(): ran('x')")
    assert suite.names("-k", "nothing")[0].startswith("0 tests collected by pytest-hsched in")
    assert suite.run([[]], "-k", "nothing", "-n2") == {}
    suite.write("test_b.py", "import a_missing_module")
    assert suite.pytest("--hsched-names=tests.txt").returncode == pytest.ExitCode.INTERRUPTED
    assert "error" in (suite.folder / "tests.txt").read_text()
    assert suite.pytest("--hsched-shard=shards/1.txt").returncode == pytest.ExitCode.INTERRUPTED


def test_half_a_split_and_slips_are_refused(suite: Suite) -> None:
    suite.write("test_a.py", "def test_x(): ran('x')")
    suite.split([["test_a.py"], []])

    def refusal(argument: str) -> str:
        done = suite.pytest(argument)
        assert done.returncode == pytest.ExitCode.USAGE_ERROR
        return done.stderr

    assert "would overwrite" in refusal("--hsched-names=test_a.py")
    assert "1.txt to 2.txt" in refusal("--hsched-shard=shards/3.txt")
    (suite.shards / "2.txt").unlink()
    assert "2.txt" in refusal("--hsched-shard=shards/1.txt")
    (suite.shards / "matrix.json").write_text("[1")
    assert "matrix.json" in refusal("--hsched-shard=shards/1.txt")


@pytest.mark.parametrize("flags", [[], ["-n1", "--reruns=1"]], ids=["alone", "xdist"])
def test_shared_fixtures_are_timed_apart(suite: Suite, flags: list[str]) -> None:
    suite.write("test_a.py", """
@pytest.fixture(scope="session")
def server(): time.sleep(0.5)
@pytest.fixture(scope="module")
def db(request):
    request.getfixturevalue("server")
    time.sleep(1)
    yield
    time.sleep(0.5)
@pytest.fixture
def own(): time.sleep(0.5)
def test_first(db): pass
def test_second(db, own): pass
def test_last(): pass
""")
    suite.run([["test_a.py"]], *flags)
    found = {}
    for case in ElementTree.parse(suite.folder / "1.xml").iter("testcase"):
        events = [(each.attrib["name"], *each.attrib["value"].split()[:2]) for each in case.iter("property")]
        halves = [(kind, event, int(2 * float(seconds) + 0.1)) for kind, event, seconds in events]
        found[case.attrib["name"]] = int(2 * float(case.attrib["time"]) + 0.1), halves
    use = ("hsched-fixture", "use", 0)
    assert found == {
        "test_first": (0, [("hsched-overhead", "setup", 1), ("hsched-fixture", "setup", 2), use]),
        "test_second": (1, [use]),
        "test_last": (0, [("hsched-fixture", "teardown", 1)]),
    }
