"""From a zero of the determinant to a `Pole`."""

import cmath
import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.arguments import MIN_RTOL, ComplexArray
from .._equation.evaluate import DIAGONAL, Observable, evaluate, own_entry
from .._equation.plane import Plane, is_mirrored
from .._equation.wave import Wave
from .determinant import Determinant
from .identity import norm_sign
from .results import Kind, Pole
from .zeros import Zero, polish

_RADIUS = 0.04
"""Of the circle round a pole, over the distance to any other singularity."""


def _circle(rtol: float) -> ComplexArray:
    """So many points that every other one still gives about the tolerance."""
    count = 12 if rtol < 1e-6 else 8
    points: ComplexArray = np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)
    return points


class _NoResidue(Exception):
    """Why f_l cannot be integrated around a pole."""


def _room(plane: Plane, kappa: complex, spinors: bool) -> float:
    """How far f_l without its Born term is analytic around κ, other poles apart."""
    above = kappa.imag >= plane.elastic_height
    distances = [
        abs(kappa + plane.cut_start) if kappa.real > -plane.cut_start else kappa.imag,
        abs(kappa.real) if above else abs(kappa - 1j * plane.elastic_height),
        2 * plane.cut_start,
        plane.width,
        plane.room_at(kappa),
    ]
    t = kappa * kappa - 1
    if spinors:
        if t.real >= 0 and not t.imag:
            raise _NoResidue("the spinors in f have a cut along t > 0")
        distances.append(abs(kappa.imag) if abs(kappa.real) > 1 else abs(t) / 3)
    if plane.asymmetry:
        distances.append(abs(t) / 3)
        if kappa.real < 0 and plane.arc_tip is not None:
            distances.append(abs(abs(t) - plane.asymmetry) / 3)
    # |Im p|, with p² = -κ²(1 + a²/t).
    depth = abs((kappa * cmath.sqrt(1 + plane.asymmetry**2 / (t or 1))).real)
    if depth >= plane.beta:
        raise _NoResidue("the pole lies on or past the cut of two exchanges, |Im p| > beta")
    return min(*distances, plane.beta - depth, abs(plane.form_factor - depth))


def _on_circle(
    determinant: Determinant, wave: Wave, centre: complex, radius: float
) -> tuple[ComplexArray, Any]:
    """f_l without its Born term, which has no pole, along a last axis, and the largest errors."""
    points = list(centre + radius * _circle(determinant.settings.rtol))
    half = len(points) // 2
    # On a small circle f_l is only as certain as the pole's distance. Asking for more is slow if
    # the masses are very unlike.
    share = 1.0 if determinant.plane.asymmetry > 0.5 else 0.2 if determinant.is_slow else 1e-2
    rtol = determinant.settings.rtol
    rtol = max(rtol, min(share * rtol * abs(centre) / radius, 1e-5))
    settings = replace(determinant.settings, rtol=rtol, keep_going=True)
    if paired := not centre.imag and determinant.plane.is_symmetric_at(centre.real):
        points[half:] = [point.conjugate() for point in points[half - 1 :: -1]]
    values, noise = {}, np.zeros(())
    for sheet, own, energies in determinant.plane.by_sheet(points[:half] if paired else points):
        found = evaluate(
            wave,
            Observable.rescattering,
            energies,
            settings,
            sheet=sheet,
            matrix=wave.is_matrix,
            shortcuts=(DIAGONAL if wave.is_matrix else own_entry(wave))._replace(regular=True),
        )
        if not np.isfinite(found.error).all():
            raise _NoResidue(f"f_l is out of reach: {max(found.reason.flat, key=len)}")
        for point, value in zip(own, found.value, strict=True):
            values[point] = value.conjugate() if is_mirrored(point) else value
            if paired:
                values[point.conjugate()] = values[point].conjugate()
        noise = np.maximum(noise, found.error.max(axis=0))
    return np.stack([values[point] for point in points], axis=-1), noise


