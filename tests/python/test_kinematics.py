import numpy as np
import pytest

import secondsheet as ss
from secondsheet import kinematics as kin


def test_invariants_are_the_products_of_four_vectors():
    t, X, Y, Z = 0.7, 1.9, -0.4, 0.3
    P = -2 * np.sqrt(t) * np.array([0, 0, 0, 1])
    p = -1j * np.sqrt(1 + t) * np.array([0, 0, 1, 0])
    sine = np.sqrt(1 - Z**2)
    q = np.sqrt(X) * np.array([0, sine * np.sqrt(1 - Y**2), sine * Y, Z])
    found = kin.invariants(t, X, Y, Z)
    np.testing.assert_allclose(found, [q @ q + P @ P / 4, q @ q - P @ P / 4, -q @ P, p @ q])
    channels = kin.mandelstam(found.eta_minus, found.lam)
    np.testing.assert_allclose(channels, [-(q - p) @ (q - p), -(q + p) @ (q + p)])


@pytest.mark.parametrize("imaginary", [0, 1j])
def test_conversions_invert_each_other(imaginary):
    rng = np.random.default_rng(2)
    point = rng.normal(0, 2, (4, 200)) + imaginary * rng.normal(size=(4, 200))
    found = kin.invariants(*point)
    np.testing.assert_allclose(kin.hyperspherical(*found), point, rtol=1e-9)
    s, u = kin.mandelstam(found.eta_minus, found.lam)
    again = kin.from_mandelstam(s, u, eta_plus=found.eta_plus, omega=found.omega)
    np.testing.assert_allclose(again, found, atol=1e-13)


@pytest.mark.parametrize("t", [-3, -0.5, 2, -2 + 1j, 1 - 1j])
def test_on_shell_invariants(t):
    found = kin.invariants(*kin.on_shell(t, 0.3))
    np.testing.assert_allclose(found, [-1, -1 - 2 * t, 0, 0.3 * (1 + t)], atol=1e-15)


def test_singularities_lie_at_one_and_two_exchanged_masses():
    t, beta = 0.8, 1.5
    for lam, mass in (kin.exchange_poles(t, beta=beta), beta), (kin.crossed_cuts(t, beta=beta), 3):
        assert kin.mandelstam(-1 - 2 * t, lam.s).s == pytest.approx(mass**2)
        assert kin.mandelstam(-1 - 2 * t, lam.u).u == pytest.approx(mass**2)
    edge = kin.left_hand_cut(beta=beta)
    assert kin.exchange_poles(edge, beta=beta).s == pytest.approx(1 + edge)


MODELS = [
    ss.Model(beta=4, c=3),
    ss.Model(beta=1, c=0.7, identical=False),
    ss.Model(beta=2, c=2, masses=(1.4, 0.6)),
]


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_phase_space_relates_the_sheets(model):
    points = np.array([0.1 + 1.1j, -0.1 + 1.1j, 1.2j, 0.95j])
    first, second = (model.partial_wave(points, sheet=sheet).value for sheet in (1, 2))
    tau = kin.phase_space(points, model=model)
    np.testing.assert_allclose(1 / first - 1 / second, 2j * tau, rtol=1e-6)


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_integral_form_of_unitarity_is_the_partial_wave_sum(model):
    sqrt_t, cosines = -0.15 + 1.1j, np.array([-1, 0.3, 0.9])
    waves = np.arange(0, 17, 2 if model.identical else 1)
    total = sum(
        (2 * l + 1)
        * model.partial_wave(sqrt_t, l=l, sheet=2, rtol=1e-8 if l < 6 else 1e-4).value
        * np.polynomial.Legendre.basis(l)(cosines)
        for l in waves
    )
    found = kin.second_sheet_amplitude(model, sqrt_t, cosines, rtol=1e-7)
    assert found.converged.all()
    np.testing.assert_allclose(found.value, total, rtol=2e-7)


def test_points_out_of_reach_are_nan_on_request():
    model = ss.Model(beta=0.5, c=1)
    found = kin.second_sheet_amplitude(model, [0.05 + 1j, 2 + 2j], 0.2, on_error="nan", rtol=1e-4)
    assert list(found.converged) == [True, False]
    assert np.isnan(found.value[1])
    with pytest.raises(ss.InaccessibleError):
        kin.second_sheet_amplitude(model, 2 + 2j, 0.2)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: kin.invariants([1, 2], [1, 2, 3], 0, 0), "broadcast"),
        (lambda: kin.hyperspherical(1, 1, 0.5, 0), "omega"),
        (lambda: kin.exchange_poles(0, beta=-1), "beta"),
        (lambda: kin.phase_space(0), "sqrt_t"),
        (lambda: kin.second_sheet_amplitude(MODELS[0], 1.1j, 2), "cos_theta"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()
