"""Coupled channels, against an independent solver, unitarity and the single channel."""

import channel_sweep
import numpy as np
import pole_sweep
import pytest
from accuracy_sweep import sweep
from independent import assert_matches, rows

import secondsheet as ss

C = np.array([[0.8, 0.5], [0.5, 3.6]])


def coupled(masses=((1, 1), (1.2, 1.2)), c=C, beta=2):
    return ss.CoupledChannels(masses, [ss.Exchange(beta=beta, c=c)])


TWO, UNEQUAL = coupled(), coupled([(1.2, 0.8), (1.2, 1.1)], beta=1.5)


@pytest.fixture(scope="module")
def poles():
    return TWO.poles()


@pytest.mark.parametrize("row", rows("channels"))
def test_an_independent_solver_agrees(row, poles):
    model = coupled(row["masses"], row["c"], row["beta"])
    if row["of"] == "pole":
        own = [pole.sqrt_t for pole in poles if pole.sheet == tuple(row["sheet"])]
        assert np.abs(own - row["value"]).min() < 1e-9
        assert poles.complete
    else:
        method = model.partial_wave if row["of"] == "f_l" else model.inverse_eigenvalues
        assert_matches(method(row["sqrt_t"]), row, 1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_s_is_unitary_and_symmetric_at_and_between_the_thresholds(seed):
    rng = np.random.default_rng(seed)
    model = channel_sweep.random_model(rng)
    edges = np.sort(model.thresholds)
    masses = np.r_[
        edges, edges + 1e-4, edges[1:] - 1e-4, rng.uniform(edges[0], edges[-1] + 0.05, 3)
    ]
    s = model.s_matrix(mass=masses, l=seed % 3).value
    assert np.abs(s @ s.conj().swapaxes(1, 2) - np.eye(len(edges))).max() < 1e-8
    assert np.abs(s - s.swapaxes(1, 2)).max() < 1e-8
    assert np.abs(s[-3:] - np.eye(len(edges))).max() > 1e-5


@pytest.mark.parametrize("distance", [0, 2e-16, 4e-15, -4e-15, 1e-12, -1e-12])
@pytest.mark.parametrize("threshold", [1.0, 1.15])
def test_unequal_masses_are_continuous_through_each_threshold(threshold, distance):
    beside = UNEQUAL.partial_wave(1j * (threshold - 1e-13), rtol=1e-6).value
    found = UNEQUAL.partial_wave(1j * (threshold + distance), rtol=1e-6)
    np.testing.assert_allclose(found.value, beside, rtol=3e-5)


@pytest.mark.parametrize("sqrt_t", [0.9j, 1j, 1.002j, 1.15j, 1.151j, 1.3j, 0.1 + 1.2j])
@pytest.mark.parametrize("l", [0, 1])
def test_uncoupled_channels_are_models_of_their_own(sqrt_t, l):
    model = UNEQUAL.replace(c_1_2=0)
    for sheet in (1, 1), (2, 1), (1, 2):
        f = model.partial_wave(sqrt_t, l=l, sheet=sheet).value
        assert f[0, 1] == f[1, 0] == 0
        for a, pair in enumerate(model.masses):
            unit = sum(pair) / 2
            alone = ss.Model(beta=1.5 / unit, c=C[a, a] / unit**2, masses=pair)
            own = alone.partial_wave(sqrt_t / unit, l=l, sheet=sheet[a])
            assert f[a, a] == pytest.approx(complex(own), rel=3e-8, abs=1e-12)


@pytest.mark.parametrize("sqrt_t", [0.7j, 1j, 1.3j, 2.4j, 0.2 + 1.2j])
def test_two_equal_channels_have_the_couplings_eigenvalues(sqrt_t):
    strengths, vectors = np.linalg.eigh(C)
    model, alone = coupled([(1, 1), (1, 1)]), ss.Model(beta=2)
    for sheet in 1, 2:
        f = alone.partial_wave(sqrt_t, c=strengths, sheet=sheet, rtol=1e-7).value
        found = model.partial_wave(sqrt_t, sheet=(sheet, sheet), rtol=1e-7)
        np.testing.assert_allclose(found.value, vectors * f @ vectors.T, rtol=1e-6)
    first = alone.inverse_eigenvalues(sqrt_t, rtol=1e-7).value / strengths[1]
    assert model.inverse_eigenvalues(sqrt_t, rtol=1e-7).value == pytest.approx(first, rel=1e-6)


def test_an_eigenvalue_that_two_channels_share_is_listed_twice():
    found = coupled([(1, 1), (1, 1)], np.eye(2)).inverse_eigenvalues(0.7j, 3).value
    np.testing.assert_allclose(
        found, ss.Model(beta=2).inverse_eigenvalues(0.7j, 2).value[[0, 0, 1]]
    )


def test_crossing_cuts_subtracts_their_phase_space():
    model, sqrt_t = coupled([(1.3, 1.1), (1, 1), (1.2, 1)], 1 + np.diag([1, -1, 0.5])), 0.1 + 1.15j
    means, halves = np.array([1.2, 1, 1.1]), np.array([0.1, 0, 0.1])
    tau = np.sqrt(means**2 + sqrt_t**2) * np.sqrt(halves**2 + sqrt_t**2) / (16 * np.pi * sqrt_t**2)
    inverse = np.linalg.inv(model.partial_wave(sqrt_t).value)
    for sheet in (2, 1, 1), (1, 2, 2), (2, 2, 2):
        expected = np.linalg.inv(inverse - 2j * np.diag(tau * (np.array(sheet) - 1)))
        np.testing.assert_allclose(model.partial_wave(sqrt_t, sheet=sheet), expected, rtol=1e-7)
        part = model.partial_wave(sqrt_t, sheet=sheet, channels=[2, 1])
        np.testing.assert_allclose(part, expected[[2, 1]][:, [2, 1]], rtol=1e-7)


def test_paths_far_apart_still_give_the_limit_onto_the_axis():
    model = coupled(beta=1, c=C / 4)
    on, near, far = model.partial_wave(1.75j + np.array([0, 0.01, 0.02]), rtol=1e-4).value
    np.testing.assert_allclose(on, 2 * near - far, rtol=3e-3)


def test_the_width_falls_as_the_square_of_the_coupling(poles):
    (resonance,) = (pole for pole in poles if pole.kind == "resonance")
    weak, weaker = TWO.trajectory(resonance, c_1_2=[0.002, 0.001], rtol=1e-10)
    assert weak.sqrt_t.real / weaker.sqrt_t.real == pytest.approx(4, rel=1e-4)
    bound = ss.Model(beta=2 / 1.2, c=3.6 / 1.44).poles(sheet=1)[0]
    assert (4 * weaker.sqrt_t - weak.sqrt_t) / 3 == pytest.approx(1.2 * bound.sqrt_t, rel=1e-9)
    assert weaker.partial_widths.value == pytest.approx([-2 * weaker.mass.imag, 0], rel=1e-4)
    found = TWO.replace(c_1_2=0.001).poles(sheet="II", window=((0, 0.1), (1.05, 1.15)))
    assert [pole.sqrt_t for pole in found] == pytest.approx([weaker.sqrt_t], rel=1e-8)


def test_a_faintly_coupled_closed_channel_is_not_overlooked():
    """Its state must not hide below the residual of an iteration that is stopped early."""
    model = TWO.replace(c_1_2=3e-5)
    bound = 1.2 * ss.Model(beta=2 / 1.2, c=3.6 / 1.44).poles(sheet=1)[0].sqrt_t
    exact = model.partial_wave(bound + 1e-6j, channels=[0], rtol=1e-8).value[0, 0]
    assert (
        abs(exact / TWO.replace(c_1_2=0).partial_wave(bound + 1e-6j, channels=[0]).value[0, 0] - 1)
        > 1e-4
    )
    for channels in None, [0]:
        found = model.partial_wave(bound + 1e-6j, channels=channels, rtol=1e-3)[0, 0]
        assert abs(found.value - exact) <= found.error


def test_a_trajectory_passes_from_sheet_to_sheet(poles):
    (resonance,) = (pole for pole in poles if pole.kind == "resonance")
    (shadow,) = TWO.trajectory(resonance, c_2_2=[1.5], rtol=1e-6)
    (deep,) = TWO.trajectory(poles[0], c_1_1=[4], rtol=1e-6)
    assert (shadow.sheet, deep.sheet, deep.kind) == ((1, 2), (1, 1), "bound")
    (heavier,) = TWO.trajectory(resonance, mass_2=[1.25], rtol=1e-6)
    for pole, change in (shadow, {"c_2_2": 1.5}), (deep, {"c_1_1": 4}), (heavier, {"mass_2": 1.25}):
        found = TWO.replace(**change).poles(sheet=pole.sheet, rtol=1e-6)
        assert min(abs(other.sqrt_t - pole.sqrt_t) for other in found) < 1e-6


def test_residues_factorise_and_match_a_contour_integral(poles):
    assert {pole.sheet for pole in poles} == {(2, 1), (2, 2)}
    for pole in poles:
        g = pole.couplings.value
        np.testing.assert_allclose(np.outer(g, g), 8 * pole.sqrt_t * pole.residue, rtol=1e-6)
        assert pole_sweep.residue_holds(TWO, pole, poles)


def test_the_phase_rises_through_the_resonance_and_has_a_cusp():
    k = np.linspace(0, 0.9, 46)
    delta, s = TWO.phase_shift(k, rtol=1e-6).value, TWO.s_matrix(k, rtol=1e-6).value
    np.testing.assert_allclose(np.exp(2j * delta), s[:, 0, 0], atol=1e-5)
    np.testing.assert_allclose(TWO.inelasticity(k, rtol=1e-6), np.abs(s[:, 0, 0]), atol=1e-5)
    assert np.abs(np.diff(delta.real)).max() < 1
    assert delta[-1].real > np.pi
    other = TWO.phase_shift(mass=2.6, channel=1)
    assert np.exp(2j * complex(other)) == pytest.approx(complex(TWO.s_matrix(mass=2.6)[1, 1]))
    slope = complex(TWO.phase_shift(1e-4, channel=1, rtol=1e-5)) / 1e-4
    assert slope == pytest.approx(-complex(TWO.scattering_length(channel=1)), rel=1e-3)


def test_cross_sections_obey_the_optical_theorem_and_detailed_balance():
    mass, k = 2.6, np.sqrt(1.69 - np.array([1, 1.44]))
    each = [TWO.cross_section(mass=mass, initial=0, final=b).value for b in (0, 1)]
    forward = sum((2 * l + 1) * TWO.partial_wave(1.3j, l=l).value[0, 0] for l in range(12))
    assert sum(each) == pytest.approx(-forward.imag / (4 * 1.3 * k[0]), rel=1e-7)
    assert float(TWO.cross_section(k[0])) == pytest.approx(sum(each), rel=1e-7)
    back = float(TWO.cross_section(k[1], initial=1, final=0))
    assert k[1] ** 2 * back == pytest.approx(k[0] ** 2 * each[1], rel=1e-7)


def test_errors_cover_the_truth():
    found = sweep(40, "channels")
    assert found["within their error"] == 1
    assert found["worst converged miss, in rtol"] < 1


def test_a_partition_of_ones_own_reaches_the_axis_just_above_threshold():
    expected = ss.Model(beta=2, identical=False).inverse_eigenvalues(1.01j).value
    found = ss.Model(beta=2, partition=0.6, identical=False).inverse_eigenvalues(1.01j)
    assert found.value == pytest.approx(expected, rel=2e-8)
