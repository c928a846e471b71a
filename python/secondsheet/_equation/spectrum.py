"""All the eigenvalues that are large enough to matter for the poles."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.arguments import ComplexArray, RealArray
from .evaluate import NO_SHORTCUTS, Observable, Shortcuts, evaluate
from .options import MAX_COUNT, Settings
from .plane import Sheet
from .wave import Wave

ROUGH = 1e-3
"""The tolerance of eigenvalues that only have to give the phase of the determinant."""
_FLOOR = 0.4
"""Where eigenvalues come by their real parts, nothing is found of those below this size."""
_SPARE = 8
"""The core finds up to so many more eigenvalues than were expected, on the same grid."""
_DEGENERATE = 0.01
"""Below this range of the kernel eigenvalues may coincide, and the core must expect them all."""


class TooStrong(ValueError):
    """More states take part than the solver follows."""


class Row(NamedTuple):
    """The eigenvalues at one energy, their errors, and why they are NaN if they are."""

    z: ComplexArray
    errors: RealArray
    sizes: RealArray
    """They decrease along the row. The size is 1 at z = 1, and a small one makes no pole."""
    reason: str


class Spectrum:
    """The eigenvalues z = cλ of one partial wave. There is a pole where one of them is 1."""

    def __init__(
        self,
        wave: Wave,
        settings: Settings,
        smallest: float,
        as_factors: bool = False,
        regular: bool = False,
    ) -> None:
        """With `as_factors`, an eigenvalue far from 1 is found only to a few digits.

        If they are `regular`, they are other eigenvalues that pass 1 where the true ones do.
        """
        self._regular = regular
        self._as_factors = (
            as_factors or (bool(wave.direction) and smallest < _FLOOR)
        ) and not settings.direct
        self._wave, self._settings = wave, settings
        self._c = wave.coupling
        self._smallest = max(smallest, _FLOOR) if wave.direction else smallest
        self._needed = defaultdict[int | Sheet, tuple[list[complex], list[int]]](lambda: ([], []))
        self._continuum = abs(self._c) * wave.crowded
        wave.check_coupling()
        self._floor = -math.inf
        self._spare = _SPARE if wave.direction and wave.landmarks.range >= _DEGENERATE else 0
        if wave.direction:
            least = self._continuum + _FLOOR * (1 - self._continuum)
            self._floor = least / max(abs(self._c), 1e-100)

    def _sizes(self, z: ComplexArray) -> RealArray:
        if not self._wave.direction:
            return np.abs(z)
        return (z.real - self._continuum) / (1 - self._continuum)

    def at(
        self,
        sqrt_t: ComplexArray,
        sheet: int | Sheet,
        rtol: float,
        how: Shortcuts = NO_SHORTCUTS,
    ) -> list[Row]:
        """At each energy, every z down to the size `smallest`; NaN where out of reach.

        `how` says whether they may be rough, and what is held.
        """
        places, counts = self._needed[sheet]
        # As many are likely to be needed as at the nearest energy so far.
        kappa = np.sqrt(1 + sqrt_t**2)
        likely = np.full(len(sqrt_t), 2)
        if places:
            likely = np.take(counts, np.abs(kappa[:, np.newaxis] - places).argmin(axis=1))
        rows: dict[int, Row] = {}
        for count in sorted(set(likely.tolist())):
            own = np.flatnonzero(likely == count)
            found = self._solve(sqrt_t[own], sheet, rtol, count, how)
            rows.update(zip(own.tolist(), found, strict=True))
        for i, row in rows.items():
            if not np.isnan(row.sizes[0]):
                places.append(kappa[i])
                large = int(np.sum(row.sizes > 0.9 * self._smallest))
                counts.append(min(max(large + 1, 2), MAX_COUNT))
        return [rows[i] for i in range(len(sqrt_t))]

    def _solve(
        self,
        sqrt_t: ComplexArray,
        sheet: int | Sheet,
        rtol: float,
        expected: int,
        how: Shortcuts,
    ) -> list[Row]:
        count = min(expected + self._spare, MAX_COUNT)
        slack = self._as_factors * (1e-2 if rtol >= ROUGH else 1e-3) / rtol
        rough = how.rough and self._as_factors
        found = evaluate(
            self._wave,
            Observable.inverse_eigenvalues,
            sqrt_t,
            replace(self._settings, rtol=rtol, keep_going=True),
            sheet=sheet,
            count=count,
            shortcuts=Shortcuts(
                self._floor, slack, expected, rough, held=how.held, regular=self._regular
            ),
        )
        with np.errstate(all="ignore"):
            z = self._c / found.value
            error = np.abs(z) * found.error / np.abs(found.value)
        # More eigenvalues would not mend a solve that leaves even the first unknown.
        error[error[:, 0] > 0.5 * np.abs(z[:, 0]) + 0.1] = np.nan
        sizes = np.where(np.isnan(error), np.nan, self._sizes(z))
        # One of those below the floor stands for them all.
        ends = np.maximum(np.sum(error != 0, axis=1) + 1, expected).tolist()
        rows = [
            Row(z[i, :end], error[i, :end], sizes[i, :end], found.reason[i, 0])
            for i, end in enumerate(ends)
        ]
        short = np.flatnonzero(sizes[:, -1] > self._smallest)
        if short.size:
            if count == MAX_COUNT:
                raise TooStrong(
                    f"c is so strong that more than {MAX_COUNT} states take part; use a weaker one"
                )
            more = min(MAX_COUNT, count + 1 + count // 2)
            for i, row in zip(
                short,
                self._solve(sqrt_t[short], sheet, rtol, more, Shortcuts(rough=rough)),
                strict=True,
            ):
                rows[i] = row
        return rows

    def state_at(self, sqrt_t: complex, sheet: int, tolerance: float) -> int | None:
        """The number of the eigenvalue that is 1 within `tolerance`, if there is one."""
        (found,) = self.at(np.array([sqrt_t]), sheet, 1e-6)
        misses = np.abs(found.z - 1)
        state = int(misses.argmin())
        return state if misses[state] <= tolerance + found.errors[state] < 0.5 else None
