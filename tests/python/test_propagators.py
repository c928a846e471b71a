import pickle

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import CubicSpline

import secondsheet as ss
from secondsheet import propagators


@pytest.fixture(scope="module")
def solution():
    return propagators.solve(beta=1.5, c=1, point=1)


def bubble(p_squared, first, second):
    """∫ dx ln(x m₁² + (1-x) m₂² + x(1-x) p²) at p² + i0, from the roots of the argument."""
    p_squared = p_squared + 1e-14j
    roots = np.roots([-p_squared, p_squared + first - second, second])
    real = np.log(abs(p_squared)) + sum(
        ((1 - r) * np.log(1 - r) + r * np.log(-r)) - 1 for r in roots
    )
    phase = quad(
        lambda x: np.angle(x * first + (1 - x) * second + x * (1 - x) * p_squared),
        0,
        1,
        points=np.clip(roots.real, 0, 1),
    )[0]
    return real.real + 1j * phase


@pytest.mark.parametrize("c", [1e-6, -1e-6])
def test_weak_coupling_gives_the_one_loop_closed_forms(c):
    points = [0.2, 50, 1e5, -0.7, -3, -5, -20, -4 + 3j]
    found = propagators.solve(beta=1.5, c=c, point=2).mass_squared(points, rtol=1e-11).value
    for field, (factor, partner) in enumerate([(1, 2.25), (0.5, 1)]):
        loop = [factor * (bubble(x, 1, partner) - bubble(2, 1, partner)) for x in points]
        np.testing.assert_allclose((found[:, field] - (1, 2.25)[field]) / c, loop, atol=3e-5)


def test_solution_satisfies_the_equations_in_momentum_space(solution):
    log_x = np.linspace(-16, 26, 1500)
    spline = CubicSpline(log_x, solution.mass_squared(np.exp(log_x)).value.real)

    def d(x):
        return 1 / (x[..., None] + spline(np.log(np.maximum(x, 2e-7))))

    x = np.exp(np.arange(-14, 24, 0.1))[:, None]
    angle = np.pi * np.arange(1, 100) / 100

    def loops(p_squared):
        other = d(x + p_squared - 2 * np.sqrt(x * p_squared) * np.cos(angle))[..., ::-1]
        weight = 2 * 0.1 / 100 * x**2 * np.sin(angle) ** 2
        return np.einsum("ij,ijk->k", weight * d(x)[..., 0], other) * [1, 0.5]

    expected = [1, 2.25] - solution.c * (loops(9) - loops(1))
    np.testing.assert_allclose(solution.mass_squared(9).value, expected, rtol=1e-8)


@pytest.mark.parametrize("point", [-0.6, 0, 300])
def test_moving_the_renormalisation_point_keeps_the_solution(solution, point):
    mass, beta = np.sqrt(solution.mass_squared(point, rtol=1e-10).value.real)
    moved = propagators.solve(beta=beta, c=solution.c, mass=mass, point=point)
    probes = [0, 7, 1e4, -2, -15]
    here, there = solution.mass_squared(probes), moved.mass_squared(probes)
    np.testing.assert_allclose(there.value, here.value, rtol=1e-8)
    assert abs(moved.z.value[0] - solution.z.value[0]) > 1e-3


def test_z_gives_the_inverse_propagators_unit_slope(solution):
    below, above = 1 / solution.propagator([0.999, 1.001]).value
    np.testing.assert_allclose((above - below) / 0.002, 1, rtol=1e-7)
    assert float(solution.renormalised_coupling) == pytest.approx(
        np.prod(solution.z.value ** [2, 1])
    )


def test_on_shell_point_gives_the_pole_mass_and_unit_residue():
    pole = propagators.solve(beta=4, c=3, point=-1).pole()
    assert np.all(np.abs(pole.value - 1) <= np.minimum(pole.error, 1e-8))


def test_errors_cover_the_deviation_near_thresholds(solution):
    points = -np.random.default_rng(3).uniform(0, 12, 25)
    with pytest.warns(ss.AccuracyWarning, match="threshold"):
        at_threshold = solution.mass_squared([-4 * solution.pole().value[0], *points], rtol=1e-9)
    assert not at_threshold.converged[0, 1]
    for rtol in (1e-2, 1e-3):
        rough, fine = solution.mass_squared(points, rtol=rtol), at_threshold[1:]
        assert np.all(np.abs(rough.value - fine.value) <= rough.error + fine.error)


def test_mass_functions_are_real_analytic(solution):
    above, below = solution.mass_squared([-6 + 1j, -6 - 1j]).value
    assert np.all(above == below.conj())
    assert np.all(above.imag > 0)


@pytest.mark.parametrize("beta", [0.2, 4])
def test_iteration_fails_just_beyond_the_critical_coupling(beta):
    critical = float(propagators.critical_coupling(beta=beta, point=100))
    weak, last = (
        propagators.solve(beta=beta, c=share * critical, point=100).mass_squared(0, rtol=1e-4)
        for share in (0.1, 0.9999)
    )
    assert 0 < np.min(last.value.real / weak.value.real) < 0.01
    with pytest.raises(propagators.NoSolutionError, match="negative"):
        propagators.solve(beta=beta, c=1.0001 * critical, point=100)


def test_imaginary_coupling_turns_the_mass_negative_in_the_ultraviolet():
    critical = float(propagators.critical_coupling(beta=4, sign=-1, up_to=1e5))
    below, above = propagators.solve(beta=4, c=critical).mass_squared([0.99e5, 1.01e5], rtol=1e-4)
    assert below.value[0].real > 0 > above.value[0].real


def test_solution_pickles(solution):
    assert pickle.loads(pickle.dumps(solution)) == solution


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: propagators.solve(beta=0, c=1), "beta"),
        (lambda: propagators.solve(beta=1, c=np.inf), "c must"),
        (lambda: propagators.solve(beta=1, c=1, point=-2), "point"),
        (lambda: propagators.solve(beta=1, c=1).mass_squared(1e13), "p_squared"),
        (lambda: propagators.critical_coupling(beta=1, point=0), "point"),
        (lambda: propagators.critical_coupling(beta=1, sign=-1, up_to=1), "up_to"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()


def test_pole_fit_is_within_its_error_and_improves(solution):
    points = np.r_[-0.8, -0.3, np.geomspace(1e-3, 1e9, 77)]
    exact = solution.propagator(points, rtol=1e-7).value[:, 0]
    fits = [propagators.fit_poles(solution, count=count) for count in (1, 3, 6)]
    for fit in fits:
        assert 0.5 * fit.error < np.abs(fit.propagator(points) / exact - 1).max() <= fit.error
    assert fits[2].error < 0.1 * fits[1].error < 0.01 * fits[0].error


def test_dressing_adds_attraction_in_the_bethe_salpeter_equation():
    solution = propagators.solve(beta=4, c=3, point=-1)
    fits = [propagators.fit_poles(solution, count=count).propagator for count in (1, 4, 5)]
    bare, four, five = (
        float(ss.Model(beta=4, propagators=fit).inverse_eigenvalues(0.5j, rtol=1e-6))
        for fit in fits
    )
    assert bare == pytest.approx(float(ss.Model(beta=4).inverse_eigenvalues(0.5j)), rel=1e-5)
    assert abs(four - five) < 0.01 * (bare - five)
