"""One class of states of a system: all that the solver and the pole search need to know of it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from .. import _core
from .._base.arguments import ComplexArray, RealArray
from .landmarks import Landmarks
from .options import Settings
from .plane import CrossedPlane, OddPlane, Plane, Sheet


@dataclass(frozen=True)
class Wave:
    """The states of one system that share all their quantum numbers.

    As it stands it is that of two scalars. Another system overrides what it does differently.
    """

    core: _core.solve.Solvable
    landmarks: Landmarks
    c: float | None
    """The factor on the kernel that the system has, if it has one."""
    l: int
    _: KW_ONLY
    time_parity: int | None = None
    direction: int = 0
    """Eigenvalues come by decreasing |λ| if this is 0, and else by this times Re λ."""
    name: str | None = None
    """That of a wave which `l` does not name."""
    components: tuple[str, ...] = ()
    """The names along a last axis of its amplitude, if that has one."""
    entry: tuple[int, int] = (0, 0)
    """The row and column of the S matrix that it stands for."""

    eigenvalue_count: float = math.inf
    """How many eigenvalues there are, which is finite if all the terms are separable."""
    moves_with_energy: bool = False
    """Whether the kernel depends on the energy."""

    following_rtol: ClassVar[float] = 1e-9
    """That of a trajectory's steps. Slow solves are better off with fewer and longer ones."""
    slope_margin: ClassVar[float] = 1e-4
    """The factor on the tolerance of eigenvalues whose slope is wanted."""
    is_matrix: ClassVar[bool] = False
    """Whether users get all of f and of its residue, and not only the `entry`."""
    has_spinors: ClassVar[bool] = False
    """Whether f holds spinors on shell, which have a cut along t > 0."""
    is_normalised: ClassVar[bool] = False
    """Whether the core's eigenfunctions have the canonical norm already."""
    no_residue: ClassVar[str] = ""
    """Why its poles have no residue, if so."""

    def core_on(self, sheet: int | Sheet) -> tuple[_core.solve.Solvable, object]:
        """What solves on that sheet, and the number that it knows the sheet by."""
        return self.core, sheet

    def solve_points(self, core: _core.solve.Solvable, *arguments: Any) -> Any:
        """The core's `solve_points`. A wave in closed form can give the same without a core."""
        return _core.solve.solve_points(core, *arguments)

    def plane(self) -> Plane:
        """That in which its sheets join."""
        marks = self.landmarks
        if marks.crossed and marks.asymmetry:
            return CrossedPlane(marks)
        return Plane(marks) if self.scatters else OddPlane(marks)

    @property
    def states(self) -> int:
        """The size of the matrix f, or 0 if that is a plain number."""
        return 0

    @property
    def orbitals(self) -> tuple[int, ...]:
        """The l of each state on shell."""
        return (self.l,)

    @property
    def scatters(self) -> bool:
        """States that are odd in the relative time vanish on shell."""
        return self.time_parity != -1

    @property
    def hermitian(self) -> bool:
        """Whether the eigenvalues are real below threshold, and rise towards it."""
        simple = len(self.landmarks.poles[0]) == 1 and not self.moves_with_energy
        return bool(self.time_parity) and simple

    @property
    def signs(self) -> tuple[int, ...]:
        """Those of the components in the conjugate amplitude; none if they are not known."""
        return (1,)

    @property
    def continuum(self) -> float:
        """The rank of λ below which there are no separate eigenvalues; 0 if there always are."""
        return 0.0

    @property
    def crowded(self) -> float:
        """The rank below which a search for poles does without the eigenvalues."""
        return self.continuum

    @property
    def least_momentum(self) -> float:
        """The k up to which k cot δ has no singularity, roughly."""
        return min(self.landmarks.range / 2, *self.landmarks.particles)

    def checked_count(self, name: str, count: int) -> int:
        """A number of eigenvalues that the argument `name` asks for."""
        if count > self.eigenvalue_count:
            raise ValueError(
                f"{name} asks for {count} eigenvalues, but in this wave the kernel has "
                f"{self.eigenvalue_count} separable terms and nothing else, and each gives one; "
                "ask for fewer, or for another wave"
            )
        return count

    def check_coupling(self) -> None:
        """Raise ValueError if the equation has no answer at its `c`."""

    @property
    def residue_shape(self) -> tuple[int, ...]:
        return ()

    def residue_parts(self) -> Iterator[tuple[Self, Any]]:
        """Waves that give less and less of the residue, each with its index in the whole."""
        yield self, ()

    def degenerate(self) -> tuple[Self, int] | None:
        """If other channels have its threshold: the wave of them all, and its own place there."""
        return None

    def stand_in(self) -> Wave:
        """One with nearly its eigenvalues, on which they are cheaper to follow."""
        return self

    def refined(self, pole: Any, settings: Settings) -> Any:
        """For a stand-in, the `Pole` of the true wave that goes with one of its own."""
        return pole

    def reported(self, pole: Any) -> Any:
        """A `Pole` in this wave's unit, as users get it."""
        return pole

    def facing_coupling(self) -> Self:
        """With those eigenvalues first that can make a pole at the system's `c`."""
        return replace(self, direction=-1 if (self.c or 0) < 0 else 1) if self.direction else self

    def rank(self, eigenvalues: ComplexArray) -> RealArray:
        """What the eigenvalues λ come in decreasing order of."""
        return self.direction * eigenvalues.real if self.direction else np.abs(eigenvalues)

    @property
    def coupling(self) -> float:
        """`c`, where it is needed."""
        if self.c is None:
            raise ValueError("this needs the coupling c; give it to the model or to its exchange")
        return self.c
