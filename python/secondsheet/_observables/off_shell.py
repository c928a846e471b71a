"""Amplitudes as functions of the relative momentum."""

from __future__ import annotations

import cmath
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arguments import (
    ComplexArray,
    RealArray,
    broadcast_shape,
    complex_array,
    complex_number,
    integer,
    one_of,
    real_array,
)
from .._base.derivative import OFFSETS, derivative
from .._base.errors import InaccessibleError
from .._base.estimate import Estimate
from .._base.progress import activity
from .._equation.evaluate import (
    Observable,
    Shortcuts,
    checked,
    evaluate,
    judged,
    sizes_of_components,
)
from .._equation.options import MAX_COUNT, MAX_SQRT_T, Settings
from .._equation.system import System
from .._equation.wave import Wave
from .._poles.identity import identify, warn_of_other_state
from .._poles.results import Pole

MAX_X = 1e12
_FEW = 8
"""Up to this many values of X, each has its own solve."""
_MOST = 50_000
"""One solve serves no more points than this, which bounds its memory."""


def _without_repeats(array: NDArray[Any]) -> NDArray[Any]:
    """Undo a meshgrid, so that one solve serves a whole line of it."""
    for axis in range(array.ndim if array.size else 0):
        first = array.take([0], axis)
        if np.all(array == first):
            array = first
    return array


def _canonical_factor(
    wave: Wave, sqrt_t: complex, state: int, sheet: int, settings: Settings
) -> tuple[complex, float]:
    """The factor that takes Ψ from ∫ Ψ G₀ Ψ = 1 to a residue of T, and its relative error.

    Near a pole T = Ψ Ψ/(1 - cλ), and P² = 4t, so the factor is √(4μ/μ') with μ = 1/λ.
    """
    t = complex((sqrt_t**2).real, 2 * sqrt_t.real * sqrt_t.imag + 0.0)
    plane = wave.plane()
    singular = 2 in np.ravel(sheet) or plane.spacelike_cut or plane.singular_within
    to_zero = abs(t) if singular else np.inf
    bare = (mass / 2 for mass in wave.landmarks.bare_masses)
    gaps = [abs(own**2 + t) for own in (plane.threshold, *plane.pair_thresholds, *bare)]
    step = 0.02 * min(*gaps, 1 + abs(t), to_zero)
    if step < 1e-14:
        raise InaccessibleError(f"Ψ has no norm at the branch point t = {t.real:g}; move off it")
    fine = replace(settings.tighter(wave.slope_margin), contour=None, keep_going=False)
    energies = np.sqrt(t + step * OFFSETS)
    found = evaluate(
        wave,
        Observable.inverse_eigenvalues,
        energies,
        fine,
        sheet=sheet,
        count=min(state + 2, MAX_COUNT),
        shortcuts=Shortcuts(floor=wave.continuum or -np.inf),
    )
    centre = found.value[4, state]
    if wave.continuum and wave.rank(1 / found.value)[:, state].min() < wave.continuum:
        raise InaccessibleError(
            "this state lies in or next to the continuum that vertices without a form factor "
            "give; give the exchanges a cutoff"
        )
    line = found[np.arange(9), np.abs(found.value - centre).argmin(axis=1)]
    slope, slope_error = derivative(line, step)
    square = 4 * centre / slope
    error = slope_error / abs(slope) + line.error[4] / abs(centre)
    # Rounding must not choose the side of the root's cut.
    return cmath.sqrt(square if abs(square.imag) > error * abs(square) else square.real), error / 2


