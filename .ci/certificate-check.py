#!/usr/bin/env python3
"""Fails unless public, random and recorded instances get certificates that pass two checkers.

Usage: certificate-check.py HSCHED SHARED_FOLDER
"""

import csv
import json
import random
import resource
import runpy
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

MOST_SECONDS = 5
TOLERANCE = Fraction(1, 10**9)


@dataclass
class Case:
    flags: list[str]
    # What the certificate must state, where that is known without hsched.
    times: list[str] | None = None
    speeds: list[str] | None = None
    optimum: str = ""
    gap: Fraction = Fraction(0)


def public(shared: Path) -> Iterator[Case]:
    for row in csv.DictReader((shared / "pcmax/index.tsv").read_text().splitlines(), delimiter="\t"):
        file = shared / "pcmax" / row["file"]
        _, _, jobs, machines, *times = file.read_text().split()
        yield Case([str(file)], times[: int(jobs)], ["1"] * int(machines), row["optimum"])


def drawn(scratch: Path, decimals: int, count: int, gap: Fraction) -> Iterator[Case]:
    rng, file = random.Random(decimals), scratch / "times.txt"
    for index in range(count):
        jobs, machines = rng.choice([9, 16, 20, 24, 24, 24]), 2 + index % 5
        draws = (rng.expovariate(1) if index % 3 else rng.random() for _ in range(jobs))
        times = [repr(round(draw, decimals)) for draw in draws]
        speeds = [f"{rng.uniform(1, 3):.2f}" if index % 2 else "1" for _ in range(machines)]
        file.write_text("\n".join(times))
        yield Case([str(file), "--speeds", ",".join(speeds)], times, speeds, gap=gap)


def recorded(shared: Path) -> Iterator[Case]:
    for name in ["sbi.test_durations", "pgmpy.test_durations", "raxml-webserver-seconds.txt"]:
        for machines in [3, 16, 64]:
            yield Case([str(shared / "workloads" / name), "--machines", str(machines)], gap=TOLERANCE)


def run(*arguments: str) -> tuple[Any, float]:
    """The command's JSON, and its CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([*arguments, "--json"], capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        sys.exit(f"{' '.join(arguments)}: {done.stderr}")
    return json.loads(done.stdout), after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def check(title: str, cases: Iterator[Case], binary: str, shared: Path, file: Path) -> None:
    checked = runpy.run_path(str(shared / "tools/check_certificate.py"))["checked"]
    costs = []
    for case in cases:
        _, making = run(binary, "schedule", *case.flags, "--certificate", str(file))
        ours, checking = run(binary, "verify", str(file))
        certificate = json.loads(file.read_text())
        low, high = checked(certificate)
        faults = {
            "the checkers differ": ours["certificates"]
            != [{"lower_bound": float(low), "makespan": float(high), "optimal": low == high}],
            f"it proves only {low} of {high}": low < high * (1 - case.gap),
            f"the optimum is {case.optimum}": case.optimum and high != Fraction(case.optimum),
            f"it took {making:.1f} s": making > MOST_SECONDS,
            "it is about other numbers": any(
                given and [*map(Fraction, given)] != [*map(Fraction, certificate[field])]
                for field, given in [("times", case.times), ("speeds", case.speeds)]
            ),
        }
        if any(faults.values()):
            sys.exit(f"{title}, {case}: " + "; ".join(fault for fault, found in faults.items() if found))
        costs.append((1e3 * making, 1e3 * checking, file.stat().st_size / 1e3))
    spreads = (f"{statistics.median(cost):.1f} and {max(cost):.0f}" for cost in zip(*costs))
    print("{} {} are certified. Median and worst: {} ms to solve and make, {} ms to check, {} kB.".format(len(costs), title, *spreads))


def main(binary: str, shared: Path, scratch: Path) -> None:
    for title, cases in [
        ("public instances", public(shared)),
        ("random ones with six decimals", drawn(scratch, 6, 120, Fraction(0))),
        ("random ones that the solver rounds", drawn(scratch, 20, 30, TOLERANCE)),
        ("recorded workloads", recorded(shared)),
    ]:
        check(title, cases, binary, shared, scratch / "proof.json")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1], Path(sys.argv[2]), Path(folder))
