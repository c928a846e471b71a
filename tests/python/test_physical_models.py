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
