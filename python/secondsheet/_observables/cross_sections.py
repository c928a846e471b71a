"""Cross sections of two particles without spin, in units of 1/m²."""

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import RealArray, real_array
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, checked, evaluate, judged
from .._equation.options import Settings
from .._equation.wave import Wave
from . import mixing
from .scattering import MAX_K, energy, is_inelastic
from .wave_sum import with_verdict

_MANY_ANGLES = 100
"""These resolve every wave that the amplitude's sum can hold."""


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


def of_one_wave(
    wave: Wave, momenta: RealArray, settings: Settings, identical: bool = False, total: bool = False
) -> Estimate:
    """σ of this wave alone."""
    weight = (2 * wave.l + 1) * (1 + identical)
    sigma = mixing.cross_section(wave, [0], weight, total, momenta, settings)
    return with_verdict(sigma, settings.rtol)


def of_all_waves(
    wave: Wave, momenta: RealArray, settings: Settings, identical: bool, total: bool
) -> Estimate:
    """σ from the amplitude at all angles."""
    absorbing, fine = total & is_inelastic(wave, momenta), settings.tighter(0.2)
    # The exchange pole lies β²/2k² past the end of the angular range.
    decay = np.arccosh(1 + wave.landmarks.range**2 / (2 * momenta.max(initial=1e-4) ** 2) + 1e-9)
    order = min(int((4 - np.log(settings.rtol)) / (2 * decay)) + 4, 1000)
    ring = np.pi if identical else 2 * np.pi
    # A high wave that resonates needs more angles than the exchange does.
    for factor in 1, 2, 4:
        rules = [np.polynomial.legendre.leggauss(n * factor) for n in (order, 3 * order // 2)]
        cosines, split = np.concatenate([rules[0][0], rules[1][0], [1.0]]), order * factor
        found = _scattering_amplitude(wave, identical, momenta[..., np.newaxis], cosines, fine)
        size = np.abs(found.value[..., :-1])
        rough = ring * size[..., :split] ** 2 @ rules[0][1]
        value = ring * size[..., split:] ** 2 @ rules[1][1]
        noise = 2 * ring * (size * found.error[..., :-1])[..., split:] @ rules[1][1]
        error = np.abs(value - rough) + noise
        if order > _MANY_ANGLES or not np.any(error > 2 * noise + settings.rtol * value):
            break
    forward = found[..., -1]
    value = np.where(absorbing, 4 * np.pi / momenta * forward.value.imag, value)
    error = np.where(absorbing, 4 * np.pi / momenta * forward.error, error)
    return checked(judged(value, error, settings.rtol, forward), settings.rtol)
