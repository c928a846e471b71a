"""Derivative couplings and separable terms, against another solver and against identities."""

import numpy as np
import pytest
from accuracy_sweep import derivatives, separable, verdicts
from independent import rows
from places import EXAMPLES
from scipy.integrate import dblquad

import secondsheet as ss
from secondsheet import BarePole, Contact, Exchange

PION = {"beta": 0.5, "c": 0.3, "cutoff": 1.5}
VECTOR = Exchange(beta=1, c=0.5, cutoff=3, coupling="vector")


def labels(wave):
    return {"l": wave} if isinstance(wave, int) else {"wave": wave}


def model_of(row):
    terms = []
    for term in map(dict, row["terms"]):
        if term["coupling"] != "separable":
            terms.append(Exchange(**term))
            continue
        own = {"c": term["c"], "cutoff": term["cutoff"], **labels(row["wave"])}
        bare = term.get("bare_mass")
        terms.append(BarePole(mass=bare, **own) if bare else Contact(**own))
    if row["system"] == "fermions":
        return ss.Fermions(terms, masses=row["masses"], antiparticle=row.get("antiparticle", False))
    kind = ss.CoupledChannels if np.ndim(row["masses"]) == 2 else ss.Model
    kind = ss.FermionScalar if row["system"] == "fermion_scalar" else kind
    return kind(exchanges=terms, masses=row["masses"])


def assert_agree(one, other):
    assert np.all(one.converged & other.converged)
    assert np.all(np.abs(one.value - other.value) <= one.error + other.error + 1e-14)


@pytest.mark.parametrize("row", rows("forces"), ids=lambda row: row["name"])
def test_independent_values(row):
    model, z, expected = model_of(row), row["sqrt_t"], row["value"]
    options, mass = {"rtol": 1e-6, **labels(row["wave"])}, 2 * model.unit * z.imag
    if row["what"] == "inverse_eigenvalue":
        if model.c < 0:
            # The row ranks the eigenvalues with the sign of the coupling in them.
            model = model.replace(exchanges=[model.exchanges[0]._with(c=model.c / 2)] * 2)
        found = model.inverse_eigenvalues(z, **options) / model.c
    elif row["what"] == "phase_shift_mod_pi":
        found = model.phase_shift(mass=mass, **options)
        expected = expected + np.pi * np.round((found.value - expected).real / np.pi)
    elif row["what"] == "pole":
        window = (z.real - 0.01, z.real + 0.02), (z.imag - 0.02, z.imag + 0.02)
        (pole,) = model.poles(window=window, sheet=2, **options)
        found = ss.Estimate(pole.sqrt_t, pole.error, pole.converged)
    elif row["what"] == "s_matrix":
        found = model.s_matrix(mass=mass, **options)
    else:
        found = model.partial_wave(z, **options)
    assert np.all(found.converged)
    slack = row["rtol"] * np.abs(expected).max()
    assert np.all(np.abs(np.ravel(found.value) - expected) <= np.ravel(found.error) + slack)


@pytest.mark.parametrize("family", ["derivatives", "separable"])
def test_errors_are_honest_on_a_seeded_sweep(family):
    over_error, _, converged, _ = verdicts(8, family, 3, rtol=1e-3)
    assert np.all(over_error <= 1)
    # In one draw nothing attracts, so the largest real part is the limit 0, and says it is unknown.
    assert np.count_nonzero(converged) >= 7


@pytest.mark.parametrize("family", [derivatives, separable])
@pytest.mark.parametrize("seed", range(5))
def test_random_models_are_unitary(family, seed):
    model = family(np.random.default_rng(seed), 1.0, 1.0)
    wave = {ss.Model: 0, ss.FermionScalar: "P3/2", ss.Fermions: "3S1"}[type(model)]
    found = model.s_matrix(0.3, rtol=1e-6, **labels(wave))
    s = np.atleast_2d(found.value)
    assert np.abs(s - np.eye(len(s))).max() > 1e-4
    assert np.abs(s @ s.conj().T - np.eye(len(s))).max() < 4 * np.max(found.error) + 1e-12


