"""Amplitudes as functions of the relative momentum."""

import cmath
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import broadcast_shape, complex_array, real_array
from ._derivative import OFFSETS, derivative
from ._description import Description
from ._errors import InaccessibleError
from ._estimate import Estimate
from ._evaluate import Observable, checked, evaluate, judged
from ._options import Settings
from ._poles.plane import Plane

MAX_X = 1e12


def _without_repeats(array: NDArray[Any]) -> NDArray[Any]:
    """Undo a meshgrid, so that one solve serves a whole line of it."""
    for axis in range(array.ndim if array.size else 0):
        first = array.take([0], axis)
        if np.all(array == first):
            array = first
    return array


def canonical_factor(
    model: Description,
    sqrt_t: complex,
    state: int,
    l: int,
    sheet: int,
    time_parity: int | None,
    settings: Settings,
) -> tuple[complex, float]:
    """The factor that takes Ψ from ∫ Ψ G₀ Ψ = 1 to a residue of T, and its relative error.

    Near a pole T = Ψ Ψ/(1 - cλ), and P² = 4t, so the factor is √(4μ/μ') with μ = 1/λ.
    """
    t = complex((sqrt_t**2).real, 2 * sqrt_t.real * sqrt_t.imag + 0.0)
    threshold = Plane(model, time_parity).threshold
    step = 0.02 * min(abs(threshold**2 + t), abs(t) if sheet == 2 else np.inf)
    if step < 1e-14:
        raise InaccessibleError(f"Ψ has no norm at the branch point t = {t.real:g}; move off it")
    fine = replace(settings.tighter(1e-4), contour=None, keep_going=False)
    energies = np.sqrt(t + step * OFFSETS)
    found = evaluate(
        model,
        Observable.inverse_eigenvalues,
        energies,
        fine,
        l=l,
        sheet=sheet,
        count=state + 2,
        time_parity=time_parity,
    )
    centre = found.value[4, state]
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
    `Estimate`. Each X is a solve of its own, on a contour that suits it.
    """

    __module__ = "secondsheet"

    model: Description
    sqrt_t: complex
    l: int
    sheet: int
    _observable: str = field(repr=False)
    _settings: Settings = field(repr=False)
    _c: float = field(default=0.0, repr=False)
    _state: int = field(default=0, repr=False)
    _factor: tuple[complex, float] = field(default=(1.0, 0.0), repr=False)
    _time_parity: int | None = field(default=None, repr=False)

    def __call__(self, X: ArrayLike, Z: ArrayLike) -> Estimate:
        """The values at X and Z."""
        squares, cosines = complex_array("X", X, MAX_X), real_array("Z", Z, -1, 1)
        shape = broadcast_shape(X=squares, Z=cosines)
        rtol = self._settings.rtol
        # At a negative X, take the root that the on-shell momentum has at t + i0.
        radius = np.sqrt(
            squares.real
            + 1j * np.where((squares.imag == 0) & (squares.real < 0), -1e-200, squares.imag)
        )
        found = evaluate(
            self.model,
            getattr(Observable, self._observable),
            self.sqrt_t,
            replace(self._settings, rtol=0.7 * rtol),
            l=self.l,
            sheet=self.sheet,
            count=self._state + 1,
            c=np.array(self._c),
            radius=_without_repeats(radius),
            angle=_without_repeats(cosines),
            time_parity=self._time_parity,
        )
        factor, factor_error = self._factor
        value = np.broadcast_to(factor * found.value, shape).copy()
        error = abs(factor) * found.error + factor_error * np.abs(value)
        return checked(judged(value, error, rtol, found), rtol)
