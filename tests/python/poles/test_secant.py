"""The root of a function that is known only within its error."""

import numpy as np
import pytest

import secondsheet as ss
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


def test_a_solver_at_its_limit_is_not_asked_for_ever_more():
    asked = []

    def function(x, rtol, _):
        asked.append(rtol)
        return x - 0.3 + 5e-5 * np.sin(1e7 * x), max(rtol, 1e-4)

    found, error = secant(function, 0.31 + 0j, 1.0, 1e-12, None, 1e-5)
    assert abs(found - 0.3) <= error < 3e-4
    assert min(asked) > 1e-9


def test_a_guess_on_the_root_needs_no_tighter_solves():
    asked = []

    def function(x, rtol, _):
        asked.append(rtol)
        return (x - 0.3) * np.exp(5 * x), rtol

    found, error = secant(function, 0.3 + 0j, 1.0, 1e-12, None, 1e-5)
    assert abs(found - 0.3) <= error <= 1e-5
    assert min(asked) > 1e-6


def test_a_function_with_no_root_in_reach_gives_none():
    assert secant(lambda x, rtol, _: (x - 5, rtol), 0j, 1.0, 1e-10) is None


def channels(masses, beta, c):
    return ss.CoupledChannels(masses, [ss.Exchange(beta=beta, c=c)])


@pytest.mark.parametrize(
    ("model", "l", "rtol"),
    [
        (channels([(1, 1), (1.1, 1.1)], 1.432, [[3.0235, 2.87784], [2.87784, 6.047]]), 0, 1e-2),
        (channels([(1.2, 0.8), (1.3, 0.9)], 1.09, [[0.486, 0.00474], [0.00474, 0.972]]), 0, 1e-5),
        (channels([(1, 1), (1.1, 1.1)], 0.846, [[0.57, 0.00213], [0.00213, 1.14]]), 0, 1e-2),
        (ss.Model(beta=0.301, c=2.047, masses=(1.74, 0.26), identical=False), 1, 1e-2),
    ],
)
def test_a_loose_search_has_honest_errors_where_the_determinant_bends(model, l, rtol):
    loose, tight = (model.poles(l=l, rtol=own) for own in (rtol, 1e-8))
    assert len(loose) == len(tight) > 0
    for pole in loose:
        assert (
            min(abs(pole.sqrt_t - own.sqrt_t) for own in tight if own.sheet == pole.sheet)
            <= pole.error
        )
