import pickle

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import AAA

import secondsheet as ss

X = np.linspace(-1, 1, 21)
OFF_NODES = np.array([0.37 + 0.2j, -3.1, 5j])
POLES, RESIDUES = np.array([0.3 + 0.5j, -1.5]), np.array([1, 2])


def two_poles(z):
    return (RESIDUES / (np.asarray(z)[..., None] - POLES)).sum(axis=-1)


def test_coefficients_are_those_of_the_papers_fraction():
    z = np.linspace(0.5, 2, 6) + 0.3j
    fit = ss.Schlessinger(z, np.log(z))
    for node, value in zip(z, np.log(z), strict=True):
        tail = 1
        for c, z_i in zip(fit.coefficients[:0:-1], fit.support_points[-2::-1], strict=True):
            tail = 1 + c * (node - z_i) / tail
        assert fit.coefficients[0] / tail == pytest.approx(value, rel=1e-13)
    assert [p.degree() for p in fit.pade()] == [2, 3]


@pytest.mark.parametrize("count", [4, 5, 21, 1001])
def test_rational_data_give_their_poles_residues_roots_and_pade_form(count):
    z = np.linspace(-1, 1, count)
    fit = ss.Schlessinger(z, two_poles(z))
    assert len(fit.coefficients) == 4
    assert_allclose(fit.poles(), POLES, rtol=1e-12)
    assert_allclose(fit.residues(), RESIDUES, rtol=1e-12)
    assert_allclose(fit.roots(), [-0.3 + 1j / 3], rtol=1e-12)
    numerator, denominator = fit.pade()
    assert_allclose(numerator.coef, [0.9 - 1j, 3], rtol=1e-12)
    assert_allclose(denominator.coef, np.poly(POLES)[::-1], rtol=1e-12)


@pytest.mark.parametrize(
    ("numerator", "denominator"),
    [
        ([0], [1]),
        ([3], [1]),
        ([1, 0], [1]),
        ([2, 0.3], [1]),
        ([1, 0, 0], [1]),
        ([1, 0, -1, 0], [1]),
        ([1, 2, 3, 4, 5, 6], [1]),
        ([1], [25, 0, 1]),
        ([1, 0], [1, 0, 0, 0, 3]),
        ([1], [1, -4, 4]),
    ],
)
def test_polynomials_zero_samples_and_symmetric_data(numerator, denominator):
    def exact(z):
        return np.polyval(numerator, z) / np.polyval(denominator, z)

    fit = ss.Schlessinger(X, exact(X))
    # The data's rounding grows with every term by up to the ellipse parameter |z + √(z² - 1)|.
    growth = np.array([1.3, 6.1, 10.1]) ** (len(fit.coefficients) - 1)
    assert (abs(fit(OFF_NODES) - exact(OFF_NODES)) <= 1e-14 * growth * abs(exact(OFF_NODES))).all()
    assert len(fit.poles()) == len(denominator) - 1
    assert len(fit.roots()) == len(numerator) - 1
    assert_allclose(fit.pade()[0].coef[::-1], np.divide(numerator, denominator[0]), atol=1e-10)


def test_few_points_with_zeros_exchange_the_degrees():
    line = ss.Schlessinger([0, 1], [0, 1])
    assert line.reciprocal
    assert line(7) == pytest.approx(7)
    assert ss.Schlessinger([-1, 0, 1, 2], [0, -1, 0, 3])(5) == pytest.approx(24)
    assert ss.Schlessinger([2], [5])(1j) == 5


@pytest.mark.parametrize("f_unit", [1e-200, 1, 1e200])
@pytest.mark.parametrize("z_unit", [1e-100, 1, 1e100])
def test_units_do_not_matter(z_unit, f_unit):
    fit = ss.Schlessinger(X * z_unit, two_poles(X) * f_unit)
    assert_allclose(fit(OFF_NODES * z_unit), two_poles(OFF_NODES) * f_unit, rtol=1e-12)
    assert_allclose(fit.poles(), POLES * z_unit, rtol=1e-12)
    assert_allclose(fit.residues(), RESIDUES * z_unit * f_unit, rtol=1e-12)


def test_random_rational_functions_and_agreement_with_aaa():
    random = np.random.default_rng(1)
    for _ in range(40):
        count = random.integers(1, 7)
        poles, residues = random.normal(size=(2, count, 2)) @ [1, 1j]
        z = random.normal(size=(random.integers(2 * count + 2, 60), 2)) @ [1, 1j]
        f = (residues / (z[:, None] - poles)).sum(axis=1)
        fit = ss.Schlessinger(z, f)
        order = np.argsort(fit.poles())
        assert_allclose(fit.poles()[order], np.sort(poles), atol=1e-8)
        assert_allclose(fit.residues()[order], residues[np.argsort(poles)], atol=1e-6)
        assert_allclose(fit(OFF_NODES), AAA(z, f)(OFF_NODES), rtol=1e-7)


