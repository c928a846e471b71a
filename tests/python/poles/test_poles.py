"""The pole search, trajectories and eigenvalue curves."""

import numpy as np
import pytest
from independent import rows

import secondsheet as ss


@pytest.mark.parametrize("row", rows("poles"))
def test_independent_poles(row):
    poles = ss.Model(beta=row["beta"], c=row["c"]).poles(l=row["l"], rtol=1e-10)
    pole = min(poles, key=lambda pole: abs(pole.sqrt_t - row["value"][0]))
    assert poles.complete
    assert (pole.kind, pole.sheet, pole.l) == (row["kind"], row["sheet"], row["l"])
    assert pole.sqrt_t == pytest.approx(row["value"][0], rel=1e-10)


def test_zero_of_the_amplitude_is_no_pole():
    (pole,) = ss.Model(beta=2, c=12).poles(sheet=2)
    assert pole.sqrt_t == pytest.approx(0.79245153j)


def test_poles_at_and_next_to_threshold():
    assert ss.Model(beta=4, c=5).poles()[0].sqrt_t == pytest.approx(0.99988j, abs=1e-5)
    critical = float(ss.Model(beta=4).critical_couplings(rtol=1e-12))
    (pole,) = ss.Model(beta=4, c=critical).poles()
    assert pole.sqrt_t == pytest.approx(1j, abs=1e-12)


def test_pole_on_the_edge_of_the_window():
    model = ss.Model(beta=4, c=8)
    b = model.poles()[0].sqrt_t.imag
    assert len(model.poles(window=((0, 0.2), (0.5, b)))) == 1
    assert len(model.poles(window=((0, 0.2), (b, 0.9)))) == 1
    assert len(model.poles(window=((0, 0.2), (0.5, b - 1e-6)))) == 0


@pytest.mark.parametrize("offset", [-1e-7, 1e-7])
def test_two_poles_about_to_collide_are_two(offset):
    """A d-wave resonance meets its mirror image at threshold; they part as bound and virtual."""
    c = float(ss.Model(beta=1).critical_couplings(l=2, rtol=1e-12)) * (1 + offset)
    poles = ss.Model(beta=1, c=c).poles(l=2, window=((0, 0.01), (0.99, 1.01)))
    assert poles.complete
    if offset > 0:
        assert [pole.kind for pole in poles] == ["bound", "virtual"]
    else:
        assert [pole.kind for pole in poles] == ["resonance"]


def test_resonance_behind_a_barrier():
    model = ss.Model(exchanges=[ss.Exchange(beta=0.7, c=-2), ss.Exchange(beta=3, c=10)])
    (pole,) = model.poles()
    assert np.sqrt(-1 - pole.sqrt_t**2) == pytest.approx(0.439 - 0.031j, abs=1e-3)
    assert pole.mass.imag < 0


def test_cut_is_reported():
    parts = ss.Model(beta=1, c=0.5).poles().excluded
    assert any("cut" in part.reason and part.kappa[0][0] == pytest.approx(0.5) for part in parts)


@pytest.mark.parametrize("seed", range(10))
def test_count_and_residues(seed):
    rng = np.random.default_rng(seed)
    beta, l = np.exp(rng.uniform(-0.5, 2)), int(rng.choice([0, 2]))
    critical = float(ss.Model(beta=beta).critical_couplings(l=l, rtol=1e-3))
    model = ss.Model(beta=beta, c=critical * rng.uniform(0.3, 1.5))
    poles = model.poles(l=l)
    assert poles.complete
    assert poles.expected == len(poles)
    for pole in poles:
        room = min(abs(pole.sqrt_t - 1j), abs(pole.sqrt_t), pole.sqrt_t.real or 1)
        room = min(room, abs(pole.sqrt_t - np.sqrt(complex(beta**2 / 4 - 1))))
        if np.isnan(pole.residue):
            assert abs(1 + pole.sqrt_t**2) > 0.99 * beta**2
            continue
        circle = 0.01 * room * np.exp(2j * np.pi * (np.arange(8) + 0.5) / 8)
        f = model.partial_wave(pole.sqrt_t + circle, l=l, sheet=pole.sheet, part="rest", rtol=1e-7)
        assert np.mean(f.value * circle) == pytest.approx(pole.residue, rel=1e-6)


