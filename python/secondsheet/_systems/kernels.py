"""The terms of a kernel in l²: an exchanged particle, a Gaussian, and a user's function."""

import copy
import dataclasses
import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, Self

import numpy as np

from .. import _core
from .._base.arguments import flag, one_of, real_array, real_number
from .._equation.options import MAX_COUPLING
from .survey import Survey

MIN_BETA, MAX_BETA = 1e-6, 1e3
MIN_WIDTH = 1e-2
MIN_CUTOFF = 1.01
"""Over the exchanged mass. Nearer to it, the three poles of the kernel cancel too much."""

Coupling = Literal["scalar", "pseudoscalar", "vector", "pseudovector"]
COUPLINGS = ("scalar", "pseudoscalar", "vector", "pseudovector")
"""The core numbers those that have no derivative in this order."""
MAX_KAPPA = 1e3

CoreTerms = list[tuple[_core.kernels.Kernel, float]]
MAX_CHANNELS = 8


def _matrix(c: object) -> tuple[tuple[float, ...], ...]:
    what = f"c must be a number, or a square matrix between 2 to {MAX_CHANNELS} channels"
    try:
        matrix = real_array("c", c, -MAX_COUPLING, MAX_COUPLING)
    except TypeError:
        raise TypeError(f"{what} with real entries, not {reprlib.repr(c)}") from None
    if matrix.shape != (len(matrix),) * 2 or not 2 <= len(matrix) <= MAX_CHANNELS:
        raise ValueError(f"{what}, not of shape {matrix.shape}")
    a, b = np.unravel_index(np.abs(matrix - matrix.T).argmax(), matrix.shape)
    if abs(matrix[a, b] - matrix[b, a]) > 1e-13 * np.abs(matrix).max():
        raise ValueError(
            f"c must be symmetric, but c[{a}][{b}] is {matrix[a, b]:g} and c[{b}][{a}] is "
            f"{matrix[b, a]:g}; make them equal"
        )
    return tuple(map(tuple, ((matrix + matrix.T) / 2).tolist()))


