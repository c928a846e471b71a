"""Coupled channels in arguments, model files, scans, commands and plots."""

import json
import pickle

import matplotlib
import matplotlib.pyplot
import numpy as np
import pytest
from places import EXAMPLES

import secondsheet as ss
from secondsheet import plots
from secondsheet._cli import main
from secondsheet._systems.files import model_text
from secondsheet.plots._canvas import NUMBERS

matplotlib.use("agg")
EXAMPLE = str(EXAMPLES / "f0.toml")
EXCHANGE = ss.Exchange(beta=2, c=[[3.6, 0.5], [0.5, 0.8]])
TWO = ss.CoupledChannels([(1.2, 1.2), (1, 1)], [EXCHANGE], names=["K $K̄", 'π "π"'])


def test_a_model_survives_files_and_pickles(tmp_path):
    (path := tmp_path / "two.toml").write_text(model_text(TWO), "utf-8")
    assert (
        ss.load_model(path) == pickle.loads(pickle.dumps(TWO)) == eval(repr(TWO), vars(ss).copy())
    )
    assert TWO.replace(c_1_2=0.1).exchanges[0].c == ((3.6, 0.1), (0.1, 0.8))
    assert TWO.replace(mass_1_2=1.3).masses == ((1.2, 1.3), (1, 1))


def test_the_names_of_sheets_follow_the_thresholds_not_the_list():
    for names, sheet in (("II", 2, "12"), (1, 2)), (("iv", 4, [2, 1]), (2, 1)), (("III",), (2, 2)):
        for name in names:
            found = TWO.inverse_eigenvalues(0.1 + 1.1j, sheet=name)
            assert found.value == TWO.inverse_eigenvalues(0.1 + 1.1j, sheet=sheet).value


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ss.Exchange(beta=2, c=[[1, 2], [3, 4]]), r"symmetric, but c\[0\]\[1\]"),
        (lambda: ss.Exchange(beta=2, c=[[1, 2, 3], [2, 1, 0]]), "square matrix"),
        (lambda: ss.Gaussian(width=2, c=[[1, 2], [2]]), "square matrix"),
        (lambda: ss.CoupledChannels([(1, 1)] * 3, [EXCHANGE]), "3 rows"),
        (lambda: ss.CoupledChannels([(1, 1)] * 2, [ss.Exchange(beta=1, c=1)]), "2 rows"),
        (lambda: ss.CoupledChannels([(1, 1)] * 9, [EXCHANGE]), "2 to 8"),
        (lambda: ss.CoupledChannels([1, 1], [EXCHANGE]), "pairs of masses"),
        (lambda: ss.CoupledChannels([(1, 1), (3.1, 1)], [EXCHANGE]), "can decay"),
        (lambda: ss.Model(exchanges=[EXCHANGE]), "CoupledChannels"),
        (lambda: TWO.replace(names=["a", "a"]), "twice"),
        (lambda: TWO.replace(c_1_3=1), "past the model's 2"),
        (lambda: TWO.partial_wave(1j, sheet=(1, 3)), "sheet must"),
        (lambda: TWO.partial_wave(1j, sheet="V"), "sheet must"),
        (lambda: TWO.phase_shift(0.1, channel="eta"), "channel must"),
        (lambda: TWO.s_matrix(mass=1.5), "mass must be from 2"),
        (lambda: TWO.s_matrix(0.1, mass=2.5), "either k or mass"),
        (lambda: TWO.cross_section(0.0), "must be open"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def test_a_channel_that_is_closed_by_far_is_refused_with_a_remedy():
    c = [[0.1, 0.02], [0.02, 0.93]]
    model = ss.CoupledChannels([(1091, 939), (1167, 939)], [ss.Exchange(mass=382, c=c)])
    with pytest.raises(ss.InaccessibleError, match=r"too unlike.*fewer channels"):
        model.partial_wave(0.939j)
    (pole,) = model.poles(sheet=1, window=((0, 0), (0.9, 1)), rtol=1e-3)
    assert np.isnan(pole.couplings.error).tolist() == [False, True]


def test_unlike_masses_give_the_same_entry_however_the_momentum_is_shared():
    unlike = ss.CoupledChannels([(1.7, 0.3), (0.4, 1.7)], [ss.Exchange(beta=1.45, c=EXCHANGE.c)])
    both, alone = (unlike.partial_wave(1.2j, channels=own, rtol=1e-4) for own in (None, [0]))
    assert both.value[0, 0] == pytest.approx(alone.value[0, 0], rel=1e-4)


def test_scans_label_the_channels_and_the_sheets(tmp_path):
    path = tmp_path / "f.nc"
    data = ss.scan(
        TWO, sqrt_t=[1.1j, 1.3j], sheet=["I", (2, 2)], c_1_2=[0.1, 0.2], c=[1, 2], path=path
    )
    value = data["value"].sel(sqrt_t=1.3j, sheet="22", c_1_2=0.2, c=2, final=TWO.names[0])
    expected = TWO.replace(c_1_2=0.2).partial_wave(1.3j, sheet="III", c=2).value[0]
    np.testing.assert_allclose(value, expected, rtol=1e-7)
    assert ss.open_scan(path).identical(data)
    data = ss.scan(TWO, "phase_shift", k=[0.2], channel=[0, 1], mass_1=[1.3], rtol=1e-5)
    expected = TWO.replace(mass_1=1.3).phase_shift(0.2, channel=0)
    assert data["value"].sel(channel=TWO.names[0]).item() == pytest.approx(
        complex(expected), rel=1e-5
    )


def test_commands(capsys):
    def run(*words):
        assert main([*words, "--model", EXAMPLE, "--rtol", "1e-5", "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    model = ss.load_model(EXAMPLE)
    (pole,) = run("poles", "--sheet", "II", "--window", "0", "0.3", "3.3", "3.59")[0]["poles"]
    assert 960 < pole["mass"][0] * model.unit < 991
    assert pole["partial_widths"]["value"][0] == pytest.approx(-2 * pole["mass"][1], rel=0.3)
    rows = run("amplitude", "--mass", "1000", "--sheet", "III")
    assert (rows[1]["final"], rows[1]["initial"]) == model.names
    expected = model.partial_wave(model.sqrt_t(mass=1000), sheet=(2, 2)).value[0, 1]
    assert complex(*rows[1]["value"]) == pytest.approx(expected, rel=1e-5)
    (row,) = run("phase-shifts", "--k", "0.5", "--channel", "K Kbar")
    assert row["inelasticity"] == pytest.approx(float(model.inelasticity(0.5, channel=1)), rel=1e-4)
    assert (
        len(run("scan", "--mass", "900", "--sheet", "I", "21", "--vary", "c_2_1_2", "1", "2")) == 16
    )


def test_plots_draw_the_computed_numbers():
    poles = TWO.poles(sheet="II", rtol=1e-5)
    omega = NUMBERS[plots.uniformised_poles(TWO, poles)]["poles"]["omega"]
    assert np.all((np.abs(omega) < 1) & (omega.imag > 0))
    # q₁ = Δ (ω + 1/ω)/2.
    t = -1 - 0.44 * ((omega + 1 / omega) / 2) ** 2
    np.testing.assert_allclose(t, [pole.sqrt_t**2 for pole in poles], atol=1e-12)
    drawn = NUMBERS[plots.line_shapes(TWO)]["line shapes"]
    assert drawn["values"][:, 1].max() == pytest.approx(1, abs=0.01)
    assert np.all((drawn["values"][:, 0] > 0) == (drawn["mass"] > 2.4))
    matplotlib.pyplot.close("all")
