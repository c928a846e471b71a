"""Cuts, regions, paths and their validation."""

import pickle

import numpy as np
import pytest
from accuracy_sweep import sweep as accuracy_sweep
from geometry_sweep import sweep as geometry_sweep

import secondsheet as ss
from secondsheet import geometry


def test_cut_function_solves_the_propagator_equation():
    t, z = (0.5 + 2j) ** 2, np.linspace(-1, 1, 21)
    for sign in (-1, 1):
        r = geometry.cut_function(t, 1.7, z, sign)
        np.testing.assert_allclose(r * r + t + 1.7**2, 2 * r * np.sqrt(t) * z, atol=1e-13)
        assert r[-1] == pytest.approx(0.5 + 2j + 1.7j * sign)


def test_accessible_points_get_valid_paths_and_no_others_do():
    outcomes = geometry_sweep(2000)
    assert {key[1] for key in outcomes} == {"I", "II", "III", "IV", "V", "inaccessible"}
    for by_paper, region, paper_path, found_path in outcomes:
        assert paper_path == found_path == ("refused" if region == "inaccessible" else "valid")
        assert by_paper or region == "inaccessible"


@pytest.mark.parametrize(
    ("sqrt_t", "beta"),
    [(0.3 + 1j, 2), (0.5 + 0.75**0.5 * 1j, 1), (1.5j, 4), (1j, 1), (0, 2), (0.75, 1.25 + 1e-9)],
)
def test_boundaries_get_valid_paths(sqrt_t, beta):
    assert geometry.validate(geometry.paper_path(sqrt_t, beta), geometry.paper_cuts(sqrt_t, beta))


def test_wrong_paths_fail():
    cuts = geometry.paper_cuts(0.2 + 1.2j, 4)
    straight = geometry.validate(geometry.Path(), cuts)
    assert not straight
    assert straight.cut == cuts[0]
    assert straight.where == pytest.approx(np.sqrt(0.2**2 + 1.2**2 - 1), rel=1e-3)
    backward = geometry.Path.through([0.5 + 2j, 0.3 + 2.5j, 4 + 2j])
    assert not geometry.validate(backward, cuts)
    assert geometry.validate(backward, cuts, monotonic=False)
    with pytest.raises(ValueError, match="contour"):
        ss.Model(beta=4, c=3).vertex(0.2 + 1.2j, contour=geometry.Path())


def test_pinch_is_named():
    with pytest.raises(ss.InaccessibleError, match=r"C[12].*C[12].*pinch"):
        ss.Model(beta=0.3, c=1).partial_wave(1.5 + 1.5j)


def test_a_users_own_integral():
    """∫ dr/(r² + α²) = π/2α continues to a pole that has crossed the real axis."""
    alpha = -0.3 + 1j
    path = geometry.find_path([geometry.Cut(0, alpha)])
    r, weights = pickle.loads(pickle.dumps(path)).quadrature(200)
    assert np.sum(weights / (r * r + alpha**2)) == pytest.approx(np.pi / (2 * alpha), rel=1e-10)


@pytest.mark.parametrize("method", ["harmonic", "direct"])
@pytest.mark.parametrize(("sqrt_t", "beta"), [(0.6 + 1.2j, 4), (0.4 + 0.6j, 0.8), (3 + 1.5j, 4)])
def test_result_does_not_depend_on_the_contour(sqrt_t, beta, method):
    assert geometry.classify(sqrt_t, beta).in_ia
    model, rtol = ss.Model(beta=beta, c=0.7 * beta), 1e-9 if method == "harmonic" else 1e-5
    expected = model.partial_wave(sqrt_t, rtol=1e-10).value
    for path in (
        geometry.paper_path(sqrt_t, beta),
        geometry.ray_path(sqrt_t, beta),
        geometry.find_path(model.cuts(sqrt_t)),
    ):
        found = model.partial_wave(sqrt_t, contour=path, method=method, rtol=rtol)
        assert complex(found) == pytest.approx(expected, rel=rtol)


@pytest.mark.parametrize(
    ("sqrt_t", "beta"),
    [
        (0.3 + 1j, 2),
        (1 + 1j, 3),
        (1 + 1.5**0.5 * 1j, 3),
        (0.6 + 0.8j, -np.sqrt(-1 - (0.6 + 0.8j) ** 2).imag),
    ],
)
def test_both_sides_of_a_region_boundary_agree(sqrt_t, beta):
    sides = sqrt_t + np.array([-1e-9j, 1e-9j])
    assert len({geometry.classify(side, beta).region for side in sides}) == 2
    model = ss.Model(beta=beta, c=0.7 * beta)
    below, above = (
        model.vertex(
            side, contour=geometry.paper_path(side, beta), method="direct", rtol=1e-5
        ).value
        for side in sides
    )
    assert below == pytest.approx(above, rel=1e-5)


def test_errors_are_honest_on_a_seeded_sweep():
    summary = accuracy_sweep(100, seed=1)
    assert summary["within their error"] >= 0.99
    assert summary["worst converged miss, in rtol"] < 3
    assert summary["converged"] >= 0.95


def test_region_iv_without_a_monotonic_path_continues_the_rest_of_it():
    z, beta = 5.42 + 3.7j, 4.09
    place = geometry.classify(z, beta)
    assert place.critical_beta < beta < place.least_beta
    heavier = np.linspace(4.2, 4.7, 5)
    values = [ss.Model(beta=other, c=4).partial_wave(z, rtol=1e-6).value for other in heavier]
    continued = np.polynomial.Polynomial.fit(heavier, values, 4)(beta)
    assert complex(ss.Model(beta=beta, c=4).partial_wave(z, rtol=1e-5)) == pytest.approx(
        continued, 1e-5
    )
