"""Mesons, against an independent solver, the Ward identities, other paths and published values."""

import functools

import numpy as np
import pytest
from accuracy_sweep import sweep
from independent import assert_matches, rows

import secondsheet as ss
from secondsheet import qcd

GAUSSIAN, TAIL = qcd.Gaussian(width=0.5, strength=16), qcd.MarisTandy()
quark = functools.cache(qcd.Quark)


def meson(force, mass, jpc, other=None, **more):
    return qcd.Meson(
        quark(force, mass), quark(force, mass if other is None else other), jpc, **more
    )


@pytest.mark.parametrize("row", [row for row in rows("mesons") if "jpc" in row])
def test_an_independent_solver_agrees(row):
    keys = {key: row[key] for key in ("width", "strength", "scale", "z2_squared") if key in row}
    first, second = row["quarks"]
    own = meson(getattr(qcd, row["interaction"])(**keys), first, row["jpc"], second)
    rtol = min(row["rtol"], 1e-5)
    if "mass" in row:
        assert_matches(own.eigenvalues(row["mass"], rtol=rtol), row, 1e-7)
        return
    for method, value in zip((own.mass, own.decay_constant), row["value"], strict=False):
        assert_matches(method(rtol=rtol), row | {"value": [value]}, 1e-8)


@pytest.mark.parametrize(
    ("force", "mass", "table"),
    [
        (TAIL, 0.0037, "1.58 0.50 0.138 0.093 0.74 0.15 0.67"),
        # The pion of this row is 3% off; the manual says why.
        (qcd.QinChang(width=0.4), 0.0034, "2.07 0.62 - 0.094 0.76 0.14 0.67"),
        (qcd.QinChang(width=0.5), 0.0034, "1.70 0.52 0.134 0.093 0.74 0.15 0.65"),
    ],
)
def test_the_table_of_qin_chang_liu_roberts_and_wilson(force, mass, table):
    pion, rho, sigma = (meson(force, mass, jpc) for jpc in ("0-+", "1--", "0++"))
    found = [quark(force, mass).A(0, rtol=1e-4), quark(force, mass).mass_function(0, rtol=1e-4)]
    for own in pion, rho:
        found += [own.mass(rtol=1e-4), own.decay_constant(rtol=1e-4).value / np.sqrt(2)]
    for value, text in zip([*found, sigma.mass(rtol=1e-4)], table.split(), strict=True):
        digits = 0.5 * 10.0 ** -len(text.partition(".")[2])
        assert text == "-" or float(value) == pytest.approx(float(text), rel=0.015, abs=digits)


@pytest.mark.parametrize("force", [GAUSSIAN, TAIL, qcd.QinChang(z2_squared=True)])
def test_goldstones_theorem(force):
    pion = meson(force, 0, "0-+")
    assert complex(pion.eigenvalues(0, rtol=1e-7)) == pytest.approx(1, abs=1e-9)
    mass = pion.mass(rtol=1e-5)
    assert mass.converged
    assert mass.value <= mass.error < 1e-3
    # Goldberger and Treiman: f E = 2B.
    points = [0.0, 0.4, 2.0]
    amplitude = pion.amplitude(points, rtol=1e-4)[:, 0].value * pion.decay_constant(rtol=1e-5).value
    np.testing.assert_allclose(amplitude, 2 * quark(force, 0).B(points, rtol=1e-6).value, rtol=2e-4)


@pytest.mark.parametrize(
    ("force", "masses", "state"),
    [
        (GAUSSIAN, (0.005, 1.0), 0),
        (GAUSSIAN, (1.0, 1.0), 1),
        (qcd.MarisTandy(z2_squared=True), (0.0037, 0.085), 0),
        (TAIL, (3.7, 3.7), 0),
    ],
)
def test_the_axial_ward_identity(force, masses, state):
    own = meson(force, masses[0], "0-+" if masses[0] == masses[1] else "0-", masses[1])
    mass, decay, density = (
        float(method(state, rtol=1e-5)) for method in (own.mass, own.decay_constant, own.density)
    )
    bare = sum(float(quark(force, one).bare_mass(rtol=1e-6)) for one in masses)
    assert decay * mass**2 == pytest.approx(bare * density, rel=2e-5)


