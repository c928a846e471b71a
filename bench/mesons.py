"""The time from nothing to a meson's mass and decay constant, on one thread, quark included.

Usage: python bench/mesons.py [--peer "COMMAND {jpc}"]

The peer is any program for the same Maris-Tandy model. It is run once for each meson, with {jpc}
replaced by 0-+ or 1--, and the last lines of its output are shown.
"""

import argparse
import os
import shlex
import statistics
import subprocess
import time
import warnings
from functools import partial

from secondsheet import qcd

CONTINUED = [("0-+", [1], 0.0037), ("2++", [0, 1], 0.0037), ("2+", [0], 0.085)]
"""The wave, its states in turn, and the mass of the light quark's partner."""


def solve(jpc, rtol, quark_mass=0.0037):
    quark = qcd.Quark(qcd.MarisTandy(width=0.4, scale=0.72), mass=quark_mass)
    meson = qcd.Meson(quark, quark, jpc)
    return meson.mass(rtol=rtol, threads=1), meson.decay_constant(rtol=rtol, threads=1)


def timed(work, repeats):
    """The median time, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def run_peer(command, jpc):
    words = [word.replace("{jpc}", jpc) for word in shlex.split(command)]
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    return subprocess.run(words, env=environment, capture_output=True, text=True, check=True).stdout


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", help="a command to time side by side")
    peer = parser.parse_args().peer
    for jpc in "0-+", "1--":
        own, (mass, decay) = timed(lambda jpc=jpc: solve(jpc, 1e-5), 5)
        print(f"{jpc} at 1e-5: {own:.3f} s, M = {mass}, f = {decay}")
        if peer:
            other, output = timed(lambda jpc=jpc: run_peer(peer, jpc), 1)
            print(
                f"  peer: {other:.1f} s, {other / own:.0f} times as long;", output.splitlines()[-4:]
            )
        for rtol, quark_mass in (1e-8, 0.0037), (1e-5, 3.7), (1e-8, 3.7):
            other, _ = timed(lambda given=(jpc, rtol, quark_mass): solve(*given), 1)
            print(f"  quarks of {quark_mass} GeV at {rtol:g}: {other / own:.1f} times as long")
    rho, _ = timed(lambda: solve("1--", 1e-4), 5)
    print(f"the rho at 1e-4: {rho:.3f} s")
    for number, (jpc, states, second) in enumerate(CONTINUED):
        # Another mass each time, so that no samples are shared.
        force, shift = qcd.MarisTandy(), 1e-9 * number
        quarks = [qcd.Quark(force, mass + shift) for mass in (0.0037, second)]
        meson = qcd.Meson(*quarks, jpc)
        for state in states:
            with warnings.catch_warnings(action="ignore"):
                own, mass = timed(
                    partial(meson.complex_mass, state, rtol=1e-4, threads=1, on_error="nan"), 1
                )
            print(f"  {jpc} state {state}: {mass}, {own / rho:.1f} times as long")


if __name__ == "__main__":
    main()
