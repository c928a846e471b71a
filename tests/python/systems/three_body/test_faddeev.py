"""Three scalars and three quarks, against an independent solver and identities."""

import functools
import itertools
import math

import numpy as np
import pytest
from accuracy_sweep import sweep
from independent import rows

import secondsheet as ss
from secondsheet import qcd

pytestmark = pytest.mark.filterwarnings("ignore::secondsheet.AccuracyWarning")
LOWEST = {"angular_nodes": 10, "rtol": 1e-6}
GAMMA = qcd.PhotonVertex.gamma


@functools.cache
def quark(mass=0.0037):
    return qcd.Quark(qcd.MarisTandy(), mass)


def system_of(row):
    model = dict(row["model"])
    if "interaction" not in model:
        return ss.ThreeScalars([(ss.Gaussian if "width" in model else ss.Exchange)(**model)])
    mass, force = model.pop("quark_mass"), getattr(qcd, model.pop("interaction"))
    return qcd.Baryon(qcd.Quark(force(**model), mass), row["jp"], isospin=row["isospin"])


@pytest.mark.parametrize("row", rows("three_body"))
def test_values_of_an_independent_solver(row):
    system, degree = system_of(row), {"angular_nodes": 12 if "jp" in row else 16}
    found = (
        system.inverse_eigenvalues(0.5j * row["M"], **degree)
        if "M" in row
        else system.mass(**degree)
    )
    assert abs(found.value - row["value"]) < found.error < 0.01 * abs(found.value)


def test_a_gaussian_reaches_six_digits():
    found = ss.ThreeScalars([ss.Gaussian(width=1)]).inverse_eigenvalues(0, rtol=3e-6)
    assert found.converged
    assert found.value == pytest.approx(3.800329, rel=2e-6)


def momenta(widths):
    """Nodes and weights of ∫ d⁴l/(2π)⁴ exp(-l²/widths²)."""
    x, weights = np.polynomial.hermite.hermgauss(6)
    nodes = widths * np.array(list(itertools.product(x, repeat=4)))
    return nodes, np.prod(list(itertools.product(weights * widths / (2 * math.pi), repeat=4)), 1)


@pytest.mark.parametrize("jp", ["1/2+", "3/2+"])
def test_a_baryon_obeys_its_equation_with_explicit_matrices(jp):
    """Unequal quarks of one pole each, whose kernel is smooth enough for a plain rule."""
    masses, width, strength = {"a": 0.9, "b": 1.0}, 0.45, 30
    force = qcd.Gaussian(width=width, strength=strength)
    light, heavy = (qcd.PoleQuark(force, [mass**2]) for mass in masses.values())
    baryon, options = qcd.Baryon(light, light, heavy, jp), {"angular_nodes": 10}
    third = 1j * float(baryon.mass(**options)) / 3 * np.eye(4)[3]
    l, weights = momenta(width)
    k1 = np.array([[0.1, -0.2, 0.05, 0.1], [0.3, 0.1, 0.0, -0.2]])[:, np.newaxis]
    k2 = np.array([[0.0, 0.15, 0.2, -0.1], [-0.1, 0.1, -0.2, 0.0]])[:, np.newaxis]
    whole = baryon.amplitude(k1 - l, k2 + l, **options).value
    component = baryon.amplitude(k1[:, 0], k2[:, 0], component=True, **options).value

    def slashed(p):
        return np.tensordot(p, GAMMA, 1)

    def propagator(p, mass):
        return (mass * np.eye(4) - 1j * slashed(p)) / (np.sum(p * p, -1) + mass**2)[..., None, None]

    kernel = np.einsum("n,mab,mcd->nacbd", np.sum(l * l, 1), GAMMA, GAMMA)
    kernel -= np.einsum("nab,ncd->nacbd", slashed(l), slashed(l))
    kernel *= (2 / 3 * 4 * math.pi**2 * strength / width**2 * weights).reshape(-1, 1, 1, 1, 1)
    for f, word in enumerate(baryon.flavours):
        first, second = (
            propagator(k1 - l + third, masses[word[0]]),
            propagator(k2 + l + third, masses[word[1]]),
        )
        wave = np.einsum("pnab,pncd,pnbde->pnace", first, second, whole[:, :, f], optimize=True)
        image = np.einsum("nacbd,pnbde->pace", kernel, wave, optimize=True)
        assert np.abs(image - component[:, f]).max() < 0.02 * np.abs(component).max()


