"""Particles with spin in files, scans, plots and commands, and their bad input."""

import json
import pickle

import matplotlib
import matplotlib.pyplot
import numpy as np
import pytest
from places import EXAMPLES

import secondsheet as ss
from secondsheet._cli import main
from secondsheet._systems.files import model_text

matplotlib.use("agg")

SCALAR = ss.Exchange(beta=1, cutoff=3, c=0.3)
PAIR = ss.Fermions([SCALAR, ss.Gaussian(width=1, c=0.1, coupling="vector")], antiparticle=True)
MESON = ss.FermionScalar([SCALAR], masses=(1.2, 0.8))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: PAIR.poles(wave="3S0"), "1S0, 3P0, 3S1.*0-\\+"),
        (lambda: PAIR.poles(wave="3S1-3P1"), "3S1-3D1"),
        (lambda: PAIR.poles(wave=""), "1S0"),
        (lambda: PAIR.poles(wave="13-"), "up to J = 12"),
        (lambda: PAIR.replace(masses=(1, 2)).poles(wave="0-+"), "0-"),
        (lambda: MESON.poles(wave="1S0"), "S1/2, P1/2"),
        (lambda: PAIR.phase_shift(0.1, wave="0--"), "do not scatter"),
        (lambda: PAIR.phase_shift(0.1, wave="1+"), "1P1 and 3P1"),
        (lambda: PAIR.phase_shift(0.1, wave="3S1-3D1"), "mixing_angle"),
        (lambda: PAIR.mixing_angle(0.1, wave="1S0"), "mixes with no other"),
        (lambda: PAIR.scattering_length(wave="3P0"), "no S wave"),
        (lambda: PAIR.inverse_eigenvalues(0.9j, method="direct"), "does not serve"),
        (lambda: ss.Model(exchanges=PAIR.exchanges), "with a cutoff"),
        (
            lambda: ss.FermionScalar([ss.Exchange(beta=1, coupling="pseudoscalar")]),
            "needs Fermions",
        ),
        (lambda: ss.Exchange(beta=1, coupling="tensor"), "coupling must be"),
        (lambda: ss.scan(PAIR, l=1, sqrt_t=1.1j), "l is no axis"),
        (lambda: ss.plots.eigenvalues(PAIR, l=1), "give a wave"),
    ],
)
def test_bad_input(ask, message):
    with pytest.raises(ValueError, match=message):
        ask()


@pytest.mark.parametrize("model", [PAIR, MESON, PAIR.replace(antiparticle=False, partition=0.4)])
def test_files_and_pickles(model, tmp_path):
    (tmp_path / "m.toml").write_text(model_text(model))
    assert ss.load_model(tmp_path / "m.toml") == pickle.loads(pickle.dumps(model)) == model
    assert model != ss.Fermions(MESON.exchanges, masses=MESON.masses)


def test_scan_over_waves(tmp_path):
    axes = {"wave": ["1S0", "3S1-3D1"], "sqrt_t": [1.05j, 0.1 + 1j], "c": [0.5, 1], "rtol": 1e-5}
    data = ss.scan(PAIR, path=tmp_path / "s.nc", **axes)
    assert ss.open_scan(tmp_path / "s.nc").identical(data)
    assert ss.scan(PAIR, path=tmp_path / "s.nc", **axes).identical(data)
    direct = PAIR.partial_wave(1.05j, wave="3S1-3D1", c=0.5)
    assert data["value"].sel(wave="3S1-3D1").values[0, 0] == pytest.approx(
        complex(direct), rel=1e-5
    )
    angles = ss.scan(PAIR, "mixing_angle", k=[0.1, 0.2], rtol=1e-4)["value"]
    np.testing.assert_allclose(angles, PAIR.mixing_angle([0.1, 0.2], rtol=1e-4).value, rtol=1e-4)


def test_plots():
    axes = ss.plots.phase_shifts(MESON, [0.1, 0.2], wave="P3/2")
    exact = MESON.phase_shift([0.1, 0.2], wave="P3/2").value
    np.testing.assert_allclose(axes.lines[0].get_ydata(), np.degrees(exact), rtol=1e-4)
    assert ss.plots.eigenvalues(PAIR, imag=[0.5, 0.9], count=1, wave="3S1").lines
    axes = ss.plots.phase_portrait(PAIR, wave="3S1", width=0.2, height=1.1, points=2)
    axes.figure.canvas.draw()
    matplotlib.pyplot.close("all")


def test_commands(tmp_path, capsys):
    path = tmp_path / "m.toml"
    path.write_text(model_text(PAIR))

    def run(*words):
        assert main([*words, "--model", str(path), "--json", "--rtol", "1e-5"]) == 0
        return json.loads(capsys.readouterr().out)

    delta, angle = run("phase-shifts", "--k", "0.2", "--wave", "3D1", "3S1-3D1")
    assert delta["value"][0] == pytest.approx(float(PAIR.phase_shift(0.2, wave="3D1")), rel=1e-5)
    assert angle["value"][0] == pytest.approx(float(PAIR.mixing_angle(0.2)), rel=1e-5)
    assert run("eigenvalues", "--sqrt-t", "0.9i", "--wave", "0-+")[0]["wave"] == "0-+"
    assert run("amplitude", "--sqrt-t", "1.1i")[0]["wave"] == "1S0"
    assert {pole["wave"] for pole in run("poles")[0]["poles"]} == {"1S0"}
    assert main(["amplitude", "--model", str(path), "--sqrt-t", "1.1i", "--vertex"]) == 2


def test_the_nucleon_examples():
    triplet, singlet = (ss.load_model(EXAMPLES / f"nucleons_isospin_{i}.toml") for i in (0, 1))
    deuteron = triplet.sqrt_t(mass=2 * triplet.unit - 2.2246)
    assert float(triplet.inverse_eigenvalues(deuteron, wave="3S1")[0]) == pytest.approx(1, abs=2e-6)
    assert float(triplet.mixing_angle(0.07, rtol=1e-4)) > 0
    assert float(singlet.scattering_length()) * 197.327 / singlet.unit == pytest.approx(
        -23.74, abs=0.01
    )
