"""Several flavours, ladders of their own, tables with errors, and tuning."""

import csv
import io
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from places import EXAMPLES

import secondsheet as ss
from secondsheet import qcd
from secondsheet._cli import main

FORCE = qcd.Gaussian()
LIGHT = qcd.Flavours({"u": qcd.Quark(FORCE, 0.005), "s": qcd.Quark(FORCE, 0.115)})
FITTED = ss.load_model(EXAMPLES / "heavy_light.toml")


@pytest.mark.parametrize(
    ("pair", "jpc", "measured"), [("c u", "0-", 1.867), ("c s", "1-", 2.112), ("b c", "0-", 6.274)]
)
def test_heavy_light_mesons_are_near_experiment(pair, jpc, measured):
    assert complex(FITTED.meson(pair, jpc).complex_mass(rtol=1e-3)) == pytest.approx(measured, 0.03)


def test_a_ladder_of_its_own_leaves_the_quarks_alone():
    quark, other = qcd.Quark(qcd.MarisTandy(), 0.085), qcd.Quark(qcd.QinChang(width=0.7), 0.3)
    weak, strong, swapped = (
        qcd.Meson(*quarks, "0-", interaction=qcd.Gaussian(strength=strength))
        for quarks, strength in (((quark, other), 8), ((quark, other), 16), ((other, quark), 16))
    )
    values = [float(own.eigenvalues(0.8, rtol=1e-5)[0]) for own in (weak, strong, swapped)]
    np.testing.assert_allclose([2 * values[0], values[2]], values[1], 2e-5)
    assert weak.replace(strength=16) == strong


def test_a_ladder_that_all_but_dresses_the_quarks_gives_their_meson():
    quarks = [
        qcd.Quark(qcd.MarisTandy(scale=0.72 + own), mass)
        for own, mass in [(1e-9, 0.0037), (2e-9, 0.085)]
    ]
    kaon = qcd.Meson(*quarks, "0-", interaction=qcd.MarisTandy())
    usual = ss.load_model(EXAMPLES / "kaon.toml")
    for method in qcd.Meson.mass, qcd.Meson.decay_constant:
        assert float(method(kaon, rtol=1e-5)) == pytest.approx(
            float(method(usual, rtol=1e-5)), 2e-5
        )


@pytest.mark.parametrize("model", [FITTED, LIGHT, FITTED.meson("c u", "1-")])
def test_files_and_pickles(model, tmp_path):
    ss.save_model(model, tmp_path / "copy.toml")
    assert ss.load_model(tmp_path / "copy.toml") == model == pickle.loads(pickle.dumps(model))


def test_parameters_are_named_after_flavours():
    moved = FITTED.replace(scale=0.81, mass_s=0.08, width_c=0.7, scale_u_c=0.7)
    assert [own.interaction.scale for own in moved.quarks.values()] == [0.81, 0.81, 0.6, 0.6]
    assert (moved.quarks["s"].mass, moved.quarks["c"].interaction.width) == (0.08, 0.7)
    assert moved.meson("uc", "0-").interaction == qcd.QinChang(width=0.65, scale=0.7)
    with pytest.raises(ValueError, match="names t, which is not among"):
        FITTED.replace(mass_t=170)
    with pytest.raises(ValueError, match="give ladders one"):
        FITTED.replace(ladders={}).meson("c u", "0-")


def test_a_new_ladder_takes_the_changes_of_its_quarks():
    both = LIGHT.replace(width_s_u=0.51, strength=17)
    assert both.meson("s u", "0-").interaction == qcd.Gaussian(width=0.51, strength=17)


def test_tuning_recovers_masses_and_strength():
    data = [
        ss.Datum("mass", 0.13728202, 1e-3, channel="u u", wave="0-+"),
        ss.Datum("decay_constant", 0.13309735, 1e-3, channel="u u", wave="0-+"),
        ss.Datum("mass", 0.49221901, 1e-3, channel="s u", wave="0-"),
    ]
    found = ss.fit(LIGHT, {"mass_u": 0.0055, "mass_s": 0.11, "strength": 16.5}, data)
    assert found.converged
    assert found.values == pytest.approx({"mass_u": 0.005, "mass_s": 0.115, "strength": 16}, 1e-3)
    rho = ss.Datum("mass", 0.75844408, 1e-3, wave="1--")
    found = ss.fit(LIGHT.meson("u", "0-+"), {"strength": 17}, rho)
    assert found.values["strength"] == pytest.approx(16, 1e-3)


