"""The quark's equation, against an independent solver, identities and published values."""

import pickle

import numpy as np
import pytest
from independent import assert_matches, rows

import secondsheet as ss
from secondsheet import qcd

GAUSSIAN = qcd.Gaussian(width=0.5, strength=16)
LIGHT = qcd.Quark(GAUSSIAN, 0.005)
TAILED = qcd.Quark(qcd.MarisTandy(), 0.0037)


def maris_tandy(s):
    tail = -np.expm1(-s) / (s * np.log(np.e**2 - 1 + (1 + s / 0.234**2) ** 2))
    return 4 * np.pi**2 * (0.72**3 * s * np.exp(-s / 0.16) / 0.4**7 + 24 / 25 * tail)


def right_hand_side(gluon, quark, p2):
    """A - 1 and B - m₀ from the textbook's traces, by plain quadrature."""
    u, du = np.polynomial.legendre.leggauss(160)
    k, dk = 3 * (u + 1), 3 * du
    angle = np.pi * np.arange(1, 200)[:, None] / 200
    pk = np.sqrt(p2 + 0j) * k * np.cos(angle)
    l2 = p2 + k * k - 2 * pk
    measure = dk * k**3 * np.sin(angle) ** 2 / (200 * 3 * np.pi**2) * gluon(l2)
    a, b = quark.A(k * k).value, quark.B(k * k).value
    trace = pk + 2 * (p2 - pk) * (pk - k * k) / l2
    denominator = k * k * a * a + b * b
    return np.sum(measure * a * trace / denominator) / p2, np.sum(measure * 3 * b / denominator)


@pytest.mark.parametrize("p2", [0.3, 2.0, -0.1 + 0.2j, -0.6 + 0.5j])
def test_the_solution_meets_the_textbook_equation(p2):
    def gluon(s):
        return 4 * np.pi**2 * 16 * s / 0.25 * np.exp(-s / 0.25)

    a, b = right_hand_side(gluon, LIGHT, p2)
    assert complex(LIGHT.A(p2)) == pytest.approx(1 + a, rel=1e-8)
    assert complex(LIGHT.B(p2)) == pytest.approx(0.005 + b, rel=1e-8)


def test_the_first_pole_matches_an_independent_solver():
    (row,) = (row for row in rows("mesons") if "jpc" not in row)
    assert_matches(LIGHT.poles(), row, 1e-8)


def test_residues_are_contour_integrals():
    circle = 0.05 * np.exp(2j * np.pi * np.arange(24) / 24)
    for pole, residues in zip(LIGHT.poles(2).value, LIGHT.residues(2).value, strict=True):
        a, b = LIGHT.A(circle - pole).value, LIGHT.B(circle - pole).value
        sigmas = np.array([a, b]) / ((circle - pole) * a * a + b * b)
        np.testing.assert_allclose(np.mean(sigmas * circle, axis=1), residues, rtol=1e-7)


def test_the_pole_behind_a_tail_is_where_a_rational_fit_puts_it():
    fitted = TAILED.fit(12)
    assert fitted.error < 1e-3
    pole = TAILED.poles()
    assert pole.converged
    assert fitted.poles().value == pytest.approx(pole.value, rel=1e-3)
    assert fitted.residues().value == pytest.approx(TAILED.residues().value, rel=1e-2)
    assert float(fitted.mass_function(1.0)) == pytest.approx(
        float(TAILED.mass_function(1.0)), rel=2e-3
    )


@pytest.mark.parametrize("mass", [0.0037, 3.7])
def test_the_renormalisation_conditions_hold(mass):
    quark = qcd.Quark(qcd.QinChang(z2_squared=mass > 1), mass)
    assert float(quark.A(361, rtol=1e-6)) == pytest.approx(1, rel=1e-6)
    assert float(quark.mass_function(361, rtol=1e-6)) == pytest.approx(mass, rel=1e-6)
    # Far past the cutoff the bare propagator is free.
    assert float(quark.A(1e8, rtol=1e-6)) == pytest.approx(float(quark.z2(rtol=1e-6)), rel=1e-4)


