"""The wave of three bosons, and the plane in which its poles are sought."""

import itertools
import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..._equation.cell import Cell, Piece
from ..._equation.landmarks import Landmarks
from ..._equation.plane import Plane
from ..._equation.wave import Wave

_LEAST_BINDING = 1e-10
_FURTHEST, _HIGHEST = 29.0, 1.65
"""The largest parts of √t that the core solves at."""
_CROWDED = 0.55
"""A zero-range force gives no continuum, but below this the eigenvalues crowd, and are slow."""
_CROWD = (
    f"within {_LEAST_BINDING:g} m of threshold, where trimers crowd but double precision cannot "
    "tell their masses apart"
)
_ELSEWHERE = "off the axis, or off the wedge of narrow resonances"


def _ladder(low: float, high: float, ratio: float) -> list[float]:
    count = max(math.ceil(math.log(high / low) / math.log(ratio)), 1)
    return [float(x) for x in np.geomspace(low, high, count + 1)]


def _stretches(steps: list[float]) -> list[Piece]:
    return [(Cell(*ends, 0.0, 0.0), "") for ends in itertools.pairwise(steps)]


class TrimerPlane(Plane):
    """The scales of the states differ by many decades, so its cells grow geometrically."""

    costly = True
    rising_axis = False

    def __init__(self, marks: Landmarks, inverse_a: float, binding: float) -> None:
        super().__init__(marks)
        self._inverse_a, self._binding = inverse_a, binding
        # The exchange between a particle and the dimer has its cut below M² = 2m_d² + 1.
        self.cut_start = math.sqrt(binding * (2 - binding)) / 2
        self.diverges_at_cut = False
        self.default_window = (0.0, _FURTHEST), (0.0, _HIGHEST)
        self.spacelike_start = 0.9 * self.threshold
        self.furthest = math.hypot(_FURTHEST, self.threshold)
        self.on_shell_reach = binding / 2
        self.flat_below = -0.11 * inverse_a

    def _trimers(self) -> list[Piece]:
        scale, least = abs(self._inverse_a), math.sqrt(1.5 * _LEAST_BINDING)
        steps = _ladder(max(0.1 * scale, least) if scale < 5 else 0.5, self.spacelike_start, 6)
        return [
            (Cell(0.0, steps[0], 0.0, 0.0), _CROWD * (0.1 * scale <= least)),
            *_stretches(steps),
        ]

    def _virtual_trimers(self) -> list[Piece]:
        steps = [-self.cut_start * share for share in (0.99, 0.9, 0.6, 0.3, 0)]
        near = Cell(-self.cut_start, steps[0], 0.0, 0.0)
        return [(near, "next to the left-hand cut, and on it"), *_stretches(steps)]

    def _resonances(self, shift: float) -> list[Piece]:
        """A wedge along the cut of three particles. They have M - 3 of the order of 1/a²."""
        top = shift * min(0.64, -2.5 * self._inverse_a)
        rows = itertools.pairwise(_ladder(top / 32, top, 2.01))
        cells = [Cell(-0.55 * low, 0.3 * low, low, high) for low, high in rows]
        tip = Cell(cells[0].left, 0.0, 0.0, cells[0].low)
        return [(tip, "next to threshold; follow a trimer there instead")] + [
            (cell, "") for cell in cells
        ]

    def given_cells(self, sheets: tuple[int, ...], shift: float) -> list[Piece]:
        pieces = []
        if 1 in sheets:
            pieces += [*self._trimers(), (Cell(0.0, self.furthest, 0.0, _HIGHEST), _ELSEWHERE)]
        if 2 in sheets:
            if self._binding > _LEAST_BINDING:
                pieces += self._virtual_trimers()
            if self._inverse_a < -100 * math.sqrt(_LEAST_BINDING):
                pieces += self._resonances(shift)
            pieces.append((Cell(-self.furthest, 0.0, 0.0, _HIGHEST), _ELSEWHERE))
        return pieces


@dataclass(frozen=True, kw_only=True)
class DimerWave(Wave):
    """Three bosons as a particle and the dimer, in units of the mean mass of those two."""

    direction: int = 1

    following_rtol: ClassVar = 1e-5
    slope_margin: ClassVar = 2e-3
    no_residue: ClassVar = "three bosons are given none"

    @property
    def hermitian(self) -> bool:
        return True

    @property
    def signs(self) -> tuple[int, ...]:
        return ()

    @property
    def crowded(self) -> float:
        return _CROWDED

    @property
    def least_momentum(self) -> float:
        # The landmarks hold the dimer's binding as the exchanged mass.
        return 0.5 * math.sqrt(self.landmarks.lightest)


@dataclass(frozen=True, kw_only=True)
class TrimerWave(DimerWave):
    """The same in units of m, with or without a dimer."""

    inverse_a: float
    binding: float
    """That of the dimer, or 0."""

    def plane(self) -> Plane:
        return TrimerPlane(self.landmarks, self.inverse_a, self.binding)
