"""Fits to data that the tests make themselves."""

import json

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from places import EXAMPLES
from scipy.optimize import least_squares

import secondsheet as ss
from secondsheet import BarePole, Contact, Datum, Exchange
from secondsheet._cli import main

matplotlib.use("agg")
K = np.array([0.1, 0.3, 0.5, 0.8])
MASSES = np.arange(400.0, 901, 50)
RHO = {"mass": 984, "c": 0.348, "cutoff": 1910}


def yukawa(c, beta=2):
    return ss.Model(beta=beta, c=c)


def pions(mass, c, cutoff):
    rho = BarePole(mass=mass, c=c, cutoff=cutoff, l=1)
    return ss.Model(exchanges=[rho], masses=(139.57, 139.57), units="MeV")


def s_wave(model, error=0.1):
    return {"k": K, "S": model.phase_shift(K, degrees=True).value, "S_error": error + 0 * K}


def p_wave(values, seed=None):
    phases = pions(**values).phase_shift(mass=MASSES, l=1, degrees=True).value
    return phases if seed is None else phases + np.random.default_rng(seed).normal(0, 0.2, 11)


def fit_rho(seed):
    data = {"mass": MASSES, "P": p_wave(RHO, seed), "P_error": 0.2 + 0 * MASSES}
    return ss.fit(pions, {"mass": 900, "c": 0.3, "cutoff": 1500}, data, rtol=1e-7)


def nucleon_like(c, kappa, mass, cutoff):
    rho = Exchange(mass=mass, c=c, cutoff=cutoff, coupling="vector", kappa=kappa, isovector=True)
    return ss.Fermions([rho, Contact(c=0.1, cutoff=cutoff, wave="3S1-3D1")])


def mixed_columns(model):
    where = {"k": K[:2], "degrees": True, "rtol": 1e-7}
    phases = {wave: model.phase_shift(wave=wave, **where) for wave in ("3S1", "3D1")}
    return {"k": K[:2], **phases, "E1": model.mixing_angle(**where)}


def two_channels(c, mass, second, upper):
    bare = BarePole(mass=mass, c=np.outer([c, 0.4], [c, 0.4]), cutoff=2)
    vector = Exchange(beta=1.5, c=[[0.1, c / 4], [c / 4, upper]], cutoff=3, coupling="vector")
    return ss.CoupledChannels([(1.1, 0.9), (second, 1)], [bare, vector], names=["a", "b"])


def channel_columns(model):
    where = {"mass": [2.3, 2.5], "rtol": 1e-7}
    upper = model.phase_shift(channel="b", degrees=True, **where).real
    return {"mass": where["mass"], "b: S": upper, "eta_S": model.inelasticity(**where)}


@pytest.mark.parametrize(
    ("build", "columns", "values"),
    [
        (nucleon_like, mixed_columns, {"c": 0.02, "kappa": 2, "mass": 0.9, "cutoff": 2}),
        (two_channels, channel_columns, {"c": 0.5, "mass": 2.7, "second": 1.2, "upper": 0.2}),
    ],
)
@pytest.mark.filterwarnings("ignore:the data do not determine")
def test_the_covariance_is_that_of_finite_differences(build, columns, values):
    def flat(**changes):
        _, *found = columns(build(**values | changes)).values()
        return np.concatenate([own.value for own in found])

    (axis, energies), *data = columns(build(**values)).items()
    table = {axis: energies} | {name: own.value for name, own in data}
    table |= {f"{name}_error": [1e-3] * 2 for name, _ in data}
    found = ss.fit(build, values, table, rtol=1e-6, max_evaluations=1)
    steps = [
        (flat(**{n: x * 1.001}) - flat(**{n: x * 0.999})) / (2e-6 * x) for n, x in values.items()
    ]
    expected = np.linalg.inv(np.array(steps) @ np.transpose(steps))
    np.testing.assert_allclose(found.covariance, expected, rtol=1e-2)


