"""The numbers of a meson's states, and mesons of a quark that was fitted."""

import pickle

import numpy as np
import pytest

import secondsheet as ss
from secondsheet import qcd

FORCE = qcd.MarisTandy()
LIGHT = qcd.Quark(FORCE, mass=0.0037)


def test_a_complex_ground_state_keeps_its_number():
    meson = qcd.Meson(LIGHT, qcd.Quark(FORCE, mass=0.83), "0-")
    with pytest.raises(ss.InaccessibleError, match=r"complex pair, M = 2.137\d+ ± 0.162\d+i"):
        meson.mass(rtol=1e-4)
    assert float(meson.mass(1, rtol=1e-4)) == pytest.approx(2.33525, rel=1e-4)


def test_a_real_state_close_to_another_is_not_refused():
    meson = qcd.Meson(LIGHT, qcd.Quark(FORCE, mass=0.695), "0-")
    assert float(meson.mass(rtol=1e-4)) == pytest.approx(1.92102, rel=1e-4)


@pytest.mark.parametrize("count", [4, 6])
def test_the_errors_for_a_fitted_quark_reach_to_the_quark_itself(count):
    quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
    fitted = pickle.loads(pickle.dumps(quark.fit(count)))
    for solve in (
        lambda meson: meson.mass(rtol=1e-5),
        lambda meson: meson.decay_constant(rtol=1e-5),
        lambda meson: meson.eigenvalues([0, 0.9], 2, rtol=1e-5),
        lambda meson: meson.amplitude(0.3, 0.5, rtol=1e-4),
    ):
        with pytest.warns(ss.AccuracyWarning, match="fit that is off"):
            found = solve(qcd.Meson(fitted, fitted, "1--"))
        miss = np.abs(found.value - solve(qcd.Meson(quark, quark, "1--")).value)
        assert not found.converged.all()
        assert np.all(miss <= found.error)
        assert found.error.max() < 1.5 * miss.max()


def test_a_fit_can_be_taken_as_the_model():
    fitted = LIGHT.fit(4)
    pion = qcd.Meson(fitted, fitted, "0-+")
    with pytest.warns(ss.AccuracyWarning, match="detached"):
        mass = pion.mass(rtol=1e-5)
    assert abs(mass.value - 0.1386) <= mass.error
    with pytest.warns(ss.AccuracyWarning, match="unknown where the original"):
        assert np.isinf(pion.eigenvalues(1.15 - 0.8j, rtol=1e-3).error).all()
    with pytest.warns(ss.AccuracyWarning, match="errors leave out"):
        (pole,) = pion.poles(sheet=1, window=((0, 0), (0.01, 0.1)), rtol=1e-3)
    assert not pole.converged
    own = qcd.Meson(fitted.detached(), fitted.detached(), "0-+").mass(rtol=1e-5)
    assert own.converged
    assert own.value == mass.value
