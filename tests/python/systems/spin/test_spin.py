"""Two fermions, and a fermion with a scalar, against independent physics."""

import numpy as np
import numpy_spin
import pytest
from accuracy_sweep import sweep
from independent import assert_matches, rows
from scipy.special import factorial, lpmv

import secondsheet as ss
from secondsheet import geometry

MIXED = [
    ss.Exchange(beta=0.9, cutoff=2, c=0.5),
    ss.Exchange(beta=0.8, cutoff=1.7, c=0.6, coupling="pseudoscalar"),
    ss.Exchange(beta=1.2, cutoff=2.5, c=0.15, coupling="vector"),
]
SYSTEMS = {
    "equal": ss.Fermions(MIXED),
    "unequal": ss.Fermions(MIXED, masses=(1.2, 0.8), antiparticle=True),
    "with a scalar": ss.FermionScalar([ss.Exchange(beta=0.8, cutoff=2, c=1.5)], masses=(1.3, 0.7)),
}
CASES = [
    *(("equal", wave) for wave in ("1S0", "3S1", "3P0", "1P1", "3P1", "3F4")),
    *(("unequal", wave) for wave in ("1S0", "3S1", "1P1", "3D2")),
    *(("with a scalar", wave) for wave in ("S1/2", "P1/2", "P3/2", "G9/2")),
]


@pytest.mark.parametrize("row", rows("fermions"), ids=lambda row: row["wave"])
def test_independent_values(row):
    keys = {key: row[key] for key in ("beta", "cutoff", "c", "coupling") if key in row}
    exchanges = [ss.Exchange(**keys)]
    model = (
        ss.FermionScalar(exchanges)
        if "masses" in row
        else ss.Fermions(exchanges, antiparticle=True)
    )
    if "k" in row:
        assert_matches(model.phase_shift(row["k"], wave=row["wave"]), row, 1e-8)
    else:
        assert_matches(model.inverse_eigenvalues(row["sqrt_t"], wave=row["wave"]), row, 1e-8)


@pytest.mark.parametrize("wave", ["1S0", "3S1"])
def test_another_solver_at_complex_energy(wave):
    pair = ss.Fermions([ss.Exchange(beta=0.8, cutoff=2)], antiparticle=True)
    other = numpy_spin.inverse_eigenvalue(0.1 + 1.05j, 0.8, 2, wave, 96, 8, 3, 1)
    np.testing.assert_allclose(pair.inverse_eigenvalues(0.1 + 1.05j, wave=wave), other, rtol=1e-7)


@pytest.mark.parametrize(("system", "wave"), CASES)
def test_unitarity(system, wave):
    s = SYSTEMS[system].s_matrix([1e-5, 0.15, 0.5], wave=wave).value
    assert np.abs(s @ s.conj().swapaxes(1, 2) - np.eye(s.shape[1])).max() < 1e-8
    assert np.abs(s - s.swapaxes(1, 2)).max() < 1e-8
    assert np.abs(s[-1] - np.eye(s.shape[1])).max() > 1e-4


@pytest.mark.parametrize(("system", "wave"), CASES[::2])
def test_path_and_partition(system, wave):
    model, z = SYSTEMS[system], 0.15 + 1.02j
    parity = (
        {"1S0": "0-", "3S1": "1-", "1P1": "1+"}.get(wave, wave) if system == "unequal" else wave
    )
    if system == "equal":
        parity = {"1S0": "0+", "3P0": "0-", "3P1": "1-"}[wave]
    own = model.inverse_eigenvalues(z, wave=parity)
    share = model.masses[0] / 2 + 0.02
    moved = model.replace(partition=share).inverse_eigenvalues(z, wave=parity)
    np.testing.assert_allclose(moved, own, rtol=2e-8)
    path = geometry.find_path(model.cuts(z))
    for sheet in 1, 2:
        f, other = (model.partial_wave(z, wave=wave, sheet=sheet, contour=c) for c in (None, path))
        np.testing.assert_allclose(other, f, rtol=2e-8)


PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
GAMMA = np.array([np.kron(PAULI[2], np.eye(2)), *(np.kron(1j * PAULI[1], s) for s in PAULI)])
VERTICES = {
    "scalar": [(1, np.eye(4))],
    "pseudoscalar": [(1, 1j * np.kron(PAULI[0], np.eye(2)))],
    "vector": list(zip([-1, 1, 1, 1], GAMMA, strict=True)),
}
_cosines, _weights = np.polynomial.legendre.leggauss(12)
COSINE, PHI = (a.ravel() for a in np.meshgrid(_cosines, np.arange(14) * np.pi / 7))
WEIGHT = np.tile(_weights, 14) * np.pi / 7
SINE = np.sqrt(1 - COSINE**2)
DIRECTION = np.stack([SINE * np.cos(PHI), SINE * np.sin(PHI), COSINE], axis=1)


