"""The paper's model here and in another installation, timed in turns on one thread.

Usage: python bench/against_release.py OTHER_PYTHON

OTHER_PYTHON is a command that starts a Python with the other release, such as old/.venv/bin/python.
"""

import shlex
import subprocess
import sys

import numpy as np

CASES = [
    f"model = ss.Model(beta={beta}, c=1); z = np.full({points}, {z}); model.{method}(z, threads=1)"
    for beta, points in ((4, 200), (0.5, 50), (0.15, 10))
    for z in ("0.99j", "0.02+1.05j", "1.05j")
    for method in ("partial_wave", "inverse_eigenvalues")
] + [
    "model = ss.Model(beta=4, c=3); [model.partial_wave(0.2+1.2j) for _ in range(100)]",
    "ss.Model(beta=4, c=3).partial_wave(0.2+1.2j, method='direct', rtol=1e-5)",
    "ss.Model(beta=4, c=8).poles(threads=1)",
    "ss.Model(beta=1, c=25).poles(l=2, threads=1)",
    "ss.Model(beta=4, c=8).phase_shift(np.linspace(0, 2, 100), threads=1)",
    "ss.Model(beta=4, c=8).phase_shift(0.5, threads=1)",
]
WORKER = """
import sys, time, numpy as np, secondsheet as ss
for line in sys.stdin:
    start = time.process_time()
    exec(line)
    print(time.process_time() - start, flush=True)
"""


def seconds(worker, case):
    print(case, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def main(other):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    workers = [
        subprocess.Popen([*python, "-c", WORKER], **pipes)
        for python in ([sys.executable], shlex.split(other))
    ]
    ratios = []
    for case in CASES:
        here, there = np.min([[seconds(worker, case) for worker in workers] for _ in range(9)], 0)
        ratios.append(here / there)
        print(f"{here / there:5.2f}  {1e3 * here:7.1f} ms  {case}")
    print(f"time here over there: {np.exp(np.mean(np.log(ratios))):.2f}, at most {max(ratios):.2f}")
    for worker in workers:
        worker.communicate()


if __name__ == "__main__":
    main(sys.argv[1])
