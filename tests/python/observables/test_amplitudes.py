"""The Bethe-Salpeter amplitudes of coupled channels, mesons and three bosons."""

import numpy as np
import pytest

import secondsheet as ss
from secondsheet import Exchange, qcd

X, Z = np.array([0.0, 0.4, 3.0]), np.array([0.0, 0.5, -0.8])


@pytest.mark.parametrize("masses", [(1, 1), (1.3, 0.7)])
def test_an_uncoupled_channel_has_the_amplitude_of_a_model(masses):
    two = ss.CoupledChannels([(1.2, 1.1), masses], [Exchange(beta=2, c=[[0.5, 0], [0, 4]])])
    psi = two.bethe_salpeter_amplitude(0.8j, rtol=1e-6)
    alone = ss.Model(beta=2, masses=masses, identical=False)
    assert psi.components == ("0", "1")
    expected = alone.bethe_salpeter_amplitude(0.8j, rtol=1e-6)(X, Z).value
    np.testing.assert_allclose(psi(X, Z), np.c_[0 * X, expected], rtol=2e-6, atol=1e-8)


@pytest.mark.parametrize(
    ("c", "sheet", "window"),
    [(3.0, 1, ((0, 0), (0.8, 1))), (0.8, "II", ((0.01, 0.1), (1.05, 1.15)))],
    ids=["bound", "resonance"],
)
def test_on_shell_the_amplitudes_of_channels_are_the_couplings(c, sheet, window):
    two = ss.CoupledChannels([(1, 1), (1.2, 1.2)], [Exchange(beta=2, c=[[c, 0.5], [0.5, 3.6]])])
    pole = two.poles(sheet=sheet, window=window)[0]
    psi = two.bethe_salpeter_amplitude(pole, rtol=1e-6)
    g = np.diagonal(psi(-(pole.sqrt_t**2) - np.array([1, 1.44]), 0).value)
    couplings = pole.couplings.value
    np.testing.assert_allclose(np.outer(g, g), np.outer(couplings, couplings), rtol=1e-5)


@pytest.mark.parametrize("jpc", ["0-+", "1--"])
def test_a_mesons_amplitude_is_that_of_its_state(jpc):
    quark = qcd.PoleQuark(qcd.Gaussian(strength=11), [0.3])
    meson = qcd.Meson(quark, quark, jpc)
    mass = float(meson.mass(rtol=1e-7))
    psi = meson.bethe_salpeter_amplitude(0.5j * mass, rtol=1e-4)
    assert psi.components == meson.components
    expected = meson.amplitude(X[:2], Z[:2], rtol=1e-5).value
    np.testing.assert_allclose(psi(X[:2], Z[:2]), expected, rtol=2e-4, atol=1e-5)


@pytest.mark.parametrize(
    ("system", "centre", "radius"),
    [
        (qcd.Meson(*[qcd.PoleQuark(qcd.Gaussian(), [0.25])] * 2, "0-+"), 0.1 + 0.5j, 0.02),
        (ss.ThreeBosons(a=-1.5), 0.1 + 1j, 0.03),
    ],
    ids=["meson", "three bosons"],
)
def test_an_amplitude_is_analytic_where_poles_cross_the_real_momenta(system, centre, radius):
    """The mean over a circle that lies half on either side is the value at its centre."""
    circle = centre + radius * np.exp(2j * np.pi * (np.arange(4) + 0.5) / 4)
    values = [
        system.bethe_salpeter_amplitude(z, rtol=1e-3)(0.3, 0.5).value
        for z in (centre - 1e-6j, *circle)
    ]
    np.testing.assert_allclose(np.mean(values[1:], axis=0), values[0], rtol=3e-3)


def test_the_amplitude_of_three_bosons_solves_their_equation_and_has_the_canonical_norm():
    a, half = -1.8, 0.6
    three = ss.ThreeBosons(a=a)
    psi = three.bethe_salpeter_amplitude(1j * half, rtol=1e-5)
    u, weights = np.polynomial.legendre.leggauss(90)
    r = np.exp(7 * u + 2)[:, np.newaxis]
    angle = np.pi * np.arange(1, 17) / 17
    z, measure = np.cos(angle), 7 * weights[:, np.newaxis] * r**4 * np.pi / 17 * np.sin(angle) ** 2
    gamma = psi(r**2, z).value
    s = half**2 - r**2 - 2j * half * r * z
    y = np.sqrt(s / (4 - s))
    g = 1 / (np.arctan(y) / y - np.pi / (2 * a)) / (r**2 - half**2 - 2j * half * r * z + 1)
    inverse, *beside = three.inverse_eigenvalues(1j * half + np.array([0, 1e-3j, -1e-3j])).value[
        :, 0
    ]
    image = 4 / np.pi * np.sum(measure * g * gamma / (r**2 + 1))
    assert image * inverse == pytest.approx(complex(psi(0, 0)), rel=1e-4)
    slope = (beside[0] - beside[1]) / (-4 * half * 1e-3)
    norm = np.sum(measure * g * gamma**2) / (4 * np.pi**3)
    assert norm == pytest.approx(4 * inverse / slope, rel=1e-4)