def test_the_minimum_and_a_pole_agree_with_a_fit_by_hand():
    found, data, sizes = fit_rho(1), p_wave(RHO, 1), np.array([*RHO.values()])

    def named(x):
        return dict(zip(RHO, x * sizes, strict=True))

    def pole(x):
        model = pions(**named(x))
        return model.unit * model.poles(l=1, rtol=1e-10)[0].mass

    plain = least_squares(lambda x: (p_wave(named(x)) - data) / 0.2, [1] * 3, "3-point")
    covariance = np.linalg.inv(plain.jac.T @ plain.jac)
    errors = np.sqrt(np.diag(covariance)) * sizes
    assert (found.converged, found.dof, found.notes) == (True, 8, ())
    assert found.chi2 == pytest.approx(2 * plain.cost, rel=1e-3)
    assert np.all(np.abs([*found.values.values()] - plain.x * sizes) < 0.05 * errors)
    np.testing.assert_allclose([*found.errors.values()], errors, rtol=1e-2)

    slopes = (
        np.array([pole(plain.x + own) - pole(plain.x - own) for own in 1e-4 * np.eye(3)]) / 2e-4
    )
    predicted = found.predict(*found.model.poles(l=1))
    assert predicted.value == pytest.approx(pole(plain.x), abs=0.02)
    for part in np.real, np.imag:
        expected = np.sqrt(part(slopes) @ covariance @ part(slopes))
        assert part(predicted.uncertainty) == pytest.approx(expected, rel=2e-2)
    assert predicted.error < 1e-4


def test_bounds_and_fixed_parameters():
    data = s_wave(yukawa(1))
    found = ss.fit(yukawa, {"c": 0.3, "beta": 2}, data, fixed=["beta"])
    assert found.values == {"c": pytest.approx(1, 1e-4), "beta": 2}
    assert found.errors["beta"] == 0 < found.errors["c"]
    assert "(fixed)" in repr(found)
    with pytest.warns(ss.AccuracyWarning, match="a bound holds c"):
        found = ss.fit(yukawa, {"c": 0.3}, data, bounds={"c": (None, 0.9)})
    assert found.values["c"] == pytest.approx(0.9, 1e-3)


def test_data_with_no_errors_scale_the_covariance():
    data = s_wave(yukawa(1), 1.0)
    data["S"] = data["S"] + [0.1, -0.1, 0.1, -0.1]
    weighted = ss.fit(yukawa, {"c": 0.5}, data)
    plain = ss.fit(yukawa, {"c": 0.5}, {"k": K, "S": data["S"]})
    expected = weighted.errors["c"] * (weighted.chi2 / 3) ** 0.5
    assert plain.errors["c"] == pytest.approx(expected, 1e-3)


def test_parameters_that_the_data_do_not_determine():
    data, start = s_wave(yukawa(1)), {"a": 0.3, "b": 0.4, "beta": 2.1, "idle": 1}
    with pytest.warns(ss.AccuracyWarning, match="do not determine a, b, idle;"):
        found = ss.fit(lambda a, b, beta, idle: yukawa(a + b, beta), start, data)
    assert found.errors["a"] == found.errors["idle"] == np.inf > found.errors["beta"]
    well_posed = ss.fit(yukawa, {"c": 1, "beta": 2}, data)
    one, other = (own.predict(ss.Model.scattering_length) for own in (found, well_posed))
    assert one.uncertainty == pytest.approx(other.uncertainty, 1e-2)


def test_a_model_that_is_out_of_reach_is_a_rejected_step():
    tried = []

    def fragile(c):
        tried.append(c)
        if c > 0.9:
            raise ss.InaccessibleError("too strong")
        return yukawa(c)

    with pytest.warns(ss.AccuracyWarning, match="not converged.*too strong"):
        found = ss.fit(fragile, {"c": 0.5}, s_wave(yukawa(1)))
    assert max(tried) > 0.9 >= found.values["c"] > 0.89


