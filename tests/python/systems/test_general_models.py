"""Unequal masses, several exchanges and complex propagator poles."""

import numpy as np
import pytest
from independent import assert_matches, rows
from scipy.integrate import solve_ivp

import secondsheet as ss

COMPLEX = ss.Propagator([1 + 0.3j, 1 - 0.3j], [0.5, 0.5])
TWO = [ss.Exchange(beta=1, c=1), ss.Exchange(beta=2, c=-0.8)]


def test_independent_values():
    models = [
        ss.Model(beta=1, identical=False),
        ss.Model(beta=1, masses=(1.4, 0.6)),
        ss.Model(beta=1, propagators=COMPLEX),
    ]
    for model, row in zip(models, rows("ground_state_coupling_general"), strict=True):
        sqrt_t = model.sqrt_t(mass=row["total_mass"])
        assert_matches(model.inverse_eigenvalues(sqrt_t, l=row["l"], rtol=1e-10), row, 1e-10)
    for row in rows("partial_wave_two_exchanges"):
        model = ss.Model(exchanges=[ss.Exchange(**exchange) for exchange in row["exchanges"]])
        assert_matches(model.partial_wave(row["sqrt_t"], rtol=1e-10), row, 1e-10)


def test_state_odd_in_relative_time():
    found = ss.Model(beta=4, identical=False).inverse_eigenvalues(0.84j, 3, rtol=1e-10)
    assert complex(found[2]) == pytest.approx(94.106149621, rel=1e-9)


@pytest.mark.parametrize("sqrt_t", [0.6j, 0.3 + 1.2j, 1.1j, 0.8])
def test_eigenvalues_ignore_partition_order_and_units(sqrt_t):
    expected = ss.Model(beta=1, masses=(1.4, 0.6)).inverse_eigenvalues(sqrt_t, 2).value
    for other in (
        ss.Model(beta=1, masses=(1.4, 0.6), partition=0.62),
        ss.Model(beta=1, masses=(0.6, 1.4)),
        ss.Model(exchanges=[ss.Exchange(mass=500)], masses=(700, 300)),
    ):
        np.testing.assert_allclose(other.inverse_eigenvalues(sqrt_t, 2), expected, rtol=2e-8)


@pytest.mark.parametrize("l", [0, 1, 2])
@pytest.mark.parametrize(
    "model",
    [
        ss.Model(beta=1, c=1, masses=(1.4, 0.6)),
        ss.Model(exchanges=TWO, masses=(0.3, 1.7)),
        ss.Model(exchanges=TWO, identical=False),
        ss.Model(beta=1, c=1, propagators=ss.Propagator([1, 6], [0.8, 0.2]), identical=False),
        ss.Model(
            beta=1,
            c=1,
            propagators=(ss.Propagator([1, 5 + 2j, 5 - 2j], [0.9, 0.1j, -0.1j]), ss.Propagator(1)),
        ),
    ],
)
def test_elastic_unitarity(model, l):
    np.testing.assert_allclose(model.inelasticity([0.01, 0.3, 0.6], l=l, rtol=1e-9), 1, rtol=1e-8)


def test_limits_give_the_papers_model():
    expected = ss.Model(beta=1, c=1)
    nearly_equal = ss.Model(beta=1, c=1, masses=(1 + 1e-6, 1 - 1e-6))
    for z in (0.95j, 1j, 1.2j, 0.3 + 1.1j):
        assert complex(nearly_equal.partial_wave(z)) == pytest.approx(
            expected.partial_wave(z).value, 2e-8
        )
    nearly_real = ss.Model(beta=1, propagators=ss.Propagator([1 + 1e-6j, 1 - 1e-6j], [0.5, 0.5]))
    for z in (0.7j, 0.3 + 1.2j):
        np.testing.assert_allclose(
            nearly_real.inverse_eigenvalues(z), expected.inverse_eigenvalues(z), 2e-8
        )


