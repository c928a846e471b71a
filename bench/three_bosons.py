"""One eigenvalue of three bosons, against the same formulation in NumPy.

Usage: OPENBLAS_NUM_THREADS=1 python bench/three_bosons.py

Each side has its cheapest setting that comes within 1e-6. The baseline gives no error.
"""

import itertools
import timeit

import shared_with_tests  # noqa: F401

# isort: split
import numpy as np
from numpy_three_bosons import baseline

import secondsheet as ss


def cheapest(solve, settings, exact):
    good = [own for own in settings if abs(solve(*own) / exact - 1) < 1e-6]
    return min(min(timeit.repeat(lambda own=own: solve(*own), number=1, repeat=3)) for own in good)


def compare(a, mass):
    def ours(rtol):
        return complex(ss.ThreeBosons(a).inverse_eigenvalues(0.5j * mass, rtol=rtol, threads=1))

    exact = ours(1e-10)
    own = cheapest(ours, [(1e-2,), (1e-3,), (1e-4,), (1e-6,)], exact)
    grids = itertools.product((6, 8, 10, 12), (6, 9, 12))
    theirs = cheapest(lambda *grid: baseline(a, mass, *grid), grids, exact)
    print(f"a {a}, M {mass}: {1e3 * own:.1f} ms; NumPy takes {theirs / own:.1f} times as long")


if __name__ == "__main__":
    for case in (-1.5, 2.6), (np.inf, 2.94), (5, 2.4):
        compare(*case)
