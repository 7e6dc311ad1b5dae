"""Tables and durations in memory, against their files and against brute force."""

import datetime
import sys
from pathlib import Path

import hsched
import numpy as np
import pandas as pd
import pytest
from test_arrays import brute_force

DATA = Path(__file__).parents[2] / "data"
SECOND = datetime.timedelta(seconds=1)
ROWS = [[10, 10, 10, 10], [1, 2.5, 1], [7], []]
WEIGHTS = [1, 4, 2, 1]
pytestmark = pytest.mark.filterwarnings("ignore::hsched.HschedNote")


def padded(filler):
    return [row + [filler] * (4 - len(row)) for row in ROWS]


def best_cost(weights):
    makespans = [brute_force(np.array(padded(0)), [1] * machines) for machines in range(1, 5)]
    return min(machines + 1 + np.average(ends, weights=weights) for machines, ends in enumerate(makespans))


@pytest.mark.parametrize("weights", [None, WEIGHTS])
@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        padded(None),
        np.array(padded(np.nan), dtype="f4"),
        np.ma.masked_equal(padded(-1), -1),
        [[time * SECOND for time in row] for row in ROWS],
        (np.array(padded(0)) * 1e9).astype("m8[ns]"),
        [dict(zip("abcd", row)) for row in ROWS],
        pd.DataFrame(padded(None)),
        pd.DataFrame(padded(None), columns=["a,b", "é", 'c "d"', "e;f"]).convert_dtypes(),
        pd.DataFrame(padded(None)).apply(pd.to_timedelta, unit="s"),
    ],
)
def test_scenarios_come_in_any_container(table, weights):
    cost = hsched.plan(scenarios=table, weights=weights, machine_cost=1).recommended.cost
    assert cost.mean == pytest.approx(best_cost(weights), abs=1e-9 + 4 * cost.std_error)


def test_weights_are_a_list_a_column_or_a_series(tmp_path):
    frame = pd.DataFrame(padded(0), index=list("wxyz"), columns=list("abcd"))
    frame.to_csv(tmp_path / "table.csv", index=False)
    for keywords in (
        {"scenarios": tmp_path / "table.csv", "weights": np.array(WEIGHTS)},
        {"scenarios": frame.assign(weight=WEIGHTS)},
        {"scenarios": frame, "weights": pd.Series(WEIGHTS, index=frame.index)[::-1]},
    ):
        assert hsched.compare(**keywords, machine_cost=1).optimum.cost.mean == pytest.approx(best_cost(WEIGHTS))


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"scenarios": [1, 2]}, "a row of times"),
        ({"scenarios": []}, "a row of times"),
        ({"scenarios": [[1, 2], [3, -4]]}, "job 2"),
        ({"scenarios": [[1, 2], [3, "slow"]]}, "slow"),
        ({"scenarios": [[1, np.inf]]}, "job 2"),
        ({"scenarios": ROWS, "weights": [1, 2]}, "4 rows"),
        ({"scenarios": ROWS, "weights": [1, -2, 1, 1]}, r"weights\[1\]"),
        ({"scenarios": ROWS, "weights": [0] * 4}, "weight"),
        ({"scenarios": [{"a": 1, "weight": 2}], "weights": [1]}, "weights"),
        ({"times": [1], "weights": [1]}, "scenarios"),
        ({"times": [SECOND], "unit": "ms"}, "own unit"),
        ({"times": [np.timedelta64(1, "Y")]}, "durations"),
        ({"times": [1], "catalog": [1, 2]}, "dict"),
        ({"times": [1], "catalog": [{"name": "a", "cost": 1, "speed": -1}]}, "speed"),
    ],
)
def test_a_bad_table_is_a_value_error(keywords, words):
    with pytest.raises(ValueError, match=words):
        hsched.plan(**keywords)


@pytest.mark.parametrize(("keyword", "file"), [("catalog", "machines.csv"), ("prices", "prices.csv")])
def test_machines_in_memory_are_those_of_their_file(keyword, file):
    frame = pd.read_csv(DATA / file)
    by_name = frame.set_index(frame.columns[0])
    tables = [DATA / file, frame, frame.to_dict("records"), by_name, by_name.rename_axis(None)]
    plans = [hsched.plan([90, 60, 110, 110], **{keyword: table}) for table in tables]
    assert all(plan == plans[0] for plan in plans)


def test_options_for_files_leave_a_table_in_memory_alone():
    catalog = [{"name": "é", "cost": 1.125, "speed": 2, "count": 2}, {"name": "b", "cost": 1e-05, "speed": 1}]
    for options in ({}, {"decimal": "comma"}, {"encoding": "windows-1252"}):
        result = hsched.estimate([4], catalog=pd.DataFrame(catalog), fleet=["é", "é", "b"], **options)
        assert result.cost.mean == pytest.approx(2.25 + 1e-05 + 2)