def test_the_current_mass_obeys_gell_mann_oakes_renner():
    force = qcd.MarisTandy()
    quark, options = qcd.Quark(force, 1e-4), {"rtol": 1e-4}
    pion = qcd.Meson(quark, quark, "0-+")
    product = float(pion.mass(**options) * pion.decay_constant(**options)) ** 2
    mass = product / (4 * float(qcd.Quark(force, 0).condensate(**options)))
    assert float(quark.current_mass(**options)) == pytest.approx(mass, 2e-3)
    assert mass < 0.6 * quark.mass
    assert float(LIGHT.quarks["u"].current_mass()) == 0.005


def test_the_table_goes_on_past_a_state_that_cannot_be_had(capsys, tmp_path):
    command = ["spectrum", "--interaction", "gaussian", "--quarks", "u", "--jpc", "0-+", "1--"]
    assert main([*command, "--states", "1", "--latex", "--plot", str(tmp_path / "levels.png")]) == 0
    assert r"$\pi$ & u u & 0-+ & 0 & $0.1372" in capsys.readouterr().out
    assert (tmp_path / "levels.png").stat().st_size
    assert main([*command[:-1], "--states", "3", "--csv", "--rtol", "1e-3"]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert [row["mass [GeV]"][:5] for row in rows] == ["0.137", "1.304", ""]
    assert "nothing is known" in rows[2]["note"]


def test_a_command_for_one_system_refuses_flavours(capsys):
    assert main(["poles", "--model", str(EXAMPLES / "heavy_light.toml")]) == 2
    assert "Flavours" in capsys.readouterr().err


def test_a_level_diagram_names_the_flavours():
    figure = LIGHT.spectrum(waves=["0-+"], states=1).plot(Figure())
    assert [ax.get_title() for ax in figure.axes] == ["u u", "s u", "s s"]
    assert figure.axes[1].lines[0].get_ydata()[0] == pytest.approx(0.49221901, 1e-4)


def gluon(p2):
    return 300 / ((p2 + 1) * np.log(np.e + p2)) / (1 + p2) ** 2 + 8 / ((p2 + 1) * np.log(np.e + p2))


def test_the_uncertainty_of_a_fitted_gluon_is_its_scatter():
    p2, rng = np.geomspace(0.02, 50, 40), np.random.default_rng(0)
    alpha = gluon(p2) * p2 / (4 * np.pi)

    def at_one(force):
        return force.function(np.ones(1))[0]

    noisy = alpha * (1 + 0.03 * rng.normal(size=(25, 40)))
    fits = [qcd.fit_interaction(p2, own, 0.03 * alpha, of="coupling") for own in noisy]
    values, predicted = [at_one(own.model) for own in fits], fits[0].predict(at_one)
    assert np.mean(values) == pytest.approx(gluon(1), 0.01)
    assert 0.5 < predicted.uncertainty / np.std(values) < 1.5
    assert pickle.loads(pickle.dumps(fits[0].model)) == fits[0].model


def test_a_table_of_a_quark_reaches_its_meson():
    mass = 0.55 + 0.3j
    true = qcd.PoleQuark(FORCE, [mass**2, mass.conjugate() ** 2], [0.45 + 0.2j, 0.45 - 0.2j])
    p2, rng = np.linspace(0.1, 2, 25) ** 2, np.random.default_rng(1)
    table = (
        own.value + rng.normal(0, 0.003, 25) for own in (true.mass_function(p2), 1 / true.A(p2))
    )
    found = qcd.fit_quark(FORCE, p2, *table, 0.003, 0.003, count=2)

    def eigenvalue(quark):
        return qcd.Meson(quark, quark, "1--").eigenvalues(0.7, rtol=1e-6)[0].real

    predicted = found.predict(eigenvalue)
    assert predicted.error < 1e-3 * predicted.uncertainty
    assert abs(predicted.value - eigenvalue(true).value) < 3 * predicted.uncertainty < 0.05


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"errors": 0}, "errors must be positive"),
        ({"values": [1, 2]}, "one number for each"),
        ({"of": "ghost"}, "of must"),
        ({"p_squared": [1] * 9}, "different numbers"),
    ],
)
def test_bad_tables(change, words):
    table = {"p_squared": np.arange(9), "values": gluon(np.arange(9)), "errors": 1}
    with pytest.raises(ValueError, match=words):
        qcd.fit_interaction(**table | change)
