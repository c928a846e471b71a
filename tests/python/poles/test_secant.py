"""The root of a function that is known only within its error."""

import numpy as np
import pytest

from secondsheet._poles.secant import secant


@pytest.mark.parametrize("enough", [0, 1e-7, 1e-4])
def test_the_error_covers_the_root_whatever_the_solves_miss_by(enough):
    rng = np.random.default_rng(0)
    for _ in range(200):
        root, slope, bend = rng.normal(size=3) + 1j * rng.normal(size=3)

        def function(x, rtol, _, root=root, slope=slope, bend=bend):
            miss = rtol * rng.uniform() * np.exp(2j * np.pi * rng.uniform())
            return slope * (x - root) * np.exp(bend * (x - root)) + miss, rtol

        found, error = secant(function, root + 0.05 * rng.uniform(-1, 1), 0.3, 1e-10, None, enough)
        assert abs(found - root) <= error <= max(enough, 1e-9 / abs(slope))


def test_a_function_with_no_root_in_reach_gives_none():
    assert secant(lambda x, rtol, _: (x - 5, rtol), 0j, 1.0, 1e-10) is None