def test_evaluation_keeps_shape_reality_and_the_samples():
    z = np.linspace(-1, 1, 1001)
    fit = pickle.loads(pickle.dumps(ss.Schlessinger(z, np.exp(z))))
    assert np.array_equal(fit(z), np.exp(z))
    assert fit(np.ones((2, 0))).shape == (2, 0)
    assert isinstance(fit(0.1234), float)
    assert fit(0.2 + 0.4j) == pytest.approx(np.exp(0.2 + 0.4j), rel=1e-12)
    assert np.isinf(ss.Schlessinger([1, 2], [1, 0.5])(0))


def test_a_cut_becomes_a_string_of_poles_over_many_decades():
    z = np.logspace(-10, 2, 150)
    fit = ss.Schlessinger(z, np.sqrt(z), rtol=1e-9)
    assert fit(3e-7j) == pytest.approx(np.sqrt(3e-7j), rel=1e-4)
    strong = fit.poles()[np.abs(fit.residues()) > 1e-3 * np.abs(fit.poles()) ** 1.5]
    assert len(strong) > 20
    assert (strong.real < 0).all()


@pytest.mark.parametrize("noise", [1e-12, 1e-8, 1e-5])
@pytest.mark.parametrize("count", [21, 200])
def test_noise_makes_pairs_that_are_recognised(noise, count):
    z = np.linspace(-1, 1, count)
    f = two_poles(z) * (1 + noise * np.random.default_rng(2).normal(size=count))
    fit = ss.Schlessinger(z, f)
    assert_allclose(fit.poles(), POLES, atol=100 * noise)
    assert len(fit.spurious_poles()) == len(fit.coefficients) // 2 - 2 > 0


def test_a_weak_pole_in_precise_data_is_not_spurious():
    fit = ss.Schlessinger(X, two_poles(X) + 1e-8 / (X - 0.1j))
    assert fit.poles()[0] == pytest.approx(0.1j, abs=1e-7)
    assert fit.residues()[0] == pytest.approx(1e-8, rel=1e-5)


def test_extended_precision_reaches_further():
    with mpmath.workdps(60):
        z = [mpmath.mpf(k) / 40 for k in range(41)]
        f = [mpmath.tan(x) for x in z]
    far = 3.5 * np.pi
    assert np.abs(ss.Schlessinger(z, f).poles() - far).min() > 0.1
    fit = pickle.loads(pickle.dumps(ss.Schlessinger(z, f, digits=60)))
    assert np.abs(fit.poles() - far).min() < 1e-3
    assert fit(7 + 1j) == pytest.approx(np.tan(7 + 1j), rel=1e-9)
    assert_allclose(ss.Schlessinger(X, two_poles(X), digits=30).poles(), POLES, rtol=1e-13)


def test_reflection_symmetry_puts_a_real_pole_on_the_axis():
    z = np.random.default_rng(3).random((20, 2)) @ [1, 1j]
    f = np.exp(z) / (z + 2)
    assert ss.Schlessinger(z, f).poles()[0].imag != 0
    pole = ss.Schlessinger(z, f, symmetric=True).poles()[0]
    assert pole.imag == 0
    assert pole.real == pytest.approx(-2, abs=1e-6)


def test_repeated_samples_are_merged():
    z = np.concatenate([X, X[:5], [-0.0]])
    assert_allclose(ss.Schlessinger(z, two_poles(z)).poles(), POLES, rtol=1e-12)


def test_an_unattainable_sample_is_reported():
    with pytest.warns(ss.AccuracyWarning, match="row 10"):
        fit = ss.Schlessinger(X, np.where(X == 0, 2, 1))
    assert fit(0.05) == pytest.approx(1)


@pytest.mark.parametrize(
    ("z", "f", "options", "message"),
    [
        ([0, 1, 0], [1, 2, 3], {}, "row 2 repeats the node of row 0"),
        ([0, 1, 2], [1, np.nan, 3], {}, "f must be finite.*row 1"),
        ([0, 1, np.inf], [1, 2, 3], {}, "z must be finite.*row 2"),
        ([1j, 1], [1, 2j], {"symmetric": True}, "fails for row 1"),
        ([0, 1], [1], {}, "same length"),
        ([], [], {}, "at least 1"),
        ([[0, 1]], [[1, 2]], {}, "one axis"),
        (["0", "1"], [1, 2], {}, "z must be a sequence of numbers"),
        ([0, 1], [1, None], {}, "f must be a sequence of numbers"),
        (1, 2, {}, "z must be a sequence"),
        (range(10**12), range(10**12), {}, "thin them"),
        (range(2000), range(2000), {"digits": 20}, "digits allows"),
        ([0, 1], [1, 2], {"digits": 5}, "digits"),
        ([0, 1], [1, 2], {"rtol": -1}, "rtol"),
        ([0, 1], [1, 2], {"noise": -1}, "noise must be"),
        ([0, 1], [1, 2], {"noise": [1, np.nan]}, "noise must be finite"),
        ([0, 1], [1, 2], {"noise": [1, 1, 1]}, "one for each of 2 samples"),
        ([0, 1], [1, 2], {"noise": 1, "digits": 20}, "either digits or noise"),
        ([1j, -1j], [1, 1 + 1e-6], {"symmetric": True, "rtol": 1e-8}, "differ by 1e-06.*noise"),
    ],
)
def test_bad_input_is_named(z, f, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ss.Schlessinger(z, f, **options)
