"""Tables, units, fits, and the commands' formats."""

import csv
import inspect
import io
import json
import pickle

import numpy as np
import pytest
from iminuit import Minuit
from places import EXAMPLES
from public_names import public_functions
from scipy.optimize import least_squares

import secondsheet as ss
from secondsheet._base.error_text import with_brackets
from secondsheet._cli import main

DEUTERON = EXAMPLES / "deuteron.toml"


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.835621766, 2.1e-8, "0.83562177(3)"),
        (0.835621766, 3e-8, "0.83562177(3)"),
        (1.2341, 0.0095, "1.23(1)"),
        (-1.5 + 2.25j, 0.02, "-1.50(2)+2.25(2)i"),
        (1.234e-7, 2e-10, "1.234(2)e-07"),
        (12345, 200, "1.23(2)e+04"),
        (2.0, 0, "2"),
        (np.nan, np.nan, "nan"),
    ],
)
def test_errors_in_brackets(value, error, text):
    assert with_brackets(value, error) == text


def test_tables():
    model = ss.Model(beta=4, c=8)
    f, k = (
        model.partial_wave(np.array([[1.1j], [1.2j]]), c=[1, 2, 3]),
        {"b": [1.1, 1.2], "c": [1, 2, 3]},
    )
    assert f.to_pandas(**k).query("b == 1.2 and c == 3")["value"].item() == f.value[1, 2]
    assert f.to_xarray(**k).error.sel(b=1.1, c=2) == f.error[0, 1]
    last = list(csv.DictReader(io.StringIO(f.to_csv(**k))))[-1]
    assert float(last["value_im"]) == f.value[1, 2].imag
    with pytest.raises(ValueError, match="each axis"):
        f.to_latex(c=[1, 2, 3])
    poles = model.poles()
    followed = model.trajectory(poles[0], c=[3, 13])
    assert followed.to_pandas()["kind"].tolist() == ["virtual", "tachyon"]
    assert pickle.loads(pickle.dumps(followed)).to_csv() == followed.to_csv()
    for item in f, f[0, 0], poles, poles[0], followed, model, ss.ThreeBosons(5):
        assert item._repr_html_().startswith("<table>")
        assert item.to_latex().endswith("{tabular}")
    assert "first 60 of 1000000" in ss.Estimate(np.ones(10**6), 0)._repr_html_()


def test_users_text_stays_text():
    names = ["=1+1", "<b>$x_1$ & \\y"]
    found = ss.Estimate([1, 2], 0.1)
    assert '"\'=1+1"' in found.to_csv(name=names)
    assert r"\textless{}b\textgreater{}\$x\_1\$ \& \textbackslash{}y" in found.to_latex(name=names)
    two = ss.CoupledChannels(
        [(1, 1), (2, 2)], [ss.Exchange(beta=9, c=np.eye(2))], names=["<b>", "c"]
    )
    assert "<b>" not in two._repr_html_()


def test_units():
    model = ss.Model(beta=0.5, c=0.4, masses=(0.5, 1.5), units="GeV")
    s = 4 + 2 * 1.5 * 0.1
    k = np.sqrt((s - 4) * (s - 1) / (4 * s))
    assert model.momentum(lab_energy=0.1) == pytest.approx(k) == model.momentum(mass=np.sqrt(s))
    found = model.phase_shift(lab_energy=0.1, degrees=True)
    assert found.value == pytest.approx(np.degrees(model.phase_shift(k).value), rel=1e-7)
    assert (model.in_fm(1), model.in_mb(1)) == pytest.approx((0.19732698, 0.38937937))
    assert pickle.loads(pickle.dumps(model.replace(c=1))).in_mev(1) == 1000
    with pytest.raises(ValueError, match="units="):
        ss.Model(beta=1).in_fm(1)
    with pytest.raises(ValueError, match="one way"):
        model.phase_shift(0.1, mass=2.1)
    light = ss.Model(beta=1, c=25, masses=(100, 100), units="MeV")
    (pole,) = light.poles(l=2, sheet=2, window=((0.001, 0.1), (1, 1.1)))
    assert float(light.table(pole)["width [MeV]"][0]) == pytest.approx(400 * pole.sqrt_t.real)