def test_the_amplitude_of_scalars_has_its_norm_and_its_symmetry():
    model, degree = ss.ThreeScalars([ss.Gaussian(width=1, c=2.5)]), {"angular_nodes": 10}
    mass, rng = float(model.mass(**degree)), np.random.default_rng(0)
    x, y = rng.normal(0, 0.55, (2, 6000, 4))
    k = (
        x / math.sqrt(2) - y / math.sqrt(6),
        -x / math.sqrt(2) - y / math.sqrt(6),
        y * math.sqrt(2 / 3),
    )
    found = model.amplitude(k[0], k[1], **degree).value
    np.testing.assert_allclose(model.amplitude(k[2][:9], k[0][:9], **degree).value, found[:9], 1e-9)
    density = np.exp(-np.sum(x * x + y * y, 1) / (2 * 0.55**2)) / (2 * math.pi * 0.55**2) ** 4
    inverse = np.prod([np.sum((own + 1j * mass / 3 * np.eye(4)[3]) ** 2, 1) + 1 for own in k], 0)
    overlap = np.mean(found**2 / inverse / density).real / (9 * (2 * math.pi) ** 8)
    low, high = model.eigenvalues([mass - 0.01, mass + 0.01], **LOWEST).value[:, 0].real
    assert overlap * math.log(high / low) / (0.04 * mass) == pytest.approx(1, abs=0.05)


def test_the_degeneracies_at_zero_mass():
    def eigenvalue(jp, state=0, **more):
        return qcd.Baryon(quark(), jp, **more).eigenvalues(0, state + 1, **LOWEST).value[state]

    assert eigenvalue("1/2+") == pytest.approx(eigenvalue("1/2-"), rel=1e-6)
    assert eigenvalue("3/2+") == pytest.approx(eigenvalue("1/2+", 1, isospin=1.5), rel=1e-6)


def test_a_complex_mass_continues_the_real_axis():
    found = qcd.Baryon(quark(), "3/2+").eigenvalues([1 - 0.03j, 0.97, 1.03], **LOWEST).value[:, 0]
    assert found[0].imag == pytest.approx(-(found[2] - found[1]).real / 2, rel=0.01)


def test_small_splittings_are_linear_and_obey_gell_mann_and_okubo():
    light, options = quark(0.05), {"angular_nodes": 10, "rtol": 1e-5}

    def mass(jp, heavier, step=0.002, **more):
        quarks = [quark(0.05 + step)] * heavier + [light] * (3 - heavier)
        return float(qcd.Baryon(quarks, jp, **more).mass(**options))

    decuplet = np.diff([mass("3/2+", heavier) for heavier in range(4)])
    np.testing.assert_allclose(decuplet, decuplet[1], rtol=0.01)
    assert mass("3/2+", 1, 0.001) - mass("3/2+", 0) == pytest.approx(decuplet[0] / 2, rel=0.01)
    nucleon, sigma, xi = (mass("1/2+", heavier) for heavier in range(3))
    missed = 2 * (nucleon + xi) - 3 * mass("1/2+", 1, isospin=0) - sigma
    assert abs(missed) < 0.02 * (xi - nucleon)


@pytest.mark.parametrize(("jp", "isospin"), [("1/2+", 0), ("1/2+", 1), ("3/2+", 1)])
def test_a_hyperon_of_equal_quarks_is_the_nucleon_or_the_delta(jp, isospin):
    hyperon = qcd.Baryon(quark(), quark(), quark(0.05), jp, isospin=isospin)
    assert hyperon.replace(mass_3=0.0037) == qcd.Baryon(quark(), jp)
    with pytest.raises(ValueError, match="isospin must be 1/2 or 3/2"):
        qcd.Baryon(quark(), "1/2+", isospin=0)


def test_an_isospin_is_carried_to_unequal_quarks_only_where_it_names_one_baryon():
    nucleon = qcd.Baryon(quark(), "1/2+", isospin=0.5)
    assert nucleon.replace(mass_3=0.05) == qcd.Baryon(quark(), quark(), quark(0.05), "1/2+")
    with pytest.raises(ValueError, match="give the new isospin"):
        nucleon.replace(jp="3/2+").replace(mass_2=0.05, mass_3=0.05)


def test_three_different_quarks_of_nearly_one_mass_are_equal_ones():
    different = qcd.Baryon([quark(0.05 + k * 1e-6) for k in (-1, 1, 0)], "3/2+")
    found, equal = (
        own.eigenvalues(1.4, angular_nodes=10)
        for own in (different, qcd.Baryon(quark(0.05), "3/2+"))
    )
    assert found.value == pytest.approx(equal.value, rel=3e-5)


