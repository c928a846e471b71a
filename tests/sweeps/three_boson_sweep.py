"""Random points of three bosons, for tests/sweeps/accuracy_sweep.py."""

from functools import partial

import numpy as np

import secondsheet as ss


def compare(rng, rtol=None):
    three = ss.ThreeBosons(inverse_a=rng.choice([-1, 0.6]) * 10 ** rng.uniform(-2.5, 0))
    sheet, rtol = int(rng.choice([1, 1, 2])), rtol or 10 ** rng.uniform(-9, -3)
    turn = np.exp(-1j * rng.choice([0, np.pi, rng.uniform(0, 1), rng.uniform(0, np.pi)]))
    if three.dimer_mass and rng.random() < 0.5:
        mass = three.threshold + (3 - three.threshold) * rng.uniform() ** 2 * turn
        solve = partial(three.partial_wave, 0.5j * mass, sheet=sheet)
    else:
        mass = three.threshold + 10 ** rng.uniform(-6, 0.8) * turn
        mass = complex(abs(mass.real), round(mass.imag, 14))
        count = int(rng.integers(1, 4))
        solve = partial(three.inverse_eigenvalues, 0.5j * mass, count, sheet=sheet)
    return solve(rtol=rtol), solve(rtol=max(1e-3 * rtol, 1e-12)), rtol, False