@pytest.mark.parametrize("l", [0, 1, 2])
def test_the_loop_of_a_contact_term_by_quadrature(l):
    def integrand(k4, k):
        square = k4**2 + k**2
        v = k**l * (4 / (4 + square)) ** (l + 1)
        return 8 / np.pi * (k * v) ** 2 / ((square + 1 - 0.7**2) ** 2 + 4 * (0.7 * k4) ** 2)

    loop, _ = dblquad(integrand, 0, np.inf, 0, np.inf, epsabs=0, epsrel=1e-9)
    found = ss.Model(exchanges=[Contact(c=1, cutoff=2, l=l)]).inverse_eigenvalues(0.7j, l=l)
    assert float(found[0].real) == pytest.approx(1 / loop, rel=1e-8)


def test_a_contact_term_in_two_channels_is_made_of_their_loops():
    c, masses = np.array([[0.4, 0.7], [0.7, -0.3]]), [(1.1, 0.9), (1.3, 1.2)]
    joined, apart = (
        ss.CoupledChannels(masses, [Contact(c=own, cutoff=2)]) for own in (c, np.eye(2))
    )
    born = np.diagonal(apart.partial_wave(1.15j, part="born").value)
    loops = 1 - born / np.diagonal(apart.partial_wave(1.15j).value)
    expected = np.sqrt(np.outer(born, born)) * np.linalg.inv(np.linalg.inv(c) - np.diag(loops))
    np.testing.assert_allclose(joined.partial_wave(1.15j).value, expected, 1e-7)


def test_the_born_term_of_a_vector_between_scalars_is_s_minus_u():
    k, (z, weights) = 0.4, np.polynomial.legendre.leggauss(30)
    transfer, s = 2 * k**2 * (1 - z), 4 * (1 + k**2)
    kernel = (8 / (transfer + 9)) ** 2 / (transfer + 1)
    expected = 8 * np.pi**2 * 0.5 * np.sum(weights * z * kernel * (2 * s - 4 - transfer))
    model = ss.Model(exchanges=[VECTOR], identical=False)
    assert complex(model.partial_wave(0.5j * s**0.5, l=1, part="born")) == pytest.approx(expected)


@pytest.mark.parametrize("wave", ["1S0", "3S1", "3P0"])
def test_pseudovector_and_pseudoscalar_are_the_same_on_shell_only(wave):
    one, other = (
        ss.Fermions([Exchange(**PION, coupling=own)], masses=(1.2, 0.8))
        for own in ("pseudovector", "pseudoscalar")
    )
    born = [own.partial_wave(1.05j, wave=wave, part="born").value for own in (one, other)]
    np.testing.assert_allclose(*born, atol=1e-9 * np.abs(born[0]).max())
    whole = [own.partial_wave(1.05j, wave=wave, rtol=1e-3).value for own in (one, other)]
    assert not np.allclose(*whole, rtol=1e-2)


@pytest.mark.parametrize("kind", [ss.Model, ss.FermionScalar, ss.Fermions])
def test_eigenvalues_do_not_depend_on_the_partition(kind):
    wave = {ss.Model: 0, ss.FermionScalar: "S1/2", ss.Fermions: "1S0"}[kind]
    vector = VECTOR._with(longitudinal=True, kappa=0 if kind is ss.Model else 1.5, c=0.05)
    terms = [vector, Contact(c=0.3, cutoff=2, **labels(wave))]
    one, other = (kind(exchanges=terms, masses=(1.3, 0.7), partition=own) for own in (0.6, 0.7))
    options = {"rtol": 1e-6, **labels(wave)}
    assert_agree(*(own.inverse_eigenvalues(0.8j, **options) for own in (one, other)))


