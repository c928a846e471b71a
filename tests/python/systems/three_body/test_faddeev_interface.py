"""Baryons and three scalars in the common methods, commands, files, scans and plots."""

import json
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from places import EXAMPLES

import secondsheet as ss
from secondsheet import qcd
from secondsheet._cli import main
from secondsheet.plots._canvas import NUMBERS

LIGHT, STRANGE = (qcd.Quark(qcd.MarisTandy(), mass) for mass in (0.0037, 0.085))
OMEGA = qcd.Baryon(STRANGE, "3/2+")
SCALARS = ss.ThreeScalars([ss.Gaussian(width=1, c=2.5)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qcd.Baryon(LIGHT, "5/2+"), "jp must be"),
        (lambda: qcd.Baryon(LIGHT, "1/2+", isospin=1), "1/2 or 3/2"),
        (lambda: qcd.Baryon([LIGHT, STRANGE, STRANGE], "1/2+", isospin=0), "two heavier"),
        (lambda: qcd.Baryon([LIGHT, LIGHT, qcd.Quark(qcd.Gaussian(), 0.1)], "1/2+"), "same inter"),
        (lambda: OMEGA.mass(angular_nodes=50), "2 GB it can be 2"),
        (lambda: OMEGA.mass(angular_nodes=6), "at least 10"),
        (lambda: OMEGA.inverse_eigenvalues(0, sheet=2), "sheet=2"),
        (lambda: OMEGA.amplitude([0, 0, 0], [0, 0, 0]), "4 components"),
        (lambda: ss.ThreeScalars([ss.Contact(c=1, cutoff=2)]), "exchanged momentum"),
        (lambda: ss.ThreeScalars([]), "Gaussian or Kernel"),
        (lambda: ss.ThreeScalars([ss.Exchange(beta=1)]).mass(), "needs the coupling"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "model",
    [
        OMEGA,
        ss.load_model(EXAMPLES / "lambda.toml"),
        ss.ThreeScalars([ss.Exchange(mass=138, c=0.2)], particle_mass=939, units="MeV"),
    ],
)
def test_files_and_pickles(model, tmp_path):
    ss.save_model(model, tmp_path / "model.toml")
    for copy in ss.load_model(tmp_path / "model.toml"), pickle.loads(pickle.dumps(model)):
        assert (copy, repr(copy)) == (model, repr(model))


def test_poles_trajectories_curves_and_amplitudes_agree():
    (pole,) = poles = SCALARS.poles()
    assert poles.complete
    assert abs(pole.mass - SCALARS.mass().value) < 2 * pole.error
    (moved,) = SCALARS.trajectory(pole, c=[2.517545])
    assert abs(moved.mass - 2) < 2 * moved.error < 2e-3
    curve = SCALARS.eigenvalue_curves([pole.sqrt_t, 1j])[:, 0]
    np.testing.assert_allclose(curve.value, [2.5, 2.517545], rtol=1e-3)
    k = np.array([0, 0, -0.15, -0.2])
    difference = SCALARS.bethe_salpeter_amplitude(pole)(0.25, 0.8) - SCALARS.amplitude(k, k)
    assert abs(difference.value) < difference.error


def test_the_command_for_eigenvalues_stays_out_of_the_continuum(capsys, tmp_path):
    ss.save_model(SCALARS, path := tmp_path / "three.toml")
    assert (
        main(["eigenvalues", "--model", str(path), "--sqrt-t", "1j", "--rtol", "1e-3", "--json"])
        == 0
    )
    (row,) = json.loads(capsys.readouterr().out)
    assert row["value"][0] == pytest.approx(2.517545, rel=1e-3)


def test_a_scan_of_the_mass_in_the_coupling():
    data = ss.scan(SCALARS.replace(c=None), "mass", c=[2.517545, 3.0])
    first, second = data["value"].values.real.ravel()
    assert second < first == pytest.approx(2, rel=1e-3)


def test_the_command_a_scan_and_the_plots(capsys):
    assert main(["baryons", "--quarks", "0.085", "--jp", "3/2+", "--rtol", "0.01", "--json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)
    assert main(["baryons", "--quarks", "0.1", "0.2"]) == 2
    data = ss.scan(OMEGA, "mass", quark_mass=[0.085], rtol=0.01)
    assert data["value"].item() == row["mass"]["value"]
    hadrons = {"Ω": OMEGA, "φ": qcd.Meson(STRANGE, STRANGE, "1--")}
    ax = ss.plots.hadron_spectrum(hadrons, measured={"Ω": 1.672}, ax=Figure().subplots(), rtol=0.01)
    assert NUMBERS[ax]["baryon 0"]["mass"] == [row["mass"]["value"]]
    assert ax.lines[-1].get_ydata()[0] == 1.672
