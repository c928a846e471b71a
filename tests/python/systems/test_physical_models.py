"""Light exchanges, physical masses, narrow resonances and states close to a threshold."""

import numpy as np
import pytest

import secondsheet as ss
from secondsheet import CoupledChannels, Exchange


def hyperons(cutoff=None):
    """ΛN and ΣN, between which alone the pion leads out of the first."""
    pion = Exchange(mass=138, c=[[0, 0.03], [0.03, 0.08]], cutoff=cutoff)
    sigma = Exchange(mass=550, c=[[0.25, 0], [0, 0.25]], cutoff=cutoff)
    return CoupledChannels([(1116, 939), (1193, 939)], [pion, sigma], units="MeV")


def test_no_virtual_state_where_the_amplitude_does_not_diverge():
    assert not hyperons().poles(sheet=2, window=((0, 0.001), (0.997, 1)), rtol=1e-5)
    idle = ss.Model(exchanges=[Exchange(beta=0.5, c=0), Exchange(beta=2, c=1)])
    found, expected = (
        [pole.sqrt_t for pole in model.poles(sheet=2, window=((0, 0), (0.5, 1)))]
        for model in (idle, ss.Model(beta=2, c=1))
    )
    assert len(expected) == 1
    assert found == pytest.approx(expected)


def test_the_phase_passes_a_resonance_next_to_a_threshold():
    assert hyperons().phase_shift(mass=2140, rtol=1e-4).value.real == pytest.approx(3.7871, 1e-4)


def test_the_phase_passes_a_very_narrow_resonance():
    c = [[0.3, 0, 1e-4], [0, 0.3, 3e-5], [1e-4, 3e-5, 3.6]]
    model = CoupledChannels([(1, 1), (1.02, 1.02), (1.2, 1.2)], [Exchange(beta=2, c=c)])
    assert model.phase_shift(mass=2.35, rtol=1e-5).value.real == pytest.approx(3.2561, 1e-4)


def test_a_total_cross_section_holds_a_resonant_high_wave():
    model = CoupledChannels([(1, 1), (1.2, 1.2)], [Exchange(beta=2, c=[[1, 30], [30, 700]])])
    assert float(model.cross_section(mass=2.268968347, rtol=1e-4)) == pytest.approx(394.34, 1e-4)


@pytest.mark.parametrize(("channel", "states"), [(0, 1), (1, 0)])
def test_a_bound_state_counts_for_its_own_of_two_degenerate_channels(channel, states):
    model = CoupledChannels([(1, 1), (1, 1)], [Exchange(beta=2, c=[[4, 0], [0, 1]])])
    found = model.phase_shift([0, 0.3], channel=channel, rtol=1e-5).value
    alone = ss.Model(beta=2, c=(4, 1)[channel], identical=False).phase_shift([0, 0.3]).value
    assert found[0] == pytest.approx(states * np.pi)
    np.testing.assert_allclose(found, alone, atol=1e-4)


def test_the_phase_of_fermions_starts_at_pi_for_each_state():
    model = ss.Fermions([Exchange(beta=1, c=-4.97, cutoff=3, coupling="pseudoscalar")])
    # One state is bound, and one is a tachyon.
    assert float(model.phase_shift(0, wave="3P0", rtol=1e-3)) == pytest.approx(2 * np.pi)


def test_both_hyperon_channels_are_reached_above_the_second_threshold():
    """The values are from separate plain paths for the two channels, with 44 harmonics."""
    model = hyperons(cutoff=1500)
    f = model.partial_wave(model.sqrt_t(mass=2140), rtol=1e-7).value
    assert f[0, 1] == pytest.approx(-17.7189488 - 72.0696742j, rel=1e-7)
    assert f[1, 1] == pytest.approx(67.209481 - 544.952132j, rel=1e-7)
    for s in hyperons().s_matrix(mass=[2132, 2133, 2180], rtol=1e-6).value:
        np.testing.assert_allclose(s @ s.conj().T, np.eye(2), atol=1e-6)


def test_a_molecule_is_found_just_below_its_threshold():
    pion = Exchange(mass=139.57, c=0.05, crossed=True)
    model = ss.Model(exchanges=[pion], masses=(2006.85, 1869.66))
    poles = model.poles(sheet=1, rtol=1e-6)
    assert model.total_mass(poles[0].sqrt_t) == pytest.approx(3872.3536, abs=5e-3)
    assert complex(model.inverse_eigenvalues(poles[0].sqrt_t, rtol=1e-5)) == pytest.approx(
        0.05, 1e-3
    )


def test_critical_couplings_have_the_sign_of_the_models():
    model = ss.Fermions([Exchange(beta=0.5, c=-0.3, cutoff=2, coupling="vector")])
    found = model.critical_couplings(wave="1S0", rtol=1e-5).value
    assert found[0] == pytest.approx(-0.0887197, rel=1e-5)


def test_a_threshold_may_be_typed_as_a_decimal():
    assert 0.1 + 0.2 > 0.3
    assert ss.Model(beta=1, c=0.1, masses=(0.1, 0.2)).momentum(mass=0.3) == 0
    model = CoupledChannels([(0.1, 0.2), (0.15, 0.2)], [Exchange(beta=2, c=[[1, 0.1], [0.1, 1]])])
    np.testing.assert_allclose(model.s_matrix(mass=0.3, rtol=1e-4), np.eye(2), atol=1e-12)


