"""The wave of two particles of which one or both have spin."""

import math
from dataclasses import dataclass
from typing import ClassVar

from ..._equation.plane import Plane
from ..._equation.wave import Wave
from .names import State

_MARGIN = 1.01
"""Over the critical coupling, next to which nothing converges."""


@dataclass(frozen=True, kw_only=True)
class SpinWave(Wave):
    """Its components are Dirac structures."""

    direction: int = 1
    on_shell: tuple[State, ...]
    """The states in which the particles scatter."""
    component_orbitals: tuple[int, ...]
    critical: tuple[float, float]
    """The moduli of the positive and the negative c past which there is no finite answer."""
    odd_in_sqrt_t: bool
    """Whether the equation depends on √t itself, and so has a cut along t > 0."""

    has_spinors: ClassVar = True

    def plane(self) -> Plane:
        plane = super().plane()
        plane.costly, plane.spacelike_cut = True, self.odd_in_sqrt_t
        return plane

    @property
    def states(self) -> int:
        return len(self.on_shell)

    @property
    def orbitals(self) -> tuple[int, ...]:
        return tuple(state.l for state in self.on_shell)

    @property
    def scatters(self) -> bool:
        return bool(self.on_shell)

    @property
    def hermitian(self) -> bool:
        return False

    @property
    def signs(self) -> tuple[int, ...]:
        return tuple((-1) ** (l + self.component_orbitals[0]) for l in self.component_orbitals)

    @property
    def continuum(self) -> float:
        """Vertices without a form factor give one."""
        return _MARGIN / self.critical[self.direction < 0]

    def check_coupling(self) -> None:
        if abs(self.coupling) * self.continuum >= 1:
            critical = math.copysign(self.critical[self.coupling < 0], self.coupling)
            raise ValueError(
                f"without a form factor this wave has no finite answer past the critical coupling "
                f"{critical:.4g}, and c is past it or within 1% of it; give the exchanges a cutoff"
            )
