"""The five questions, against the command and against values worked out by hand."""

import hashlib
import json
import multiprocessing
import pickle
import subprocess
import sys
from pathlib import Path

import hsched
import numpy as np
import pandas as pd
import pytest

COMMAND = Path(sys.executable).with_name("hsched")
RUNS = sorted((Path(__file__).parents[2] / "data/test-runs").iterdir())
pytestmark = pytest.mark.filterwarnings("ignore::hsched.HschedNote")


def command(*arguments):
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, text=True, check=True).stdout


@pytest.mark.filterwarnings("ignore::hsched.HschedWarning")
@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("plan", {"dist": "exp:10", "jobs": 50, "machine_cost": 20, "replications": 300}),
        ("plan", {"history": RUNS, "replications": 200}),
        ("estimate", {"dist": "int:1,9", "jobs": 9, "speeds": [1, 2.5], "no_variance_reduction": True}),
        ("compare", {"dist": "int:1,3", "jobs": 5, "machine_cost": 1}),
        ("schedule", {"history": RUNS, "machines": 3}),
        ("backtest", {"history": RUNS, "machines": 2, "window": 9}),
    ],
)
def test_a_result_is_the_commands(name, keywords):
    flags = [name]
    for key, value in keywords.items():
        values = value if key == "history" else [",".join(map(str, np.ravel(value)))]
        flags += ["--" + key.replace("_", "-"), *([] if value is True else values)]
    result = getattr(hsched, name)(**keywords)
    assert result.to_dict() == json.loads(command(*flags, "--json"))
    assert repr(result) + "\n" == command(*flags)
    assert "<svg" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    "times",
    [
        [9, 6, 11, 11],
        (time for time in (9, 6, 11, 11)),
        np.array([9, 0, 6, 0, 11, 0, 11], dtype=">i2")[::2],
        np.array([9000, 6000, 11000, 11000], dtype="timedelta64[ms]"),
        {"a": 9, "Total": 6.0, "c,d": np.float32(11), "e": 11},
        pd.Series([9, 6, 11, 11], index=list("abcd")),
    ],
)
def test_times_come_in_any_container(times):
    result = hsched.schedule(times=times, machines=2)
    assert (result.makespan, result.optimal) == (20, True)
    assert sorted(result.names(1) + result.names(2)) == sorted(job.name for job in result.jobs)


def test_runs_in_memory_are_runs_in_files(tmp_path):
    runs = [{"a": 10.0 + run, "b": 4.5, "c": 7.25 - run} for run in range(4)]
    paths = [tmp_path / f"{run}.json" for run in range(4)]
    for path, run in zip(paths, runs):
        path.write_text(json.dumps(run))
    keywords = {"machines": 2, "names": ["a", "c", "new"], "replications": 500}
    results = [hsched.estimate(history=given, **keywords) for given in (paths, runs, pd.DataFrame(runs))]
    assert results[0] == results[1] == results[2]


def test_shards_and_reports_are_written(tmp_path):
    hsched.plan({"a": 9, "b": 9}, machine_cost=1, shards=tmp_path / "shards", report=tmp_path / "plan.html")
    assert sorted(path.read_text() for path in (tmp_path / "shards").glob("*.txt")) == ["a\n", "b\n"]
    assert "Get 2 machines" in (tmp_path / "plan.html").read_text()


def test_remarks_are_warnings_at_the_callers_line():
    with pytest.warns(hsched.HschedWarning, match="variance") as caught:
        hsched.estimate(dist="pareto:1.5,1", jobs=5, machines=2, machine_cost=1, replications=100)
    assert caught[0].filename == __file__
    with pytest.warns(hsched.HschedNote, match="machine-cost"):
        hsched.estimate(dist="const:1", jobs=5, machines=2)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"times": [1, -2]}, "index 1"),
        ({"times": {"slow": float("nan")}}, "slow"),
        ({"times": [1, "x"]}, "real numbers"),
        ({"times": [1j]}, "real numbers"),
        ({"times": "missing.csv"}, "missing.csv"),
        ({"times": [1], "machine_cots": 1}, "machine-cost"),
        ({"times": [1], "threads": 0}, "threads"),
        ({"times": [1], "report": "times.csv"}, "html"),
        ({"dist": "exp:1", "jobs": 10**40}, "jobs"),
        ({"times": [5], "deadline": 1}, "deadline"),
    ],
)
def test_bad_input_is_a_value_error(keywords, words):
    with pytest.raises(ValueError, match=words):
        hsched.plan(**keywords)


