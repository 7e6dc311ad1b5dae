"""A function as the second stage."""

import signal
import threading
import time

import hsched
import numpy as np
import pytest

PROBLEM = {"dist": "exp:10", "jobs": 12, "machine_cost": 3}


def first_free(times, speeds):
    ends, slots = np.zeros(len(speeds)), []
    for one in times:
        slots.append(int(ends.argmin()))
        ends[slots[-1]] += one / speeds[slots[-1]]
    return slots


def test_a_copy_of_list_scheduling_costs_the_same_on_the_same_scenarios():
    flags = {**PROBLEM, "machines": 3, "replications": 300}
    own, built_in = hsched.estimate(**flags, rule=first_free), hsched.estimate(**flags, rule="list")
    assert own.rule == "first_free" and "first_free" in str(own)
    assert own.cost.mean == pytest.approx(built_in.cost.mean, rel=1e-12)


def test_compare_enumerates_every_order_of_the_jobs():
    flags = {"dist": "discrete:1=0.7,6=0.3", "jobs": 6, "machine_cost": 1}
    own, papers = hsched.compare(**flags, rule=first_free), hsched.compare(**flags)
    assert own.method == "enumeration" and own.ratio == pytest.approx(papers.ratio) and own.ratio > 1.01


def test_a_rule_that_is_good_on_five_machines_alone_gets_five(tmp_path):
    def five(times, speeds):
        return np.arange(len(times)) % (5 if len(speeds) == 5 else 1)

    plan = hsched.plan(dist="exp:10", jobs=60, machine_cost=1, rule=five, report=tmp_path / "plan.html")
    assert plan.recommended.machines == 5 and "five" in (tmp_path / "plan.html").read_text()


def test_it_sees_each_slots_speed():
    plan = hsched.estimate(times=[4, 8], speeds=[1, 4], rule=lambda times, speeds: [speeds.argmax()] * len(times))
    assert plan.makespan.mean == 3


@pytest.mark.parametrize("answer", [None, 0, [0], [0, 2], [0, -1], [0, 0.5], [0, np.nan], ["0", "1"], [[0], [1, 1]]])
def test_an_answer_that_is_no_assignment_is_a_value_error(answer):
    with pytest.raises(ValueError, match="slot from 0 to 1 for each of the 2 jobs"):
        hsched.estimate(times=[1, 2], machines=2, rule=lambda times, speeds: answer)


@pytest.mark.parametrize("ask", [hsched.plan, hsched.estimate, hsched.compare])
def test_its_own_exception_passes_through(ask):
    error = KeyError("mine")

    def broken(times, speeds):
        raise error

    with pytest.raises(KeyError) as raised:
        ask(**PROBLEM, rule=broken)
    assert raised.value is error


def test_a_slow_rule_shows_progress_and_can_be_interrupted(capsys, monkeypatch):
    monkeypatch.setattr(hsched._rules, "QUIET_SECONDS", 0)
    started = threading.Event()

    def slow(times, speeds):
        started.set()
        time.sleep(3600)

    main = threading.get_ident()
    threading.Thread(target=lambda: started.wait() and signal.pthread_kill(main, signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        hsched.plan(**PROBLEM, rule=slow)
    assert "schedules by slow" in capsys.readouterr().err


def test_makespans_gives_the_assignment_behind_each():
    times = hsched.scenarios(dist="exp:1", jobs=7, count=50)
    found = hsched.makespans(times, speeds=[1, 2, 2])
    ends = [(times * (found.assignment == slot)).sum(axis=1) / speed for slot, speed in enumerate([1, 2, 2])]
    assert np.allclose(np.max(ends, axis=0), found.makespan)
