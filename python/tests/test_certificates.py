"""`certificate=`, against the command's `verify`."""

import json
import subprocess
import sys
from pathlib import Path

import hsched
import pytest


def test_a_certificate_holds_the_given_numbers_and_passes_verify(tmp_path: Path) -> None:
    file = tmp_path / "proof.json"
    result = hsched.schedule([0.3, 0.3, 0.2, 0.2, 0.2], speeds=[1, 1, 1.5], certificate=file)
    written = json.loads(file.read_text())
    assert (written["times"], written["speeds"]) == (["0.3", "0.3", "0.2", "0.2", "0.2"], [1, 1, "1.5"])
    assert written["assignment"] == [job.machine for job in result.jobs]
    printed = subprocess.check_output([sys.executable, "-m", "hsched", "verify", file, "--json"])
    assert json.loads(printed)["certificates"] == [result.certificate.to_dict()]
    assert result.certificate.to_dict() == {"lower_bound": 0.4, "makespan": 0.4, "optimal": True}


def test_a_proof_that_falls_short_warns(tmp_path: Path) -> None:
    with pytest.warns(hsched.HschedWarning, match="below the solver's 201"):
        result = hsched.schedule([100, 101, 102], machines=2, time_limit=0, certificate=str(tmp_path / "proof.json"))
    assert result.optimal and not result.certificate.optimal


def test_another_file_is_not_replaced(tmp_path: Path) -> None:
    notes = tmp_path / "notes.json"
    notes.write_text("{}")
    with pytest.raises(ValueError, match="not a certificate"):
        hsched.schedule([1, 2], machines=2, certificate=notes)
    assert notes.read_text() == "{}"