@pytest.mark.parametrize("force", [GAUSSIAN, TAIL])
def test_gell_mann_oakes_and_renner(force):
    chiral = quark(force, 0)
    offset = float(chiral.mass_function(361, rtol=1e-6)) if force is TAIL else 0.0
    products = []
    for mass in 1e-4, 2e-4:
        pion = meson(force, mass + offset, "0-+")
        products.append(
            (pion.mass(rtol=1e-5).value * pion.decay_constant(rtol=1e-5).value) ** 2 / mass
        )
    limit = 2 * products[0] - products[1]
    assert limit == pytest.approx(4 * float(chiral.condensate(rtol=1e-6)), rel=1e-4)


@pytest.mark.parametrize(
    ("force", "masses", "jp", "partition", "rtol"),
    [
        (GAUSSIAN, (0.005, 0.005), "1-", 0.4, 1e-8),
        (GAUSSIAN, (0.005, 0.115), "0-", 0.7, 1e-8),
        (TAIL, (0.0037, 0.085), "0-", 0.2, 1e-6),
        (TAIL, (0.83, 0.83), "2+", 0.49, 1e-4),
    ],
)
def test_nothing_depends_on_the_partition(force, masses, jp, partition, rtol):
    one = meson(force, masses[0], jp, masses[1])
    for name in "mass", "decay_constant":
        found = [getattr(own, name)(rtol=rtol) for own in (one, one.replace(partition=partition))]
        assert abs(found[0].value - found[1].value) <= found[0].error + found[1].error


def test_at_rest_each_spin_repeats_the_eigenvalues_of_the_next():
    """O(4) symmetry at M = 0, which ties the structures of every J to those of J = 0."""
    for j in 1, 2, 3:
        lower = [
            meson(GAUSSIAN, 0.115, f"{j - 1}{sign}").eigenvalues(0, 12, rtol=1e-5) for sign in "+-"
        ]
        lower = np.concatenate([found.value for found in lower])
        matches = [
            np.abs(lower / complex(meson(GAUSSIAN, 0.115, f"{j}{sign}").eigenvalues(0)) - 1).min()
            for sign in "+-"
        ]
        assert max(matches) < 1e-5


@pytest.mark.parametrize("jp", ["0-", "0+", "1-", "1+", "2-", "2+"])
def test_the_two_signs_of_c_share_out_the_states(jp):
    whole = meson(GAUSSIAN, 0.115, jp).eigenvalues(1.0, 3, rtol=1e-6).value
    parts = [meson(GAUSSIAN, 0.115, jp + sign).eigenvalues(1.0, 3, rtol=1e-6) for sign in "+-"]
    both = np.sort(np.concatenate([part.value.real for part in parts]))[::-1]
    np.testing.assert_allclose(both[:3], whole.real, rtol=2e-6)


POLES = qcd.PoleQuark(GAUSSIAN, [0.26 + 0.2j, 0.26 - 0.2j], [0.26 + 0.86j, 0.26 - 0.86j])


@pytest.mark.parametrize("one", [quark(GAUSSIAN, 0.005), POLES], ids=["solved", "poles"])
def test_two_paths_past_the_poles_agree(one):
    pion = qcd.Meson(one, one, "0-+")
    corners = [0.1 - 0.14j, 0.27 - 0.1j, 0.1 + 0.09j, 0.2 + 0.17j, 0.5 + 0.1j, 0.9]
    own = pion.eigenvalues(1.2, rtol=1e-7)
    other = pion.eigenvalues(1.2, rtol=1e-7, contour=ss.geometry.Path.through(corners))
    shifted = qcd.Meson(one, one, "0-", partition=0.51).eigenvalues(1.2, rtol=1e-6)
    assert abs(own.value.imag) > 1
    assert other.value == pytest.approx(own.value, rel=2e-7)
    assert shifted.value == pytest.approx(own.value, rel=2e-6)


@pytest.mark.parametrize(
    "quarks",
    [(POLES, POLES), (qcd.PoleQuark(GAUSSIAN, [0.25]), qcd.PoleQuark(GAUSSIAN, [0.4]))],
    ids=["complex", "real"],
)
def test_the_sheets_join_across_the_cut(quarks):
    own = qcd.Meson(*quarks, "1-")
    first, second = (own.eigenvalues(1.2, sheet=sheet, rtol=1e-6).value for sheet in (1, 2))
    assert abs(first.imag) > 1e-2
    assert second == pytest.approx(first.conj(), rel=3e-6)