@pytest.mark.parametrize(("couplings", "state"), [(range(1, 14), 0), (range(50, 101, 5), 1)])
def test_state_goes_from_virtual_to_bound_to_tachyonic(couplings, state):
    model = ss.Model(beta=4, c=couplings[0])
    (start,) = [pole for pole in model.poles() if pole.kind == "virtual"]
    path = model.trajectory(start, c=couplings)
    bound = model.critical_couplings(2).value[state]
    massless = model.inverse_eigenvalues(0, 2).value[state].real
    for c, pole in zip(couplings, path, strict=True):
        assert pole.kind == ("virtual" if c < bound else "bound" if c < massless else "tachyon")
        if pole.sheet == 1:
            assert model.inverse_eigenvalues(pole.sqrt_t, 2).value[state] == pytest.approx(c)


def test_trajectory_through_a_collision_and_in_beta():
    model = ss.Model(beta=1, c=25)
    resonance = model.poles(l=2)[-1]
    (bound,) = model.trajectory(resonance, c=[32])
    assert bound.sqrt_t == pytest.approx(model.replace(c=32).poles(l=2, sheet=1)[0].sqrt_t)
    (moved,) = model.trajectory(resonance, beta=[1.1])
    assert moved.sqrt_t == pytest.approx(model.replace(beta=1.1).poles(l=2)[-1].sqrt_t)


def test_curves_keep_their_identity_through_a_crossing():
    """The lowest odd state and the first even excitation change places on the way to threshold."""
    line = 1j * np.linspace(0, 0.99, 4)
    both, even = ss.Model(beta=0.5, identical=False), ss.Model(beta=0.5)
    curves = both.eigenvalue_curves(line, 3).value
    assert not np.allclose(curves, both.inverse_eigenvalues(line, 3).value)
    np.testing.assert_allclose(curves[:, [0, 2]], even.inverse_eigenvalues(line, 2), rtol=2e-8)
    np.testing.assert_allclose(both.eigenvalue_curves(line, 2), curves[:, :2], rtol=2e-8)


def _inverse_amplitude_changes_sign(model, pole, step):
    """On the second sheet, by the unitarity relation, which the search does not use."""
    f = model.partial_wave(
        pole.sqrt_t + 1j * np.array([-step, step]), sheet=2, rtol=1e-2
    ).value.real
    return f[0] * f[1] < 0 and np.abs(f).min() > 0.1 * abs(pole.residue) / step


@pytest.mark.parametrize(("beta", "c"), [(4, 2), (2, 1)])
def test_virtual_states_between_the_circle_and_the_pseudothreshold(beta, c):
    model = ss.Model(beta=beta, c=c, masses=(1.4, 0.6))
    poles = model.poles()
    assert [pole.kind for pole in poles] == ["virtual", "virtual"]
    assert 0.4 < poles[0].sqrt_t.imag < np.sqrt(0.4)
    assert all(_inverse_amplitude_changes_sign(model, pole, 1e-5) for pole in poles)


def test_weak_coupling_leaves_a_virtual_state_at_the_branch_point():
    """To first order in c, it lies at Im √t = c times a constant."""
    (weak,), (weaker,) = (ss.Model(beta=4, c=c).poles(rtol=1e-5) for c in (1e-3, 1e-4))
    assert weaker.sqrt_t == pytest.approx(weak.sqrt_t / 10, rel=2e-4)
    model = ss.Model(beta=1, c=0.015)
    (pole,) = model.poles()
    assert 0 < pole.sqrt_t.imag - np.sqrt(0.75) < 1e-8
    assert _inverse_amplitude_changes_sign(model, pole, 1e-11)
    (pole,) = ss.Model(beta=1, c=1e-3).poles()
    assert abs(pole.sqrt_t - 1j * np.sqrt(0.75)) <= pole.error < 1e-13
    assert "branch point" in pole.residue_reason
    assert not ss.Model(beta=1, c=-1e-3).poles()