def test_complex_poles_beyond_the_straight_path():
    model, z = ss.Model(beta=1, propagators=COMPLEX), 0.7 + 1.08j
    found = complex(model.inverse_eigenvalues(z, rtol=1e-10))
    other = model.inverse_eigenvalues(z, rtol=1e-6, method="direct")
    assert abs(complex(other) - found) <= other.error[0]
    inside = 0.7 + 0.75j + 0.2 * np.exp(2j * np.pi * np.arange(24) / 24)
    continued = ss.Schlessinger(inside, model.inverse_eigenvalues(inside, rtol=1e-12).value[:, 0])
    assert continued(z) == pytest.approx(found, rel=1e-5)


def test_no_real_pole_has_no_on_shell_amplitude():
    with pytest.raises(ValueError, match="no real pole"):
        ss.Model(beta=1, c=1, propagators=COMPLEX).partial_wave(0.5j)


def test_heavy_particles_obey_the_schrodinger_equation():
    """With V = -πc e^(-βr)/r and reduced mass 1/2, a₀β depends on πc/β alone."""
    strength = 1.0
    u, slope = solve_ivp(
        lambda r, y: [y[1], -strength * np.exp(-r) / r * y[0]],
        (1e-9, 40),
        [1e-9, 1],
        rtol=1e-10,
        atol=1e-14,
    ).y[:, -1]
    deviations = [
        abs(
            beta
            * ss.Model(beta=beta, c=strength * beta / np.pi).scattering_length(rtol=1e-6).value
            / (40 - u / slope)
            - 1
        )
        for beta in (1e-2, 1e-3, 1e-4)
    ]
    assert deviations[2] < 2e-3
    assert deviations[2] < deviations[1] / 5 < deviations[0] / 25


@pytest.mark.parametrize("width", [0.01, 0.3, 1.0])
@pytest.mark.parametrize("sqrt_t", [0.018 + 0.73j, 0.85j, 0.97j, 0.3 + 0.9j])
def test_pole_of_two_complex_propagators_stays_on_its_side(width, sqrt_t):
    """Below threshold the real axis is a valid path, and the direct method takes it."""
    model = ss.Model(
        beta=1, propagators=ss.Propagator([1 + width * 1j, 1 - width * 1j], [0.5, 0.5])
    )
    direct = model.inverse_eigenvalues(sqrt_t, method="direct", rtol=1e-4)
    assert abs(complex(model.inverse_eigenvalues(sqrt_t)) - complex(direct)) <= direct.error[0]


@pytest.mark.parametrize("a", [0.05, 0.002, 0])
def test_pole_of_a_light_and_a_heavy_propagator_stays_on_its_side(a):
    model = ss.Model(beta=2.572, propagators=ss.Propagator([1.1467, 3.68], [0.7, 0.3]))
    direct = model.inverse_eigenvalues(a + 1.352j, method="direct", rtol=1e-2)
    found = model.inverse_eigenvalues(a + 1.352j, rtol=1e-6)
    assert abs(complex(found) - complex(direct)) <= direct.error[0]


WIDE = [ss.Gaussian(width=1.5, c=1)]
WITH_A_PARTICLE = ss.Propagator([1.5 + 0.7j, 1.5 - 0.7j, 1], [0.3, 0.3, 0.4])
ONLY_A_PAIR = ss.Propagator([1 + 0.7j, 1 - 0.7j], [0.5, 0.5])


@pytest.mark.parametrize("partition", [None, 0.45, 0.58])
@pytest.mark.parametrize(
    ("propagators", "sqrt_t", "exact"),
    [
        (WITH_A_PARTICLE, 1.2j, 2.10757 + 0.90731j),
        (WITH_A_PARTICLE, 1.1j, 1.938597 + 0.672133j),
        ([ONLY_A_PAIR, ss.Propagator(1)], 1.1j, 2.713205),
        (ONLY_A_PAIR, 0.1 + 1.2j, 1.815962 + 2.138551j),
    ],
)
def test_the_side_of_a_pole_that_has_passed_other_cuts(propagators, sqrt_t, exact, partition):
    """The values are from integrating over the energy by residues."""
    model = ss.Model(exchanges=WIDE, propagators=propagators, identical=False, partition=partition)
    found = model.inverse_eigenvalues(sqrt_t + 1e-10, rtol=1e-5)
    assert complex(found) == pytest.approx(exact, rel=2e-5)


