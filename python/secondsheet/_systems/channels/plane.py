"""The plane of one channel's κ, with the cuts that the other channels add.

Its left half is a sheet on which that channel's cut is crossed. The imaginary axis leads to the
sheet with all open channels reversed, and the real axis is the cut of the lighter channels.
"""

import cmath
import itertools
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from ..._base.arguments import ComplexArray
from ..._equation.landmarks import Landmarks
from ..._equation.plane import Place, Plane, Sheet, is_mirrored, sheet_of

_LIGHTER = "on the cut of a lighter channel"
_LEFT_HAND = "on a left-hand cut of another channel"


class View(NamedTuple):
    """The threshold and the sheet from which coupled channels are seen."""

    masses: tuple[tuple[float, float], ...]
    """In the model's unit m."""
    channel: int
    sheet: Sheet
    """The one that stands for "the second"; the first lies across the real axis from it."""
    near: complex | None = None
    """If this is set, `sheet` is that of this κ, and others are reached from there."""

    @property
    def unit(self) -> float:
        return sum(self.masses[self.channel]) / 2

    @property
    def thresholds(self) -> list[float]:
        return [sum(pair) / 2 / self.unit for pair in self.masses]

    def named(self, sheet: int | Sheet) -> Sheet:
        """The tuple for 1 or 2."""
        if isinstance(sheet, tuple) or sheet == 2:
            return sheet if isinstance(sheet, tuple) else self.sheet
        pairs = zip(self.sheet, self.thresholds, strict=True)
        return tuple(3 - own if threshold <= 1 else own for own, threshold in pairs)


def _left_hand_cut(
    one: tuple[float, float], other: tuple[float, float], mass: complex
) -> ComplexArray:
    """The t at which l² = -mass² between two channels on shell, as [angle][root]."""

    def scaled_momentum(pair: tuple[float, float]) -> ComplexArray:
        """-t p², as a polynomial in t."""
        roots = [-((sum(pair) / 2) ** 2), -(((pair[0] - pair[1]) / 2) ** 2)]
        return np.asarray(polynomial.polyfromroots(roots), complex)

    first, second = scaled_momentum(one), scaled_momentum(other)
    shift = (one[0] ** 2 - one[1] ** 2 - other[0] ** 2 + other[1] ** 2) / 4
    middle = np.array([shift**2, mass**2, 0]) - first - second
    cosines = np.cos(np.linspace(1e-4, np.pi / 2, 600))[:, np.newaxis]
    quartics = np.convolve(middle, middle) - 4 * cosines**2 * np.convolve(first, second)
    companions = np.tile(np.eye(4, k=-1, dtype=complex), (len(quartics), 1, 1))
    companions[:, :, -1] = -quartics[:, :4] / quartics[:, 4:]
    return np.sort(np.linalg.eigvals(companions), axis=1).astype(complex)


