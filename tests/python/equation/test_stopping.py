"""Solves that are stopped from outside: by Ctrl-C, by another thread, or by the end of a script."""

import subprocess
import sys
import threading

import pytest

import secondsheet as ss
from secondsheet import _core

# Each takes minutes or more, so that only a stop within a point ends it before the timeout.
ENDLESS = {
    "one point": "model.amplitude(0.001 + 8j, 0.3, c=c)",
    "two threads": "model.amplitude([[0.001 + 8j], [0.002 + 8j]], 0.3, c=c, threads=2)",
    "direct": "quick.vertex(0.5j, c=c, method='direct', radial_nodes=99, angular_nodes=24)",
}
PREAMBLE = """
import numpy, signal, threading, time, secondsheet as ss
model, quick, c = ss.Model(beta=0.02), ss.Model(beta=4, c=3), numpy.linspace(1, 2, 9999)
"""


def python(code):
    done = subprocess.run(
        [sys.executable, "-c", PREAMBLE + code], capture_output=True, text=True, timeout=60
    )
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("case", ENDLESS)
def test_ctrl_c_stops_within_a_point(case):
    code = f"""
signal.signal(signal.SIGINT, signal.default_int_handler)
before = complex(quick.vertex(0.5j))
try:
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    {ENDLESS[case]}
except KeyboardInterrupt:
    print(complex(quick.vertex(0.5j)) == before)
"""
    assert python(code) == (0, "True\n", "")


def test_a_flag_stops_only_the_threads_that_watch_it():
    flag, outcome = _core.StopFlag(), []

    def solve():
        _core.watch(flag)
        try:
            ss.Model(beta=0.02, c=1).amplitude(0.001 + 8j, 0.3)
        except _core.Stopped:
            outcome.append("stopped")

    thread = threading.Thread(target=solve, daemon=True)
    thread.start()
    thread.join(0.2)
    flag.set()
    thread.join(60)
    assert outcome == ["stopped"]
    assert ss.Model(beta=4, c=3).vertex(0.5j).converged


def test_a_script_may_end_while_daemon_threads_solve():
    code = f"""
from secondsheet import geometry, propagators
cuts = [geometry.Cut(centre=0.2 + 1.2j, mass=1)]
calls = [
    lambda: quick.vertex(0.5j),
    lambda: quick.vertex(numpy.full(3000, 1.2j), threads=2),
    lambda: geometry.find_path(cuts),
    lambda: propagators.solve(beta=4, c=1).mass_squared(1.0),
    lambda: {ENDLESS["one point"]},
]
def repeat(call):
    while True:
        call()
for call in calls:
    threading.Thread(target=repeat, args=[call], daemon=True).start()
class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
lingering = SlowExit()
time.sleep(0.5)
"""
    assert python(code) == (0, "", "")