class Term(ABC):
    """One term of a kernel, with its coupling `c`."""

    c: Any
    coupling: Coupling
    crossed = False
    kappa = 0.0
    longitudinal = False
    isovector = False

    _SMOOTH: ClassVar[tuple[str, ...]] = ()
    """The numbers besides `c` on which it depends smoothly."""
    _STEP: ClassVar = 3e-3
    """A relative step in those, over which a difference is well above the error of a grid."""

    @abstractmethod
    def _core_terms(self) -> CoreTerms:
        """Kernels in units of m and their weights, whose sum is this term at c = 1."""

    def _in_units(self, unit: float) -> Self:
        """The same term, with nothing left in the user's units."""
        return self

    def _arguments(self) -> dict[str, Any]:
        """What was given to the constructor."""
        names = (item.name for item in dataclasses.fields(self) if item.init)  # type: ignore[arg-type]
        given = {name: value for name in names if (value := getattr(self, name)) is not None}
        if self.coupling == "scalar":
            given.pop("coupling", None)
        unset = ("crossed", "kappa", "longitudinal", "isovector")
        return {name: value for name, value in given.items() if value or name not in unset}

    def _has_derivative(self, fermions: int) -> bool:
        """Whether its vertices hold momenta, in a pair with so many fermions."""
        plain = fermions == 2 and not (self.kappa or self.longitudinal)
        return self.coupling == "pseudovector" or (self.coupling == "vector" and not plain)

    def _value_in_m(self, name: str, unit: float) -> float | None:
        """One of the numbers that `_changed_in_m` takes, of a term that is `_in_units`."""
        return getattr(self, name, None)

    def _table(self) -> dict[str, Any]:
        """Its keys in a model file."""
        return self._arguments()

    def _with(self, **changes: Any) -> Self:
        """A copy with some parameters changed."""
        for name in changes.keys() - {item.name for item in dataclasses.fields(self)}:  # type: ignore[arg-type]
            raise ValueError(f"a {type(self).__name__} has no {name} to change")
        return dataclasses.replace(self, **changes)  # type: ignore[type-var]

    def _changed_in_m(self, unit: float, changes: Mapping[str, Any]) -> Self:
        """`_with` changes in units of m. What was given in the user's units stays in them."""
        return self._with(**changes)

    def _check(self, name: str, low: float, high: float = math.inf) -> None:
        if (value := getattr(self, name)) is not None:
            object.__setattr__(self, name, real_number(name, value, low, high))

    def _check_strength(self) -> None:
        if isinstance(self.c, list | tuple) or np.ndim(self.c):
            object.__setattr__(self, "c", _matrix(self.c))
        else:
            self._check("c", -MAX_COUPLING, MAX_COUPLING)
        object.__setattr__(self, "coupling", one_of("coupling", self.coupling, COUPLINGS))

    def __repr__(self) -> str:
        shown = (f"{name}={value!r}" for name, value in self._arguments().items())
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, kw_only=True, repr=False)
class Exchange(Term):
    """One exchanged particle, a term 16π² m² c / (l² + μ²) of the kernel.

    Parameters
    ----------
    beta
        Its mass over the model's unit m, the mean of the two masses.
    mass
        Instead of `beta`, its mass μ in the units of the model's `masses`.
    c
        The coupling g²/(4πm)². Positive attracts and negative repels. For `CoupledChannels` it is
        a symmetric matrix, in every kind of term.
    cutoff
        The Λ of a form factor (Λ² - μ²)/(l² + Λ²) at each vertex, in the units of `beta` or `mass`.
    coupling
        The vertex: "scalar", or "vector", which is γ_μ on a fermion and p_μ + p'_μ on a scalar.
        Two fermions also take "pseudoscalar" for iγ₅, and "pseudovector" for l̸γ₅/2m. A vertex that
        holds a momentum needs a `cutoff`.
    crossed
        Whether the two particles change places, as a quark and a diquark do by exchanging a quark.
        l is then the first particle's momentum before, less the second's after. Only a `Model`
        takes it.
    kappa
        A vector's tensor coupling to fermions, whose vertex is then γ_μ + κ σ_μν l_ν/2m.
    longitudinal
        Whether a vector's propagator has the term l_μ l_ν/μ². Without it, it is in Feynman gauge.
    isovector
        Whether it carries τ₁·τ₂ between two nucleons: 1 in the waves that the Pauli principle
        gives isospin 1, and -3 in the others.

    Examples
    --------
    >>> rho = Exchange(mass=763, c=0.14, cutoff=1276, coupling="vector", kappa=4.3, isovector=True)
    >>> rho.kappa
    4.3
    """

    __module__ = "secondsheet"

    beta: float | None = None
    mass: float | None = None
    c: Any = None
    cutoff: float | None = None
    coupling: Coupling = "scalar"
    crossed: bool = False
    kappa: float = 0.0
    longitudinal: bool = False
    isovector: bool = False

    _SMOOTH: ClassVar = "beta", "mass", "cutoff", "kappa"

    def __post_init__(self) -> None:
        for name in "crossed", "longitudinal", "isovector":
            object.__setattr__(self, name, flag(name, getattr(self, name)))
        object.__setattr__(self, "kappa", real_number("kappa", self.kappa, -MAX_KAPPA, MAX_KAPPA))
        if self.crossed and 0 in (self.beta, self.mass):
            raise ValueError("a crossed exchange needs a mass above 0")
        if (self.beta is None) == (self.mass is None):
            raise ValueError("an Exchange needs either beta or mass, and not both")
        for name in "beta", "mass", "cutoff":
            self._check(name, 0)
        self._check_strength()
        own = self.beta or self.mass or 0.0
        for name in "kappa", "longitudinal":
            if getattr(self, name) and self.coupling != "vector":
                raise ValueError(
                    f'{name} belongs to a vector; give coupling="vector", or leave it out'
                )
        if self.longitudinal and not own:
            raise ValueError("a longitudinal term needs a mass above 0; leave it out")
        if self.crossed and self.coupling != "scalar":
            raise ValueError('a crossed exchange takes only coupling="scalar"')
        if self.cutoff is not None and not self.cutoff > MIN_CUTOFF * own:
            raise ValueError(
                f"cutoff must exceed {MIN_CUTOFF} times the exchanged mass {own:g}, in the same "
                f"units, which {self.cutoff:g} does not"
            )

    def _in_units(self, unit: float) -> Self:
        scale = 1.0 if self.mass is None else unit
        beta, cutoff = (self.beta or self.mass or 0.0) / scale, self.cutoff and self.cutoff / scale
        for name, value in ("beta, the exchanged mass", beta), ("cutoff", cutoff):
            if value and not MIN_BETA <= value <= MAX_BETA:
                raise ValueError(
                    f"{name} over the mean mass {unit:g}, must be {'0 or ' * (value is beta)}from "
                    f"{MIN_BETA:g} to {MAX_BETA:g}, not {value:g}"
                )
        return (
            self
            if self.mass is None
            else dataclasses.replace(self, beta=beta, mass=None, cutoff=cutoff)
        )

    def _changed_in_m(self, unit: float, changes: Mapping[str, Any]) -> Self:
        if self.mass is None:
            return self._with(**changes)
        if "beta" in changes and self.cutoff is None:
            return self._with(mass=None, **changes)
        own = dict(changes)
        for name, given in ("beta", "mass"), ("cutoff", "cutoff"):
            if name in own:
                own[given] = real_number(name, own.pop(name)) * unit
        return self._with(**own)

    def _core_terms(self) -> CoreTerms:
        beta = self.beta or 0.0
        if self.cutoff is None:
            return [(_core.kernels.yukawa(beta), 1.0)]
        return [(_core.kernels.monopole(beta, self.cutoff), 1.0)]


