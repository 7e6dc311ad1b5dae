#!/usr/bin/env python3
"""Fails if plans from the hard price lists fall behind their rivals, leave wide gaps, or overrun their budget.

Usage: fleet-check.py HSCHED SHARED_FOLDER
"""

import json
import resource
import runpy
import subprocess
import sys
from pathlib import Path

MOST = {
    "refused": 0,
    "false gaps": 0,
    "regrets over 1%": 0,
    "median rule_gap": 0.015,
    "worst rule_gap under lpt or optimal": 0.05,
    "worst rule_gap": 0.15,
    "median deadline gap": 0.05,
}

# Tiny problems with very many fleets, where work that is not metered would show.
TINY = [
    "--history fifty-jobs.txt --runs-by week --catalog catalog.csv",
    "--scenarios two-rows.csv --prices five-types.csv --price-per s --rule lpt --delay-cost 1",
]
MOST_OVER_THE_HARD_PLANS = 2


def seconds(binary: str, flags: str, folder: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    subprocess.run([Path(binary).resolve(), "plan", *flags.split()], cwd=folder, capture_output=True, check=True)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def main(binary: str, shared: Path) -> None:
    report = runpy.run_path(str(shared / "tools" / "fleet_check.py"))["report"]
    scores = report(binary, json.loads((shared / "hard" / "fleets.json").read_text()))
    faults = [f"{name} is {scores[name]:.3g}, above {most}" for name, most in MOST.items() if scores[name] > most]
    for flags in TINY:
        ratio = seconds(binary, flags, shared / "hard" / "overruns") / scores["worst seconds"]
        print(f"{ratio:.2f} times the slowest of those: {flags}")
        faults += [f"plan {flags} overruns its budget"] * (ratio > MOST_OVER_THE_HARD_PLANS)
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