@pytest.mark.parametrize(("name", "value"), [("c_2", -1.4), ("beta_1", 0.31), ("mass_2", 900)])
def test_a_trajectory_in_any_parameter_ends_where_a_scan_of_poles_does(name, value):
    model = ss.load_model(DEUTERON)
    (moved,) = model.trajectory(model.poles(sheet=1)[0], **{name: [value]})
    data = ss.scan(model, "poles", **{name: value})
    assert abs(data.value.item() - moved.sqrt_t) <= data.error.item() + moved.error


def residuals(c):
    model = ss.Model(exchanges=[ss.Exchange(beta=0.5, c=c[0]), ss.Exchange(beta=2, c=c[1])])
    return model.phase_shift([0.1, 0.3, 0.6]).value


def test_fits_converge_with_their_default_steps():
    truth = np.array([0.3, -0.5])
    data = residuals(truth)
    fit = least_squares(lambda c: (residuals(c) - data) / 1e-3, [0.27, -0.4])
    assert fit.x == pytest.approx(truth, rel=1e-6)
    minuit = (
        Minuit(lambda c: np.sum((residuals(c) - data) ** 2) / 1e-6, [0.29, -0.45]).migrad().hesse()
    )
    assert minuit.valid
    assert np.array(minuit.values) == pytest.approx(truth, abs=0.05 * min(minuit.errors))
    assert np.array(minuit.covariance) == pytest.approx(
        np.linalg.inv(fit.jac.T @ fit.jac), rel=0.02
    )


def output(capsys, command):
    assert main(command.split()) == 0
    return capsys.readouterr().out


def test_flags_take_ranges_and_share_one_table(capsys, tmp_path):
    command = "eigenvalues --beta 1:2:2 --l 0 2 --sqrt-t 0.1i:0.5i:3 --count 1"
    rows = list(
        csv.DictReader(io.StringIO(output(capsys, f"{command} --csv --plot {tmp_path}/a.png")))
    )
    assert len(rows) == len(json.loads(output(capsys, f"{command} --json"))) == 12
    exact = ss.Model(beta=2).inverse_eigenvalues(0.5j, l=2).value[0].real
    assert float(rows[-1]["1/lambda_re"]) == pytest.approx(exact)
    assert (tmp_path / "a.png").stat().st_size > 1000
    for bad in "--l 0:1:3", "--plot a.txt", "--l 0:9999:10000 --rtol 1e-3 1e-4":
        assert main(f"{command} {bad}".split()) == 2


def test_the_commands_give_what_python_does(capsys):
    model = ss.Model(beta=4, c=8, masses=(1, 2))
    flags, pole = "--beta 4 --c 8 --masses 1 2 --json", model.poles()[0]
    for command, key, expected in (
        ("effective-range", "effective_range", model.effective_range()),
        ("wave-function --k 1", "psi", model.bethe_salpeter_amplitude(pole)(1, 0)),
        ("trajectory --vary beta --to 4.2", "sqrt_t", model.trajectory(pole, beta=4.2)[0].sqrt_t),
    ):
        (row,) = json.loads(output(capsys, f"{command} {flags}"))
        assert complex(*np.ravel(row[key]["value"])) == pytest.approx(complex(expected), rel=1e-6)
    (row,) = json.loads(output(capsys, f"phase-shifts --mass 3.2 --degrees {flags}"))
    assert row["value"][0] == pytest.approx(float(model.phase_shift(mass=3.2, degrees=True)))


@pytest.mark.parametrize("function", public_functions(), ids=lambda function: function.__qualname__)
def test_every_public_function_is_documented(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    assert "Returns\n---" in text
    assert ">>> " in text
    listed = text.partition("Parameters\n---")[2].partition("Returns\n---")[0]
    assert [
        name
        for name in signature.parameters
        if name not in (*listed.replace(",", " ").replace("*", "").split(), "self", "cls")
    ] == []
    assert len(str(signature)) < 450
