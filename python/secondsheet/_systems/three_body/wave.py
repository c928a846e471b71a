"""The wave of three particles, and the stretch of the axis on which its poles are sought."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..._base.errors import InaccessibleError
from ..._equation.cell import Cell, Piece
from ..._equation.landmarks import Landmarks
from ..._equation.options import Settings
from ..._equation.plane import Plane
from ..._equation.wave import Wave

_CONTINUUM = (
    "eigenvalue number {} lies in the continuum of a pair and a third particle, or too near it to "
    "tell; {}"
)
_OFF_AXIS = "off the axis, where three particles are not searched"
_PAST = "past the threshold, in the continuum or too near a propagator's pole; states may lie there"
_CROWDED = 0.6
"""A search does without the eigenvalues below this, where the continuum lies at most masses."""
_STRETCHES = 3
_LIMIT_GAP = 1e-6


class AxisPlane(Plane):
    """It has one sheet, and ends where the continuum reaches λ = 1 or a pole meets the integral."""

    costly = True
    rising_axis = False
    no_second_sheet = "three particles with ladders have no second sheet within reach"

    def __init__(self, marks: Landmarks, top: float) -> None:
        super().__init__(marks)
        if not top:
            raise InaccessibleError("a pair alone is a tachyon, so the continuum covers every mass")
        self.two_sheets, self.axis_only = False, True
        self.last = (1 - _LIMIT_GAP) * top
        """The Im √t at which the search ends."""
        self.default_window = (0.0, 0.0), (0.0, self.threshold)
        self.spacelike_start, self.furthest = self.threshold, 20 * self.threshold

    def given_cells(self, sheets: tuple[int, ...], shift: float) -> list[Piece]:
        steps = np.linspace(self.kappa(1j * self.last, 1).real, self.threshold, _STRETCHES + 1)
        stretches = [Cell(*ends, 0.0, 0.0) for ends in itertools.pairwise(steps.tolist())]
        rest = Cell(0.0, self.furthest, 0.0, self.furthest)
        past = Cell(0.0, stretches[0].left, 0.0, 0.0)
        return [*((cell, "") for cell in stretches), (past, _PAST), (rest, _OFF_AXIS)]


@dataclass(frozen=True, kw_only=True)
class FaddeevWave(Wave):
    """Its core refines the degree to the tolerance, unless it is a `rough` one."""

    direction: int = 1
    limit: Callable[[], float]
    """Gives the mass up to which there can be states."""
    rough: FaddeevWave | None = None
    """The same on one small basis, which is quick and smooth."""
    locate: Callable[[Any, Settings], Any] | None = None
    """For such a wave, what makes one of its poles that of the whole equation."""

    following_rtol: ClassVar = 1e-5
    no_residue: ClassVar = "three particles with ladders have no partial wave"
    is_normalised: ClassVar = True

    def solve_points(self, *arguments: Any) -> Any:
        values, errors, failures = super().solve_points(*arguments)
        if values is None:
            return values, errors, failures
        # The core marks an eigenvalue of the continuum as NaN, with an infinite error.
        lost = np.isnan(values) & np.isinf(errors)
        for point in np.flatnonzero(lost.any(axis=1)).tolist():
            first = int(lost[point].argmax())
            remedy = f"lower count to {first}" if first else "if it is near, lower rtol"
            failures[point] = _CONTINUUM.format(first, remedy)
        errors[lost], keep_going = math.nan, arguments[7]
        return (None, None, failures) if failures and not keep_going else (values, errors, failures)

    def plane(self) -> Plane:
        return AxisPlane(self.landmarks, self.limit() / 2)

    def stand_in(self) -> Wave:
        return self.rough or self

    def refined(self, pole: Any, settings: Settings) -> Any:
        return self.locate(pole, settings) if self.locate else pole

    @property
    def hermitian(self) -> bool:
        return False

    @property
    def signs(self) -> tuple[int, ...]:
        return ()

    @property
    def crowded(self) -> float:
        return _CROWDED / abs(self.c or 1)
