"""The harmonic solver against independent values, closed forms and identities."""

import numpy as np
import pytest
from independent import assert_matches, rows
from scipy.integrate import dblquad, tplquad

import secondsheet as ss

RTOLS = [1e-4, 1e-10]


@pytest.mark.parametrize("rtol", RTOLS)
@pytest.mark.parametrize("row", rows("inverse_eigenvalues"))
def test_inverse_eigenvalues(row, rtol):
    model = ss.Model(beta=row["beta"])
    found = model.inverse_eigenvalues(row["sqrt_t"], len(row["value"]), l=row["l"], rtol=rtol)
    assert_matches(found, row, rtol)


@pytest.mark.parametrize("rtol", RTOLS)
@pytest.mark.parametrize("row", rows("partial_wave"))
def test_partial_wave(row, rtol):
    model = ss.Model(beta=row["beta"], c=row["c"])
    assert_matches(model.partial_wave(row["sqrt_t"], l=row["l"], rtol=rtol), row, rtol)


@pytest.mark.parametrize("row", rows("vertex"))
def test_vertex(row):
    model = ss.Model(beta=row["beta"], c=row["c"])
    assert_matches(model.vertex(row["sqrt_t"], rtol=1e-10), row, 1e-10)


def test_threshold_values():
    for row in rows("critical_couplings"):
        assert_matches(ss.Model(beta=row["beta"]).critical_couplings(2, rtol=1e-10), row, 1e-10)
    for row in rows("scattering_length"):
        model = ss.Model(beta=row["beta"], c=row["c"])
        assert_matches(model.scattering_length(rtol=1e-10), row, 1e-10)
    assert ss.Model(beta=0).critical_couplings(2).value.tolist() == [0, 0]


@pytest.mark.parametrize("row", rows("wick_cutkosky_kappa_0_to_3"))
def test_wick_cutkosky(row):
    """Cutkosky's levels at one n lie among those of the wave; the symmetrised kernel has even κ."""
    count = {0: 10, 0.5: 10, 0.95: 14, 0.995: 28}[row["sqrt_t"].imag]
    rtol = 1e-8 if count == 10 else 1e-5
    for identical in (False, True) if row["l"] == 0 else (False,):
        model = ss.Model(beta=0, identical=identical)
        found = model.inverse_eigenvalues(row["sqrt_t"], count, l=row["l"], rtol=rtol).value
        for level in row["value"][:: 2 if identical else 1]:
            assert np.min(np.abs(found / level - 1)) < rtol


@pytest.mark.parametrize("beta", [0.15, 0.5, 4])
@pytest.mark.parametrize("l", [0, 2])
def test_elastic_unitarity(beta, l):
    b = 1 + beta / 2 * np.array([1e-4, 0.01, 0.3, 0.9])
    f = ss.Model(beta=beta, c=0.8 * beta).partial_wave(1j * b, l=l, rtol=1e-10).value
    tau = np.sqrt(b**2 - 1) / (16 * np.pi * b)
    assert np.all(np.abs(f.imag + tau * np.abs(f) ** 2) < 1e-9 * np.abs(f))


def test_reflection_and_signed_zeros():
    model = ss.Model(beta=2, c=3)
    for sheet in (1, 2):
        z = 0.2 + 1.2j
        f = model.partial_wave([z, -z, z.conjugate(), -z.conjugate()], sheet=sheet).value
        assert f[0] == f[1] == f[2].conjugate() == f[3].conjugate()
        axis = [complex(a, b) for a in (0.0, -0.0) for b in (1.5, -1.5)]
        assert len(set(model.partial_wave(axis, sheet=sheet).value)) == 1


def _first_order(values, step):
    """The slope at c = 0, from the values at c = ±step and ±2 step."""
    return (8 * (values[0] - values[1]) - (values[2] - values[3])) / (12 * step)


def _integral(integrate, function, *limits):
    parts = [
        integrate(lambda *x, part=part: part(function(*x)), *limits, epsabs=1e-11)[0]
        for part in (np.real, np.imag)
    ]
    return complex(*parts)


@pytest.mark.parametrize(("beta", "sqrt_t"), [(4, 0.3 + 1.2j), (1, 0.2 + 0.7j), (2, 1.0)])
def test_first_order_vertex_is_the_triangle(beta, sqrt_t):
    c = 1e-3 * np.array([1, -1, 2, -2])
    slope = _first_order(ss.Model(beta=beta).vertex(sqrt_t, c=c, rtol=1e-13).value, 1e-3)

    def triangle(s, u):
        return s / (s * s * (1 + 4 * sqrt_t**2 * u * (1 - u)) + (1 - s) * beta**2)

    assert slope == pytest.approx(_integral(dblquad, triangle, 0, 1, 0, 1), rel=1e-8)