def machines(_):
    return hsched.plan([9, 6, 11, 11], machine_cost=5).recommended.machines


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_can_plan():
    assert machines(0) == 2
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(machines, [0]).get(60) == [2]


def test_slurm_jobs_call_the_command_and_not_the_interpreter(tmp_path):
    grid = tmp_path / "grid.toml"
    grid.write_text('[[experiment]]\ndist = "exp:1"\njobs = 5\nmachines = 2\n')
    assert str(COMMAND) in command("batch", grid, "--out", tmp_path / "out", "--slurm", "1", "--print-script")


def test_a_price_list_is_narrowed_by_keywords(tmp_path):
    prices = tmp_path / "list.csv"
    prices.write_text('name,place,os,list,spot\na,"Ashburn, VA",linux,3.6,1\na,Oslo,linux,7.2,2\n')
    filters = [
        "place=Ash*",
        ["place=Ashburn, VA", "os=linux"],
        {"place": ["Ashburn, VA", "Rome"], "os": "linux"},
    ]
    for where in filters:
        result = hsched.estimate(
            [1000.0], prices=prices, fleet="a", price_column="list", price_per="h", where=where
        )
        assert result.bill.mean == pytest.approx(1.0)


def test_shards_outlive_a_deadline_that_no_fleet_meets(tmp_path):
    with pytest.warns(hsched.HschedWarning, match="deadline"):
        hsched.plan({"a": 9, "b": 9}, deadline=1, shards=tmp_path)
    assert sorted(path.read_text() for path in tmp_path.glob("*.txt")) == ["a\n", "b\n"]


def test_ones_own_stages_take_the_place_of_the_papers():
    # On two machines these take 7 by LPT, and 6 at best.
    result = hsched.compare([3, 3, 2, 2, 2], machine_cost=3, machines=2, rule="lpt")
    assert result.ratio_interval.low == result.ratio_interval.high == pytest.approx(13 / 12)
    assert result.guarantee is None


def test_a_result_keeps_its_doubts_and_origin(tmp_path: Path) -> None:
    path = tmp_path / "guess.csv"
    path.write_text("name,size\na,3\nb,4\n")
    with pytest.warns(hsched.HschedWarning) as told:
        result = hsched.schedule(path, machines=1)
    assert result.warnings == [str(one.message) for one in told if one.category is hsched.HschedWarning]
    assert result.provenance.inputs[0].sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    assert result.provenance.settings.machines == 1
    assert result == hsched.schedule({"a": 3, "b": 4}, machines=1) != hsched.schedule({"a": 3, "b": 5}, machines=1)

    rows = [hsched.estimate([[1, 2], [3, time]], machines=1, replications=20) for time in (4, 5)]
    assert "2 rows of times" in rows[0].notes[0]
    assert [a == b for a, b in zip(rows[0].provenance.inputs, rows[1].provenance.inputs)] == [True, False]
    assert not any(column.startswith(("notes", "provenance")) for column in rows[0].to_frame())


def test_weights_count_in_a_strict_request_and_in_its_provenance() -> None:
    result = hsched.estimate(scenarios=[[1, 1], [5, 5]], weights=[3, 1], machines=1, strict=True)
    assert result.makespan.mean == pytest.approx(4)
    assert [one.path for one in result.provenance.inputs] == ["<scenarios>", "<weights>"]
