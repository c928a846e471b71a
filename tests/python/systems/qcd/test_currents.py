"""Form factors, decays and the photon's vertex, against identities and an independent solver."""

import functools
import math

import numpy as np
import pytest
from accuracy_sweep import sweep
from independent import assert_matches, rows

from secondsheet import qcd

ROUGH = {"rtol": 1e-3}


@functools.cache
def quark(mass=0.005, interaction="Gaussian"):
    return qcd.Quark(getattr(qcd, interaction)(), mass)


@functools.cache
def meson(j, first=0.005, second=None, interaction="Gaussian"):
    pair = quark(first, interaction), quark(first if second is None else second, interaction)
    return qcd.Meson(*pair, f"{j}-" + "+-"[j] * (pair[0] == pair[1]))


def agree(one, other, slack=0.0):
    """Within their errors, which must be small enough to tell."""
    difference = one - other
    assert np.all(np.abs(difference.value) <= difference.error + slack)
    assert np.all(difference.error < 0.01 * np.max(np.abs(one.value)))


def value_of(row, **options):
    masses = row.get("quarks") or [row["quark"]] * 2
    pion, rho = (meson(j, *masses, row["interaction"]) for j in (0, 1))
    q2, charges = row.get("q_squared"), row.get("charges")
    return {
        "polarisation": lambda: pion.quark.polarisation(q2, **options),
        "form_factor": lambda: pion.form_factor(q2, charges=charges, **options),
        "radius_squared": lambda: pion.in_fm(pion.radius_squared(charges=charges, **options), 2),
        "transition": lambda: pion.transition_form_factor(
            row["q1_squared"], row["q2_squared"], **options
        ),
        "two_photon_width": lambda: pion.two_photon_width(**options),
        "rho_pi_pi": lambda: rho.decay_coupling(pion, pion, **options),
        "rho_width": lambda: rho.decay_width(pion, pion, **options),
        "diquark_mass": lambda: qcd.Diquark(pion.quark, pion.antiquark, row["jp"]).mass(**options),
        "moments": lambda: pion.moments(row["powers"], **options),
    }[row["what"]]()


@pytest.mark.parametrize("row", rows("currents"), ids=lambda row: row["what"])
def test_values_of_an_independent_solver(row):
    rtol = max(row["rtol"], 2e-5)
    if row["what"] != "vertex_traces":
        assert_matches(value_of(row, rtol=3 * rtol), row, rtol)
        return
    vertex = quark(row["quark"], row["interaction"]).photon_vertex(row["q_squared"], rtol=rtol)
    gamma, root = vertex.gamma, np.sqrt(row["q_squared"] + 0j)
    duals = gamma[0], -1j * np.eye(4), gamma[3], gamma[3] @ gamma[0] / (1j * root)
    traces = np.einsum("ab,nba->n", vertex(row["k"]).value[0], duals) / 4
    np.testing.assert_allclose(traces, row["value"], rtol=rtol)


@pytest.mark.parametrize(
    ("interaction", "q2"), [("Gaussian", 2), ("Gaussian", -0.7), ("QinChang", -0.2)]
)
def test_the_vertex_obeys_the_ward_takahashi_identity(interaction, q2):
    own, k = (
        quark(0.005, interaction),
        np.array([[0.3, 0.1, 0.2, 0.35], [0, 0, 0, 0], [0, 0, 0, 3], [0.01, 0, 0, 0]]),
    )
    vertex, q = own.photon_vertex(q2, rtol=1e-5), np.sqrt(q2 + 0j) * np.eye(4)[3]

    def inverse(p):
        a, b = (one(np.sum(p * p, 1), rtol=1e-6).value[:, None, None] for one in (own.A, own.B))
        return 1j * a * np.tensordot(p, vertex.gamma, 1) + b * np.eye(4)

    np.testing.assert_allclose(
        1j * q[3] * vertex(k).value[:, 3], inverse(k + q / 2) - inverse(k - q / 2), atol=1e-5
    )