def test_second_order_amplitude_is_the_box():
    beta, sqrt_t, cosine = 2.0, 0.2 + 0.8j, 0.4
    model = ss.Model(beta=beta, identical=False)
    c = 1e-2 * np.array([1, -1, 2, -2])
    second = _first_order(model.amplitude(sqrt_t, cosine, c=c, rtol=1e-12).value / c, 1e-2)
    transfer = -2 * (1 + sqrt_t**2) * (1 - cosine)

    def box(s, u, v):
        matter = s * s * (1 + 4 * sqrt_t**2 * u * (1 - u))
        exchange = (1 - s) * beta**2 + (1 - s) ** 2 * v * (1 - v) * transfer
        return 16 * np.pi**2 * s * (1 - s) / (matter + exchange) ** 2

    assert second == pytest.approx(_integral(tplquad, box, 0, 1, 0, 1, 0, 1), rel=1e-7)


@pytest.mark.parametrize(("beta", "b"), [(4, 3.8), (0.5, 1.37), (0.478, 0.8)])
def test_axis_beyond_two_body_unitarity_is_the_limit_from_the_right(beta, b):
    """Above the inelastic threshold, and on the cut of two exchanges."""
    model = ss.Model(beta=beta, c=0.7 * beta)
    a = 0.004 * beta * np.arange(1, 7)
    limit = np.polyfit(a, model.partial_wave(a + 1j * b, rtol=3e-8).value, 5)[-1]
    assert complex(model.partial_wave(1j * b)) == pytest.approx(limit, rel=2e-6)


@pytest.mark.parametrize(
    ("beta", "c", "sqrt_t", "rtol"),
    [(0.521, 0.362, 0.00018 + 0.99991j, 2e-5), (4.79, 5.14, 0.00013 + 0.99988j, 2e-8)],
)
def test_error_covers_the_branch_point_next_to_threshold(beta, c, sqrt_t, rtol):
    model = ss.Model(beta=beta, c=c)
    found, finer = model.vertex(sqrt_t, rtol=rtol), model.vertex(sqrt_t, rtol=1e-12)
    assert abs(found.value - finer.value) <= found.error


@pytest.mark.parametrize("sheet", [1, 2])
def test_off_shell_functions_reach_the_on_shell_values(sheet):
    model, z = ss.Model(beta=2, c=3), 0.2 + 1.2j
    shell = -1 - z * z
    for l in (0, 2):
        wave = model.half_off_shell(z, l=l, sheet=sheet)(shell, 0)
        assert complex(wave) == pytest.approx(model.partial_wave(z, l=l, sheet=sheet).value, 2e-8)
    vertex = model.off_shell_vertex(z, sheet=sheet)(shell, 0)
    assert complex(vertex) == pytest.approx(model.vertex(z, sheet=sheet).value, 2e-8)


def test_massless_amplitude_has_its_closed_form():
    """At β = 0 and t = 0 the ground state is Ψ ∝ 1/(1 + X)."""
    x, z = np.meshgrid([0, 0.3, 2, 50], [-0.5, 1])
    psi = ss.Model(beta=0).bethe_salpeter_amplitude(0, rtol=1e-6)(x, z).value
    np.testing.assert_allclose(psi * (1 + x), psi[0, 0], rtol=2e-6)


def test_amplitude_norm_gives_the_residue():
    model = ss.Model(beta=4, c=8)
    (pole,) = model.poles()
    psi = complex(model.bethe_salpeter_amplitude(pole.sqrt_t)(-1 - pole.sqrt_t**2, 0))
    assert psi**2 == pytest.approx(8 * pole.sqrt_t * pole.residue, rel=1e-7)


def test_second_sheet_eigenvalue_is_the_coupling_at_a_zero_of_unitarity():
    for row in rows("poles"):
        model = ss.Model(beta=row["beta"])
        found = model.inverse_eigenvalues(row["value"][0], 3, l=row["l"], sheet=row["sheet"])
        assert np.min(np.abs(found.value / row["c"] - 1)) < 1e-7