@pytest.mark.parametrize("steps", range(-2, 3))
def test_rounding_does_not_make_a_massless_state_a_tachyon(steps):
    c = ss.Model(beta=4).inverse_eigenvalues(0, rtol=1e-13).value[0].real
    model = ss.Model(beta=4, c=c + steps * np.spacing(c))
    with pytest.warns(ss.AccuracyWarning, match="position missed"):
        (pole,) = model.poles(sheet=1, window=((0, 0.1), (0, 0.1)))
    assert (pole.kind, pole.sqrt_t) == ("bound", 0)


@pytest.mark.parametrize("nudge", [-1e-14, 0, 1e-14])
def test_rounding_does_not_choose_the_sign_of_equal_couplings(nudge):
    c = [[3, -1], [-1, 3 + nudge]]
    model = CoupledChannels([(1, 1), (1, 1)], [Exchange(beta=2, c=c)])
    first, second = model.poles(sheet=1, window=((0, 0), (0.5, 0.97)))[0].couplings.value
    assert first.real > 0
    assert second == pytest.approx(-first)


def test_critical_couplings_are_positive_if_no_negative_one_binds():
    sigma = Exchange(mass=550, c=-0.3, cutoff=1500)
    for model in (
        ss.Fermions([sigma], masses=(939, 939)),
        ss.FermionScalar([sigma], masses=(939, 495)),
    ):
        found, expected = (own.critical_couplings(rtol=1e-4) for own in (model, model.replace(c=1)))
        assert 0 < float(found[0]) == float(expected[0])


def test_the_phase_of_a_pion_and_a_nucleon_is_followed_far_above_threshold():
    model = ss.FermionScalar([Exchange(mass=550, c=1, cutoff=1500)], masses=(939, 138), units="MeV")
    masses = np.linspace(1232, 1550, 9)
    followed = np.unwrap(np.angle(model.s_matrix(mass=masses, rtol=1e-4).value[:, 0, 0])) / 2
    start, end = model.phase_shift(mass=masses[[0, -1]], rtol=1e-4).value
    assert end - start == pytest.approx(followed[-1] - followed[0], abs=1e-3)
    found, expected = (
        own.inverse_eigenvalues(model.sqrt_t(mass=1300), rtol=1e-6).value
        for own in (model, model.replace(partition=939 / 1077))
    )
    assert found == pytest.approx(expected, rel=2e-6)


def test_a_total_has_angles_enough_for_a_resonant_high_wave():
    model = ss.Model(beta=2, c=13797.558776573087)
    # The Born term is a thousand times the amplitude, which costs digits.
    with pytest.warns(ss.AccuracyWarning):
        total = model.cross_section(1.2, rtol=1e-3)
    assert total.error < 0.02 * total.value
    assert total.value > float(model.cross_section(1.2, l=10, rtol=1e-2))


@pytest.mark.parametrize("system", [ss.Model, ss.FermionScalar])
def test_an_exchange_keeps_its_mass_while_a_particles_changes(system):
    model = system(exchanges=[Exchange(mass=550, c=2, cutoff=1500)], masses=(939, 495), units="MeV")
    other, where = model.replace(mass_1_1=1116), {"sheet": 1, "window": ((0, 0), (0.5, 1))}
    followed = model.trajectory(model.poles(**where, rtol=1e-5)[0], mass_1_1=[1116], rtol=1e-5)
    expected = other.total_mass(other.poles(**where, rtol=1e-5)[0].sqrt_t).real
    assert float(model.table(followed[:1])["mass [MeV]"][0]) == pytest.approx(expected, rel=1e-5)
    assert list(followed[:1].to_pandas()["mass_1_1"]) == [1116]
    scanned = ss.scan(model, "scattering_length", mass_1_1=1116, rtol=1e-5).value.item()
    assert scanned == pytest.approx(float(other.scattering_length(rtol=1e-5)), rel=1e-5)


@pytest.mark.parametrize(
    "model",
    [
        ss.ThreeBosons(a=1.603),
        CoupledChannels([(1, 1), (1.2, 1.2)], [Exchange(beta=2, c=[[-0.2546, 0.5], [0.5, 3.6]])]),
    ],
    ids=["three bosons", "channels"],
)
def test_the_effective_range_next_to_a_zero_of_the_scattering_length(model):
    k, a = 2e-4, float(model.scattering_length(rtol=1e-7))
    # tan δ/k = -a - a² r k²/2, for a k far inside the nearest pole of k cot δ.
    expected = -2 * (np.tan(float(model.phase_shift(k, rtol=1e-7))) / k + a) / (a * k) ** 2
    assert float(model.effective_range(rtol=1e-3)) == pytest.approx(expected, rel=2e-2)


def test_a_scan_has_the_cross_section_between_any_two_channels():
    model = hyperons(cutoff=1500)
    data = ss.scan(model, "cross_section", lab_energy=[5], l=0, channel=1, final=[0, 1], rtol=1e-4)
    expected = model.cross_section(lab_energy=5, l=0, initial=1, final=0, rtol=1e-4)
    assert data.value.sel(final="0").item() == pytest.approx(float(expected), rel=1e-4)
