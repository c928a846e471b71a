"""States odd in the relative time, and those of negative norm: their poles, norms and phases."""

import numpy as np
import pytest

import secondsheet as ss


def test_lowest_odd_state():
    model = ss.Model(beta=4, identical=False)
    assert float(model.inverse_eigenvalues(0.84j, time_parity=-1)[0]) == pytest.approx(
        94.106149621, rel=1e-8
    )
    direct = model.inverse_eigenvalues(0.84j, time_parity=-1, method="direct", rtol=1e-4)
    assert float(direct[0]) == pytest.approx(94.106149621, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_two_parities_make_up_the_spectrum(seed):
    rng = np.random.default_rng(seed)
    model = ss.Model(beta=np.exp(rng.uniform(-1, 1.5)), identical=False)
    where = {"sqrt_t": complex(rng.uniform(0, 0.3), rng.uniform(0.2, 1.1)), "count": 4}
    where |= {"l": int(rng.integers(3)), "sheet": 1 + seed % 2}
    parts = np.ravel([model.inverse_eigenvalues(**where, time_parity=p).value for p in (1, -1)])
    expected = parts[np.argsort(np.abs(parts))][:4]
    np.testing.assert_allclose(model.inverse_eigenvalues(**where), expected, rtol=3e-8)


@pytest.mark.parametrize(
    ("model", "parity"), [(ss.Model(beta=1), -1), (ss.Model(beta=1, masses=(2, 1)), 1)]
)
def test_a_parity_that_the_model_lacks_is_refused(model, parity):
    with pytest.raises(ValueError, match="time_parity"):
        model.inverse_eigenvalues(0.5j, time_parity=parity)


@pytest.mark.parametrize("c", [8, 10, 12, 14, 20])
def test_even_poles_do_not_depend_on_the_symmetrisation(c):
    model = ss.Model(beta=1, c=c, identical=False)
    poles, symmetrised = model.poles(), ss.Model(beta=1, c=c).poles()
    assert poles.complete
    even = [pole.sqrt_t for pole in poles if pole.time_parity == 1]
    assert even == pytest.approx([pole.sqrt_t for pole in symmetrised], rel=1e-8)
    (odd,) = [pole for pole in poles if pole.time_parity == -1]
    assert odd.kind == ("embedded" if c < 13 else "bound" if c < 17 else "tachyon")
    assert odd.residue == 0
    assert np.abs(model.inverse_eigenvalues(odd.sqrt_t, 4, rtol=1e-7).value / c - 1).min() < 1e-6


@pytest.mark.parametrize("particles", [{"identical": False}, {"masses": (1.1, 0.9)}])
def test_norms(particles):
    model = ss.Model(beta=1, c=14, **particles)
    tachyon, normal, abnormal = model.poles(sheet=1)
    assert [pole.norm_sign for pole in (tachyon, normal, abnormal)] == [None, 1, -1]
    assert abnormal.time_parity == (-1 if "identical" in particles else None)
    assert "norm_sign=-1" in repr(abnormal)
    if abnormal.time_parity is None:
        # A residue of f_0 is the norm's sign times a square.
        assert (normal.residue / abnormal.residue).real < 0


def test_parity_does_not_depend_on_the_partition():
    model = ss.Model(beta=1, c=14, identical=False, partition=0.45)
    odd = model.poles(sheet=1)[-1]
    assert (odd.time_parity, odd.sqrt_t) == (-1, pytest.approx(0.826826085j))
    assert model.bethe_salpeter_amplitude(odd, rtol=1e-5)(1, 0.5).converged


def test_odd_state_is_followed_through_threshold():
    model = ss.Model(beta=1, c=14, identical=False)
    odd = model.poles(sheet=1)[-1]
    (moved,) = model.trajectory(odd, c=[10])
    found = model.replace(c=10).poles(sheet=1)[-1]
    assert (moved.kind, moved.sqrt_t) == ("embedded", pytest.approx(found.sqrt_t))
    psi = model.bethe_salpeter_amplitude(odd)(1, [0.5, -0.5]).value
    assert psi[0] == pytest.approx(-psi[1])


@pytest.mark.parametrize("asymmetry", [0.1, 1e-8])
def test_unequal_masses_turn_an_embedded_state_into_a_complex_pair(asymmetry):
    poles = ss.Model(beta=1, c=10, masses=(1 + asymmetry, 1 - asymmetry)).poles()
    assert poles.complete
    assert [(pole.kind, pole.sheet) for pole in poles][-1] == ("complex", 1)


@pytest.mark.parametrize("l", [0, 2])
def test_phase_does_not_depend_on_the_symmetrisation(l):
    k, c = [0, 0.4, 0.81122086, 0.81122088, 1.05], 10 if l == 0 else 80
    shifts = ss.Model(beta=1, c=c, identical=False).phase_shift(k, l=l, rtol=1e-6).value
    np.testing.assert_allclose(shifts, ss.Model(beta=1, c=c).phase_shift(k, l=l, rtol=1e-6))
    assert l or shifts[2:4] == pytest.approx(3.786, abs=1e-3)


@pytest.mark.parametrize(
    ("model", "l", "k"),
    [
        (ss.Model(beta=1, c=10, masses=(1.1, 0.9)), 0, 0.8075804127),
        (ss.Model(beta=4.41, c=499.99, masses=(1.11, 0.89)), 1, 0.7128435),
    ],
)
def test_phase_is_continuous(model, l, k):
    below, above = (float(model.phase_shift(k + step, l=l, rtol=1e-5)) for step in (-1e-6, 1e-6))
    assert abs(above - below) < 0.01


def test_phase_falls_by_pi_past_a_complex_pair_whichever_momenta_are_asked_for():
    """The reference unwraps S itself, on a grid that crowds round the pole."""
    model = ss.Model(beta=1, c=10, masses=(1.1, 0.9))
    k = np.sort(np.r_[np.linspace(0, 1, 21), 0.8074817 + 1e-5 * np.sinh(np.linspace(-8, 8, 41))])
    shifts = model.phase_shift(k, rtol=1e-3).value
    np.testing.assert_allclose(shifts, np.unwrap(shifts, period=np.pi))
    assert float(model.phase_shift(1, rtol=1e-5)) == pytest.approx(shifts[-1], abs=1e-3)
    equal = float(ss.Model(beta=1, c=10).phase_shift(1))
    assert shifts[-1] == pytest.approx(equal - np.pi, abs=0.02)


def test_phase_rises_through_a_resonance_above_the_inelastic_threshold():
    model = ss.Model(beta=2, c=40)
    shifts = model.phase_shift([1.6, *np.linspace(2.1, 3, 10)], rtol=1e-2).value.real
    assert np.abs(np.diff(shifts)).max() < 1
    assert shifts[-1] > shifts[1] + 1.5
    assert model.phase_shift(3, rtol=1e-2).value.real == pytest.approx(shifts[-1], abs=0.05)