def test_amplitude_sums_its_partial_waves():
    model, z = ss.Model(beta=3, c=2), 0.1 + 1.3j
    for sheet in (1, 2):
        waves = np.zeros(15, complex)
        for l in range(0, 15, 2):
            waves[l] = (2 * l + 1) * model.partial_wave(z, l=l, sheet=sheet, rtol=1e-10).value
        expected = np.polynomial.legendre.legval([0.3, 1], waves)
        np.testing.assert_allclose(model.amplitude(z, [0.3, 1], sheet=sheet), expected, 1e-8)


@pytest.mark.parametrize("rtol", [1e-3, 4e-8, 1e-11])
def test_eigenvalue_of_a_high_wave_with_a_heavy_exchange(rtol):
    """Its state lies far outside the masses. The value is from the direct method."""
    model = ss.Model(beta=2.85, identical=False)
    found = model.inverse_eigenvalues(0.0108644 + 1.00002j, l=10, rtol=rtol)[0]
    assert found.converged
    assert abs(found.value - (28956.0649 + 7.0278j)) < found.error + 5e-3


@pytest.mark.parametrize("l", [2, 6, 20])
def test_massless_ground_state_of_each_wave(l):
    for rtol in np.logspace(-11, -3, 17):
        found = ss.Model(beta=0).inverse_eigenvalues(0, l=l, rtol=rtol)[0]
        assert abs(found.value - (l + 1) * (l + 2)) <= found.error <= rtol * abs(found.value)


@pytest.mark.parametrize(
    ("beta", "c", "sqrt_t"), [(0.514, 3.27, 0.963637j), (3.11, 15.2, 0.158525 + 1.04546j)]
)
def test_strong_vertex_has_weight_in_the_tail(beta, c, sqrt_t):
    """Against the off-shell vertex, which solves the transposed equation."""
    model = ss.Model(beta=beta, c=c)
    exact = model.off_shell_vertex(sqrt_t, rtol=1e-12)(-1 - sqrt_t**2, 0)
    for rtol in np.logspace(-10, -5, 31):
        found = model.vertex(sqrt_t, rtol=rtol)
        assert abs(found.value - exact.value) <= found.error + exact.error


@pytest.mark.parametrize(("beta", "sqrt_t"), [(3.33, 2.10769j), (7.59, 2.05535j)])
def test_amplitude_keeps_its_sign_where_the_path_grazes_i(beta, sqrt_t):
    model = ss.Model(beta=beta)
    beside = complex(model.bethe_salpeter_amplitude(0.05 + sqrt_t, rtol=1e-3)(0.5, 0.2))
    options = [{"rtol": rtol} for rtol in np.logspace(-9, -3, 60)]
    for option in [*options, {"rtol": 1e-2, "method": "direct"}]:
        found = complex(model.bethe_salpeter_amplitude(sqrt_t, **option)(0.5, 0.2))
        assert found == pytest.approx(beside, rel=0.3)


def test_shortcuts_agree_with_the_solves_that_take_none():
    """One coupling or eigenvalue stops early and starts warm; off-shell functions never do."""
    rng = np.random.default_rng(3)
    for _ in range(25):
        beta = np.exp(rng.uniform(-1.5, 2))
        z = 1j + 0.3 * min(beta, 1) * rng.random() * np.exp(1j * rng.uniform(-0.3, 1.5))
        model = ss.Model(beta=beta, c=beta * rng.uniform(-2, 2))
        f = model.partial_wave(z)
        plain = model.half_off_shell(z, rtol=1e-10)(-1 - z * z, 0)
        assert abs(f.value - plain.value) <= f.error + plain.error
        for sheet in (1, 2):
            one = model.inverse_eigenvalues(z, sheet=sheet)[0]
            first = model.inverse_eigenvalues(z, 4, sheet=sheet, rtol=1e-10)[0]
            assert abs(one.value - first.value) <= one.error + first.error


def test_a_pole_that_the_source_hardly_excites_is_not_missed():
    """The first state odd in relative time, which a mass difference of 2e-5 couples to f₀."""
    model, z = ss.Model(beta=4, masses=(1.00001, 0.99999)), 0.84j
    levels = model.inverse_eigenvalues(z, 3, rtol=1e-12).value.real
    odd = levels[np.argmin(abs(levels - 94.106))]
    c = odd * (1 + np.array([1e-7, -1e-7]))
    exact = model.partial_wave(z, c=c, rtol=1e-10).value
    assert abs(exact[0] / exact[1] - 1) > 1e-5
    for coupling, value in zip(c, exact, strict=True):
        assert complex(model.partial_wave(z, c=coupling, rtol=1e-6)) == pytest.approx(value, 1e-6)
