"""A table or a function as a sum of poles."""

import numpy as np
import pytest

import secondsheet as ss

GRID = np.r_[0, np.geomspace(0.01, 1e3, 60)]


@pytest.mark.parametrize("seed", range(6))
def test_poles_are_recovered(seed):
    rng = np.random.default_rng(seed)
    pair, weight = complex(rng.uniform(2, 4), rng.uniform(1, 3)), complex(*rng.uniform(0.1, 0.3, 2))
    unit = 10.0 ** rng.choice([0, 6])
    exact = ss.Propagator(
        unit * np.array([1, pair, pair.conjugate()]), [0.7, weight, weight.conjugate()]
    )
    fitted = ss.Propagator.fit(unit * GRID, exact(unit * GRID).real)
    assert np.sort(fitted.poles) == pytest.approx(np.sort(exact.poles), rel=1e-7)
    assert fitted.error < 1e-11


@pytest.mark.parametrize("rtol", [1e-2, 1e-5, None])
def test_error_covers_the_function_between_the_samples(rtol):
    def dressed(p2):
        return 1 / (p2 + 1 + 0.3 * np.log1p(p2 / 4))

    fitted = ss.Propagator.fit(dressed, rtol=rtol)
    dense = np.geomspace(1e-3, 1e5, 5000)
    assert np.abs(fitted(dense) / dressed(dense) - 1).max() <= fitted.error <= 1.2 * (rtol or 1e-7)
    assert ss.Model(beta=1, propagators=fitted).inverse_eigenvalues(0.5j, rtol=1e-5).converged


def test_noise_is_not_followed():
    noisy = (0.8 / (GRID + 1) + 0.2 / (GRID + 9)) * (
        1 + 1e-4 * np.random.default_rng(0).normal(size=GRID.size)
    )
    fitted = ss.Propagator.fit(GRID, noisy)
    assert fitted.poles == pytest.approx([1, 9], rel=0.01)
    assert 1e-4 < fitted.error < 1e-3
    with pytest.warns(ss.AccuracyWarning, match="missed rtol"):
        ss.Propagator.fit(GRID, noisy, rtol=1e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((GRID, 1 / (GRID[1:] + 1)), "shape"),
        (([0, 1, 1, 2], [1, 2, 2, 3]), "different"),
        ((GRID, np.where(GRID < 1, np.nan, 1)), "finite"),
        ((GRID, 0 * GRID), "vanishes"),
        ((GRID, 1 / (GRID - 2.1)), "spacelike"),
    ],
)
def test_bad_tables(arguments, message):
    with pytest.raises(ValueError, match=message):
        ss.Propagator.fit(*arguments)


def test_a_negligible_particle_is_pointed_out():
    p2 = np.geomspace(0.01, 1000, 60)
    values = 1e-6 / (p2 + 0.5) + 2 * (1 / (p2 + 1 + 0.5j)).real
    with pytest.warns(ss.AccuracyWarning, match="negligible"):
        ss.Propagator.fit(p2, values)
    with pytest.raises(ValueError, match="massless"):
        ss.Propagator.fit(p2, 1 / p2)


@pytest.mark.parametrize("seed", range(8))
def test_a_massless_pole_is_refused_however_it_is_rounded(seed):
    p2 = GRID[GRID > 0]
    noise = 1 + 2e-16 * np.random.default_rng(seed).integers(-2, 3, p2.size)
    for values in noise / p2, noise / p2 + 1 / (p2 + 4):
        with pytest.raises(ValueError, match="massless"):
            ss.Propagator.fit(p2, values)


def test_a_model_warns_of_a_poor_fit():
    fitted = ss.Propagator.fit(GRID, 0.8 / (GRID + 1) + 0.2 / (GRID + 4), count=1)
    with pytest.warns(ss.AccuracyWarning, match="errors of the results leave out"):
        ss.Model(beta=1, propagators=fitted)


@pytest.mark.parametrize(("seed", "rows"), [(5, 40), (28, 20), (38, 40), (58, 20)])
def test_noise_adds_no_pole_below_the_others(seed, rows):
    p2 = np.geomspace(0.01, 100, rows)
    true = 0.7 / (p2 + 1) + 0.3 / (p2 + 4) if seed % 2 else (p2 + 1) ** -0.9 * (p2 + 3) ** -0.1
    noise = 10.0 ** -(2 + seed % 5) * np.random.default_rng(seed).normal(size=rows)
    assert np.real(ss.Propagator.fit(p2, true * (1 + noise)).poles).min() > 0.7
