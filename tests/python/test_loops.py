import mpmath
import numpy as np
import pytest

import secondsheet as ss
from secondsheet import loops

DEFORMED = ["euclidean", "minkowski"]


def scattered_points():
    rng = np.random.default_rng(5)
    anywhere = 10 ** rng.uniform(-12, 2, 40) + 1j * 10 ** rng.uniform(-3, 2, 40)
    threshold = 1j + 10 ** rng.uniform(-12, -1, 20) * np.exp(1j * rng.uniform(-1.5, 1.5, 20))
    return np.concatenate([anywhere, threshold, 1j * rng.uniform(0, 4, 20), [0, 1j, 3, 1e-9]])


@pytest.mark.parametrize("sqrt_t", [1e-4, 0.3j, 0.2 + 0.1j, 0.9j, 0.4 + 1.4j, 5])
def test_closed_form_is_the_feynman_parameter_integral(sqrt_t):
    with mpmath.workdps(25):
        t = mpmath.mpc(sqrt_t) ** 2
        integral = mpmath.quad(lambda x: mpmath.log(1 + 4 * t * x * (1 - x)), np.linspace(0, 1, 5))
    assert loops.two_pole_exact(sqrt_t) == pytest.approx(-(np.pi**2) * complex(integral), rel=1e-13)


@pytest.mark.parametrize("path", DEFORMED)
def test_deformed_paths_give_the_closed_form_within_their_error(path):
    points = scattered_points()
    result, exact = loops.two_pole(points, path=path), loops.two_pole_exact(points)
    assert result.converged.all()
    assert np.all(np.abs(result.value - exact) <= result.error)
    np.testing.assert_allclose(result.value, exact, rtol=1e-11)


def test_the_axis_is_approached_from_the_right():
    phase_space = np.sqrt(1 - 1 / 1.5**2)
    for sqrt_t in (1.5j, -1.5j, complex(-0.0, 1.5)):
        assert loops.two_pole(sqrt_t).value.imag == pytest.approx(-(np.pi**3) * phase_space)


def test_result_is_a_function_of_t():
    values = loops.two_pole([[0.3 + 1.5j, -0.3 - 1.5j], [0.3 - 1.5j, -0.3 + 1.5j]]).value
    assert values[0, 0] == values[0, 1] == values[1, 0].conjugate() == values[1, 1].conjugate()


def test_naive_path_is_right_only_below_threshold():
    points = np.array([0.3 + 0.8j, 0.99j, 0.3 + 1.5j, 1.5j])
    with pytest.warns(ss.AccuracyWarning, match="crosses a cut"):
        naive = loops.two_pole(points, path="naive")
    miss = np.abs(naive.value / loops.two_pole_exact(points) - 1)
    assert list(naive.converged) == [True, True, False, False]
    assert np.all(miss[:2] < 1e-12)
    assert np.all(miss[2:] > 0.5)


@pytest.mark.parametrize("path", DEFORMED)
@pytest.mark.parametrize("distance", [1e-3, 0.7, 12])
def test_one_pole_is_the_bessel_function(path, distance):
    result = loops.one_pole([0, 0.3 + 1.5j], distance=distance, path=path)
    exact = loops.one_pole_exact(distance=distance)
    assert np.all(np.abs(result.value - exact) <= np.minimum(result.error, 1e-11 * exact))


def test_naive_one_pole_fails_once_the_cut_crosses_the_axis():
    with pytest.warns(ss.AccuracyWarning):
        below, above = loops.one_pole([0.3 + 0.9j, 0.3 + 1.5j], path="naive").value
    assert below == pytest.approx(loops.one_pole_exact(), rel=1e-12)
    assert abs(above / loops.one_pole_exact() - 1) > 0.3


@pytest.mark.parametrize("poles", [1, 2])
@pytest.mark.parametrize("path", [*DEFORMED, "naive"])
def test_only_the_naive_path_meets_a_cut(path, poles):
    vertices = loops.path_vertices(0.4 + 1.4j, poles=poles, path=path)
    vertices = vertices[np.argsort(vertices.real)]
    up, down = loops.branch_points(0.4 + 1.4j, poles=poles).T
    height = np.interp(up.real, vertices.real, vertices.imag)
    assert np.all((down.imag < height) & (height < up.imag)) == (path != "naive")


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: loops.two_pole(np.nan), "sqrt_t"),
        (lambda: loops.two_pole(1e4), "sqrt_t"),
        (lambda: loops.two_pole(1, path="wick"), "path"),
        (lambda: loops.one_pole(distance=0), "distance"),
        (lambda: loops.branch_points(1, poles=3), "poles"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()
