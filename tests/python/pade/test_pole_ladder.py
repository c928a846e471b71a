"""The sums of poles that stand in for a user's kernel."""

import numpy as np
import pytest

import secondsheet as ss
from secondsheet._pade.pole_ladder import pole_ladder, region_for

FORMS = {
    "branch point": lambda s: (1 + s) ** -1.5,
    "pole and Gaussian": lambda s: np.exp(-s / 4) / (s + 1),
    "logarithm": lambda s: 1 / ((s + 1) * np.log(3 + s)),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_fit_is_as_good_inside_its_region_as_it_claims(name):
    region, rng = region_for((-1,), np.inf), np.random.default_rng(0)
    l2 = (rng.uniform(0.5, 2, 300) + 0.3j * rng.uniform(-1, 1, 300)) ** 2
    fits = pole_ladder(FORMS[name], region)
    assert fits[-1][0] < 1e-6
    for error, places, weights in fits:
        misfit = (weights / (l2[:, np.newaxis] - places)).sum(axis=1) - FORMS[name](l2)
        assert np.abs(misfit).max() < 10 * error


def test_a_function_that_is_not_analytic_gets_no_close_fit():
    fits = pole_ladder(lambda s: 1 / (np.abs(s) + 1), region_for((-1,), np.inf))
    assert all(error > 1e-3 for error, *_ in fits)


@pytest.mark.parametrize("name", FORMS)
def test_a_fitted_kernel_agrees_with_the_direct_method(name):
    model = ss.Model(exchanges=[ss.Kernel(FORMS[name], c=1, singularities=[-1])])
    fitted = model.partial_wave(0.1 + 1.02j, rtol=1e-6)
    direct = model.partial_wave(0.1 + 1.02j, rtol=1e-4, method="direct")
    assert abs(fitted.value - direct.value) <= fitted.error + direct.error
