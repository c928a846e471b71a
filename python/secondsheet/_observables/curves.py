"""Eigenvalues that keep their identity along a line in √t."""

from dataclasses import replace

import numpy as np

from .._base.arguments import ComplexArray, complex_array, integer
from .._base.errors import InaccessibleError
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, Shortcuts, checked, evaluate, judged
from .._equation.options import MAX_SQRT_T, Settings
from .._equation.wave import Wave

_MAX_HALVINGS = 14
_LEAST_RANK = 0.2
"""Over |λ|. Countless eigenvalues near 0 come before one whose real part is not positive."""


class _Tracker:
    """Continues each 1/λ on its own, by extrapolation, halving the step where that is in doubt."""

    def __init__(
        self, wave: Wave, sheet: object, settings: Settings, count: int, most: int
    ) -> None:
        self._wave, self._sheet, self._settings = wave, sheet, settings
        self._size, self._most = count + 2, most
        self._floor = wave.continuum or -np.inf

    def spectrum(self, sqrt_t: complex, values: ComplexArray, rtol: float) -> Estimate:
        """Enough eigenvalues that the last comes well after all the inverse ones in `values`."""
        sizes = 1 / np.abs(values)
        ranks = 0.83 * np.maximum(self._wave.rank(1 / values), _LEAST_RANK * sizes)
        least = max(ranks.min(initial=np.inf), 1.01 * self._floor)
        settings = replace(self._settings, rtol=rtol, keep_going=False)
        while True:
            found = evaluate(
                self._wave,
                Observable.inverse_eigenvalues,
                sqrt_t,
                settings,
                sheet=self._sheet,
                count=self._size,
                shortcuts=Shortcuts(floor=self._floor),
            )
            if self._wave.rank(1 / found.value)[-1] < least or self._size == self._most:
                return found
            self._size = min(self._size + 2, self._most)

    def advance(
        self,
        start: complex,
        end: complex,
        values: ComplexArray,
        slopes: ComplexArray,
        depth: int = 0,
    ) -> tuple[ComplexArray, ComplexArray]:
        """The values and slopes at `end`."""
        if start == end:
            return values, slopes
        guess = values + slopes * (end - start)
        found = self.spectrum(end, guess, 1e-6).value
        distances = np.abs(guess[:, np.newaxis] - found)
        nearest, second = np.sort(distances, axis=1)[:, :2].T
        clear = (nearest < 0.2 * second) & (nearest < 0.1 * np.abs(values))
        if depth < _MAX_HALVINGS and not np.all(clear | (second < 1e-5 * np.abs(values))):
            middle = (start + end) / 2
            halfway = self.advance(start, middle, values, slopes, depth + 1)
            return self.advance(middle, end, *halfway, depth + 1)
        new = found[_assign(distances)]
        if np.any(self._wave.rank(1 / new) < _LEAST_RANK / np.abs(new)):
            raise InaccessibleError(
                f"near sqrt_t = {end:.4g} the real part of an eigenvalue falls towards 0, where "
                "its curve is lost among the small ones; keep the line away from there, or use "
                "inverse_eigenvalues"
            )
        return new, (new - values) / (end - start)


def _assign(distances: np.typing.NDArray[np.float64]) -> np.typing.NDArray[np.intp]:
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment(distances)[1]


def _nearest(
    wave: Wave, tracker: _Tracker, point: complex, row: Estimate, sheet: object, settings: Settings
) -> Estimate:
    """The wave's own eigenvalues, for those of the stand-in that was tracked."""
    rough = tracker.spectrum(point, row.value, settings.rtol).value
    numbers = _assign(np.abs(row.value[:, np.newaxis] - rough))
    observable, own = Observable.inverse_eigenvalues, replace(settings, keep_going=False)
    found = evaluate(wave, observable, point, own, sheet=sheet, count=int(numbers.max()) + 1)
    chosen: Estimate = found[numbers]
    return chosen


def eigenvalue_curves(
    wave: Wave, sqrt_t: object, count: int, sheet: object, settings: Settings, most: int
) -> Estimate:
    """1/λ as [point][curve], for the first `count` at the first point. The solver has `most`."""
    line = complex_array("sqrt_t", sqrt_t, MAX_SQRT_T)
    if line.ndim != 1:
        raise ValueError(f"sqrt_t must be a list of points, not of shape {line.shape}")
    count = integer("count", count, 1, most - 2)
    tracker = _Tracker(wave.stand_in(), sheet, settings, count, most)
    rows: list[Estimate] = []
    slopes = np.zeros(count, complex)
    for i, point in enumerate(line):
        if i == 0:
            rows.append(tracker.spectrum(point, slopes[:0], settings.rtol)[:count])
            continue
        values, slopes = tracker.advance(line[i - 1], point, rows[-1].value, slopes)
        found = tracker.spectrum(point, values, settings.rtol)
        rows.append(found[_assign(np.abs(values[:, np.newaxis] - found.value))])
    if wave.stand_in() is not wave:
        rows = [
            _nearest(wave, tracker, *own, sheet, settings) for own in zip(line, rows, strict=True)
        ]
    value = np.array([row.value for row in rows], complex).reshape(-1, count)
    error = np.array([row.error for row in rows], float).reshape(-1, count)
    if wave.continuum and np.any(wave.rank(np.reciprocal(value)) < wave.continuum):
        raise InaccessibleError(
            "a curve lies in the continuum that vertices without a form factor give; give the "
            "exchanges a cutoff, or lower count"
        )
    return checked(judged(value, error, settings.rtol, Estimate(value, error)), settings.rtol)