def spinors(momenta, mass):
    """As [direction][Dirac index][spin], with ūu = 2m."""
    energy = np.sqrt(mass**2 + momenta[0] @ momenta[0])
    lower = np.einsum("qk,kij->qij", momenta, PAULI) / (energy + mass)
    return np.sqrt(energy + mass) * np.concatenate([np.eye(2) + 0 * lower, lower], axis=1)


def current(u, vertex):
    return np.einsum("pai,ab,qbj->pqij", u.conj(), GAMMA[0] @ vertex, u)


def harmonic(l, m):
    if abs(m) > l:
        return 0 * COSINE
    norm = np.sqrt((2 * l + 1) / (4 * np.pi) * factorial(l - m) / factorial(l + m))
    return norm * lpmv(m, l, COSINE) * np.exp(1j * m * PHI)


def spin_state(name):
    """The state with M = 0, as [direction][spin 1][spin 2], times the quadrature's weights."""
    l, j, root = "SPDFGH".index(name[1]), int(name[2]), np.sqrt(0.5)
    if name[0] == "1":
        parts = {0: np.array([[0, root], [-root, 0]])}
    else:
        n = 2 * l + 1
        up, flat, down = {
            1: np.sqrt([l / 2 / n, (l + 1) / n, l / 2 / n]),
            0: [-root, 0, root],
            -1: np.sqrt([(l + 1) / 2 / n, l / n, (l + 1) / 2 / n]) * [1, -1, 1],
        }[j - l]
        parts = {-1: np.diag([up, 0]), 0: flat * root * PAULI[0], 1: np.diag([0, down])}
    return (-1j) ** l * sum((WEIGHT * harmonic(l, m))[:, None, None] * s for m, s in parts.items())


def born_kernel(k, beta):
    transfer = 2 * k * k * (1 - DIRECTION @ DIRECTION.T)
    return 16 * np.pi**2 / (transfer + beta**2) / (4 * np.pi)


@pytest.mark.parametrize("coupling", VERTICES)
def test_born_term_from_spinors(coupling):
    masses, k, beta = (1.25, 0.75), 0.45, 1.6
    pair = ss.Fermions([ss.Exchange(beta=beta, c=1, coupling=coupling)], masses=masses)
    one, two = spinors(k * DIRECTION, masses[0]), spinors(-k * DIRECTION, masses[1])
    amplitude = sum(
        sign
        * np.einsum("pqij,pqkl,pq->pikqjl", current(one, v), current(two, v), born_kernel(k, beta))
        for sign, v in VERTICES[coupling]
    ).reshape(4 * len(COSINE), -1)
    z = pair.sqrt_t(mass=np.hypot(masses, k).sum())
    for wave in "1S0", "3P0", "3S1", "3D1", "3S1-3D1", "1P1", "3P1", "1P1-3P1", "3P2-3F2", "3F4":
        row, column = (spin_state(name).ravel() for name in (wave[:3], wave[-3:]))
        exact = row.conj() @ amplitude @ column
        found = complex(pair.partial_wave(z, wave=wave, part="born"))
        # The relative phase of a singlet and a triplet is a convention.
        exact, found = (abs(exact), abs(found)) if wave == "1P1-3P1" else (exact, found)
        assert found == pytest.approx(exact, rel=1e-7, abs=1e-8), wave


@pytest.mark.parametrize(("wave", "l", "sign"), [("S1/2", 0, 1), ("P1/2", 1, -1), ("D5/2", 2, 1)])
def test_born_term_with_a_scalar(wave, l, sign):
    """ū(p')u(p) is (E + m) - (E - m) σ·p̂' σ·p̂, and σ·p̂ turns l into the other l of that J."""
    masses, k, exchanges = (1.3, 0.7), 0.4, [ss.Exchange(beta=0.9, c=1)]
    scalars, energy = ss.Model(exchanges=exchanges, masses=masses), np.hypot(masses[0], k)
    z = scalars.sqrt_t(mass=np.hypot(masses, k).sum())
    own, other = (complex(scalars.partial_wave(z, l=n, part="born")) for n in (l, l + sign))
    found = ss.FermionScalar(exchanges, masses=masses).partial_wave(z, wave=wave, part="born")
    assert complex(found) == pytest.approx((energy + 1.3) * own - (energy - 1.3) * other, rel=1e-10)


