"""Terms of a kernel that act in one partial wave alone: a contact term and a bare pole."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from .._base.arguments import integer, positive_number, real_number
from .._equation.options import MAX_L
from .kernels import MAX_BETA, MIN_WIDTH, CoreTerms, Term

_IN_USER_UNITS = {"cutoff": "cutoff", "bare_mass": "mass"}
"""The parameters that are in units of m, and the fields that hold them in the user's."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Separable(Term):
    """16π² c v(q) v(k), with v = |q|^l (Λ²/(Λ² + q²))^(l+1). It stays in the user's units."""

    cutoff: float
    c: Any = None
    l: int | None = None
    wave: str | None = None

    coupling: ClassVar[Any] = "scalar"  # type: ignore[misc]
    _SMOOTH: ClassVar[tuple[str, ...]] = ("cutoff",)
    _STEP: ClassVar = 1e-6

    def __post_init__(self) -> None:
        object.__setattr__(self, "cutoff", positive_number("cutoff", self.cutoff))
        self._check_strength()
        if self.l is not None:
            object.__setattr__(self, "l", integer("l", self.l, 0, MAX_L))
        if self.wave is not None and not isinstance(self.wave, str):
            raise TypeError(f'wave must be a name such as "P3/2", not {reprlib.repr(self.wave)}')
        if self.l is not None and self.wave is not None:
            raise ValueError("give either l, for scalars, or wave, for particles with spin")

    def _core_terms(self) -> CoreTerms:
        return []

    def _in_units(self, unit: float) -> Self:
        for name in _IN_USER_UNITS:
            value = self._value_in_m(name, unit)
            if value is not None and not MIN_WIDTH <= value <= MAX_BETA:
                raise ValueError(
                    f"the {_IN_USER_UNITS[name]} of a {type(self).__name__} must be from "
                    f"{MIN_WIDTH:g} to {MAX_BETA:g} times the mean mass {unit:g}, not {value:g} "
                    "times; give it in the units of the masses"
                )
        return self

    def _value_in_m(self, name: str, unit: float) -> float | None:
        value = getattr(self, _IN_USER_UNITS.get(name, name), None)
        return value / unit if value is not None and name in _IN_USER_UNITS else value

    def _changed_in_m(self, unit: float, changes: Mapping[str, Any]) -> Self:
        own = dict(changes)
        for name, given in _IN_USER_UNITS.items():
            if name in own and hasattr(self, given):
                value = real_number(f"{name}, in units of m,", own.pop(name), MIN_WIDTH, MAX_BETA)
                own[given] = value * unit
        return self._with(**own)


@dataclass(frozen=True, kw_only=True, repr=False)
class Contact(Separable):
    """A force of short range in one partial wave, whose Born term for scalars is 16π² c v(p)².

    The form factor is v = p^l (Λ²/(Λ² + p²))^(l+1), in units of m. With spin the term acts on the
    components that are large at rest.

    Parameters
    ----------
    cutoff
        Λ, in the units of the model's `masses`.
    c
        The coupling in units of m. Positive attracts. For `CoupledChannels` it is a matrix.
    l
        The angular momentum of scalars; 0 by default.
    wave
        With spin, a state such as "1S0" or "P3/2", or a transition such as "3S1-3D1".

    Examples
    --------
    >>> print(f"{Model(exchanges=[Contact(c=1, cutoff=2)]).inverse_eigenvalues(0.9j)[0]:.4f}")
    0.9279
    """

    __module__ = "secondsheet"

    def _table(self) -> dict[str, Any]:
        return {"kind": "contact"} | self._arguments()


@dataclass(frozen=True, kw_only=True, repr=False)
class BarePole(Separable):
    """A particle that the pair can turn into, such as a ρ or a Δ. Its loops give it a width.

    It is a `Contact` divided by M₀² - s, or for a fermion and a scalar by M₀ - √s, in units of m.

    Parameters
    ----------
    cutoff
        Λ, in the units of the model's `masses`.
    c
        The coupling in units of m, which is positive for a physical particle. For
        `CoupledChannels` it is a matrix, and has rank one if there is just one such particle.
    l
        The angular momentum of scalars; 0 by default.
    wave
        With spin, a state such as "1S0" or "P3/2".
    mass
        The bare mass M₀, in the units of the model's `masses`.

    Examples
    --------
    >>> rho = BarePole(mass=983.85, c=0.34842, cutoff=1909.7, l=1)
    >>> pions = Model(exchanges=[rho], masses=(139.57, 139.57), units="MeV")
    >>> print(f"{pions.phase_shift(mass=700, l=1, degrees=True):.2f}")
    39.19
    """

    __module__ = "secondsheet"

    mass: float

    _SMOOTH: ClassVar = "cutoff", "mass"

    def __post_init__(self) -> None:
        object.__setattr__(self, "mass", positive_number("mass", self.mass))
        super().__post_init__()

    def _table(self) -> dict[str, Any]:
        return {"kind": "bare-pole"} | self._arguments()
