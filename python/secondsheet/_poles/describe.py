"""From a zero of the determinant to a `Pole`."""

import math
from dataclasses import replace

import numpy as np

from .._arguments import MIN_RTOL
from .._evaluate import Observable, couplings, evaluate
from .determinant import Determinant
from .plane import is_mirrored, sheet_of
from .results import Kind, Pole
from .zeros import Zero, polish

_CIRCLE = np.exp(2j * np.pi * (np.arange(12) + 0.5) / 12)


def _residue(determinant: Determinant, zero: Zero, clearance: float) -> tuple[complex, float]:
    """The residue of f_l in κ, from a circle. The Born term has none and is left out."""
    plane, kappa = determinant.plane, zero.kappa
    room = min(
        clearance,
        plane.beta - abs(kappa.real),
        abs(kappa + plane.cut_start) if kappa.real > -plane.cut_start else kappa.imag,
        abs(kappa - 1j * plane.elastic_height)
        if kappa.imag < plane.elastic_height
        else abs(kappa.real),
        plane.cut_start * 2
        if not plane.asymmetry
        else abs(math.sqrt(1 - plane.asymmetry) - abs(kappa)),
    )
    if not plane.two_sheets or room < 1e3 * zero.error:
        return complex(math.nan, math.nan), math.nan
    offsets = 0.04 * room * _CIRCLE
    settings = replace(determinant.settings, keep_going=True)
    terms, noise = {}, 0.0
    for sheet, points, energies in plane.by_sheet(list(kappa + offsets)):
        found = evaluate(
            determinant.model,
            Observable.rescattering,
            energies,
            settings,
            l=determinant.l,
            sheet=sheet,
            c=couplings(determinant.model, None),
        )
        for point, value in zip(points, found.value, strict=True):
            terms[point] = (point - kappa) * (value.conjugate() if is_mirrored(point) else value)
        noise = np.maximum(noise, 0.04 * room * found.error.max())
    ordered = np.array([terms[point] for point in kappa + offsets])
    residue = complex(ordered.mean())
    return residue if kappa.imag else residue.real, float(
        abs(residue - ordered[::2].mean()) + noise
    )


def describe(determinant: Determinant, zero: Zero, clearance: float) -> Pole:
    """The pole at a zero that is `clearance` away from any other."""
    plane, rtol = determinant.plane, determinant.settings.rtol

    def position(zero: Zero) -> tuple[complex, float]:
        sqrt_t = plane.sqrt_t(zero.kappa)
        in_t = (2 * abs(zero.kappa) + zero.error) * zero.error
        return sqrt_t, in_t / max(2 * abs(sqrt_t), math.sqrt(in_t)) + 2e-16 * abs(sqrt_t)

    sqrt_t, error = position(zero)
    if error > rtol * abs(sqrt_t):
        reach = min(max(1e4 * zero.error, 1e-6), 0.5 * clearance)
        zero = polish(determinant, zero.kappa, reach, MIN_RTOL) or zero if reach else zero
        sqrt_t, error = position(zero)
    kappa, sheet = zero.kappa, sheet_of(zero.kappa)
    kind: Kind
    if sheet == 2:
        kind = "resonance" if kappa.imag else "virtual"
    else:
        kind = "complex" if kappa.imag else "tachyon" if sqrt_t.real else "bound"
    residue, residue_error = _residue(determinant, zero, clearance)
    # d√t/dκ = κ/√t, at the κ that belongs to the upper right quadrant.
    if is_mirrored(kappa):
        residue, kappa = residue.conjugate(), kappa.conjugate()
    slope = kappa / sqrt_t if sqrt_t else math.nan
    residue *= slope
    residue_error = abs(slope) * residue_error + abs(residue) * (
        zero.error / max(abs(kappa), zero.error) + error / max(abs(sqrt_t), error)
    )
    converged = bool(error <= rtol * abs(sqrt_t))
    return Pole(sqrt_t, float(error), sheet, determinant.l, kind, residue, residue_error, converged)
