"""Both rational fits on data as users have them: noisy, mirrored, and in any units."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

import secondsheet as ss
from secondsheet._cli import main
from secondsheet._pade.continued_fraction import ContinuedFraction
from secondsheet._pade.rational_fit import FITS

both_fits = pytest.mark.parametrize("fit", FITS)
shows_warnings = pytest.mark.filterwarnings("always::secondsheet.AccuracyWarning")


def normal(count, seed=0):
    return np.random.default_rng(seed).normal(size=(count, 2)) @ [1, 1j]


def matsubara(count, noise, seed=0):
    z = 1j * np.pi * (2 * np.arange(count) + 1) / 2
    return z, 12.5 / (z - 5) + 12.5 / (z + 5) + noise * normal(count, seed)


@pytest.fixture
def rvp(tmp_path, capsys):
    def run(header, columns, *flags):
        np.savetxt(tmp_path / "f.dat", np.transpose(columns), header=header)
        assert main(["rvp", str(tmp_path / "f.dat"), "--json", *flags]) == 0
        output = capsys.readouterr()
        result = json.loads(output.out) | {"warnings": output.err}
        for key in ("poles", "residues", "roots", "values"):
            result[key] = np.array([complex(*pair) for pair in result[key]])
        return result

    return run


@both_fits
@pytest.mark.parametrize("name", ["im_z", "Im(z)", "iw_n"])
def test_matsubara_data_give_the_real_pole(rvp, name, fit):
    omega = np.pi * (2 * np.arange(20) + 1) / 10
    f = 1 / (1j * omega - 0.5)
    result = rvp(f"{name} re_f im_f", [omega, f.real, f.imag], "--fit", fit)
    assert_allclose([result["poles"], result["residues"]], [[0.5], [1]], rtol=1e-11)


@both_fits
def test_columns_of_errors_weigh_the_fit(rvp, fit):
    q2 = np.linspace(0.1, 3, 25)
    exact, stat, syst = 1 / (1 + q2 / 0.6), 0.002 * (1 + q2), 0.001 + 0 * q2
    result = rvp("Q2 F stat syst", [q2, exact, stat, syst], "--fit", fit)
    assert_allclose(result["poles"], [-0.6], rtol=1e-11)

    sigma = np.hypot(stat, syst)
    f = exact + sigma * normal(25).real
    best = least_squares(lambda x: (x[1] / (q2 - x[0]) - f) / sigma, [-1, 1], xtol=1e-14).x
    result = rvp("Q2 F stat syst", [q2, f, stat, syst], "--fit", fit)
    assert_allclose(result["noise"], sigma)
    assert_allclose([*result["poles"], *result["residues"]], best, rtol=1e-5)


@pytest.mark.parametrize("flags", [["--noise", "0"], ["--rtol", "1e-12"]])
def test_flags_overrule_the_errors_of_a_header(rvp, flags):
    x = np.linspace(0, 1, 9)
    columns = [x, 1 / (x + 1) + 1e-3 / (x + 2), 0.1 + 0 * x]
    assert len(rvp("x f err", columns)["poles"]) == 1
    assert_allclose(rvp("x f err", columns, *flags)["poles"], [-1, -2], rtol=1e-7)


@both_fits
@shows_warnings
@pytest.mark.parametrize("flags", [[], ["--rtol", "1e-3"], ["--rtol", "1e-3", "--symmetric"]])
def test_following_noise_is_reported_and_the_true_poles_come_first(rvp, fit, flags):
    z, f = matsubara(200, 1e-3)
    result = rvp("iw_n ReG ImG", [z.imag, f.real, f.imag], "--fit", fit, *flags)
    assert "following noise" in result["warnings"]
    assert result["followed_noise"] == pytest.approx(1e-3, rel=0.2)
    assert_allclose(np.sort(result["poles"][:2]), [-5, 5], atol=0.3)
    assert result["importances"][1] > 5 * result["importances"][2]


@shows_warnings
def test_a_long_tail_of_noise_does_not_decide_the_order(rvp):
    z, f = matsubara(500, 1e-2)
    result = rvp("iw_n ReG ImG", [z.imag, f.real, f.imag])
    assert_allclose(np.sort(result["poles"][:2]), [-5, 5], atol=1.5)


def test_the_class_reports_noise_too():
    with pytest.warns(ss.AccuracyWarning, match="following noise.*noise=0.001") as caught:
        fit = ss.Schlessinger(*matsubara(200, 1e-3), rtol=1e-3)
    assert len(caught) == 1
    assert_allclose(np.sort(fit.poles()[:2]), [-5, 5], atol=0.3)
    assert_allclose(fit.residues()[:2], 12.5, rtol=0.1)


@both_fits
@pytest.mark.parametrize("count", [8, 10, 13, 20, 200])
@pytest.mark.parametrize("function", [np.exp, np.tan, lambda x: np.sqrt(x + 1.01), np.sinc])
def test_precise_data_are_not_called_noisy(rvp, function, count, fit):
    x = np.linspace(-1, 1, count)
    assert rvp("x f", [x, function(x)], "--fit", fit)["followed_noise"] == 0


@both_fits
@pytest.mark.parametrize("flags", [[], ["--symmetric"]])
def test_a_stated_noise_leaves_the_true_poles_only(rvp, fit, flags):
    z, f = matsubara(200, 1e-3)
    result = rvp("iw ReG ImG", [z.imag, f.real, f.imag], "--noise", "1e-3", "--fit", fit, *flags)
    assert_allclose(np.sort(result["poles"]), [-5, 5], atol=0.03)
    assert_allclose(result["residues"], 12.5, rtol=0.01)


@pytest.mark.parametrize(("z_unit", "f_unit"), [(1, 1), (1e-90, 1e150), (1e90, 1e-150)])
def test_noise_is_in_the_units_of_f(z_unit, f_unit):
    z, f = matsubara(50, 1e-6)
    fit = pickle.loads(pickle.dumps(ss.Schlessinger(z * z_unit, f * f_unit, noise=1e-6 * f_unit)))
    assert_allclose(np.sort(fit.poles()) / z_unit, [-5, 5], atol=3e-5)


def test_an_understated_noise_is_reported():
    with pytest.warns(ss.AccuracyWarning, match="times the stated noise"):
        assert len(ss.Schlessinger(*matsubara(200, 1e-3), noise=1e-5).poles()) == 2


def test_a_sample_without_error_is_met():
    x = np.linspace(0, 2, 12)
    sigma = 0.01 * (x > 0)
    fit = ss.Schlessinger(x, 1 / (1 + x) + sigma * normal(12).real, noise=sigma)
    assert fit(0) == pytest.approx(1, abs=1e-8)


def test_a_resonance_outranks_the_large_residues_of_its_background():
    z = np.linspace(0, 2, 30)
    fit = ss.Schlessinger(z, np.exp(-z) / (z - 1 + 0.2j))
    assert fit.poles()[fit.importances().argmax()] == pytest.approx(1 - 0.2j)
    assert np.abs(fit.residues()).argmax() != fit.importances().argmax()


@both_fits
@pytest.mark.parametrize("count", [40, 41])
@pytest.mark.parametrize(
    ("noise", "flags"), [(1e-11, ["--rtol", "1e-8"]), (1e-4, ["--noise", "1e-4"])]
)
def test_mirrored_samples_need_agree_only_to_their_accuracy(rvp, noise, flags, count, fit):
    omega = np.linspace(-7.3, 7.3, count)
    assert not np.array_equal(omega, -omega[::-1])
    f = 1 / (1j * omega - 0.5) + noise * normal(count)
    result = rvp("iw re im", [omega, f.real, f.imag], "--symmetric", "--fit", fit, *flags)
    assert_allclose(result["poles"], [0.5], atol=100 * noise)


@pytest.mark.parametrize("digits", [None, 30])
def test_samples_that_agree_are_averaged(digits):
    fit = ss.Schlessinger([1j, -1j], [2 + 1j, 2.002 - 1j], rtol=1e-3, symmetric=True, digits=digits)
    assert_allclose(fit([1j, -1j]), [2.001 + 1j, 2.001 - 1j], rtol=1e-15)
    assert ss.Schlessinger([0, 0], [1, 2], noise=[1, 2])(0) == pytest.approx(1.2)


@pytest.mark.filterwarnings("ignore:the fit is following noise")
@pytest.mark.parametrize("noise", [1e-11, 1e-3])
def test_zeros_near_the_origin_do_not_prolong_the_search(monkeypatch, noise):
    z, f = matsubara(300, 0)
    fit = ss.Schlessinger(z, f + noise * normal(300).real, symmetric=True)
    passes, evaluate = [], ContinuedFraction.evaluate

    def counted(self, z, **options):
        passes.append(len(z))
        return evaluate(self, z, **options)

    monkeypatch.setattr(ContinuedFraction, "evaluate", counted)
    assert np.abs(fit.poles() - 5).min() < 100 * noise
    assert len(passes) < 200


@both_fits
@pytest.mark.parametrize(
    ("z", "pole"),
    [
        (np.linspace(0, 1e18, 20), -1e18),
        (np.logspace(0, 20, 40), -1e18),
        (np.logspace(-2, 18, 60), -1),
        (np.linspace(0, 1e-18, 20), -1e-18),
    ],
)
def test_units_do_not_move_a_pole(rvp, z, pole, fit):
    result = rvp("z f", [z, 1 / (1 - z / pole)], "--fit", fit, "--at", str(-3 * pole))
    assert_allclose([result["poles"], result["residues"]], [[pole], [-pole]], rtol=1e-10)
    assert_allclose(result["values"], [0.25], rtol=1e-10)
    assert len(result["roots"]) == 0


def test_aaa_gives_a_polynomial_no_poles(rvp):
    x = np.linspace(0, 1, 20)
    result = rvp("z f", [x, x**3 - x], "--fit", "aaa")
    assert len(result["poles"]) == 0
    assert_allclose(np.sort(result["roots"]), [-1, 0, 1], atol=1e-10)


@both_fits
@shows_warnings
def test_a_spike_is_named_by_its_line(rvp, fit):
    x = np.linspace(0, 1, 20)
    result = rvp("z f", [x, 1 / (1 + x) + 5 * (np.arange(20) == 7)], "--fit", fit)
    assert "line 9 of" in result["warnings"]
    assert_allclose(result["poles"], [-1], rtol=1e-9)
