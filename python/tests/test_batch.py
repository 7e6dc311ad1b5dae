"""`batch`, against the single questions and the command."""

import subprocess
import sys
from pathlib import Path

import hsched
import pytest

GRID = """command = "compare"
machine-cost = 1

[[experiment]]
name = "rare"
dist = "discrete:1=0.9,20=0.1"
jobs = [4, 10]
"""


@pytest.fixture
def grid(tmp_path: Path) -> Path:
    (tmp_path / "grid.toml").write_text(GRID)
    return tmp_path / "grid.toml"


def test_a_cell_has_the_figures_of_its_question(grid: Path, tmp_path: Path) -> None:
    _, cell = hsched.batch(grid, tmp_path / "out", threads=1)
    single = hsched.compare(dist="discrete:1=0.9,20=0.1", jobs=10, machine_cost=1)
    assert (cell.machines, cell.heuristic_machines) == (3, 5)
    assert cell.loss_first_stage.mean == single.loss.first_stage.mean > 0
    assert cell.vss.mean == single.information.vss.mean


def test_the_folder_is_the_commands(grid: Path, tmp_path: Path) -> None:
    hsched.batch(str(grid), str(tmp_path / "module"))
    command = [sys.executable, "-m", "hsched", "batch", str(grid), "--out", str(tmp_path / "command")]
    subprocess.run(command, check=True)
    ours, theirs = ((tmp_path / name / "results.csv").read_bytes() for name in ("module", "command"))
    assert ours == theirs


def test_a_missing_file_and_the_folder_of_another_batch_are_refused(grid: Path, tmp_path: Path) -> None:
    with pytest.raises(ValueError, match="missing"):
        hsched.batch(tmp_path / "missing.toml", tmp_path / "out")
    hsched.batch(grid, tmp_path / "out")
    grid.write_text(GRID.replace("[4, 10]", "5"))
    with pytest.raises(ValueError, match="out"):
        hsched.batch(grid, tmp_path / "out")