def _residue(determinant: Determinant, wave: Wave, zero: Zero, clearance: float) -> tuple[Any, Any]:
    """The residue of f_l in κ and its error, from a circle that holds no other pole."""
    if wave.no_residue:
        raise _NoResidue(wave.no_residue)
    if wave.landmarks.crossed and determinant.plane.asymmetry:
        raise _NoResidue("the cuts of a crossed exchange between unequal masses are not mapped")
    if not wave.scatters:
        return 0j, 0.0
    if not determinant.plane.two_sheets:
        raise _NoResidue("there is no f_l for beta = 0, or without real propagator poles")
    circle = _circle(determinant.settings.rtol)
    radius = _RADIUS * min(clearance, _room(determinant.plane, zero.kappa, wave.has_spinors))
    while radius > 10 * zero.error:
        values, noise = _on_circle(determinant, wave, zero.kappa, radius)
        terms = radius * circle * values
        residue = terms.mean(axis=-1)
        size = np.abs(residue)
        # Around a lone simple pole, the next moment vanishes.
        stray = np.abs(np.mean(terms * circle, axis=-1))
        error = radius * noise + size * 4e-16 / (radius * max(abs(zero.kappa), radius))
        if np.all(stray <= 3 * error + size.max() * (1e-7 + 3 * zero.error / radius)):
            error = error + np.abs(residue - terms[..., ::2].mean(axis=-1))
            return residue if zero.kappa.imag else residue.real, error
        radius /= 8
    raise _NoResidue("the pole is too near a branch point or another pole")


def _residues(determinant: Determinant, zero: Zero, clearance: float) -> tuple[Any, Any, str]:
    """The residue, its error, and why any of it is NaN."""
    wave, reason = determinant.wave, ""
    residue = np.full(wave.residue_shape, complex(math.nan, math.nan))
    error = np.full(wave.residue_shape, math.nan)
    for part, block in wave.residue_parts():
        try:
            residue[block], error[block] = _residue(determinant, part, zero, clearance)
            break
        except _NoResidue as problem:
            reason = reason or str(problem)
    return (residue, error, reason) if residue.ndim else (residue.item(), error.item(), reason)


def describe(determinant: Determinant, zero: Zero, clearance: float) -> Pole:
    """The pole at a zero that is `clearance` away from any other."""
    wave, plane, rtol = determinant.wave, determinant.plane, determinant.settings.rtol

    def position(zero: Zero) -> tuple[complex, float]:
        sqrt_t = plane.sqrt_t(zero.kappa)
        in_t = plane.error_of_t(zero.kappa, zero.error)
        return sqrt_t, in_t / max(2 * abs(sqrt_t), math.sqrt(in_t)) + 2e-16 * abs(sqrt_t)

    sqrt_t, error = position(zero)
    known_sign = zero.norm_sign
    if error > rtol * abs(sqrt_t):
        to_cut = abs(zero.kappa + plane.cut_start)
        reach = min(max(1e4 * zero.error, 1e-6), 0.5 * clearance, 0.5 * to_cut)
        zero = polish(determinant, zero.kappa, reach, MIN_RTOL) or zero if reach else zero
        sqrt_t, error = position(zero)
    kappa = zero.kappa
    if not kappa.imag and abs(sqrt_t) <= error:
        # A massless state, which rounding must not make a tachyon.
        sqrt_t, error = 0j, error + abs(sqrt_t)
    if kappa.imag and abs(kappa.real) <= zero.error:
        # The width is lost in the error. Only a negative norm puts such a pole on the first sheet.
        side = 1 if norm_sign(determinant, 1j * kappa.imag, clearance) == -1 else -1
        kappa = complex(math.copysign(kappa.real, side), kappa.imag)
    sheet = plane.sheet_at(kappa)
    kind: Kind
    if 2 in np.ravel(sheet):
        kind = "resonance" if kappa.imag else "virtual"
    else:
        kind = "complex" if kappa.imag else "tachyon" if sqrt_t.real else "bound"
    if kind == "bound" and sqrt_t.imag > plane.elastic_threshold:
        kind = "embedded"
    sign = 0 if kind == "complex" else None
    if kind in ("bound", "embedded"):
        sign = known_sign or norm_sign(determinant, kappa, clearance)
    residue, residue_error, reason = _residues(determinant, zero, clearance)
    if not sqrt_t:
        reason = reason or "the pole is at t = 0, where it is a double pole in sqrt_t"
    # d√t/dκ = κ/√t, at the κ that belongs to the upper right quadrant.
    if is_mirrored(kappa):
        residue, kappa = residue.conjugate(), kappa.conjugate()
    slope = kappa / sqrt_t if sqrt_t else math.nan
    residue = residue * slope
    residue_error = abs(slope) * residue_error + abs(residue) * (
        zero.error / max(abs(kappa), zero.error) + error / max(abs(sqrt_t), error)
    )
    converged = bool(error <= rtol * abs(sqrt_t))
    pole = Pole(
        sqrt_t,
        float(error),
        sheet,
        wave.l,
        kind,
        residue,
        residue_error if wave.is_matrix else float(residue_error),
        converged,
        reason,
        wave.time_parity if wave.scatters else -1,
        sign,
        wave.name,
        _threshold=plane.elastic_threshold,
    )
    reported: Pole = wave.reported(wave.refined(pole, determinant.settings))
    return reported
