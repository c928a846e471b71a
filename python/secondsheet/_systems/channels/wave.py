"""The wave of coupled channels."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from ... import _core
from ..._equation.plane import Plane, Sheet
from ..._equation.wave import Wave
from ..._poles.results import ChannelPole
from .plane import ChannelPlane, View

_IN_UNITS = "sqrt_t", "error", "residue", "residue_error"


@dataclass(frozen=True, kw_only=True)
class ChannelWave(Wave):
    """All channels, seen from the threshold of one of them and in units of its mean mass."""

    system: _core.systems.CoupledChannels
    view: View
    wanted: tuple[int, ...]
    """The rows and columns of f."""

    is_matrix: ClassVar = True

    def core_on(self, sheet: int | Sheet) -> tuple[_core.solve.Solvable, int]:
        crossed = [a for a, own in enumerate(self.view.named(sheet)) if own == 2]
        return self.system.select(crossed, self.wanted, self.view.unit), 1

    def plane(self) -> Plane:
        return ChannelPlane(self.landmarks, self.view)

    @property
    def states(self) -> int:
        return len(self.wanted)

    @property
    def signs(self) -> tuple[int, ...]:
        return ()

    @property
    def least_momentum(self) -> float:
        others = np.delete(self.view.thresholds, self.view.channel)
        return float(min(super().least_momentum, *np.sqrt(np.abs(others**2 - 1)) / 2))

    @property
    def residue_shape(self) -> tuple[int, ...]:
        return (len(self.view.masses),) * 2

    def residue_parts(self) -> Iterator[tuple[Self, Any]]:
        """A channel that is closed by far may be out of reach where the lighter ones are not."""
        order = np.argsort(self.view.thresholds, kind="stable").tolist()
        for count in range(len(order), 0, -1):
            yield replace(self, wanted=tuple(order[:count])), np.ix_(order[:count], order[:count])

    def degenerate(self) -> tuple[Self, int] | None:
        alike = tuple(a for a, own in enumerate(self.view.thresholds) if own == 1)
        if len(alike) == 1:
            return None
        return replace(self, wanted=alike), alike.index(self.view.channel)

    def reported(self, pole: Any) -> ChannelPole:
        unit = self.view.unit
        scaled = {name: unit * getattr(pole, name) for name in _IN_UNITS}
        own = {"time_parity": self.time_parity, "norm_sign": None, "masses": self.view.masses}
        return ChannelPole(**(vars(pole) | scaled | own))


@dataclass(frozen=True, kw_only=True)
class SpinChannelWave(ChannelWave):
    """The same for channels of a fermion and a scalar."""

    direction: int = 1

    has_spinors: ClassVar = True

    def plane(self) -> Plane:
        plane = super().plane()
        plane.spacelike_cut = True
        return plane
