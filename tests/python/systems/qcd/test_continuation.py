"""Mesons past the poles of their quarks, and what kind of state each is."""

import numpy as np
import pytest

import secondsheet as ss
from secondsheet import qcd
from secondsheet._pade.shared_poles import shared_fits
from secondsheet._systems.qcd.thresholds import Thresholds

QUARK = qcd.Quark(qcd.Gaussian(), 0.005)
PION = qcd.Meson(QUARK, QUARK, "0-+")
LOOSE = {"rtol": 0.1}


def assert_covers(found, exact):
    assert np.all(np.abs(found.value - exact) <= found.error)


def test_shared_poles_are_recovered():
    z = np.r_[np.linspace(0, 1, 9), 0.2j, -0.2j]
    residues = np.random.default_rng(0).normal(size=(3, 5))
    poles = np.array([-1, 2 + 1j, 2 - 1j])
    values = 1 / (z[:, np.newaxis] - poles) @ residues
    *_, fit = shared_fits(z, values, 4)
    np.testing.assert_allclose(
        fit.factors(3j) @ values[fit.support], 1 / (3j - poles) @ residues, 1e-8
    )


@pytest.mark.parametrize("second", [0.55 + 0.3j, 0.8 + 0.45j, 0.7 + 0j])
def test_kappa_has_the_mass_as_its_inverse(second):
    own, masses = (
        Thresholds.of(0.55 + 0.3j, second, 0.4, True),
        np.array([0.3, 1.5, 1.4 - 0.05j, 1 - 0.5j]),
    )
    np.testing.assert_allclose(own.mass(own.kappa(masses)), masses)
    assert own.has_cut == (second.imag == 0.3)


def test_the_gaussian_covers_its_exact_eigenvalues():
    found = PION.eigenvalues([1.1, 1.2], continued=True, **LOOSE)[:, 0]
    assert_covers(found, [9.091246019 - 1.6369385654j, 9.9732877994 - 6.6687010421j])
    assert np.all(found.error < [1e-3, 5e-3] * np.abs(found.value))
    assert str(found).count("(continued)") == 2
    for mass, sheet in (1.15 + 0.03j, 1), (1.1 - 0.02j, 2):
        exact = PION.eigenvalues(mass, 2, sheet=sheet, rtol=1e-5)
        assert "continued" not in str(exact)
        assert_covers(PION.eigenvalues(mass, 2, sheet=sheet, continued=True, **LOOSE), exact.value)


def test_a_state_that_a_path_reaches_is_exact():
    exact, fitted = PION.complex_mass(1, rtol=1e-5), PION.complex_mass(1, continued=True, **LOOSE)
    assert exact.converged
    assert "continued" not in str(exact)
    assert complex(exact) == pytest.approx(1.3040 - 0.0337j, abs=1e-4)
    assert_covers(fitted, exact.value)
    assert complex(PION.complex_mass(rtol=1e-6)) == pytest.approx(0.13728202393, 1e-6)


def test_where_nothing_is_known():
    with pytest.raises(ss.InaccessibleError, match="nothing is known"):
        PION.eigenvalues(3, continued=True)
    with pytest.raises(ss.InaccessibleError, match=r"state 2 of 0-\+.*nothing is known"):
        PION.complex_mass(2)
    assert "nothing is known" in PION.complex_mass(2, on_error="nan").reason


def test_states_past_the_threshold_of_a_tail():
    quark = qcd.Quark(qcd.MarisTandy(), 0.0037)
    pion, tensor = (qcd.Meson(quark, quark, jpc) for jpc in ("0-+", "2++"))
    for meson, state, expected in (pion, 1, 1.1163 - 0.0078j), (tensor, 0, 1.1634 - 0.0021j):
        found = meson.complex_mass(state, rtol=1e-3)
        assert found.converged
        assert "(continued)" in str(found)
        assert complex(found) == pytest.approx(expected, abs=2e-4)
    (pole,) = tensor.poles(window=((0, 0.01), (0.56, 0.6)), rtol=1e-3)
    assert (pole.mass, pole.sheet, pole.continued) == (complex(found), 2, True)
    assert "continued" in repr(pole)
    assert_covers(tensor.eigenvalues(pole.mass, sheet=2, **LOOSE), 1)
    mixed = pion.eigenvalues([0.5, 1.2, 9], on_error="nan", **LOOSE)[:, 0]
    assert [reason.partition(" ")[0] for reason in mixed.reason] == ["", "continued", "nothing"]
    assert pion.norm_sign(1) is None
    with pytest.warns(ss.AccuracyWarning, match="missed rtol"):
        pion.complex_mass(1)


