"""The effective gluon 𝒢(l²) between two quarks, in the Landau gauge."""

import dataclasses
import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from ... import _core
from ..._base.arguments import flag, real_number
from ..survey import Survey

CUTOFF, RENORMALISATION_POINT = 200.0, 19.0
MIN_WIDTH, MAX_WIDTH = 0.1, 3.0


class Gluon(ABC):
    """What all interactions share."""

    _NAME: ClassVar[str]
    """In model files and on the command line."""

    @property
    @abstractmethod
    def _core(self) -> _core.quarks.Interaction: ...

    def _arguments(self) -> dict[str, Any]:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return {item.name: getattr(self, item.name) for item in fields if item.init}

    def _table(self) -> dict[str, Any]:
        return {"interaction": self._NAME} | self._arguments()

    def _with(self, **changes: float) -> "Gluon":
        for name in changes.keys() - self._arguments().keys():
            raise ValueError(f"the interaction {type(self).__name__} has no {name} to change")
        return dataclasses.replace(self, **changes) if changes else self  # type: ignore[type-var]

    def _check(self, name: str, low: float, high: float) -> None:
        object.__setattr__(self, name, real_number(name, getattr(self, name), low, high))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_core"}


def checked_interaction(interaction: object) -> Gluon:
    """The argument of that name."""
    if not isinstance(interaction, Gluon):
        raise TypeError(
            "interaction must be a Gaussian, MarisTandy, QinChang or Interaction from "
            f"secondsheet.qcd, not {reprlib.repr(interaction)}"
        )
    return interaction


@dataclass(frozen=True, kw_only=True)
class Gaussian(Gluon):
    """𝒢 = 4π² strength (l²/width²) exp(-l²/width²), after Alkofer, Watson and Weigel.

    It has no singularity, so contours reach past the quark's poles. Nothing is renormalised, and a
    quark's mass is the m₀ in its equation.

    Parameters
    ----------
    width
        ω in GeV, from 0.1 to 3.
    strength
        D in GeV⁻².
    """

    __module__ = "secondsheet.qcd"
    _NAME = "gaussian"

    width: float = 0.5
    strength: float = 16.0

    def __post_init__(self) -> None:
        self._check("width", MIN_WIDTH, MAX_WIDTH)
        self._check("strength", 0, 1e5)

    @cached_property
    def _core(self) -> _core.quarks.Interaction:
        factor = 4 * math.pi**2 * self.strength / self.width**2
        kernel = _core.kernels.gaussian(self.width)
        return _core.quarks.interaction(kernel, factor, True, None, False)


class _WithTail(Gluon):
    width: float
    scale: float
    z2_squared: bool

    def __post_init__(self) -> None:
        self._check("width", MIN_WIDTH, MAX_WIDTH)
        self._check("scale", 0, 10)
        object.__setattr__(self, "z2_squared", flag("z2_squared", self.z2_squared))

    @abstractmethod
    def _infrared(self) -> tuple[float, float]:
        """The factors of 1 and of l² on the Gaussian."""

    @cached_property
    def _core(self) -> _core.quarks.Interaction:
        gluon = _core.quarks.running_coupling(self.width, *self._infrared())
        kernel = _core.quarks.over_l_squared([(gluon, 1.0)], CUTOFF)
        return _core.quarks.interaction(kernel, 1.0, False, RENORMALISATION_POINT, self.z2_squared)


@dataclass(frozen=True, kw_only=True)
class MarisTandy(_WithTail):
    """𝒢 = 4π² scale³ l² exp(-l²/width²)/width⁷, plus the one-loop tail of QCD.

    It is regulated at 200 GeV, and a quark's mass is M(19 GeV).

    Parameters
    ----------
    width
        ω in GeV, from 0.1 to 3.
    scale
        Λ in GeV, with Λ³ = ωD.
    z2_squared
        Whether the kernel of the renormalised quark carries Z₂². The published tables leave it out.
    """

    __module__ = "secondsheet.qcd"
    _NAME = "maris-tandy"

    width: float = 0.4
    scale: float = 0.72
    z2_squared: bool = False

    def _infrared(self) -> tuple[float, float]:
        return 0.0, 4 * math.pi**2 * self.scale**3 / self.width**7


@dataclass(frozen=True, kw_only=True)
class QinChang(_WithTail):
    """𝒢 = 8π² scale³ exp(-l²/width²)/width⁵, plus the tail. All else is as in `MarisTandy`."""

    __module__ = "secondsheet.qcd"
    _NAME = "qin-chang"

    width: float = 0.5
    scale: float = 0.8
    z2_squared: bool = False

    def _infrared(self) -> tuple[float, float]:
        return 8 * math.pi**2 * self.scale**3 / self.width**5, 0.0


@dataclass(frozen=True)
class Interaction(Gluon):
    """𝒢 = function(l²), in GeV⁻². It is 4πα(l²)/l² for an effective coupling α.

    Parameters
    ----------
    function
        It takes an array of complex l² in GeV², and must be analytic, as for a `Kernel`.
    singularities
        The l² of its poles and branch points.
    cutoff
        If given, 𝒢 is divided by 1 + l²/cutoff². With that it must fall at least as 1/l⁴.
    renormalised_at
        The momentum at which A = 1 and M is a quark's mass. Without it nothing is renormalised.
    z2_squared
        As in `MarisTandy`.

    Examples
    --------
    >>> from secondsheet import qcd
    >>> force = qcd.Interaction(lambda l2: 2500 * l2 / (1 + l2) ** 8, singularities=[-1])
    >>> qcd.Quark(force, mass=0.005).mass_function(0.0, rtol=1e-4).converged.item()
    True
    """

    __module__ = "secondsheet.qcd"
    _NAME = "function"

    function: Callable[[Any], Any]
    singularities: Sequence[complex] = field(default=(), kw_only=True)
    cutoff: float | None = field(default=None, kw_only=True)
    renormalised_at: float | None = field(default=None, kw_only=True)
    z2_squared: bool = field(default=False, kw_only=True)
    _survey: Survey = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        for name in "cutoff", "renormalised_at":
            if getattr(self, name) is not None:
                self._check(name, 1, 1e4)
        object.__setattr__(self, "z2_squared", flag("z2_squared", self.z2_squared))
        object.__setattr__(self, "_survey", Survey(self.function, self.singularities))
        object.__setattr__(self, "singularities", self._survey.singularities)
        _ = self._core  # It refuses a function that falls too slowly.

    @cached_property
    def _core(self) -> _core.quarks.Interaction:
        kernel = _core.quarks.over_l_squared(self._survey.core_terms(), self.cutoff or math.inf)
        return _core.quarks.interaction(
            kernel, 1.0, self._survey.entire, self.renormalised_at, self.z2_squared
        )

    def _table(self) -> dict[str, Any]:
        return super()._table() | self._survey.keys

    def __hash__(self) -> int:
        # The function itself need not be hashable.
        return hash((self.singularities, self.cutoff))


NAMED: dict[str, Callable[..., Gluon]] = {
    kind._NAME: kind for kind in (MarisTandy, QinChang, Gaussian)
}


def named_interaction(name: str, given: dict[str, Any]) -> Gluon:
    """One of the `NAMED`, with its defaults for what is not `given`."""
    return NAMED[name]()._with(**given)
