"""The paper's grid against the harmonic solver."""

import numpy as np
import pytest

import secondsheet as ss

POINTS = {
    "I": (4, 0.3 + 0.5j),
    "Ia": (4, 0.6 + 1.2j),
    "II": (0.8, 0.4 + 0.6j),
    "III": (4, 0.2 + 1.8j),
    "IV": (4, 3 + 1.5j),
    "V": (0.5, 0.1 + 0.82j),
    "axis": (4, 1.5j),
}


def assert_agree(observable):
    harmonic, direct = observable(), observable(method="direct", rtol=1e-5)
    assert np.all(direct.converged)
    assert np.all(np.abs(direct.value - harmonic.value) <= direct.error + harmonic.error)


@pytest.mark.parametrize("region", POINTS)
def test_methods_agree(region):
    beta, z = POINTS[region]
    model = ss.Model(beta=beta, c=0.7 * beta)
    assert_agree(lambda **options: model.partial_wave(z, **options))
    assert_agree(lambda **options: model.partial_wave(z, l=2, **options))
    assert_agree(lambda **options: model.vertex(z, **options))
    assert_agree(lambda **options: model.inverse_eigenvalues(z, 2, **options))


def test_methods_agree_on_general_models():
    exchanges = [ss.Exchange(beta=1.5, c=2), ss.Exchange(beta=3, c=-1)]
    model, z = ss.Model(exchanges=exchanges, masses=(1.3, 0.7)), 0.3 + 1.1j
    assert_agree(lambda **options: model.partial_wave(z, l=1, sheet=2, **options))
    assert_agree(lambda **options: model.amplitude(z, 0.3, **options))
    assert_agree(lambda **options: model.inverse_eigenvalues(z, 2, sheet=2, **options))


def test_oversized_grid_is_refused_with_its_size():
    with pytest.raises(ValueError, match=r"GB.*lower radial_nodes"):
        ss.Model(beta=4, c=3).vertex(0.5j, method="direct", radial_nodes=100_000, angular_nodes=64)
