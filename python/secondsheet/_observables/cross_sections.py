"""Cross sections of two particles without spin, in units of 1/m²."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import RealArray, one_of, real_array
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, checked, evaluate, judged
from .._equation.options import Settings
from .._equation.wave import Wave
from .scattering import MAX_K, energy, is_inelastic, transition


def _scattering_amplitude(
    wave: Wave, identical: bool, k: RealArray, cosine: RealArray, settings: Settings
) -> Estimate:
    """Σ (2l + 1) P_l e^(iδ) sin δ / k, doubled for identical particles."""
    b = energy(wave, k**2)
    found = evaluate(wave, Observable.amplitude, 1j * b, settings, angle=cosine)
    factor = (2 if identical else 1) / (16 * np.pi * b)
    return Estimate(
        factor * np.conj(found.value), factor * found.error, found.converged, found.reason
    )


def differential_cross_section(
    wave: Wave, identical: bool, k: ArrayLike, cos_theta: ArrayLike, settings: Settings
) -> Estimate:
    """The elastic dσ/dΩ."""
    angle = real_array("cos_theta", cos_theta, -1, 1)
    found = _scattering_amplitude(
        wave, identical, real_array("k", k, 0, MAX_K), angle, settings.tighter(0.4)
    )
    size = np.abs(found.value)
    return checked(judged(size**2, 2 * size * found.error, settings.rtol, found), settings.rtol)


def cross_section(
    wave: Wave, identical: bool, alone: bool, k: ArrayLike, kind: object, settings: Settings
) -> Estimate:
    """σ of this wave `alone`, or else of all."""
    momenta = real_array("k", k, 1e-4, MAX_K)
    total = one_of("kind", kind, ("elastic", "total")) == "total"
    absorbing = total & is_inelastic(wave, momenta)
    fine = settings.tighter(0.2)
    value: Any
    if alone:
        found = transition(wave, momenta, fine)
        area = (8 if identical else 4) * np.pi * (2 * wave.l + 1) / momenta**2
        size = np.abs(found.value)
        value = area * np.where(absorbing, found.value.imag, size**2)
        error = area * found.error * np.where(absorbing, 1, 2 * size)
        return checked(judged(value, error, settings.rtol, found), settings.rtol)
    # The exchange pole lies β²/2k² past the end of the angular range.
    decay = np.arccosh(1 + wave.landmarks.range**2 / (2 * momenta.max(initial=1e-4) ** 2) + 1e-9)
    order = min(int((4 - np.log(settings.rtol)) / (2 * decay)) + 4, 1000)
    rules = [np.polynomial.legendre.leggauss(n) for n in (order, 3 * order // 2)]
    cosines = np.concatenate([rules[0][0], rules[1][0], [1.0]])
    found = _scattering_amplitude(wave, identical, momenta[..., np.newaxis], cosines, fine)
    size = np.abs(found.value[..., :-1])
    ring = np.pi if identical else 2 * np.pi
    rough, value = (
        ring * size[..., :order] ** 2 @ rules[0][1],
        ring * size[..., order:] ** 2 @ rules[1][1],
    )
    error = (
        np.abs(value - rough) + 2 * ring * (size * found.error[..., :-1])[..., order:] @ rules[1][1]
    )
    forward = found[..., -1]
    value = np.where(absorbing, 4 * np.pi / momenta * forward.value.imag, value)
    error = np.where(absorbing, 4 * np.pi / momenta * forward.error, error)
    return checked(judged(value, error, settings.rtol, forward), settings.rtol)