def test_missing_residue_has_a_reason():
    deep, shallow = ss.Model(beta=4, c=100).poles()
    assert np.isnan(deep.residue)
    assert "two exchanges" in deep.residue_reason
    assert np.isfinite(shallow.residue)
    assert shallow.residue_reason == ""


def test_trajectory_keeps_close_neighbours_out_of_the_residue():
    c = float(ss.Model(beta=1).critical_couplings(l=2, rtol=1e-12))
    model, window = ss.Model(beta=1, c=1.01 * c), ((0, 0.01), (0.98, 1))
    (followed,) = model.trajectory(model.poles(l=2, window=window)[0], c=[c * (1 + 1e-6)])
    found = model.replace(c=c * (1 + 1e-6)).poles(l=2, window=window)[0]
    assert abs(followed.residue - found.residue) <= followed.residue_error + found.residue_error
    assert followed.residue_error < 0.1 * abs(found.residue)


def test_own_window_is_searched_past_the_cut_of_two_exchanges():
    poles = ss.Model(beta=1, c=15).poles(l=2, sheet=2, window=((0.8, 0.9), (0.8, 0.9)))
    assert [pole.sqrt_t for pole in poles] == [pytest.approx(0.8519357437 + 0.8401815783j)]
    assert (poles.complete, poles.searched, poles.excluded) == (True, 1, ())
    assert "100% of the window searched" in repr(poles)


def test_share_searched_is_what_a_contour_reaches():
    model, window = ss.Model(beta=1, c=15), ((0.8, 1.4), (0.6, 1.2))
    poles = model.poles(l=2, sheet=2, window=window, rtol=1e-5)
    rng = np.random.default_rng(0)
    points = rng.uniform(*window[0], 400) + 1j * rng.uniform(*window[1], 400)
    lost = np.isnan(model.partial_wave(points, sheet=2, rtol=0.1, on_error="nan").error)
    assert 0.2 < lost.mean() < 0.8
    assert poles.searched == pytest.approx(1 - lost.mean(), abs=0.1)
    boxes = np.array([part.sqrt_t for part in poles.excluded])
    for point in points[lost]:
        parts = np.array([point.real, point.imag])
        assert np.any(np.all((boxes[..., 0] <= parts) & (parts <= boxes[..., 1]), axis=1))


def test_window_that_cannot_be_searched_is_not_complete():
    with pytest.warns(ss.AccuracyWarning, match="no part"):
        poles = ss.Model(beta=1, c=1).poles(sheet=2, window=((0, 0), (0.2, 0.6)))
    assert (poles.complete, poles.searched) == (False, 0)
    assert "sqrt_t within [0, 0] + i[0.2, " in str(poles.excluded[0]) + str(poles.excluded[-1])


@pytest.mark.parametrize(
    "model",
    [
        ss.Model(beta=0, c=1),
        ss.Model(beta=2, c=3, propagators=ss.Propagator([1 + 0.5j, 1 - 0.5j], [0.5, 0.5])),
    ],
)
def test_own_window_leaves_the_axes_in_a_model_without_a_second_sheet(model):
    poles = model.poles(window=((0.4, 0.6), (0.5, 0.8)))
    assert (len(poles), poles.complete, poles.searched) == (0, True, 1)


def test_failing_cell_keeps_the_others(monkeypatch):
    """A patch of the determinant is made to look like a pole that no precision resolves."""
    from secondsheet._poles import determinant

    original = determinant.Determinant._with_phase

    def with_phase(self, kappas):
        if any(
            abs(kappa.imag - self.plane.kappa(1.9j, 1).imag) < 0.03 and 0.29 < kappa.real < 0.3101
            for kappa in kappas
        ):
            raise determinant.Unresolved("a test", near_zero=True)
        return original(self, kappas)

    monkeypatch.setattr(determinant.Determinant, "_with_phase", with_phase)
    monkeypatch.setattr("secondsheet._poles.search._SHIFTS", (1.0,))
    monkeypatch.setattr("secondsheet._poles.search._MAX_SPLITS_ROUND_A_POLE", 3)
    with pytest.warns(ss.AccuracyWarning, match="could not locate"):
        poles = ss.Model(beta=4, c=8).poles(sheet=1, window=((0, 1), (0, 1.9)))
    assert [pole.sqrt_t for pole in poles] == [pytest.approx(0.83562177j)]
    assert not poles.complete
    assert {part.reason for part in poles.excluded} == {"a test"}