def test_heavy_particles_obey_the_schroedinger_equation():
    """A Yukawa potential α e^(-βr)/r binds at mα/β = 1.67981, and α = 4πc."""
    misses, splittings = [], []
    for beta in 1e-2, 1e-3:
        pair = ss.Fermions([ss.Exchange(beta=beta, cutoff=1)])
        singlet, triplet = (
            float(pair.critical_couplings(wave=w, rtol=1e-6)[0]) for w in ("1S0", "3S1")
        )
        misses.append(4 * np.pi * singlet / beta / 1.67981 - 1)
        splittings.append(abs(triplet / singlet - 1))
    assert 0 < misses[1] < 0.2 * misses[0] < 0.02
    assert splittings[1] < 0.03 * splittings[0] < 1e-5


@pytest.mark.filterwarnings("ignore::secondsheet.AccuracyWarning")
def test_bar_parameters_rebuild_the_s_matrix():
    """On one fixed grid they do so exactly, above the inelastic threshold too."""
    pair, k = SYSTEMS["equal"], np.array([0, 0.2, 0.6, 1.4])
    options = {"rtol": 0.1, "radial_nodes": 80, "angular_nodes": 8}
    one, two = (pair.phase_shift(k, wave=wave, **options).value for wave in ("3S1", "3D1"))
    angle = 2 * pair.mixing_angle(k, **options).value
    mixed = 1j * np.sin(angle) * np.exp(1j * (one + two))
    s = [[np.cos(angle) * np.exp(2j * one), mixed], [mixed, np.cos(angle) * np.exp(2j * two)]]
    found = pair.s_matrix(k, wave="3S1", **options).value
    np.testing.assert_allclose(np.transpose(s, (2, 0, 1)), found, atol=5e-5)
    assert one[-1].imag != 0 == one[1].imag
    assert two[0] == 0


@pytest.mark.parametrize("c", [-3, 1.5, 4])
def test_phase_is_continuous_and_obeys_levinson(c):
    pair = ss.Fermions([ss.Gaussian(width=1, c=c)])
    k = np.linspace(0, 0.9, 46)
    delta = pair.phase_shift(k, rtol=1e-4).value
    assert np.abs(np.diff(delta)).max() < 1
    assert float(pair.phase_shift(k[30], rtol=1e-4)) == pytest.approx(delta[30], rel=2e-4)
    # Two terms carry their own couplings, so that the eigenvalues come by Re cλ.
    halves = ss.Fermions([ss.Gaussian(width=1, c=c / 2)] * 2)
    z = 1 / halves.inverse_eigenvalues(1j, 6, rtol=1e-3).value
    assert delta[0] == pytest.approx(np.pi * np.sum((z.real > 1) & (abs(z.imag) < 1e-2)))


def test_effective_range_expansion():
    pair, k = SYSTEMS["equal"], 0.01
    for wave in "1S0", "3S1":
        a, r = pair.scattering_length(wave=wave), pair.effective_range(wave=wave, rtol=1e-5)
        cotangent = k / np.tan(float(pair.phase_shift(k, wave=wave)))
        assert cotangent == pytest.approx(-1 / float(a) + float(r) * k * k / 2, abs=2e-7)


@pytest.mark.parametrize(
    ("model", "wave"),
    [
        (ss.Fermions([ss.Exchange(beta=1, cutoff=3, c=0.45)]), "1S0"),
        (ss.Fermions([ss.Exchange(beta=1, cutoff=3, c=-0.35, coupling="vector")]), "3S1"),
        (ss.Fermions([ss.Exchange(beta=0.3, cutoff=1, c=0.57)], antiparticle=True), "3P0"),
        (ss.FermionScalar([ss.Exchange(beta=0.3, cutoff=1, c=1.03)]), "P1/2"),
    ],
)
def test_a_bound_state(model, wave):
    """Its amplitude on shell gives the residue of f, and it moves as the eigenvalue says."""
    pole = model.poles(wave=wave, sheet=1, window=((0, 0.01), (0.87, 1)), rtol=1e-7)[-1]
    assert (pole.kind, pole.norm_sign, pole.wave) == ("bound", 1, wave)
    step = 1e-6j
    f = model.partial_wave(pole.sqrt_t + np.array([step, -step]), wave=wave, rtol=1e-4).value
    assert pole.residue == pytest.approx(step * (f[0] - f[1]) / 2, rel=1e-3)
    psi = model.bethe_salpeter_amplitude(pole, rtol=1e-6)
    p = np.sqrt(-1 - pole.sqrt_t**2 + 0j)
    values = psi(p * p, 0).value
    assert values.shape == (len(psi.components),)
    if wave == "1S0":
        # The structures between the two spinors.
        energy = pole.sqrt_t.imag
        on_shell = np.sqrt(2) * (energy * values[0] - values[1] + 1j * p * values[3])
        assert pole.residue == pytest.approx(on_shell**2 / (8 * pole.sqrt_t), rel=1e-5)
    (moved,) = model.trajectory(pole, c=[1.1 * model.c], rtol=1e-7)
    assert moved.sqrt_t.imag < pole.sqrt_t.imag
    assert (
        model.replace(c=1.1 * model.c)
        .bethe_salpeter_amplitude(moved, rtol=1e-3)(1, 0.3)
        .converged.all()
    )


