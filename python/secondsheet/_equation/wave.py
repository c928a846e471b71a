"""One class of states of a system: all that the solver and the pole search need to know of it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from .. import _core


@dataclass(frozen=True)
class Landmarks:
    """The masses and scales that put a system's thresholds and cuts in place, in units of m."""

    poles: tuple[tuple[complex, ...], tuple[complex, ...]]
    """The masses of each propagator's poles, by increasing real part."""
    particles: tuple[float, float]
    """The masses of the two that scatter."""
    exchanged: tuple[complex, ...]
    """The kernel is singular at l² = -mass² for each of these."""
    width: float
    """The range of l over which the kernel changes for any other reason; it may be infinite."""

    @property
    def lightest(self) -> float:
        """The least real part of an exchanged mass; infinite for an entire kernel."""
        return min((mass.real for mass in self.exchanged), default=math.inf)

    @property
    def range(self) -> float:
        """The least momentum over which the kernel changes."""
        return min(self.lightest, self.width)


class Wave(NamedTuple):
    """The states of one system that share all their quantum numbers."""

    core: _core.solve.Model
    landmarks: Landmarks
    c: float | None
    """The factor on the kernel that the system has, if it has one."""
    l: int
    time_parity: int | None = None

    @property
    def coupling(self) -> float:
        """`c`, where it is needed."""
        if self.c is None:
            raise ValueError("this needs the coupling c; give it as Model(beta=..., c=...)")
        return self.c