def test_eigenvalues_are_analytic_across_the_threshold_off_the_axis():
    """The mean over a circle that lies half on either side is the value at its centre."""
    pion, centre = meson(GAUSSIAN, 0.005, "0-+"), 1.07 - 0.16j
    circle = centre + 0.04 * np.exp(2j * np.pi * np.arange(10) / 10)
    values = pion.eigenvalues([centre, *circle], rtol=1e-5).value
    assert values[1:].mean() == pytest.approx(values[0, 0], rel=2e-5)


def test_a_tail_lets_a_sum_of_poles_pass_only_off_the_axis():
    one = qcd.PoleQuark(TAIL, [0.25])
    pion, centre = qcd.Meson(one, one, "0-+"), 1.0 - 0.4j
    circle = centre + 0.04 * np.exp(2j * np.pi * (np.arange(4) + 0.5) / 4)
    values = pion.eigenvalues([centre - 1e-9, *circle], rtol=1e-3).value
    assert values[1:].mean() == pytest.approx(values[0, 0], rel=2e-3)
    assert "continued" in str(pion.eigenvalues(1.1, rtol=0.1))


@pytest.mark.parametrize(
    ("solve", "message"),
    [
        (lambda: meson(TAIL, 0.0037, "0-+").eigenvalues(2.2), r"M = 2.2 .*nothing is known"),
        (lambda: meson(TAIL, 0.0037, "2++").mass(), "complex_mass"),
        (lambda: meson(GAUSSIAN, 0.005, "0-+").eigenvalues(1.9), "nothing is known"),
        (lambda: meson(GAUSSIAN, 0.005, "0-+").mass(1), "complex_mass"),
        (lambda: qcd.Meson(*[qcd.PoleQuark(GAUSSIAN, [0.1])] * 2, "0-+").mass(), "tachyon"),
        (lambda: meson(qcd.QinChang(width=0.534, scale=0.77), 0.845, "1-", 0.324).mass(), "pair"),
    ],
)
def test_what_is_out_of_reach_gets_no_number(solve, message):
    with pytest.raises(ss.InaccessibleError, match=message):
        solve()


def test_the_pole_search_finds_the_mass():
    rho = meson(GAUSSIAN, 0.005, "1--")
    (pole,) = rho.poles(window=((0, 0), (0.3, 0.42)), sheet=1, rtol=1e-6)
    assert (pole.kind, pole.wave) == ("bound", "1--")
    assert pole.mass == pytest.approx(float(rho.mass()), rel=1e-6)
    (moved,) = rho.trajectory(pole, quark_mass=[0.008], rtol=1e-5)
    assert moved.mass == pytest.approx(float(rho.replace(quark_mass=0.008).mass()), rel=1e-5)


def test_extrapolation_is_labelled_and_good_only_below_the_poles():
    pion = meson(GAUSSIAN, 0.005, "0-+")
    guess = pion.extrapolated_eigenvalue([0.98, 1.2])
    exact = pion.eigenvalues([0.98, 1.2], rtol=1e-4).value[:, 0]
    assert str(guess).count("(extrapolated)") == 2
    assert not guess.converged.any()
    assert guess.value[0] == pytest.approx(exact[0], rel=1e-2)
    assert abs(guess.value[1] - exact[1]) > 0.5 * abs(exact[1])
    rho = meson(GAUSSIAN, 0.005, "1--")
    assert rho.extrapolated_mass().value == pytest.approx(float(rho.mass()), rel=1e-3)


def test_errors_cover_the_truth():
    found = sweep(10, "mesons", seed=3)
    assert found["within their error"] == 1
    assert found["worst converged miss, in rtol"] < 1


@pytest.mark.parametrize("rtol", [3e-2, 1e-3])
def test_a_light_meson_at_a_loose_tolerance(rtol):
    """No node then needs the highest degree."""
    quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
    pion, masses = qcd.Meson(quark, quark, "0-+"), np.array([0.02, 0.08 - 0.04j, 0.2 - 0.01j])
    rough, fine = (pion.eigenvalues(masses, rtol=own) for own in (rtol, 1e-7))
    assert np.all(np.abs(rough.value - fine.value) <= rough.error)
