"""Phase shifts and cross sections."""

import numpy as np
import pytest
from independent import rows

import secondsheet as ss


@pytest.mark.parametrize("row", rows("phase_shift_mod_pi"))
def test_independent_phase_shifts(row):
    shift = ss.Model(beta=row["beta"], c=row["c"]).phase_shift(k=row["k"], rtol=1e-10)
    assert float(shift) % np.pi == pytest.approx(row["value"][0].real, rel=1e-10)


@pytest.mark.parametrize(("c", "states"), [(-3, 0), (3, 0), (8, 1), (70, 2), (100, 2)])
def test_levinson(c, states):
    shifts = ss.Model(beta=4, c=c).phase_shift(np.linspace(0, 2, 60), rtol=1e-6).value
    assert shifts[0] == states * np.pi
    assert np.abs(np.diff(shifts)).max() < 0.3


def test_narrow_resonance_adds_pi_whichever_momenta_are_asked_for():
    model = ss.Model(beta=1, c=28)
    k = np.sqrt(-1 - model.poles(l=2)[-1].sqrt_t ** 2)
    ends = k.real * np.array([0.9, 1.1])
    below, above = (float(model.phase_shift(end, l=2)) for end in ends)
    assert above - below == pytest.approx(-np.diff(np.angle(ends - k))[0], abs=0.05)
    assert above - below > 2.7


def test_effective_range_expansion():
    model, k = ss.Model(beta=1, c=0.4, masses=(1.2, 0.8)), np.array([1e-9, 1e-3, 3e-3])
    expected = (
        -1 / model.scattering_length().value + model.effective_range(rtol=1e-6).value * k**2 / 2
    )
    np.testing.assert_allclose(k / np.tan(model.phase_shift(k).value), expected, rtol=2e-8)


def test_absorption_starts_at_the_inelastic_threshold():
    model = ss.Model(beta=0.5, c=0.38)
    shifts, eta = (
        model.phase_shift([0.7, 0.9], rtol=1e-5),
        model.inelasticity([0.7, 0.9], rtol=1e-6),
    )
    np.testing.assert_allclose(np.exp(-2 * shifts.value.imag), eta, rtol=1e-5)
    assert shifts.value[0].imag == 0
    assert eta.value[1] < 0.999


@pytest.mark.parametrize("identical", [True, False])
def test_cross_section_sums_its_waves(identical):
    model, k = ss.Model(beta=2, c=2, identical=identical), 0.5
    waves = [model.cross_section(k, l=l).value for l in range(0, 9, 2 if identical else 1)]
    assert float(model.cross_section(k)) == pytest.approx(sum(waves), rel=2e-8)
    at_rest = model.differential_cross_section(0, 0.3).value * (2 if identical else 4) * np.pi
    assert at_rest == pytest.approx(
        (8 if identical else 4) * np.pi * model.scattering_length().value ** 2
    )


def test_total_cross_section_exceeds_the_elastic_one_above_threshold():
    model = ss.Model(beta=2, c=3)
    elastic, total = (
        model.cross_section([1, 2.2], kind=kind, rtol=1e-4).value for kind in ("elastic", "total")
    )
    assert total[0] == elastic[0]
    assert 1.001 * elastic[1] < total[1] < 2 * elastic[1]
