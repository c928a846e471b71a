"""What one partial wave shows in scattering, as functions of the momentum k of either particle."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arguments import ComplexArray, RealArray, real_array
from .._base.derivative import OFFSETS, derivative
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, checked, evaluate, judged
from .._equation.options import Settings
from .._equation.wave import Wave
from .._poles.determinant import Determinant
from .._poles.phase import SMALLEST, Phase
from .._poles.plane import Plane

MAX_K = 99.0
_LEAST_K = 1e-7
"""Below this, √t cannot be told from threshold."""
_BRANCH_IN_DOUBT = (
    "the phase could not be followed from threshold, so it may be off by a multiple of π"
)


def _asymmetry(wave: Wave) -> float:
    first, second = wave.landmarks.particles
    return (first - second) / 2


def energy(wave: Wave, k_squared: RealArray) -> RealArray:
    """Im √t, half the total energy."""
    shifts = [k_squared / (m + np.sqrt(m * m + k_squared)) for m in wave.landmarks.particles]
    half: RealArray = 1 + (shifts[0] + shifts[1]) / 2
    return half


def transition(wave: Wave, k: RealArray, settings: Settings) -> Estimate:
    """(S - 1)/2i = τ f*, which is e^(iδ) sin δ."""
    b = energy(wave, np.maximum(k, _LEAST_K) ** 2)
    f = evaluate(wave, Observable.partial_wave, 1j * b, settings)
    # Near threshold, rounding b moves k by much more than it moves tan δ / k^(2l+1).
    asymmetry = _asymmetry(wave)
    solved = np.sqrt((b - 1) * (b + 1) * (1 - (asymmetry / b) ** 2))
    bare = solved / (16 * np.pi * b) * np.conj(f.value)
    ratio = (k / solved) ** (2 * wave.l + 1)
    with np.errstate(invalid="ignore"):
        slope = ratio / (1 + 1j * bare * (1 - ratio)) ** 2
        value = bare * ratio / (1 + 1j * bare * (1 - ratio))
    error = np.abs(slope) * solved / (16 * np.pi * b) * f.error
    error = error + np.abs(value * (k * k - solved**2)) * (1 + 4 / wave.landmarks.range**2)
    return Estimate(value, error, f.converged, f.reason)


def _rough_phase(
    wave: Wave, k: RealArray, s: ComplexArray, settings: Settings
) -> tuple[RealArray, NDArray[np.bool_]]:
    """δ to well within π/2 where the S matrix is `s`, and whether that is certain."""
    rough = Settings(1e-3, False, settings.threads, True, None, 0, 0)
    asymmetry = _asymmetry(wave)

    def momentum(y: RealArray) -> RealArray:
        return y * np.sqrt(1 - asymmetry**2 / (1 + y * y))

    def born(y: RealArray) -> RealArray:
        b = np.sqrt(1 + y * y)
        f = evaluate(wave, Observable.born, 1j * b, rough)
        first_order: RealArray = momentum(y) / (16 * np.pi * b) * f.value.real
        return first_order

    def s_matrix(y: RealArray) -> ComplexArray:
        rough_s: ComplexArray = (
            1 + 2j * transition(wave, momentum(y), replace(rough, rtol=2e-2)).value
        )
        return rough_s

    determinant = Determinant(wave, rough, SMALLEST)
    b = energy(wave, k.ravel() ** 2)
    phases, certain = Phase(determinant, born, s_matrix).at(np.sqrt((b - 1) * (b + 1)), s.ravel())
    return phases.reshape(k.shape), certain.reshape(k.shape)


def phase_shift(wave: Wave, k: ArrayLike, settings: Settings) -> Estimate:
    """δ, continuous in k, for a wave that has only the states which scattering excites."""
    momenta = real_array("k", k, 0, MAX_K)
    scattered = transition(wave, momenta, settings.tighter(0.3))
    if not momenta.size:
        return Estimate(momenta, 0.0)
    w = 2j * scattered.value
    rough, certain = _rough_phase(wave, momenta, np.asarray(1 + w), settings)
    # ln(1 + w), keeping the digits of a small w.
    phase = np.angle(1 + w) / 2
    absorption = -np.log1p(2 * w.real + np.abs(w) ** 2) / 4
    value = phase + np.pi * np.round((np.nan_to_num(rough) - phase) / np.pi)
    inelastic = energy(wave, momenta**2) > Plane(wave).inelastic
    if np.any(inelastic):
        value = value + 1j * absorption * inelastic
    error = scattered.error / np.abs(1 + w) + 4e-16 * np.abs(value)
    found = judged(value, error + np.pi * ~certain, settings.rtol, scattered)
    doubt = ~certain & np.isfinite(error)
    reason = np.where(doubt, _BRANCH_IN_DOUBT, np.asarray(found.reason, dtype=object))
    return checked(Estimate(found.value, found.error, found.converged, reason), settings.rtol)


def inelasticity(wave: Wave, k: ArrayLike, settings: Settings) -> Estimate:
    """η = |S|."""
    found = transition(wave, real_array("k", k, 0, MAX_K), settings.tighter(0.3))
    eta = np.abs(1 + 2j * found.value)
    return checked(judged(eta, 2 * found.error + 4e-16, settings.rtol, found), settings.rtol)


def scattering_length(wave: Wave, c: ArrayLike | None, settings: Settings) -> Estimate:
    """a₀ of an s wave."""
    f = checked(evaluate(wave, Observable.partial_wave, 1j, settings, c=c), settings.rtol)
    return Estimate(-f.value.real / (16 * np.pi), f.error / (16 * np.pi), f.converged, f.reason)


def effective_range(wave: Wave, settings: Settings) -> Estimate:
    """r₀ of an s wave."""
    step = 0.012 * min(wave.landmarks.range / 2, *wave.landmarks.particles) ** 2
    k_squared: RealArray = step * OFFSETS.astype(float)
    b = energy(wave, k_squared)
    f = evaluate(wave, Observable.partial_wave, 1j * b, settings.tighter(1e-5))
    if np.any(f.value == 0):
        raise ValueError("there is no effective range without an interaction; use c other than 0")
    # k cot δ is analytic through threshold. Rounding b moves k² by a few units of 1e-16.
    inverse = 16 * np.pi * b / f.value
    cotangent = inverse.real - np.sqrt(np.maximum(-k_squared, 0))
    rounding = 2e-16 / np.sqrt(np.maximum(np.abs(k_squared), step))
    slope, error = derivative(
        Estimate(cotangent, np.abs(inverse / f.value) * f.error + rounding), step
    )
    return checked(
        judged(2 * slope.real, np.float64(2 * error), settings.rtol, f[0]), settings.rtol
    )
