#!/usr/bin/env python3
"""Times the Numba simulator of `needs_check.py` on a queue of jobs with needs.

Usage: queue_baseline.py NEEDS_CHECK.py CASE.json   (the case has that simulator's `jobs` and `machines`)
Prints JSON. The seconds are the least of three, and leave out compilation.
"""
import json
import runpy
import sys
import timeit
from pathlib import Path

import numpy as np

queue = runpy.run_path(sys.argv[1])["queue"]
case = json.loads(Path(sys.argv[2]).read_text())
jobs, machines = (np.array(case[name], float) for name in ("jobs", "machines"))
makespan = queue(jobs, machines)[1].max()
print(json.dumps({"makespan": makespan, "seconds": min(timeit.repeat(lambda: queue(jobs, machines), number=1, repeat=3))}))