class ChannelPlane(Plane):
    """In units of the channel's mean mass."""

    costly = True
    rising_axis = False

    def __init__(self, marks: Landmarks, view: View) -> None:
        super().__init__(marks)
        separable = (2 * marks.form_factor,) if marks.form_factor < math.inf else ()
        self._view, self._exchanged = view, (*marks.exchanged, *separable)
        self._thresholds = thresholds = view.thresholds
        lowest, highest = min(thresholds), max(thresholds)
        self.pair_thresholds = sorted(set(thresholds))
        self._lighter = math.sqrt(1 - lowest**2)
        production = min(lowest + self.beta / 2, marks.top)
        inelastic = max(1.0, min([production, *(own for own in thresholds if own > 1)]))
        if inelastic < production:
            # A state just below the next threshold is what coupled channels are for.
            self._end_elastic_region(inelastic, (0.998, 0.0017))
        else:
            self._end_elastic_region(inelastic)
        if sum(own <= 1 for own in thresholds) > 1:
            # Another channel absorbs from the start, although the sheets still join.
            self.inelastic = 1.0
        reach = min(0.45 * self.beta, self.width)
        top = max(lowest + min(reach, lowest), highest + 0.15 * min(reach, highest))
        top = max(top, min(self.past_bare_poles(marks), lowest + reach))
        self.default_window = (0.0, max(lowest, 0.3 * highest, top / 4)), (0.0, top)

    def _reversed(self, kappa: complex) -> list[bool]:
        """For each channel, whether its cut lies between κ and where `View.sheet` holds."""
        if (near := self._view.near) is None:
            right, below = sheet_of(kappa) == 1, kappa.imag < 0
            return [
                own <= 1 and right != (below and kappa.real**2 < 1 - own**2)
                for own in self._thresholds
            ]

        def root(at: complex, threshold: float) -> complex:
            square = at * at + threshold**2 - 1
            return cmath.sqrt(
                complex(square.real, math.copysign(square.imag, 0.5 - is_mirrored(at)))
            )

        return [
            sheet_of(kappa) != sheet_of(near)
            if own == 1
            else (root(kappa, own) * root(near, own).conjugate()).real < 0
            for own in self._thresholds
        ]

    def sheet_at(self, kappa: complex) -> Sheet:
        pairs = zip(self._view.sheet, self._reversed(kappa), strict=True)
        return tuple(3 - own if changed else own for own, changed in pairs)

    def _cuts_of(self, side: int) -> tuple[float, list[ComplexArray]]:
        """In one half: the |κ| at which other channels' real cuts start, and the curved ones."""
        near = self._view.near
        sheet = self.sheet_at(complex(side * abs(near.real), near.imag) if near else side + 1j)
        unit, own = self._view.unit, self._view.channel
        pairs = {
            a: (first / unit, second / unit)
            for a, (first, second) in enumerate(self._view.masses)
            if sheet[a] == 2
        }
        starts = [1 - ((pair[0] - pair[1]) / 2) ** 2 for a, pair in pairs.items() if a != own]
        curves = []
        for (a, b), mass in itertools.product(
            itertools.combinations_with_replacement(pairs, 2), self._exchanged
        ):
            if a == b == own:
                continue
            squares = 1 + _left_hand_cut(pairs[a], pairs[b], mass)
            real = np.abs(squares.imag) < 1e-6
            starts += squares.real[real & (squares.real > 0)].tolist()
            roots = np.sqrt(np.where(real, np.nan, squares))
            curves += list((side * roots.real + 1j * np.abs(roots.imag)).T[~real.all(axis=0)])
        return math.sqrt(max(min(starts, default=math.inf), 0)), curves

    @cached_property
    def _cuts(self) -> list[tuple[float, list[ComplexArray]]]:
        return [self._cuts_of(side) for side in (-1, 1)]

    @property
    def real_cuts(self) -> list[tuple[float, float, str]]:
        (left, _), (right, _) = self._cuts
        cuts = [(-math.inf, -left, _LEFT_HAND), (right, math.inf, _LEFT_HAND)]
        cuts += [(-self._lighter, self._lighter, _LIGHTER), *super().real_cuts]
        return [cut for cut in cuts if cut[0] < cut[1]]

    @property
    def curved_cuts(self) -> list[tuple[ComplexArray, str]]:
        return [(curve, _LEFT_HAND) for _, curves in self._cuts for curve in curves]

    def is_symmetric_at(self, x: float) -> bool:
        return abs(x) >= self._lighter

    def room_at(self, kappa: complex) -> float:
        points = [side * cmath.sqrt(1 - own**2) for own in self._thresholds for side in (1, -1)]
        distances = [abs(kappa - point) for point in points if point]
        for low, high, name in self.real_cuts:
            if name == _LEFT_HAND:
                distances.append(abs(kappa - min(max(kappa.real, low), high)))
        distances += [float(np.nanmin(np.abs(curve - kappa))) for curve, _ in self.curved_cuts]
        return min(distances, default=math.inf)

    def place_of(self, sqrt_t: complex, sheet: int | Sheet) -> tuple[complex, int]:
        return sqrt_t / self._view.unit, 2 if sheet == self._view.sheet else 1

    def recentred(self, kappa: complex) -> tuple[Place, complex]:
        sheet, channel = self.sheet_at(kappa), self._view.channel
        sqrt_t = self.sqrt_t(kappa)
        distances = [abs(sqrt_t**2 + own**2) for own in self._thresholds]
        if min(distances) < 0.6 * distances[channel]:
            channel = int(np.argmin(distances))
            kappa = self.kappa(sqrt_t / self._thresholds[channel], sheet[channel])
        kappa = complex(kappa.real, abs(kappa.imag))
        return (channel, sheet, kappa), kappa