def test_the_nucleon_and_what_passes_for_the_roper():
    nucleon = qcd.Baryon(quark(), "1/2+")
    assert nucleon.threshold == pytest.approx(1.5 * 0.8232949, rel=2e-4)
    shares = nucleon.orbital_shares(rtol=0.05)
    assert sum(own.value for own in shares.values()) == pytest.approx(1)
    assert shares["s"] > shares["p"] > shares["d"] > 0
    with pytest.raises(ss.InaccessibleError, match=r"1\.235.*continuum"):
        nucleon.mass(1)


def test_the_continuum_of_scalars_is_refused():
    model = ss.ThreeScalars([ss.Gaussian(width=1)])
    found = model.eigenvalues(1.5, 4, rtol=0.01, on_error="nan")
    edge = 1 / model.pair.inverse_eigenvalues(0.5j).value[0].real
    assert np.isnan(found.value[-1])
    assert np.nanmin(found.value.real) > edge
    assert "continuum" in found.reason[-1]
    assert "lower count to" in found.reason[-1]
    with pytest.raises(ss.InaccessibleError, match="too far apart"):
        ss.ThreeScalars([ss.Gaussian(width=0.01, c=1e6), ss.Exchange(beta=10, c=1)]).mass()
    with pytest.raises(ss.InaccessibleError, match="pair alone is a tachyon"):
        model.replace(c=50).mass()
    with pytest.raises(ss.InaccessibleError, match=r"too near the pole.* particle masses"):
        model.eigenvalues(3)


def test_errors_cover_a_state_that_overtakes_at_a_higher_degree():
    """The third state is the sixth at the degree 10. The degree 34 gives it λ = 1.043e-4 at 2.5."""
    model, degree = (
        ss.ThreeScalars([ss.Gaussian(width=0.05, c=1 / 1.043e-4)]),
        {"angular_nodes": 16},
    )
    found = model.eigenvalues(2.5, 3, **degree)[2]
    assert abs(found.value - 1.043e-4) < found.error
    mass = model.mass(2, **degree)
    assert abs(mass.value - 2.5) < mass.error
    amplitude = model.amplitude([0, 0, 0, 0], [0, 0, 0, 0], 2, **degree)
    assert amplitude.error >= abs(amplitude.value)


def test_an_error_covers_the_drift_from_a_force_of_very_short_range():
    model = ss.ThreeScalars([ss.Exchange(beta=0.5, c=0.5), ss.Exchange(beta=100, c=700)])
    found = model.eigenvalues(2.0, angular_nodes=10)[0]
    assert abs(found.value - 0.995) < found.error  # The value is that of the degree 31.


@pytest.mark.parametrize(
    ("wide", "rtol", "mass"),
    [(ss.Gaussian(width=2, c=0.63), 1e-3, 2.39816), (ss.Exchange(beta=0.5, c=0.26), 1e-2, 2.3988)],
)
def test_more_attraction_lowers_the_state_of_a_narrow_force(wide, rtol, mass):
    """The masses are those of 60 hyperradii, with which the narrow force alone has 2.40008."""
    found = ss.ThreeScalars([ss.Gaussian(width=0.02, c=312500), wide]).mass(rtol=rtol)
    assert found.converged
    assert abs(found.value - mass) < found.error
    assert found.value < 2.40008


def test_a_weak_coulomb_repulsion_is_no_narrow_force():
    nuclear = [ss.Exchange(beta=0.147, c=0.5), ss.Exchange(beta=0.83, c=-0.2)]
    neutral = ss.ThreeScalars(nuclear).mass(rtol=0.01)
    charged = ss.ThreeScalars([*nuclear, ss.Exchange(beta=0, c=-0.002)]).mass(rtol=0.01)
    assert 0 < charged.value - neutral.value < 0.01


def test_the_margin_that_hides_a_triton_is_reported():
    terms = [ss.Exchange(mass=300, c=0.826414), ss.Exchange(mass=600, c=-1.5)]
    model = ss.ThreeScalars(terms, particle_mass=939, units="MeV")
    with pytest.raises(ss.InaccessibleError, match="weaker binding may well exist"):
        model.mass()
    left_out = model.poles().excluded[0]
    assert left_out.sqrt_t[1] == pytest.approx((model.threshold / 2, 1.5), rel=1e-5)


def test_the_number_of_threads_changes_no_digit():
    one, two = (
        qcd.Baryon(qcd.Quark(qcd.MarisTandy(), 0.085), "3/2+").mass(angular_nodes=10, threads=count)
        for count in (1, 2)
    )
    assert (one.value, one.error) == (two.value, two.error)


def test_errors_cover_in_random_models():
    assert sweep(1, "three_scalars", seed=1)["within their error"] == 1
