import pickle

import numpy as np
import pytest

import secondsheet as ss

BELOW, ABOVE = (0.05 + 0.65j, 0.45 + 0.9j), (0.05 + 1.1j, 0.45 + 1.35j)
FEW = range(20, 27)


@pytest.mark.parametrize("fit", ["schlessinger", "aaa"])
@pytest.mark.parametrize("observable", ["eigenvalue", "vertex"])
def test_the_bound_state_is_recovered(observable, fit):
    pole = ss.rvp_pole(ss.Model(beta=4, c=8), BELOW, observable=observable, fit=fit, points=FEW)
    assert pole.sheet == 1
    assert pole.sqrt_t == pytest.approx(0.835621765024j, abs=1e-6)
    assert pole.spread < 1e-6


@pytest.mark.parametrize("observable", ["eigenvalue", "vertex"])
def test_symmetry_puts_the_virtual_state_on_the_axis(observable):
    model = ss.Model(beta=4, c=3)
    free = ss.rvp_pole(model, ABOVE, observable=observable, points=FEW)
    symmetric = ss.rvp_pole(model, ABOVE, observable=observable, points=FEW, symmetric=True)
    assert free.sheet == symmetric.sheet == 2
    assert free.sqrt_t.real > 0 == symmetric.sqrt_t.real
    assert free.sqrt_t == pytest.approx(0.890434976693j, abs=1e-2)
    assert symmetric.sqrt_t == pytest.approx(0.890434976693j, abs=1e-4)


def test_the_seed_fixes_the_result():
    first, again, other = (
        ss.rvp_pole(ss.Model(beta=4, c=3), ABOVE, points=[10, 11], seed=seed) for seed in (1, 1, 2)
    )
    assert np.array_equal(pickle.loads(pickle.dumps(first)).kappas, again.kappas)
    assert first.kappa != other.kappa
    assert "sheet 2, 2 fits" in repr(first)


@pytest.mark.parametrize(
    ("c", "region", "options", "message"),
    [
        (None, ABOVE, {}, "give the model a c"),
        (1, (1j,), {}, "two opposite corners"),
        (1, (-1 + 1j, 2j), {}, "upper right"),
        (1, ABOVE, {"points": 20}, "points must list"),
        (1, ABOVE, {"points": range(10**12)}, "2 to 1000"),
        (1, ABOVE, {"observable": "vertex", "l": 2}, "must be 0"),
    ],
)
def test_bad_arguments(c, region, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ss.rvp_pole(ss.Model(beta=4, c=c), region, **options)
