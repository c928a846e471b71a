"""One class of states of a system: all that the solver and the pole search need to know of it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.arguments import ComplexArray, RealArray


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
    crossed: float | None = None
    """The mass of the lightest crossed exchange."""
    least_transfer: float | None = None
    """The least mass that can be exchanged on shell, if no single exchange of `lightest` can."""

    @property
    def lightest(self) -> float:
        """The least real part of an exchanged mass; infinite for an entire kernel."""
        return min((mass.real for mass in self.exchanged), default=math.inf)

    @property
    def range(self) -> float:
        """The least momentum over which the kernel changes."""
        return min(self.lightest, self.width)


class Spin(NamedTuple):
    """What a wave has in addition if its particles have spin."""

    name: str
    states: tuple[str, ...]
    """Those in which the particles scatter."""
    orbitals: tuple[int, ...]
    """The l of each state."""
    entry: tuple[int, int] | None
    """The states that the name stands for, if there are any."""
    components: tuple[str, ...]
    signs: tuple[int, ...]
    """Those of the components in the conjugate amplitude."""
    critical: tuple[float, float]
    """The moduli of the positive and the negative c past which there is no finite answer."""
    odd_in_sqrt_t: bool
    """Whether the equation depends on √t itself, and so has a cut along t > 0."""


class Confinement(NamedTuple):
    """What the pole search must know of quarks, which are never on shell."""

    name: str
    reach: float
    """The Im √t up to which there are eigenvalues."""
    two_sheets: bool
    """Whether a cut starts on the axis, and can be crossed."""


class Trimers(NamedTuple):
    """What the pole search must know of three bosons."""

    inverse_a: float
    binding: float
    """That of the dimer, or 0."""
    as_two_bodies: bool = False
    """Whether the wave is that of a particle and the dimer, in units of their mean mass."""


Sheet = tuple[int, ...]
"""For each channel, 2 if its cut is crossed and else 1."""


class Coupled(NamedTuple):
    """Coupled channels, seen from the threshold of one of them and in units of its mean mass."""

    system: _core.systems.CoupledChannels
    masses: tuple[tuple[float, float], ...]
    """In the model's unit m."""
    channel: int
    sheet: Sheet
    """The one that stands for "the second"; the first lies across the real axis from it."""
    wanted: tuple[int, ...]
    """The rows and columns of f."""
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

    def core(self, sheet: int | Sheet) -> _core.solve.System:
        crossed = [a for a, own in enumerate(self.named(sheet)) if own == 2]
        return self.system.select(crossed, self.wanted, self.unit)


class Wave(NamedTuple):
    """The states of one system that share all their quantum numbers."""

    core: _core.solve.System
    landmarks: Landmarks
    c: float | None
    """The factor on the kernel that the system has, if it has one."""
    l: int
    time_parity: int | None = None
    spin: Spin | None = None
    direction: int = 0
    """Eigenvalues come by decreasing |λ| if this is 0, and else by this times Re λ."""
    confined: Confinement | None = None
    coupled: Coupled | None = None
    trimers: Trimers | None = None

    @property
    def states(self) -> int:
        """The size of the matrix f, or 0 if that is a plain number."""
        return len(self.spin.states if self.spin else self.coupled.wanted if self.coupled else ())

    @property
    def name(self) -> str | None:
        """That of a wave which `l` does not name."""
        own = self.spin or self.confined
        return own.name if own else None

    @property
    def with_spin(self) -> Spin:
        assert self.spin is not None
        return self.spin

    @property
    def entry(self) -> tuple[int, int]:
        """The row and column of the S matrix that the wave stands for."""
        return (self.spin and self.spin.entry) or (0, 0)

    @property
    def scatters(self) -> bool:
        """States that are odd in the relative time vanish on shell."""
        return bool(self.spin.states) if self.spin else self.time_parity != -1

    @property
    def hermitian(self) -> bool:
        """Whether the eigenvalues are real below threshold, and rise towards it."""
        one_pole = len(self.landmarks.poles[0]) == 1 and not (self.spin or self.confined)
        return bool(self.trimers or (self.time_parity and one_pole))

    @property
    def continuum(self) -> float:
        """The rank of λ up to which pointlike vertices give a continuum; 0 if there is none.

        A zero-range force gives none, but its eigenvalues crowd, and the small ones are slow.
        """
        if self.trimers:
            return 0.55
        return 1.01 / self.spin.critical[self.direction < 0] if self.spin else 0.0

    def facing_coupling(self) -> "Wave":
        """With those eigenvalues first that can make a pole at the system's `c`."""
        return self._replace(direction=-1 if (self.c or 0) < 0 else 1) if self.direction else self

    def rank(self, eigenvalues: ComplexArray) -> RealArray:
        """What the eigenvalues λ come in decreasing order of."""
        return self.direction * eigenvalues.real if self.direction else np.abs(eigenvalues)

    @property
    def coupling(self) -> float:
        """`c`, where it is needed."""
        if self.c is None:
            raise ValueError("this needs the coupling c; give it to the model or to its exchange")
        return self.c