def test_second_sheet_of_coupled_waves():
    pair, z = SYSTEMS["equal"], 0.1 + 1.1j
    names = [["3S1", "3S1-3D1"], ["3D1-3S1", "3D1"]]
    one, two = (
        np.array(
            [[complex(pair.partial_wave(z, wave=w, sheet=sheet)) for w in row] for row in names]
        )
        for sheet in (1, 2)
    )
    factor = np.eye(2) - 2j * ss.kinematics.phase_space(z) * one
    np.testing.assert_allclose(two, one @ np.linalg.inv(factor), rtol=1e-7)


def test_charge_conjugation_splits_the_states():
    pair = ss.Fermions([ss.Exchange(beta=0.5, cutoff=2)], antiparticle=True)
    parts = [pair.inverse_eigenvalues(0.1 + 0.9j, 3, wave=wave).value for wave in ("1+-", "1++")]
    both = sorted(np.concatenate(parts), key=lambda x: -(1 / x).real)[:3]
    np.testing.assert_allclose(pair.inverse_eigenvalues(0.1 + 0.9j, 3, wave="1+"), both, rtol=1e-7)
    np.testing.assert_array_equal(pair.inverse_eigenvalues(0.1 + 0.9j, 3, wave="1P1"), parts[0])


@pytest.mark.parametrize(("coupling", "critical"), [("scalar", 0.25), ("vector", 0.0625)])
def test_pointlike_vertices(coupling, critical):
    point = ss.Exchange(beta=0.1, c=1.01 * critical, coupling=coupling)
    pair = ss.Fermions([point], antiparticle=True)
    for ask in pair.poles, lambda: pair.phase_shift(0.1):
        with pytest.raises(ValueError, match=rf"critical coupling {critical}.*cutoff"):
            ask()
    # The grid must have no state of its own above the continuum.
    with pytest.raises(ss.InaccessibleError, match="cutoff"):
        pair.inverse_eigenvalues(0.5j)
    far = pair.replace(exchanges=[ss.Exchange(beta=0.1, cutoff=1000, coupling=coupling)])
    np.testing.assert_allclose(
        pair.inverse_eigenvalues(0.999j), far.inverse_eigenvalues(0.999j), rtol=1e-5
    )


def test_a_function_is_the_exchange_that_it_spells_out():
    def form(l2):
        return 3.36**2 / (l2 + 0.64) / (l2 + 4) ** 2 * (1 + 1e-11 * np.exp(-l2 / 1e3))

    own = ss.Kernel(form, c=1, singularities=[-0.64, -4], coupling="vector")
    built_in = ss.Exchange(beta=0.8, cutoff=2, c=1, coupling="vector")
    found, exact = (
        ss.Fermions([term]).partial_wave(1.05j, wave="3P0", rtol=1e-6) for term in (own, built_in)
    )
    np.testing.assert_allclose(found, exact, rtol=2e-6)


@pytest.mark.parametrize("family", ["fermions", "fermion_scalar"])
def test_errors_are_honest(family):
    assert sweep(12, family, seed=3)["within their error"] == 1


def test_curves_end_on_eigenvalues():
    pair, line = ss.Fermions([ss.Exchange(beta=0.5, cutoff=2)]), [0.5j, 0.9j, 0.05 + 1.05j]
    curves = pair.eigenvalue_curves(line, 2, rtol=1e-5).value
    np.testing.assert_allclose(curves, pair.inverse_eigenvalues(line, 2, rtol=1e-5), rtol=2e-5)
