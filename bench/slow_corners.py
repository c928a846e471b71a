"""Ordinary tasks that are hard for the solver, each on one thread.

Usage: python bench/slow_corners.py [OTHER_PYTHON] [--only TEXT]

With another Python that has another release installed, each task is also timed there.
"""

import argparse
import json
import subprocess
import sys
import time
import warnings
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

import secondsheet as ss
from secondsheet import qcd


def search(model, **where):
    poles = model.poles(threads=1, **where)
    return f"{len(poles)} poles, {len(poles.excluded)} parts left out", poles


def roots_by_hand():
    model = ss.Model(beta=0.01, c=0.5)

    def miss(y, state):
        return model.inverse_eigenvalues(1j * y, state + 1, threads=1).value[state].real - 0.5

    count = int(np.sum(model.inverse_eigenvalues(1j, 12, threads=1).value.real < 0.5))
    return f"{len([brentq(miss, 0, 1, args=(state,)) for state in range(count)])} roots", None


def trajectory():
    model = ss.Model(beta=1, c=25)
    pole = model.poles(l=2, threads=1)[0]
    start = time.perf_counter()
    (moved,) = model.trajectory(pole, c=[5], threads=1)
    return f"{moved and moved.kind}", time.perf_counter() - start


def phase(beta, c, k, rtol):
    found = ss.Model(beta=beta, c=c).phase_shift(k, rtol=rtol, threads=1)
    return f"{found}", None


def wave_function():
    k4, k = np.meshgrid(np.linspace(-2, 2, 50), np.linspace(0.01, 2, 50))
    psi = ss.Model(beta=0.5).bethe_salpeter_amplitude(0.9j, threads=1)
    found = psi(k4**2 + k**2, k4 / np.hypot(k4, k))
    return f"{found.converged.mean():.0%} converged", None


def nucleons():
    return ss.load_model(Path(__file__).parents[1] / "examples" / "nucleons_isospin_0.toml")


def nucleon_phases(energies):
    found = nucleons().phase_shift(lab_energy=energies, wave="3S1", rtol=1e-3, threads=1)
    return f"{found[-1]}", None


def two_channels():
    rho = ss.Exchange(mass=775, c=[[0.5, 0], [0, 1.15]])
    k_star = ss.Exchange(mass=892, c=[[0, 0.25], [0.25, 0]])
    return ss.CoupledChannels([(1193, 138), (939, 496)], [rho, k_star], units="MeV")


def pion():
    quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
    return qcd.Meson(quark, quark, "0-+")


def phases_of_function():
    kernel = ss.Kernel(lambda s: np.exp(-s / 4) / (s + 1), c=1, singularities=[-1])
    return (
        f"{ss.Model(exchanges=[kernel]).phase_shift(np.linspace(0.05, 1, 20), threads=1)[-1]}",
        None,
    )


def positronium():
    photon = ss.Exchange(beta=1e-4, c=1 / 137.036 / (4 * np.pi), coupling="vector")
    return ss.Fermions([photon], antiparticle=True)


def complex_quark():
    quark, rng = qcd.Quark(qcd.MarisTandy(), 0.0037), np.random.default_rng(0)
    found = quark.A((rng.uniform(0, 2, 5000) + 1j * rng.uniform(-0.45, 0.45, 5000)) ** 2, threads=1)
    return f"{found.converged.mean():.0%} converged", None


PION_NUCLEON = {"masses": (139.6, 938.3), "exchanges": [ss.Exchange(mass=500, c=3)]}
TASKS = {
    "poles, beta 0.5": lambda: search(ss.Model(beta=0.5, c=0.8)),
    "poles, beta 0.05": lambda: search(ss.Model(beta=0.05, c=0.2)),
    "poles, pion and nucleon": lambda: search(ss.Model(**PION_NUCLEON)),
    "bound states, beta 0.01": lambda: search(
        ss.Model(beta=0.01, c=0.5), sheet=1, window=((0, 0), (0, 1))
    ),
    "the same by brentq": roots_by_hand,
    "trajectory": trajectory,
    **{
        f"phase, beta 0.5, k {k}": lambda k=k: phase(0.5, 1.2 / np.pi, k, 1e-6) for k in (1, 1.5, 2)
    },
    **{f"phase, beta 0.15, k {k}": lambda k=k: phase(0.15, 0.15, k, 1e-6) for k in (1, 2)},
    "phase, beta 0.15, k 2 at 1e-4": lambda: phase(0.15, 0.15, 2, 1e-4),
    "wave function": wave_function,
    "nucleons, ten phases": lambda: nucleon_phases([1, 5, 10, 25, 50, 100, 150, 200, 250, 280]),
    "nucleons, 300 MeV": lambda: nucleon_phases([300]),
    "nucleons, poles": lambda: search(nucleons(), wave="3S1", rtol=1e-6),
    "poles, two channels": lambda: search(two_channels(), rtol=1e-6),
    "poles, pion": lambda: search(pion(), rtol=1e-5),
    "phases of a function": phases_of_function,
    "positronium, one eigenvalue": lambda: (
        f"{positronium().inverse_eigenvalues(0.9999933j, threads=1)}",
        None,
    ),
    "positronium, poles": lambda: search(positronium(), sheet=1),
    "quark at 5,000 complex momenta": complex_quark,
}


def measure(name):
    """The time, and a summary of the result."""
    warnings.simplefilter("ignore", ss.AccuracyWarning)
    start = time.perf_counter()
    summary, more = TASKS[name]()
    seconds = more if isinstance(more, float) else time.perf_counter() - start
    if getattr(more, "searched", None) is not None:
        summary += f", {more.searched:.1%} searched"
    return seconds, summary


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", nargs="?")
    parser.add_argument("--only", default="")
    parser.add_argument("--task", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.task:
        json.dump(measure(arguments.task), sys.stdout)
        return
    for name in (name for name in TASKS if arguments.only in name):
        seconds, summary = measure(name)
        line = f"{name}: {seconds:.3f} s, {summary}"
        if arguments.other:
            command = [arguments.other, __file__, "--task", name]
            theirs, summary = json.loads(subprocess.check_output(command))
            line += f"; the other takes {theirs / seconds:.1f} times as long, {summary}"
        print(line, flush=True)


if __name__ == "__main__":
    main()