NUCLEONS = ss.Model(
    masses=(939, 939), exchanges=[ss.Exchange(mass=300, c=3), ss.Exchange(mass=600, c=-10)]
)


@pytest.mark.parametrize("model", [ss.Model(beta=0.5, c=2.2), NUCLEONS])
def test_amplitude_of_a_pole_is_the_residue_of_the_off_shell_amplitude(model):
    pole = model.poles(sheet=1, rtol=1e-11)[-1]
    t, step = pole.sqrt_t**2, 1e-7
    # T(X, 0; p, 0) = Ψ(X, 0) Ψ(p², 0) / 4(t - t₀) beside the pole.
    sides = [model.half_off_shell(np.sqrt(t + s), rtol=1e-2)(0.5, 0).value for s in (step, -step)]
    psi = model.bethe_salpeter_amplitude(pole)([0.5, -1 - t.real], 0).value
    assert 2 * step * (sides[0] - sides[1]) == pytest.approx(psi[0] * psi[1], rel=2e-2)
    with pytest.warns(UserWarning, match="pass the Pole"):
        model.bethe_salpeter_amplitude(pole.sqrt_t)
    with pytest.raises(ValueError, match="not a pole of this model"):
        ss.Model(beta=4, c=8).bethe_salpeter_amplitude(pole)


def test_attractive_critical_couplings():
    assert float(NUCLEONS.critical_couplings()[0]) == pytest.approx(-0.104, abs=1e-3)
    first, second = NUCLEONS.critical_couplings(2, attractive=True).value
    for factor, states in (0.99 * first, 0), (1.01 * first, 1), (1.01 * second, 2):
        assert float(NUCLEONS.replace(c=factor).phase_shift(0, rtol=1e-4)) == states * np.pi
    repulsive = ss.Model(exchanges=[ss.Exchange(beta=2, c=-1), ss.Exchange(beta=3, c=-1)])
    with pytest.raises(ValueError, match="attractive"):
        repulsive.critical_couplings(attractive=True)


def test_the_shallow_states_of_a_long_range_are_found_along_the_axis():
    model = ss.Model(beta=2.5e-3, c=8e-3, masses=(1.2, 0.8))
    poles = model.poles(sheet=1, rtol=1e-5)
    binding = model.critical_couplings(4, rtol=1e-2).value.real < model.c
    assert poles.complete
    assert len(poles) == binding.sum() == 2
    assert any("nearly massless" in part.reason for part in poles.excluded)
    for state, pole in enumerate(poles):
        found = model.inverse_eigenvalues(pole.sqrt_t, state + 1, rtol=1e-3)[state]
        assert float(found.value.real) == pytest.approx(model.c, rel=3e-3)


@pytest.mark.parametrize(
    ("beta", "c", "between"), [(0.5, 1, 0), (2e-3, 3e-3, 0), (2e-3, 3e-3, 6e-8)]
)
def test_degenerate_bound_states_are_all_found(beta, c, between):
    exchange = ss.Exchange(beta=beta, c=[[c, between], [between, c]])
    poles = ss.CoupledChannels([(1, 1)] * 2, [exchange]).poles(sheet=1, rtol=1e-4)
    assert poles.complete
    assert len(poles) == 2
    for pole, own in zip(poles, (c + between, c - between), strict=True):
        (alone,) = ss.Model(beta=beta, c=own).poles(sheet=1, window=((0, 0), (0, 1)), rtol=1e-10)
        assert abs(pole.sqrt_t - alone.sqrt_t) <= pole.error + alone.error
