"""All the eigenvalues that are large enough to matter for the poles."""

from dataclasses import replace

import numpy as np

from ._arguments import ComplexArray
from ._description import Description
from ._estimate import Estimate
from ._evaluate import Observable, couplings, evaluate
from ._options import MAX_COUNT, Settings


class Spectrum:
    """The eigenvalues z = cλ of one partial wave. There is a pole where one of them is 1."""

    def __init__(self, model: Description, l: int, settings: Settings, smallest: float) -> None:
        self.model, self.l, self.settings = model, l, settings
        self._c = float(couplings(model, None))
        self._smallest = smallest
        self._counts = {1: 2, 2: 2}

    def at(self, sqrt_t: ComplexArray, sheet: int, rtol: float) -> list[Estimate]:
        """At each energy, every z down to the modulus `smallest`; NaN where out of reach."""
        settings = replace(self.settings, rtol=rtol, keep_going=True)
        count = self._counts[sheet]
        found = evaluate(
            self.model,
            Observable.inverse_eigenvalues,
            sqrt_t,
            settings,
            l=self.l,
            sheet=sheet,
            count=count,
        )
        with np.errstate(all="ignore"):
            z = self._c / found.value
            error = np.abs(z) * found.error / np.abs(found.value)
        rows = [Estimate(z[i], error[i], reason=found.reason[i]) for i in range(len(z))]
        short = np.flatnonzero(np.abs(z[:, -1]) > self._smallest)
        if short.size:
            if count == MAX_COUNT:
                raise ValueError(
                    f"c is so strong that more than {MAX_COUNT} states take part; use a weaker one"
                )
            self._counts[sheet] = min(MAX_COUNT, count + 1 + count // 2)
            for i, row in zip(short, self.at(sqrt_t[short], sheet, rtol), strict=True):
                rows[i] = row
            if 2 * short.size < len(z):
                self._counts[sheet] = count
        return rows
