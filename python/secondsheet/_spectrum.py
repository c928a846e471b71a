"""All the eigenvalues that are large enough to matter for the poles."""

from dataclasses import replace

import numpy as np

from ._arguments import ComplexArray
from ._description import Description
from ._estimate import Estimate
from ._evaluate import Observable, couplings, evaluate
from ._options import MAX_COUNT, Settings


class TooStrong(ValueError):
    """More states take part than the solver follows."""


class Spectrum:
    """The eigenvalues z = cλ of one partial wave. There is a pole where one of them is 1."""

    def __init__(
        self,
        model: Description,
        l: int,
        time_parity: int | None,
        settings: Settings,
        smallest: float,
    ) -> None:
        self._model, self._l, self._time_parity, self._settings = model, l, time_parity, settings
        self._c = float(couplings(model, None))
        self._smallest = smallest
        self._counts = {1: 2, 2: 2}

    def at(self, sqrt_t: ComplexArray, sheet: int, rtol: float) -> list[Estimate]:
        """At each energy, every z down to the modulus `smallest`; NaN where out of reach."""
        count = self._counts[sheet]
        found = evaluate(
            self._model,
            Observable.inverse_eigenvalues,
            sqrt_t,
            replace(self._settings, rtol=rtol, keep_going=True),
            l=self._l,
            sheet=sheet,
            count=count,
            time_parity=self._time_parity,
        )
        with np.errstate(all="ignore"):
            z = self._c / found.value
            error = np.abs(z) * found.error / np.abs(found.value)
        rows = [Estimate(z[i], error[i], reason=found.reason[i]) for i in range(len(z))]
        short = np.flatnonzero(np.abs(z[:, -1]) > self._smallest)
        if short.size:
            if count == MAX_COUNT:
                raise TooStrong(
                    f"c is so strong that more than {MAX_COUNT} states take part; use a weaker one"
                )
            self._counts[sheet] = min(MAX_COUNT, count + 1 + count // 2)
            try:
                for i, row in zip(short, self.at(sqrt_t[short], sheet, rtol), strict=True):
                    rows[i] = row
            except TooStrong:
                self._counts[sheet] = count
                raise
            if 2 * short.size < len(z):
                self._counts[sheet] = count
        return rows

    def state_at(self, sqrt_t: complex, sheet: int, tolerance: float) -> int | None:
        """The number of the eigenvalue that is 1 within `tolerance`, if there is one."""
        (found,) = self.at(np.array([sqrt_t]), sheet, 1e-6)
        misses = np.abs(found.value - 1)
        state = int(misses.argmin())
        return state if misses[state] <= tolerance + found.error[state] < 0.5 else None
