"""An eigenvalue's curve past where it was solved, from rational fits in M²."""

import warnings
from collections.abc import Callable

import numpy as np

from .._base.arguments import RealArray
from .._base.errors import AccuracyWarning, InaccessibleError
from .._base.estimate import EXTRAPOLATED, Estimate
from .._pade.schlessinger import Schlessinger

_SAMPLES, _FITS = 14, 40
_REASON = (
    f"{EXTRAPOLATED} from real masses below the poles; the error is only the spread of the fits"
)


def _consensus(values: RealArray) -> Estimate:
    """The median along the first axis, and the distance within which two thirds lie."""
    middle = np.median(values, axis=0)
    return Estimate(middle, np.quantile(np.abs(values - middle), 2 / 3, axis=0), False, _REASON)


class Extrapolation:
    """`inverse` gives 1/λ at an array of masses, and is sampled from `low` to `high`."""

    def __init__(self, inverse: Callable[[RealArray], Estimate], low: float, high: float) -> None:
        squares = low**2 + (high**2 - low**2) * np.sin(np.linspace(0.1, np.pi / 2, _SAMPLES))
        found = inverse(np.sqrt(squares))
        # Only the part of the curve since it last met another eigenvalue is smooth.
        real = np.cumprod((np.abs(found.value.imag) <= found.error)[::-1])[::-1] > 0
        if real.sum() < 8:
            raise InaccessibleError(
                f"this eigenvalue is one of a complex pair below M = {high:.4g}, and has no real "
                "curve to extrapolate; choose another state"
            )
        squares, values = squares[real], found.value.real[real]
        self._start = squares[max(int(np.argmax(np.r_[values, 0] < 1)) - 1, 0)] * (values[0] >= 1)
        self._end = (2 * high - low) ** 2
        random = np.random.default_rng(0)
        subsets = (random.choice(len(squares), 4 + k % 4, replace=False) for k in range(_FITS))
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
            self._fits = [Schlessinger(squares[own], values[own] - 1) for own in subsets]

    def eigenvalue(self, mass: RealArray) -> Estimate:
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
            return _consensus(np.array([1 / (1 + fit(mass**2).real) for fit in self._fits]))

    def mass(self) -> Estimate:
        masses = []
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
            for roots in (fit.roots() for fit in self._fits):
                real = roots.real[np.abs(roots.imag) < 1e-9]
                if (inside := real[(real >= self._start) & (real < self._end)]).size:
                    masses.append(np.sqrt(inside.min()))
        if len(masses) < 2 * _FITS / 3:
            raise InaccessibleError(
                f"the extrapolated eigenvalue does not reach 1 below M = {np.sqrt(self._end):.4g}"
            )
        return _consensus(np.array(masses))
