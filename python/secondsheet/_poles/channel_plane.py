"""The plane of one channel's κ, with the cuts that the other channels add.

Its left half is a sheet on which that channel's cut is crossed. The imaginary axis leads to the
sheet with all open channels reversed, and the real axis is the cut of the lighter channels.
"""

import cmath
import itertools
import math
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial

from .._base.arguments import ComplexArray
from .._equation.wave import Coupled, Sheet, Wave
from .plane import Place, Plane, is_mirrored, sheet_of
from .results import Pole

_LIGHTER = "on the cut of a lighter channel"
_LEFT_HAND = "on a left-hand cut of another channel"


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

    def __init__(self, wave: Wave, coupled: Coupled) -> None:
        super().__init__(wave)
        self._coupled, self._exchanged = coupled, wave.landmarks.exchanged
        self._thresholds = thresholds = coupled.thresholds
        lowest, highest = min(thresholds), max(thresholds)
        self.pair_thresholds = sorted(set(thresholds))
        self._lighter = math.sqrt(1 - lowest**2)
        production = lowest + self.beta / 2
        self.inelastic = max(1.0, min([production, *(own for own in thresholds if own > 1)]))
        self.elastic_height = math.sqrt(self.inelastic**2 - 1)
        if self.inelastic < production:
            # A state just below the next threshold is what coupled channels are for.
            self.joined = 0.998 * self.elastic_height, 0.0017 * self.elastic_height
        else:
            self.joined = 0.9 * self.elastic_height, 0.07 * self.elastic_height
        if sum(own <= 1 for own in thresholds) > 1:
            # Another channel absorbs from the start, although the sheets still join.
            self.inelastic = 1.0
        reach = min(0.45 * self.beta, self.width)
        top = max(lowest + min(reach, lowest), highest + 0.15 * min(reach, highest))
        self.default_window = (0.0, max(lowest, 0.3 * highest)), (0.0, top)

    def _reversed(self, kappa: complex) -> list[bool]:
        """For each channel, whether its cut lies between κ and where `Coupled.sheet` holds."""
        if (near := self._coupled.near) is None:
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
        pairs = zip(self._coupled.sheet, self._reversed(kappa), strict=True)
        return tuple(3 - own if changed else own for own, changed in pairs)

    def _cuts_of(self, side: int) -> tuple[float, list[ComplexArray]]:
        """In one half: the |κ| at which other channels' real cuts start, and the curved ones."""
        near = self._coupled.near
        sheet = self.sheet_at(complex(side * abs(near.real), near.imag) if near else side + 1j)
        unit, own = self._coupled.unit, self._coupled.channel
        pairs = {
            a: (first / unit, second / unit)
            for a, (first, second) in enumerate(self._coupled.masses)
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
        return [
            cut for cut in (*cuts, (-self._lighter, self._lighter, _LIGHTER)) if cut[0] < cut[1]
        ]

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

    def place_of(self, pole: Pole) -> tuple[complex, int]:
        return pole.sqrt_t / self._coupled.unit, 2 if pole.sheet == self._coupled.sheet else 1

    def recentred(self, kappa: complex) -> tuple[Place, complex]:
        sheet, channel = self.sheet_at(kappa), self._coupled.channel
        sqrt_t = self.sqrt_t(kappa)
        distances = [abs(sqrt_t**2 + own**2) for own in self._thresholds]
        if min(distances) < 0.6 * distances[channel]:
            channel = int(np.argmin(distances))
            kappa = self.kappa(sqrt_t / self._thresholds[channel], sheet[channel])
        kappa = complex(kappa.real, abs(kappa.imag))
        return (channel, sheet, kappa), kappa


def plane_of(wave: Wave) -> Plane:
    """That of the wave's own κ."""
    return ChannelPlane(wave, wave.coupled) if wave.coupled else Plane(wave)