def test_the_functions_of_the_vertex_are_regular():
    """At Q = 0, at k = 0, and along and across Q, where each is a quotient 0/0."""
    vertex = quark().photon_vertex([0, 1e-6, -1e-3, 1e-3], rtol=1e-4)
    found = vertex.transverse(np.c_[[0, 1e-5, 0.3]], [0, 1e-3, 1 - 1e-5, 1])
    agree(found[0], found[1])
    agree(found[0], (found[2] + found[3]) / 2)
    agree(found[:, 0], found[:, 1], 1e-3)
    agree(found[:, :, ::3], found[:, :, 1:3])
    agree(vertex.ball_chiu(0.3)[0, 0], quark().A(0.3))


def test_the_polarisation_of_a_free_quark():
    x, weights = np.polynomial.legendre.leggauss(40)
    shares, q2 = (1 - x**2) / 4, np.array([-1, 1e-5, 0.02, 6])
    exact = 3 / (4 * math.pi**2) * np.log1p(np.outer(q2, shares)) @ (weights * shares)
    found = qcd.Quark(qcd.Gaussian(strength=1e-9), 1).polarisation(q2, rtol=1e-5)
    assert np.all(np.abs(found.value - exact) < found.error)
    assert found.converged.all()


@pytest.mark.parametrize(
    "system",
    [
        lambda: meson(0, 0.005, 0.115),
        lambda: meson(0, 0.0),
        lambda: meson(1, 1.13),
        lambda: qcd.Diquark(quark(), quark(0.115), "0+"),
        lambda: qcd.Meson(quark(0.115), quark(), "0-", interaction=qcd.Gaussian(strength=15)),
        lambda: qcd.Meson(*[qcd.Quark(qcd.QinChang(z2_squared=True), 0.004)] * 2, "0-+"),
    ],
)
def test_each_quark_gives_its_charge(system):
    own = system()
    for charges in (1, 0), (0, 1):
        agree(own.form_factor(0, charges, rtol=1e-4), 1)


def test_an_excited_state_has_its_charge_and_is_larger():
    charm = meson(0, 1.13)
    agree(charm.form_factor(0, state=1, **ROUGH), 1)
    assert charm.radius_squared(state=1, **ROUGH) > 1.5 * charm.radius_squared(**ROUGH)


def test_nothing_depends_on_the_routing():
    pion, rho, kaon = meson(0), meson(1), meson(0, 0.005, 0.115)
    for solve in (
        functools.partial(kaon.form_factor, 0.7),
        functools.partial(pion.transition_form_factor, 0.4, 0.4),
        functools.partial(rho.multipole_form_factors, 0.3),
        functools.partial(rho.radiative_form_factor, pion, 0.2),
        functools.partial(meson(1, 0.005, 0.115).decay_coupling, pion, kaon),
    ):
        agree(solve(**ROUGH), solve(routing=(0.1 + 0.02j, -0.15 - 0.02j), **ROUGH))


def test_the_form_factor_next_to_the_quarks_poles():
    """The quark is needed at a shift on which one of its rough steps would end."""
    found = meson(0).form_factor(4, **ROUGH)
    assert found.converged
    agree(found, 0.12126707)


@pytest.mark.parametrize("interaction", ["Gaussian", "MarisTandy"])
def test_the_chiral_anomaly(interaction):
    pion = meson(0, 0.0, None, interaction)
    found = pion.transition_form_factor(0, 0, rtol=1e-5) * pion.decay_constant(rtol=1e-6)
    agree(4 * math.pi**2 * found, math.sqrt(2))


def test_collinear_momenta_give_their_limit():
    steps, pion, goldstone = np.array([-0.002, 0, 0.002]), meson(0), meson(0, 0.0)
    for found in (
        pion.form_factor(steps - 4 * float(pion.mass()) ** 2, rtol=1e-4),
        goldstone.form_factor(steps, rtol=1e-4),
        goldstone.transition_form_factor(0.5 + steps, 0.5, rtol=1e-4),
        meson(1).multipole_form_factors(steps, **ROUGH),
    ):
        agree(found[1], (found[0] + found[2]) / 2, 3e-5)


