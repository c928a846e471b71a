"""The paper's grid against the harmonic solver."""

from functools import partial

import numpy as np
import pytest

import secondsheet as ss
from secondsheet import geometry

POINTS = {
    "I": (4, 0.3 + 0.5j),
    "Ia": (4, 0.6 + 1.2j),
    "II": (0.8, 0.4 + 0.6j),
    "III": (4, 0.2 + 1.8j),
    "IV": (4, 3 + 1.5j),
    "V": (0.5, 0.1 + 0.82j),
    "axis": (4, 1.5j),
}


def assert_agree(observable, **direct_options):
    harmonic, direct = observable(), observable(method="direct", rtol=1e-5, **direct_options)
    assert np.all(direct.converged)
    assert np.all(np.abs(direct.value - harmonic.value) <= direct.error + harmonic.error)


@pytest.mark.parametrize("region", POINTS)
def test_methods_agree(region):
    beta, z = POINTS[region]
    place = geometry.classify(z, beta)
    assert region in ("axis", place.region) or (region == "Ia" and place.in_ia)
    model = ss.Model(beta=beta, c=0.7 * beta)
    # The ray is used only on request.
    path = {"contour": geometry.ray_path(z, beta)} if region == "Ia" else {}
    assert_agree(lambda **options: model.partial_wave(z, **options), **path)
    assert_agree(lambda **options: model.partial_wave(z, l=2, **options), **path)
    assert_agree(lambda **options: model.vertex(z, **options), **path)
    assert_agree(lambda **options: model.inverse_eigenvalues(z, 2, **options), **path)


def test_methods_agree_on_general_models():
    exchanges = [ss.Exchange(beta=1.5, c=2), ss.Exchange(beta=3, c=-1)]
    model, z = ss.Model(exchanges=exchanges, masses=(1.3, 0.7)), 0.3 + 1.1j
    assert_agree(lambda **options: model.partial_wave(z, l=1, sheet=2, **options))
    assert_agree(lambda **options: model.amplitude(z, 0.3, **options))
    assert_agree(lambda **options: model.inverse_eigenvalues(z, 2, sheet=2, **options))


def test_oversized_grid_is_refused_with_its_size():
    with pytest.raises(ValueError, match=r"GB.*lower radial_nodes"):
        ss.Model(beta=4, c=3).vertex(0.5j, method="direct", radial_nodes=100_000, angular_nodes=64)


@pytest.mark.parametrize(
    ("beta", "z", "region"),
    [(4, 0.3 + 0.5j, "I"), (0.8, 0.3 + 0.6j, "II"), (4, 0.4 + 1.3j, "III"), (4, 1.2 + 1.1j, "IV")],
)
def test_ray_and_regional_path_agree_where_they_overlap(beta, z, region):
    assert geometry.classify(z, beta).region == region
    model = ss.Model(beta=beta, c=0.7 * beta)
    ray, regional = (
        complex(model.partial_wave(z, method="direct", rtol=1e-6, contour=path(z, beta)))
        for path in (geometry.ray_path, geometry.paper_path)
    )
    assert abs(ray / regional - 1) < 1e-6


@pytest.mark.parametrize(
    ("beta", "first", "second", "regions"),
    [
        (4, 0.3 + 0.9j, 0.3 + 1.1j, ("I", "III")),
        (4, 1.2 + 0.9j, 1.2 + 1.1j, ("I", "IV")),
        (4, 0.9 + 1.3j, 1.2 + 1.3j, ("III", "IV")),
        (0.8, 0.2 + 0.7j, 0.35 + 0.6j, ("I", "II")),
        (0.5, 0.05 + 0.92j, 0.1 + 0.82j, ("I", "V")),
    ],
)
def test_both_sides_of_a_boundary_agree(beta, first, second, regions):
    def region(z):
        return geometry.classify(z, beta).region

    model = ss.Model(beta=beta, c=0.7 * beta)
    for z in (first, second):
        assert_agree(partial(model.partial_wave, z), contour=geometry.paper_path(z, beta))
    for _ in range(35):
        middle = (first + second) / 2
        first, second = (middle, second) if region(middle) == regions[0] else (first, middle)
    assert (region(first), region(second)) == regions
    values = model.partial_wave([first, second], method="direct", rtol=1e-6).value
    assert abs(values[0] / values[1] - 1) < 1e-6


@pytest.mark.parametrize("sheet", [1, 2])
@pytest.mark.parametrize("z", [1.168 + 1.0j, 1.3j])
def test_off_shell_functions_agree(z, sheet):
    model = ss.Model(beta=4, c=3)
    for function in (model.off_shell_vertex, model.half_off_shell, model.bethe_salpeter_amplitude):
        assert_agree(lambda f=function, **options: f(z, sheet=sheet, **options)(0.7, [0, 0.6]))


def test_elastic_unitarity_on_the_axis():
    wave = ss.Model(beta=4, c=3).partial_wave(1.5j, method="direct")
    tau = np.sqrt(1 - 1 / 1.5**2) / (16 * np.pi)
    assert (1 / complex(wave)).imag == pytest.approx(tau, rel=1e-7)


def test_refinement_does_not_run_away_below_the_inelastic_threshold():
    with pytest.warns(ss.AccuracyWarning):
        wave = ss.Model(beta=0.5, c=0.38).partial_wave(1.2j, method="direct")
    assert abs(complex(wave) - (44.9562050803 - 38.6717584116j)) < wave.error < 1e-3


def test_inelastic_axis_is_refused_with_the_remedy():
    with pytest.raises(ss.InaccessibleError, match="harmonic"):
        ss.Model(beta=1, c=1).partial_wave(1.7j, method="direct")
