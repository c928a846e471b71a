"""Where the poles of two quarks meet, and the variable in which a meson is smooth there."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..._base.arguments import ComplexArray

REAL_SAMPLES, COMPLEX_SAMPLES = 14, 10
_SAME = 1e-3
"""In scales. Branch points that are closer than this cannot be told apart."""
_DOUBTS = 1e-4, 3e-6
# These are in scales too, and gave the least error for the time in the continuation's sweep.
_GAP, _HEIGHT = 0.08, 0.5
_LANE = 2.5
"""In half widths of the lane between two cuts: how far into it anything can be told."""
_SEEN = 1e-6
"""The least share of a sample that the fits can see."""
_SPAN = 6
"""In ranges of the kernel: how far below the threshold the samples start."""


def _roots(mass: Any, start: complex) -> Any:
    """The mean of √(start² - M²) and its mirror image, with cuts towards a larger Re M."""
    ends = start, start.conjugate()
    return sum(np.sqrt(own - mass) * np.sqrt(own + mass) for own in ends) / (2 * start.real)


@dataclass(frozen=True)
class Thresholds:
    """Equal quarks have κ = √(1 - M²/M_t²). For unequal ones that branch point splits in two.

    κ is then the mean of the two roots, and still makes one plane of all their sheets.
    """

    near: complex
    """m₁ + m₂*, or its conjugate."""
    far: complex
    """m₁ + m₂."""
    scale: float
    """The change of M over which the eigenvalues change much."""
    lowest: float
    doubt: float
    """The error of `near`."""
    is_blurred: bool
    """Whether two branch points that are too close to tell apart are taken as one."""

    @classmethod
    def of(cls, first: complex, second: complex, reach: float, sharp: bool) -> Self:
        """For a kernel of this range, and first poles that are `sharp` unless a tail blurs them."""
        top, low, high = (first + second).real, *sorted((abs(first.imag), abs(second.imag)))
        scale = max(reach * top / (2 * min(first.real, second.real)), 0.8 * (low + high))
        scale = min(scale, top)
        split = (high - low) * (high - low > _SAME * scale)
        lowest = max(top - _SPAN * reach - _GAP * scale, 0.02 * top)
        return cls(
            complex(top, split),
            complex(top, low + high),
            scale,
            lowest,
            _DOUBTS[sharp] * scale,
            high != low and not split,
        )

    @property
    def top(self) -> float:
        """M_t."""
        return self.near.real

    @property
    def has_cut(self) -> bool:
        """Whether one starts on the real axis."""
        return not self.near.imag

    @property
    def furthest(self) -> float:
        """The real mass up to which states are sought."""
        return self.top + (self.scale if self.has_cut else min(self.scale, _LANE * self.near.imag))

    def unseen(self, kappa: complex) -> float:
        """The relative error that all fits can share, in the lane between two cuts.

        The difference of the two roots is small at the samples, and large in the lane. The fits
        know nothing of those of its powers that they cannot see at the samples.
        """
        mass, split = complex(self.mass(kappa)), self.near.imag
        if not split:
            return 0.0
        if abs(mass.imag) < split and mass.real > self.top + _LANE * split:
            return math.inf
        nearest = self.kappa(self.top - _GAP * self.scale)
        there, sampled = (
            min(split / abs(own) * math.sqrt(2 / (self.top * self.scale)), 0.7)
            for own in (kappa, nearest)
        )
        return float(there ** (math.log(_SEEN) / math.log(sampled)))

    def samples(self) -> ComplexArray:
        """Masses along the real axis towards the threshold, and from there down into the plane."""
        first, last = np.sqrt([self.top - self.lowest, _GAP * self.scale])
        real = self.top - np.linspace(first, last, REAL_SAMPLES) ** 2
        depths = _HEIGHT * self.scale * np.linspace(0, 1, COMPLEX_SAMPLES + 1)[1:] ** 1.5
        return np.concatenate([real, real[-1] - 1j * depths])

    def kappa(self, mass: Any) -> Any:
        """On the first sheet, where a real mass has a small negative imaginary part."""
        return _roots(mass - 1e-200j, self.near)

    def mass(self, kappa: Any) -> Any:
        """The inverse of `kappa`, on every sheet."""
        root = self.top * kappa + (0 if self.has_cut else 1j * self.near.imag / kappa)
        return np.sqrt(self.near**2 - root**2)

    def opened(self, kappa: Any, softness: float) -> Any:
        """A variable that also opens the branch points at `far`. Any `softness` will do."""
        if self.far.imag < self.near.imag + _SAME * self.scale:
            return kappa / (1 + 0.1 * softness * kappa)
        size = _roots(complex(self.top), self.far).real
        return kappa / (_roots(self.mass(kappa), self.far) + softness * size)