@dataclass(frozen=True, kw_only=True, repr=False)
class Gaussian(Term):
    """A term 16π² c exp(-l²/width²) of the kernel. It has no inelastic threshold.

    Parameters
    ----------
    width
        In units of m.
    c
        The coupling. Positive attracts and negative repels.
    coupling
        As for an `Exchange`, but only a vertex that holds no momentum.

    Examples
    --------
    >>> print(f"{Model(exchanges=[Gaussian(width=1)]).inverse_eigenvalues(0.8j)[0]:.7f}")
    4.0490279
    """

    __module__ = "secondsheet"

    width: float
    c: Any = None
    coupling: Coupling = "scalar"

    _SMOOTH: ClassVar = ("width",)

    def __post_init__(self) -> None:
        object.__setattr__(self, "width", real_number("width", self.width, MIN_WIDTH, MAX_BETA))
        self._check_strength()

    def _core_terms(self) -> CoreTerms:
        return [(_core.kernels.gaussian(self.width), 1.0)]


@dataclass(frozen=True, repr=False)
class Kernel(Term):
    """A term 16π² c function(l²) of the kernel, with l² in units of m².

    The function is examined once, when the `Kernel` is made, and must not change afterwards.

    Parameters
    ----------
    function
        It takes an array of complex l², and returns an array of the same shape. It must be
        analytic, real at positive l², and fall at least as 1/l². Several threads may call it.
    c
        The coupling. Where the function is positive, a positive `c` attracts.
    singularities
        The l² of its poles and branch points. Of a conjugate pair, one is enough.
    coupling
        As for an `Exchange`, but only a vertex that holds no momentum.

    Examples
    --------
    >>> dipole = Kernel(lambda l2: 1 / (l2 + 0.25) ** 2, c=0.1, singularities=[-0.25])
    >>> Model(exchanges=[dipole]).phase_shift(0.2).converged.item()
    True
    """

    __module__ = "secondsheet"

    function: Callable[[Any], Any]
    c: Any = field(default=None, kw_only=True)
    singularities: Sequence[complex] = field(default=(), kw_only=True)
    coupling: Coupling = field(default="scalar", kw_only=True)
    _survey: Survey = field(init=False, compare=False)

    def __post_init__(self) -> None:
        self._check_strength()
        object.__setattr__(self, "_survey", Survey(self.function, self.singularities))
        object.__setattr__(self, "singularities", self._survey.singularities)

    def _core_terms(self) -> CoreTerms:
        return self._survey.fitted_terms()

    def _table(self) -> dict[str, Any]:
        return self._arguments() | self._survey.keys

    def _with(self, **changes: Any) -> Self:
        if list(changes) != ["c"]:
            return super()._with(**changes)
        changed = copy.copy(self)
        object.__setattr__(changed, "c", changes["c"])
        changed._check_strength()
        return changed

    def __hash__(self) -> int:
        # The function itself need not be hashable.
        return hash((self.c, self.singularities))