def test_a_function_gives_what_the_built_in_interaction_does():
    force = qcd.Interaction(maris_tandy, cutoff=200, renormalised_at=19)
    points = [0, 1, -0.1 + 0.1j]
    found = qcd.Quark(force, 0.0037).mass_function(points, rtol=1e-5)
    np.testing.assert_allclose(found.value, TAILED.mass_function(points, rtol=1e-6), rtol=1e-5)


def test_symmetry_breaks_down_to_the_critical_strength():
    """Near the critical strength, M(0)² grows linearly, and below it there is no solution."""
    strengths = [7.81, 7.78, 7.75]
    squares = [
        float(qcd.Quark(qcd.Gaussian(strength=d), 0).mass_function(0, rtol=1e-5)) ** 2
        for d in strengths
    ]
    critical = np.polyval(np.polyfit(squares, strengths, 2), 0)
    assert float(qcd.Quark(qcd.Gaussian(strength=critical + 0.03), 0).B(0, rtol=1e-3)) > 0
    with pytest.raises(ValueError, match="no solution with broken chiral symmetry"):
        qcd.Quark(qcd.Gaussian(strength=critical - 0.03), 0)


def test_a_tail_stops_at_the_parabola_and_names_its_singularities():
    with pytest.raises(ss.InaccessibleError, match=r"parabola.*-0.05476\+0.1271i.*projector"):
        TAILED.A(-0.5)
    found = TAILED.A([-0.5, 0.5], rtol=1e-4, on_error="nan")
    assert np.isnan(found.value).tolist() == [True, False]
    with pytest.raises(ss.InaccessibleError, match="count=1"):
        TAILED.poles(2)


def test_quarks_are_values():
    fitted = qcd.PoleQuark(GAUSSIAN, [0.3 + 0.2j, 0.3 - 0.2j], [0.5, 0.5])
    for quark in LIGHT, TAILED, fitted:
        copy = pickle.loads(pickle.dumps(quark))
        assert (copy, hash(copy)) == (quark, hash(quark))
        assert copy.B(1.0, rtol=1e-4).value == quark.B(1.0, rtol=1e-4).value
        assert eval(repr(quark), vars(qcd).copy()) == quark


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qcd.Quark(GAUSSIAN, -1), "mass must be from 0"),
        (lambda: qcd.Quark(ss.Gaussian(width=1), 0.1), "secondsheet.qcd"),
        (lambda: qcd.Quark(qcd.MarisTandy(), 1e-6), "or 0 for that"),
        (lambda: qcd.MarisTandy(width=0), "width must be"),
        (lambda: qcd.QinChang(z2_squared="yes"), "z2_squared"),
        (lambda: qcd.Interaction(maris_tandy), "cutoff"),
        (lambda: qcd.PoleQuark(GAUSSIAN, [1 + 1j], [1]), "conjugate"),
        (lambda: qcd.PoleQuark(GAUSSIAN, [1, 2], [1]), "vector must"),
        (lambda: qcd.PoleQuark(GAUSSIAN, [1]).poles(2), "count"),
        (LIGHT.condensate, "mass=0"),
        (lambda: LIGHT.A(np.nan), "p_squared"),
        (lambda: LIGHT.A(1, method="direct"), "only the options"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def test_an_array_of_complex_momenta_obeys_cauchy_and_gives_what_single_ones_do():
    points = 0.3 + 0.1j + 0.25 * np.r_[0, np.exp(2j * np.pi * np.arange(48) / 48)]
    together = TAILED.A(points, rtol=1e-5)
    assert abs(together.value[1:].mean() - together.value[0]) < 2 * together.error.max()
    assert qcd.Quark(qcd.MarisTandy(), 0.0037).A(points[7], rtol=1e-5).value == together.value[7]


def test_the_error_at_zero_momentum_covers_two_solves_that_agree_by_accident():
    quark = qcd.Quark(qcd.QinChang(width=0.605945339598193, scale=0.884520184839564), 0)
    for function in quark.A, quark.mass_function:
        rough, fine = (function(0, rtol=rtol) for rtol in (1.8e-4, 1e-7))
        assert abs(rough.value - fine.value) <= rough.error
