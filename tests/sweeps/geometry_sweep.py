"""Paths for seeded random points, against the paper's accessibility conditions.

Usage: python tests/sweeps/geometry_sweep.py [POINTS]
"""

import sys
from collections import Counter

import numpy as np

from secondsheet import InaccessibleError, geometry


def paper_calls_accessible(sqrt_t, beta):
    """The appendix's two conditions, as printed."""
    a, b = sqrt_t.real, sqrt_t.imag
    p = np.sqrt(-1 - sqrt_t**2)
    c, d = p.real, -p.imag
    g = b * c + 3 * a * d
    if b < 1 and d < beta:
        return True
    if a < c:
        return beta > (g - np.sqrt(g * g - 8 * a * a * (c * c + d * d))) / (2 * a)
    return beta > np.sqrt(2 * c * (a * a + (1 - b) ** 2) / (c * (1 - b) + a * d))


def passes(make, cuts):
    try:
        return "valid" if geometry.validate(make(), cuts) else "INVALID"
    except InaccessibleError:
        return "refused"


def outcome(sqrt_t, beta):
    """The paper's verdict, the region, and what the paper's path and the finder give."""
    cuts = geometry.paper_cuts(sqrt_t, beta)
    return (
        bool(paper_calls_accessible(sqrt_t, beta)),
        geometry.classify(sqrt_t, beta).region,
        passes(lambda: geometry.paper_path(sqrt_t, beta), cuts),
        passes(lambda: geometry.find_path(cuts), cuts),
    )


def sweep(points):
    rng = np.random.default_rng(0)
    betas = 10 ** rng.uniform(-1, 1, points)
    energies = rng.uniform(0, 3, points) + 1j * rng.uniform(0, 3, points)
    return Counter(map(outcome, energies, betas))


if __name__ == "__main__":
    print("accessible by the paper, region, paper's path, finder: points")
    for key, count in sorted(sweep(int(sys.argv[1]) if sys.argv[1:] else 100_000).items()):
        print(*key, count, sep="\t")
