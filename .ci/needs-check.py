"""Fails if plans for jobs with needs differ from brute force, or miss their targets on the real next day.

Usage: needs-check.py HSCHED SHARED_FOLDER
"""

import runpy
import sys
from pathlib import Path


def main(hsched: str, shared: Path) -> None:
    tool = runpy.run_path(str(shared / "tools/needs_check.py"))
    faults, days = tool["small"](hsched, 200, 1), tool["real_days"](hsched, shared)
    targets = {
        "no small problem has a fault": faults == 0,
        "at least 90% of next days are on time": days["on time"] >= 0.9,
        "the claim for them is within 6 points": abs(days["claimed"] - days["on time"]) <= 0.06,
        "the bill is at most 1.1 times the plain rule's": days["bill"] <= 1.1,
    }
    missed = [target for target, is_met in targets.items() if not is_met]
    if missed:
        sys.exit("Missed: " + "; ".join(missed))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