@pytest.mark.filterwarnings("ignore:the model misses")
def test_ctrl_c_keeps_the_best_model():
    def impatient(c):
        if c > 0.8:
            raise KeyboardInterrupt
        return yukawa(c)

    with pytest.warns(ss.AccuracyWarning, match="interrupted"):
        found = ss.fit(impatient, {"c": 0.5}, s_wave(yukawa(1)))
    assert not found.converged
    assert 0.5 < found.values["c"] == found.model.c <= 0.8


def test_a_phase_on_another_branch_is_reported_and_not_fitted():
    data = s_wave(yukawa(4))
    data["S"] = data["S"] - 180
    with pytest.warns(ss.AccuracyWarning, match="S is 180° from the model's branch"):
        found = ss.fit(yukawa, {"c": 4.3}, data)
    assert found.values["c"] == pytest.approx(4, 1e-4)


@pytest.mark.parametrize("quantity", ["binding_energy", "mass", "scattering_length"])
def test_a_single_number_is_reached_from_a_model_that_does_not_bind(quantity):
    def deuteron(c):
        return ss.Model(exchanges=[Exchange(mass=300, c=c)], masses=(940, 938), units="MeV")

    truth = deuteron(0.32)
    mass = truth.unit * truth.poles(sheet=1)[0].mass.real
    length = float(truth.in_fm(truth.scattering_length()))
    value = {"binding_energy": 1878 - mass, "mass": mass, "scattering_length": length}[quantity]
    assert not deuteron(0.15).poles(sheet=1)
    found = ss.fit(deuteron, {"c": 0.15}, Datum(quantity, value, 0.01), rtol=1e-7)
    assert found.converged
    assert found.values["c"] == pytest.approx(0.32, 1e-5)


def test_an_effective_range_and_a_function():
    truth = yukawa(1, 1.5)
    data = [
        Datum("effective_range", float(truth.effective_range()), 0.01),
        Datum(lambda model: model.cross_section(0.4), float(truth.cross_section(0.4)), 0.01),
    ]
    found = ss.fit(yukawa(0.8, 1.3), ["c", "beta"], data)
    assert found.values == pytest.approx({"c": 1, "beta": 1.5}, 1e-3)


def test_the_picture_has_the_data_the_curve_and_the_band():
    found = fit_rho(2)
    above, below = found.plot(Figure()).axes
    curve = above.lines[0]
    expected = found.model.phase_shift(mass=curve.get_xdata(), l=1, degrees=True).value
    np.testing.assert_allclose(curve.get_ydata(), expected, atol=1e-2)
    np.testing.assert_allclose(above.lines[1].get_ydata().astype(float), p_wave(RHO, 2))
    edge = below.collections[0].get_paths()[0].vertices
    predicted = found.predict(lambda model: model.phase_shift(mass=900, l=1, degrees=True))
    assert edge[edge[:, 0] == 900, 1].max() == pytest.approx(predicted.uncertainty, 2e-2)