@pytest.mark.parametrize(
    "times",
    [
        [90 * SECOND, 1.5 * SECOND],
        [np.timedelta64(90, "s"), 1.5],
        [90, np.timedelta64(1500, "ms")],
        {"a": pd.Timedelta("90s"), "b": 1.5 * SECOND},
        pd.to_timedelta([90, 1.5], unit="s"),
        pd.Series([90 * SECOND, 1.5 * SECOND]),
        pd.DataFrame({"time": [90 * SECOND, 1.5 * SECOND]}),
    ],
)
def test_durations_are_seconds(times):
    assert [job.time for job in hsched.schedule(times, machines=2).jobs] == [90, 1.5]


@pytest.mark.parametrize("minute", [60 * SECOND, np.timedelta64(1, "m"), pd.Timedelta(minutes=1)])
def test_settings_runs_and_arrays_take_durations(minute):
    def ask(unit):
        runs = [{"a": unit * run, "b": unit} for run in (1, 2, 3)]
        return hsched.estimate(history=runs, machines=2, startup=unit, deadline=unit * 4, replications=100)

    assert ask(minute).cost == ask(60).cost
    assert ask(minute).on_time == ask(60).on_time
    assert hsched.makespans([[minute, minute * 2]], machines=1).makespan.tolist() == [180]


def test_a_column_is_its_series_and_rows_get_a_note():
    series = pd.Series([9, 6, 11], index=list("abc"))
    assert hsched.schedule(series.to_frame(), machines=2) == hsched.schedule(series, machines=2)
    with pytest.warns(hsched.HschedNote, match="scenarios="):
        result = hsched.estimate(np.array([[1, 2], [3, 4]]), machines=1)
    assert result == hsched.estimate([[1, 2], [3, 4]], machines=1)


def test_frames_hold_the_main_table():
    plan = hsched.plan([9, 6, 11, 11], machine_cost=5)
    assert plan.to_frame().set_index("machines").cost_mean[2] == 30
    assert hsched.plan([9, 6, 11, 11]).to_frame().set_index("machines").makespan_mean[1] == 37
    assert hsched.compare([9, 6, 11, 11], machine_cost=5).to_frame().cost_mean.min() == 30
    assert hsched.estimate([9, 6], machines=1).to_frame().makespan_mean.tolist() == [15]
    assert hsched.schedule({"a": 9, "b": 6}, machines=2).to_frame().set_index("name").time["b"] == 6
    runs = hsched.backtest(sorted((DATA / "test-runs").iterdir()), machines=2, window=9, replications=100)
    assert runs.to_frame().percentiles_p90.tolist() == [run.percentiles.p90 for run in runs.runs]


def test_only_frames_need_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = hsched.plan(scenarios=[[2, None], [SECOND]], catalog=[{"name": "a", "cost": 1, "speed": 1}])
    assert result.recommended.cost.mean == 2.5
    with pytest.raises(ImportError, match="needs pandas"):
        result.to_frame()


def test_likely_slips_are_named():
    with pytest.warns(hsched.HschedWarning, match="'probability' is scheduled as a job"):
        hsched.makespans(pd.DataFrame({"a": [1, 2], "probability": [0.5, 0.5]}), machines=1)
    with pytest.raises(ValueError, match="column of times alone"):
        hsched.compare(pd.DataFrame({"task": ["a", "b"], "seconds": [1, 2]}), jobs=3, machine_cost=1)
    with pytest.raises(ValueError, match="write _ for -"):
        hsched.plan([1, 2], machinecost=1)


JOBS = pd.DataFrame({"job": list("abc"), "seconds": [60, 600, 6000], "cpus": [1, 4, 8], "memory_gib": [0.5, 2, None]})


@pytest.mark.parametrize("kept, times", [("cpus>=4", [600, 6000]), ("memory<1G", [60, 6000]), ({"job": ["a"]}, [60])])
def test_a_frame_with_needs_has_a_job_in_each_row(kept, times):
    with pytest.warns(hsched.HschedNote, match="left out"):
        schedule = hsched.schedule(JOBS, machines=8, rule="list", jobs_where=kept)
    assert [job.time for job in schedule.jobs] == times


def test_a_frame_of_numbers_is_of_jobs_only_if_it_has_times_and_needs():
    with pytest.warns(hsched.HschedNote, match='slots from "cpus", memory from "memory_gib"'):
        schedule = hsched.schedule(JOBS.drop(columns="job"), machines=8, rule="list")
    assert [job.time for job in schedule.jobs] == [60, 600, 6000]
    runs = pd.DataFrame({"memory": [1.0, 1.0], "parser": [3.0, 3.0]})
    assert hsched.estimate(runs, machines=1).makespan.mean == 4