@pytest.mark.parametrize(
    "terms",
    [
        [VECTOR._with(c=0.6)],
        [VECTOR._with(c=0.18, longitudinal=True)],
        [BarePole(mass=2.3, c=1, cutoff=2)],
        [BarePole(mass=2.4, c=0.4, cutoff=2), VECTOR._with(c=0.4)],
    ],
)
def test_the_norm_includes_how_the_kernel_depends_on_the_energy(terms):
    model = ss.Model(exchanges=terms)
    (pole,) = model.poles(sheet=1, window=((0, 0), (0.6, 1)), rtol=1e-9)
    psi = complex(model.bethe_salpeter_amplitude(pole, rtol=1e-7)(-1 - pole.sqrt_t**2, 0))
    assert psi**2 == pytest.approx(8 * pole.sqrt_t * pole.residue, rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "wave"), [(ss.Model, 0), (ss.FermionScalar, "P3/2"), (ss.Fermions, "1S0")]
)
@pytest.mark.parametrize("mass", [1.9, 2.2])
def test_nothing_happens_at_the_bare_mass(kind, wave, mass):
    exchange = Exchange(beta=1.5, c=0.1, cutoff=3)
    model = kind(exchanges=[exchange, BarePole(mass=mass, c=0.5, cutoff=2, **labels(wave))])
    options, z = {"rtol": 1e-7, **labels(wave)}, 0.5j * mass
    f = model.partial_wave(z + 1e-5j * np.array([-1, 0, 1]), **options)
    assert np.all(f.converged)
    assert f.value[1] == pytest.approx(f.value[::2].mean(), rel=1e-6)
    poles = model.poles(window=((0, 0.002), (z.imag - 0.002, z.imag + 0.002)), **options)
    assert poles.complete
    assert len(poles) == 0
    with pytest.raises(ss.InaccessibleError, match="bare mass"):
        model.partial_wave(z, part="born", **options)


def test_a_weakly_coupled_bare_pole_has_the_width_of_the_golden_rule():
    model = ss.Model(exchanges=[BarePole(mass=2.6, c=1e-5, cutoff=2, l=1)])
    (pole,) = model.poles(l=1, window=((0, 0.1), (1.2, 1.4)), rtol=1e-11)
    p = (1.3**2 - 1) ** 0.5
    width = 16 * np.pi**2 * 1e-5 * (p * (4 / (4 + p**2)) ** 2) ** 2 * p / (8 * np.pi * 2.6**2)
    assert -2 * pole.mass.imag == pytest.approx(width, rel=1e-3)
    assert float(model.phase_shift(mass=2.7, l=1)) == pytest.approx(np.pi, abs=1e-3)


@pytest.mark.parametrize(("wave", "factor"), [("1S0", 1), ("3S1", -3), ("1P1", -3), ("3P0", 1)])
def test_isovector_is_a_factor_of_the_wave(wave, factor):
    sigma, pion = Exchange(beta=0.6, c=0.1, cutoff=2), Exchange(**PION, coupling="pseudovector")
    one = ss.Fermions([sigma, pion._with(isovector=True)])
    other = ss.Fermions([sigma, pion._with(c=factor * pion.c)])
    assert_agree(*(own.phase_shift(0.2, wave=wave, rtol=1e-4) for own in (one, other)))


def test_channels_with_a_fermion_are_unitary_and_symmetric():
    model = ss.load_model(EXAMPLES / "lambda_1405.toml")
    rho, kstar = model._given["exchanges"]
    model = model.replace(exchanges=[rho._with(kappa=2), kstar._with(kappa=1, longitudinal=True)])
    for wave in "S1/2", "P3/2":
        s = model.s_matrix(mass=1480, wave=wave, rtol=1e-7).value
        np.testing.assert_allclose(s @ s.conj().T, np.eye(2), atol=1e-6)
        assert abs(s[0, 1]) > 1e-3
        assert s[0, 1] == pytest.approx(s[1, 0], abs=1e-6)


@pytest.mark.parametrize("channel", [0, 1])
def test_channels_with_a_fermion_decouple(channel):
    masses, c = [(1193, 138), (939, 496)], [0.3, 0.15]
    vector = Exchange(mass=775, c=np.diag(c), cutoff=2000, coupling="vector", kappa=2)
    both = ss.CoupledChannels(masses, [vector], fermion=True)
    alone = ss.FermionScalar([vector._with(c=c[channel])], masses=masses[channel])
    for wave in "S1/2", "P1/2":
        where = {"mass": 1480, "wave": wave, "rtol": 1e-6}
        assert_agree(both.s_matrix(**where)[channel, channel], alone.s_matrix(**where))


def test_a_cross_section_waits_for_a_term_in_a_high_wave():
    model = ss.Model(exchanges=[Contact(c=0.5, cutoff=2, l=6)], identical=False)
    whole, part = (model.cross_section(0.8, rtol=1e-6, **own) for own in ({}, {"l": 6}))
    assert float(part) > 0
    assert_agree(whole, part)