def test_the_radius_of_a_massless_pion_is_the_slope_of_its_form_factor():
    pion, step = meson(0, 0.0), 0.02
    found = pion.form_factor(step * np.array([-2, -1, 1, 2]), rtol=1e-6)
    slope = (found[0] - 8 * found[1] + 8 * found[2] - found[3]) / (12 * step)
    agree(pion.radius_squared(rtol=1e-5), -6 * slope)


def test_the_residues_at_the_rho():
    pion, rho, step = meson(0), meson(1), 0.005
    mass, f = rho.mass(), rho.decay_constant()

    def residue(solve):
        found = solve(step * np.array([-1, 1]) - float(mass) ** 2, rtol=1e-4)
        return step * (found[1] - found[0]) / 2

    coupling = rho.decay_coupling(pion, pion, **ROUGH)
    agree(residue(pion.form_factor), coupling * f * mass / math.sqrt(2), 1e-4)
    radiative = rho.radiative_form_factor(pion, 0, **ROUGH)
    agree(residue(pion.transition_form_factor), math.sqrt(2) * radiative * f * mass, 1e-4)
    agree(residue(quark().polarisation), -(f**2), 1e-5)


def test_heavy_quarks_have_the_moments_of_the_quark_model():
    """G_M is 2 for two Dirac moments, and the transition is M1 with the moment e/2m of each."""
    vector = meson(1, 4.4)
    assert vector.multipole_form_factors(0, rtol=1e-2).value[1] == pytest.approx(2, abs=0.1)
    coupling = vector.radiative_form_factor(meson(0, 4.4), 0, (1, -1), rtol=1e-2)
    assert float(coupling) * float(vector.mass(**ROUGH)) == pytest.approx(4, rel=0.1)


def test_the_flavour_factors():
    """With three nearly equal quarks, all decays are one triangle."""
    near = 0.005 + 1e-7
    pion, kaon = meson(0), meson(0, 0.005, near)
    decays = [
        (meson(1), pion, pion),
        (meson(1, 0.005, near), kaon, pion),
        (meson(1, near), kaon, kaon),
    ]
    rho, star, phi = (own.decay_width(*pair, rtol=3e-3) for own, *pair in decays)
    agree(star, 0.75 * rho)
    agree(phi, rho)
    agree(meson(1, near).decay_width(kaon, kaon, doublet=False, rtol=3e-3), rho / 2)
    assert meson(1, 0.115).decay_width(*[meson(0, 0.115)] * 2, rtol=0.01).value == 0


def test_moments_are_odd_in_the_quarks_and_have_a_chiral_limit():
    one, other = (
        meson(0, *pair).moments([0, 1, 2, 3], **ROUGH) for pair in [(0.005, 0.115), (0.115, 0.005)]
    )
    agree(one, other * np.array([1, -1, 1, -1]))
    agree(meson(0, 0.0).moments([2, 4], **ROUGH), meson(0, 1e-5).moments([2, 4], **ROUGH))


def test_a_diquark_has_half_the_eigenvalues_of_its_meson():
    for jp, j in ("0+", 0), ("1+-", 1):
        found = qcd.Diquark(quark(), quark(), jp).eigenvalues(0.5, rtol=1e-5)
        agree(2 * found, meson(j).eigenvalues(0.5, rtol=1e-5))
    assert qcd.Diquark(quark(), quark(), "0+").norm_sign() == 1


def test_errors_cover_for_heavy_quarks_with_a_tail():
    """Their peaks and their tails lie far outside those of light quarks."""
    short = qcd.QinChang(width=0.8, scale=0.6)
    charm, bottom = qcd.Quark(short, 0.882), qcd.Quark(short, 3.721)
    agree(charm.polarisation(1, **ROUGH), charm.polarisation(1, rtol=1e-6))
    agree(*(charm.photon_vertex(-0.3, rtol=rtol).transverse(0) for rtol in (1e-3, 1e-5)))
    ladder = qcd.QinChang(width=0.7, scale=0.83)
    heavy_light = qcd.Meson(bottom, quark(0.0034, "QinChang"), "0-", interaction=ladder)
    agree(heavy_light.form_factor(0, (1, 0), **ROUGH), 1)


def test_errors_cover_in_random_models():
    found = sweep(4, "currents", seed=1)
    assert found["within their error"] == found["converged"] == 1
