"""Eigenvalues that keep their identity along a line in √t."""

from dataclasses import replace

import numpy as np

from ._arguments import ComplexArray
from ._description import Description
from ._estimate import Estimate
from ._evaluate import Observable, evaluate, judged
from ._options import MAX_COUNT, Settings

_MAX_HALVINGS = 14


class _Tracker:
    """Continues each 1/λ on its own, by extrapolation, halving the step where that is in doubt."""

    def __init__(
        self, model: Description, l: object, sheet: object, settings: Settings, count: int
    ) -> None:
        self._model, self._l, self._sheet, self._settings = model, l, sheet, settings
        self._size = min(count + 2, MAX_COUNT)

    def spectrum(self, sqrt_t: complex, beyond: float, rtol: float) -> Estimate:
        """Enough eigenvalues that the last lies past the modulus `beyond`."""
        settings = replace(self._settings, rtol=rtol, keep_going=False)
        while True:
            found = evaluate(
                self._model,
                Observable.inverse_eigenvalues,
                sqrt_t,
                settings,
                l=self._l,
                sheet=self._sheet,
                count=self._size,
            )
            if abs(found.value[-1]) > beyond or self._size == MAX_COUNT:
                return found
            self._size = min(self._size + 2, MAX_COUNT)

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
        found = self.spectrum(end, 1.2 * np.abs(guess).max(), 1e-6).value
        distances = np.abs(guess[:, np.newaxis] - found)
        nearest, second = np.sort(distances, axis=1)[:, :2].T
        clear = (nearest < 0.2 * second) & (nearest < 0.1 * np.abs(values))
        if depth < _MAX_HALVINGS and not np.all(clear | (second < 1e-5 * np.abs(values))):
            middle = (start + end) / 2
            halfway = self.advance(start, middle, values, slopes, depth + 1)
            return self.advance(middle, end, *halfway, depth + 1)
        new = found[_assign(distances)]
        return new, (new - values) / (end - start)


def _assign(distances: np.typing.NDArray[np.float64]) -> np.typing.NDArray[np.intp]:
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment(distances)[1]


def eigenvalue_curves(
    model: Description, line: ComplexArray, count: int, l: object, sheet: object, settings: Settings
) -> Estimate:
    """1/λ as [point][curve], for the curves that are the first `count` at the first point."""
    tracker = _Tracker(model, l, sheet, settings, count)
    rows: list[Estimate] = []
    slopes = np.zeros(count, complex)
    for i, point in enumerate(line):
        if i == 0:
            rows.append(tracker.spectrum(point, 0, settings.rtol)[:count])
            continue
        values, slopes = tracker.advance(line[i - 1], point, rows[-1].value, slopes)
        found = tracker.spectrum(point, np.abs(values).max(), settings.rtol)
        rows.append(found[_assign(np.abs(values[:, np.newaxis] - found.value))])
    value = np.array([row.value for row in rows], complex).reshape(-1, count)
    error = np.array([row.error for row in rows], float).reshape(-1, count)
    return judged(value, error, settings.rtol, Estimate(value, error))