@dataclass(frozen=True)
class OffShellFunction:
    """A solution at one energy, as a function of X = q²/m² and Z, the cosine between q and P.

    Call it with X and Z, which broadcast. X may be complex, and Z is from -1 to 1. It returns an
    `Estimate`. Below threshold one solve serves many X ≥ 0; any other X has its own contour.
    With spin or several channels it has a last axis for the `components`. For mesons and three
    bosons X must be real, and for mesons it is in GeV².
    """

    __module__ = "secondsheet"

    model: System
    sqrt_t: complex
    l: int
    sheet: Any
    _observable: str = field(repr=False)
    _settings: Settings = field(repr=False)
    _c: float = field(default=0.0, repr=False)
    _state: int = field(default=0, repr=False)
    _factor: tuple[complex, float] = field(default=(1.0, 0.0), repr=False)
    _time_parity: int | None = field(default=None, repr=False)
    wave: str | None = None
    _direction: int = field(default=0, repr=False)

    def _wave(self) -> Wave:
        own = self.model._wave(**self.model._labels_of(self))
        return replace(own, time_parity=self._time_parity, direction=self._direction)

    @property
    def components(self) -> tuple[str, ...]:
        """The Dirac structures or the channels along the last axis of the values, if any."""
        return self._wave().components

    def _evaluate(self, wave: Wave, **where: Any) -> Estimate:
        settings = replace(self._settings, rtol=0.7 * self._settings.rtol)
        observable, count = getattr(Observable, self._observable), self._state + 1
        return evaluate(
            wave,
            observable,
            self.sqrt_t,
            settings,
            sheet=self.sheet,
            count=count,
            c=self._c,
            **where,
        )

    def _together(self, wave: Wave, radius: ComplexArray, cosines: RealArray) -> Estimate | None:
        """The values from one solve, and from their own where that misses; None if it cannot be."""
        settings = self._settings
        if radius.imag.any() or settings.direct or settings.contour or not cosines.size:
            return None
        radii, angles = (own.ravel() for own in np.broadcast_arrays(radius.real, cosines))
        order = np.argsort(radii)
        parts = []
        for own in np.array_split(order, 1 + order.size // _MOST):
            try:
                found = self._evaluate(
                    wave, radius=radii[own[-1]], angle=angles[own], radii=radii[own]
                )
            except InaccessibleError:
                return None
            if np.isnan(found.error).any():
                return None
            parts.append(found)
        back = np.argsort(order)
        value, error, converged = (
            np.concatenate([getattr(part, name) for part in parts])[back]
            for name in ("value", "error", "converged")
        )
        missed = ~converged.reshape(order.size, -1).all(axis=1)
        if missed.sum() > radius.size:
            return None
        if missed.any():
            found = self._evaluate(wave, radius=radii[missed], angle=angles[missed])
            better = found.error < error[missed]
            value[missed] = np.where(better, found.value, value[missed])
            error[missed] = np.where(better, found.error, error[missed])
        shape = np.broadcast_shapes(radius.shape, cosines.shape) + value.shape[1:]
        return Estimate(value.reshape(shape), error.reshape(shape))

    @activity("solving")
    def __call__(self, X: ArrayLike, Z: ArrayLike) -> Estimate:
        """The values at X and Z.

        Parameters
        ----------
        X
            The squared relative momentum q²/m².
        Z
            The cosine between q and P.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> psi = Model(beta=4).bethe_salpeter_amplitude(0.8j)
        >>> print(f"{psi(1, 0.5):.4f}")
        21.5463
        """
        squares, cosines = complex_array("X", X, MAX_X), real_array("Z", Z, -1, 1)
        shape = broadcast_shape(X=squares, Z=cosines)
        rtol = self._settings.rtol
        # At a negative X, take the root that the on-shell momentum has at t + i0.
        radius = np.sqrt(
            squares.real
            + 1j * np.where((squares.imag == 0) & (squares.real < 0), -1e-200, squares.imag)
        )
        wave = self._wave()
        radius, cosines = _without_repeats(radius), _without_repeats(cosines)
        found = self._together(wave, radius, cosines) if radius.size > _FEW else None
        if found is None:
            found = self._evaluate(wave, radius=radius, angle=cosines)
        factor, factor_error = self._factor
        value = np.broadcast_to(factor * found.value, shape + found.shape[len(shape) :]).copy()
        error = abs(factor) * found.error + factor_error * np.abs(value)
        sizes = sizes_of_components(value) if wave.components else None
        return checked(judged(value, error, rtol, found, sizes), rtol)


def _place(wave: Wave, sqrt_t: object, sheet: Any) -> tuple[complex, Any]:
    one_of("sheet", wave.core_on(sheet)[1], (1, 2))
    return complex_number("sqrt_t", sqrt_t, MAX_SQRT_T), sheet


def driven(
    system: System, observable: str, wave: Wave, sqrt_t: object, sheet: object, settings: Settings
) -> OffShellFunction:
    """The solution of an inhomogeneous equation."""
    energy, sheet = _place(wave, sqrt_t, sheet)
    return OffShellFunction(system, energy, wave.l, sheet, observable, settings, _c=wave.coupling)


def eigenfunction(
    system: System,
    wave: Wave,
    sqrt_t: object,
    state: object,
    sheet: Any,
    settings: Settings,
) -> OffShellFunction:
    """Ψ of eigenvalue number `state`, with the canonical norm."""
    energy, sheet = _place(wave, sqrt_t, sheet)
    state = wave.checked_count("state", integer("state", state, 0, MAX_COUNT - 1) + 1) - 1
    if not state:
        warn_of_other_state(wave, energy, sheet, settings)
    return _normalised(system, wave, energy, state, sheet, settings)


def amplitude_of(
    system: System, waves: list[Wave], pole: Pole, settings: Settings
) -> OffShellFunction:
    """Ψ of a pole that one of the `waves` has, with the canonical norm."""
    wave, state = identify(waves, pole, settings)
    return _normalised(system, wave, pole.sqrt_t, state, pole.sheet, settings)


@activity("normalising")
def _normalised(
    system: System,
    wave: Wave,
    sqrt_t: complex,
    state: int,
    sheet: int,
    settings: Settings,
) -> OffShellFunction:
    factor = (
        (1.0, 0.0)
        if wave.is_normalised
        else _canonical_factor(wave, sqrt_t, state, sheet, settings)
    )
    return OffShellFunction(
        system,
        sqrt_t,
        wave.l,
        sheet,
        "eigenfunction",
        settings,
        0.0,
        state,
        factor,
        wave.time_parity,
        wave.name,
        wave.direction,
    )