def test_the_command(tmp_path, capsys):
    table, saved = tmp_path / "pions.txt", tmp_path / "fitted.toml"
    np.savetxt(table, np.c_[MASSES, p_wave(RHO), MASSES], header="mass P_mine junk")
    command = ["fit", str(table), "--model", str(EXAMPLES / "rho.toml"), "--save", str(saved)]
    command += ["--free", "c=0.3", "bare_mass", "cutoff=12:5:", "--rtol", "1e-7"]
    assert main(command) == 2
    assert "'P_mine'" in capsys.readouterr().err
    assert main([*command, "--columns", "P_mine=P", "--between", "450", "900", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["dof"], len(found["residuals"])) == (7, 10)
    (rho,) = ss.load_model(saved).exchanges
    assert {name: getattr(rho, name) for name in RHO} == pytest.approx(RHO, 1e-4)


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((yukawa, {"c": 1}), {}, "data is missing"),
        ((yukawa, {"c": 1}, {"k": [0.1], "1S0": [3]}), {}, "'1S0' does not suit"),
        ((yukawa, {"c": 1}, {"k": [0.1], "S": [3]}), {"fixed": ["d"]}, "fixed names 'd'"),
        ((yukawa, {"c": 1}, {"k": [0.1], "S": [3]}), {"bounds": {"c": (2, 3)}}, "outside its"),
        ((yukawa, {"c": np.nan}, {"k": [0.1], "S": [3]}), {}, "c must"),
        ((lambda c: c, {"c": 1}, {"k": [0.1], "S": [3]}), {}, "build must return"),
        ((yukawa(1), ["gamma"], {"k": [0.1], "S": [3]}), {}, "no parameter"),
        ((yukawa, {"c": 1}, {"k [MeV]": [0.1], "S": [3]}), {}, "give the model its units"),
        ((yukawa, {"c": 1}, Datum("binding_energy", -1)), {}, "binding energy is positive"),
    ],
)
def test_refusals(arguments, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        ss.fit(*arguments, **options)


@pytest.mark.parametrize("name", ["beta_1", "c_1_1_1", "c_1_2_2", "c_2_1_2"])
def test_a_change_in_another_channel_moves_the_phase_and_the_length(name):
    model, masses = ss.load_model(EXAMPLES / "f0.toml"), [960, 980]

    def values(own):
        length = own.in_fm(own.scattering_length(rtol=1e-6)).real
        return np.r_[own.phase_shift(mass=masses, degrees=True, rtol=1e-6).value.real, length.value]

    here, (*phases, length) = model._value_of(name), values(model)
    low, high = (values(model.replace(**{name: here * own})) for own in (0.9999, 1.0001))
    slopes = (high - low) / (2e-4 * here)
    table = {"mass": masses, "S": phases, "S_error": [1, 1]}
    for data, part in (
        (table, slopes[:2]),
        (Datum("scattering_length", length, 1e-3), 1e3 * slopes[2]),
    ):
        found = ss.fit(model, [name], data, rtol=1e-6, max_evaluations=1)
        assert found.errors[name] == pytest.approx(1 / np.linalg.norm(part), 1e-2)


def contact(c):
    return ss.Model(exchanges=[Contact(c=c, cutoff=800)], masses=(1864.8, 2006.9), units="MeV")


def test_a_state_far_from_the_measured_one_has_its_true_place():
    data = Datum("binding_energy", 0.01, 0.2), Datum("scattering_length", 7, 0.7)
    found = ss.fit(contact, {"c": 1}, data)
    (pole,) = found.model.poles(sheet=1)
    binding = found.residuals()["model"][0]
    assert binding.value > 0.3
    assert abs(binding.value - found.model.in_mev(2 - pole.mass.real)) <= binding.error
    with pytest.warns(ss.AccuracyWarning) as notes:
        ss.fit(contact, {"c": 1}, Datum("binding_energy", 2, 0.1), bounds={"c": (0.5, 1.2)})
    assert any("no bound state near" in str(own.message) for own in notes)


@pytest.mark.parametrize("start", [0, 1])
def test_two_large_lengths_give_their_weighted_mean(start):
    data = Datum("scattering_length", 10, 2), Datum("scattering_length", 20, 4)
    found = ss.fit(contact, {"c": start}, data)
    assert found.residuals()["residual"] == pytest.approx([1, -2], abs=0.03)


@pytest.mark.parametrize("start", [(500, 0.1, 1000), (1500, 0.3, 1500), (950, 0, 1500)])
def test_a_resonance_is_found_from_a_start_on_another_branch(start):
    data = {"mass": MASSES, "P": p_wave(RHO, 1), "P_error": 0.2 + 0 * MASSES}
    found = ss.fit(pions, dict(zip(RHO, start, strict=True)), data)
    assert found.chi2 == pytest.approx(fit_rho(1).chi2, 1e-2)