def test_a_pole_on_the_imaginary_axis_is_passed_on_its_proper_side():
    two = ss.Propagator([1, 1.5], [0.5, 0.5])
    model = ss.Model(exchanges=WIDE, propagators=two, identical=False, partition=0.55)
    found = model.inverse_eigenvalues([1.1j, 1e-10 + 1.1j], rtol=1e-4)
    np.testing.assert_allclose(found, 1.110293 + 0.359139j, rtol=1e-4)


def test_the_cut_of_a_branch_point_at_the_origin_is_not_crossed():
    pair = ss.Propagator([1.4472 + 0.0571j, 1.4472 - 0.0571j], [0.4, 0.4])
    model = ss.Model(
        beta=3, propagators=[pair, ss.Propagator([1, 1.8], [0.4, 0.4])], identical=False
    )
    own = model.inverse_eigenvalues(1.25j, rtol=1e-4)
    for partition in 0.5999, 0.6, 0.6002:
        moved = model.replace(partition=partition).inverse_eigenvalues(1.25j, rtol=1e-4)
        np.testing.assert_allclose(moved, own, rtol=2e-4)


@pytest.mark.parametrize(
    ("first", "pole", "sqrt_t", "partition"),
    [
        (None, 0.9838 + 0.1997j, 0.0978 + 1.54j, 0.487),
        (ss.Propagator([1, 2.48], [0.5, 0.5]), 1.018 + 0.102j, 0.001 + 1.3134j, 0.4),
    ],
)
def test_an_s_encloses_nothing_else(first, pole, sqrt_t, partition):
    pair = ss.Propagator([pole, pole.conjugate()], [0.5 + 0.1j, 0.5 - 0.1j])
    model = ss.Model(beta=3, propagators=[first or pair, pair], identical=False)
    own, moved = (
        model.replace(partition=share).inverse_eigenvalues(sqrt_t, rtol=1e-4)
        for share in (None, partition)
    )
    np.testing.assert_allclose(moved, own, rtol=2e-4)


def test_random_propagators_do_not_depend_on_the_partition():
    rng, compared = np.random.default_rng(5), 0
    for _ in range(60):
        pole, heavy = complex(rng.uniform(1, 2), 10 ** rng.uniform(-1.5, 0)), rng.uniform(1.2, 2.5)
        kinds = [[1], [1, heavy], [pole, pole.conjugate()], [1, pole, pole.conjugate()]]
        pair = [
            ss.Propagator(kinds[k], np.full(len(kinds[k]), 0.4)) for k in rng.integers(4, size=2)
        ]
        z = complex(10 ** rng.uniform(-3, -0.3), rng.uniform(0.9, 1.5))
        own, moved = (
            ss.Model(
                exchanges=WIDE, propagators=pair, identical=False, partition=share
            ).inverse_eigenvalues(z, rtol=1e-3, on_error="nan")[0]
            for share in (None, rng.uniform(0.4, 0.6))
        )
        if own.converged and moved.converged:
            compared += 1
            assert abs(own.value - moved.value) < 2 * (own.error + moved.error)
    assert compared > 45


@pytest.mark.parametrize("partition", [0, 1e-9, 1 - 1e-9])
def test_one_particle_can_carry_all_the_momentum(partition):
    model, z = ss.Model(beta=1, masses=(1.2, 0.8)), [0, 0.3j, 0.4 + 0.2j]
    moved = model.replace(partition=partition).inverse_eigenvalues(z)
    np.testing.assert_allclose(moved, model.inverse_eigenvalues(z), rtol=2e-8)
