"""Mesons in model files, scans, commands and plots."""

import json
import pickle

import matplotlib
import matplotlib.pyplot
import numpy as np
import pytest

import secondsheet as ss
from secondsheet import plots, qcd
from secondsheet._cli import main
from secondsheet._systems.files import model_text
from secondsheet.plots._canvas import NUMBERS

matplotlib.use("agg")
FORCE = qcd.Gaussian()
LIGHT = qcd.Quark(FORCE, 0.005)
PION = qcd.Meson(LIGHT, LIGHT, "0-+")
POLES = qcd.PoleQuark(FORCE, [0.3 + 0.2j, 0.3 - 0.2j, 2], [0.3 + 0.4j, 0.3 - 0.4j, 0.4], z2=0.9)


@pytest.mark.parametrize("meson", [PION, qcd.Meson(LIGHT, POLES, "1+", partition=0.4)])
def test_a_meson_survives_files_and_pickles(meson, tmp_path):
    (path := tmp_path / "meson.toml").write_text(model_text(meson))
    assert ss.load_model(path) == pickle.loads(pickle.dumps(meson)) == meson
    assert eval(repr(meson), vars(qcd).copy()) == meson != meson.replace(width=0.45)


def test_a_scan_varies_the_quarks_and_the_interaction():
    data = ss.scan(PION, "mass", quark_mass=[0.005, 0.02], strength=[16, 18], state=[0], rtol=1e-5)
    heavier = qcd.Quark(qcd.Gaussian(strength=18), 0.02)
    value = data["value"].sel(quark_mass=0.02, strength=18).item()
    assert value == pytest.approx(float(qcd.Meson(heavier, heavier, "0-+").mass()), rel=1e-5)
    with pytest.warns(ss.AccuracyWarning):
        data = ss.scan(PION, "decay_constant", state=[0, 1], rtol=1e-4)
    assert ["complex_mass()" in reason for reason in data["reason"].values] == [False, True]
    data = ss.scan(PION, "inverse_eigenvalues", mass=[0.137282], count=2, rtol=1e-5)
    assert data["value"].values[0, 0] == pytest.approx(1, rel=1e-5)


def test_the_command_gives_the_pion_and_the_rho(capsys):
    assert main(["mesons", "--json"]) == 0
    found = [
        [row["mass"]["value"], row["decay_constant"]["value"]]
        for row in json.loads(capsys.readouterr().out)
    ]
    np.testing.assert_allclose(found, [[0.13861, 0.13087], [0.74347, 0.20744]], rtol=1e-4)


def test_the_command_says_what_is_out_of_reach(capsys):
    command = ["mesons", "--interaction", "gaussian", "--jpc", "0-+", "--states", "2"]
    assert main(command) == 2
    assert "no real mass" in capsys.readouterr().err
    assert main([*command, "--on-error", "nan"]) == main([*command, "--extrapolate"]) == 0
    output = capsys.readouterr().out
    assert "no real mass" in output
    assert "(extrapolated)" in output


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qcd.Meson(LIGHT, POLES, "0-+"), 'use "0-"'),
        (lambda: PION.replace(partition=0.4), "partition 1/2"),
        (lambda: qcd.Meson(LIGHT, LIGHT, "pi"), "jpc must be"),
        (lambda: qcd.Meson(LIGHT, 0.005, "0-"), "antiquark must be"),
        (lambda: qcd.Meson(LIGHT, qcd.Quark(qcd.QinChang(), 0.005), "0-"), "same interaction"),
        (lambda: PION.replace(scale=1), "has no scale"),
        (lambda: PION.mass(-1), "state"),
        (lambda: PION.mass(method="direct"), "method"),
        (lambda: PION.eigenvalues(0.5, radial_nodes=10**5), "radial_nodes"),
        (lambda: PION.amplitude(-1), "q_squared"),
        (lambda: ss.scan(PION, "mass", beta=[1]), "quark_mass"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def test_a_grid_of_ones_own_has_an_honest_error():
    with pytest.warns(ss.AccuracyWarning):
        rough = PION.eigenvalues(0.8, radial_nodes=30, angular_nodes=4)
    assert 1e-9 < abs(rough.value - PION.eigenvalues(0.8).value) < rough.error < 0.1


def test_plots_draw_the_computed_numbers():
    axes = plots.quark_mass_functions({"$u": LIGHT, "fit": POLES}, [0.1, 1])
    assert axes.lines[0].get_ydata() == pytest.approx(LIGHT.mass_function([0.1, 1]).value, rel=1e-4)
    axes = plots.quark_plane(
        LIGHT, real=np.linspace(-0.6, 0.2, 21), imag=np.linspace(-0.4, 0.4, 21)
    )
    drawn = NUMBERS[axes]["sigma_v"]
    row, column = np.unravel_index(drawn["log_modulus"].argmax(), (21, 21))
    assert np.abs(drawn["poles"] - complex(drawn["real"][column], drawn["imag"][row])).min() < 0.04
    axes = plots.meson_eigenvalues(PION, [0.137282, 1.2], extrapolate=True, rtol=1e-3)
    assert axes.lines[0].get_ydata()[0] == pytest.approx(1, rel=1e-3)
    assert "extrapolated" in axes.get_legend_handles_labels()[1]
    axes = plots.meson_spectrum([PION], states=2)
    assert NUMBERS[axes]["meson 0"]["mass"][0] == pytest.approx(0.137282, rel=1e-4)
    matplotlib.pyplot.close("all")