def test_unequal_quarks_with_a_tachyon_a_real_state_and_a_complex_pair():
    force, residues = qcd.Gaussian(strength=25), [0.4 + 0.3j, 0.4 - 0.3j]
    squares = [[mass**2, mass.conjugate() ** 2] for mass in (0.5 + 0.3j, 1.2 + 0.6j)]
    meson = qcd.Meson(*(qcd.PoleQuark(force, own, residues) for own in squares), "0-")
    assert "tachyon" in meson.complex_mass(0, rtol=1e-4, on_error="nan").reason
    for state, is_complex in (1, False), (2, True):
        found = meson.complex_mass(state, rtol=1e-4)
        assert (found.value.imag < -0.1) == is_complex == (meson.norm_sign(state) == 0)
        assert np.abs(meson.eigenvalues(found.value, 4, rtol=1e-5).value - 1).min() < 1e-4
        assert_covers(meson.complex_mass(state, continued=True, rtol=1e-2), found.value)


@pytest.mark.parametrize(
    ("jpc", "sign"), [("0-+", 1), ("0++", 1), ("1--", 1), ("1+-", 1), ("0--", -1), ("1-+", -1)]
)
def test_exotic_states_have_a_negative_norm(jpc, sign):
    meson = qcd.Meson(QUARK, QUARK, jpc)
    assert meson.norm_sign() == sign
    assert float(sum(meson.orbital_shares().values())) == pytest.approx(1)


def test_heavy_quarks_have_the_orbitals_of_the_quark_model():
    quark = qcd.PoleQuark(qcd.Gaussian(width=0.7, strength=6), [25])
    for jpc, state, letter in ("0-+", 0, "s"), ("1--", 0, "s"), ("1+-", 0, "p"), ("2++", 0, "p"):
        assert qcd.Meson(quark, quark, jpc).orbital_shares(state)[letter].value > 0.9


def test_shares_do_not_depend_on_the_partition_or_on_the_way():
    exact = PION.orbital_shares(rtol=1e-5)
    shifted = qcd.Meson(QUARK, QUARK, "0-", partition=0.4).orbital_shares(rtol=1e-5)
    settings = ss._equation.options.settle({})
    sign, fitted = PION._past.anatomy(PION._past.state(0, settings), "-", 1e-2)
    assert sign == 1
    for l, letter in enumerate("sp"):
        assert abs(exact[letter].value - shifted[letter].value) < 2e-5
        assert_covers(fitted[l], exact[letter].value)


def test_the_narrow_lane_of_similar_quarks_gets_no_false_number():
    residues = [0.4 + 0.3j, 0.4 - 0.3j]
    squares = [[mass**2, mass.conjugate() ** 2] for mass in (0.5 + 0.2j, 0.52 + 0.21j)]
    meson = qcd.Meson(*(qcd.PoleQuark(qcd.Gaussian(), own, residues) for own in squares), "0-")
    found = meson.eigenvalues([1.025, 1.2], continued=True, on_error="nan", **LOOSE)
    assert_covers(found[0], meson.eigenvalues(1.025, rtol=1e-3).value)
    assert "nothing is known" in found.reason[1, 0]


@pytest.mark.parametrize(
    ("strength", "expected"), [(21.5, 1.2649 - 0.0467j), (22, 1.2598 - 0.0448j)]
)
def test_a_state_in_doubt_is_not_skipped_and_none_is_doubled(strength, expected):
    meson = qcd.Meson(QUARK, QUARK, "0++", interaction=qcd.Gaussian(strength=strength))
    found = [meson.complex_mass(state, rtol=1e-3, on_error="nan").value for state in (1, 2, 3)]
    assert found[0] == pytest.approx(expected, abs=1e-3)
    assert not np.any(np.diff(np.real(found)) < 1e-3)


def test_a_path_finds_the_state_that_the_fits_leave_in_doubt():
    found = qcd.Meson(QUARK, QUARK, "2++").complex_mass(rtol=1e-4)
    assert complex(found) == pytest.approx(1.310178 - 0.000609j, abs=2e-4)
