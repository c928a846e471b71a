"""Currents and diquarks in commands, scans, plots and files, and what they refuse."""

import json
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

import secondsheet as ss
from secondsheet import qcd
from secondsheet._cli import main

QUARK, STRANGE = (qcd.Quark(qcd.Gaussian(), mass) for mass in (0.005, 0.115))
PION, RHO = (qcd.Meson(QUARK, QUARK, jpc) for jpc in ("0-+", "1--"))
KAON = qcd.Meson(QUARK, STRANGE, "0-")
DIQUARK = qcd.Diquark(QUARK, QUARK, "0+")
POLES = qcd.PoleQuark(qcd.Gaussian(), [0.3])
TAILED = qcd.Quark(qcd.MarisTandy(), 0.0037)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PION.form_factor(np.nan), "q2"),
        (lambda: PION.form_factor(1, charges=1), "charges must be"),
        (lambda: PION.form_factor(1, routing=0.1), "routing must be"),
        (lambda: PION.form_factor(1, method="direct"), "only the options"),
        (lambda: PION.replace(jpc="0++").radius_squared(), "a pseudoscalar or a vector"),
        (lambda: PION.multipole_form_factors(0), "needs a vector"),
        (lambda: KAON.two_photon_width(), "equal quarks"),
        (lambda: DIQUARK.transition_form_factor(0), "has a colour"),
        (lambda: qcd.Meson(POLES, POLES, "0-+").form_factor(0), "conserve the charge"),
        (lambda: qcd.Meson(TAILED, TAILED, "0-+").moments(2), "diverge"),
        (lambda: PION.moments(1.5), "whole numbers"),
        (lambda: RHO.decay_coupling(PION, KAON), "in common"),
        (lambda: RHO.decay_width(PION, RHO), "second needs a pseudoscalar"),
        (lambda: RHO.decay_width(PION, PION, doublet=False), "forbids"),
        (lambda: RHO.radiative_width(KAON), "two quarks"),
        (lambda: QUARK.photon_vertex(0)([1, 2, 3]), "4 components"),
        (lambda: QUARK.photon_vertex(np.zeros(200)).transverse(np.zeros(200)), "k_squared with"),
        (lambda: ss.scan(PION, "mass", charges=(1, 0)), "no meaning"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_past_the_quarks_poles_the_limit_is_given():
    with pytest.raises(ss.InaccessibleError, match=r"q2 = 5 .* Q² = 4\.5\d? GeV²"):
        PION.form_factor(5)
    with pytest.raises(ss.InaccessibleError, match=r"Q² = -1\.1"):
        QUARK.polarisation(-2)
    with pytest.raises(ss.InaccessibleError, match="q2_squared = 0, 50 is"):
        PION.transition_form_factor(0, 50)
    found = PION.form_factor([0.1, -3], rtol=1e-2, on_error="nan")
    assert found.converged.tolist() == [True, False]
    assert "poles enter" in found.reason[1]
    lost = PION.form_factor([0.1], state=1, rtol=1e-2, on_error="nan")
    assert "no real mass" in lost.reason[0]


def test_a_fitted_quark_decays_with_the_error_of_its_fit():
    fitted = QUARK.fit(6)
    pion, rho = (qcd.Meson(fitted, fitted, jpc) for jpc in ("0-+", "1--"))
    with pytest.warns(ss.AccuracyWarning, match="fit"):
        found = rho.decay_coupling(pion, pion, rtol=1e-3)
    assert abs(found.value - 5.24791) < found.error < 1


def test_a_diquark_is_a_system_of_its_own(tmp_path):
    ss.save_model(DIQUARK, tmp_path / "diquark.toml")
    for copy in ss.load_model(tmp_path / "diquark.toml"), pickle.loads(pickle.dumps(DIQUARK)):
        assert copy == DIQUARK != qcd.Meson(QUARK, QUARK, "0+")
    assert repr(DIQUARK.replace(jpc="1+")).startswith("Diquark(")


def test_the_commands(capsys):
    shared = ["--interaction", "gaussian", "--rtol", "1e-2", "--json"]
    assert (
        main(["currents", "--quarks", "0.005", "0.115", "--jpc", "1-", "--show", "decay", *shared])
        == 0
    )
    assert json.loads(capsys.readouterr().out)[0]["value"] == pytest.approx(4.075, abs=0.02)
    assert main(["mesons", "--diquarks", "--jpc", "0+", *shared]) == 0
    assert json.loads(capsys.readouterr().out)[0]["mass"]["value"] == pytest.approx(
        0.7263, abs=1e-3
    )
    assert main(["currents", "--show", "decay", *shared]) == 2


def test_scans():
    data = ss.scan(KAON, "form_factor", q2=[0, 0.5], charges=(-1 / 3, 1 / 3), rtol=1e-2)
    np.testing.assert_allclose(data["value"], [0, 0.06092], atol=2e-4)
    data = ss.scan(PION, "transition_form_factor", q1_squared=0.5, q2_squared=[0.3], rtol=1e-2)
    np.testing.assert_allclose(data["value"], [0.10082], rtol=1e-3)


def test_a_plot_breaks_its_curve_at_the_rho():
    ax = ss.plots.form_factor(PION, [-0.7, -0.6, -0.55, -0.4, 0], ax=Figure().subplots(), rtol=1e-2)
    assert np.isnan(ax.lines[0].get_ydata()).tolist() == [0, 0, 1, 0, 0, 0]
    assert "GeV" in ax.get_xlabel()
