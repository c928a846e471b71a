"""Counting and locating the determinant's zeros in a rectangle of the κ plane."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._base.arguments import MIN_RTOL
from .determinant import Determinant, Unresolved

_SPLITS = (0.4713, 0.5891, 0.3637)


@dataclass(frozen=True)
class Cell:
    """A rectangle. One that starts at the real axis includes its mirror image."""

    left: float
    right: float
    low: float
    high: float
    splits: int = 0
    """How often it was halved to get clear of an obstacle."""

    @property
    def size(self) -> float:
        return max(self.right - self.left, self.high - self.low)

    def holds(self, kappa: complex) -> bool:
        return self.left <= kappa.real <= self.right and self.low <= kappa.imag <= self.high

    def parts(self, fraction: float) -> tuple["Cell", "Cell"]:
        """The two sides of a cut across the longer edge."""
        if self.right - self.left > self.high - self.low:
            x = (1 - fraction) * self.left + fraction * self.right
            return replace(self, right=x), replace(self, left=x)
        y = (1 - fraction) * self.low + fraction * self.high
        return replace(self, high=y), replace(self, low=y)

    def halves(self) -> list["Cell"]:
        """Exact halves, whose edges reuse this cell's samples."""
        halves = self.parts(0.5)
        if halves[0].right == 0 == halves[1].left:
            halves = self.parts(_SPLITS[0])  # A pole may lie on the line where the sheets join.
        return [replace(half, splits=self.splits + 1) for half in halves]


@dataclass(frozen=True)
class Zero:
    """A zero in the upper half plane or on the real axis, with its error."""

    kappa: complex
    error: float

    @property
    def weight(self) -> int:
        """How many zeros it stands for, with its mirror image."""
        return 2 if self.kappa.imag else 1


def mirror_gap(determinant: Determinant, zero: Zero) -> float:
    """The distance to a zero's mirror image, if that is another zero of the same function."""
    symmetric = determinant.plane.is_symmetric_at(zero.kappa.real)
    return 2 * zero.kappa.imag * symmetric or math.inf


def count_zeros(determinant: Determinant, cell: Cell) -> tuple[int, complex]:
    """The number of zeros, mirror images included, and roughly where they are."""
    corners = [
        complex(cell.right, cell.low),
        complex(cell.right, cell.high),
        complex(cell.left, cell.high),
        complex(cell.left, cell.low),
    ]
    halvings = 2 if cell.splits < 3 else 1 if cell.splits < 7 else 0
    path, logarithm = determinant.along(corners + corners[:1] if cell.low else corners, halvings)
    turns = (logarithm[-1] - logarithm[0]).imag / math.pi
    count = round(turns)
    if count < 0 or abs(turns - count) > 0.3:
        raise Unresolved("the determinant is not analytic", near_zero=False)
    moment = np.sum((path[1:] + path[:-1]) / 2 * np.diff(logarithm)) / (
        1j * math.pi * max(count, 1)
    )
    return count, complex(moment if cell.low else moment.real)


def polish(determinant: Determinant, start: complex, reach: float, rtol: float) -> Zero | None:
    """The zero that the secant method finds within `reach` of `start`; real if that is."""
    precision = max(MIN_RTOL, 0.05 * rtol)

    def sample(kappa: complex) -> tuple[complex, float]:
        found = determinant.at([kappa], precision)[0]
        return found.value if kappa.imag else found.value.real, found.error

    previous, kappa = start + max(1e-3 * reach, 300 * precision * min(1, 1e3 * reach)), start
    before, noise_before = sample(previous)
    slope = 0j
    for _ in range(25):
        value, noise = sample(kappa)
        # A difference that drowns in the errors says nothing about the slope.
        if abs(value - before) > 10 * (noise + noise_before):
            slope = (value - before) / (kappa - previous)
        if not (slope and math.isfinite(noise)):
            return None
        previous, before, noise_before = kappa, value, noise
        step = -value / slope
        kappa += step
        if not abs(kappa - start) <= reach:
            return None
        floor = noise / abs(slope) + 2e-16 * max(abs(kappa), 1)
        if abs(step) <= floor:
            error = 1.5 * floor + abs(step)
            if not determinant.plane.is_symmetric_at(kappa.real):
                return Zero(kappa, error)
            height = abs(kappa.imag)
            return Zero(complex(kappa.real, height if height > error else 0), error)
    return None


def locate(determinant: Determinant, cell: Cell, rtol: float) -> tuple[int, list[Zero]]:
    """The count in a cell, and the zeros that could be located."""
    count, centre = count_zeros(determinant, cell)
    if count == 0:
        return 0, []
    if count == (2 if cell.low else 1):
        middle = complex(
            (cell.left + cell.right) / 2, (cell.low + cell.high) / 2 if cell.low else 0
        )
        zero = polish(determinant, centre if cell.holds(centre) else middle, cell.size, rtol)
        if zero and cell.holds(zero.kappa) and zero.weight == count:
            return count, [zero]
    for fraction in _SPLITS if cell.size > 1e-12 else ():
        try:
            parts = [locate(determinant, half, rtol) for half in cell.parts(fraction)]
        except Unresolved:
            continue
        if sum(part[0] for part in parts) == count:
            return count, parts[0][1] + parts[1][1]
    if cell.size > 1e-4:
        return count, []
    # Closer together than the solver's precision can tell apart.
    blurred = Zero(complex(cell.left, cell.low), 1.5 * cell.size)
    return count, [blurred] * (count // blurred.weight)
