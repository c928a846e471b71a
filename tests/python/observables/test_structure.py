"""Form factors and the light front."""

import json
import pickle

import numpy as np
import pytest
import structure_sweep
from independent import rows
from matplotlib.figure import Figure

import secondsheet as ss
from secondsheet import plots
from secondsheet._cli import main
from secondsheet._observables.structure import Quantity


@pytest.mark.parametrize("row", rows("structure"))
def test_independent_values(row):
    state = ss.Model(beta=row["beta"], masses=row["masses"]).bound_state(
        mass=row["mass"], rtol=1e-6
    )
    q2, f = np.transpose(row["form_factor"])
    x, phi = np.transpose(row["distribution_amplitude"])
    share, k, ratio = np.transpose(row["light_front_over_its_value_at_0.5_0"])
    psi = state.light_front([0.5, *share], [0, *k]).value
    for found, expected in (
        (state.coupling(), row["c"]),
        (state.valence_probability(), row["valence_probability"]),
        (state.radius_squared(), row["radius_squared"]),
        (state.form_factor(q2), f),
        (state.distribution_amplitude(x), phi),
        (psi[1:] / psi[0], ratio),
    ):
        np.testing.assert_allclose(np.asarray(found), expected, rtol=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_the_two_solvers_agree_on_eigenvalues(seed):
    harmonic, schwinger, *_ = structure_sweep.eigenvalues(np.random.default_rng(seed))
    assert abs(harmonic.value / schwinger.value - 1) < 1e-8


@pytest.mark.parametrize(
    ("model", "which"),
    [
        (ss.Model(beta=0.5, c=4), -1),
        (ss.Model(beta=0.4, c=1, masses=(0.7, 1.3)), 0),
        (ss.Model(beta=0.4, c=6, masses=(0.7, 1.3)), 1),
        (ss.Model(exchanges=[ss.Exchange(beta=0.3, c=2), ss.Exchange(beta=2, c=-1)]), 0),
    ],
)
def test_the_norm_of_the_harmonic_solver_gives_unit_charge(model, which):
    """The amplitude here is scaled to F(0) = 1, and the harmonic one to the residue of T."""
    pole = model.poles(sheet=1)[which]
    state, k = model.bound_state(pole, rtol=1e-6), 0.4
    assert float(state.coupling()) == pytest.approx(model.c, rel=1e-6)
    denominators = k * k + np.square(model.masses) * (1 - state.mass**2 / 4)
    own = state._measure(Quantity.at_equal_times, {}, 0.0, k).value * denominators.prod()
    assert abs(own / state.amplitude(0, k).value) == pytest.approx(1, rel=3e-6)


def test_the_massless_state_of_a_massless_exchange():
    state, x = ss.Model(beta=0).bound_state(mass=0), np.array([0.1, 0.5, 0.8])
    for found, exact in (
        (state.valence_probability(), 9 / 14),
        (state.distribution_amplitude(x), 6 * x * (1 - x)),
        (state.longitudinal_distribution(x), 90 * (x * (1 - x)) ** 3),
        (state.transverse_distribution(x), 27 / (14 * np.pi * (1 + x * x) ** 4)),
    ):
        assert np.all(np.abs(found.value - exact) <= found.error)


def test_the_radius_tends_to_that_of_hydrogen():
    # ⟨r²⟩ = 3/(4κ²) for one of two equal particles, and κ² is the binding energy.
    states = [ss.Model(beta=0).bound_state(mass=2 - b, rtol=1e-4) for b in (1e-3, 1e-4)]
    misses = [float(own.radius_squared()) * (2 - own.mass) / 0.75 - 1 for own in states]
    assert 0 < misses[1] < 0.25 * misses[0] < 1e-3


def test_the_form_factor_falls_as_a_logarithm_over_q_to_the_fourth():
    q2 = np.array([3e3, 1e4, 1e5 / 3])
    scaled = ss.Model(beta=0.5).bound_state(mass=1).form_factor(q2, rtol=1e-4).value * q2**2
    first, second = np.diff(scaled)
    assert second / first == pytest.approx(1, abs=0.02)


def test_charges_add_and_follow_their_particles():
    one, other = (
        ss.Model(beta=0.4, masses=masses).bound_state(mass=1.5, rtol=1e-6)
        for masses in ((0.7, 1.3), (1.3, 0.7))
    )
    q2 = [-1, 0, 2]
    both = one.form_factor(q2, charges=(2, -1)).value
    assert both == pytest.approx(2 * one.form_factor(q2).value - other.form_factor(q2).value, 1e-5)
    neutral = float(one.radius_squared()) - float(other.radius_squared())
    assert float(one.radius_squared(charges=(1, -1))) == pytest.approx(neutral, rel=1e-5)
    assert one.threshold((0, 1)) == pytest.approx(other.threshold())


def test_the_anomalous_threshold_is_named_and_approached():
    state = ss.Model(beta=0.5).bound_state(mass=1.9, rtol=1e-3)
    assert state.threshold() == pytest.approx(-(1.9**2) * (4 - 1.9**2))
    with pytest.raises(ss.InaccessibleError, match=r"q2 = -1\.4079"):
        state.form_factor(-1.5)
    found = state.form_factor([-1.5, -1.4], on_error="nan")
    assert found.converged.tolist() == [False, True]
    assert abs(found.value[1] - state.form_factor(-1.4, rtol=1e-5).value) < found.error[1]


def test_what_is_not_served_says_why():
    model = ss.Model(beta=1, c=14, identical=False)
    tachyon, _, odd = model.poles(sheet=1)[:3]
    for call, message in (
        (lambda: model.bound_state(odd), "negative norm"),
        (lambda: model.bound_state(tachyon), "kind"),
        (lambda: model.bound_state(mass=2), "threshold 2"),
        (lambda: model.bound_state(), "either a pole"),
        (lambda: model.bound_state(mass=1, method="direct"), "rtol alone"),
        (lambda: model.bound_state(mass=1).light_front(2, 0), "x must"),
        (lambda: model.bound_state(mass=1).form_factor(1, charges=(0, 0)), "charges"),
        (lambda: ss.Model(exchanges=[ss.Gaussian(width=1)]).bound_state(mass=1), "plain"),
    ):
        with pytest.raises(ValueError, match=message):
            call()


def test_plots_and_pickles():
    state = pickle.loads(pickle.dumps(ss.Model(beta=0.5).bound_state(mass=1.9)))
    left, middle, right = Figure().subplots(1, 3)
    assert plots.wave_function(state, ax=left).collections
    assert plots.light_front(state, ax=middle).collections
    q2, f = plots.form_factor(state, ax=right).lines[0].get_data()
    assert np.interp(0, q2, f) == pytest.approx(1, abs=1e-2)


def test_the_command(capsys):
    assert (
        main(
            ["structure", "--beta", "0.5", "--c", "2.1363134", "--q2", "2", "--x", "0.5", "--json"]
        )
        == 0
    )
    found = {row["quantity"]: row["value"] for row in json.loads(capsys.readouterr().out)}
    assert found["mass"] == pytest.approx(1, rel=1e-6)
    assert found["form_factor"] == pytest.approx(0.75894674, rel=1e-5)
